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

// A mouse click can be over in a millisecond. No finger is that fast, so a chip would take the
// click for bounce. Each change of a contact is therefore held for the debounce time on the
// chip's clock, and then for a few of the daemon's readings, however busy the machine is.
const (
	debounce        = 16 * time.Millisecond // the drivers set at most 10 ms
	readingGap      = 10 * time.Millisecond // the daemon's longest time between readings
	keyReadings     = 2
	penReadings     = 4 // the touch filter's length
	readingsTimeout = 2 * time.Second
)

var errRealPanel = errors.New("this is a real panel, and the viewer only shows its picture")

// injector operates an emulator's switches and pen for all clients. A contact belongs to the
// client that closed it.
type injector struct {
	panel Daemon

	mu    sync.Mutex
	view  daemon.View // as of the latest action
	held  map[contact]*client
	moved bool // the pen has moved since the last wait for its readings
}

func newInjector(panel Daemon) injector { return injector{panel: panel, held: map[contact]*client{}} }

func (inj *injector) do(ctx context.Context, c *client, a action) error {
	inj.mu.Lock()
	defer inj.mu.Unlock()
	view, err := inj.panel.View(ctx)
	if err != nil {
		return err
	}
	if view.Emulator != inj.view.Emulator { // a reload has made a new module
		clear(inj.held)
	}
	inj.view = view
	if view.Emulator == nil {
		return errRealPanel
	}
	switch a.Op {
	case opPress:
		return inj.press(ctx, c, a.Key)
	case opTouch:
		return inj.touch(ctx, c, image.Pt(a.X, a.Y))
	case opRelease:
		return inj.release(ctx, c, a.Key)
	case opLift:
		return inj.release(ctx, c, pen)
	}
	_, err = inj.panel.Do(ctx, control.Request{Op: a.Op, Level: a.Level})
	return err
}

func (inj *injector) press(ctx context.Context, c *client, key contact) error {
	if keypad := inj.view.Config.Keypad; keypad == nil || key.key(&keypad.Map) == 0 {
		return fmt.Errorf("this panel has no key %d", key)
	}
	if inj.held[key] != nil {
		return nil
	}
	if err := inj.set(key, true); err != nil {
		return err
	}
	inj.held[key] = c
	inj.awaitReadings(ctx, keyReadings)
	return nil
}

func (inj *injector) touch(ctx context.Context, c *client, at image.Point) error {
	cfg := inj.view.Config
	holder := inj.held[pen]
	switch {
	case cfg.Touch == nil:
		return errors.New("this panel has no touch panel")
	case !at.In(image.Rectangle{Max: cfg.Picture.View()}):
		return fmt.Errorf("%d,%d is off the glass", at.X, at.Y)
	case holder != nil && holder != c:
		return nil
	}
	raw := rawReading(inj.view.Calibration, cfg.Picture.ToGlass(at))
	if err := inj.view.Emulator.Touch(raw.X, raw.Y); err != nil {
		return err
	}
	inj.held[pen] = c
	inj.moved = holder != nil
	if !inj.moved {
		inj.awaitReadings(ctx, penReadings)
	}
	return nil
}

func (inj *injector) release(ctx context.Context, c *client, which contact) error {
	if inj.held[which] != c {
		return nil
	}
	if which == pen && inj.moved { // without the wait, the stroke would end before its last point
		inj.awaitReadings(ctx, penReadings)
	}
	delete(inj.held, which)
	err := inj.set(which, false)
	inj.awaitReadings(ctx, keyReadings)
	return err
}

// releaseAll opens every contact that a client holds.
func (inj *injector) releaseAll(ctx context.Context, c *client) {
	inj.mu.Lock()
	defer inj.mu.Unlock()
	before := len(inj.held)
	maps.DeleteFunc(inj.held, func(which contact, holder *client) bool {
		if holder == c {
			_ = inj.set(which, false) // cannot fail, since closing it succeeded
		}
		return holder == c
	})
	if len(inj.held) != before {
		inj.awaitReadings(ctx, keyReadings)
	}
}

// set closes or opens a switch, or lifts the pen.
func (inj *injector) set(which contact, closed bool) error {
	module := inj.view.Emulator
	switch {
	case which == pen:
		return module.Lift()
	case which >= firstPin:
		return module.SetPin(int(which-firstPin), !closed)
	}
	return module.SetKey(int(which/matrixLines), int(which%matrixLines), closed)
}

// awaitReadings waits for the debounce time and then for the given number of readings. Each
// call of View makes the daemon take a reading if one is due.
func (inj *injector) awaitReadings(ctx context.Context, readings int) {
	ctx, cancel := context.WithTimeout(ctx, readingsTimeout)
	defer cancel()
	module := inj.view.Emulator
	for debouncedAt := module.Stats().Elapsed + debounce; readings > 0; {
		select {
		case <-time.After(readingGap):
		case <-ctx.Done():
			return
		}
		if module.Stats().Elapsed >= debouncedAt {
			readings--
		}
		if _, err := inj.panel.View(ctx); err != nil {
			return
		}
	}
}

// rawReading inverts a calibration. It returns the raw reading that maps to the dot, or the
// nearest one that the 10-bit converter can give.
func rawReading(c input.Calibration, dot image.Point) image.Point {
	x, y := float64(dot.X)-c[2], float64(dot.Y)-c[5]
	det := c[0]*c[4] - c[1]*c[3]
	count := func(v float64) int { return int(math.Round(min(max(v, 0), 1023))) }
	return image.Pt(count((x*c[4]-y*c[1])/det), count((y*c[0]-x*c[3])/det))
}
