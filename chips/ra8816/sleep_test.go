package ra8816_test

import (
	"errors"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

func noInput(*setup)      {}
func lightSleep(s *setup) { s.LightSleep = true }

func TestPollingLeavesASleepingChipAlone(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for _, input := range []option{keypad, autoKeys, keyPins, noInput, writeOnly} {
			r := start(t, bus, input)
			r.must(r.SetSleep(true))
			for range 3 {
				r.module.Wait(repairEvery)
				began := r.now()
				in := r.poll()
				if took := r.now() - began; in.Woke || in.Again || !r.module.State().Asleep || took > 2*ms {
					t.Fatalf("after %v: %+v, %+v", took, in, r.module.State())
				}
			}
		}
	})
}

func TestAFaultInSleepIsFoundAndIsNoKey(t *testing.T) {
	faults := []emu.Fault{
		emu.BrownOut{}, emu.Unplug{Reads: emu.IdleLast}, emu.Unplug{Reads: emu.IdleOnes},
		emu.Unplug{Reads: emu.IdleZeros}, emu.Unplug{Reads: emu.IdleNoise},
	}
	everyBus(t, func(t *testing.T, bus option) {
		for _, options := range [][]option{{keypad}, {autoKeys}, {keyPins}, {noInput}, {autoKeys, lightSleep}} {
			for _, fault := range faults {
				r := start(t, append(options, bus, size(16, 32))...)
				r.must(errors.Join(r.SetSleep(true), r.module.Inject(fault)))
				r.module.Wait(time.Second)
				want := chips.ErrAbsent
				if fault == (emu.BrownOut{}) {
					want = chips.ErrUpset
				}
				if in, err := r.Poll(); in != (chips.Input{}) || !errors.Is(err, want) {
					t.Fatalf("%#v: %+v, %v", fault, in, err)
				}
			}
		}
	})
}

func TestWakingDoesNotHideABrownOut(t *testing.T) {
	r := start(t)
	r.must(errors.Join(r.SetSleep(true), r.module.Inject(emu.BrownOut{LoseMemory: true})))
	r.module.Wait(time.Second)
	if err := r.SetSleep(false); !errors.Is(err, chips.ErrUpset) {
		t.Errorf("got %v", err)
	}
}

// §6-10 does not say when INT falls, or what is read while the oscillator starts.
func TestAChipThatIsStillStartingItsClockIsWaitedFor(t *testing.T) {
	for name, starting := range map[string]func(reg, value byte) byte{
		"unreadable": func(byte, byte) byte { return 0xff },
		"early event": func(reg, value byte) byte {
			if reg == 0x0f {
				return 0x02
			}
			return value
		},
	} {
		var spy registers
		r := start(t, autoKeys, tap(spy.tap))
		r.must(errors.Join(r.SetSleep(true), r.module.SetKey(1, 1, true)))
		spy.answer = func(reg, value byte) byte {
			if r.module.State().Asleep {
				return starting(reg, value)
			}
			return value
		}
		if in := r.poll(); !in.Woke {
			t.Errorf("%s: %+v", name, in)
		}
	}
}

// INT is then low already, and would not fall for the next key.
func TestAnEventThatComesAsTheClockStopsWakesTheChip(t *testing.T) {
	var spy registers
	r := start(t, keyPins, tap(spy.tap))
	spy.answer = func(_, value byte) byte {
		spy.answer = nil
		r.must(r.module.SetPin(1, false))
		return value
	}
	r.must(r.SetSleep(true))
	if in := r.poll(); !in.Woke || in.Pins != 0x02 {
		t.Errorf("%+v", in)
	}
}

func TestATapJustBeforeWakingIsNotKeyZero(t *testing.T) {
	h := host{rig: start(t, autoKeys)}
	h.must(errors.Join(h.SetSleep(true), h.module.SetKey(2, 2, true), h.module.SetKey(2, 2, false), h.SetSleep(false)))
	if in := h.poll(); in.Keys != 0 {
		t.Errorf("%+v", in)
	}
}

// pinWatcher adds up the bus time for which output pins are not driven, and fails
// if one is ever driven to the wrong level.
type pinWatcher struct {
	registers
	rig             *rig
	outputs, levels byte
	last, undriven  time.Duration
}

func (w *pinWatcher) tap(p chips.Port) chips.Port {
	p = w.registers.tap(p)
	p.Bus = w
	return p
}

func (w *pinWatcher) Write(rs bool, data []byte) error {
	if w.rig == nil {
		return w.registers.Write(rs, data)
	}
	if w.rig.module.State().PinOutputs != w.outputs {
		w.undriven += w.rig.now() - w.last
	}
	w.last = w.rig.now()
	err := w.registers.Write(rs, data)
	if s := w.rig.module.State(); (s.PinLevels^w.levels)&s.PinOutputs != 0 {
		w.rig.t.Errorf("after % X, the outputs %08b are driven to %08b", data, s.PinOutputs, s.PinLevels)
	}
	return err
}

func TestOutputPinsAreNeverDrivenToAWrongLevel(t *testing.T) {
	w := pinWatcher{outputs: 0x81, levels: 0x80}
	r := prepare(t, bus(gpio.ThreeWire, 0), without(gpio.Reset), tap(w.tap), func(s *setup) { s.OutputPins = 0x81 })
	w.rig = r
	r.must(errors.Join(r.SetPin(7, true), r.Init()))
	if s := r.module.State(); s.PinOutputs != 0x81 {
		t.Fatalf("state %+v", s)
	}
	w.undriven = 0
	r.must(errors.Join(r.SetSleep(true), r.SetSleep(false)))
	r.repair(0)
	if w.undriven != 0 {
		t.Errorf("sleep and repair let go of the pins for %v", w.undriven)
	}
	r.must(r.Init())
	t.Logf("Init lets go of the pins for %v", w.undriven)
	if w.undriven > 7*ms { // SRST's wait, and three registers
		t.Fail()
	}
	r.must(r.module.Inject(emu.BrownOut{}))
	r.module.Wait(time.Second)
	r.must(r.Refresh())
	if s := r.module.State(); s.PinOutputs != 0x81 {
		t.Errorf("after a brown-out: %+v", s)
	}
}

func TestTheKeyThatStartsTheClockComesWithWoke(t *testing.T) {
	for _, options := range [][]option{{keypad}, {autoKeys}, {autoKeys, slowestKeys}} {
		for _, key := range []contacts{{keys: chips.Key(0, 0)}, {keys: chips.Key(3, 2)}} {
			h := host{rig: start(t, options...)}
			h.must(h.SetSleep(true))
			h.setContacts(key, true)
			for !h.interrupted() {
				h.module.Wait(ms)
			}
			h.last = h.poll()
			if !h.last.Woke || h.last.Keys != key.keys {
				t.Fatalf("%+v", h.last)
			}
			h.watch(2*time.Second, key, contacts{})
			if h.woke {
				t.Error("it woke the chip again")
			}
		}
	}
}
