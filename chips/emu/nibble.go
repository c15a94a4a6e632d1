package emu

import "raiofb/chips/emu/internal/core"

// A nibbleAdapter makes the chip's byte cycles out of those of a 4-bit bus, high nibble
// first unless lowFirst is set. It only counts strobes, so one that is lost leaves it out
// of step until the next loss or a reset.
type nibbleAdapter struct {
	*core.Board
	core.Device
	lowFirst bool

	begun   bool // the next strobe is a byte's second
	first   core.Cycle
	reading bool
	held    byte
}

// countStrobe counts a strobe, and reports whether it is the second of its byte.
func (n *nibbleAdapter) countStrobe(cy core.Cycle, reading bool) (second bool) {
	n.begun = !n.begun
	if n.begun {
		n.first = cy
		n.reading = reading
		return false
	}
	if cy.RS != n.first.RS || reading != n.reading {
		n.Report(core.Sequence, "the two nibbles of a byte differ in RS or in direction")
	}
	return true
}

// ordered converts between a byte and its nibbles in the order of the bus.
func (n *nibbleAdapter) ordered(b byte) byte {
	if n.lowFirst {
		return b<<4 | b>>4
	}
	return b
}

func (n *nibbleAdapter) Write(cy core.Cycle, nibble byte) {
	if second := n.countStrobe(cy, false); second {
		n.Device.Write(core.Cycle{RS: cy.RS, Start: n.first.Start}, n.ordered(n.held&0xf0|nibble))
	} else {
		n.held = nibble << 4
	}
}

func (n *nibbleAdapter) Read(cy core.Cycle) byte {
	if second := n.countStrobe(cy, true); second {
		return n.held & 0x0f
	}
	n.held = n.ordered(n.Device.Read(cy))
	return n.held >> 4
}
