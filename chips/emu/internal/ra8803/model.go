// Package ra8803 models the command set of the RA8803 and RA8822.
//
// Section numbers refer to RAiO's RA8803/8822 specification 2.5.
package ra8803

import (
	"slices"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
	"raiofb/chips/emu/internal/twopage"
	"raiofb/gpio"
)

// pllClocks is the clock for each value of CKB (§5-2, MISC).
var pllClocks = []int{3e6, 4e6, 8e6, 12e6}

// clockStartTime is the time to leave off mode, which is assumed.
const clockStartTime = 10 * time.Millisecond

// model is one chip.
type model struct {
	twopage.Chip
	height int // of the glass
	pll    bool

	indexed   bool // the next register cycle is the second of a pair
	penWoke   bool // a touch is waking the chip
	romRead   font.Glyph
	romUnread int // bytes of romRead
}

var _ core.Inspectable = (*model)(nil)

func newModel(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	chip, err := twopage.New(b, c, v, &registers)
	// BUSY and INT start active high, so they are low at power-on and make no edge.
	b.Outputs = 0
	b.Pins = 0
	return &model{Chip: chip, height: c.Height, pll: !c.ExternalClock && slices.Contains(pllClocks, c.Clock)}, err
}

func (c *model) Reset() {
	c.ResetRegisters()
	c.indexed = false
	c.penWoke = false
	c.romUnread = 0
	c.selectClock()
	c.update()
}

func (c *model) selectClock() {
	if c.pll {
		c.Hz = int64(pllClocks[c.Reg[twopage.RegMISC]&bitCKB])
		c.MinCycle = c.Clocks(twopage.CycleClocks)
	}
}

func (c *model) asleep() bool { return c.Reg[twopage.RegWLCR]&bitPW != bitPW }

// update derives the output pins, the scroll and the alarm from the rest of the
// state. BUSY works only while some interrupt is enabled (§5-2, INTR).
func (c *model) update() {
	intr := c.Reg[regINTR]
	activeHigh := c.Is(twopage.RegMISC, twopage.MiscIntLev)
	c.SetOutput(gpio.Int, (intr&(intr>>4) != 0) == activeHigh)
	c.SetOutput(gpio.Busy, (c.Busy() && intr&^intrFlags != 0) == activeHigh)
	c.SetLit(c.Is(twopage.RegWLCR, twopage.WlcrZDOFF) && !c.asleep())
	c.updateScroll()
	c.SetAlarm()
}

func (c *model) State(s *core.State) {
	s.Asleep = c.asleep()
	if !s.Asleep && !c.Is(regLCCR, bitDZEN) { // §6-8
		s.Contrast = float64(c.Reg[regLCCR]&bitDAC) / bitDAC
	}
}

func (c *model) LiveRegisters() []core.LiveRegister { return c.ListRegisters(true, c.setRegister) }

func (c *model) OnAlarm() {
	if c.Now >= c.WakeAt {
		c.wake()
	}
	if c.Now >= c.Keys.SettleAt {
		c.keysSettled()
	}
	if c.Now >= c.Pen.ConvertAt {
		c.convert()
	}
	c.update()
}

// startWaking starts the clock, by any of the three ways in §6-12-2.
func (c *model) startWaking() { c.WakeAt = min(c.WakeAt, c.Now+clockStartTime) }

func (c *model) wake() {
	c.WakeAt = core.Never
	c.Reg[twopage.RegWLCR] |= bitPW
	if c.penWoke {
		c.penWoke = false
		c.Reg[regINTR] |= bitINT
	}
	c.debounceKeys()
	c.restartTouch()
}

// countRegisterCycle counts a register cycle, and reports whether it takes the place
// of an index. Only the count tells an index from a value.
func (c *model) countRegisterCycle() (isIndex bool) {
	c.indexed = !c.indexed
	return c.indexed
}

func (c *model) Write(cy core.Cycle, b byte) {
	if cy.RS {
		if c.acceptsMemory(cy) {
			c.writeMemory(b)
		}
		return
	}
	isIndex := c.countRegisterCycle()
	switch {
	case isIndex:
		c.Index = b
		if c.Registers[b].Name == "" {
			c.Reportf(core.Unknown, "there is no register %02Xh", b)
			c.Index = twopage.RegNone
		}
	case c.acceptsRegister():
		if b, ok := c.CheckValue(b); ok {
			c.writeRegister(b)
		}
	}
}

func (c *model) Read(cy core.Cycle) byte {
	if cy.RS {
		if c.acceptsMemory(cy) {
			return c.readMemory()
		}
		return c.NoiseByte()
	}
	isIndex := c.countRegisterCycle()
	switch {
	case isIndex:
		c.Report(core.Sequence, "a register is read with no index before it")
		c.Index = twopage.RegNone
	case c.acceptsRegister():
		return c.readRegister()
	}
	return c.NoiseByte()
}

// acceptsMemory reports whether the chip takes a memory cycle. It takes one while it is
// busy, although §6-11 forbids that, because a driver that is known to work does not wait
// for the end of a fill.
func (c *model) acceptsMemory(cy core.Cycle) bool {
	if c.asleep() {
		c.Report(core.Asleep, "a memory cycle in off mode is lost")
		return false
	}
	if c.indexed {
		c.Report(core.Sequence, "a memory cycle between a register's index and its value")
	}
	if cy.Start < c.BusyUntil {
		c.Report(core.Busy, "a memory cycle while the chip fills memory or writes a character")
	}
	return true
}

func (c *model) acceptsRegister() bool {
	if c.Index != twopage.RegNone && c.Index != twopage.RegWLCR && c.asleep() {
		c.Reportf(core.Asleep, "an access to %s in off mode is lost", c.Registers[c.Index].Name)
		return false
	}
	return c.Index != twopage.RegNone
}

func (c *model) readRegister() byte {
	b := c.Reg[c.Index]
	switch c.Index {
	case regINTR:
		c.Reg[regINTR] &^= intrFlags
		c.update()
	case regTPSR:
		b |= bitADET & twopage.AllIf(c.Touched(c.touchMode()))
	}
	return b
}

func (c *model) writeRegister(b byte) {
	switch c.Index {
	case twopage.RegWLCR:
		if pw := b & bitPW; pw != 0 && pw != bitPW {
			c.Reportf(core.Parameter, "WLCR selects power mode %02bb, which does not exist", pw>>6)
		}
	case regSCCR:
		if least := byte(16 / c.DriverBits); b < least {
			c.Reportf(core.Parameter, "SCCR is %d, and must be at least %d with %d-bit LCD drivers", b, least, c.DriverBits)
		}
	}
	c.setRegister(c.Index, b)
}

func (c *model) setRegister(index, b byte) {
	old := c.Reg[index]
	c.Reg[index] = b
	c.Checked = false
	switch index {
	case twopage.RegCURX, twopage.RegCURY:
		c.WroteCursor()
		c.raiseCursorFlags()
		return
	case twopage.RegWLCR:
		c.wroteWLCR(old)
	case twopage.RegMISC:
		c.selectClock()
	case twopage.RegMAMR:
		c.CheckDisplayMode()
	case regINTR:
		c.Reg[index] = b&^intrFlags | old&intrFlags
	case regKSCR:
		if b != old {
			c.debounceKeys()
		}
	case regTPCR:
		if b != old {
			c.restartTouch()
		}
	case regTPSR:
		c.Reg[index] = b&^(bitARDY|bitADET) | old&bitARDY
	case twopage.RegFNCR:
		if b&twopage.FncrMCLR != 0 {
			c.checkWindows()
		}
		c.WroteFNCR(old)
	}
	c.update()
}

func (c *model) wroteWLCR(old byte) {
	if c.Is(twopage.RegWLCR, twopage.WlcrSRST) {
		c.Reset()
		return
	}
	if c.Is(twopage.RegWLCR, twopage.WlcrZDOFF&^old) {
		c.CheckMemoryShown(c.displayWindow())
		c.checkScan()
	}
	switch wasAsleep := old&bitPW != bitPW; {
	case c.asleep():
		c.WakeAt = core.Never
		c.debounceKeys() // a key that is not yet reported wakes it too
		c.restartTouch()
	case wasAsleep:
		c.Reg[twopage.RegWLCR] &^= bitPW
		c.startWaking()
	}
}
