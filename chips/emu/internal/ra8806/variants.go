package ra8806

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
	"raiofb/gpio"
)

var family = core.Family{
	Timing: twopage.Timing, Timing6800: twopage.Timing, Pins: gpio.Busy | gpio.Int,
	Buses:     []core.BusKind{core.Bus8080x4, core.Bus6800x8, core.Bus6800x4}, // §6-1-1
	ResetWait: time.Millisecond,                                               // §6-5-3
	Build:     newModel,
}

// Variants are the chips of this command set. The clock range is from §6-5-1,
// and the reset pulse from §6-5-3.
var Variants = []core.Variant{
	{Names: []string{"ra8806"}, Family: &family, Sizes: twopage.Pages320x240, MinClock: 4e6, MaxClock: 12e6, ResetClocks: 1024, Touch: true},
	{Names: []string{"ra8806a"}, Family: &family, Sizes: twopage.Pages320x240, MinClock: 4e6, MaxClock: 12e6, ResetClocks: 1024},
}
