package ra8806

import (
	"math"

	"raiofb/chips"
	"raiofb/chips/internal/text"
	"raiofb/chips/internal/twopage"
)

// model implements twopage.Model.
type model struct {
	panel chips.Panel
	scan
}

func (c *model) Settings(to []twopage.Setting, m twopage.Mode) []twopage.Setting {
	bit := twopage.Bit
	set := func(reg, value byte) { to = append(to, twopage.Setting{Reg: reg, Value: value}) }
	keys := c.panel.Keypad != chips.Matrix{}

	// §6-14: the flicker bit must be off for text and for a fill.
	set(regMISC, c.xck<<miscXCKShift|bit(m.NoSnow && !m.Text && !m.Filling, miscNoFlicker)|bit(m.IntHigh, miscIntHigh)|
		bit(m.Flip.X, miscSDIR)|bit(m.Flip.Y, miscCDIR))
	set(regITCR, c.itcr)
	set(regDWWR, byte(c.page.X/8-1))
	set(regDWHR, byte(c.page.Y-1))

	set(regWCCR, bit(m.Inverse, wccrBitRev)|bit(m.Bold, wccrBold)|bit(m.Rotate, wccrT90Deg)|
		bit(m.Cursor != "", wccrCursor)|bit(m.Cursor == chips.Blinking, wccrCursorBlink))
	set(regCHWI, byte(m.CursorRows<<4))
	set(regFNCR, fncrISO8859|bit(m.Single, fncrASC)|byte(m.Block))
	if m.Rotate && rotatedScale.In(c.panel) == 1 {
		m.ScaleX, m.ScaleY = m.ScaleY, m.ScaleX
	}
	set(regFVHT, byte(m.ScaleX<<6|m.ScaleY<<4))
	set(regPNTR, m.Pattern)

	set(regBTMR, m.Frames)
	set(regBGSG, byte(m.Area.Min.X))
	set(regEDSG, byte(m.Area.Max.X))
	set(regBGCM, byte(m.Area.Min.Y))
	set(regEDCM, byte(m.Area.Max.Y))
	set(regADSR, bit(m.Scroll != "", adsrScroll)|bit(m.Scroll == chips.Up || m.Scroll == chips.Down, adsrVertical)|
		bit(m.Scroll == chips.Up || m.Scroll == chips.ToLeft, adsrBackwards)|bit(m.Flip.X && mirrorBits.In(c.panel) == 1, adsrBitOrder))

	// The duty is 1 to 256 parts of 256, so a duty of 0 disables the PWM. In sleep the pin
	// stays at the level that is nearer to its duty.
	duty := 0
	if c.panel.Contrast == chips.PWM || c.panel.Backlight == chips.PWM {
		duty = int(math.Round(m.Level * 256))
	}
	set(regPDCR, byte(max(duty-1, 0)))
	set(regPCR, bit(duty > 0, pcrEnable)|bit(duty > 128, pcrRestHigh)|c.pwmDivide)

	set(regKSCR1, bit(keys, c.kscr1()))
	to = append(to, twopage.Setting{Reg: regKSCR2, Value: bit(keys, kscr2Wake), Status: kscr2KeyCount})
	if c.panel.Chip.Touch {
		set(regTPCR1, bit(c.panel.Touch, tpcr1Enable))
		set(regTPCR2, bit(c.panel.Touch, tpcr2Wait))
	}
	to = append(to, twopage.Setting{Reg: regINTR, Value: c.interrupts(), Status: intrEvents | intrTouched})

	set(regWLCR, bit(m.Stopped, wlcrSleep)|bit(m.Text, wlcrText)|bit(m.On, wlcrZDOFF)|bit(m.Blink, wlcrBlink)|bit(m.Invert, wlcrInvert))
	return to
}

// CheckEffects refuses an area that starts in the last column or row of memory. A message can
// flip the area in memory, so the opposite edge is checked too.
func (c *model) CheckEffects(e chips.Effects) error {
	left, top := max(e.Area.Min.X, c.page.X-e.Area.Max.X), e.Area.Min.Y
	if c.panel.FlipY {
		top = max(top, c.page.Y-e.Area.Max.Y)
	}
	if !e.Area.Empty() && (left/8 >= lastColumn || top >= lastRow) {
		return chips.Refusef("the %s cannot scroll the outermost 8 columns or this row by themselves; make the area larger", c.panel.Chip.Name)
	}
	return nil
}

// Glyph follows §6-10-1.
func (*model) Glyph(g text.Glyph) (x, y int, data []byte) {
	return g.Slot % 2 * 16, g.Slot / 2, g.Columns
}

func (*model) GlyphCode(c text.Char) uint16 {
	if c.Cells == 2 {
		return firstFullGlyph + c.Code/2
	}
	return firstHalfGlyph + c.Code
}

func (*model) Busy(l *twopage.Link, _ bool) (busy, known bool) {
	return l.Status()&statusMBusy != 0, true
}
