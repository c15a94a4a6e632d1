package twopage_test

import (
	"errors"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

// inEachSleep runs a test on each kind of input, wiring and depth of sleep.
func inEachSleep(t *testing.T, test func(t *testing.T, p chips.Panel, lines gpio.Signals)) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		keys := p
		keys.Keypad = p.Chip.Keypads[0]
		light, nibbles := keys, keys
		light.LightSleep = true
		nibbles.BusBits = 4
		for name, p := range map[string]chips.Panel{"no input": p, "keys": keys, "both": withInput(p), "light": light, "4 bits": nibbles} {
			t.Run(name, func(t *testing.T) {
				onLines(t, func(t *testing.T, lines gpio.Signals) { test(t, p, lines) }, rig.Reads, rig.AllLines)
			})
		}
	})
}

func TestPollingLeavesASleepingChipAsleep(t *testing.T) {
	inEachSleep(t, func(t *testing.T, p chips.Panel, lines gpio.Signals) {
		r := start(t, p, lines)
		for _, invert := range []bool{false, true} {
			r.Must(r.SetEffects(chips.Effects{Invert: invert}))
			r.Must(r.SetSleep(true))
			stopped := r.Emu.State().Asleep
			for range 3 {
				r.Emu.Wait(3 * time.Second)
				r.Fell()
				r.Cycles, r.Waited = 0, 0
				in := r.Input()
				if state := r.Emu.State(); in.Woke || in.Again || state.On || state.Asleep != stopped || r.Fell() {
					t.Fatalf("got %+v, and the state %+v", in, state)
				}
				if r.Cycles > 10 || r.Waited > 10*time.Microsecond {
					t.Fatalf("a poll takes %d cycles and waits %v", r.Cycles, r.Waited)
				}
			}
			r.Must(r.SetSleep(false))
		}
	})
}

func TestPollingFindsAFaultOfASleepingChip(t *testing.T) {
	inject := func(f emu.Fault) func(*rig.Rig) error { return func(r *rig.Rig) error { return r.Emu.Inject(f) } }
	faults := map[string]struct {
		inject func(*rig.Rig) error
		want   error
	}{
		"brown-out": {inject(emu.BrownOut{}), chips.ErrUpset},
		"reset": {func(r *rig.Rig) error {
			err := r.Emu.Drive(gpio.Reset, 0)
			r.Emu.Wait(time.Second)
			return errors.Join(err, r.Emu.Drive(gpio.Reset, gpio.Reset))
		}, chips.ErrUpset},
		"unplugged, last level": {inject(emu.Unplug{Reads: emu.IdleLast}), chips.ErrAbsent},
		"unplugged, ones":       {inject(emu.Unplug{Reads: emu.IdleOnes}), chips.ErrAbsent},
		"unplugged, zeros":      {inject(emu.Unplug{Reads: emu.IdleZeros}), chips.ErrAbsent},
		"unplugged, noise":      {inject(emu.Unplug{Reads: emu.IdleNoise}), chips.ErrAbsent},
	}
	inEachSleep(t, func(t *testing.T, p chips.Panel, lines gpio.Signals) {
		for name, fault := range faults {
			r := start(t, p, lines)
			r.Must(r.SetEffects(chips.Effects{Invert: true})) // which clears the last bit of an RA8803's WLCR
			r.Must(r.SetSleep(true))
			r.Input()
			r.Must(fault.inject(r))
			r.Must(r.Emu.SetKey(1, 1, true))
			for range 2 {
				r.Emu.Wait(3 * time.Second)
				in, err := r.Poll()
				if in != (chips.Input{}) || !errors.Is(err, fault.want) {
					t.Errorf("%s gives %+v, %v", name, in, err)
				}
			}
		}
	})
}

// A contact is a key or the touch.
type contact struct {
	name string
	set  func(r *rig.Rig, closed bool) error
	in   func(chips.Input) bool
}

func key(out, in int) contact {
	return contact{
		"a key",
		func(r *rig.Rig, closed bool) error { return r.Emu.SetKey(out, in, closed) },
		func(got chips.Input) bool { return got.Keys&chips.Key(out, in) != 0 },
	}
}

var touch = contact{
	"the touch",
	func(r *rig.Rig, closed bool) error {
		if closed {
			return r.Emu.Touch(300, 400)
		}
		return r.Emu.Lift()
	},
	func(got chips.Input) bool { return got.Touched },
}

// watch polls for a while. It returns the last reading, and how many had Woke.
func watch(r *rig.Rig, during time.Duration) (last chips.Input, woke int) {
	r.T.Helper()
	for end := r.Emu.Now() + during; r.Emu.Now() < end; {
		in, err := r.Poll()
		r.Must(err)
		if in.Woke {
			woke++
		}
		last = in
		r.Emu.Wait(10 * time.Millisecond)
	}
	return last, woke
}

// checkStuck closes one contact for good, before Init, and works the others.
func checkStuck(t *testing.T, p chips.Panel, lines gpio.Signals, stuck contact, others []contact) {
	const while = 600 * time.Millisecond
	r := wire(t, p, lines, 1)
	r.Must(stuck.set(r, true))
	r.Must(errors.Join(r.Init(), r.SetSleep(true)))
	if in, woke := watch(r, while); woke > 1 || !stuck.in(in) {
		t.Fatalf("%s, closed from the start, wakes %d times and gives %+v", stuck.name, woke, in)
	}
	for _, asleep := range []bool{false, true} {
		for _, repair := range []func() error{r.Refresh, r.Init} {
			r.Must(errors.Join(r.SetSleep(false), repair(), r.SetSleep(asleep)))
			for _, other := range others {
				if in, woke := watch(r, while); woke != 0 || !stuck.in(in) || other.in(in) || r.Emu.State().On == asleep {
					t.Fatalf("asleep %v: %s that stays closed wakes %d times and gives %+v", asleep, stuck.name, woke, in)
				}
				r.Must(other.set(r, true))
				if in, woke := watch(r, while); (woke == 1) != asleep || !stuck.in(in) || !other.in(in) {
					t.Fatalf("asleep %v: %s beside %s wakes %d times and gives %+v", asleep, other.name, stuck.name, woke, in)
				}
				r.Must(other.set(r, false))
			}
		}
	}
}

func TestAContactThatStaysClosedHidesNoOther(t *testing.T) {
	inEachSleep(t, func(t *testing.T, p chips.Panel, lines gpio.Signals) {
		keys := []contact{key(1, 5), key(6, 2), key(3, 3)} // on its row, on its column, and on neither
		switch {
		case p.Touch:
			checkStuck(t, p, lines, key(1, 2), append(keys, touch))
			checkStuck(t, p, lines, touch, keys)
		case p.Keypad != chips.Matrix{}:
			checkStuck(t, p, lines, key(1, 2), keys)
		default:
			if in, woke := watch(start(t, p, lines), time.Second); woke != 0 || in.Keys != 0 {
				t.Errorf("a panel without input gives %+v", in)
			}
		}
	})
}

func TestAKeyPressedAsSleepBeginsWakesTheChip(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Keypad = p.Chip.Keypads[0]
		r := start(t, p, rig.AllLines)
		r.Must(r.Emu.SetKey(2, 2, true))
		r.Must(r.SetSleep(true))
		r.Fell()
		r.Emu.Wait(100 * time.Millisecond)
		if fell, in := r.Fell(), r.Input(); !fell || !in.Woke || in.Keys != chips.Key(2, 2) {
			t.Errorf("INT %v, and %+v", fell, in)
		}
	})
}

// The RA8806's time is from §6-7-1, and the RA8803's is the default of wake_ms.
func TestAChipThatInputWokeGetsTimeForItsClock(t *testing.T) {
	for _, c := range []struct {
		chip  string
		waker contact
		want  time.Duration
	}{
		{"ra8806a", key(1, 1), 3500*time.Microsecond + 1024*125},
		{"ra8803", key(1, 1), 250 * time.Millisecond},
		{"ra8822", touch, 250 * time.Millisecond},
	} {
		p := withInput(rig.Panel(t, c.chip, 96, 80))
		p.Touch = p.Chip.Touch
		r := start(t, p, rig.AllLines)
		r.Must(r.SetSleep(true))
		r.Must(c.waker.set(r, true))
		r.Emu.Wait(30 * time.Millisecond)
		r.Waited = 0
		first := time.Duration(-1) // of any register but WLCR
		r.Answer = func(reg, value byte) byte {
			if reg != 0 && first < 0 {
				first = r.Waited
			}
			return value
		}
		if in := r.Input(); !in.Woke || first < c.want {
			t.Errorf("%s on the %s gives %+v, read after %v", c.waker.name, c.chip, in, first)
		}
		r.Waited = 0
		r.Must(r.SetSleep(false))
		if r.Waited > time.Millisecond || !r.Emu.State().On {
			t.Errorf("the %s, which is awake, is waited for again for %v", c.chip, r.Waited)
		}
	}
}

// Its §6-12-2 does not say what WLCR reads in off mode, or whether a read wakes it.
func TestAnRA8803ThatCannotBeReadInOffModeSleepsAllTheSame(t *testing.T) {
	for _, answer := range []byte{0x00, 0xc1, 0xff} {
		r := start(t, withInput(rig.Panel(t, "ra8803", 96, 80)), rig.AllLines)
		r.Must(r.SetSleep(true))
		r.Answer = func(reg, value byte) byte {
			if reg == 0 && r.Emu.State().Asleep {
				return answer
			}
			return value
		}
		if in := r.Input(); in.Woke || in.Again || !r.Emu.State().Asleep {
			t.Errorf("WLCR = %02Xh gives %+v", answer, in)
		}
	}
}

func TestOpenWiresDoNotPassForASleepingChip(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Keypad = p.Chip.Keypads[0]
		for _, once := range []bool{false, true} {
			r := start(t, p, rig.AllLines)
			r.Must(r.SetSleep(true))
			asleep := r.Input().Raw[0].Value
			r.Must(r.Emu.Inject(emu.Unplug{}))
			right := once // noise can give the right answer by chance
			r.Wires = func(last byte) byte {
				if right {
					right = false
					return asleep
				}
				if once {
					return 0x78
				}
				return last
			}
			if _, err := r.Poll(); !errors.Is(err, chips.ErrAbsent) {
				t.Errorf("right once %v: got %v", once, err)
			}
		}
	})
}

// §6-7-1 has the wake-up event after 1024 clocks, whatever the debounce. The emulator
// wakes only after that, so a command stands in for the early start.
func TestAnRA8806ThatWakesBeforeItsKeyIsDebounced(t *testing.T) {
	for _, want := range []chips.Keys{chips.Key(1, 1), 0} {
		r := start(t, keyPanel(t, "ra8806a", 8, chips.KeyScan{Debounce: 100 * ms}), rig.AllLines)
		r.Must(errors.Join(r.SetSleep(true), r.Emu.SetKey(1, 1, want != 0), r.Write(true, []byte{0}), r.Write(false, []byte{0})))
		if in := r.Input(); !in.Woke || in.Keys != want {
			t.Errorf("with the keys %x: %+v", want, in)
		}
	}
}

func TestAnRA8806LosesNoKeyOfTheLastMomentBeforeSleep(t *testing.T) {
	r := start(t, keyPanel(t, "ra8806a", 8, chips.KeyScan{}), rig.AllLines)
	r.Register = func(reg, value byte) {
		if reg == 0 && value&0x80 != 0 {
			r.Must(r.Emu.SetKey(1, 1, true))
			r.Emu.Wait(15 * ms)
			r.Must(r.Emu.SetKey(1, 1, false))
		}
	}
	r.Must(r.SetSleep(true))
	r.Register = nil
	in := r.Input()
	if level, _ := r.Emu.Sense(gpio.Int); !in.Woke || level == 0 {
		t.Errorf("got %+v, and INT is %v", in, level)
	}
}
