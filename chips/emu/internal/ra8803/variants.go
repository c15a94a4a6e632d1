package ra8803

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
	"raiofb/gpio"
)

var family = core.Family{
	Timing: twopage.Timing, Timing6800: twopage.Timing, Pins: gpio.Busy | gpio.Int,
	Buses:     []core.BusKind{core.Bus8080x4, core.Bus6800x8}, // §6-1
	ResetWait: 30 * time.Millisecond,                          // the shortest in a working driver
	Build:     newModel,
}

// Variants are the chips of this command set. The clocks are from §5-2, MISC,
// and the reset pulse is the shortest in a working driver.
var Variants = []core.Variant{
	{
		Names: []string{"ra8803"}, Family: &family, Sizes: twopage.Pages320x240,
		MinClock: 3e6, MaxClock: 12e6, DefaultClock: 8e6, ResetTime: 100 * time.Millisecond, Touch: true,
	},
	{
		Names: []string{"ra8822"}, Family: &family, Sizes: twopage.Pages240x160,
		MinClock: 3e6, MaxClock: 12e6, DefaultClock: 8e6, ResetTime: 100 * time.Millisecond, Touch: true,
	},
}
