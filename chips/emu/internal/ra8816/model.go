// Package ra8816 models the command set of the RA8816 and RA8815.
//
// Section numbers refer to the RA8816 specification, and questions to the
// RA8815/RA8816 FAQ 1.0.
package ra8816

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// model is one chip.
type model struct {
	*core.Board
	width, height int
	largest       image.Point
	gb            bool
	needsWaits    bool          // the FAQ's waits apply
	accessTime    time.Duration // the shortest of those waits

	offsetDown, offsetMovesWrites bool // as in emu.Config

	ram, cgram  core.RAM
	closed      uint32 // the switches of the key matrix, by key number
	inputLevels byte   // the levels that the I/O pins have as inputs

	resetState
}

// resetState is what a reset clears.
type resetState struct {
	reg      [regCount]byte
	index    byte // regCount while the value is to be ignored
	indexed  bool // the next register cycle is a value
	lead     byte // the first half of a full-size code, or 0
	cellByte int  // of the character being read
	cgByte   int  // of the CGRAM glyph being written or read

	resetUntil              time.Duration // the end of SRST or MCLR
	resetKind               core.Kind
	freeAt, busyUntil       time.Duration // the end of the latest access, and of a memory write
	elUntil, scanStart      time.Duration
	wakeCause               byte // the ISR bit of what is waking the chip; 0 for the host
	wakeAt, busyInterruptAt time.Duration

	keys   keyScan
	scroll scrollState
}

var (
	_ core.Keypad = (*model)(nil)
	_ core.Port   = (*model)(nil)
)

func newRA8816(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	return buildRA8816(b, c, v, !c.Bus.Parallel()), nil
}

func newRA8815(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	return buildRA8816(b, c, v, true), nil
}

func buildRA8816(b *core.Board, c core.Options, v core.Variant, needsWaits bool) *model {
	return &model{
		Board: b, width: c.Width, height: c.Height, largest: v.Sizes[0], gb: c.GB,
		offsetDown: c.OffsetDown, offsetMovesWrites: c.OffsetMovesWrites,
		needsWaits: needsWaits, accessTime: b.Clocks(accessClocks), inputLevels: 0xff,
		ram: core.NewRAM(b, pitch*(iconRow+1)), cgram: core.NewRAM(b, cgramCount*glyphBytes),
	}
}

func (c *model) Reset() {
	c.resetState = resetState{
		scanStart: c.Now, wakeAt: core.Never, busyInterruptAt: core.Never,
		keys: keyScan{settleAt: core.Never, longAt: core.Never}, scroll: scrollState{checkAt: core.Never},
	}
	c.update()
}

// CycleTime returns 0. The cycle time depends on RS alone, so it is in the family's BusTiming.
func (c *model) CycleTime() time.Duration { return 0 }

func (c *model) is(reg int, bits byte) bool { return c.reg[reg]&bits != 0 }
func (c *model) asleep() bool               { return c.is(regPWRR, bitSLP) }

// update derives INT, whether the glass is lit, and the alarm from the rest of the state.
func (c *model) update() {
	c.SetLit(c.is(regPWRR, bitDOFFZ) && !c.asleep() && supplies[c.reg[regDRCRA]>>4])
	c.SetOutput(gpio.Int, !c.interrupting())
	c.updateScroll()
	c.Alarm = min(c.wakeAt, c.busyInterruptAt, c.keys.settleAt, c.keys.longAt, c.scroll.interruptAt, c.scroll.checkAt)
}

func (c *model) interrupting() bool {
	return c.is(regISR, bitIOI) && c.is(regPWRR, bitIOIEN) || c.is(regISR, bitSCRI) && c.is(regSCCR, bitSCRINTEN) ||
		c.is(regISR, bitKI) && c.is(regKEYR, bitIRE) || c.is(regISR, bitBI) && c.is(regMWMR, bitBIEN)
}

func (c *model) OnAlarm() {
	if c.Now >= c.wakeAt {
		c.reg[regPWRR] &^= bitSLP
		c.reg[regISR] |= c.wakeCause
		c.wakeAt = core.Never
		c.wakeCause = 0
		c.debounceKeys()
	}
	if c.Now >= c.busyInterruptAt {
		c.reg[regISR] |= bitBI
		c.busyInterruptAt = core.Never
	}
	c.keyAlarms()
	c.scrollAlarms()
	c.update()
}

// startWaking starts the oscillator. SLP stays set until it runs.
func (c *model) startWaking(cause byte) {
	if c.wakeAt == core.Never {
		c.wakeAt = c.Now + wakeTime
		c.wakeCause = cause
	}
}

// accepts reports whether the chip takes an access that begins with this cycle.
// The index is the register's, or regCount for an access to memory.
func (c *model) accepts(cy core.Cycle, index byte) bool {
	switch {
	case cy.Start < c.resetUntil:
		c.Reportf(c.resetKind, "an access within %v of SRST or MCLR is lost", resetTime)
	case c.wakeAt != core.Never && c.wakeCause == 0:
		c.Reportf(core.Asleep, "an access within %v of clearing SLP is lost", wakeTime)
	case c.asleep() && index != regPWRR && index != regISR:
		c.Report(core.Asleep, "an access in sleep mode to anything but PWRR and ISR is lost")
	case c.needsWaits && cy.Start < c.freeAt:
		c.Report(core.Busy, "an access within 2 clocks of the last is lost")
	case c.needsWaits && cy.Start < c.busyUntil && index != regISR:
		c.Report(core.Busy, "an access within 17 clocks of a character, or 33 of a full-size one, is lost")
	default:
		return true
	}
	return false
}

func (c *model) Write(cy core.Cycle, b byte) {
	switch {
	case cy.RS:
		if c.accepts(cy, regCount) {
			c.freeAt = c.Now + c.accessTime
			c.writeMemory(b)
		}
	case !c.indexed:
		c.selectRegister(cy, b)
	default:
		c.indexed = false
		if c.index != regCount {
			c.freeAt = c.Now + c.accessTime
			c.writeRegister(int(c.index), b)
		}
	}
}

func (c *model) Read(cy core.Cycle) byte {
	switch {
	case cy.RS:
		if c.accepts(cy, regCount) {
			c.freeAt = c.Now + c.accessTime
			return c.readMemory()
		}
	case !c.indexed:
		c.Report(core.Sequence, "a register read comes where an index should")
		c.indexed = true
		c.index = regCount
	default:
		c.indexed = false
		if c.index != regCount {
			c.freeAt = c.Now + c.accessTime
			return c.readRegister(int(c.index))
		}
	}
	return c.NoiseByte()
}

func (c *model) selectRegister(cy core.Cycle, b byte) {
	c.indexed = true
	c.index = regCount
	index := b & regIndexBits
	if b >= regCount {
		c.Reportf(core.Unknown, "there is no register %02Xh", b)
	}
	if index < regCount && c.accepts(cy, index) {
		c.index = index
	}
}

func (c *model) readRegister(index int) byte {
	switch index {
	case regKEYR:
		return c.keyData()
	case regISR:
		if c.Now < c.busyUntil {
			return c.reg[regISR] | bitBF
		}
	case regIODAR:
		return c.pinLevels()
	case regCGMD:
		return c.cgram.Data[c.nextCGRAMByte()]
	}
	return c.reg[index]
}

func (c *model) writeRegister(index int, b byte) {
	r := &registers[index]
	if b&^r.bits != 0 {
		c.Reportf(core.Parameter, "%s has the reserved bits %02Xh set", r.name, b&^r.bits)
	}
	b &= r.bits
	c.checkValue(index, b)
	old := c.reg[index]
	wasLit := c.Lit
	c.reg[index] = b &^ r.volatile

	switch index {
	case regPWRR:
		c.wrotePWRR(old, b)
	case regCURCR:
		if b&bitCR != 0 {
			c.reg[regXCUR] = 0
		}
	case regMWMR, regXCUR, regYCUR:
		c.dropHalfCode()
	case regKEYR:
		c.wroteKEYR(old)
	case regSWSXR, regSWSYR, regSWRXR, regSWRYR, regSCOR, regSCCR:
		c.scroll.checkAt = c.Now + c.Clocks(frameClocks)
	case regISR: // 0 clears an event, and 1 leaves it alone
		c.reg[regISR] = old & b
	case regELCR:
		c.elUntil = c.Now + c.Clocks(max(2*int64(b&0x0f), 1)*elClocks) // table 5-19
	case regCGMI:
		c.cgByte = 0
	case regCGMD:
		c.cgram.Store(c.nextCGRAMByte(), b)
	}
	c.update()
	if c.Lit && !wasLit {
		c.checkMemoryShown()
	}
}

func (c *model) checkValue(index int, b byte) {
	var bad bool
	switch index {
	case regSYSR: // tables 5-2 and 5-3
		bad = (int(b>>4)+1)*16 > c.largest.X || duties[b&3] > c.largest.Y
	case regXCUR:
		bad = column(b) < 0
	case regYCUR:
		bad = b > iconRow
	case regSWSXR, regSWRXR:
		bad = b >= displayColumns
	case regDRCRA:
		if !supplies[b>>4] {
			c.Reportf(core.Parameter, "DRCR_A selects the supplies %04bb, which are no row of table 6-2, so the glass is blank", b>>4)
		}
	}
	if bad {
		c.Reportf(core.Parameter, "%s is %02Xh, which is past what the chip has", registers[index].name, b)
	}
}

func (c *model) wrotePWRR(old, b byte) {
	if b&bitMCLR != 0 {
		c.clearMemory()
		c.resetUntil = c.Now + resetTime
		c.resetKind = core.Busy
	}
	if b&bitSRST != 0 {
		c.Reset()
		c.resetUntil = c.Now + resetTime
		c.resetKind = core.NotReady
		b = 0
	}
	switch {
	case b&bitSLP != 0:
		c.wakeAt = core.Never
		c.wakeCause = 0
		c.elUntil = 0
		c.keys.settleAt = core.Never
		c.keys.longAt = core.Never
	case old&bitSLP != 0:
		c.reg[regPWRR] |= bitSLP
		c.startWaking(0)
	}
}

func (c *model) State(s *core.State) {
	s.Asleep = c.asleep()
	s.Contrast = float64(c.reg[regCSTR]&bitCT) / bitCT
	s.EL = c.is(regELCR, bitELEN) && c.Now < c.elUntil
	s.Icons = c.icons()
	s.PinOutputs = c.reg[regIODR]
	s.PinLevels = c.pinLevels()
}

func (c *model) LiveRegisters() []core.LiveRegister {
	var live []core.LiveRegister
	for i, r := range registers {
		live = append(live, core.LiveRegister{
			Name: r.name, Bits: r.bits &^ r.volatile,
			Flip: func(bit byte) { c.writeRegister(i, c.reg[i]^bit) },
		})
	}
	return live
}
