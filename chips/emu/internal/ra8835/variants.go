package ra8835

import (
	"image"
	"slices"
	"time"

	"raiofb/chips/emu/internal/core"
)

var ra8835aFamily = core.Family{
	Timing: core.BusTiming{ // §10-3-1, the stricter column
		Strobe:      150 * time.Nanosecond,
		AddressHold: 10 * time.Nanosecond,
		DataSetup:   120 * time.Nanosecond,
		DataHold:    5 * time.Nanosecond,
		Access:      80 * time.Nanosecond,
		Disable:     55 * time.Nanosecond,
	},
	Timing6800: core.BusTiming{ // §10-3-2, the stricter column
		Strobe:       150 * time.Nanosecond,
		AddressSetup: 10 * time.Nanosecond,
		DataSetup:    120 * time.Nanosecond,
		Access:       130 * time.Nanosecond,
		Disable:      75 * time.Nanosecond,
	},
	Buses:     []core.BusKind{core.Bus6800x8},
	ResetWait: 3 * time.Millisecond, // §7-8
	Build:     ra8835aTraits.newModel,
}

// sed1330Family has the strobe and the address set-up that U8g2 quotes from the
// datasheet of Seiko's G242C, an SED1330 module.
var sed1330Family = func() core.Family {
	f := ra8835aFamily
	for _, t := range []*core.BusTiming{&f.Timing, &f.Timing6800} {
		t.Strobe = 220 * time.Nanosecond
		t.AddressSetup = 30 * time.Nanosecond
	}
	return f
}()

var sizes = []image.Point{{640, 256}} // §2

// The RA8835A's clock range is from §10-2 and its reset pulse from §7-8. The
// Epson parts have the reset pulses that LCDproc gives them; their highest clock
// is assumed to be that of §10-3-3.
var ra8835aVariants = []core.Variant{
	{Names: []string{"ra8835a", "ra8835"}, Family: &ra8835aFamily, Sizes: sizes, MinClock: 1e6, MaxClock: 18e6, ResetClocks: 10},
	{Names: []string{"sed1330"}, Family: &sed1330Family, Sizes: sizes, MinClock: 1e6, MaxClock: 10e6, ResetTime: time.Millisecond},
	{Names: []string{"sed1335"}, Family: &sed1330Family, Sizes: sizes, MinClock: 1e6, MaxClock: 10e6, ResetTime: 200 * time.Microsecond},
}

// Variants are the chips of this command set.
var Variants = slices.Concat(ra8835aVariants, s1d13700Variants)
