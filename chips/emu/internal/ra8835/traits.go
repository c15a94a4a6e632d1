package ra8835

import (
	"cmp"
	"fmt"
	"slices"

	"raiofb/chips/emu/internal/core"
)

// traits is where the chips of this command set differ, other than at their pins.
type traits struct {
	commands     *[256]commandInfo
	memory       int   // bytes in the chip; 0 if the module supplies them
	clockDivides []int // what straps can divide the clock by; nil if there are none
	lineClocks   func(*model) int64
	// snowFree reports whether the host can access memory now without disturbing the scan.
	snowFree    func(*model) bool
	resetValues *registers // nil if the datasheet gives none

	modeBits, modeOnes byte // the bits of SYSTEM SET P1 that exist, and that must be set
	minBlank           int  // the least TC/R - C/R
	maxTCR             byte
	maxAP              uint16
	minCRY             byte

	hasStatus      bool
	hasPriority    bool // MX of OVLAY may be 11b
	cycleByCommand bool // the cycle time depends on the command in force
	restartsAtP1   bool // SYSTEM SET restarts the scan at P1, not at its command byte
	wholeLists     bool // parameter lists may not be cut short
	cryWithinFY    bool
	mixesBlocks    bool // one of blocks 1 and 3 may be text and the other graphics
	allCGInRAM     bool // every glyph that is not in the ROM is at SAG, under its own code
}

var ra8835aTraits = traits{
	commands:   &ra8835aCommands,
	lineClocks: ra8835aLineClocks,
	snowFree:   ra8835aSnowFree,

	modeBits: sysIV | sysOne | sysWS | sysM2 | sysM1 | sysM0, // §6-2-1
	modeOnes: sysOne,                                         // §6-2-1
	minBlank: 4,                                              // §6-2-1-11
	maxTCR:   0xff,                                           // §6-2-1-11
	maxAP:    0xffff,                                         // §6-2-1-13
	minCRY:   1,                                              // §6-3-3-2

	hasStatus:      true, // §7-7
	hasPriority:    true, // §6-3-5-1
	cycleByCommand: true, // §10-3-1
}

func (t *traits) newModel(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	size := cmp.Or(t.memory, c.Memory, defaultMemory)
	if size < minMemory || size > maxMemory {
		return nil, fmt.Errorf("cannot have %d bytes of display memory; it must be from %d to %d",
			size, minMemory, maxMemory)
	}
	divide := cmp.Or(c.ClockDivide, s1d13700DefaultDivide)
	if t.clockDivides != nil && !slices.Contains(t.clockDivides, divide) {
		return nil, fmt.Errorf("cannot divide the clock by %d; the straps select 4, 8 or 16", divide)
	}
	return &model{
		Board: b, traits: t, width: c.Width, height: c.Height, clockDivide: int64(divide), splitAtSL: c.SplitAtSL,
		ram: core.NewRAM(b, size), cycleBase: b.Clocks(cycleClocks) + v.Family.Timing.Strobe,
	}, nil
}
