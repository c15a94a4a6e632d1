package panel

import (
	"fmt"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

// NewEmulator returns a module built and wired as described.
func NewEmulator(spec chips.Panel, wiring config.Bus) (*emu.Panel, error) {
	return emu.New(EmulatorConfig(spec, wiring))
}

// EmulatorConfig returns the config that NewEmulator uses. Where the emulator models two
// readings of a datasheet, the config selects the one in spec.Assume.
func EmulatorConfig(spec chips.Panel, wiring config.Bus) emu.Config {
	c := emu.Config{
		Chip: spec.Chip.Name, Width: spec.Width, Height: spec.Height, Clock: spec.Clock, ClockDivide: spec.ClockDivide,
		Memory: spec.Memory, DriverBits: spec.DriverBits, GB: spec.GB,
		Bus: spec.Bus, BusBits: spec.BusBits, Address: wiring.Address,
		Shifter: wiring.Wired&gpio.Dir != 0, ShifterReadHigh: wiring.DirReadHigh, ShifterTiming: true,
		Turn: wiring.Turn, Seed: 1,
	}
	for name, field := range assumptionFields(&c) {
		*field = spec.Assume[name] == 1
	}
	return c
}

// assumptionFields gives the field of c for each assumption whose second choice is modelled.
func assumptionFields(c *emu.Config) map[string]*bool {
	return map[string]*bool{
		"split_row":        &c.SplitAtSL,
		"offset_direction": &c.OffsetDown,
		"offset_writes":    &c.OffsetMovesWrites,
		"gray_order":       &c.GrayLowFirst,

		driver.NibbleOrder.Name:  &c.LowNibbleFirst,
		driver.SerialHeader.Name: &c.RSFirst,
		driver.I2CSelect.Name:    &c.I2CRSHighest,
	}
}

// Modelled reports whether the emulator follows an assumption.
func Modelled(name string) bool { return assumptionFields(new(emu.Config))[name] != nil }

// Unmodelled returns, as lines of [assume], what spec assumes and its emulator does
// not follow. A driver that follows them may fail on the emulator and be right.
func Unmodelled(spec chips.Panel) (lines []string) {
	for _, a := range driver.Assumptions(spec) {
		value := a.In(spec)
		switch {
		case value == a.Default || Modelled(a.Name):
		case a.Choices != nil:
			lines = append(lines, fmt.Sprintf("%s = %q", a.Name, a.Choices[value]))
		default:
			lines = append(lines, fmt.Sprintf("%s = %d", a.Name, value))
		}
	}
	return lines
}
