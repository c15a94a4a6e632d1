package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

const (
	ra8806SoftResetClocks = 3 // §5-2, WLCR

	// Waking takes the crystal's start and a debounce (§6-7-1).
	ra8806CrystalStart = 3500 * time.Microsecond
	ra8806WakeClocks   = 1024
)

// ra8806 models the command set of the RA8806 and RA8806A.
type ra8806 struct {
	twoPage
	hasTouch     bool
	grayLowFirst bool

	prefetch  byte
	rightHalf bool          // the next byte of gray is the second of its place
	readyAt   time.Duration // the end of a software reset
}

var _ core.Inspectable = (*ra8806)(nil)

func newRA8806(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	core, err := newTwoPage(b, c, v, &ra8806Registers)
	return &ra8806{twoPage: core, hasTouch: v.Touch, grayLowFirst: c.GrayLowFirst}, err
}

func (c *ra8806) Reset() {
	c.resetRegisters()
	c.readyAt = 0
	c.latch(0, false)
	c.latch(1, false)
	c.update()
}

func (c *ra8806) asleep() bool { return c.is(regWLCR, wlcrPWR) }

// ClockStart is the time until the chip has a clock.
func (c *ra8806) ClockStart() time.Duration {
	if c.asleep() {
		return ra8806CrystalStart
	}
	return 0
}

// update derives the output pins, the scroll and the alarm from the rest of the state.
func (c *ra8806) update() {
	intr := c.reg[regINTR]
	c.SetOutput(gpio.Int, (intr&(intr>>4)&intrEvents != 0) == c.is(regMISC, miscIntLev))
	c.SetOutput(gpio.Busy, c.busy() == c.is(regMISC, miscBusyLev))
	c.SetLit(c.is(regWLCR, wlcrZDOFF) && !c.asleep())
	c.updateScroll()
	c.setAlarm()
}

func (c *ra8806) State(s *core.State) {
	s.Asleep = c.asleep()
	switch { // §6-8
	case c.is(regPCR, pcrPWMEn) && !c.asleep():
		s.PWM = (float64(c.reg[regPDCR]) + 1) / 256
	case c.is(regPCR, pcrDisLev):
		s.PWM = 1
	}
}

func (c *ra8806) LiveRegisters() []core.LiveRegister {
	return c.listRegisters(c.hasTouch, c.setRegister)
}

func (c *ra8806) OnAlarm() {
	if c.Now >= c.wakeAt {
		c.wake()
	}
	if c.Now >= c.keys.settleAt {
		c.keysSettled()
	}
	if c.Now >= c.keys.longAt {
		c.keysHeldLong()
	}
	if c.Now >= c.pen.convertAt {
		c.convert()
	}
	c.update()
}

func (c *ra8806) wake() {
	c.wakeAt = core.Never
	c.reg[regWLCR] &^= wlcrPWR
	c.reg[regINTR] |= intrWake
	c.debounceKeys()
	c.restartTouch()
}

func (c *ra8806) checkReady(cy core.Cycle) {
	if cy.Start < c.readyAt {
		c.Report(core.NotReady, "a cycle within 3 clocks of a software reset")
	}
}

// checkBusy reports a cycle that starts during a clear or a character (§4-1, §6-7-2).
func (c *ra8806) checkBusy(cy core.Cycle) (busy bool) {
	busy = cy.Start < c.busyUntil
	if busy {
		c.Report(core.Busy, "a cycle other than a status read while the chip clears memory or writes a character")
	}
	return busy
}

func (c *ra8806) Write(cy core.Cycle, b byte) {
	c.checkReady(cy)
	busy := c.checkBusy(cy)
	switch {
	case cy.RS:
		c.selectRegister(b)
	case c.asleep():
		c.writeAsleep(b)
	case c.index == regMWCR:
		if !busy {
			c.writeMemory(b)
		}
	case c.index == regNone:
		c.Report(core.Sequence, "a data write follows no known register")
	default:
		if b, ok := c.checkValue(b); ok {
			c.setRegister(c.index, b)
		}
	}
}

func (c *ra8806) Read(cy core.Cycle) byte {
	c.checkReady(cy)
	if cy.RS {
		return c.status()
	}
	c.checkBusy(cy)
	switch {
	case c.asleep():
		c.Report(core.Asleep, "a data read in sleep mode")
	case c.index == regMRCR:
		b := c.prefetch
		c.fetch()
		return b
	case c.index == regNone:
		c.Report(core.Sequence, "a data read follows no known register")
	case c.index == regMWCR:
		c.Report(core.Sequence, "a data read follows MWCR; memory is read through MRCR")
	case c.index == regINTR:
		return c.reg[regINTR] | intrTouched&allIf(c.touched(c.touchMode()))
	default:
		return c.reg[c.index]
	}
	return c.NoiseByte()
}

func (c *ra8806) status() byte {
	s := c.reg[regINTR] & intrEvents
	if c.busy() {
		s |= statusMBUSY
	}
	if c.asleep() {
		s |= statusSLEEP
	} else if c.scanning() {
		s |= statusSBUSY
	}
	return s
}

func (c *ra8806) selectRegister(index byte) {
	c.index = regNone
	c.checked = false
	c.rightHalf = false
	r := &ra8806Registers[index]
	switch {
	case r.name == "" || r.touch && !c.hasTouch:
		c.Reportf(core.Unknown, "there is no register %02Xh", index)
	case c.asleep() && index != regWLCR:
		c.Reportf(core.Asleep, "selecting %s in sleep mode is lost", r.name)
	default:
		c.index = index
		if index == regMRCR {
			c.fetch()
		}
	}
}

// writeAsleep takes the one bit that can be written in sleep mode (§6-6-4).
func (c *ra8806) writeAsleep(b byte) {
	switch {
	case c.index != regWLCR:
		c.Report(core.Asleep, "a data write in sleep mode is lost")
	case c.wakeAt != core.Never:
		c.Report(core.Asleep, "a write to WLCR while the chip is still waking is lost")
	case b&wlcrPWR == 0:
		c.wakeAt = c.Now + ra8806CrystalStart + c.Clocks(ra8806WakeClocks)
		c.update()
	}
}

func (c *ra8806) setRegister(index, b byte) {
	old := c.reg[index]
	c.reg[index] = b
	switch index {
	case regCURX, regCURY:
		c.wroteCursor()
		return
	case regWLCR:
		c.wroteWLCR(old)
	case regADSR:
		if b&adsrScrEn != 0 { // §5-2, BGSG
			c.checkOrder("scrolling is enabled", regBGSG, regEDSG)
			c.checkOrder("scrolling is enabled", regBGCM, regEDCM)
		}
	case regBGSG, regEDSG, regBGCM, regEDCM:
		if c.is(regADSR, adsrScrEn) { // §5-2, the note to BGSG
			c.Reportf(core.Sequence, "%s is written while scrolling is enabled, and must be set before", ra8806Registers[index].name)
		}
	case regINTR: // 0 clears an event, and 1 leaves it alone
		c.reg[regINTR] = b&(intrEvents<<4) | b&old&intrEvents
		c.noticePen()
	case regMAMR:
		c.checkDisplayMode()
	case regKSCR1:
		if b != old {
			c.debounceKeys()
		}
	case regKSCR2:
		c.reg[regKSCR2] = b&^kscr2KeyNo | old&kscr2KeyNo
	case regTPCR1, regTPCR2:
		if b != old {
			c.restartTouch()
		}
	case regFNCR:
		if b&fncrMCLR != 0 && c.is(regMISC, miscNoFlicker) { // §6-14
			c.Report(core.Parameter, "memory is cleared while NO_FLICKER is set in MISC")
		}
		c.wroteFNCR(old)
	}
	c.update()
}

func (c *ra8806) wroteWLCR(old byte) {
	if c.is(regWLCR, wlcrSRST) {
		c.Reset()
		c.readyAt = c.Now + c.Clocks(ra8806SoftResetClocks)
		return
	}
	if c.is(regWLCR, wlcrZDOFF&^old) {
		c.checkMemoryShown(c.displayWindow())
	}
	switch {
	case c.is(regWLCR, wlcrPWR&^old):
		c.keys.longAt = core.Never
		c.debounceKeys() // a key that is down already wakes it too
		c.restartTouch()
	case old&wlcrPWR != 0 && !c.asleep(): // only a fault does this
		c.wake()
	}
}
