package uinput

import (
	"fmt"
	"math"

	"golang.org/x/sys/unix"
)

// maxTrackingID is the last number of a touch before the numbering wraps to 0.
const maxTrackingID = math.MaxUint16

// Touchscreen is a virtual screen for one finger. It reports each touch twice:
// with ABS_X, ABS_Y and BTN_TOUCH, and in one slot of multi-touch protocol B,
// which is all that Qt understands when it is built with mtdev, as Debian's is.
type Touchscreen struct {
	dev        device
	size, last [2]int // by axis
	down       bool
	id         int // of the latest touch
}

// NewTouchscreen creates a touchscreen whose axes run from 0 to width-1 and
// height-1.
func NewTouchscreen(name string, width, height int) (*Touchscreen, error) {
	return newTouchscreen(openKernel, name, width, height)
}

func newTouchscreen(open func() (node, error), name string, width, height int) (*Touchscreen, error) {
	if min(width, height) < 2 || max(width, height) > math.MaxUint16 {
		return nil, createError(name, fmt.Errorf("size %dx%d is out of range: each side must be 2 to %d", width, height, math.MaxUint16))
	}
	right, bottom := int32(width-1), int32(height-1)
	axes := []absSetup{
		{code: absX, maximum: right}, {code: absY, maximum: bottom}, {code: absMTSlot},
		{code: absMTPositionX, maximum: right}, {code: absMTPositionY, maximum: bottom},
		{code: absMTTrackingID, maximum: maxTrackingID},
	}
	caps := []capability{
		{uiSetEvBit, unix.EV_KEY}, {uiSetKeyBit, btnTouch}, {uiSetPropBit, inputPropDirect}, {uiSetEvBit, unix.EV_ABS},
	}
	for _, axis := range axes {
		caps = append(caps, capability{uiSetAbsBit, int(axis.code)})
	}
	dev, err := create(open, name, caps, axes...)
	if err != nil {
		return nil, err
	}
	return &Touchscreen{dev: dev, size: [2]int{absX: width, absY: height}}, nil
}

// Touch puts the finger down at x, y, or moves it there. It clamps the point to the screen,
// because the kernel does not.
func (t *Touchscreen) Touch(x, y int) error {
	var buf [10]event
	events := buf[:0]
	if !t.down {
		t.id = (t.id + 1) % (maxTrackingID + 1)
		events = append(events, absEvent(absMTTrackingID, t.id), keyEvent(btnTouch, true))
	}
	for axis, value := range [...]int{absX: x, absY: y} {
		value = min(max(value, 0), t.size[axis]-1)
		// The kernel drops a value that equals the previous one. A program that has started
		// since then never saw that value, and some programs forget it when a finger lifts.
		// Sending a neighbouring value first, in the same packet, makes every touch start
		// with both coordinates.
		if !t.down && value == t.last[axis] {
			events = appendPosition(events, axis, max(value-1, 1-value))
		}
		events = appendPosition(events, axis, value)
		t.last[axis] = value
	}
	t.down = true
	return t.dev.report(events...)
}

func appendPosition(events []event, axis, value int) []event {
	return append(events, absEvent(absMTPositionX+axis, value), absEvent(absX+axis, value))
}

func absEvent(code, value int) event {
	return event{kind: unix.EV_ABS, code: uint16(code), value: int32(value)}
}

// Lift takes the finger off.
func (t *Touchscreen) Lift() error {
	t.down = false
	return t.dev.report(absEvent(absMTTrackingID, -1), keyEvent(btnTouch, false))
}

// Close removes the touchscreen. The kernel lifts a finger that is still down.
func (t *Touchscreen) Close() error { return t.dev.node.Close() }
