package limit_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/gpio"
)

func panel(t *testing.T, chip string) chips.Panel {
	t.Helper()
	v, err := chips.Lookup(chip)
	if err != nil {
		t.Fatal(err)
	}
	return chips.Panel{Chip: v, Width: v.MaxWidth, Height: v.MaxHeight, Clock: v.MaxClock}
}

func check(p chips.Panel) error {
	return limit.Check(p, p.Chip.Family, 8, chips.Assumption{Name: "order", Choices: []string{"a", "b"}}, chips.Assumption{Name: "code", Max: 15})
}

func TestRefusalsNameTheSettingAndANearestThatPasses(t *testing.T) {
	type P = *chips.Panel
	for _, c := range []struct {
		chip    string
		change  func(P)
		setting chips.Setting
		says    string
	}{
		{"ra8806", func(p P) { p.Width = 318 }, chips.Size, "nearest is 320x240"},
		{"ra8806", func(p P) { p.Width = 632 }, chips.Size, "nearest is 640x240"},
		{"ra8806", func(p P) { p.Height = 479 }, chips.Size, "nearest is 320x480"},
		{"ra8806", func(p P) { p.Width, p.Height = 640, 480 }, chips.Size, "nearest is 640x240"},
		{"ra8822", func(p P) { p.Width, p.Height = math.MinInt, math.MaxInt }, chips.Size, "nearest is 8x320"},
		{"ra8835", func(p P) { p.Width, p.Height = 240, 320 }, chips.Size, "320x240, rotated"},
		{"ra8835", func(p P) { p.Height, p.DualPanel = 199, true }, chips.Size, "nearest is 640x200"},
		{"ra8806", func(p P) { p.Clock = 16e6 }, chips.Clock, "nearest is 12MHz"},
		{"ra8816", func(p P) { p.Clock = 8e6 }, chips.Clock, "nearest is 105kHz"},
		{"ra8806", func(p P) { p.Memory = 8192 }, chips.Memory, "built in"},
		{"ra8835", func(p P) { p.DriverBits = 4 }, chips.DriverBits, "no choice"},
		{"ra8803", func(p P) { p.DriverBits = 7 }, chips.DriverBits, "not 7"},
		{"ra8835", func(p P) { p.GB = true }, chips.FontROM, "Chinese"},
		{"ra8815", func(p P) { p.Bus = gpio.BusI2C }, chips.BusType, "4-wire-a or 4-wire-b"},
		{"ra8816", func(p P) { p.Bus, p.BusBits = gpio.ThreeWire, 4 }, chips.BusBits, "no parallel"},
		{"ra8806", func(p P) { p.BusBits = 5 }, chips.BusBits, "not 5"},
		{"ra8803", func(p P) { p.Bus, p.BusBits = gpio.Bus6800, 4 }, chips.BusBits, "its 8080 bus"},
		{"ra8835", func(p P) { p.BusBits = 4 }, chips.BusBits, "no 4-bit 8080"},
		{"ra8835", func(p P) { p.Gray = true }, chips.Gray, "no gray"},
		{"ra8822", func(p P) { p.Gray, p.Width = true, 480 }, chips.Gray, "up to 240x160"},
		{"ra8806", func(p P) { p.DualPanel = true }, chips.DualPanel, "dual-panel"},
		{"ra8803", func(p P) { p.NoSnow = true }, chips.NoSnow, "no_snow"},
		{"ra8835", func(p P) { p.ScrollOffset = true }, chips.ScrollOffset, "for the RA8816"},
		{"ra8816", func(p P) { p.SplitScreen = true }, chips.SplitScreen, "for the RA8835A"},
		{"ra8803", func(p P) { p.Contrast = chips.PWM }, chips.Contrast, "by dac"},
		{"ra8803", func(p P) { p.Backlight = chips.PWM }, chips.Backlight, "cannot set the backlight"},
		{"ra8806", func(p P) { p.Contrast, p.Backlight = chips.PWM, chips.PWM }, chips.Backlight, "one PWM"},
		{"ra8803", func(p P) { p.Contrast, p.PWMRate = chips.DAC, 100 }, chips.Contrast, "pwm_rate"},
		{"ra8806", func(p P) { p.Power.Bias = 7 }, chips.LCDPower, "voltages"},
		{"ra8816", func(p P) { p.Power.Supply = 9 }, chips.LCDPower, "supply"},
		{"ra8816", func(p P) { p.Power.Bias = 12 }, chips.LCDPower, "nearest is 1/9"},
		{"ra8816", func(p P) { p.Power.Ratio = 6.5 }, chips.LCDPower, "nearest is 6.4"},
		{"ra8816", func(p P) { p.Power.BoosterDivide = 16 }, chips.LCDPower, "nearest is 8"},
		{"ra8816", func(p P) { p.Power.Current = 5 }, chips.LCDPower, "nearest is 4"},
		{"ra8816", func(p P) { p.Power.InvertLines = 64 }, chips.LCDPower, "nearest is 63"},
		{"ra8806a", func(p P) { p.Touch = true }, chips.Touch, "no touch"},
		{"ra8806", func(p P) { p.TouchSettle = time.Second }, chips.Touch, "10ms"},
		{"ra8835", func(p P) { p.Keypad = chips.Matrix{Outs: 4, Ins: 4} }, chips.Keypad, "no key scanner"},
		{"ra8806", func(p P) { p.Keypad = chips.Matrix{Outs: 4, Ins: 4} }, chips.Keypad, "nearest is 4x8"},
		{"ra8803", func(p P) { p.Keypad = chips.Matrix{Outs: 4, Ins: 5} }, chips.Keypad, "nearest is 8x8"},
		{"ra8803", func(p P) { p.AutoKeys = true }, chips.Keypad, "scan"},
		{"ra8803", func(p P) { p.KeyPins = 1 }, chips.Pins, "0 general"},
		{"ra8816", func(p P) { p.KeyPins, p.OutputPins = 0x81, 0x80 }, chips.Pins, "both"},
		{"ra8803", func(p P) { p.Assume = map[string]int{"order": 2} }, chips.Assume, "a or b"},
		{"ra8803", func(p P) { p.Assume = map[string]int{"code": -1} }, chips.Assume, "0 to 15"},
	} {
		p := panel(t, c.chip)
		c.change(&p)
		err := check(p)
		got, ok := errors.AsType[*chips.LimitError](err)
		if !ok || got.Setting != c.setting || !strings.Contains(got.Reason, c.says) {
			t.Errorf("%s: got %v, want a refusal of %s that says %q", c.chip, err, c.setting, c.says)
		} else if err := check(got.Nearest); err != nil {
			t.Errorf("the nearest to %q is refused too: %v", got.Reason, err)
		}
	}
}

func TestSizesThatPass(t *testing.T) {
	for _, c := range []struct {
		chip                string
		width, height, step int
	}{
		{"ra8806", 640, 240, 8}, {"ra8803", 320, 480, 8}, {"ra8822", 480, 160, 8}, {"ra8822", 240, 320, 8},
		{"ra8806", 336, 2, 8}, {"ra8835", 13, 7, 1},
	} {
		p := panel(t, c.chip)
		p.Width, p.Height = c.width, c.height
		p.Assume = map[string]int{"nibble_order": 1}
		if err := limit.Check(p, p.Chip.Family, c.step); err != nil {
			t.Error(err)
		}
	}
}

func TestRate(t *testing.T) {
	for _, c := range []struct {
		asked            int
		slowest, fastest float64
		want, nearest    int
	}{{0, 10, 200, 70, 0}, {0, 90, 200, 90, 0}, {0, 200, 900, 0, 200}, {60, 60.4, 90, 60, 0}, {100, 10, 80, 0, 80}} {
		p := panel(t, "ra8806")
		p.FrameRate = c.asked
		got, err := limit.Rate(p, c.slowest, c.fastest)
		nearest := 0
		if refusal, ok := errors.AsType[*chips.LimitError](err); ok {
			nearest = refusal.Nearest.FrameRate
		}
		if got != c.want || nearest != c.nearest {
			t.Errorf("%+v: got %d, nearest %d", c, got, nearest)
		}
	}
}
