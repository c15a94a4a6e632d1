package emu

import (
	"fmt"
	"time"

	"raiofb/chips/emu/internal/core"
)

// Kind is a class of breach of the datasheet.
type Kind int

// The kinds of violation.
const (
	Timing     Kind = Kind(core.Timing)     // an interval on the bus is too short, or two edges race
	Contention Kind = Kind(core.Contention) // two outputs drive one line
	Direction  Kind = Kind(core.Direction)  // the level shifter points the wrong way in a cycle
	Strobes    Kind = Kind(core.Strobes)    // RD and WR are low together
	Floating   Kind = Kind(core.Floating)   // a cycle depends on a line that nothing drives
	Busy       Kind = Kind(core.Busy)       // a cycle while the chip is busy
	Asleep     Kind = Kind(core.Asleep)     // a cycle that the sleeping chip cannot take
	InReset    Kind = Kind(core.InReset)    // a cycle while the reset pin is low
	NotReady   Kind = Kind(core.NotReady)   // a cycle before the wait after power-on or reset is over
	ResetPulse Kind = Kind(core.ResetPulse) // a reset pulse is too short, or lasts for seconds
	Unknown    Kind = Kind(core.Unknown)    // a command or register that the chip lacks
	Sequence   Kind = Kind(core.Sequence)   // a data cycle that the last command does not take
	Parameter  Kind = Kind(core.Parameter)  // an illegal value, or an illegal combination of values
	Address    Kind = Kind(core.Address)    // an address past the fitted memory
	Unwritten  Kind = Kind(core.Unwritten)  // the chip uses memory or a setting that was never written
	Restart    Kind = Kind(core.Restart)    // SYSTEM SET restarts the scan while the display is lit
)

const kindEnd = Restart + 1

var kindNames = [kindEnd]string{
	Timing: "timing", Contention: "contention", Direction: "direction", Strobes: "strobes",
	Floating: "floating", Busy: "busy", Asleep: "asleep", InReset: "in reset",
	NotReady: "not ready", ResetPulse: "reset pulse", Unknown: "unknown", Sequence: "sequence",
	Parameter: "parameter", Address: "address", Unwritten: "unwritten", Restart: "restart",
}

// String returns the kind's name in lower case.
func (k Kind) String() string {
	if k < Timing || k >= kindEnd {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return kindNames[k]
}

// Violation is a breach of the datasheet, with all its repeats.
type Violation struct {
	Kind  Kind
	At    time.Duration // virtual time of the first occurrence
	Count int
	Text  string
}

// String describes the violation in one line.
func (v Violation) String() string {
	if v.Count > 1 {
		return fmt.Sprintf("%v: %s (%d times, first at %v)", v.Kind, v.Text, v.Count, v.At)
	}
	return fmt.Sprintf("%v: %s (at %v)", v.Kind, v.Text, v.At)
}

// The number of different texts is limited for each kind, so that many violations of one
// kind cannot hide those of another.
const (
	textsPerKind = 32
	overflowText = "others of this kind, not listed"
)

// A violationLog merges violations, and keeps them in order of first occurrence.
type violationLog struct {
	list  []Violation
	index [kindEnd]map[string]int
}

func (l *violationLog) add(k core.Kind, at time.Duration, text string) {
	kind := Kind(k)
	i, seen := l.index[kind][text]
	if !seen && len(l.index[kind]) >= textsPerKind {
		text = overflowText
		i, seen = l.index[kind][text]
	}
	if seen {
		l.list[i].Count++
		return
	}
	if l.index[kind] == nil {
		l.index[kind] = make(map[string]int)
	}
	l.index[kind][text] = len(l.list)
	l.list = append(l.list, Violation{Kind: kind, At: at, Count: 1, Text: text})
}
