package emu

import (
	"image"
	"math/bits"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

// A glass of 128 rows needs DWBR one too high, or else this in FRCA (§5-3).
const (
	ra8803OddRows = 128
	ra8803OddFRCA = 0x0c
)

// bottom returns the number of the row after the last one scanned.
func (c *ra8803) bottom() int {
	rows := int(c.Reg[twopage.RegDWHR]) + 1
	if rows == ra8803OddRows+1 && c.height != rows && c.DisplayMode() != twopage.DispTall {
		return ra8803OddRows
	}
	return rows
}

// lastRowWrong reports whether 128 rows are set up like any other number.
func (c *ra8803) lastRowWrong() bool {
	return c.Reg[twopage.RegDWHR] == ra8803OddRows-1 && c.Reg[ra8803FRCA] != ra8803OddFRCA && c.DisplayMode() != twopage.DispTall
}

// checkScan looks at settings that span registers, once the glass shows them.
func (c *ra8803) checkScan() {
	if c.lastRowWrong() {
		c.Report(core.Parameter, "128 rows need DWBR = 80h, or else FRCA = 0Ch")
	}
	if c.Extended() && !c.Is(twopage.RegADSR, ra8803SGCM) { // §5-2, ADSR
		c.Report(core.Parameter, "an extension mode needs bit 0 of ADSR set")
	}
}

func (c *ra8803) displayWindow() image.Rectangle {
	window := c.Span(ra8803DWLR, ra8803DWTR, twopage.RegDWWR, twopage.RegDWHR)
	return window.Intersect(image.Rect(0, 0, c.Columns, c.bottom()))
}

// frameClocks turns round the formula for SCCR (§5-2).
func (c *ra8803) frameClocks() int64 {
	segments := max(int(c.Reg[twopage.RegDWWR])+1-int(c.Reg[ra8803DWLR]), 1) * 8
	if c.Extended() {
		segments *= 2
	}
	commons := max(c.bottom()-int(c.Reg[ra8803DWTR]), 1)
	return int64(max(c.Reg[ra8803SCCR], 1)) * int64(segments/c.DriverBits*commons)
}

func (c *ra8803) FrameRate() float64 { return float64(c.Hz) / float64(c.frameClocks()) }

// scrolling reports whether the kind of scroll that ADSR selects is enabled.
func (c *ra8803) scrolling() bool {
	if c.Is(twopage.RegADSR, ra8803SGCM) {
		return c.Is(twopage.RegADSR, ra8803AUSG)
	}
	return c.Is(twopage.RegADSR, ra8803AUCM)
}

// updateScroll moves the picture left or up; the figures that show the way are lost.
func (c *ra8803) updateScroll() {
	switch {
	case !c.scrolling() || c.Is(ra8803APSR, ra8803SRFS):
		c.Scroll = twopage.Scroller{}
	case c.asleep():
		c.Scroll.Run(c.Now, 0, 0)
	default:
		c.Scroll.Run(c.Now, c.BlinkPeriod(c.frameClocks()), -1)
	}
}

func (c *ra8803) view() twopage.View {
	v := twopage.View{
		Area: c.displayWindow(), Invert: !c.Is(twopage.RegWLCR, ra8803DV),
		BlinkPeriod: c.BlinkPeriod(c.frameClocks()), Cursor: c.Underline(1), CursorDots: 0xff,
	}
	if c.Is(twopage.RegWCCR, ra8803CSD) && c.Is(twopage.RegWLCR, twopage.WlcrTextMD) && c.Text.LastWide { // §7-5-3
		v.Cursor = c.Underline(2)
	}
	switch {
	case !c.scrolling():
	case c.Is(twopage.RegADSR, ra8803SGCM): // §7-8
		v.Scrolled = c.Span(twopage.RegBGSG, twopage.RegBGCM, twopage.RegDWWR, twopage.RegEDCM)
	default: // §7-9
		v.Scrolled, v.ScrollsDown = v.Area, true
	}
	// Of eight frames, page 1 has one for each 1 in PNTR, and page 2 the rest
	// (§7-10). The shares are rounded to thirds.
	first := byte(bits.OnesCount8(c.Reg[twopage.RegPNTR]))
	v.Levels = [2]byte{(3*first + 4) / 8, (3*(8-first) + 4) / 8}
	return v
}

func (c *ra8803) Draw(glass *image.Gray) {
	v := c.view()
	c.DrawView(&v, glass)
	// What goes wrong with 128 rows is not documented, so it is made plain to see.
	if y := v.Area.Dy() - 1; c.Lit && c.lastRowWrong() && y >= 0 && y < glass.Rect.Dy() {
		row := glass.Pix[y*glass.Stride:][:glass.Rect.Dx()]
		for x := range row {
			row[x] = core.DotOff - row[x]
		}
	}
}

func (c *ra8803) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	v := c.view()
	c.VisitView(&v, visit)
}
