package config

import (
	"errors"
	"strings"
	"strconv"

	"raiofb/chips"
	"raiofb/internal/driver"
)

// What a daemon leaves behind when it stops.
const (
	StopOff   = "off"
	StopKeep  = "keep"
	StopSleep = "sleep"
)

// readPanel reports whether the table has enough for the driver to check it.
func (c *Config) readPanel(t *table) bool {
	p := &c.Panel
	t.require("chip", `"ra8835a"`)
	t.require("size", `"320x240"`)
	chip, hasChip := optional(t, "chip", chipName())
	glass, hasSize := optional(t, "size", size())
	p.Chip, p.Width, p.Height = chip, glass.X, glass.Y
	if hasSize {
		p.Height = driver.Rows(chip, glass.Y)
	}
	if chip.OwnClock != 0 {
		p.Clock = value(t, "clock", chip.OwnClock, clock())
	} else if p.Clock, _ = optional(t, "clock", clock()); hasChip && !c.Bus.Emulated {
		t.require("clock", `"10MHz" (the frequency on the module's crystal)`)
	}
	p.ClockDivide = offered(t, chip.ClockDivides != nil, "clock_divide", chips.UsualClockDivide, integer(1, 64))
	p.FrameRate, _ = optional(t, "frame_rate", rate())
	p.DriverBits = offered(t, chip.DriverBitsPin, "driver_bits", 4, choice([]string{"4", "8"}, 4, 8))
	p.DualPanel = offered(t, chip.DualPanel, "dual_panel", false, boolean())
	p.Gray = offered(t, chip.TwoPages, "gray", false, boolean())
	simplified := hasChip && strings.HasSuffix(squeeze(t.node.member("chip").text), "-s")
	p.GB = offered(t, chip.ChineseROM, "font_rom", simplified, choice([]string{"big5", "gb"}, false, true))
	p.NoSnow = offered(t, chip.NoSnow, "no_snow", false, boolean())
	c.OnStop = value(t, "on_stop", StopOff, word(StopOff, StopKeep, StopSleep))
	return hasChip && hasSize && (p.Clock != 0 || c.Bus.Emulated && !t.has("clock"))
}

// readMemory comes after the bus, on which its default depends.
func (c *Config) readMemory(t *table) {
	usual := driver.UsualMemory(c.Panel, c.Bus.Reads)
	c.Panel.Memory = offered(t, usual != 0, "memory", usual, memory())
}

func chipName() syntax[chips.Variant] {
	return syntax[chips.Variant]{chips.Lookup, func(v chips.Variant) string { return strconv.Quote(v.Name) }}
}

// offered reads a setting that has a default only on a chip that has the
// feature. On another, the driver's check refuses it.
func offered[T any](t *table, has bool, key string, fallback T, s syntax[T]) T {
	if has {
		return value(t, key, fallback, s)
	}
	v, _ := optional(t, key, s)
	return v
}

// lacks refuses keys that the chip has no use for. If the chip's name was wrong,
// that is reported already.
func (c *Config) lacks(t *table, reason string, keys ...string) {
	for _, key := range keys {
		if t.get(key) != nil && c.Panel.Chip.Name != "" {
			t.fail(key, "the %s %s; leave %s out", c.Panel.Chip.Name, reason, key)
		}
	}
}

// checkPanel asks the driver whether its chip can do all this, and puts a
// refusal on the line of the setting that it is about.
func (c *Config) checkPanel(tables map[string]*table) bool {
	t := tables["panel"]
	family, err := driver.For(c.Panel.Chip)
	if err == nil && c.Panel.Clock == 0 {
		c.Panel, err = driver.Emulated(c.Panel)
		t.show("clock", clock().format(c.Panel.Clock))
	}
	var hz float64
	if err == nil {
		hz, err = family.Check(c.Panel)
	}
	if err != nil {
		key := "chip"
		if limit, ok := errors.AsType[*chips.LimitError](err); ok {
			t, key = placeOf(limit.Setting, tables)
		}
		t.fail(key, "%v", err)
		return false
	}
	if !t.has("frame_rate") && c.Panel.FrameRate != 0 {
		t.show("frame_rate", strconv.Itoa(c.Panel.FrameRate))
	}
	if hz != 0 {
		t.note("the glass is scanned at %.1f Hz", hz)
	}
	return true
}

// placeOf returns the table and key where a setting is written.
func placeOf(s chips.Setting, t map[string]*table) (*table, string) {
	switch s {
	case chips.Keypad:
		return t["keypad"], "matrix"
	case chips.BusType:
		return t["bus"], t["bus"].first("emulate", "type")
	case chips.BusBits:
		return t["bus"], t["bus"].first("data", "bits")
	case chips.FrameRate:
		return t["panel"], t["panel"].first("frame_rate", "clock", "size")
	}
	if own, ok := t[string(s)]; ok {
		return own, "by"
	}
	return t["panel"], string(s)
}

// readAssumptions reads those that apply to the chip and its bus.
func (c *Config) readAssumptions(t *table) {
	if c.Panel.Chip.Name == "" {
		t.ignore()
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
		t.note("%s", a.About)
		if v := value(t, a.Name, a.Default, s); v != a.Default {
			if c.Panel.Assume == nil {
				c.Panel.Assume = map[string]int{}
			}
			c.Panel.Assume[a.Name] = v
		}
	}
}
