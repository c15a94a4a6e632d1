package emu

import "raiofb/chips/emu/internal/core"

// A nibbler makes the chip's byte cycles out of those of a 4-bit bus, high nibble
// first unless LowFirst. It only counts strobes, so one that is lost leaves it out of
// step until the next loss or a reset.
type nibbler struct {
	*core.Board
	core.Device
	lowFirst bool

	begun   bool // the next strobe is a byte's second
	first   core.Cycle
	reading bool
	held    byte
}

// second reports whether this strobe is the second of its byte.
func (n *nibbler) second(cy core.Cycle, reading bool) bool {
	if n.begun = !n.begun; n.begun {
		n.first, n.reading = cy, reading
		return false
	}
	if cy.RS != n.first.RS || reading != n.reading {
		n.Report(core.Sequence, "the two nibbles of a byte differ in RS or in direction")
	}
	return true
}

// ordered converts between a byte and its nibbles in the order of the bus.
func (n *nibbler) ordered(b byte) byte {
	if n.lowFirst {
		return b<<4 | b>>4
	}
	return b
}

func (n *nibbler) Write(cy core.Cycle, nibble byte) {
	if n.second(cy, false) {
		n.Device.Write(core.Cycle{RS: cy.RS, Start: n.first.Start}, n.ordered(n.held&0xf0|nibble))
	} else {
		n.held = nibble << 4
	}
}

func (n *nibbler) Read(cy core.Cycle) byte {
	if n.second(cy, true) {
		return n.held & 0x0f
	}
	n.held = n.ordered(n.Device.Read(cy))
	return n.held >> 4
}
