package emu

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// ra8816 models the command set of the RA8816 and RA8815.
type ra8816 struct {
	*core.Board
	width, height int
	largest       image.Point
	gb            bool
	paced         bool          // the FAQ's waits apply
	accessTime    time.Duration // the shortest of them

	offsetDown, offsetMovesWrites bool // as in emu.Config

	ram, cgram core.RAM
	closed     uint32 // the switches of the key matrix, by key number
	outside    byte   // the levels that the I/O pins have as inputs

	ra8816State
}

// ra8816State is what a reset clears.
type ra8816State struct {
	reg      [r16Count]byte
	index    byte // r16Count while the value is to be ignored
	indexed  bool // the next register cycle is a value
	lead     byte // the first half of a full-size code, or 0
	cellByte int  // of the character being read
	cgByte   int  // of the CGRAM glyph being written or read

	deafUntil               time.Duration // the end of SRST or MCLR
	deafKind                core.Kind
	freeAt, busyUntil       time.Duration // the end of the latest access, and of a memory write
	elUntil, scanStart      time.Duration
	wakeCause               byte // the ISR bit of what is waking the chip; 0 for the host
	wakeAt, busyInterruptAt time.Duration

	keys   ra8816Keys
	scroll ra8816Scroll
}

var (
	_ core.Keypad = (*ra8816)(nil)
	_ core.Port   = (*ra8816)(nil)
)

func newRA8816(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	return buildRA8816(b, c, v, !c.Bus.Parallel()), nil
}

func newRA8815(b *core.Board, c core.Options, v core.Variant) (core.Model, error) {
	return buildRA8816(b, c, v, true), nil
}

func buildRA8816(b *core.Board, c core.Options, v core.Variant, paced bool) *ra8816 {
	return &ra8816{
		Board: b, width: c.Width, height: c.Height, largest: v.Sizes[0], gb: c.GB,
		offsetDown: c.OffsetDown, offsetMovesWrites: c.OffsetMovesWrites,
		paced: paced, accessTime: b.Clocks(ra8816AccessClocks), outside: 0xff,
		ram: core.NewRAM(b, ra8816Pitch*(ra8816IconRow+1)), cgram: core.NewRAM(b, ra8816CGRAMCount*ra8816GlyphBytes),
	}
}

func (c *ra8816) Reset() {
	c.ra8816State = ra8816State{
		scanStart: c.Now, wakeAt: core.Never, busyInterruptAt: core.Never,
		keys: ra8816Keys{settleAt: core.Never, longAt: core.Never}, scroll: ra8816Scroll{checkAt: core.Never},
	}
	c.update()
}

// CycleTime is in the family's BusTiming, since it depends on RS alone.
func (c *ra8816) CycleTime() time.Duration { return 0 }

func (c *ra8816) is(reg int, bits byte) bool { return c.reg[reg]&bits != 0 }
func (c *ra8816) asleep() bool               { return c.is(r16PWRR, k16SLP) }

// update derives INT, the light and the alarm from the rest of the state.
func (c *ra8816) update() {
	c.SetLit(c.is(r16PWRR, k16DOFFZ) && !c.asleep() && ra8816Supplies[c.reg[r16DRCRA]>>4])
	c.SetOutput(gpio.Int, !c.interrupting())
	c.updateScroll()
	c.Alarm = min(c.wakeAt, c.busyInterruptAt, c.keys.settleAt, c.keys.longAt, c.scroll.interruptAt, c.scroll.checkAt)
}

func (c *ra8816) interrupting() bool {
	return c.is(r16ISR, k16IOI) && c.is(r16PWRR, k16IOIEN) || c.is(r16ISR, k16SCRI) && c.is(r16SCCR, k16SCRINTEN) ||
		c.is(r16ISR, k16KI) && c.is(r16KEYR, k16IRE) || c.is(r16ISR, k16BI) && c.is(r16MWMR, k16BIEN)
}

func (c *ra8816) OnAlarm() {
	if c.Now >= c.wakeAt {
		c.reg[r16PWRR] &^= k16SLP
		c.reg[r16ISR] |= c.wakeCause
		c.wakeAt, c.wakeCause = core.Never, 0
		c.debounceKeys()
	}
	if c.Now >= c.busyInterruptAt {
		c.reg[r16ISR] |= k16BI
		c.busyInterruptAt = core.Never
	}
	c.ringKeys()
	c.ringScroll()
	c.update()
}

// startWaking starts the oscillator. SLP stays set until it runs.
func (c *ra8816) startWaking(cause byte) {
	if c.wakeAt == core.Never {
		c.wakeAt, c.wakeCause = c.Now+ra8816Wake, cause
	}
}

// hears reports whether the chip takes an access that begins with this cycle.
// A register access has its index, and one to memory has r16Count.
func (c *ra8816) hears(cy core.Cycle, index byte) bool {
	switch {
	case cy.Start < c.deafUntil:
		c.Reportf(c.deafKind, "an access within %v of SRST or MCLR is lost", ra8816Deaf)
	case c.wakeAt != core.Never && c.wakeCause == 0:
		c.Reportf(core.Asleep, "an access within %v of clearing SLP is lost", ra8816Wake)
	case c.asleep() && index != r16PWRR && index != r16ISR:
		c.Report(core.Asleep, "an access in sleep mode to anything but PWRR and ISR is lost")
	case c.paced && cy.Start < c.freeAt:
		c.Report(core.Busy, "an access within 2 clocks of the last is lost")
	case c.paced && cy.Start < c.busyUntil && index != r16ISR:
		c.Report(core.Busy, "an access within 17 clocks of a character, or 33 of a full-size one, is lost")
	default:
		return true
	}
	return false
}

func (c *ra8816) Write(cy core.Cycle, b byte) {
	switch {
	case cy.RS:
		if c.hears(cy, r16Count) {
			c.freeAt = c.Now + c.accessTime
			c.writeMemory(b)
		}
	case !c.indexed:
		c.selectRegister(cy, b)
	default:
		if c.indexed = false; c.index != r16Count {
			c.freeAt = c.Now + c.accessTime
			c.writeRegister(int(c.index), b)
		}
	}
}

func (c *ra8816) Read(cy core.Cycle) byte {
	switch {
	case cy.RS:
		if c.hears(cy, r16Count) {
			c.freeAt = c.Now + c.accessTime
			return c.readMemory()
		}
	case !c.indexed:
		c.Report(core.Sequence, "a register read comes where an index should")
		c.indexed, c.index = true, r16Count
	default:
		if c.indexed = false; c.index != r16Count {
			c.freeAt = c.Now + c.accessTime
			return c.readRegister(int(c.index))
		}
	}
	return c.NoiseByte()
}

func (c *ra8816) selectRegister(cy core.Cycle, b byte) {
	c.indexed, c.index = true, r16Count
	index := b & r16IndexBits
	if b >= r16Count {
		c.Reportf(core.Unknown, "there is no register %02Xh", b)
	}
	if index < r16Count && c.hears(cy, index) {
		c.index = index
	}
}

func (c *ra8816) readRegister(index int) byte {
	switch index {
	case r16KEYR:
		return c.keyData()
	case r16ISR:
		if c.Now < c.busyUntil {
			return c.reg[r16ISR] | k16BF
		}
	case r16IODAR:
		return c.pinLevels()
	case r16CGMD:
		return c.cgram.Data[c.nextCGRAMByte()]
	}
	return c.reg[index]
}

func (c *ra8816) writeRegister(index int, b byte) {
	r := &ra8816Registers[index]
	if b&^r.bits != 0 {
		c.Reportf(core.Parameter, "%s has the reserved bits %02Xh set", r.name, b&^r.bits)
	}
	b &= r.bits
	c.checkValue(index, b)
	old, wasLit := c.reg[index], c.Lit
	c.reg[index] = b &^ r.fleeting

	switch index {
	case r16PWRR:
		c.wrotePWRR(old, b)
	case r16CURCR:
		if b&k16CR != 0 {
			c.reg[r16XCUR] = 0
		}
	case r16MWMR, r16XCUR, r16YCUR:
		c.dropHalfCode()
	case r16KEYR:
		c.wroteKEYR(old)
	case r16SWSXR, r16SWSYR, r16SWRXR, r16SWRYR, r16SCOR, r16SCCR:
		c.scroll.checkAt = c.Now + c.Clocks(ra8816FrameClocks)
	case r16ISR: // 0 clears an event, and 1 leaves it alone
		c.reg[r16ISR] = old & b
	case r16ELCR:
		c.elUntil = c.Now + c.Clocks(max(2*int64(b&0x0f), 1)*ra8816ELClocks) // table 5-19
	case r16CGMI:
		c.cgByte = 0
	case r16CGMD:
		c.cgram.Store(c.nextCGRAMByte(), b)
	}
	if c.update(); c.Lit && !wasLit {
		c.checkMemoryShown()
	}
}

func (c *ra8816) checkValue(index int, b byte) {
	var bad bool
	switch index {
	case r16SYSR: // tables 5-2 and 5-3
		bad = (int(b>>4)+1)*16 > c.largest.X || ra8816Duties[b&3] > c.largest.Y
	case r16XCUR:
		bad = ra8816Column(b) < 0
	case r16YCUR:
		bad = b > ra8816IconRow
	case r16SWSXR, r16SWRXR:
		bad = b >= ra8816Columns
	case r16DRCRA:
		if !ra8816Supplies[b>>4] {
			c.Reportf(core.Parameter, "DRCR_A selects the supplies %04bb, which are no row of table 6-2, so the glass is blank", b>>4)
		}
	}
	if bad {
		c.Reportf(core.Parameter, "%s is %02Xh, which is past what the chip has", ra8816Registers[index].name, b)
	}
}

func (c *ra8816) wrotePWRR(old, b byte) {
	if b&k16MCLR != 0 {
		c.clearMemory()
		c.deafUntil, c.deafKind = c.Now+ra8816Deaf, core.Busy
	}
	if b&k16SRST != 0 {
		c.Reset()
		c.deafUntil, c.deafKind, b = c.Now+ra8816Deaf, core.NotReady, 0
	}
	switch {
	case b&k16SLP != 0:
		c.wakeAt, c.wakeCause, c.elUntil = core.Never, 0, 0
		c.keys.settleAt, c.keys.longAt = core.Never, core.Never
	case old&k16SLP != 0:
		c.reg[r16PWRR] |= k16SLP
		c.startWaking(0)
	}
}

func (c *ra8816) State(s *core.State) {
	s.Asleep = c.asleep()
	s.Contrast = float64(c.reg[r16CSTR]&k16CT) / k16CT
	s.EL = c.is(r16ELCR, k16ELEN) && c.Now < c.elUntil
	s.Icons = c.icons()
	s.PinOutputs, s.PinLevels = c.reg[r16IODR], c.pinLevels()
}

func (c *ra8816) LiveRegisters() []core.LiveRegister {
	var live []core.LiveRegister
	for i, r := range ra8816Registers {
		live = append(live, core.LiveRegister{
			Name: r.name, Bits: r.bits &^ r.fleeting,
			Flip: func(bit byte) { c.writeRegister(i, c.reg[i]^bit) },
		})
	}
	return live
}
