package emu

import (
	"image"
	"math/bits"

	"raiofb/chips/emu/internal/core"
)

// A glass of 128 rows needs DWBR one too high, or else this in FRCA (§5-3).
const (
	ra8803OddRows = 128
	ra8803OddFRCA = 0x0c
)

// bottom returns the number of the row after the last one scanned.
func (c *ra8803) bottom() int {
	rows := int(c.reg[regDWHR]) + 1
	if rows == ra8803OddRows+1 && c.height != rows && c.displayMode() != dispTall {
		return ra8803OddRows
	}
	return rows
}

// lastRowWrong reports whether 128 rows are set up like any other number.
func (c *ra8803) lastRowWrong() bool {
	return c.reg[regDWHR] == ra8803OddRows-1 && c.reg[ra8803FRCA] != ra8803OddFRCA && c.displayMode() != dispTall
}

// checkScan looks at settings that span registers, once the glass shows them.
func (c *ra8803) checkScan() {
	if c.lastRowWrong() {
		c.Report(core.Parameter, "128 rows need DWBR = 80h, or else FRCA = 0Ch")
	}
	if c.extended() && !c.is(regADSR, ra8803SGCM) { // §5-2, ADSR
		c.Report(core.Parameter, "an extension mode needs bit 0 of ADSR set")
	}
}

func (c *ra8803) displayWindow() image.Rectangle {
	window := c.span(ra8803DWLR, ra8803DWTR, regDWWR, regDWHR)
	return window.Intersect(image.Rect(0, 0, c.columns, c.bottom()))
}

// frameClocks turns round the formula for SCCR (§5-2).
func (c *ra8803) frameClocks() int64 {
	segments := max(int(c.reg[regDWWR])+1-int(c.reg[ra8803DWLR]), 1) * 8
	if c.extended() {
		segments *= 2
	}
	commons := max(c.bottom()-int(c.reg[ra8803DWTR]), 1)
	return int64(max(c.reg[ra8803SCCR], 1)) * int64(segments/c.driverBits*commons)
}

func (c *ra8803) FrameRate() float64 { return float64(c.Hz) / float64(c.frameClocks()) }

// scrolling reports whether the kind of scroll that ADSR selects is enabled.
func (c *ra8803) scrolling() bool {
	if c.is(regADSR, ra8803SGCM) {
		return c.is(regADSR, ra8803AUSG)
	}
	return c.is(regADSR, ra8803AUCM)
}

// updateScroll moves the picture left or up; the figures that show the way are lost.
func (c *ra8803) updateScroll() {
	switch {
	case !c.scrolling() || c.is(ra8803APSR, ra8803SRFS):
		c.scroll = scroller{}
	case c.asleep():
		c.scroll.run(c.Now, 0, 0)
	default:
		c.scroll.run(c.Now, c.beat(c.frameClocks()), -1)
	}
}

func (c *ra8803) view() view {
	v := view{
		area: c.displayWindow(), invert: !c.is(regWLCR, ra8803DV),
		beat: c.beat(c.frameClocks()), cursor: c.underline(1), cursorDots: 0xff,
	}
	if c.is(regWCCR, ra8803CSD) && c.is(regWLCR, wlcrTextMD) && c.text.lastWide { // §7-5-3
		v.cursor = c.underline(2)
	}
	switch {
	case !c.scrolling():
	case c.is(regADSR, ra8803SGCM): // §7-8
		v.scrolled = c.span(regBGSG, regBGCM, regDWWR, regEDCM)
	default: // §7-9
		v.scrolled, v.scrollsDown = v.area, true
	}
	// Of eight frames, page 1 has one for each 1 in PNTR, and page 2 the rest
	// (§7-10). The shares are rounded to thirds.
	first := byte(bits.OnesCount8(c.reg[regPNTR]))
	v.levels = [2]byte{(3*first + 4) / 8, (3*(8-first) + 4) / 8}
	return v
}

func (c *ra8803) Draw(glass *image.Gray) {
	v := c.view()
	c.drawView(&v, glass)
	// What goes wrong with 128 rows is not documented, so it is made plain to see.
	if y := v.area.Dy() - 1; c.Lit && c.lastRowWrong() && y >= 0 && y < glass.Rect.Dy() {
		row := glass.Pix[y*glass.Stride:][:glass.Rect.Dx()]
		for x := range row {
			row[x] = core.DotOff - row[x]
		}
	}
}

func (c *ra8803) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	v := c.view()
	c.visitView(&v, visit)
}
