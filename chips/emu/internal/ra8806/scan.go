package ra8806

import (
	"image"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

// lineClocks returns the clocks that a line spends scanning, and in all (§6-2-4).
func (c *model) lineClocks() (scan, total int64) {
	xck := int64(8) >> (c.Reg[twopage.RegMISC] >> 2 & 3)
	shifts := int64(c.Reg[twopage.RegDWWR]) + 1
	if c.DriverBits == 4 {
		shifts *= 2
	}
	if c.Extended() {
		shifts *= 2
	}
	return shifts * xck, (shifts + int64(c.Reg[regITCR])) * xck
}

func (c *model) scanning() bool {
	scan, total := c.lineClocks()
	return c.ClocksSince(0)%total < scan
}

func (c *model) frameClocks() int64 {
	_, total := c.lineClocks()
	return total * (int64(c.Reg[twopage.RegDWHR]) + 1)
}

func (c *model) FrameRate() float64 { return float64(c.Hz) / float64(c.frameClocks()) }

func (c *model) displayWindow() image.Rectangle {
	return image.Rect(0, 0, int(c.Reg[twopage.RegDWWR])+1, int(c.Reg[twopage.RegDWHR])+1).Intersect(c.PageArea())
}

// updateScroll follows ADSR (§5-2).
func (c *model) updateScroll() {
	direction := int64(1)
	switch {
	case !c.Is(twopage.RegADSR, adsrScrEn):
		c.Scroll = twopage.Scroller{}
		return
	case c.Is(twopage.RegADSR, adsrScrPend) || c.asleep():
		direction = 0
	case c.Is(twopage.RegADSR, adsrScrDir):
		direction = -1
	}
	c.Scroll.Run(c.Now, c.BlinkPeriod(c.frameClocks()), direction)
}

func (c *model) view() twopage.View {
	v := twopage.View{
		Area: c.displayWindow(), Invert: c.Is(twopage.RegWLCR, wlcrGINV), Packed: true, LowFirst: c.grayLowFirst,
		MirrorX: c.Is(twopage.RegMISC, miscSDIR), MirrorY: c.Is(twopage.RegMISC, miscCDIR),
		BlinkPeriod: c.BlinkPeriod(c.frameClocks()), Cursor: c.Underline(1), CursorDots: 0xff,
	}
	if c.Is(twopage.RegADSR, adsrScrEn) {
		v.Scrolled = c.Span(twopage.RegBGSG, twopage.RegBGCM, regEDSG, twopage.RegEDCM)
		v.ScrollsDown = c.Is(twopage.RegADSR, adsrScrHV)
	}
	if c.Is(twopage.RegWCCR, wccrT90Deg) { // §6-12-4
		v.Cursor.Min.Y = v.Cursor.Max.Y - twopage.GlyphRows
		v.CursorDots <<= 7 - c.Reg[twopage.RegCHWI]>>4&7
	}
	return v
}

func (c *model) Draw(glass *image.Gray) {
	v := c.view()
	c.DrawView(&v, glass)
}

func (c *model) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	v := c.view()
	c.VisitView(&v, visit)
}
