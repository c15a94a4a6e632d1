package panel

import (
	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
)

// NewEmulator returns a module built and wired as described.
func NewEmulator(spec chips.Panel, wiring config.Bus) (*emu.Panel, error) {
	return emu.New(EmulatorConfig(spec, wiring))
}

// EmulatorConfig describes that module. Where the emulator has two readings of a
// datasheet, it takes the one in spec.Assume.
func EmulatorConfig(spec chips.Panel, wiring config.Bus) emu.Config {
	return emu.Config{
		Chip: spec.Chip.Name, Width: spec.Width, Height: spec.Height, Clock: spec.Clock, ClockDivide: spec.ClockDivide,
		Memory: spec.Memory, DriverBits: spec.DriverBits, GB: spec.GB,
		Bus: spec.Bus, BusBits: spec.BusBits, Address: wiring.Address,
		Shifter: wiring.Wired&gpio.Dir != 0, ShifterReadHigh: wiring.DirReadHigh, ShifterTiming: true,
		Turn: wiring.Turn, Seed: 1,
		SplitAtSL:         spec.Assume["split_row"] == 1,
		OffsetDown:        spec.Assume["offset_direction"] == 1,
		OffsetMovesWrites: spec.Assume["offset_writes"] == 1,
	}
}
