package ra8803

import (
	"image"
	"math/bits"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

// A glass of 128 rows needs DWBR one too high, or else this in FRCA (§5-3).
const (
	quirkRows = 128
	quirkFRCA = 0x0c
)

// bottom returns the number of the row after the last one scanned.
func (c *model) bottom() int {
	rows := int(c.Reg[twopage.RegDWHR]) + 1
	if rows == quirkRows+1 && c.height != rows && c.DisplayMode() != twopage.DispTall {
		return quirkRows
	}
	return rows
}

// lastRowWrong reports whether 128 rows are set up like any other number.
func (c *model) lastRowWrong() bool {
	return c.Reg[twopage.RegDWHR] == quirkRows-1 && c.Reg[regFRCA] != quirkFRCA && c.DisplayMode() != twopage.DispTall
}

// checkScan checks settings that span registers, once the glass shows them.
func (c *model) checkScan() {
	if c.lastRowWrong() {
		c.Report(core.Parameter, "128 rows need DWBR = 80h, or else FRCA = 0Ch")
	}
	if c.Extended() && !c.Is(twopage.RegADSR, bitSGCM) { // §5-2, ADSR
		c.Report(core.Parameter, "an extension mode needs bit 0 of ADSR set")
	}
}

func (c *model) displayWindow() image.Rectangle {
	window := c.Span(regDWLR, regDWTR, twopage.RegDWWR, twopage.RegDWHR)
	return window.Intersect(image.Rect(0, 0, c.Columns, c.bottom()))
}

// frameClocks solves the formula for SCCR (§5-2) for the length of a frame.
func (c *model) frameClocks() int64 {
	segments := max(int(c.Reg[twopage.RegDWWR])+1-int(c.Reg[regDWLR]), 1) * 8
	if c.Extended() {
		segments *= 2
	}
	commons := max(c.bottom()-int(c.Reg[regDWTR]), 1)
	return int64(max(c.Reg[regSCCR], 1)) * int64(segments/c.DriverBits*commons)
}

func (c *model) FrameRate() float64 { return float64(c.Hz) / float64(c.frameClocks()) }

// scrolling reports whether the kind of scroll that ADSR selects is enabled.
func (c *model) scrolling() bool {
	if c.Is(twopage.RegADSR, bitSGCM) {
		return c.Is(twopage.RegADSR, bitAUSG)
	}
	return c.Is(twopage.RegADSR, bitAUCM)
}

// updateScroll moves the picture left or up; the figures that show the direction are not
// available.
func (c *model) updateScroll() {
	switch {
	case !c.scrolling() || c.Is(regAPSR, bitSRFS):
		c.Scroll = twopage.Scroller{}
	case c.asleep():
		c.Scroll.Run(c.Now, 0, 0)
	default:
		c.Scroll.Run(c.Now, c.BlinkPeriod(c.frameClocks()), -1)
	}
}

func (c *model) view() twopage.View {
	v := twopage.View{
		Area: c.displayWindow(), Invert: !c.Is(twopage.RegWLCR, bitDV),
		BlinkPeriod: c.BlinkPeriod(c.frameClocks()), Cursor: c.Underline(1), CursorDots: 0xff,
	}
	if c.Is(twopage.RegWCCR, bitCSD) && c.Is(twopage.RegWLCR, twopage.WlcrTextMD) && c.Text.LastWide { // §7-5-3
		v.Cursor = c.Underline(2)
	}
	switch {
	case !c.scrolling():
	case c.Is(twopage.RegADSR, bitSGCM): // §7-8
		v.Scrolled = c.Span(twopage.RegBGSG, twopage.RegBGCM, twopage.RegDWWR, twopage.RegEDCM)
	default: // §7-9
		v.Scrolled = v.Area
		v.ScrollsDown = true
	}
	// Of eight frames, page 1 has one for each 1 in PNTR, and page 2 the rest
	// (§7-10). The shares are rounded to thirds.
	first := byte(bits.OnesCount8(c.Reg[twopage.RegPNTR]))
	v.Levels = [2]byte{(3*first + 4) / 8, (3*(8-first) + 4) / 8}
	return v
}

func (c *model) Draw(glass *image.Gray) {
	v := c.view()
	c.DrawView(&v, glass)
	// What goes wrong with 128 rows is not documented, so the last row is inverted to make the
	// mistake visible.
	if y := v.Area.Dy() - 1; c.Lit && c.lastRowWrong() && y >= 0 && y < glass.Rect.Dy() {
		row := glass.Pix[y*glass.Stride:][:glass.Rect.Dx()]
		for x := range row {
			row[x] = core.DotOff - row[x]
		}
	}
}

func (c *model) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	v := c.view()
	c.VisitView(&v, visit)
}
