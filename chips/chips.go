// Package chips says what the RAiO controllers offer and what their drivers
// need. The drivers are in the packages below it, one for each command set.
//
// A driver is used by one goroutine at a time.
package chips

import (
	"time"

	"raiofb/gpio"
)

// Bus sends write cycles to a chip.
type Bus interface {
	// Write sends one cycle a byte, with RS (A0) high if rs is true. It does
	// not keep data.
	Write(rs bool, data []byte) error
	// Wait lets at least d pass.
	Wait(d time.Duration)
}

// Reader takes read cycles from a chip.
type Reader interface {
	// Read fills data, one cycle a byte, with RS (A0) high if rs is true.
	Read(rs bool, data []byte) error
}

// Port is a driver's connection to its chip. Every field but Bus is nil where
// the line behind it is not wired.
type Port struct {
	Bus    Bus
	Reader Reader
	// Reset holds the reset line low for d.
	Reset func(d time.Duration) error
	// Busy returns the level of the BUSY pin.
	Busy func() (high bool, err error)
	// Nibble sends half of a write, to bring a chip on a 4-bit bus back into step.
	// It is nil on other buses.
	Nibble func(rs bool, nibble byte) error
	// Int says that the host hears of each falling edge of the INT pin.
	Int bool
	// Now reads the clock by which Bus waits. If it is nil, a Reader that is a
	// gpio.Clock stands in. NoSnow needs one. An RA8816 times its held keys by it,
	// or else by the real clock.
	Now func() time.Duration
	// Times is the speed of Bus, by which a driver chooses the quickest of its means.
	// If it is zero, the bus is taken to run as the driver's BusTiming asks.
	Times gpio.Times
}
