// Package ra8835 models the command set of the RA8835A, SED1330, SED1335 and S1D13700.
//
// Section numbers refer to RAiO's RA8835A specification 1.0, and in s1d13700.go to
// Epson's S1D13700F01 specification 4.03.
package ra8835

import (
	"time"

	"raiofb/chips/emu/internal/core"
)

// listTimeout is how long a parameter list may pause before it counts as
// cut short, and its settings are checked as they stand. It is long enough for
// a host that is descheduled between two parameters.
const listTimeout = time.Second

// registers is the state that a reset leaves undefined or clears.
type registers struct {
	mode, fx, fy byte // SYSTEM SET P1, P2 and P3
	cr, tcr, lf  byte
	ap           uint16
	sad          [4]uint16
	sl           [2]byte
	attrs        byte // the parameter of DISP ON/OFF
	crx, cry     byte
	blockCursor  bool
	ovlay, hdot  byte
	sag, csr     uint16
	csrdir       byte
	depth        byte // the parameter of GRAYSCALE

	on, asleep bool
	scanStart  time.Duration

	op   byte // the latest command
	n    int  // the number of that command's data cycles so far
	low  byte // the first half of a two-byte parameter
	have struct{ system, scroll, ovlay, hdot, csrdir, attrs bool }
	due  checks
}

// model is one chip. Its traits say which.
type model struct {
	*core.Board
	registers
	traits        *traits
	clockDivide   int64
	width, height int
	splitAtSL     bool
	ram           core.RAM
	cycleBase     time.Duration
}

func (c *model) Reset() {
	if c.traits.resetValues != nil {
		c.registers = *c.traits.resetValues
	} else {
		c.registers = c.noiseRegisters()
	}
	c.scanStart = c.Now
	c.Alarm = core.Never
}

// noiseRegisters stands in for reset values that the datasheet does not give.
// Drivers that work rely on HDOT SCR being 0 and CSRDIR being "right".
func (c *model) noiseRegisters() registers {
	n := c.NoiseByte
	word := func() uint16 { return uint16(c.Noise.Uint32()) }
	return registers{
		mode: n(), fx: n() & 0x0f, fy: n() & 0x0f, cr: n(), tcr: n(), lf: n(), ap: word(),
		sad: [4]uint16{word(), word(), word(), word()}, sl: [2]byte{n(), n()},
		attrs: n(), crx: n() & 0x0f, cry: n() & 0x0f, blockCursor: n()&1 != 0,
		ovlay: n(), sag: word(), csr: word(), csrdir: opCSRRight,
	}
}

func (c *model) CycleTime() time.Duration {
	if !c.traits.cycleByCommand {
		return 0
	}
	switch c.op {
	case opMWRITE, opMREAD, opSystemSet, opSleepIn:
		return c.cycleBase + fastCycle
	}
	return c.cycleBase + slowCycle
}

func (c *model) Write(cy core.Cycle, b byte) {
	switch {
	case cy.RS:
		c.command(b)
	case c.asleep && c.op != opSystemSet:
		c.Report(core.Asleep, "a data write in sleep mode is lost")
	case c.op == opMWRITE:
		c.ram.Store(c.nextAddress(), b)
	case c.op == opNone:
		c.Report(core.Sequence, "a data write follows no known command")
	case c.n >= c.traits.commands[c.op].params:
		c.Reportf(core.Sequence, "%s gets more data than it takes", c.traits.commands[c.op].name)
	default:
		c.n++
		c.parameter(c.n, b)
		if c.n == c.traits.commands[c.op].params {
			c.runDueChecks()
		}
	}
}

func (c *model) Read(cy core.Cycle) byte {
	switch {
	case c.asleep:
		c.Report(core.Asleep, "a read in sleep mode")
	case !cy.RS && c.traits.hasStatus:
		return c.status()
	case !cy.RS:
		c.Report(core.Sequence, "a status read, and the chip has no status")
	case c.op == opMREAD:
		return c.ram.Data[c.nextAddress()]
	case c.op == opCSRR && c.n < 2:
		c.n++
		return byte(c.csr >> (8 * (c.n - 1)))
	default:
		c.Report(core.Sequence, "a data read that neither MREAD nor CSRR asked for")
	}
	return c.NoiseByte()
}

func (c *model) command(op byte) {
	if c.traits.wholeLists {
		c.checkListEnd()
	}
	c.runDueChecks()
	c.op = opNone
	c.n = 0
	name := c.traits.commands[op].name
	if name == "" {
		c.Reportf(core.Unknown, "there is no command %02Xh", op)
		return
	}
	if c.asleep && op != opSystemSet && op != opSleepIn { // §7-2-2
		c.Reportf(core.Asleep, "%s in sleep mode is lost", name)
		return
	}
	c.op = op
	switch op {
	case opSystemSet:
		if c.Lit { // §6-2-1-1; S1D13700 §10.3.1
			c.ScanRestarts++
			c.Report(core.Restart, "SYSTEM SET restarts the scan while the display is lit")
		}
		if !c.traits.restartsAtP1 {
			c.restartScan()
		}
	case opSleepIn:
		c.on = false
		c.asleep = true
	case opDispOff:
		c.on = false
	case opDispOn:
		if !c.on {
			c.on = true
			c.postpone(&c.due.shown)
		}
	case opCSRRight, opCSRLeft, opCSRUp, opCSRDown:
		c.csrdir = op
		c.have.csrdir = true
	case opMWRITE, opMREAD:
		if !c.have.csrdir && c.traits.resetValues == nil {
			c.Reportf(core.Unwritten, "%s comes before CSRDIR, which has no reset value", name)
		}
	}
	c.SetLit(c.on)
}

// restartScan resets the timing generator and switches the display off (§6-2-1-1).
func (c *model) restartScan() {
	c.on = false
	c.scanStart = c.Now
	c.SetLit(false)
}

// parameter takes parameter Pn of the latest command.
func (c *model) parameter(n int, b byte) {
	word := uint16(b)<<8 | uint16(c.low)
	c.low = b
	switch c.op {
	case opSystemSet:
		c.systemSet(n, b)
	case opSCROLL:
		c.scroll(n, word)
	case opCSRW: // each byte on its own, §6-1 note 1a
		c.csr = setByte(c.csr, n == 2, b)
	case opCGRAMADR:
		if n == 2 {
			c.sag = word
		}
	case opDispOn, opDispOff:
		c.due.shown = c.due.shown || c.on && b&^3 != c.attrs&^3
		c.attrs = b
		c.have.attrs = true
	case opHDOTSCR:
		c.hdot = c.definedBits(b, 0x07)
		c.have.hdot = true
	case opOVLAY:
		c.ovlay = c.definedBits(b, 0x1f)
		c.have.ovlay = true
		c.checkOverlay()
	case opCSRFORM:
		c.cursorForm(n, b)
	case opGRAYSCALE:
		c.grayscale(b)
	}
}

func (c *model) systemSet(n int, b byte) {
	switch n {
	case 1:
		c.mode = c.definedBits(b, c.traits.modeBits)
		c.asleep = false // §6-2-2
		if c.traits.modeOnes&^b != 0 {
			c.Reportf(core.Parameter, "SYSTEM SET P1 is %02Xh, and needs bit 4 set", b)
		}
		if c.traits.restartsAtP1 {
			c.restartScan()
		}
	case 2:
		c.fx = c.definedBits(b, sysWF|0x0f) &^ sysWF
	case 3:
		c.fy = c.definedBits(b, 0x0f)
	case 4:
		c.cr = b
		c.postpone(&c.due.line)
	case 5:
		c.tcr = b
	case 6:
		c.lf = b
	case 7, 8: // each byte on its own, §6-1 note 2
		c.ap = setByte(c.ap, n == 8, b)
		c.have.system = c.have.system || n == 8
	}
}

// scroll takes a parameter of SCROLL, in the high byte of word. An address
// changes only with its second byte (§6-1 note 1b).
func (c *model) scroll(n int, word uint16) {
	switch n {
	case 2:
		c.sad[0] = word
	case 3:
		c.sl[0] = byte(word >> 8)
		c.have.scroll = true
	case 5:
		c.sad[1] = word
	case 6:
		c.sl[1] = byte(word >> 8)
	case 8:
		c.sad[2] = word
	case 10:
		c.sad[3] = word
	}
	c.postpone(&c.due.inRange)
}

func (c *model) cursorForm(n int, b byte) {
	if n == 1 {
		c.crx = c.definedBits(b, 0x0f)
		if c.have.system && c.crx > c.fx { // §6-3-3-1
			c.Reportf(core.Parameter, "CRX is %d, and may be at most FX, which is %d", c.crx, c.fx)
		}
		return
	}
	c.cry = c.definedBits(b, csrformCM|0x0f) &^ csrformCM
	c.blockCursor = b&csrformCM != 0
	if c.cry < c.traits.minCRY {
		c.Reportf(core.Parameter, "CRY is %d, and must be at least %d", c.cry, c.traits.minCRY)
	}
	if c.traits.cryWithinFY && c.cry > c.fy {
		c.Reportf(core.Parameter, "CRY is %d, and may be at most FY, which is %d", c.cry, c.fy)
	}
}

// definedBits returns the defined bits of the current parameter, and reports any others.
func (c *model) definedBits(b, defined byte) byte {
	if b&^defined != 0 {
		c.Reportf(core.Parameter, "%s P%d has the undefined bits %02Xh set", c.traits.commands[c.op].name, c.n, b&^defined)
	}
	return b & defined
}

// nextAddress returns the memory address at the cursor, and advances the cursor.
func (c *model) nextAddress() int {
	if int(c.csr) >= len(c.ram.Data) {
		c.Report(core.Address, "the cursor is past the fitted memory, which mirrors")
	}
	if c.on && !c.traits.snowFree(c) {
		c.Collisions++
	}
	at := c.mirror(c.csr)
	switch c.csrdir {
	case opCSRRight:
		c.csr++
	case opCSRLeft:
		c.csr--
	case opCSRUp:
		c.csr -= c.ap
	case opCSRDown:
		c.csr += c.ap
	}
	return at
}

func (c *model) mirror(addr uint16) int {
	if int(addr) < len(c.ram.Data) {
		return int(addr)
	}
	return int(addr) % len(c.ram.Data)
}

func setByte(word uint16, high bool, b byte) uint16 {
	if high {
		return word&0x00ff | uint16(b)<<8
	}
	return word&0xff00 | uint16(b)
}
