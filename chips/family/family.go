// Package family describes a command set to the tools that bring a module up: how
// its chips are wired, and how to test the bus to one of them.
//
// To start, call Facts in a driver's package, such as ra8835.Facts. The [Facts] that
// it returns are the tools' only source of what differs between the command sets.
// Their values come from the datasheet that the driver's package names.
package family

import (
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// Facts describes one chip of a family. Every field is set.
type Facts struct {
	// UsualClock is the default clock of an emulated module, in Hz.
	UsualClock int
	// ResetClock returns the slowest clock at which p's chip may run after a reset.
	ResetClock func(p chips.Panel) int
	// StartUp is long enough for the chip to start after a reset, and to wake from sleep.
	StartUp time.Duration
	// SlowPace is a time for a bus cycle or serial frame that is long enough for any healthy chip.
	SlowPace time.Duration

	// UsualContrast returns the default contrast of p, from 0 to 1.
	UsualContrast func(p chips.Panel) float64
	// FlipsMessages reports whether messages follow the FlipX and FlipY of p.
	FlipsMessages func(p chips.Panel) bool

	// Supplies lists the supply voltages that the chip runs on, the highest first.
	Supplies []Supply
	// PinNames returns the datasheet's names for those pins of p's bus whose names differ from
	// the usual ones of an 8080 or 6800 bus. A slash marks one that is active low.
	PinNames func(p chips.Panel) map[gpio.Signals]string
	// Straps describes the strap levels that select p's bus and, on I2C, the address.
	Straps func(p chips.Panel, address int) string
	// Connections says how to connect what the host does not drive: the contrast, and
	// p's keys and touch panel.
	Connections func(p chips.Panel) []string

	// Unhealed lists the faults that repair does not cure on p, with or without reads.
	// Restarting the chip cures them.
	Unhealed func(p chips.Panel, reads bool) []Fault

	// Probe returns the commands with which a bus to p's chip is tested.
	Probe func(p chips.Panel) Probe
}

// Supply is a voltage that a chip runs on, and the lowest input voltage that it then reads
// as high, both in volts.
type Supply struct{ VDD, High float64 }

// Fault is something that can go wrong with a chip.
type Fault struct {
	What           string // a noun phrase that completes "this wiring cannot heal"
	NeedsResetLine bool   // a restart cures it only if the reset line is wired
	OtherCures     string // whole sentences, if there are any
}

// OutOfStep returns the fault in which a stray strobe puts the chip out of step with the
// host. It returns nil unless the chip counts cycles to tell them apart and the wiring has
// no reads, without which the fault cannot be detected.
func OutOfStep(counts, reads bool) []Fault {
	if !counts || reads {
		return nil
	}
	return []Fault{{What: "a stray strobe, which garbles all that follows,", NeedsResetLine: true, OtherCures: "With reads, it heals within a minute."}}
}

// MiddleContrast is the UsualContrast of a chip for which no better level is known.
func MiddleContrast(chips.Panel) float64 { return 0.5 }

// TurnsScan returns p.Chip.TurnsScan. It is the FlipsMessages of a chip whose answer does
// not depend on the rest of the panel.
func TurnsScan(p chips.Panel) bool { return p.Chip.TurnsScan }

// Level names a strap's level.
func Level(high bool) string {
	if high {
		return "high"
	}
	return "low"
}
