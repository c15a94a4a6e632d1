package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
	"raiofb/gpio"
)

var ra8803Family = core.Family{
	Timing: twopage.Timing, Timing6800: twopage.Timing, Pins: gpio.Busy | gpio.Int,
	Buses:     []core.BusKind{core.Bus8080x4, core.Bus6800x8}, // §6-1
	ResetWait: 30 * time.Millisecond,                          // the shortest in a working driver
	Build:     newRA8803,
}

// ra8803Variants are the chips of this command set. The clocks are from §5-2, MISC,
// and the reset pulse is the shortest in a working driver.
var ra8803Variants = []core.Variant{
	{
		Names: []string{"ra8803"}, Family: &ra8803Family, Sizes: twopage.Pages320x240,
		MinClock: 3e6, MaxClock: 12e6, DefaultClock: 8e6, ResetTime: 100 * time.Millisecond, Touch: true,
	},
	{
		Names: []string{"ra8822"}, Family: &ra8803Family, Sizes: twopage.Pages240x160,
		MinClock: 3e6, MaxClock: 12e6, DefaultClock: 8e6, ResetTime: 100 * time.Millisecond, Touch: true,
	},
}
