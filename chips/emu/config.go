package emu

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"strings"
	"time"

	"raiofb/gpio"
)

// Config describes a module. A setting that the chip does not have is ignored,
// but a bus that it lacks is refused.
type Config struct {
	// Chip is "ra8835a" (or "ra8835"), "sed1330", "sed1335", "s1d13700", "ra8806",
	// "ra8806a", "ra8803", "ra8822", "ra8816" or "ra8815".
	Chip string
	// Width and Height are the size of the glass, in dots.
	Width, Height int
	// Clock is the crystal's frequency, in Hz. On a chip with an oscillator of
	// its own, 0 means the usual frequency.
	Clock int
	// ClockDivide is what an S1D13700's CNF[1:0] straps divide Clock by, for the
	// shift clock of the glass: 4, 8 or 16. 0 means 8.
	ClockDivide int
	// ExternalClock says that Clock is fed to an RA8803 from outside, in place of its PLL.
	ExternalClock bool
	// Bus is the bus that the chip is strapped for.
	Bus gpio.Protocol
	// BusBits is the width of a parallel bus: 4 or 8. 0 means 8.
	BusBits int
	// Address is the IICA straps of a chip on I2C, from 0 to 63. Registers answer
	// at the 7-bit address 2*Address, and memory at the next.
	Address int
	// GB says that the font ROM holds GB codes, not Big5.
	GB bool
	// Memory is the display memory fitted to an RA8835, in bytes. 0 means 32 KB.
	// An S1D13700 always has 32 KB.
	Memory int
	// DriverBits is the strap for the width of the LCD drivers: 4 or 8. 0 means 4.
	DriverBits int
	// Shifter puts a level shifter on the data bus, or on SDA. It passes from host
	// to chip while gpio.Dir is high or undriven, and from chip to host while it is low.
	Shifter bool
	// ShifterReadHigh gives it the other polarity: from chip to host while gpio.Dir is
	// high, and from host to chip while it is low or undriven.
	ShifterReadHigh bool
	// ShifterTiming makes it take a real transceiver's time to turn. Without it, it turns at once.
	ShifterTiming bool
	// Turn is how long the host takes to change the direction of the data lines, or
	// of SDA. It passes before a Float releases any that the host drives, and
	// before a Drive takes any of those back.
	Turn time.Duration
	// SplitAtSL gives the first two screen blocks of the RA8835A family SL1 and SL2
	// lines, and not one more, so that block 3 begins on row SL.
	SplitAtSL bool
	// OffsetDown makes a vertical offset in an RA8816's SCOR move the picture against
	// the direction in SCCR: down, for "down to up". Auto scroll is not affected.
	OffsetDown bool
	// OffsetMovesWrites makes an RA8816's cursor address the rows as that offset
	// shows them, and not fixed rows of memory.
	OffsetMovesWrites bool
	// LowNibbleFirst, RSFirst and I2CRSHighest are the other readings of the buses: a
	// 4-bit bus carries the low half first, a serial frame starts with RS and then RW, and
	// RS is the highest bit of an I2C address.
	LowNibbleFirst, RSFirst, I2CRSHighest bool
	// GrayLowFirst puts the leftmost dot of an RA8806's gray byte in bits 1:0.
	GrayLowFirst bool
	// Seed chooses the noise in memory, in registers that have no documented
	// reset value and in touch readings, and where faults strike.
	Seed uint64
}

// A family is what the chips of one command set have in common.
type family struct {
	timing     busTiming     // on an 8080 bus
	timing6800 busTiming     // on a 6800 bus
	buses      []busKind     // besides the 8-bit 8080, which every chip has
	pins       gpio.Signals  // which of BUSY and INT the chips have
	resetWait  time.Duration // from the end of reset to the first cycle
	build      func(*board, Config, variant) (model, error)
}

// A variant is one chip.
type variant struct {
	names              []string
	family             *family
	sizes              []image.Point // the glass must fit in one
	minClock, maxClock int
	defaultClock       int // stands in for a Config.Clock of 0
	// A reset pulse lasts at least resetClocks and at least resetTime.
	resetClocks int64
	resetTime   time.Duration
	touch       bool
}

// A busKind is a protocol and, for a parallel one, its width.
type busKind struct {
	protocol gpio.Protocol
	bits     int
}

var (
	bus8080x8 = busKind{gpio.Bus8080, 8}
	bus8080x4 = busKind{gpio.Bus8080, 4}
	bus6800x8 = busKind{gpio.Bus6800, 8}
	bus6800x4 = busKind{gpio.Bus6800, 4}
)

func (k busKind) String() string {
	if k.protocol.Parallel() {
		return fmt.Sprintf("%d-bit %s", k.bits, k.protocol)
	}
	return string(k.protocol)
}

// dataLines returns the lines that the host turns round for a read.
func (k busKind) dataLines() gpio.Signals {
	switch {
	case k.protocol.Parallel():
		return gpio.Signals(1)<<k.bits - 1
	case k.protocol == gpio.BusI2C:
		return 0
	}
	return gpio.SDA
}

func (c Config) busKind() busKind {
	if c.Bus.Parallel() {
		return busKind{cmp.Or(c.Bus, gpio.Bus8080), cmp.Or(c.BusBits, 8)}
	}
	return busKind{protocol: c.Bus}
}

var variants = slices.Concat(ra8835Variants, s1d13700Variants, twoPageVariants, ra8816Variants)

func findVariant(name string) (variant, error) {
	var known []string
	for _, v := range variants {
		if slices.Contains(v.names, name) {
			return v, nil
		}
		known = append(known, v.names...)
	}
	return variant{}, fmt.Errorf("unknown chip %q; the chips are %s", name, strings.Join(known, ", "))
}

// check looks at the settings that every chip has.
func (v variant) check(c Config) error {
	if err := v.checkSize(c.Width, c.Height); err != nil {
		return err
	}
	if c.Clock < v.minClock || c.Clock > v.maxClock {
		return fmt.Errorf("cannot run at %d Hz; the clock must be from %g to %g MHz",
			c.Clock, float64(v.minClock)/1e6, float64(v.maxClock)/1e6)
	}
	if buses := append([]busKind{bus8080x8}, v.family.buses...); !slices.Contains(buses, c.busKind()) {
		var names []string
		for _, k := range buses {
			names = append(names, k.String())
		}
		return fmt.Errorf("has no %v bus; it has %s", c.busKind(), strings.Join(names, ", "))
	}
	if c.Bus == gpio.BusI2C && (c.Address < 0 || c.Address > maxIICA) {
		return fmt.Errorf("cannot have the address straps %d; they must be from 0 to %d", c.Address, maxIICA)
	}
	if c.Turn < 0 {
		return fmt.Errorf("cannot take %v to turn the bus; the time must be 0 or more", c.Turn)
	}
	return nil
}

func (v variant) checkSize(width, height int) error {
	var names []string
	for _, s := range v.sizes {
		if width >= 1 && width <= s.X && height >= 1 && height <= s.Y {
			return nil
		}
		names = append(names, fmt.Sprintf("%dx%d", s.X, s.Y))
	}
	return fmt.Errorf("cannot show %dx%d dots; the size must be from 1x1 to %s", width, height, strings.Join(names, " or "))
}
