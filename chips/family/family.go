// Package family describes what sets one command set apart outside its driver:
// how its chips are wired, and how a bus to one is tested. Each driver package
// has one such table, from which the bring-up tools take all that they say.
package family

import (
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// Facts is the table of one family, for one of its chips. Every field is set.
type Facts struct {
	// UsualClock is the clock of an emulated module unless told otherwise, in Hz.
	UsualClock int
	// ResetClock returns the slowest clock at which p's chip may run after a reset.
	ResetClock func(p chips.Panel) int
	// StartUp covers the end of a reset, and of sleep.
	StartUp time.Duration
	// SlowPace is a bus cycle or frame that no healthy chip is too slow for.
	SlowPace time.Duration

	// UsualContrast returns the level, from 0 to 1, that p has unless told otherwise.
	UsualContrast func(p chips.Panel) float64
	// FlipsMessages reports whether messages follow the FlipX and FlipY of p.
	FlipsMessages func(p chips.Panel) bool

	// Supplies lists what the chip runs on, the highest first.
	Supplies []Supply
	// PinNames returns the datasheet's names for those pins of p's bus that are not
	// called as on any 8080 or 6800 bus. A slash marks one that is active low.
	PinNames func(p chips.Panel) map[gpio.Signals]string
	// Straps returns the levels that select p's bus, and an I2C address.
	Straps func(p chips.Panel, address int) string
	// Connections says how to connect what the host does not drive: the contrast, and
	// p's keys and touch panel.
	Connections func(p chips.Panel) []string

	// Unhealed lists the faults that repair does not cure on p, with or without reads.
	// A new start of the chip does.
	Unhealed func(p chips.Panel, reads bool) []Fault

	// Probe returns the commands with which a bus to p's chip is tested.
	Probe func(p chips.Panel) Probe
}

// Supply is a voltage that a chip runs on, and the input that it then needs for a
// high, both in volts.
type Supply struct{ VDD, High float64 }

// Fault is something that can go wrong with a chip.
type Fault struct {
	What           string // as it would end "this wiring cannot heal"
	NeedsResetLine bool   // a new start cures it only with that
	OtherCures     string // whole sentences, if there are any
}

// OutOfStep returns the fault of a chip that counts cycles to tell them apart, if it
// does: nothing can see that go wrong without reads.
func OutOfStep(counts, reads bool) []Fault {
	if !counts || reads {
		return nil
	}
	return []Fault{{What: "a stray strobe, which garbles all that follows,", NeedsResetLine: true, OtherCures: "With reads, it heals within a minute."}}
}

// MiddleContrast is the UsualContrast of a chip for which no better level is known.
func MiddleContrast(chips.Panel) float64 { return 0.5 }

// TurnsScan is the FlipsMessages of a chip for which the panel makes no difference.
func TurnsScan(p chips.Panel) bool { return p.Chip.TurnsScan }

// Level names a strap's level.
func Level(high bool) string {
	if high {
		return "high"
	}
	return "low"
}
