package twopage_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/chips/ra8803"
	"raiofb/gpio"
)

// Tables 6-1 and 6-2: tCC8, tAH8 and tDH8, and tCYC8.
func TestBusTimingAtTheFastestClock(t *testing.T) {
	if got := twopage.BusTiming(12e6); got.Strobe < 50 || got.Hold < 20 || got.Cycle < 167 {
		t.Errorf("got %+v", got)
	}
}

// The emulator takes these times, so any less is a violation.
func TestTheWaitsCoverTheClocksThatAreAssumed(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Clock = 4e6
		p.Assume = map[string]int{"fill_clocks": 1, "character_clocks": 48}
		r := start(t, p, rig.WriteOnly)
		r.Must(r.SetMessage(&chips.Message{Text: "世世a"}))
		want := r.Blank()
		letter(want, "世世a", want.Bounds().Min, unscaled)
		r.Want(want)
	})
}

// §5-2, MISC: after a reset it runs at 3 MHz, and takes a cycle only every 667 ns.
func TestAnRA8803ThatMayHaveBeenResetGetsSlowCycles(t *testing.T) {
	poll := func(r *rig.Rig) error {
		if _, err := r.Poll(); !errors.Is(err, chips.ErrUpset) {
			return errors.Join(err, errors.New("no upset is found"))
		}
		return nil
	}
	for name, c := range map[string]struct {
		lines     gpio.Signals
		asleep    bool
		operation func(*rig.Rig) error
	}{
		"Init":    {rig.AllLines, false, (*rig.Rig).Init},
		"Refresh": {rig.WriteOnly, false, (*rig.Rig).Refresh},
		"Poll":    {rig.Reads, true, poll},
	} {
		for _, bits := range []int{8, 4} {
			p := rig.Panel(t, "ra8803", 96, 80)
			p.Clock = 12e6
			p.BusBits = bits
			r := rig.New(t, ra8803.New, ra8803.BusTiming(p).Paced(1), p, c.lines, 1)
			r.Must(errors.Join(r.Init(), r.SetSleep(c.asleep), r.Emu.Inject(emu.BrownOut{})))
			r.Emu.Wait(time.Second)
			r.Must(c.operation(r))
			if all := r.Emu.Violations(); slices.ContainsFunc(all, func(v emu.Violation) bool { return v.Kind == emu.Timing }) {
				t.Errorf("%s on %d bits: %v", name, bits, all)
			}
		}
	}
}

// The steps are X, Y and waiting for a touch, in the order of other drivers.
func TestEachStepOfATouchSettlesBeforeAnythingIsRead(t *testing.T) {
	for chip, c := range map[string]struct {
		control byte
		steps   []byte
	}{"ra8806": {0xc4, []byte{0x82, 0x83, 0x81}}, "ra8803": {0xc0, []byte{0xc3, 0xcc, 0xc8}}} {
		p := withInput(rig.Panel(t, chip, 96, 80))
		p.TouchSettle = 3 * ms
		r := start(t, p, rig.Reads)
		r.Must(r.Emu.Touch(5, 5))
		var steps []byte
		var settled time.Duration
		r.Register = func(reg, value byte) {
			if reg == c.control {
				steps = append(steps, value)
				settled = r.Waited + p.TouchSettle
			}
		}
		r.Answer = func(reg, value byte) byte {
			if r.Waited < settled {
				t.Errorf("the %s's register %02Xh is read %v early, after the steps % X", chip, reg, settled-r.Waited, steps)
			}
			return value
		}
		if in := r.Input(); !in.Touched || !slices.Equal(steps, c.steps) {
			t.Errorf("the %s gives %+v after the steps % X", chip, in, steps)
		}
	}
}
