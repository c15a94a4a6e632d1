package emu

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/ra8803"
	"raiofb/chips/emu/internal/ra8806"
	"raiofb/chips/emu/internal/ra8816"
	"raiofb/chips/emu/internal/ra8835"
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
	// ShifterReadHigh gives the shifter the other polarity: from chip to host while gpio.Dir
	// is high, and from host to chip while it is low or undriven.
	ShifterReadHigh bool
	// ShifterTiming makes the shifter take as long as a real transceiver to change direction.
	// Otherwise it changes at once.
	ShifterTiming bool
	// Turn is how long the host takes to change the direction of the data lines, or
	// of SDA. It passes before a Float releases any that the host drives, and
	// before a Drive takes any of those back.
	Turn time.Duration
	// SplitAtSL makes the first two screen blocks of the RA8835A family SL1 and SL2 lines
	// high, instead of SL1 + 1 and SL2 + 1, so that block 3 begins on row SL.
	SplitAtSL bool
	// OffsetDown makes a vertical offset in an RA8816's SCOR move the picture against
	// the direction in SCCR: down, for "down to up". Auto scroll is not affected.
	OffsetDown bool
	// OffsetMovesWrites makes an RA8816's cursor address the rows as that offset
	// shows them, and not fixed rows of memory.
	OffsetMovesWrites bool
	// LowNibbleFirst, RSFirst and I2CRSHighest select the other interpretations of the
	// datasheets. In that order, they mean that a 4-bit bus carries the low half first, a
	// serial frame starts with RS and then RW, and RS is the highest bit of an I2C address.
	LowNibbleFirst, RSFirst, I2CRSHighest bool
	// GrayLowFirst puts the leftmost dot of an RA8806's gray byte in bits 1:0.
	GrayLowFirst bool
	// Seed chooses the noise in memory, in registers that have no documented
	// reset value and in touch readings, and which bits the faults flip.
	Seed uint64
}

func (c Config) busKind() core.BusKind {
	if c.Bus.Parallel() {
		return core.BusKind{Protocol: cmp.Or(c.Bus, gpio.Bus8080), Bits: cmp.Or(c.BusBits, 8)}
	}
	return core.BusKind{Protocol: c.Bus}
}

var variants = slices.Concat(ra8835.Variants, ra8806.Variants, ra8803.Variants, ra8816.Variants)

func findVariant(name string) (core.Variant, error) {
	var known []string
	for _, v := range variants {
		if slices.Contains(v.Names, name) {
			return v, nil
		}
		known = append(known, v.Names...)
	}
	return core.Variant{}, fmt.Errorf("unknown chip %q; the chips are %s", name, strings.Join(known, ", "))
}

// check validates the settings that every chip has.
func (c Config) check(v core.Variant) error {
	if err := v.CheckSize(c.Width, c.Height); err != nil {
		return err
	}
	if c.Clock < v.MinClock || c.Clock > v.MaxClock {
		return fmt.Errorf("cannot run at %d Hz; the clock must be from %g to %g MHz",
			c.Clock, float64(v.MinClock)/1e6, float64(v.MaxClock)/1e6)
	}
	buses := append([]core.BusKind{core.Bus8080x8}, v.Family.Buses...)
	if !slices.Contains(buses, c.busKind()) {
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

// options returns the settings that a model reads.
func (c Config) options() core.Options {
	return core.Options{
		Width: c.Width, Height: c.Height, Clock: c.Clock, ClockDivide: c.ClockDivide, ExternalClock: c.ExternalClock,
		Bus: c.Bus, GB: c.GB, Memory: c.Memory, DriverBits: c.DriverBits,
		SplitAtSL: c.SplitAtSL, OffsetDown: c.OffsetDown, OffsetMovesWrites: c.OffsetMovesWrites, GrayLowFirst: c.GrayLowFirst,
	}
}
