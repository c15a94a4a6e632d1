package gpio

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Bus is the interface that [Parallel], [Serial] and [I2CBus] implement. None of them is
// safe for concurrent use.
//
// On every bus a register is written by Write(false, {index, value}), in one
// call or two, and read by Write(false, {index}) and a Read(false) of one byte.
type Bus interface {
	// Write sends each byte of data, with RS high if rs is true.
	Write(rs bool, data []byte) error
	// Read fills data. It fails, moving no pin, on a bus that is write-only.
	Read(rs bool, data []byte) error
	// Wait lets at least d pass with the bus at rest.
	Wait(d time.Duration)
	// Idle deselects the chip, and drives any line that a read left floating.
	Idle() error
	// Reset holds the reset line low for d.
	Reset(d time.Duration) error
}

// Timing holds the minimum duration of each part of a parallel cycle or of a serial frame.
// Each driver package under chips has a BusTiming function that returns it.
type Timing struct {
	Setup  time.Duration // RS, R/W and CS are stable before the strobe or the first clock
	Strobe time.Duration // the strobe is active, or SCK is low; covers data set-up and read access
	Hold   time.Duration // no line changes after the strobe, or SCK is high; covers the chip's release of the data lines
	Cycle  time.Duration // from the start of one strobe or frame to the start of the next
	Gap    time.Duration // from the end of one strobe or frame to the start of the next
	// RegisterCycle, unless it is 0, takes the place of Cycle while RS is low.
	RegisterCycle time.Duration
	// Pace is a minimum period for a cycle or frame, whose parts are stretched with it. It
	// leaves a margin over the datasheet's figures above, and never shortens one.
	Pace time.Duration
	// RegisterPace takes the place of Pace while RS is low, if it is longer.
	RegisterPace time.Duration
	// Deselect makes CS, if it is wired, rise after each cycle of a parallel bus.
	Deselect bool
	// Margin also slows the bus, but sets minimum gaps where Pace sets a minimum period.
	// [Timing.Paced] clears it.
	Margin Margin
	// Paces overrides Pace, RegisterPace and Margin for each part that it sets.
	Paces Paces
}

// Paces holds a separate minimum period for each part of a serial bus. A field that is 0
// has no effect, and none makes the bus faster than the datasheet allows.
type Paces struct {
	Register, Graphics time.Duration // the period of a frame with RS low, and with RS high
	Clock              time.Duration // the period of SCK
}

// Margin holds the minimum gaps and clock period of a bus. The gaps do not depend on the
// length of a frame.
type Margin struct {
	// Gap and RegisterGap are from the end of a strobe or frame to the start of the
	// next, after one with RS high and after one with RS low.
	Gap, RegisterGap time.Duration
	Clock            time.Duration // the period of SCK
}

// Paced returns t with the user's pace in place of Pace, RegisterPace and Margin. If pace
// is 0, it returns t unchanged.
func (t Timing) Paced(pace time.Duration) Timing {
	if pace != 0 {
		t.Pace = pace
		t.RegisterPace = 0
		t.Margin = Margin{}
	}
	return t
}

// rest returns the time to wait after a strobe or frame, given how long that took.
func (t Timing) rest(took time.Duration, register bool) time.Duration {
	cycle, partPace := t.Cycle, t.Paces.Graphics
	margin := max(t.Pace-took, t.Margin.Gap)
	if register {
		cycle, partPace = cmp.Or(t.RegisterCycle, t.Cycle), t.Paces.Register
		margin = max(t.Pace-took, t.RegisterPace-took, t.Margin.RegisterGap)
	}
	if partPace != 0 {
		margin = partPace - took
	}
	return max(t.Gap, t.Hold, cycle-took, margin)
}

var errWriteOnly = errors.New("gpio: cannot read: the bus is write-only")

// wires is the lines under a bus, of which only some may be wired.
type wires struct {
	lines Lines
	wired Signals
}

// step is a change of some lines.
type step struct{ mask, levels Signals }

// requireWired returns an error unless all of the signals are wired.
func (w *wires) requireWired(s Signals, what string) error {
	if missing := s &^ w.wired; missing != 0 {
		return fmt.Errorf("gpio: %s needs %v", what, missing)
	}
	return nil
}

// drive sets those lines of mask that are wired, and holds them for d.
func (w *wires) drive(mask, levels Signals, d time.Duration) error {
	mask &= w.wired
	if mask == 0 {
		return nil
	}
	if err := w.lines.Drive(mask, levels&mask); err != nil {
		return err
	}
	w.lines.Wait(d)
	return nil
}

// driveSteps drives each step in turn, and holds it for d.
func (w *wires) driveSteps(d time.Duration, steps ...step) error {
	for _, s := range steps {
		if err := w.drive(s.mask, s.levels, d); err != nil {
			return err
		}
	}
	return nil
}

// Reset holds the reset line low for d.
func (w *wires) Reset(d time.Duration) error {
	if err := w.requireWired(Reset, "a reset"); err != nil {
		return err
	}
	return errors.Join(w.drive(Reset, 0, d), w.drive(Reset, Reset, 0))
}

// Wait lets at least d pass with the bus at rest.
func (w *wires) Wait(d time.Duration) { w.lines.Wait(d) }

// levelIf returns s if high is true, and else nothing.
func levelIf(high bool, s Signals) Signals {
	if high {
		return s
	}
	return 0
}
