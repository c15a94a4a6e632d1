package ra8816_test

import (
	"errors"
	"image"
	"reflect"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

const parts, repairEvery = 15, 3 * time.Second

// repair is one round of a daemon's.
func (r *rig) repair(round int) {
	r.t.Helper()
	r.recover(r.Check())
	r.recover(errors.Join(r.Refresh(), r.Scrub(round%parts, parts, nil)))
}

func (r *rig) recover(err error) {
	r.t.Helper()
	if errors.Is(err, chips.ErrUpset) || errors.Is(err, chips.ErrAbsent) {
		err = errors.Join(r.Init(), r.Draw(r.shown, nil))
	}
	r.must(err)
}

func (r *rig) drawUpset(b *chips.Bitmap, pause func() error) {
	r.t.Helper()
	r.shown = b
	r.recover(r.Draw(b, pause))
}

func TestACursorThatIsUpsetDuringAnUpdateIsNoticed(t *testing.T) {
	for _, width := range []int{144, 132} {
		for n := range 48 {
			r := start(t, size(width, 32))
			b := r.noise(1)
			reg := byte(5 + n%2)
			pauses := 0
			if n%4 > 1 { // short runs that keep one half of the cursor
				for i := range b.Pix {
					b.Pix[i] *= byte(i % 12 / 11)
				}
			}
			r.drawUpset(b, func() error {
				pauses++
				if pauses != 1+n/4 {
					return nil
				}
				at := []byte{0}
				err := errors.Join(r.port.Bus.Write(false, []byte{reg}), r.port.Reader.Read(false, at))
				return errors.Join(err, r.port.Bus.Write(false, []byte{reg, at[0] ^ 1<<(n%3)}))
			})
			r.want(b.Dot)
			r.module.ForgetViolations()
		}
	}
}

func (r *rig) repairFor(rounds int) {
	r.t.Helper()
	for round := range rounds {
		r.module.Wait(repairEvery)
		r.repair(round)
	}
}

func TestRepairIsCheapAndUnseen(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus, keypad, size(132, 64)) // the width at which rows cannot be joined
		r.draw(r.noise(1))
		var longest time.Duration
		for round := range parts {
			began := r.now()
			r.repair(round)
			longest = max(longest, r.now()-began)
			r.want(r.shown.Dot)
		}
		share := 100 * longest.Seconds() / repairEvery.Seconds()
		t.Logf("%.2f%%", share)
		if share >= 2 || r.module.Stats().Dark != 0 {
			t.Errorf("repair takes %.2f%% of the bus, and the glass was dark for %v", share, r.module.Stats().Dark)
		}
	})
}

func TestAFlippedRegisterIsCuredInOneRound(t *testing.T) {
	for n := range 200 {
		h := host{rig: start(t, seed(n), size(48, 32), []option{keypad, autoKeys}[n%2], bus([]gpio.Protocol{gpio.Bus8080, gpio.ThreeWire, gpio.BusI2C}[n%3], 0))}
		h.draw(h.noise(1))
		want := h.module.State()
		h.must(h.module.Inject(emu.FlipRegister{}))
		h.drawUpset(h.noise(2), nil)
		began := h.now()
		h.repairFor(1)
		if d := h.differs(h.shown.Dot); d != "" || !reflect.DeepEqual(h.module.State(), want) || h.now()-began > 5*time.Second {
			t.Fatalf("%s: %s; %+v after %v", h.module.LastFault(), d, h.module.State(), h.now()-began)
		}
		h.key(2, 1, true, chips.Key(2, 1))
		h.module.ForgetViolations()
	}
}

func TestWriteOnlyWiringHealsWithinAMinute(t *testing.T) {
	for n := range 60 {
		r := start(t, seed(n), size(48, 32), writeOnly, without(gpio.Reset), bus([]gpio.Protocol{gpio.Bus6800, gpio.FourWireB}[n%2], 0))
		r.draw(r.noise(1))
		r.must(r.SetIcon(n%48, true))
		if n%4 > 1 {
			r.must(r.SetMessage(&chips.Message{Text: "a中\n♥", Y: 0, Cursor: chips.Steady, Pattern: 0x11, Glyphs: map[rune]*chips.Bitmap{'♥': chips.NewBitmap(8, 16)}}))
		}
		glass, state := r.module.Glass(), r.module.State()
		r.must(r.module.Inject([]emu.Fault{emu.BrownOut{LoseMemory: true}, emu.FlipMemory{Bits: 30}, emu.FlipRegister{}}[n%3]))
		r.repairFor(parts + 2)
		if !reflect.DeepEqual(r.module.Glass(), glass) || !reflect.DeepEqual(r.module.State(), state) {
			t.Fatalf("case %d, %s: not healed", n, r.module.LastFault())
		}
		r.module.ForgetViolations()
	}
}

func TestAStrayStrobeIsCuredByReadsWithoutAResetLine(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		if describe(bus).Bus == gpio.BusI2C {
			bus = func(s *setup) { s.Bus, s.Clock = gpio.ThreeWire, 100_000 } // I2C has no such fault
		}
		for n := range 24 {
			r := start(t, bus, size(16, 32), without(gpio.Reset))
			r.must(r.module.Inject([]emu.Fault{emu.LostStrobe{After: n / 2}, emu.DoubledStrobe{After: n / 2}}[n%2]))
			r.drawUpset(r.noise(1), nil)
			r.repairFor(parts + 1)
			r.want(r.shown.Dot)
			r.module.ForgetViolations()
		}
	})
}

func TestInitFromAnyState(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for n := range 16 {
			r := start(t, bus, size(32, 32), without(gpio.Reset*gpio.Signals(n%2)))
			r.must(r.SetMessage(&chips.Message{Text: "x", Cursor: chips.Steady}))
			r.must(r.SetEffects(chips.Effects{Invert: true, Scroll: chips.Up}))
			r.must(r.SetSleep(n&2 != 0))
			for range n / 4 { // the last owner died in the middle of a register
				if r.port.Nibble != nil {
					r.must(r.port.Nibble(false, 0))
				} else if r.spec.Bus.Parallel() {
					r.must(r.port.Bus.Write(false, []byte{0x01}))
				}
			}
			if err := r.Init(); err != nil {
				t.Fatalf("case %d: %v", n, err)
			}
			if n/4 != 0 {
				r.module.ForgetViolations()
			}
			r.want(blank)
			r.draw(r.noise(1))
			r.want(r.shown.Dot)
		}
	})
}

func TestAMissingPanel(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus, without(gpio.Reset))
		r.must(r.module.Inject(emu.Unplug{}))
		if check, init := r.Check(), r.Init(); !errors.Is(check, chips.ErrAbsent) || !errors.Is(init, chips.ErrAbsent) {
			t.Errorf("Check: %v; Init: %v", check, init)
		}
		if err := r.Draw(r.noise(1), nil); !errors.Is(err, chips.ErrUpset) {
			t.Errorf("Draw: %v", err)
		}
		r.must(r.module.Inject(emu.Plug{}))
		r.must(r.Init())
		r.draw(r.noise(1))
		r.want(r.shown.Dot)
	})
}

func TestEffectsComeBackOnWriteOnlyWiring(t *testing.T) {
	r := start(t, writeOnly)
	area := image.Rect(8, 5, 40, 30)
	r.draw(r.noise(1))
	r.must(errors.Join(r.SetEffects(chips.Effects{Invert: true, Area: area}), r.module.Inject(emu.BrownOut{})))
	r.repairFor(1)
	r.want(func(x, y int) bool { return r.shown.Dot(x, y) != inside(area, x, y) })
}
