package viewer

import (
	"encoding/json"
	"fmt"

	"raiofb/internal/control"
	"raiofb/internal/input"
	"raiofb/internal/textfile"
	"raiofb/uinput"
)

// What a page can do, besides control's contrast, backlight, sleep and wake.
const (
	opPress   = "press"
	opRelease = "release"
	opTouch   = "touch" // also moves the pen
	opLift    = "lift"
)

// A contact is a switch of the matrix (8*out + in), a key pin, or the pen.
type contact int

const (
	matrixLines         = 8
	firstPin    contact = matrixLines * matrixLines
	pen                 = firstPin + contact(len(input.Keymap{}.Pins))
)

// key returns the key that m gives a switch, or 0.
func (c contact) key(m *input.Keymap) uinput.Key {
	if c >= firstPin {
		return m.Pins[c-firstPin]
	}
	return m.Keys[c/matrixLines][c%matrixLines]
}

// maxSide is larger than the width or height of any glass.
const maxSide = 1024

// action is one message from a page.
type action struct {
	Op    string  `json:"op"`
	Key   contact `json:"key"`
	X     int     `json:"x"` // in dots of the picture as it is shown
	Y     int     `json:"y"`
	Level int     `json:"level"` // percent
}

func parseAction(message []byte) (action, error) {
	var a action
	if err := json.Unmarshal(message, &a); err != nil {
		return action{}, fmt.Errorf("not an action: %w", err)
	}
	switch a.Op {
	case opPress, opRelease, opTouch, opLift, control.OpContrast, control.OpBacklight, control.OpSleep, control.OpWake:
	default:
		return action{}, fmt.Errorf("unknown op %q", textfile.Excerpt(a.Op))
	}
	switch {
	case a.Key < 0 || a.Key >= pen:
		return action{}, fmt.Errorf("keys are 0 to %d, not %d", pen-1, a.Key)
	case min(a.X, a.Y) < 0 || max(a.X, a.Y) >= maxSide:
		return action{}, fmt.Errorf("%d,%d is off the glass", a.X, a.Y)
	case a.Level < 0 || a.Level > 100:
		return action{}, fmt.Errorf("a level is 0 to 100, not %d", a.Level)
	}
	return a, nil
}
