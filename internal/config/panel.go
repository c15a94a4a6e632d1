package config

import (
	"errors"
	"fmt"
	"image"
	"strconv"
	"strings"

	"raiofb/chips"
	"raiofb/internal/driver"
	"raiofb/internal/modules"
)

// The states in which a daemon can leave the panel when it stops.
const (
	StopOff   = "off"
	StopKeep  = "keep"
	StopSleep = "sleep"
)

// readPanel reports whether the table has enough for the driver to check it.
func (c *Config) readPanel(t *table) bool {
	p := &c.Panel
	hasChip, hasSize := c.readChipAndSize(t)
	chip := p.Chip
	c.readClock(t)
	c.readSupply(t)
	p.ClockDivide = valueIf(t, chip.ClockDivides != nil, "clock_divide", chips.UsualClockDivide, integer(1, 64))
	p.FrameRate, _ = optional(t, "frame_rate", rate())
	p.DriverBits = valueIf(t, chip.DriverBitsPin, "driver_bits", 4, choice([]string{"4", "8"}, 4, 8))
	p.DualPanel = valueIf(t, chip.DualPanel, "dual_panel", false, boolean())
	p.Gray = valueIf(t, chip.TwoPages, "gray", false, boolean())
	simplified := t.has("chip") && strings.HasSuffix(normalize(t.node.member("chip").text), "-s")
	p.GB = valueIf(t, chip.ChineseROM, "font_rom", simplified, choice([]string{"big5", "gb"}, false, true))
	p.NoSnow = valueIf(t, chip.NoSnow, "no_snow", false, boolean())
	p.ScrollOffset = valueIf(t, chip.ScrollOffset, "scroll_offset", false, boolean())
	p.SplitScreen = valueIf(t, chip.SplitScreen, "split_screen", false, boolean())
	c.OnStop = value(t, "on_stop", StopOff, word(StopOff, StopKeep, StopSleep))
	return hasChip && hasSize && (p.Clock != 0 || c.Bus.Emulated && !t.has("clock") && c.Module == nil)
}

// readChipAndSize reads the chip and the size. If a module is named, it supplies both.
func (c *Config) readChipAndSize(t *table) (hasChip, hasSize bool) {
	p := &c.Panel
	m, known := optional(t, "module", moduleName())
	if !t.has("module") {
		t.require("chip", `"ra8835a"`)
		t.require("size", `"320x240"`)
	}
	p.Chip, hasChip = optional(t, "chip", chipName())
	glass, hasSize := optional(t, "size", size())
	p.Width, p.Height = glass.X, driver.Rows(p.Chip, glass.Y)
	if !known {
		return hasChip, hasSize
	}
	if !hasChip {
		t.record("chip", strconv.Quote(m.Chip))
	} else if p.Chip.Name != m.Chip {
		t.fail("chip", "the %v has the %s; leave chip out, or module", m, m.Chip)
	}
	moduleSize := image.Pt(m.Width, m.Height)
	if !hasSize {
		t.record("size", size().format(moduleSize))
	} else if glass != moduleSize {
		t.fail("size", "the %v has %dx%d dots; leave size out, or module", m, m.Width, m.Height)
	}
	c.Module = &m
	p.Chip, _ = chips.Lookup(m.Chip) // a test checks that every module's chip is known
	p.Width, p.Height = m.Width, m.Height
	p.LineLength = m.LineLength
	return true, true
}

func (c *Config) readClock(t *table) {
	p := &c.Panel
	if p.Chip.OwnClock != 0 {
		p.Clock = value(t, "clock", p.Chip.OwnClock, clock())
		return
	}
	p.Clock, _ = optional(t, "clock", clock())
	switch {
	case t.has("clock"):
	case c.Module != nil:
		p.Clock = c.Module.SlowestClock
		t.comment("clock: not needed. The scan is one known to work, and the bus suits any crystal from %g MHz up", float64(p.Clock)/1e6)
		if t.has("frame_rate") {
			t.fail("frame_rate", "frame_rate needs clock, the frequency on the module's crystal")
			p.Clock = 0 // so that frame_rate is not checked against an assumed clock
		}
	case p.Chip.Name != "" && !c.Bus.Emulated:
		t.require("clock", `"10MHz" (the frequency on the module's crystal)`)
	}
}

// readSupply reads the supply voltage. The default is the highest that the chip runs on,
// because that one triggers the wiring warnings.
func (c *Config) readSupply(t *table) {
	family, err := driver.For(c.Panel.Chip)
	if err != nil {
		t.get("supply") // the chip's name is reported already
		return
	}
	var names []string
	var volts []float64
	for _, s := range family.Supplies {
		names = append(names, fmt.Sprintf("%gV", s.VDD))
		volts = append(volts, s.VDD)
	}
	supply := choice(names, volts...)
	c.Supply = value(t, "supply", volts[0], syntax[float64]{func(text string) (float64, error) {
		number := strings.TrimSuffix(strings.Replace(normalize(text), "3v3", "3.3", 1), "v")
		return supply.parse(strings.TrimSuffix(number, ".0") + "V")
	}, supply.format})
}

func moduleName() syntax[modules.Module] {
	return syntax[modules.Module]{modules.Lookup, func(m modules.Module) string { return strconv.Quote(m.Name) }}
}

// readMemory comes after the bus, on which its default depends.
func (c *Config) readMemory(t *table) {
	fallback := driver.UsualMemory(c.Panel, c.Bus.Reads)
	if c.Module != nil {
		fallback = c.Module.Memory
	}
	c.Panel.Memory = valueIf(t, fallback != 0, "memory", fallback, memory())
}

func chipName() syntax[chips.Variant] {
	return syntax[chips.Variant]{func(text string) (chips.Variant, error) {
		if m, err := modules.Lookup(text); err == nil {
			return chips.Variant{}, fmt.Errorf("%q is a module; write module = %q instead", text, m.Name)
		}
		return chips.Lookup(text)
	}, func(v chips.Variant) string { return strconv.Quote(v.Name) }}
}

// valueIf is value if hasDefault is true, and optional otherwise. It serves mostly for
// features that only some chips have; on other chips, the driver's check refuses the setting.
func valueIf[T any](t *table, hasDefault bool, key string, fallback T, s syntax[T]) T {
	if hasDefault {
		return value(t, key, fallback, s)
	}
	v, _ := optional(t, key, s)
	return v
}

// refuseUnsupported refuses keys that the chip has no use for. If the chip's name was wrong,
// that is reported already.
func (c *Config) refuseUnsupported(t *table, reason string, keys ...string) {
	for _, key := range keys {
		if t.get(key) != nil && c.Panel.Chip.Name != "" {
			t.fail(key, "the %s %s; leave %s out", c.Panel.Chip.Name, reason, key)
		}
	}
}

// checkPanel runs the driver's check of the panel, and reports an error on the line of the
// setting that caused it. It returns whether the check passed.
func (c *Config) checkPanel(tables map[string]*table) bool {
	t := tables["panel"]
	family, err := driver.For(c.Panel.Chip)
	if err == nil && c.Panel.Clock == 0 {
		c.Panel, err = driver.Emulated(c.Panel)
		t.record("clock", clock().format(c.Panel.Clock))
	}
	var hz float64
	if err == nil {
		hz, err = family.Check(c.Panel)
	}
	if err != nil {
		key := "chip"
		if limit, ok := errors.AsType[*chips.LimitError](err); ok {
			t, key = locateSetting(limit.Setting, tables)
		}
		t.fail(key, "%v", err)
		return false
	}
	if !t.has("frame_rate") && c.Panel.FrameRate != 0 {
		t.record("frame_rate", strconv.Itoa(c.Panel.FrameRate))
	}
	if hz != 0 && (c.Module == nil || t.has("clock")) {
		t.comment("the glass is scanned at %.1f Hz", hz)
	}
	c.recordKeyScan(tables["keypad"], family)
	return true
}

// locateSetting returns the table and key where a setting is written.
func locateSetting(s chips.Setting, t map[string]*table) (*table, string) {
	switch s {
	case chips.Keypad:
		return t["keypad"], "matrix"
	case chips.ScanRate, chips.Debounce:
		return t["keypad"], string(s)
	case chips.BusType:
		return t["bus"], t["bus"].first("emulate", "type")
	case chips.BusBits:
		return t["bus"], t["bus"].first("data", "bits")
	case chips.FrameRate:
		return t["panel"], t["panel"].first("frame_rate", "clock", "size")
	}
	if named, ok := t[string(s)]; ok {
		return named, "by"
	}
	return t["panel"], string(s)
}

// readAssumptions reads the assumptions that apply to the chip and its bus.
func (c *Config) readAssumptions(t *table) {
	if c.Panel.Chip.Name == "" {
		t.skipRest()
		return
	}
	for _, a := range driver.Assumptions(c.Panel) {
		s := integer(0, a.Max)
		if a.Choices != nil {
			values := make([]int, len(a.Choices))
			for i := range values {
				values[i] = i
			}
			s = choice(a.Choices, values...)
		}
		t.comment("%s", a.About)
		if v := value(t, a.Name, a.Default, s); v != a.Default {
			if c.Panel.Assume == nil {
				c.Panel.Assume = map[string]int{}
			}
			c.Panel.Assume[a.Name] = v
		}
	}
}
