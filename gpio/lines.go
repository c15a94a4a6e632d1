package gpio

import (
	"errors"
	"fmt"
	"math/bits"
	"strings"
	"time"
)

// Signals is a set of a module's pins, or their levels (1 = high). The low
// byte is the data bus, D0 in bit 0.
type Signals uint32

// The pins of a module, as the host sees them.
const (
	Data  Signals = 0xff    // D0 to D7
	RS    Signals = 1 << 8  // register select, also called A0
	WR    Signals = 1 << 9  // write strobe, active low
	RD    Signals = 1 << 10 // read strobe, active low
	CS    Signals = 1 << 11 // chip select, active low
	Reset Signals = 1 << 12 // active low
	Dir   Signals = 1 << 13 // direction input of a level shifter on the data bus
	Busy  Signals = 1 << 14 // driven by the chip
	Int   Signals = 1 << 15 // driven by the chip

	// A 6800 bus has these in place of RD and WR, on the same pins of the chip.
	E  Signals = 1 << 16 // strobe, active high
	RW Signals = 1 << 17 // high for a read

	SCK Signals = 1 << 18 // serial clock
	SDA Signals = 1 << 19 // serial data, both ways
	SDI Signals = 1 << 20 // serial data to the chip
	SDO Signals = 1 << 21 // serial data from the chip

	Backlight Signals = 1 << 22 // switches the module's backlight

	Nibble Signals = 0x0f // the part of Data that a 4-bit bus has
)

var signalNames = [...]string{
	"D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7",
	"RS", "WR", "RD", "CS", "RESET", "DIR", "BUSY", "INT",
	"E", "RW", "SCK", "SDA", "SDI", "SDO", "BACKLIGHT",
}

// String names the pins in the set, as in "D0+WR".
func (s Signals) String() string {
	var names []string
	for ; s != 0; s &= s - 1 {
		if n := bits.TrailingZeros32(uint32(s)); n < len(signalNames) {
			names = append(names, signalNames[n])
		} else {
			names = append(names, fmt.Sprintf("bit%d", n))
		}
	}
	return strings.Join(names, "+")
}

// Lines is the wires between the host and a module: real pins ([Chardev] or [Registers]),
// or an emulator. Every line starts undriven.
type Lines interface {
	// Drive makes the lines in mask outputs at the given levels. They change
	// in no particular order, so a latching edge needs a call of its own.
	Drive(mask, levels Signals) error
	// Float stops driving the lines in mask.
	Float(mask Signals) error
	// Sense returns the levels of the lines in mask.
	Sense(mask Signals) (Signals, error)
	// Wait lets at least d pass. The other calls may take no time at all.
	Wait(d time.Duration)
}

// Clock gives the time since an arbitrary origin. Lines whose Wait takes simulated time,
// such as an emulator's, implement it.
type Clock interface{ Now() time.Duration }

// Protocol is a kind of bus. The zero value stands for Bus8080.
type Protocol string

// The buses, by their names in a config.
const (
	Bus8080   Protocol = "8080"
	Bus6800   Protocol = "6800"
	ThreeWire Protocol = "3-wire"   // SCK, SDA, CS
	FourWireA Protocol = "4-wire-a" // SCK, SDA, RS, CS
	FourWireB Protocol = "4-wire-b" // SCK, SDI, SDO, CS
	BusI2C    Protocol = "i2c"
)

// Parallel reports whether p is an 8080 or 6800 bus.
func (p Protocol) Parallel() bool { return p == "" || p == Bus8080 || p == Bus6800 }

// I2C is the host's end of an I2C bus: /dev/i2c-N, or an emulator.
type I2C interface {
	// Transfer writes to a 7-bit address and then, after a repeated start, reads
	// from it. Either part may be empty. An address that is not acknowledged
	// gives an error that matches ErrNoAck.
	Transfer(address int, write, read []byte) error
}

// ErrNoAck means that no device on an I2C bus acknowledged.
var ErrNoAck = errors.New("no acknowledgement")
