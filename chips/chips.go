// Package chips holds the types that the drivers of the RAiO LCD controllers share.
// The drivers are the packages ra8835, ra8806, ra8803 and ra8816 below it, one for
// each command set.
//
// To start, find the chip with [Lookup], describe the module in a [Panel], and put
// its bus in a [Port]. Pass both to New in the package that [Variant.Family] names.
// Every driver is a [Display], which draws a [Bitmap]. A driver also implements the
// interfaces for whatever else its chip can do, such as [Poller] for keys and touch,
// and [Writer] for text. "Glass" means the LCD itself, and a "dot" is one of its pixels.
//
// A section number follows the name of the chip whose datasheet it refers to. Each
// driver's package gives the title and version of that datasheet.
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

// Port is a driver's connection to its chip. Bus is required. Reader, Reset and Busy are
// nil if the line that they need is not wired.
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
	// Int is true if the host is notified of each falling edge of the INT pin.
	Int bool
	// Now reads the clock that Bus.Wait uses. If Now is nil and Reader is a gpio.Clock, that
	// clock is used. Panel.NoSnow needs one of the two. The RA8816 driver times held keys by
	// it, or by the real clock if there is neither.
	Now func() time.Duration
	// Times is the speed of Bus, which a driver uses to choose the fastest way to update the glass.
	// If it is zero, the bus is taken to run as the driver's BusTiming asks.
	Times gpio.Times
}
