package emu

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// twoPageTiming is RA8806A tables 6-1 and 6-2, which agree. The RA8803's
// specification has no timings, so it is given the same.
var twoPageTiming = core.BusTiming{
	Strobe:      50 * time.Nanosecond,
	AddressHold: 20 * time.Nanosecond,
	DataSetup:   30 * time.Nanosecond,
	DataHold:    20 * time.Nanosecond,
	Access:      20 * time.Nanosecond,
	Disable:     10 * time.Nanosecond,
}

const twoPageCycleClocks = 2 // tCYC8 and tCYC6, in the same tables

var ra8806Family = core.Family{
	Timing: twoPageTiming, Timing6800: twoPageTiming, Pins: gpio.Busy | gpio.Int,
	Buses:     []core.BusKind{core.Bus8080x4, core.Bus6800x8, core.Bus6800x4}, // §6-1-1
	ResetWait: time.Millisecond,                                               // §6-5-3
	Build:     newRA8806,
}

var ra8803Family = core.Family{
	Timing: twoPageTiming, Timing6800: twoPageTiming, Pins: gpio.Busy | gpio.Int,
	Buses:     []core.BusKind{core.Bus8080x4, core.Bus6800x8}, // §6-1
	ResetWait: 30 * time.Millisecond,                          // the shortest in a working driver
	Build:     newRA8803,
}

// The two extension modes double a page's width or its height.
var (
	pages320x240 = []image.Point{{640, 240}, {320, 480}}
	pages240x160 = []image.Point{{480, 160}, {240, 320}}
)

// pageSize returns the size of one page, in dots.
func pageSize(v core.Variant) image.Point { return image.Pt(v.Sizes[1].X, v.Sizes[0].Y) }

// The RA8806's clock range is from its §6-5-1, and its reset pulse from §6-5-3.
// The RA8803's clocks are from its §5-2, MISC, and its reset pulse is the
// shortest in a working driver.
var twoPageVariants = []core.Variant{
	{Names: []string{"ra8806"}, Family: &ra8806Family, Sizes: pages320x240, MinClock: 4e6, MaxClock: 12e6, ResetClocks: 1024, Touch: true},
	{Names: []string{"ra8806a"}, Family: &ra8806Family, Sizes: pages320x240, MinClock: 4e6, MaxClock: 12e6, ResetClocks: 1024},
	{
		Names: []string{"ra8803"}, Family: &ra8803Family, Sizes: pages320x240,
		MinClock: 3e6, MaxClock: 12e6, DefaultClock: 8e6, ResetTime: 100 * time.Millisecond, Touch: true,
	},
	{
		Names: []string{"ra8822"}, Family: &ra8803Family, Sizes: pages240x160,
		MinClock: 3e6, MaxClock: 12e6, DefaultClock: 8e6, ResetTime: 100 * time.Millisecond, Touch: true,
	},
}
