package ra8816_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

func (r *rig) address(name string) byte {
	r.t.Helper()
	address, found := r.FindRegister(name)
	if !found {
		r.t.Fatalf("there is no %s", name)
	}
	return address
}

func (r *rig) poke(name string, values ...byte) error {
	return r.WriteRegister(r.address(name), values)
}

func (r *rig) peek(name string) byte {
	r.t.Helper()
	values, err := r.ReadRegister(r.address(name))
	r.must(err)
	return values[0]
}

// exercise runs every operation that a daemon does by itself. It fails if the chip is taken to
// be upset.
func (r *rig) exercise() {
	r.t.Helper()
	r.draw(r.noise(7))
	r.poll()
	r.must(errors.Join(r.Check(), r.Refresh(), r.Scrub(0, 1, nil), r.SetBacklight(1), r.PulseInt(), r.SetSleep(true)))
	if r.poll().Woke {
		r.t.Fatal("it woke")
	}
	r.must(errors.Join(r.SetSleep(false), r.Check()))
}

func TestRegistersHaveTheNamesOfTable51(t *testing.T) {
	r := prepare(t)
	const names = "DWFR PWRR SYSR MWMR CURCR X-CUR Y-CUR KEYR SWSXR SWSYR SWRXR SWRYR SCOR ASCR SCCR ISR " +
		"CSTR DRCR_A DRCR_B BLTR IODR IODAR ELCR CGMI CGMD"
	for want, name := range strings.Fields(names) {
		if got := r.address(strings.ToLower(name)); got != byte(want) {
			t.Errorf("%s is %02Xh", name, got)
		}
	}
	if _, found := r.FindRegister(""); found || r.address("KSDR") != 7 || r.address("xcur") != 5 || r.address("DRCRB") != 0x12 {
		t.Error("other spellings are wrong")
	}
}

func TestAWrittenValueLastsUntilInit(t *testing.T) {
	for name, value := range map[string]byte{
		"DWFR": 0x85, "PWRR": 0x1e, "SYSR": 0x73, "MWMR": 0x52, "CURCR": 0x31, "SWSXR": 1, "SWSYR": 2, "SWRXR": 3, "SWRYR": 0x84,
		"SCOR": 5, "ASCR": 0x66, "SCCR": 0x25, "CSTR": 0x2c, "DRCR_A": 0xfb, "DRCR_B": 0xe7, "BLTR": 0x13,
		"IODR": 0xf0, "IODAR": 0xf7, "ELCR": 0x83, "CGMI": 5,
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, autoKeys, func(s *setup) { s.OutputPins = 0x08 })
			r.must(errors.Join(r.SetBacklight(1), r.SetPin(3, true)))
			own := r.peek(name)
			r.must(r.poke(name, value))
			r.exercise()
			if got := r.peek(name); got != value {
				t.Errorf("it is %02Xh, want %02Xh", got, value)
			}
			r.must(errors.Join(r.SetMessage(&chips.Message{Text: "a"}), r.SetMessage(nil)))
			if got := r.peek(name); got != value {
				t.Errorf("after a message it is %02Xh, want %02Xh", got, value)
			}
			r.must(r.Init())
			if got := r.peek(name); got != own || own == value {
				t.Errorf("after Init it is %02Xh, and was %02Xh at first", got, own)
			}
			r.draw(r.noise(1))
			r.want(r.shown.Dot)
		})
	}
}

func TestAWrittenTextModeOrSizeDoesNotSpoilThePicture(t *testing.T) {
	r := start(t, size(128, 64))
	r.must(errors.Join(r.poke("MWMR", 0x42), r.poke("SYSR", 0x83), r.poke("X-CUR", 3), r.poke("Y-CUR", 9)))
	r.exercise()
	r.want(r.shown.Dot)
}

func TestAWrittenCursorStaysInPlace(t *testing.T) {
	r := start(t)
	r.must(errors.Join(r.poke("X-CUR", 3), r.poke("Y-CUR", 9), r.poke("CURCR", 0x01)))
	r.exercise()
	if x, y := r.peek("X-CUR"), r.peek("Y-CUR"); x != 3 || y != 9 {
		t.Errorf("it is at %d,%d", x, y)
	}
	r.must(r.poke("CURCR", 0x03)) // CR
	r.exercise()
	if x, curcr := r.peek("X-CUR"), r.peek("CURCR"); x != 0 || curcr != 0x01 {
		t.Errorf("after a return, X-CUR is %d and CURCR %02Xh", x, curcr)
	}
}

func TestTheDriverChangesOnlyTheBitsThatItNeeds(t *testing.T) {
	r := start(t, flip(true, true))
	r.must(errors.Join(r.poke("CSTR", 0x2c), r.poke("BLTR", 0x80), r.poke("DRCR_A", 0x78), r.poke("PWRR", 0x08)))
	r.exercise()
	if r.module.State().On {
		t.Error("the display came on")
	}
	r.must(errors.Join(r.SetContrast(1), r.SetEffects(chips.Effects{Invert: true}), r.SetMessage(busyMessage()), r.SetDisplay(true)))
	got := []byte{r.peek("CSTR"), r.peek("BLTR") & 0xf0, r.peek("DRCR_A"), r.peek("PWRR")}
	if want := []byte{0x3f, 0x10, 0x73, 0x0a}; !bytes.Equal(got, want) {
		t.Errorf("CSTR, BLTR, DRCR_A and PWRR are % X, want % X", got, want)
	}
}

func TestBitsThatDoNotReadBackAreNoUpset(t *testing.T) {
	for name, value := range map[string]byte{"DRCR_A": 0xfc, "PWRR": 0x2a, "SYSR": 0x87, "X-CUR": 0x81} {
		r := start(t, autoKeys)
		r.must(r.poke(name, value)) // with a reserved bit
		r.exercise()
		r.must(r.port.Bus.Write(false, []byte{0x11, 0x78}))
		if err := r.Check(); !errors.Is(err, chips.ErrUpset) {
			t.Errorf("%s: a real upset gives %v", name, err)
		}
		r.module.ForgetViolations()
	}
}

func TestAWrittenKEYRIsTheScanAtRest(t *testing.T) {
	const slow = autoScan | 0x21 // 16 rounds of 2 ms
	for _, scan := range []option{keypad, autoKeys} {
		var spy registers
		h := host{rig: start(t, scan, tap(spy.tap))}
		h.timeToSee(1, 1, true)
		h.must(h.poke("KEYR", slow))
		h.watch(100*ms, contacts{keys: chips.Key(1, 1)}, contacts{})
		h.timeToSee(1, 1, false)
		h.exercise()
		if took := h.timeToSee(2, 2, true); took < 32*ms {
			t.Errorf("a press takes %v", took)
		}
		h.timeToSee(2, 2, false)
		written := spy.last(keyr)
		h.must(h.Init())
		if written != slow || spy.last(keyr) != autoScan {
			t.Errorf("KEYR is %02Xh, and %02Xh after Init", written, spy.last(keyr))
		}
	}
}

func TestReadingRegistersLosesNoKey(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus, autoKeys)
		r.must(r.module.SetKey(2, 3, true))
		r.module.Wait(20 * time.Millisecond)
		for address := range byte(0x19) {
			_, err := r.ReadRegister(address)
			r.must(err)
		}
		if ksdr, in := r.peek("KSDR"), r.poll(); ksdr != 0x93 || in.Keys != chips.Key(2, 3) { // table 6-4, with SIRQ
			t.Errorf("KSDR is %02Xh, and the keys %#x", ksdr, in.Keys)
		}
	})
}

func TestUnlistedRegistersAndCGRAMOnWriteOnlyWiring(t *testing.T) {
	var spy registers
	r := start(t, writeOnly, bus(gpio.ThreeWire, 0), tap(spy.tap))
	glyph := bytes.Repeat([]byte{0x5a}, 32)
	r.must(errors.Join(r.WriteRegister(0x19, []byte{7}), r.poke("KEYR", autoScan), r.poke("CGMI", 2), r.poke("CGMD", glyph...), r.poke("ISR", 0)))
	r.must(errors.Join(r.Refresh(), r.Init(), r.Refresh()))
	if !slices.Equal(spy.written[0x19], []byte{7, 7}) || !slices.Equal(spy.written[0x18], glyph) || len(spy.written[0x17]) != 1 {
		t.Errorf("17h was given % X, 18h % X, and 19h % X", spy.written[0x17], spy.written[0x18], spy.written[0x19])
	}
	r.module.ForgetViolations() // the RA8816N has a 19h, and the emulator has not
}

func TestHarmfulRegisterAccessIsRefused(t *testing.T) {
	r := start(t, keyPins, func(s *setup) { s.Power.Supply = chips.ExternalVLCD })
	r.must(r.SetContrast(1))
	before := r.module.Stats()
	_, errRead := start(t, writeOnly).ReadRegister(0)
	_, errHigh := r.ReadRegister(0x20)
	for _, c := range []struct {
		err  error
		word string
	}{
		{r.poke("PWRR", 0x82), "ctl reset"}, {r.poke("PWRR", 0x42), "MCLR"}, {r.poke("PWRR", 0x03), "ctl sleep"},
		{r.poke("IODR", 0x40), "io6"}, {r.poke("DRCR_B", 0x34), "12.6 V"}, {r.poke("DRCR_A", 0xf8), "supply"},
		{r.poke("CSTR"), "one value"}, {r.poke("CSTR", 1, 2), "one value"}, {r.poke("CGMD", make([]byte, 33)...), "1 to 32"},
		{r.WriteRegister(0x32, []byte{0x3c}), "1Fh"}, {errHigh, "1Fh"}, {errRead, "rd"},
	} {
		if !errors.Is(c.err, chips.ErrRefused) || !strings.Contains(c.err.Error(), c.word) {
			t.Errorf("got %v, want a refusal with %q", c.err, c.word)
		}
	}
	if r.module.Stats() != before {
		t.Error("a refusal used the bus")
	}
	r.must(r.SetSleep(true))
	if _, err := r.ReadRegister(0); !errors.Is(err, chips.ErrRefused) || !errors.Is(r.poke("DWFR", 0), chips.ErrRefused) {
		t.Errorf("asleep: %v", err)
	}
}

// §6-4-2: a ratio of 6.4 gives 8.3 V at the least contrast, and 13.4 V at the most.
func TestNoOrderOfChangesRaisesV0AboveTheLimit(t *testing.T) {
	r := start(t)
	r.must(errors.Join(r.SetContrast(0), r.poke("DRCR_B", 0x3c), r.SetContrast(0.5)))
	before := r.peek("CSTR")
	for _, err := range []error{r.poke("CSTR", 0x5f), r.SetContrast(1)} {
		if !errors.Is(err, chips.ErrRefused) || r.peek("CSTR") != before {
			t.Errorf("got %v", err)
		}
	}
	r = start(t, func(s *setup) { s.Power.Ratio = 6.4 })
	r.must(errors.Join(r.SetContrast(1), r.poke("CSTR", 0x5e))) // the config's own choice, and a step down from it
}
