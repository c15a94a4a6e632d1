package ra8835

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

// The S1D13700F01 with indirect addressing is the same model with other traits.

var s1d13700Variants = []core.Variant{{
	Names:     []string{"s1d13700"},
	Family:    &s1d13700Family,
	Sizes:     []image.Point{{640, 240}}, // §2.3
	MinClock:  1e6,                       // assumed; table 15-1 goes down to 1.66 MHz
	MaxClock:  60e6,                      // §7.1.1
	ResetTime: time.Millisecond,          // §7.2, t2
}}

var s1d13700Family = core.Family{
	Timing:     s1d13700Timing(14 * time.Nanosecond), // §7.3.2, t8
	Timing6800: s1d13700Timing(55 * time.Nanosecond), // §7.3.5, t8
	Buses:      []core.BusKind{core.Bus6800x8},
	ResetWait:  3 * time.Millisecond, // §7.2, t1
	Build:      s1d13700Traits.newModel,
}

// s1d13700Timing is the stricter column of §7.3.2 and §7.3.5, which differ only
// in t8. Each cycle time, t10, is the sum of t11 and t12, so it needs no check.
func s1d13700Timing(disable time.Duration) core.BusTiming {
	return core.BusTiming{
		AddressSetup: 5 * time.Nanosecond,  // t1, t2
		AddressHold:  7 * time.Nanosecond,  // t5, t6
		DataSetup:    5 * time.Nanosecond,  // t3
		DataHold:     5 * time.Nanosecond,  // t7
		Access:       20 * time.Nanosecond, // t9
		Disable:      disable,
		WriteToWrite: 2 * time.Nanosecond, // t12
		WriteToRead:  2 * time.Nanosecond, // t12
		Clocks: core.BusClocks{
			Strobe:       5, // t11
			DataSetup:    2, // t3
			Access:       4, // t9
			AfterRead:    1, // t12
			WriteToWrite: 2, // t12
			WriteToRead:  5, // t12
		},
	}
}

const (
	opGRAYSCALE  = 0x60 // §11.1.12
	grayscaleBPP = 3    // §10.3.4: 1, 2 or 4 bits a dot, or reserved

	s1d13700DefaultDivide = 8 // the middle one of the three in §5.3
	s1d13700SnowTail      = 3 // §7.3.6, note 3
)

var s1d13700Traits = traits{
	commands:     s1d13700Commands(),
	memory:       32 << 10,        // §2.1
	clockDivides: []int{4, 8, 16}, // §5.3
	lineClocks:   s1d13700LineClocks,
	snowFree:     s1d13700SnowFree,

	// §10.3: REG[00h] is 10h, power save is on, and all else is 0.
	resetValues: &registers{mode: sysOne, csrdir: opCSRRight, asleep: true},

	// §10.3.1. Bit 4 of P1 may be either: it is 0 in table 11-5 and 1 in §15.1.
	modeBits: sysIV | sysOne | sysWS | sysM2 | sysM0,
	minBlank: 2,      // §10.3.1, REG[04h]
	maxTCR:   254,    // the same; [TC/R] is one more than the register (§15.1)
	maxAP:    0x7fff, // §10.3.1, REG[06h]

	restartsAtP1: true, // §10.3.1, REG[00h]
	wholeLists:   true, // table 11-1
	cryWithinFY:  true, // §10.3.2, REG[16h]
	mixesBlocks:  true, // §10.3.2, REG[18h]; §12.3.3
	allCGInRAM:   true, // §13.2, §13.3
}

// s1d13700Commands is table 11-1.
func s1d13700Commands() *[256]commandInfo {
	commands := ra8835aCommands
	commands[opSleepIn].name = "POWER SAVE"
	commands[opGRAYSCALE] = commandInfo{name: "GRAYSCALE", params: 1}
	return &commands
}

// checkListEnd reports a command whose parameter list is cut short, unless the datasheet
// itself ends the list at that point.
func (c *model) checkListEnd() {
	command := c.traits.commands[c.op]
	length := command.params
	switch {
	case c.op == opCSRR: // §10.3.3
		length = 2
	case c.op == opSCROLL && c.n == 8: // §11.1.4
		return
	case c.op == opDispOn || c.op == opDispOff: // §15.1.2, step 12
		return
	}
	if c.n < length {
		c.Reportf(core.Sequence, "%s is cut short after %d of its %d bytes", command.name, c.n, length)
	}
}

func (c *model) grayscale(b byte) {
	c.depth = c.definedBits(b, grayscaleBPP)
	if c.depth == grayscaleBPP {
		c.Report(core.Parameter, "GRAYSCALE selects depth 11b, which is reserved")
	} else if c.depth != 0 {
		c.Reportf(core.Parameter, "GRAYSCALE selects %d bits a dot, which is not modelled", 1<<c.depth)
	}
}

// s1d13700LineClocks is 2 ClockDiv F, by §15.1.1 for 1 bpp.
func s1d13700LineClocks(c *model) int64 {
	fx := int64(c.fx) + 1
	group := int64(8) // dots in a unit of B
	if fx < 8 {
		group = 4
	}
	groups := (int64(c.cr) + 1) * fx / group // B
	padding := (16 - groups%16) % 16         // D
	scan := c.clockDivide*groups*2*group/fx + c.clockDivide*padding
	return max(scan+s1d13700PauseClocks(c), 1) // illegal settings can give 0
}

// s1d13700PauseClocks is the pause at the end of a line: 2 ClockDiv A (§12.2.3, §15.1.1).
func s1d13700PauseClocks(c *model) int64 {
	return 2 * c.clockDivide * max(int64(c.tcr)-int64(c.cr), 0)
}

// s1d13700SnowFree follows §12.2.3: only text flickers. The DIV of §7.3.6 is half of ClockDiv.
func s1d13700SnowFree(c *model) bool {
	if !c.showsText() {
		return true
	}
	line := c.lineClocks()
	intoPause := c.ClocksSince(c.scanStart)%line - (line - s1d13700PauseClocks(c))
	window := (int64(c.tcr) - int64(c.cr) - s1d13700SnowTail) * c.clockDivide
	return intoPause >= 0 && intoPause < window
}
