package gpio

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Bus is what Parallel, Serial and I2CBus have in common. None is safe for
// concurrent use.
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

// Timing is the shortest that each part of a parallel cycle or of a serial
// frame may last.
type Timing struct {
	Setup  time.Duration // RS, R/W and CS are stable before the strobe or the first clock
	Strobe time.Duration // the strobe is active, or SCK is low; covers data set-up and read access
	Hold   time.Duration // nothing moves after the strobe, or SCK is high; covers the chip letting go
	Cycle  time.Duration // from the start of one strobe or frame to the start of the next
	Gap    time.Duration // from the end of one strobe or frame to the start of the next
	// RegisterCycle, unless it is 0, takes the place of Cycle while RS is low.
	RegisterCycle time.Duration
	// Pace stretches a cycle or frame, and its parts with it, to leave a margin
	// over the figures above. It never shortens one.
	Pace time.Duration
	// RegisterPace takes the place of Pace while RS is low, if it is longer.
	RegisterPace time.Duration
	// Deselect makes CS, if it is wired, rise after each cycle of a parallel bus.
	Deselect bool
	// Margin slows the bus too, but by rests and not by periods. A user's pace replaces it.
	Margin Margin
	// Paces takes the place of Pace, RegisterPace and Margin, part by part.
	Paces Paces
}

// Paces is a pace for each part of a serial bus. One that is 0 leaves its part as it
// is, and none goes below the datasheet's figures.
type Paces struct {
	Register, Graphics time.Duration // the period of a frame with RS low, and with RS high
	Clock              time.Duration // the period of SCK
}

// Margin is the shortest rests and clock of a bus, whatever the length of a frame.
type Margin struct {
	// Gap and RegisterGap are from the end of a strobe or frame to the start of the
	// next, after one with RS high and after one with RS low.
	Gap, RegisterGap time.Duration
	Clock            time.Duration // the period of SCK
}

// Paced returns t at a pace of the user's choice, or as it is if that is 0.
func (t Timing) Paced(pace time.Duration) Timing {
	if pace != 0 {
		t.Pace = pace
		t.RegisterPace = 0
		t.Margin = Margin{}
	}
	return t
}

// rest returns the wait after a strobe or frame that took so long.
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

// requireWired refuses wiring that lacks any of the signals.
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

// driveSteps takes the steps one by one, and holds each for d.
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
