package ra8816_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

func keyPins(s *setup) { s.KeyPins = 0x42 }

// host polls as a daemon does that has INT: on an edge, or when asked to.
type host struct {
	*rig
	last  chips.Input
	polls int
	woke  bool
}

func (h *host) run(d time.Duration) chips.Input {
	h.t.Helper()
	for end := h.now() + d; h.now() < end; h.module.Wait(2 * time.Millisecond) {
		if h.interrupted() || h.last.Again {
			h.last = h.poll()
			h.polls++
			h.woke = h.woke || h.last.Woke
		}
	}
	return h.last
}

func (r *rig) poll() chips.Input {
	r.t.Helper()
	in, err := r.Poll()
	r.must(err)
	return in
}

func (h *host) key(out, in int, down bool, want chips.Keys) {
	h.t.Helper()
	h.must(h.module.SetKey(out, in, down))
	if got := h.run(50 * time.Millisecond); got.Keys != want {
		h.t.Fatalf("key %d,%d down %v: keys %#x, want %#x (%v)", out, in, down, got.Keys, want, got.Raw)
	}
}

func (h *host) wantQuiet() {
	h.t.Helper()
	polls := h.polls
	h.run(200 * time.Millisecond)
	if h.polls != polls {
		h.t.Errorf("%d polls with nothing held", h.polls-polls)
	}
}

func TestEveryKeyFromINT(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for _, scan := range []option{keypad, autoKeys} {
			h := host{rig: start(t, bus, scan)}
			h.wantQuiet()
			for n := range 20 {
				for range 1 + n/19 { // and one key twice running
					h.key(n/5, n%5, true, chips.Key(n/5, n%5))
					h.key(n/5, n%5, false, 0)
				}
			}
			h.wantQuiet()
		}
	})
}

func TestSeveralKeysAtOnce(t *testing.T) {
	h := host{rig: start(t, keypad, bus(gpio.ThreeWire, 0))}
	a := chips.Key(0, 0)
	b := chips.Key(3, 4)
	c := chips.Key(3, 1)
	h.key(0, 0, true, a)
	h.key(3, 4, true, a|b)
	h.key(3, 1, true, a|b|c)
	if raw := h.last.Raw.String(); !strings.Contains(raw, "KSDR3=") {
		t.Errorf("raw registers: %s", raw)
	}
	h.key(0, 0, false, b|c)
	h.key(3, 4, false, c)
	h.key(3, 1, false, 0)
	h.wantQuiet()
}

func TestALongPressIsOnePress(t *testing.T) {
	h := host{rig: start(t, autoKeys)}
	h.key(2, 3, true, chips.Key(2, 3))
	for range 30 {
		h.repair(0)
		if h.run(100*time.Millisecond).Keys != chips.Key(2, 3) {
			t.Fatalf("the key was let go: %v", h.last.Raw)
		}
	}
	h.key(2, 3, false, 0)
}

func TestAKeyIsReadWithin20msDuringAFrame(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus, keypad, chip("ra8816"))
		r.must(r.module.SetKey(3, 4, true))
		pressed, took := r.now(), time.Duration(0)
		for frame := uint64(0); took == 0 && frame < 50; frame++ {
			r.shown = r.noise(frame)
			r.must(r.Draw(r.shown, func() error {
				if took == 0 && r.interrupted() && r.poll().Keys == chips.Key(3, 4) {
					took = r.now() - pressed
				}
				return nil
			}))
		}
		r.want(r.shown.Dot)
		t.Log(took)
		if took == 0 || took > 20*time.Millisecond {
			t.Errorf("the key took %v", took)
		}
	})
}

func TestKeyPins(t *testing.T) {
	h := host{rig: start(t, keyPins, bus(gpio.BusI2C, 0))}
	for _, c := range []struct {
		pin  int
		high bool
		want byte
	}{{1, false, 0x02}, {6, false, 0x42}, {0, false, 0x42}, {1, true, 0x40}, {6, true, 0}} {
		h.must(h.module.SetPin(c.pin, c.high))
		if in := h.run(20 * time.Millisecond); in.Pins != c.want || in.Again {
			t.Fatalf("%+v: %+v", c, in)
		}
	}
}

func TestABouncingSwitchIsNotReported(t *testing.T) {
	var spy registers
	r := start(t, keyPins, tap(spy.tap))
	spy.answer = func(reg, value byte) byte {
		if reg == 0x15 {
			spy.answer = nil
			value = 0
		}
		return value
	}
	if in := r.poll(); in.Pins != 0 || !in.Again {
		t.Errorf("%+v", in)
	}
}

func TestALostReleaseIsFound(t *testing.T) {
	for _, scan := range []option{keypad, autoKeys} {
		h := host{rig: start(t, scan)}
		h.key(1, 1, true, chips.Key(1, 1))
		h.must(h.module.SetKey(1, 1, false))
		h.module.Wait(50 * time.Millisecond)
		h.must(h.port.Bus.Write(false, []byte{0x0f, 0})) // the event goes missing
		h.last = h.poll()
		if in := h.run(12 * time.Millisecond); in.Keys != 0 {
			t.Errorf("%+v", in)
		}
	}
}

func TestNoPhantomKeys(t *testing.T) {
	faults := []emu.Fault{
		emu.BrownOut{}, emu.Unplug{Reads: emu.IdleLast}, emu.Unplug{Reads: emu.IdleOnes},
		emu.Unplug{Reads: emu.IdleZeros}, emu.Unplug{Reads: emu.IdleNoise},
	}
	everyBus(t, func(t *testing.T, bus option) {
		for i, fault := range slices.Concat(faults, faults) {
			r := start(t, bus, []option{keypad, autoKeys}[i%2], keyPins)
			r.must(r.module.Inject(fault))
			r.module.Wait(time.Second)
			want := chips.ErrAbsent
			if fault == (emu.BrownOut{}) {
				want = chips.ErrUpset
			}
			for range 20 {
				if in, err := r.Poll(); in != (chips.Input{}) || !errors.Is(err, want) {
					t.Fatalf("%#v: %+v, %v", fault, in, err)
				}
			}
			r.module.ForgetViolations()
		}
	})
}

func TestAnUpsetRegisterGivesNoWrongKey(t *testing.T) {
	r := start(t, autoKeys, keyPins, assume("key_refresh", 1))
	r.must(r.port.Bus.Write(false, []byte{0x07, 0x94})) // the manual scan, on strobe 0
	r.must(r.module.SetKey(0, 0, true))
	r.module.Wait(50 * time.Millisecond)
	if in := r.poll(); in.Keys&^chips.Key(0, 0) != 0 {
		t.Errorf("%+v", in)
	}
	r.must(r.port.Bus.Write(false, []byte{0x14, 0x02})) // a key pin is an output
	if in, err := r.Poll(); in.Pins != 0 || !errors.Is(err, chips.ErrUpset) {
		t.Errorf("%+v, %v", in, err)
	}
}

func TestSleep(t *testing.T) {
	light := func(s *setup) { s.LightSleep = true }
	for name, c := range map[string]struct {
		options []option
		deep    bool
	}{
		"no input":  {[]option{writeOnly, bus(gpio.ThreeWire, 0)}, true},
		"manual":    {[]option{keypad, bus(gpio.BusI2C, 0)}, true},
		"auto":      {[]option{autoKeys}, true},
		"pins":      {[]option{keyPins}, true},
		"light":     {[]option{keypad, light}, false},
		"no INT":    {[]option{keypad, without(gpio.Int)}, false},
		"no watch":  {[]option{keypad, assume("key_watch", 1)}, false},
		"light pin": {[]option{keyPins, light}, false},
	} {
		t.Run(name, func(t *testing.T) {
			h := host{rig: start(t, c.options...)}
			h.draw(h.noise(1))
			h.must(errors.Join(h.SetBacklight(1), h.SetSleep(true), h.SetSleep(true), h.SetContrast(1)))
			h.last = h.poll()
			h.run(time.Second)
			if s := h.module.State(); s.Asleep != c.deep || s.On || s.EL || h.woke || h.last.Woke {
				t.Fatalf("asleep: %+v, woke: %v", s, h.woke)
			}
			if name != "no input" {
				h.must(errors.Join(h.module.SetKey(2, 2, h.spec.KeyPins == 0), h.module.SetPin(6, h.spec.KeyPins == 0)))
				h.run(time.Second)
				if !h.woke {
					t.Error("a press did not wake it")
				}
				h.want(blank)
			}
			h.must(h.SetSleep(false))
			h.want(h.shown.Dot)
			if s := h.module.State(); !s.EL || s.Contrast != 1 {
				t.Errorf("awake: %+v", s)
			}
		})
	}
}

func TestLettingGoDoesNotWakeAndATapDoes(t *testing.T) {
	for _, scan := range []option{keypad, autoKeys} {
		h := host{rig: start(t, scan)}
		h.key(0, 1, true, chips.Key(0, 1))
		h.must(h.SetSleep(true))
		h.key(0, 1, false, 0)
		if h.woke {
			t.Error("a release woke it")
		}
		for _, down := range []bool{true, false} {
			h.must(h.module.SetKey(1, 1, down))
			h.module.Wait(50 * time.Millisecond)
		}
		if !h.poll().Woke {
			t.Error("a tap did not wake it")
		}
	}
}

func TestPulseInt(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus, keypad)
		r.draw(r.noise(1))
		for range 2 {
			r.must(r.PulseInt())
			if level, _ := r.module.Sense(gpio.Int); !r.interrupted() || level == 0 {
				t.Fatal("INT did not fall and rise")
			}
		}
		r.draw(r.noise(2))
		if r.interrupted() || r.poll().Keys != 0 {
			t.Error("INT fell again")
		}
		r.want(r.shown.Dot)
	})
}

// Each of these makes the emulator answer as a chip would under the other reading.
func TestOtherReadingsOfTheKeys(t *testing.T) {
	for name, c := range map[string]struct {
		scan   option
		answer func(reg, value byte) byte
	}{
		"key_code": {autoKeys, func(reg, value byte) byte {
			if reg == 0x07 {
				return value&0x80 | (value>>4&7*10 + value&0xf)
			}
			return value
		}},
		"key_level": {keypad, func(reg, value byte) byte {
			if reg == 0x07 {
				return value ^ 0x1f
			}
			return value
		}},
		"read_back": {keypad, func(reg, value byte) byte {
			if reg == 0x07 || reg == 0x0f {
				return value
			}
			return 0xff
		}},
		"key_watch": {keypad, func(reg, value byte) byte {
			if reg == 0x0f {
				return 0
			}
			return value
		}},
	} {
		t.Run(name, func(t *testing.T) {
			spy := registers{answer: c.answer}
			h := host{rig: start(t, c.scan, assume(name, 1), tap(spy.tap))}
			h.last = h.poll()
			h.key(3, 2, true, chips.Key(3, 2))
			h.key(3, 2, false, 0)
		})
	}
}

func TestOtherReadingsOfTheInterrupts(t *testing.T) {
	r := start(t, keyPins, assume("pin_interrupt", 1))
	idle := r.poll()
	r.must(r.module.SetPin(1, false))
	r.module.Wait(time.Millisecond)
	if idle.Again || !r.poll().Again {
		t.Error("a release would be missed")
	}
	if !start(t, keyPins, assume("pin_interrupt", 2)).poll().Again {
		t.Error("a press would be missed")
	}
	r = start(t, keypad, assume("key_watch", 1), assume("key_settle", 55))
	began := r.now()
	r.poll()
	if r.now()-began < 4*time.Millisecond {
		t.Errorf("four strobes settled in %v", r.now()-began)
	}
}

// §5-2 says that 0 clears a bit of ISR, and nothing of 1. On this chip it sets it.
func TestAnISRThatKeepsWhatIsWrittenGivesNoPhantomKey(t *testing.T) {
	for _, scan := range []option{keypad, autoKeys} {
		var spy registers
		spy.answer = func(reg, value byte) byte {
			if reg == 0x0f {
				value |= spy.last(reg)
			}
			return value
		}
		h := host{rig: start(t, scan, keyPins, tap(spy.tap))}
		h.must(h.PulseInt())
		if in := h.run(20 * time.Millisecond); in.Keys != 0 || in.Again {
			t.Errorf("with nothing pressed: %+v", in)
		}
		h.key(1, 2, true, chips.Key(1, 2))
		h.key(1, 2, false, 0)
		h.wantQuiet()
	}
}
