package daemontest

import (
	"fmt"
	"slices"
	"strings"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
)

// Module is a panel and its wiring, from which a config is written.
type Module struct {
	Chip chips.Variant
	Bus  gpio.Protocol
	Bits int
	Size string // empty for the chip's largest page
	// Lines is which of reset, int, busy and dir are wired.
	Lines   gpio.Signals
	Reads   bool // reads are wired; unless NoInput is set, the config then has all the chip's input
	NoInput bool
	// Panel, Keypad and Assume are extra lines for those tables. More goes at the end of the config.
	Panel, Keypad, Assume, More string
}

// Modules returns each chip on each of its buses, write-only with a reset line.
func Modules() []Module {
	var all []Module
	for _, name := range chips.Names() {
		chip, _ := chips.Lookup(name)
		for _, bus := range chip.Buses {
			all = append(all, Module{Chip: chip, Bus: bus, Bits: 8, Lines: gpio.Reset})
			if slices.Contains(chip.NibbleBuses, bus) {
				all = append(all, Module{Chip: chip, Bus: bus, Bits: 4, Lines: gpio.Reset})
			}
		}
	}
	return all
}

// DefaultModule returns the named chip on the 8-bit 8080 bus, with reads and the given lines.
func DefaultModule(name string, lines gpio.Signals) Module {
	chip, _ := chips.Lookup(name)
	return Module{Chip: chip, Bus: gpio.Bus8080, Bits: 8, Lines: lines, Reads: true}
}

// Assumptions returns the lines of [assume] for each way in which a module may implement its
// chip's faster setting (split_screen or scroll_offset), the default first. It is empty if the
// chip has no such setting.
func (m Module) Assumptions() []string {
	switch {
	case m.Chip.SplitScreen:
		return []string{"", "split_row = at"}
	case m.Chip.ScrollOffset:
		return []string{"", "offset_direction = down", "offset_writes = moving", "offset_direction = down\noffset_writes = moving"}
	}
	return nil
}

// WithFasterSetting returns m with its chip's faster setting on, under one of its Assumptions.
func (m Module) WithFasterSetting(assumption string) Module {
	m.Assume = assumption
	if m.Chip.SplitScreen {
		m.Panel += "\nsplit_screen = true"
	} else {
		m.Panel += "\nscroll_offset = true"
	}
	return m
}

// Wired returns those of Lines that the chip and the bus have.
func (m Module) Wired() gpio.Signals {
	lines := m.Lines
	if !m.Chip.IntPin || !m.Reads {
		lines &^= gpio.Int
	}
	if !m.Chip.BusyPin {
		lines &^= gpio.Busy
	}
	if !m.Bus.Parallel() || !m.Reads {
		lines &^= gpio.Dir
	}
	return lines
}

// HasKeys reports whether the config has a keypad. Its keys are KEY_A at 0,0,
// KEY_B at 0,1, KEY_C at 0,2, KEY_D at 1,0 and KEY_Z at 3,3.
func (m Module) HasKeys() bool { return m.Reads && !m.NoInput && len(m.Chip.Keypads) != 0 }

// HasTouch reports whether the config has a touch panel.
func (m Module) HasTouch() bool { return m.Reads && !m.NoInput && m.Chip.Touch }

// String names the module for a subtest.
func (m Module) String() string {
	parts := []string{m.Chip.Name, string(m.Bus)}
	if m.Bits == 4 {
		parts = append(parts, "4bit")
	}
	if m.Reads {
		parts = append(parts, "reads")
	}
	parts = append(parts, strings.ToLower(m.Wired().String()), m.Size, m.Panel, m.Keypad, m.Assume)
	return strings.Join(strings.Fields(strings.NewReplacer(" = ", "=", `"`, "").Replace(strings.Join(parts, " "))), ",")
}

// Config returns the module as TOML.
func (m Module) Config() string {
	var b strings.Builder
	if m.Size == "" {
		m.Size = fmt.Sprintf("%dx%d", m.Chip.MaxWidth, m.Chip.MaxHeight)
	}
	fmt.Fprintf(&b, "[panel]\nchip = %q\nsize = %q\n%s\n", m.Chip.Name, m.Size, m.Panel)
	fmt.Fprintf(&b, "[bus]\ntype = \"emulator\"\nemulate = %q\nreads = %t\n", m.Bus, m.Reads)
	if m.Bus.Parallel() {
		fmt.Fprintf(&b, "data = [%s]\ncs = 40\n", "0, 1, 2, 3, 4, 5, 6, 7"[:3*m.Bits-2])
	}
	lines, forReads := config.Signals(chips.Panel{Bus: m.Bus})
	lines |= m.Wired()
	if m.Reads {
		lines |= forReads
	}
	for bit := 8; bit < 32; bit++ {
		if s := gpio.Signals(1) << bit; lines&s != 0 {
			fmt.Fprintf(&b, "%s = %d\n", strings.ToLower(s.String()), bit)
		}
	}
	if m.HasKeys() {
		fmt.Fprintf(&b, "[keypad]\nkeys = [[\"A\", \"B\", \"C\"], [\"D\"], [], [\"\", \"\", \"\", \"Z\"]]\n%s\n", m.Keypad)
	}
	if m.HasTouch() {
		b.WriteString("[touch]\ncalibration = \"calibration\"\n")
	}
	if m.Assume != "" {
		fmt.Fprintf(&b, "[assume]\n%s\n", m.Assume)
	}
	return b.String() + m.More + "\n"
}
