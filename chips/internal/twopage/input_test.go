package twopage_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

func TestEveryKeyOfEachMatrix(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.Keypad = range p.Chip.Keypads {
			for _, p.Clock = range []int{p.Chip.MinClock, p.Chip.MaxClock} {
				r := start(t, p, rig.AllLines)
				for n := range p.Keypad.Outs * p.Keypad.Ins {
					out, in := n/p.Keypad.Ins, n%p.Keypad.Ins
					r.Fell()
					r.Must(r.Emu.SetKey(out, in, true))
					if got := r.Input(); got.Keys != chips.Key(out, in) || !r.Fell() || !strings.Contains(got.Raw.String(), "KSDR") {
						t.Fatalf("key %d,%d of %v gives %+v", out, in, p.Keypad, got)
					}
					r.Must(r.Emu.SetKey(out, in, false))
					if got := r.Input(); got.Keys != 0 || got.Again {
						t.Fatalf("its release gives %+v", got)
					}
				}
				if cost := r.Cost(func() { r.Input() }); cost != 2 {
					t.Errorf("an idle poll costs %d cycles", cost)
				}
			}
		}
	})
}

func TestAKeyThatStaysDownTakesFewReads(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, withInput(p), rig.Reads)
		r.Must(r.Emu.SetKey(1, 2, true))
		r.Input()
		r.Input()
		r.Reads = 0
		if in := r.Input(); in.Keys != chips.Key(1, 2) || r.Reads > 4 {
			t.Errorf("%d reads give %+v", r.Reads, in)
		}
	})
}

func TestThreeKeysAtOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r, held := start(t, withInput(p), rig.Reads), chips.Keys(0)
		for _, key := range [][2]int{{4, 4}, {0, 1}, {7, 2}, {4, 4}, {0, 1}, {7, 5}, {7, 6}, {7, 2}} {
			held ^= chips.Key(key[0], key[1])
			r.Must(r.Emu.SetKey(key[0], key[1], held&chips.Key(key[0], key[1]) != 0))
			if got := r.Input().Keys; got != held {
				t.Fatalf("got the keys %016x, want %016x", got, held)
			}
		}
	})
}

func TestRandomKeysAreNeverInvented(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r, random := start(t, withInput(p), rig.Reads), rand.New(rand.NewPCG(1, 2))
		var held chips.Keys
		seen := 0
		for range 500 {
			out, in := random.IntN(3), random.IntN(3)
			down := random.IntN(4) == 0
			held &^= chips.Key(out, in)
			if down {
				held |= chips.Key(out, in)
			}
			r.Must(r.Emu.SetKey(out, in, down))
			got := r.Input().Keys
			if got == held {
				seen++
			}
			// An RA8803 cannot see a release that leaves both of the key's lines in use.
			if got&^held != 0 && (p.Chip.Family == chips.RA8806 || held&(held-1) == 0) {
				t.Fatalf("got the keys %x while %x are held", got, held)
			}
		}
		if seen < 150 {
			t.Errorf("only %d readings were whole", seen)
		}
	})
}

func TestTouch(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.Clock = range []int{p.Chip.MinClock, p.Chip.MaxClock} {
			r := start(t, withInput(p), rig.AllLines)
			for _, at := range [][2]int{{3, 1020}, {515, 258}, {1000, 7}} {
				r.Fell()
				r.Must(r.Emu.Touch(at[0], at[1]))
				r.Emu.Wait(time.Millisecond)
				fell, in := r.Fell(), r.Input()
				if dx, dy := in.X-at[0], in.Y-at[1]; !fell || !in.Touched || dx*dx > 1 || dy*dy > 1 || !strings.Contains(in.Raw.String(), "TPZR") {
					t.Fatalf("a touch at %v gives %+v, and INT %v", at, in, fell)
				}
				r.Answer = func(reg, value byte) byte {
					if reg == 0xc8 || reg == 0xc2 { // a result, on either chip
						r.Must(r.Emu.Lift())
					}
					return value
				}
				if in := r.Input(); in.Touched {
					t.Fatalf("a pen that left during the measurement gives %+v", in)
				}
				r.Answer = nil
				if in := r.Input(); in.Touched || in.Again {
					t.Fatalf("no pen gives %+v", in)
				}
			}
		}
	})
}

func TestRepairLosesNoKey(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, withInput(p), rig.AllLines)
		r.Must(r.Emu.SetKey(2, 3, true))
		r.Emu.Wait(15 * time.Millisecond)
		r.Must(errors.Join(r.Check(), r.Refresh(), r.Scrub(0, 1, nil)))
		if in := r.Input(); in.Keys != chips.Key(2, 3) {
			t.Errorf("got %+v", in)
		}
	})
}

func TestAFloatingBusGivesNoInput(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, idle := range []emu.Idle{emu.IdleLast, emu.IdleOnes, emu.IdleZeros, emu.IdleNoise} {
			r := start(t, withInput(p), rig.AllLines)
			r.Must(r.Emu.SetKey(1, 1, true))
			r.Input()
			r.Must(r.Emu.Inject(emu.Unplug{Reads: idle}))
			for range 200 {
				if in, err := r.Poll(); in != (chips.Input{}) || !errors.Is(err, chips.ErrAbsent) {
					t.Fatalf("lines that float as %d give %+v, %v", idle, in, err)
				}
			}
			for _, err := range []error{r.Check(), r.Refresh(), r.Init()} {
				if !errors.Is(err, chips.ErrAbsent) {
					t.Errorf("lines that float as %d give %v", idle, err)
				}
			}
			r.Must(r.Emu.Inject(emu.Plug{}))
			r.Must(r.Init())
			r.Show(r.Noise(1))
		}
	})
}

func TestAStrayStrobeInventsNoInput(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.BusBits = range []int{8, 4} {
			r := start(t, withInput(p), rig.Reads)
			for n := range 120 {
				key := chips.Key(1, n%8)
				r.Must(r.Emu.SetKey(1, n%8, true))
				r.Emu.Wait(15 * time.Millisecond)
				r.Must(r.Emu.Inject([]emu.Fault{emu.LostStrobe{After: n / 2}, emu.DoubledStrobe{After: n / 2}}[n%2]))
				var in chips.Input
				for step := range 8 {
					if step == 5 {
						r.Must(r.Emu.SetKey(1, n%8, false))
					}
					r.Emu.Wait(15 * time.Millisecond)
					var err error
					in, err = r.Poll()
					if err != nil {
						r.Must(r.Init())
					}
					if in.Keys&^key != 0 || in.Touched {
						t.Fatalf("%s gives %+v", r.Emu.LastFault(), in)
					}
				}
				if in.Keys != 0 {
					t.Fatalf("after %s the key stays down", r.Emu.LastFault())
				}
				r.Must(r.Init())
			}
		}
	})
}

func TestSleepIsAsDeepAsInputAllows(t *testing.T) {
	for _, c := range []struct {
		chip              string
		keys, touch, soft bool
		lines             gpio.Signals
		deep              bool
	}{
		{"ra8806", false, false, false, rig.WriteOnly, true},
		{"ra8806", true, false, false, rig.Reads, true},
		{"ra8806", true, false, false, rig.AllLines, true},
		{"ra8806", true, false, true, rig.AllLines, false},
		{"ra8806", true, true, false, rig.AllLines, false},
		{"ra8803", false, false, false, rig.WriteOnly, true},
		{"ra8803", true, true, false, rig.Reads, false},
		{"ra8803", true, true, false, rig.AllLines, true},
	} {
		p := rig.Panel(t, c.chip, 96, 80)
		p.Touch = c.touch
		p.LightSleep = c.soft
		if c.keys {
			p.Keypad = p.Chip.Keypads[0]
		}
		r := start(t, p, c.lines)
		r.Show(r.Noise(1))
		type waker struct{ press, release func() error }
		wakers := []waker{{}}
		if c.keys {
			wakers = append(wakers, waker{func() error { return r.Emu.SetKey(1, 1, true) }, func() error { return r.Emu.SetKey(1, 1, false) }})
		}
		if c.touch {
			wakers = append(wakers, waker{func() error { return r.Emu.Touch(9, 9) }, r.Emu.Lift})
		}
		for _, w := range append(wakers, wakers...) {
			r.Must(r.SetSleep(true))
			if in, state := r.Input(), r.Emu.State(); in.Woke || in.Again || state.On || state.Asleep != c.deep {
				t.Fatalf("%+v: asleep with %+v, %+v", c, state, in)
			}
			r.Fell()
			if w.press != nil {
				r.Must(w.press())
				r.Emu.Wait(40 * time.Millisecond)
				r.Must(w.release())
				if in := r.Input(); !in.Woke || !r.Fell() || r.Emu.State().On {
					t.Fatalf("%+v: a tap gives %+v", c, in)
				}
			}
			r.Must(r.SetSleep(false))
			r.Want(r.Noise(1))
			r.Must(r.Check())
			if in := r.Input(); in.Woke || in.Keys != 0 {
				t.Fatalf("%+v: awake with %+v", c, in)
			}
		}
	}
}

func TestAHeldKeyPutsOffDeepSleep(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Keypad = p.Chip.Keypads[0]
		r := start(t, p, rig.AllLines)
		r.Must(r.Emu.SetKey(0, 0, true))
		r.Input()
		r.Must(r.SetSleep(true))
		if in := r.Input(); in.Woke || !in.Again || r.Emu.State().Asleep {
			t.Fatalf("with the key held: %+v", in)
		}
		r.Must(r.Emu.SetKey(0, 0, false))
		if in := r.Input(); in.Woke || in.Keys != 0 || !r.Emu.State().Asleep {
			t.Fatalf("after its release: %+v", in)
		}
		wantRefusal(t, r, "asleep", func() error { return r.Draw(r.Noise(1), nil) })
		r.Must(r.Emu.Inject(emu.BrownOut{}))
		r.Emu.Wait(time.Second)
		if in, err := r.Poll(); in.Woke || !errors.Is(err, chips.ErrUpset) {
			t.Errorf("a reset in sleep gives %+v, %v", in, err)
		}
	})
}

func TestPulseInt(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, gpio.Int)
		r.Fell()
		r.Must(r.PulseInt())
		if level, _ := r.Emu.Sense(gpio.Int); !r.Fell() || level == 0 {
			t.Errorf("INT did not fall, or stays low")
		}
	})
}
