package ra8816_test

import (
	"errors"
	"testing"

	"raiofb/chips"
)

// after calls happen once, straight after a register is read.
func (s *registers) after(reg byte, happen func()) {
	s.answer = func(read, value byte) byte {
		if read == reg {
			s.answer = nil
			happen()
		}
		return value
	}
}

func TestClearingOneEventLosesNoOther(t *testing.T) {
	var spy registers
	h := host{rig: start(t, autoKeys, keyPins, tap(spy.tap))}
	h.must(h.module.SetPin(1, false))
	spy.after(0x0f, func() {
		h.must(h.module.SetKey(1, 2, true))
		h.module.Wait(20 * ms)
	})
	// INT stays low all the while, so only Again can tell of the key.
	if in := h.run(30 * ms); in.Pins != 0x02 || in.Keys != chips.Key(1, 2) {
		t.Errorf("%+v", in)
	}
}

func TestTheClockIsNotStoppedWhileINTIsLow(t *testing.T) {
	r := start(t, keyPins)
	r.must(errors.Join(r.module.SetPin(1, false), r.SetSleep(true)))
	if r.module.State().Asleep || !r.poll().Woke {
		t.Error("the press is not seen at once")
	}
}

func TestAPinThatIsClosedForAMillisecondIsNoKey(t *testing.T) {
	var spy registers
	r := start(t, keyPins, tap(spy.tap))
	opens := r.now() + ms
	spy.answer = func(reg, value byte) byte {
		if reg == 0x15 && r.now() < opens {
			return 0
		}
		return value
	}
	if in := r.poll(); in.Pins != 0 {
		t.Errorf("%+v", in)
	}
}

func TestAPinThatBouncesAsItOpensDoesNotWake(t *testing.T) {
	var spy registers
	r := start(t, keyPins, tap(spy.tap))
	r.must(r.module.SetPin(1, false))
	r.poll()
	r.must(errors.Join(r.SetSleep(true), r.module.SetPin(1, true)))
	spy.after(0x15, func() { r.must(r.module.SetPin(1, false)) })
	if in := r.poll(); in.Woke || in.Pins != 0x02 {
		t.Errorf("%+v", in)
	}
}

// The second of §6-6 may be for an oscillator of 105 kHz, and it may run at 55.
func TestKeyZeroStaysHeldUntilALateLongPress(t *testing.T) {
	var spy registers
	h := host{rig: start(t, autoKeys, tap(spy.tap))}
	h.key(0, 0, true, chips.Key(0, 0))
	spy.answer = func(reg, value byte) byte {
		if reg == keyr || reg == 0x0f {
			return 0 // the short code, and no event
		}
		return value
	}
	h.module.Wait(1900 * ms)
	if in := h.poll(); in.Keys != chips.Key(0, 0) {
		t.Errorf("%+v", in)
	}
}

func TestInitAllowsForASlowDebounce(t *testing.T) {
	var line timeline
	start(t, autoKeys, tap(line.tap), assume("command_wait", 0))
	began := line.accesses[line.find(t, false, keyr, autoScan)].at
	display := line.accesses[line.find(t, false, 0x01, 0x0a)].at
	if least := 8192 * us * 105 / 55; display-began < least { // tables 5-7, 5-8 and 9-2
		t.Errorf("the keys are read %v after the scan starts, want %v", display-began, least)
	}
}

func TestAnOutputCanChangeWhileTheClockRunsInSleep(t *testing.T) {
	r := start(t, lightSleep, func(s *setup) { s.OutputPins = 0x01 })
	r.must(errors.Join(r.SetSleep(true), r.SetPin(0, true)))
	if r.module.State().PinLevels&0x01 == 0 {
		t.Error("it is low")
	}
}
