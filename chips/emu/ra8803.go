package emu

import (
	"slices"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
	"raiofb/chips/emu/internal/twopage"
	"raiofb/gpio"
)

// ra8803PLL is the clock for each value of CKB (§5-2, MISC).
var ra8803PLL = []int{3e6, 4e6, 8e6, 12e6}

// ra8803ClockStart is the time to leave off mode, which is assumed.
const ra8803ClockStart = 10 * time.Millisecond

// ra8803 models the command set of the RA8803 and RA8822.
type ra8803 struct {
	twopage.Chip
	height int // of the glass
	pll    bool

	indexed   bool // the next register cycle is the second of a pair
	penWoke   bool // a touch is waking the chip
	romRead   font.Glyph
	romUnread int // bytes of romRead
}

var _ core.Inspectable = (*ra8803)(nil)

func newRA8803(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	core, err := twopage.New(b, c, v, &ra8803Registers)
	b.Outputs, b.Pins = 0, 0 // both are active high, so power-on makes no edge
	return &ra8803{Chip: core, height: c.Height, pll: !c.ExternalClock && slices.Contains(ra8803PLL, c.Clock)}, err
}

func (c *ra8803) Reset() {
	c.ResetRegisters()
	c.indexed = false
	c.penWoke = false
	c.romUnread = 0
	c.selectClock()
	c.update()
}

func (c *ra8803) selectClock() {
	if c.pll {
		c.Hz = int64(ra8803PLL[c.Reg[twopage.RegMISC]&ra8803CKB])
		c.MinCycle = c.Clocks(twopage.CycleClocks)
	}
}

func (c *ra8803) asleep() bool { return c.Reg[twopage.RegWLCR]&ra8803PW != ra8803PW }

// update derives the output pins, the scroll and the alarm from the rest of the
// state. BUSY works only while some interrupt is enabled (§5-2, INTR).
func (c *ra8803) update() {
	intr, activeHigh := c.Reg[ra8803INTR], c.Is(twopage.RegMISC, twopage.MiscIntLev)
	c.SetOutput(gpio.Int, (intr&(intr>>4) != 0) == activeHigh)
	c.SetOutput(gpio.Busy, (c.Busy() && intr&^ra8803Flags != 0) == activeHigh)
	c.SetLit(c.Is(twopage.RegWLCR, twopage.WlcrZDOFF) && !c.asleep())
	c.updateScroll()
	c.SetAlarm()
}

func (c *ra8803) State(s *core.State) {
	s.Asleep = c.asleep()
	if !s.Asleep && !c.Is(ra8803LCCR, ra8803DZEN) { // §6-8
		s.Contrast = float64(c.Reg[ra8803LCCR]&ra8803DAC) / ra8803DAC
	}
}

func (c *ra8803) LiveRegisters() []core.LiveRegister { return c.ListRegisters(true, c.setRegister) }

func (c *ra8803) OnAlarm() {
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
func (c *ra8803) startWaking() { c.WakeAt = min(c.WakeAt, c.Now+ra8803ClockStart) }

func (c *ra8803) wake() {
	c.WakeAt = core.Never
	c.Reg[twopage.RegWLCR] |= ra8803PW
	if c.penWoke {
		c.penWoke = false
		c.Reg[ra8803INTR] |= ra8803INT
	}
	c.debounceKeys()
	c.restartTouch()
}

// secondOfPair counts a register cycle. Nothing else tells an index from a value.
func (c *ra8803) secondOfPair() bool {
	c.indexed = !c.indexed
	return !c.indexed
}

func (c *ra8803) Write(cy core.Cycle, b byte) {
	switch {
	case cy.RS:
		if c.admitsMemory(cy) {
			c.writeMemory(b)
		}
	case !c.secondOfPair():
		c.Index = b
		if c.Registers[b].Name == "" {
			c.Reportf(core.Unknown, "there is no register %02Xh", b)
			c.Index = twopage.RegNone
		}
	case c.admitsRegister():
		if b, ok := c.CheckValue(b); ok {
			c.writeRegister(b)
		}
	}
}

func (c *ra8803) Read(cy core.Cycle) byte {
	switch {
	case cy.RS:
		if c.admitsMemory(cy) {
			return c.readMemory()
		}
	case !c.secondOfPair():
		c.Report(core.Sequence, "a register is read with no index before it")
		c.Index = twopage.RegNone
	case c.admitsRegister():
		return c.readRegister()
	}
	return c.NoiseByte()
}

// admitsMemory reports whether a memory cycle is taken. One while the chip is
// busy is (§6-11 forbids it), since a working driver waits too little for a fill.
func (c *ra8803) admitsMemory(cy core.Cycle) bool {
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

func (c *ra8803) admitsRegister() bool {
	if c.Index != twopage.RegNone && c.Index != twopage.RegWLCR && c.asleep() {
		c.Reportf(core.Asleep, "an access to %s in off mode is lost", c.Registers[c.Index].Name)
		return false
	}
	return c.Index != twopage.RegNone
}

func (c *ra8803) readRegister() byte {
	b := c.Reg[c.Index]
	switch c.Index {
	case ra8803INTR:
		c.Reg[ra8803INTR] &^= ra8803Flags
		c.update()
	case ra8803TPSR:
		b |= ra8803ADET & twopage.AllIf(c.Touched(c.touchMode()))
	}
	return b
}

func (c *ra8803) writeRegister(b byte) {
	switch c.Index {
	case twopage.RegWLCR:
		if pw := b & ra8803PW; pw != 0 && pw != ra8803PW {
			c.Reportf(core.Parameter, "WLCR selects power mode %02bb, which does not exist", pw>>6)
		}
	case ra8803SCCR:
		if least := byte(16 / c.DriverBits); b < least {
			c.Reportf(core.Parameter, "SCCR is %d, and must be at least %d with %d-bit LCD drivers", b, least, c.DriverBits)
		}
	}
	c.setRegister(c.Index, b)
}

func (c *ra8803) setRegister(index, b byte) {
	old := c.Reg[index]
	c.Reg[index], c.Checked = b, false
	switch index {
	case twopage.RegCURX, twopage.RegCURY:
		c.WroteCursor()
		c.noticeCursor()
		return
	case twopage.RegWLCR:
		c.wroteWLCR(old)
	case twopage.RegMISC:
		c.selectClock()
	case twopage.RegMAMR:
		c.CheckDisplayMode()
	case ra8803INTR:
		c.Reg[index] = b&^ra8803Flags | old&ra8803Flags
	case ra8803KSCR:
		if b != old {
			c.debounceKeys()
		}
	case ra8803TPCR:
		if b != old {
			c.restartTouch()
		}
	case ra8803TPSR:
		c.Reg[index] = b&^(ra8803ARDY|ra8803ADET) | old&ra8803ARDY
	case twopage.RegFNCR:
		if b&twopage.FncrMCLR != 0 {
			c.checkWindows()
		}
		c.WroteFNCR(old)
	}
	c.update()
}

func (c *ra8803) wroteWLCR(old byte) {
	if c.Is(twopage.RegWLCR, twopage.WlcrSRST) {
		c.Reset()
		return
	}
	if c.Is(twopage.RegWLCR, twopage.WlcrZDOFF&^old) {
		c.CheckMemoryShown(c.displayWindow())
		c.checkScan()
	}
	switch wasAsleep := old&ra8803PW != ra8803PW; {
	case c.asleep():
		c.WakeAt = core.Never
		c.debounceKeys() // a key that is not yet reported wakes it too
		c.restartTouch()
	case wasAsleep:
		c.Reg[twopage.RegWLCR] &^= ra8803PW
		c.startWaking()
	}
}
