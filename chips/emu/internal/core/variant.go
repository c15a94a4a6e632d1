package core

import (
	"fmt"
	"image"
	"strings"
	"time"

	"raiofb/gpio"
)

// A Family is what the chips of one command set have in common.
type Family struct {
	Timing     BusTiming     // on an 8080 bus
	Timing6800 BusTiming     // on a 6800 bus
	Buses      []BusKind     // besides the 8-bit 8080, which every chip has
	Pins       gpio.Signals  // which of BUSY and INT the chips have
	ResetWait  time.Duration // from the end of reset to the first cycle
	Build      func(*Board, Options, Variant) (Model, error)
}

// A Variant is one chip.
type Variant struct {
	Names              []string
	Family             *Family
	Sizes              []image.Point // the glass must fit in one
	MinClock, MaxClock int
	DefaultClock       int // stands in for a Config.Clock of 0
	// A reset pulse lasts at least ResetClocks and at least ResetTime.
	ResetClocks int64
	ResetTime   time.Duration
	Touch       bool
}

// Options are the fields of emu.Config that a model reads, under the same names.
type Options struct {
	Width, Height int
	Clock         int
	ClockDivide   int
	ExternalClock bool
	Bus           gpio.Protocol
	GB            bool
	Memory        int
	DriverBits    int

	SplitAtSL, OffsetDown, OffsetMovesWrites, GrayLowFirst bool
}

// CheckSize reports a glass that the chip cannot drive.
func (v Variant) CheckSize(width, height int) error {
	var names []string
	for _, s := range v.Sizes {
		if width >= 1 && width <= s.X && height >= 1 && height <= s.Y {
			return nil
		}
		names = append(names, fmt.Sprintf("%dx%d", s.X, s.Y))
	}
	return fmt.Errorf("cannot show %dx%d dots; the size must be from 1x1 to %s", width, height, strings.Join(names, " or "))
}
