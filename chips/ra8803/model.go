package ra8803

import (
	"math"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/text"
	"raiofb/chips/internal/twopage"
)

// model implements twopage.Model.
type model struct {
	panel chips.Panel
	scan
	pllWait time.Duration
	lines   lines // as last read
}

func (c *model) Settings(to []twopage.Setting, m twopage.Mode) []twopage.Setting {
	bit := twopage.Bit
	set := func(reg, value byte) { to = append(to, twopage.Setting{Reg: reg, Value: value}) }

	to = append(to, twopage.Setting{Reg: regMISC, Value: miscBase | bit(m.IntHigh, miscHigh) | c.ckb, Wait: c.pllWait})
	set(regSCCR, c.sccr)
	set(regLeft, 0)
	set(regDWTR, 0)
	set(regDWRR, byte(c.page.X/8-1))
	set(regDWBR, byte(c.page.Y-1)+bit(c.panel.Height == quirkRows, 1))
	set(regFRCA, 0)
	set(regFRCB, 0)

	set(regWCCR, wccrAdvance|bit(!m.Inverse, wccrDirect)|bit(m.Bold, wccrBold)|
		bit(m.Cursor != "", wccrCursor)|bit(m.Cursor == chips.Blinking, wccrCursorBlink))
	set(regDWLR, byte(m.CursorRows<<4))
	set(regFNCR, bit(c.panel.GB, fncrGB)|bit(!c.panel.GB, fncrBig5)|bit(m.Single, fncrASC)|byte(m.Block))
	set(regFVHT, fvhtBase|byte(m.ScaleX<<6|m.ScaleY<<4))
	if m.Gray {
		m.Pattern = byte(grayPattern.In(c.panel))
	}
	set(regPNTR, m.Pattern)

	across := m.Scroll == chips.ToLeft || m.Scroll == chips.ToRight
	set(regBTMR, m.Frames)
	set(regBGSG, byte(m.Area.Min.X))
	set(regBGCM, byte(m.Area.Min.Y))
	set(regEDCM, byte(m.Area.Max.Y))
	set(regADSR, adsrBase|bit(across, adsrAUSG)|bit(across || c.extended, adsrSGCM)|bit(m.Scroll != "" && !across, adsrAUCM))
	set(regAPSR, apsrBase|bit(m.Rewind, apsrSRFS))

	if c.panel.Contrast == chips.DAC {
		set(regLCCR, byte(math.Round(m.Level*float64(lccrMost))))
	} else {
		set(regLCCR, lccrOff)
	}

	set(regINTX, markX)
	set(regINTY, markY)
	set(regKSCR, c.kscr())
	to = append(to, twopage.Setting{Reg: regTPSR, Value: tpsrSetup, Status: tpsrARDY | tpsrADET})
	set(regTPCR, c.touchAtRest())
	to = append(to, twopage.Setting{Reg: regINTR, Value: c.masks(), Status: intrFlags})

	wlcr := wlcrNormal | bit(m.Text, wlcrText) | bit(m.On, wlcrOn) | bit(m.Blink, wlcrBlink) | bit(!m.Invert, wlcrPositive)
	if m.Stopped {
		wlcr = wlcrOff
	}
	set(regWLCR, wlcr)
	return to
}

// scrolls returns the directions that the chip has. An extension mode needs SGCM
// set, which selects the horizontal one (§5-2, ADSR).
func (c *model) scrolls() text.Features {
	has := [...]text.Features{text.ScrollLeft, text.ScrollRight}[horizontalScroll.In(c.panel)]
	if !c.extended {
		has |= [...]text.Features{text.ScrollUp, text.ScrollDown}[verticalScroll.In(c.panel)]
	}
	return has
}

// CheckEffects follows §7-8 and §7-9.
func (c *model) CheckEffects(e chips.Effects) error {
	switch {
	case e.Area.Empty():
	case e.Scroll == chips.Up || e.Scroll == chips.Down:
		return chips.Refusef("the %s scrolls only the whole glass %s; leave the area out", c.panel.Chip.Name, e.Scroll)
	case e.Area.Max.X != c.panel.Width:
		return chips.Refusef("an area that the %s scrolls must reach the right edge, at %d, not end at %d", c.panel.Chip.Name, c.panel.Width, e.Area.Max.X)
	}
	return nil
}

func (c *model) Glyph(g text.Glyph) (x, y int, data []byte) {
	if glyphOrder.In(c.panel) == 0 {
		return 0, g.Slot, g.Columns
	}
	rows := len(g.Columns) / 2
	for row := range rows {
		data = append(data, g.Columns[row], g.Columns[rows+row])
	}
	return 0, g.Slot, data
}

func (c *model) GlyphCode(char text.Char) uint16 { return uint16(glyphCode.In(c.panel)) + char.Code }

// Busy can ask only about a fill, whose bit clears itself (§5-2, FNCR).
func (*model) Busy(l *twopage.Link, fill bool) (busy, known bool) {
	return fill && l.Read(regFNCR)&fncrFill != 0, fill
}
