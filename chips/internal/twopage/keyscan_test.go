package twopage_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/chips/ra8803"
	"raiofb/chips/ra8806"
)

const (
	us = time.Microsecond
	ms = time.Millisecond
)

func keyScanOf(p chips.Panel) (chips.KeyScan, error) {
	if p.Chip.Family == chips.RA8803 {
		_, err := ra8803.Check(p)
		return ra8803.KeyScan(p), err
	}
	_, err := ra8806.Check(p)
	return ra8806.KeyScan(p), err
}

// keyPanel has the 10 MHz of the RA8806's table, or an RA8803's frames of 20 ms.
func keyPanel(t *testing.T, chip string, outs int, asked chips.KeyScan) chips.Panel {
	p := rig.Panel(t, chip, 160, 80)
	p.Clock = 10e6
	if p.Chip.Family == chips.RA8803 {
		p.Clock, p.FrameRate = 8e6, 50
	}
	for _, matrix := range p.Chip.Keypads {
		if matrix.Outs == outs {
			p.Keypad = matrix
		}
	}
	p.KeyScan = asked
	return p
}

// The scan times are from §5-2 of each datasheet: KSCR1's table, and KSCR's.
func TestDebounceAndScanRate(t *testing.T) {
	for _, c := range []struct {
		chip     string
		outs     int
		asked    chips.KeyScan
		register byte
		scan     time.Duration
		samples  time.Duration
	}{
		{"ra8806", 8, chips.KeyScan{}, 0x93, 1024 * us, 8},
		{"ra8806a", 4, chips.KeyScan{}, 0xd4, 1024 * us, 8},
		{"ra8806", 8, chips.KeyScan{Debounce: 30 * ms}, 0xb3, 1024 * us, 32},
		{"ra8806", 8, chips.KeyScan{Debounce: 500 * ms}, 0xb7, 16384 * us, 32},
		{"ra8806a", 4, chips.KeyScan{Debounce: 250 * us}, 0xc0, 64 * us, 4},
		{"ra8806a", 4, chips.KeyScan{Rate: 250, Debounce: 60 * ms}, 0xe6, 4096 * us, 16},
		{"ra8803", 8, chips.KeyScan{}, 0xa3, 20 * ms / 16, 8},
		{"ra8822", 4, chips.KeyScan{Debounce: 20 * ms}, 0xf3, 20 * ms / 16, 16},
		{"ra8803", 8, chips.KeyScan{Debounce: 150 * ms}, 0xb0, 20 * ms / 2, 16},
		{"ra8803", 8, chips.KeyScan{Rate: 200}, 0x81, 20 * ms / 4, 2},
		{"ra8822", 8, chips.KeyScan{Rate: 12_000, Debounce: 300 * us}, 0x97, 20 * ms / 256, 4},
	} {
		p := keyPanel(t, c.chip, c.outs, c.asked)
		r := start(t, p, rig.AllLines)
		register := r.Registers[0xa0]
		if p.Chip.Family == chips.RA8803 {
			register = r.Registers[0xa1]
		}
		debounce := c.scan * c.samples
		got, _ := keyScanOf(p)
		if register != c.register || (got.Debounce-debounce).Abs() > us || math.Abs(got.Rate*c.scan.Seconds()-1) > 1e-6 {
			t.Errorf("%+v gives the register %02Xh and %+v", c, register, got)
		}
		r.Input()
		for held, want := range map[time.Duration]chips.Keys{debounce * 9 / 10: 0, debounce + c.scan + us: chips.Key(2, 3)} {
			r.Must(r.Emu.SetKey(2, 3, true))
			r.Emu.Wait(held)
			r.Must(r.Emu.SetKey(2, 3, false))
			in, err := r.Poll()
			if in.Keys != want || err != nil {
				t.Errorf("%+v: a press of %v gives %+v, %v", c, held, in, err)
			}
			if last, _ := watch(r, 2*debounce+20*ms); last.Keys != 0 {
				t.Errorf("%+v: after a press of %v the key stays down", c, held)
			}
		}
	}
}

func TestTheUsualDebounceIsShortAtAnyClock(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		if got, _ := keyScanOf(p); got != (chips.KeyScan{}) {
			t.Errorf("without a keypad: %+v", got)
		}
		for _, p.Keypad = range p.Chip.Keypads {
			for p.Clock = p.Chip.MinClock; p.Clock <= p.Chip.MaxClock; p.Clock += 500e3 {
				got, err := keyScanOf(p)
				samples := math.Round(got.Debounce.Seconds() * got.Rate)
				if err != nil || samples != 8 || got.Debounce < 4*ms || got.Debounce > 10*ms {
					t.Errorf("%v at %d Hz: %+v, %v", p.Keypad, p.Clock, got, err)
				}
			}
		}
	})
}

func TestAKeyScanOutOfRangeIsRefused(t *testing.T) {
	for _, c := range []struct {
		chip  string
		asked chips.KeyScan
		says  string
	}{
		{"ra8806", chips.KeyScan{Debounce: time.Second}, `the nearest is debounce = "524.29ms"`},
		{"ra8806", chips.KeyScan{Rate: 20}, "it does 61 to 7812 Hz"},
		{"ra8803", chips.KeyScan{Debounce: time.Second}, `the nearest is debounce = "160ms"`},
		{"ra8803", chips.KeyScan{Rate: 20}, "it does 100 to 12800 Hz"},
	} {
		_, err := keyScanOf(keyPanel(t, c.chip, 8, c.asked))
		limit, ok := errors.AsType[*chips.LimitError](err)
		if !ok || !strings.Contains(limit.Reason, c.says) {
			t.Errorf("%+v gives %v", c, err)
		} else if _, err := keyScanOf(limit.Nearest); err != nil {
			t.Errorf("%+v: the nearest gives %v", c, err)
		}
	}
}

func TestALongDebounceMakesNoClosedKeyLookNew(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p = keyPanel(t, p.Chip.Name, 8, chips.KeyScan{Debounce: 150 * ms})
		checkStuck(t, p, rig.AllLines, key(1, 2), []contact{key(3, 3)})

		// Repair restarts a scanner that an upset has switched off.
		r := start(t, p, rig.AllLines)
		r.Must(r.Emu.SetKey(1, 2, true))
		watch(r, time.Second)
		if p.Chip.Family == chips.RA8803 {
			r.Must(r.Write(false, []byte{0xa1, 0}))
		} else {
			r.Must(errors.Join(r.Write(true, []byte{0xa0}), r.Write(false, []byte{0})))
		}
		r.Must(errors.Join(r.Refresh(), r.SetSleep(true)))
		if in, woke := watch(r, time.Second); woke != 0 || in.Keys != chips.Key(1, 2) {
			t.Errorf("after a repair, a closed key wakes %d times and gives %+v", woke, in)
		}
	})
}
