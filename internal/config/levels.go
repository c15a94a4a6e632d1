package config

import (
	"math"
	"slices"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/driver"
)

// Level is the initial contrast or backlight setting.
type Level struct {
	Present bool // the module has a way to set it
	Percent int
	Invert  bool // the chip's output is inverted; for a GPIO line, see Bus.BacklightLow
}

// Drive returns what a route must put out, from 0 to 1, for a level in percent.
func (l Level) Drive(percent int) float64 {
	if l.Invert {
		percent = 100 - percent
	}
	return float64(percent) / 100
}

// Values of the key "by" that are not routes of a chip.
const (
	byGPIO chips.Route = "gpio"
	byNone chips.Route = "none"
)

// readRoute reads the key "by". Its default is the chip's first route.
func readRoute(t *table, chipRoutes []chips.Route, routes ...chips.Route) chips.Route {
	var names []string
	for _, r := range routes {
		names = append(names, string(r))
	}
	if len(chipRoutes) != 0 {
		return value(t, "by", chipRoutes[0], choice(names, routes...))
	}
	route, _ := optional(t, "by", choice(names, routes...))
	return route
}

// readLevel reads a level, whose default may depend on invert.
func (c *Config) readLevel(t *table, route chips.Route, fallback, fallbackInverted int) Level {
	l := Level{Present: true}
	if route == chips.EL {
		t.refuse("has no meaning for an EL backlight", "invert")
	} else {
		l.Invert = value(t, "invert", false, boolean())
	}
	if l.Invert {
		fallback = fallbackInverted
	}
	l.Percent = value(t, "level", fallback, percent())
	if route == chips.PWM {
		c.Panel.PWMRate, _ = optional(t, "pwm_rate", rate())
	} else {
		t.refuse(`is for by = "pwm"`, "pwm_rate")
	}
	return l
}

// readContrast comes after readPower, on which its default depends.
func (c *Config) readContrast(t *table) {
	chip := c.Panel.Chip
	// A PWM output may serve the backlight instead, so it is used only if asked for.
	onByDefault := chip.LCDPower || slices.Contains(chip.Contrast, chips.DAC)
	if !t.present && !onByDefault {
		return
	}
	route := readRoute(t, chip.Contrast, chips.PWM, chips.DAC, chips.ChipRegister, byNone)
	if route == byNone {
		if chip.LCDPower {
			t.fail("by", "the %s always sets the contrast by its register; leave by out", chip.Name)
		}
		t.refuse(`has no effect with by = "none"`, "level", "invert", "pwm_rate")
		return
	}
	c.Panel.Contrast = route
	if len(chip.Contrast) == 0 && !t.has("by") && chip.Name != "" {
		t.fail("", "the %s cannot set the contrast; its module has a potentiometer or a V0 pin for that", chip.Name)
	}
	fallback := 0 // a chip that is not known is reported already
	if family, err := driver.For(chip); err == nil {
		fallback = int(math.Round(100 * family.UsualContrast(c.Panel)))
	}
	c.Contrast = c.readLevel(t, c.Panel.Contrast, fallback, 100-fallback)
	c.recordVoltages(t)
}

// CheckContrast refuses a contrast, in percent, that would exceed the chip's highest voltage.
func (c *Config) CheckContrast(percent int) error {
	family, _ := driver.For(c.Panel.Chip) // a config that has loaded has a driver
	if family.Power == nil {
		return nil
	}
	return family.Power.Check(c.Panel, c.Contrast.Drive(percent))
}

func (c *Config) recordVoltages(t *table) {
	family, err := driver.For(c.Panel.Chip)
	if err != nil || family.Power == nil {
		return
	}
	if v, known := family.Power.Voltages(c.Panel, c.Contrast.Drive(c.Contrast.Percent)); known {
		t.comment("V0 is %.2f V, so a dot gets %.2f V RMS when on and %.2f V when off", v.V0, v.On, v.Off)
	}
}

func (c *Config) readBacklight(t *table, pins *pinSet) {
	if !t.present {
		return
	}
	chipRoutes := c.Panel.Chip.Backlight
	if t.has("pin") || len(chipRoutes) == 0 {
		chipRoutes = []chips.Route{byGPIO}
	}
	route := readRoute(t, chipRoutes, byGPIO, chips.PWM, chips.EL)
	c.Backlight = c.readLevel(t, route, 100, 100)
	if route != byGPIO {
		c.Panel.Backlight = route
		t.refuse(`is for by = "gpio"`, "pin")
		return
	}
	if !c.Bus.Emulated {
		t.require("pin", "26")
	}
	pins.readPin(t, "pin", gpio.Backlight)
	c.Bus.Wired |= gpio.Backlight
	c.Bus.BacklightLow = c.Backlight.Invert
	c.Backlight.Invert = false
}

func (c *Config) readPower(t *table) {
	if chip := c.Panel.Chip; !chip.LCDPower {
		t.skipRest()
		if t.present && chip.Name != "" {
			t.fail("", "the %s does not make the voltages for its glass; leave [lcd_power] out", chip.Name)
		}
		return
	}
	const external = -1
	p := &c.Panel.Power
	p.Supply = value(t, "supply", chips.Internal, choice([]string{"internal", "vlcd", "vref", "vlcd+vref", "v0", "v0-v4"},
		chips.Internal, chips.ExternalVLCD, chips.ExternalVREF, chips.ExternalVLCDAndVREF, chips.ExternalV0, chips.ExternalV0ToV4))
	biases := choice([]string{"1/5", "1/6", "1/7", "1/8", "1/9"}, 5, 6, 7, 8, 9)
	ratios := choice([]string{"3", "3.5", "4", "4.5", "5", "5.5", "6", "6.4", "external"}, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.4, external)
	p.Bias, _ = optional(t, "bias", biases)
	p.Ratio, _ = optional(t, "ratio", ratios)
	if p.Ratio == external {
		p.Ratio = 0
		p.ExternalDivider = true
	}
	defaults := driver.UsualPower(c.Panel)
	if p.Bias == 0 {
		p.Bias = defaults.Bias
		t.record("bias", biases.format(p.Bias))
	}
	if p.Ratio == 0 && !p.ExternalDivider {
		p.Ratio = defaults.Ratio
		t.record("ratio", ratios.format(p.Ratio))
	}
	p.BoosterDivide = value(t, "booster_divide", 2, choice([]string{"2", "4", "6", "8"}, 2, 4, 6, 8))
	p.Current = value(t, "current", 1, integer(1, 4))
	p.InvertLines = value(t, "invert_lines", 0, integer(0, 63))
}
