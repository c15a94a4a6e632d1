// Package ra8806 models the command set of the RA8806 and RA8806A.
//
// Section numbers refer to the RA8806A specification 1.0.
package ra8806

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
	"raiofb/gpio"
)

const (
	softResetClocks = 3 // §5-2, WLCR

	// Waking takes the crystal's start and a debounce (§6-7-1).
	crystalStart = 3500 * time.Microsecond
	wakeClocks   = 1024
)

// model is one chip.
type model struct {
	twopage.Chip
	hasTouch     bool
	grayLowFirst bool

	prefetch  byte
	rightHalf bool          // the next byte of gray is the second at its cursor position
	readyAt   time.Duration // the end of a software reset
}

var _ core.Inspectable = (*model)(nil)

func newModel(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	chip, err := twopage.New(b, c, v, &registers)
	return &model{Chip: chip, hasTouch: v.Touch, grayLowFirst: c.GrayLowFirst}, err
}

func (c *model) Reset() {
	c.ResetRegisters()
	c.readyAt = 0
	c.latch(0, false)
	c.latch(1, false)
	c.update()
}

func (c *model) asleep() bool { return c.Is(twopage.RegWLCR, wlcrPWR) }

// ClockStart is the time until the chip has a clock.
func (c *model) ClockStart() time.Duration {
	if c.asleep() {
		return crystalStart
	}
	return 0
}

// update derives the output pins, the scroll and the alarm from the rest of the state.
func (c *model) update() {
	intr := c.Reg[regINTR]
	c.SetOutput(gpio.Int, (intr&(intr>>4)&intrEvents != 0) == c.Is(twopage.RegMISC, twopage.MiscIntLev))
	c.SetOutput(gpio.Busy, c.Busy() == c.Is(twopage.RegMISC, miscBusyLev))
	c.SetLit(c.Is(twopage.RegWLCR, twopage.WlcrZDOFF) && !c.asleep())
	c.updateScroll()
	c.SetAlarm()
}

func (c *model) State(s *core.State) {
	s.Asleep = c.asleep()
	switch { // §6-8
	case c.Is(regPCR, pcrPWMEn) && !c.asleep():
		s.PWM = (float64(c.Reg[regPDCR]) + 1) / 256
	case c.Is(regPCR, pcrDisLev):
		s.PWM = 1
	}
}

func (c *model) LiveRegisters() []core.LiveRegister {
	return c.ListRegisters(c.hasTouch, c.setRegister)
}

func (c *model) OnAlarm() {
	if c.Now >= c.WakeAt {
		c.wake()
	}
	if c.Now >= c.Keys.SettleAt {
		c.keysSettled()
	}
	if c.Now >= c.Keys.LongAt {
		c.keysHeldLong()
	}
	if c.Now >= c.Pen.ConvertAt {
		c.convert()
	}
	c.update()
}

func (c *model) wake() {
	c.WakeAt = core.Never
	c.Reg[twopage.RegWLCR] &^= wlcrPWR
	c.Reg[regINTR] |= intrWake
	c.debounceKeys()
	c.restartTouch()
}

func (c *model) checkReady(cy core.Cycle) {
	if cy.Start < c.readyAt {
		c.Report(core.NotReady, "a cycle within 3 clocks of a software reset")
	}
}

// checkBusy reports a cycle that starts during a clear or a character (§4-1, §6-7-2).
func (c *model) checkBusy(cy core.Cycle) (busy bool) {
	busy = cy.Start < c.BusyUntil
	if busy {
		c.Report(core.Busy, "a cycle other than a status read while the chip clears memory or writes a character")
	}
	return busy
}

func (c *model) Write(cy core.Cycle, b byte) {
	c.checkReady(cy)
	busy := c.checkBusy(cy)
	switch {
	case cy.RS:
		c.selectRegister(b)
	case c.asleep():
		c.writeAsleep(b)
	case c.Index == regMWCR:
		if !busy {
			c.writeMemory(b)
		}
	case c.Index == twopage.RegNone:
		c.Report(core.Sequence, "a data write follows no known register")
	default:
		if b, ok := c.CheckValue(b); ok {
			c.setRegister(c.Index, b)
		}
	}
}

func (c *model) Read(cy core.Cycle) byte {
	c.checkReady(cy)
	if cy.RS {
		return c.status()
	}
	c.checkBusy(cy)
	switch {
	case c.asleep():
		c.Report(core.Asleep, "a data read in sleep mode")
	case c.Index == regMRCR:
		b := c.prefetch
		c.fetch()
		return b
	case c.Index == twopage.RegNone:
		c.Report(core.Sequence, "a data read follows no known register")
	case c.Index == regMWCR:
		c.Report(core.Sequence, "a data read follows MWCR; memory is read through MRCR")
	case c.Index == regINTR:
		return c.Reg[regINTR] | intrTouched&twopage.AllIf(c.Touched(c.touchMode()))
	default:
		return c.Reg[c.Index]
	}
	return c.NoiseByte()
}

func (c *model) status() byte {
	s := c.Reg[regINTR] & intrEvents
	if c.Busy() {
		s |= statusMBUSY
	}
	if c.asleep() {
		s |= statusSLEEP
	} else if c.scanning() {
		s |= statusSBUSY
	}
	return s
}

func (c *model) selectRegister(index byte) {
	c.Index = twopage.RegNone
	c.Checked = false
	c.rightHalf = false
	r := &registers[index]
	switch {
	case r.Name == "" || r.Touch && !c.hasTouch:
		c.Reportf(core.Unknown, "there is no register %02Xh", index)
	case c.asleep() && index != twopage.RegWLCR:
		c.Reportf(core.Asleep, "selecting %s in sleep mode is lost", r.Name)
	default:
		c.Index = index
		if index == regMRCR {
			c.fetch()
		}
	}
}

// writeAsleep takes the one bit that can be written in sleep mode (§6-6-4).
func (c *model) writeAsleep(b byte) {
	switch {
	case c.Index != twopage.RegWLCR:
		c.Report(core.Asleep, "a data write in sleep mode is lost")
	case c.WakeAt != core.Never:
		c.Report(core.Asleep, "a write to WLCR while the chip is still waking is lost")
	case b&wlcrPWR == 0:
		c.WakeAt = c.Now + crystalStart + c.Clocks(wakeClocks)
		c.update()
	}
}

func (c *model) setRegister(index, b byte) {
	old := c.Reg[index]
	c.Reg[index] = b
	switch index {
	case twopage.RegCURX, twopage.RegCURY:
		c.WroteCursor()
		return
	case twopage.RegWLCR:
		c.wroteWLCR(old)
	case twopage.RegADSR:
		if b&adsrScrEn != 0 { // §5-2, BGSG
			c.CheckOrder("scrolling is enabled", twopage.RegBGSG, regEDSG)
			c.CheckOrder("scrolling is enabled", twopage.RegBGCM, twopage.RegEDCM)
		}
	case twopage.RegBGSG, regEDSG, twopage.RegBGCM, twopage.RegEDCM:
		if c.Is(twopage.RegADSR, adsrScrEn) { // §5-2, the note to BGSG
			c.Reportf(core.Sequence, "%s is written while scrolling is enabled, and must be set before", registers[index].Name)
		}
	case regINTR: // 0 clears an event, and 1 leaves it alone
		c.Reg[regINTR] = b&(intrEvents<<4) | b&old&intrEvents
		c.checkPen()
	case twopage.RegMAMR:
		c.CheckDisplayMode()
	case regKSCR1:
		if b != old {
			c.debounceKeys()
		}
	case regKSCR2:
		c.Reg[regKSCR2] = b&^kscr2KeyNo | old&kscr2KeyNo
	case regTPCR1, regTPCR2:
		if b != old {
			c.restartTouch()
		}
	case twopage.RegFNCR:
		if b&twopage.FncrMCLR != 0 && c.Is(twopage.RegMISC, miscNoFlicker) { // §6-14
			c.Report(core.Parameter, "memory is cleared while NO_FLICKER is set in MISC")
		}
		c.WroteFNCR(old)
	}
	c.update()
}

func (c *model) wroteWLCR(old byte) {
	if c.Is(twopage.RegWLCR, twopage.WlcrSRST) {
		c.Reset()
		c.readyAt = c.Now + c.Clocks(softResetClocks)
		return
	}
	if c.Is(twopage.RegWLCR, twopage.WlcrZDOFF&^old) {
		c.CheckMemoryShown(c.displayWindow())
	}
	switch {
	case c.Is(twopage.RegWLCR, wlcrPWR&^old):
		c.Keys.LongAt = core.Never
		c.debounceKeys() // a key that is down already wakes it too
		c.restartTouch()
	case old&wlcrPWR != 0 && !c.asleep(): // only a fault does this
		c.wake()
	}
}
