package viewer

import (
	"context"
	"errors"
	"fmt"
	"image"
	"maps"
	"math"
	"sync"
	"time"

	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/input"
)

// A click can be over in a millisecond, which no finger manages and a chip takes
// for bounce. So each change stays for a debounce on the chip's clock, and then
// for some of the daemon's readings, however busy the machine is.
const (
	debounce    = 16 * time.Millisecond // the drivers set at most 10 ms
	readingGap  = 10 * time.Millisecond // the daemon's longest
	keyReadings = 2
	penReadings = 4 // the touch filter's length
	longestStay = 2 * time.Second
)

var errRealPanel = errors.New("this is a real panel, and the viewer only shows its picture")

// hand works an emulator's switches and pen for all clients. A contact belongs
// to the client that closed it.
type hand struct {
	panel Daemon

	mu    sync.Mutex
	view  daemon.View // as of the latest action
	held  map[contact]*client
	moved bool // the pen has moved since it last stayed
}

func newHand(panel Daemon) hand { return hand{panel: panel, held: map[contact]*client{}} }

func (h *hand) do(ctx context.Context, c *client, a action) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	view, err := h.panel.View(ctx)
	if err != nil {
		return err
	}
	if view.Emulator != h.view.Emulator { // a reload has made a new module
		clear(h.held)
	}
	h.view = view
	if view.Emulator == nil {
		return errRealPanel
	}
	switch a.Op {
	case opPress:
		return h.press(ctx, c, a.Key)
	case opTouch:
		return h.touch(ctx, c, image.Pt(a.X, a.Y))
	case opRelease:
		return h.release(ctx, c, a.Key)
	case opLift:
		return h.release(ctx, c, pen)
	}
	_, err = h.panel.Do(ctx, control.Request{Op: a.Op, Level: a.Level})
	return err
}

func (h *hand) press(ctx context.Context, c *client, key contact) error {
	if keypad := h.view.Config.Keypad; keypad == nil || key.key(&keypad.Map) == 0 {
		return fmt.Errorf("this panel has no key %d", key)
	}
	if h.held[key] != nil {
		return nil
	}
	if err := h.set(key, true); err != nil {
		return err
	}
	h.held[key] = c
	h.stay(ctx, keyReadings)
	return nil
}

func (h *hand) touch(ctx context.Context, c *client, at image.Point) error {
	cfg := h.view.Config
	holder := h.held[pen]
	switch {
	case cfg.Touch == nil:
		return errors.New("this panel has no touch panel")
	case !at.In(image.Rectangle{Max: cfg.Picture.View()}):
		return fmt.Errorf("%d,%d is off the glass", at.X, at.Y)
	case holder != nil && holder != c:
		return nil
	}
	raw := rawReading(h.view.Calibration, cfg.Picture.ToGlass(at))
	if err := h.view.Emulator.Touch(raw.X, raw.Y); err != nil {
		return err
	}
	h.held[pen] = c
	h.moved = holder != nil
	if !h.moved {
		h.stay(ctx, penReadings)
	}
	return nil
}

func (h *hand) release(ctx context.Context, c *client, which contact) error {
	if h.held[which] != c {
		return nil
	}
	if which == pen && h.moved { // or the stroke would end short
		h.stay(ctx, penReadings)
	}
	delete(h.held, which)
	err := h.set(which, false)
	h.stay(ctx, keyReadings)
	return err
}

// letGo opens all that a client holds.
func (h *hand) letGo(ctx context.Context, c *client) {
	h.mu.Lock()
	defer h.mu.Unlock()
	before := len(h.held)
	maps.DeleteFunc(h.held, func(which contact, holder *client) bool {
		if holder == c {
			_ = h.set(which, false) // it could be closed, so it exists
		}
		return holder == c
	})
	if len(h.held) != before {
		h.stay(ctx, keyReadings)
	}
}

// set works a switch, or lifts the pen.
func (h *hand) set(which contact, closed bool) error {
	module := h.view.Emulator
	switch {
	case which == pen:
		return module.Lift()
	case which >= firstPin:
		return module.SetPin(int(which-firstPin), !closed)
	}
	return module.SetKey(int(which/matrixLines), int(which%matrixLines), closed)
}

// stay waits for the debounce and so many readings. Each View has the daemon take
// a reading that is due.
func (h *hand) stay(ctx context.Context, readings int) {
	ctx, cancel := context.WithTimeout(ctx, longestStay)
	defer cancel()
	module := h.view.Emulator
	for steady := module.Stats().Elapsed + debounce; readings > 0; {
		select {
		case <-time.After(readingGap):
		case <-ctx.Done():
			return
		}
		if module.Stats().Elapsed >= steady {
			readings--
		}
		if _, err := h.panel.View(ctx); err != nil {
			return
		}
	}
}

// rawReading returns the reading that a calibration takes to a dot, or the
// nearest that the 10-bit converter can give.
func rawReading(c input.Calibration, dot image.Point) image.Point {
	x, y := float64(dot.X)-c[2], float64(dot.Y)-c[5]
	det := c[0]*c[4] - c[1]*c[3]
	count := func(v float64) int { return int(math.Round(min(max(v, 0), 1023))) }
	return image.Pt(count((x*c[4]-y*c[1])/det), count((y*c[0]-x*c[3])/det))
}
