package ra8835_test

import (
	"math"
	"testing"

	"raiofb/chips"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

func s1d13700(width, height int) chips.Panel {
	chip, _ := chips.Lookup("s1d13700")
	return chips.Panel{Chip: chip, Width: width, Height: height, Clock: 32e6}
}

func TestTheS1D13700IsScannedAtTheRateThatCheckGives(t *testing.T) {
	for _, c := range []struct{ width, height, clock, divide, rate int }{
		{320, 240, 32e6, 0, 70}, {320, 240, 8e6, 4, 70}, {320, 240, 60e6, 16, 90}, {256, 128, 20e6, 8, 60}, {100, 37, 4e6, 4, 100},
	} {
		p := s1d13700(c.width, c.height)
		p.Clock = c.clock
		p.ClockDivide = c.divide
		p.FrameRate = c.rate
		promised, err := ra8835.Check(p)
		got := start(t, p, true).module.Stats().FrameRate
		if err != nil || math.Abs(got-promised) > 0.01 || math.Abs(got-float64(c.rate)) > 1 {
			t.Errorf("%+v: scanned at %.2f Hz, and Check says %.2f; %v", c, got, promised, err)
		}
	}
}

func TestTheS1D13700SleepsAndWakes(t *testing.T) {
	r := start(t, s1d13700(160, 64), true)
	r.draw(r.noise(1))
	r.must(r.SetSleep(true), r.SetSleep(false), r.Check())
	r.want("after waking", r.noise(1))
}

func TestHalfSettingTheCursorIsASetting(t *testing.T) {
	for _, c := range []struct {
		p      chips.Panel
		choice int
		halves bool
	}{
		{spec(160, 64), 0, true}, {spec(160, 64), 1, false}, {s1d13700(160, 64), 0, false}, {s1d13700(160, 64), 2, true},
	} {
		c.p.Assume = map[string]int{"half_cursor": c.choice}
		r := open(t, c.p, false, 0)
		r.must(r.Init())
		r.draw(r.generator(1).Chart(4)...)
		halves := false
		for _, command := range r.sent {
			halves = halves || command[0] == 0x46 && len(command) == 2
		}
		if halves != c.halves {
			t.Errorf("%s with choice %d: half a cursor was set: %v", c.p.Chip.Name, c.choice, halves)
		}
	}
}

// selections counts the falls of /CS.
type selections struct {
	gpio.Lines
	falls int
}

func (s *selections) Drive(mask, levels gpio.Signals) error {
	if mask&^levels&gpio.CS != 0 {
		s.falls++
	}
	return s.Lines.Drive(mask, levels)
}

func TestPulsingCSForEachCycleIsASetting(t *testing.T) {
	for _, c := range []struct {
		p      chips.Panel
		choice int
		pulses bool
	}{
		{spec(160, 64), 0, false}, {spec(160, 64), 2, true}, {s1d13700(160, 64), 0, true}, {s1d13700(160, 64), 1, false},
	} {
		c.p.Assume = map[string]int{"cs_pulse": c.choice}
		wiring := config.EmulatedBus(c.p, true)
		module, err := panel.NewEmulator(c.p, wiring)
		if err != nil {
			t.Fatal(err)
		}
		lines := &selections{Lines: module}
		lcd, err := panel.OpenOn(module, lines, c.p, wiring, nil)
		if err == nil {
			err = lcd.Init()
		}
		cycles := module.Stats().Writes + module.Stats().Reads
		if err != nil || (lines.falls == cycles) != c.pulses || len(module.Violations()) != 0 {
			t.Errorf("%s with choice %d: /CS fell %d times in %d cycles; %v, %v", c.p.Chip.Name, c.choice, lines.falls, cycles, err, module.Violations())
		}
	}
}

// The figures are from §10-3-2, the G242C's datasheet and the S1D13700's §7.3.2. A
// pace stretches them, and so hides one that is too short from the emulator.
func TestBusTimingHasTheDatasheetsFigures(t *testing.T) {
	motorola, seiko := spec(160, 64), spec(160, 64)
	motorola.Bus = gpio.Bus6800
	seiko.Chip, _ = chips.Lookup("sed1330")
	if got := ra8835.BusTiming(motorola); got.Hold < 75 {
		t.Errorf("tOH6 is not covered by %+v", got)
	}
	if got := ra8835.BusTiming(seiko); got.Setup < 30 || got.Strobe < 220 {
		t.Errorf("the SED1330 gets %+v", got)
	}
	if got := ra8835.BusTiming(s1d13700(160, 64)); got.Gap < 159 {
		t.Errorf("t12, 5 clocks of 32 MHz and 2 ns, is not covered by %+v", got)
	}
}

// §6-2-2: a stopped scan puts DC on a glass that is still driven.
func TestTheDisplayIsOffBeforeTheClockStops(t *testing.T) {
	r := start(t, spec(160, 64), false)
	r.sent = nil
	r.must(r.SetSleep(true))
	if len(r.sent) != 2 || r.sent[0][0] != 0x58 || r.sent[1][0] != 0x53 {
		t.Errorf("sleep sends % X", r.sent)
	}
}
