package twopage

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

// Timing is RA8806A tables 6-1 and 6-2, which agree. The RA8803's
// specification has no timings, so it is given the same.
var Timing = core.BusTiming{
	Strobe:      50 * time.Nanosecond,
	AddressHold: 20 * time.Nanosecond,
	DataSetup:   30 * time.Nanosecond,
	DataHold:    20 * time.Nanosecond,
	Access:      20 * time.Nanosecond,
	Disable:     10 * time.Nanosecond,
}

// CycleClocks is tCYC8 and tCYC6, in the same tables.
const CycleClocks = 2

// The two extension modes double a page's width or its height.
var (
	Pages320x240 = []image.Point{{640, 240}, {320, 480}}
	Pages240x160 = []image.Point{{480, 160}, {240, 320}}
)

// pageSize returns the size of one page, in dots.
func pageSize(v core.Variant) image.Point { return image.Pt(v.Sizes[1].X, v.Sizes[0].Y) }
