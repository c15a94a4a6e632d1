package emu

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// A bus turns edges on the chip's pins into cycles, and checks their timing.
type bus interface {
	drive(mask, levels gpio.Signals)
	float(mask gpio.Signals)
	// sense returns the levels of the bus's lines as the host sees them.
	sense(mask gpio.Signals) gpio.Signals
	// floating returns the data lines that the host does not drive.
	floating() gpio.Signals
	// restart discards a partly transferred byte or frame.
	restart()
}

func newBus(b *core.Board, chip core.Device, wiring *cable, c Config, f *core.Family) bus {
	switch c.Bus {
	case gpio.BusI2C:
		return noPins{}
	case gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB:
		return newSerialBus(b, chip, wiring, c)
	}
	return newParallelBus(b, chip, wiring, c, f)
}

// wires is the host's side of a bus at one instant.
type wires struct {
	driven gpio.Signals
	level  gpio.Signals // of every pin, driven or not
}

func (w wires) low(pins gpio.Signals) bool  { return w.level&pins == 0 }
func (w wires) high(pins gpio.Signals) bool { return w.level&pins == pins }

func (w wires) drive(mask, levels gpio.Signals) wires {
	return wires{driven: w.driven | mask, level: w.level&^mask | levels&mask}
}

// float stops driving the lines in mask. Those in kept stay at their level, those in
// tiedHigh go high, and the rest go low.
func (w wires) float(mask, kept, tiedHigh gpio.Signals) wires {
	tied := mask &^ kept
	return wires{driven: w.driven &^ mask, level: w.level&^tied | tiedHigh&tied}
}

// alias handles a pin with two names. If mask includes from, it adds to, with the level of from.
func alias(mask, levels, from, to gpio.Signals) (_, _ gpio.Signals) {
	switch {
	case mask&from == 0:
		return mask, levels
	case levels&from == 0:
		return mask | to, levels &^ to
	}
	return mask | to, levels | to
}

// noPins is the lines of a chip on I2C, which Panel.Transfer serves.
type noPins struct{}

func (noPins) drive(_, _ gpio.Signals)         {}
func (noPins) float(gpio.Signals)              {}
func (noPins) sense(gpio.Signals) gpio.Signals { return 0 }
func (noPins) floating() gpio.Signals          { return 0 }
func (noPins) restart()                        {}
