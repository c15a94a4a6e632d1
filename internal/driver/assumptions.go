package driver

import (
	"raiofb/chips"
	"raiofb/gpio"
)

// The assumptions about buses. The datasheets give these facts only in figures that could
// not be had.
var (
	NibbleOrder = chips.Assumption{
		Name: "nibble_order", About: "which half of a byte a 4-bit bus carries first", Choices: []string{"high-first", "low-first"},
	}
	SerialHeader = chips.Assumption{
		Name: "serial_header", About: "the order of the two bits that start a frame", Choices: []string{"rw-rs", "rs-rw"},
	}
	I2CSelect = chips.Assumption{
		Name: "i2c_select", About: "which bit of the 7-bit address is RS", Choices: []string{"lowest", "highest"},
	}
)

// Assumptions lists every assumption that applies to p's chip and bus.
func Assumptions(p chips.Panel) []chips.Assumption {
	var all []chips.Assumption
	if family, err := For(p.Chip); err == nil {
		all = family.Assumptions()
	}
	switch {
	case p.Bus.Parallel() && p.BusBits == 4:
		all = append(all, NibbleOrder)
	case p.Bus == gpio.ThreeWire || p.Bus == gpio.FourWireB:
		all = append(all, SerialHeader)
	case p.Bus == gpio.BusI2C:
		all = append(all, I2CSelect)
	}
	return all
}
