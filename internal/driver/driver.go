// Package driver finds the driver for a chip's command set.
package driver

import (
	"errors"
	"fmt"
	"slices"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/chips/ra8803"
	"raiofb/chips/ra8806"
	"raiofb/chips/ra8816"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
)

// Family is the entry points of one driver package, and its table for one chip.
type Family struct {
	Check       func(chips.Panel) (frameRate float64, err error)
	BusTiming   func(chips.Panel) gpio.Timing
	Assumptions func() []chips.Assumption
	New         func(chips.Port, chips.Panel) (chips.Display, error)
	family.Facts
	// KeyScan returns the timing in effect for a panel with a key matrix that has passed
	// Check. It is nil unless the chip scans keys.
	KeyScan func(chips.Panel) chips.KeyScan
	Power   *Power // nil unless the chip makes the voltages for its glass
}

// Power is the entry points for a chip that makes the voltages for its glass. A level
// is a contrast from 0 to 1.
type Power struct {
	// Usual fills in what p.Power leaves out, and gives the level that goes with it.
	Usual func(p chips.Panel) (power chips.Power, level float64)
	// Voltages returns the voltages at a level. They are not known if parts outside the
	// chip set them.
	Voltages func(p chips.Panel, level float64) (v chips.Voltages, known bool)
	// Check gives a warning if the voltages are known, and too high for the chip.
	Check func(p chips.Panel, level float64) error
}

// For returns the driver package for a chip. It is the only place outside chips/
// that names a family.
func For(v chips.Variant) (Family, error) {
	switch v.Family {
	case chips.RA8835:
		return Family{ra8835.Check, ra8835.BusTiming, ra8835.Assumptions, constructor(ra8835.New), ra8835.Facts(v), nil, nil}, nil
	case chips.RA8806:
		return Family{ra8806.Check, ra8806.BusTiming, ra8806.Assumptions, constructor(ra8806.New), ra8806.Facts(v), ra8806.KeyScan, nil}, nil
	case chips.RA8803:
		return Family{ra8803.Check, ra8803.BusTiming, ra8803.Assumptions, constructor(ra8803.New), ra8803.Facts(v), ra8803.KeyScan, nil}, nil
	case chips.RA8816:
		power := &Power{ra8816.UsualPower, ra8816.Voltages, ra8816.CheckVoltage}
		return Family{ra8816.Check, ra8816.BusTiming, ra8816.Assumptions, constructor(ra8816.New), ra8816.Facts(v), ra8816.KeyScan, power}, nil
	}
	return Family{}, fmt.Errorf("no driver for chip %q", v.Name)
}

func constructor[D chips.Display](create func(chips.Port, chips.Panel) (D, error)) func(chips.Port, chips.Panel) (chips.Display, error) {
	return func(port chips.Port, p chips.Panel) (chips.Display, error) {
		d, err := create(port, p)
		if err != nil {
			return nil, err
		}
		return d, nil
	}
}

// Emulated completes p with what a real module's maker would have chosen, and checks the
// result. If p has no clock, it gets the usual crystal. If p has no frame rate and that
// clock rules out the default, it gets the nearest that is possible.
func Emulated(p chips.Panel) (chips.Panel, error) {
	family, err := For(p.Chip)
	if err != nil {
		return p, err
	}
	if p.Clock == 0 {
		p.Clock = family.UsualClock
	}
	_, err = family.Check(p)
	if limit, ok := errors.AsType[*chips.LimitError](err); ok && limit.Setting == chips.FrameRate && p.FrameRate == 0 {
		return limit.Nearest, nil
	}
	return p, err
}

// Rows converts a module's advertised height to its rows of dots. Where the chip has an
// icon row, makers count it in: a 144x65 module has 64 rows.
func Rows(v chips.Variant, rows int) int {
	if v.Icons && slices.Contains([]int{33, 49, 55, 65}, rows) { // RA8816 table 5-3
		return rows - 1
	}
	return rows
}

// UsualMemory returns the default size of p's display memory, or 0 if its chip has internal
// memory. A size that is too large shows no fault until the first scroll, and only reads
// can detect it. So write-only wiring gets the 8 KB of the reference circuit (RA8835A §7-4)
// wherever the picture fits.
func UsualMemory(p chips.Panel, reads bool) int {
	const least, usual = 8 << 10, 32 << 10
	switch {
	case !p.Chip.ExternalMemory:
		return 0
	case !reads && (p.Width+7)/8*p.Height <= least:
		return least
	}
	return usual
}

// UsualPower returns p.Power with what it leaves out filled in.
func UsualPower(p chips.Panel) chips.Power {
	family, err := For(p.Chip)
	if err != nil || family.Power == nil {
		return p.Power
	}
	power, _ := family.Power.Usual(p)
	return power
}
