package modules

import (
	"slices"

	"raiofb/gpio"
)

// Pin is one pin of a module's connector.
type Pin struct {
	Name   string       // empty for a line of the bus, which has the chip's name for it
	Signal gpio.Signals // of the 8080 bus, or 0
	Use    Use
	Volts  int // the voltage that an LCDIn or LCDAdjustable pin needs
}

// Use is what a pin is for, other than the bus.
type Use int

// The uses.
const (
	Unused Use = iota
	Ground
	Supply
	PullUp        // it needs a resistor to the supply
	BusStrap      // low for 8080, and high for 6800
	Wiper         // of a potentiometer between the supply and the LCD voltage
	LCDOut        // the module makes the LCD voltage
	LCDIn         // the module needs an LCD voltage
	LCDAdjustable // the module needs an LCD voltage, whose level sets the contrast
	ContrastToGND // a resistor to ground sets the contrast
	LEDAnode
	LEDCathode
)

func bus(signals ...gpio.Signals) []Pin {
	var pins []Pin
	for _, s := range signals {
		pins = append(pins, Pin{Signal: s})
	}
	return pins
}

func data() []Pin { return bus(1<<0, 1<<1, 1<<2, 1<<3, 1<<4, 1<<5, 1<<6, 1<<7) }

var (
	gnd = Pin{Name: "GND", Use: Ground}
	vdd = Pin{Name: "VDD", Use: Supply}
)

func winstar() []Pin {
	return slices.Concat(
		[]Pin{gnd, vdd, {Name: "VO", Use: Wiper}},
		bus(gpio.RS, gpio.WR, gpio.RD), data(), bus(gpio.CS, gpio.Reset),
		[]Pin{{Name: "VEE", Use: LCDOut}, {}, {}, {}},
	)
}

func powertip() []Pin {
	return slices.Concat(
		[]Pin{gnd, vdd, {Name: "ADJ", Use: ContrastToGND}},
		bus(gpio.RD, gpio.WR, gpio.RS), data(), bus(gpio.CS, gpio.Reset),
		[]Pin{{Name: "DOFF", Use: PullUp}, {}, {Name: "LED+", Use: LEDAnode}, {Name: "LED-", Use: LEDCathode}},
	)
}

// seiko lists SEL1 and SEL2 in the order that graphlcd documents. LCDproc has them the other
// way round.
func seiko(vlc Pin) []Pin {
	return slices.Concat(
		bus(gpio.Reset, gpio.RD, gpio.WR),
		[]Pin{{Name: "SEL2", Use: Ground}, {Name: "SEL1", Use: BusStrap}},
		bus(gpio.CS, gpio.RS), data(),
		[]Pin{vdd, gnd, {Name: "V0", Use: Wiper}, vlc, {Name: "frame", Use: Ground}},
	)
}

func hyundai() []Pin {
	return slices.Concat(
		[]Pin{gnd, gnd, vdd, {Name: "VO", Use: LCDAdjustable, Volts: -15}},
		bus(gpio.Reset, gpio.RD, gpio.WR, gpio.CS, gpio.RS), data(),
		[]Pin{{}, {}, {}},
	)
}
