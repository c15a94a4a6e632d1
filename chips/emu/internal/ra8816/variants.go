package ra8816

import (
	"image"
	"slices"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

var cycleTimes = [2]time.Duration{200 * time.Nanosecond, 400 * time.Nanosecond} // §9-3-1: registers, memory

var ra8815Family = core.Family{
	Timing: core.BusTiming{ // §9-3-1, table 9-4
		Strobe:       90 * time.Nanosecond,
		AddressSetup: 10 * time.Nanosecond,
		AddressHold:  10 * time.Nanosecond,
		DataSetup:    10 * time.Nanosecond,
		DataHold:     10 * time.Nanosecond,
		Access:       50 * time.Nanosecond,
		Disable:      10 * time.Nanosecond,
		Cycle:        cycleTimes,
	},
	Timing6800: core.BusTiming{ // §9-3-1, table 9-3
		Strobe:    90 * time.Nanosecond,
		RWMargin:  10 * time.Nanosecond,
		DataSetup: 10 * time.Nanosecond,
		DataHold:  10 * time.Nanosecond,
		Access:    50 * time.Nanosecond,
		Disable:   10 * time.Nanosecond,
		Cycle:     cycleTimes,
	},
	Buses: []core.BusKind{
		core.Bus8080x4, core.Bus6800x8, core.Bus6800x4,
		{Protocol: gpio.ThreeWire}, {Protocol: gpio.FourWireA}, {Protocol: gpio.FourWireB},
	},
	Pins:      gpio.Int,
	ResetWait: 150 * time.Millisecond, // §9-3-3
	Build:     newRA8815,
}

// The RA8816 has all that the RA8815 has, and I2C.
var ra8816Family = func() core.Family {
	f := ra8815Family
	f.Buses = append(slices.Clone(f.Buses), core.BusKind{Protocol: gpio.BusI2C})
	f.Build = newRA8816
	return f
}()

// Variants are the chips of this command set.
// The usual clocks are from §6-3 and question 6 of the FAQ, the highest from
// §9-2, and the reset pulse from §9-3-3. No lowest clock is given.
var Variants = []core.Variant{
	{
		Names: []string{"ra8816"}, Family: &ra8816Family, Sizes: []image.Point{{144, 64}},
		MinClock: 30e3, MaxClock: 105e3, DefaultClock: 55e3, ResetTime: 30 * time.Millisecond,
	},
	{
		Names: []string{"ra8815"}, Family: &ra8815Family, Sizes: []image.Point{{128, 32}},
		MinClock: 30e3, MaxClock: 105e3, DefaultClock: 45e3, ResetTime: 30 * time.Millisecond,
	},
}
