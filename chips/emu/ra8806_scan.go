package emu

import (
	"image"

	"raiofb/chips/emu/internal/core"
)

// lineClocks returns the clocks that a line spends scanning, and in all (§6-2-4).
func (c *ra8806) lineClocks() (scan, total int64) {
	xck := int64(8) >> (c.reg[regMISC] >> 2 & 3)
	shifts := int64(c.reg[regDWWR]) + 1
	if c.driverBits == 4 {
		shifts *= 2
	}
	if c.extended() {
		shifts *= 2
	}
	return shifts * xck, (shifts + int64(c.reg[regITCR])) * xck
}

func (c *ra8806) scanning() bool {
	scan, total := c.lineClocks()
	return c.ClocksSince(0)%total < scan
}

func (c *ra8806) frameClocks() int64 {
	_, total := c.lineClocks()
	return total * (int64(c.reg[regDWHR]) + 1)
}

func (c *ra8806) FrameRate() float64 { return float64(c.Hz) / float64(c.frameClocks()) }

func (c *ra8806) displayWindow() image.Rectangle {
	return image.Rect(0, 0, int(c.reg[regDWWR])+1, int(c.reg[regDWHR])+1).Intersect(c.page())
}

// updateScroll follows ADSR (§5-2).
func (c *ra8806) updateScroll() {
	way := int64(1)
	switch {
	case !c.is(regADSR, adsrScrEn):
		c.scroll = scroller{}
		return
	case c.is(regADSR, adsrScrPend) || c.asleep():
		way = 0
	case c.is(regADSR, adsrScrDir):
		way = -1
	}
	c.scroll.run(c.Now, c.beat(c.frameClocks()), way)
}

func (c *ra8806) view() view {
	v := view{
		area: c.displayWindow(), invert: c.is(regWLCR, wlcrGINV), packed: true, lowFirst: c.grayLowFirst,
		mirrorX: c.is(regMISC, miscSDIR), mirrorY: c.is(regMISC, miscCDIR),
		beat: c.beat(c.frameClocks()), cursor: c.underline(1), cursorDots: 0xff,
	}
	if c.is(regADSR, adsrScrEn) {
		v.scrolled, v.scrollsDown = c.span(regBGSG, regBGCM, regEDSG, regEDCM), c.is(regADSR, adsrScrHV)
	}
	if c.is(regWCCR, wccrT90Deg) { // §6-12-4
		v.cursor.Min.Y = v.cursor.Max.Y - glyphRows
		v.cursorDots <<= 7 - c.reg[regCHWI]>>4&7
	}
	return v
}

func (c *ra8806) Draw(glass *image.Gray) {
	v := c.view()
	c.drawView(&v, glass)
}

func (c *ra8806) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	v := c.view()
	c.visitView(&v, visit)
}
