package ra8835

import "raiofb/chips/emu/internal/core"

// postpone marks a check as due when the parameter list ends, so that the state
// between two parameters is never reported.
func (c *model) postpone(check *bool) {
	*check = true
	c.Alarm = c.Now + listTimeout
}

func (c *model) OnAlarm() { c.runDueChecks() }

// runDueChecks makes the checks that are due.
func (c *model) runDueChecks() {
	due := c.due
	c.due = checks{}
	c.Alarm = core.Never
	if due.line {
		c.checkLine()
	}
	if due.shown && c.on {
		c.checkSetUp()
	}
	if (due.shown || due.inRange) && c.on {
		c.checkMemoryShown(due.shown)
	}
}

// checks is the checks that wait for the end of a parameter list.
type checks struct {
	line    bool // the geometry in SYSTEM SET
	inRange bool // the scan stays inside the fitted memory
	shown   bool // the same as inRange, and all the memory shown has been written
}

func (c *model) checkLine() {
	if c.cr > sysMaxCR {
		c.Reportf(core.Parameter, "C/R is %d, and may be at most %d", c.cr, sysMaxCR)
	}
	if least := int(c.cr) + c.traits.minBlank; int(c.tcr) < least {
		c.Reportf(core.Parameter, "TC/R is %d, and must be at least C/R + %d, which is %d", c.tcr, c.traits.minBlank, least)
	}
	if c.tcr > c.traits.maxTCR {
		c.Reportf(core.Parameter, "TC/R is %d, and may be at most %d", c.tcr, c.traits.maxTCR)
	}
	if c.ap > c.traits.maxAP {
		c.Reportf(core.Parameter, "AP is %04Xh, and may be at most %04Xh", c.ap, c.traits.maxAP)
	}
	if c.lf == 0 { // §2: the least duty is 1/2
		c.Report(core.Parameter, "L/F is 0, and a frame needs two lines")
	} else if c.mode&sysWS != 0 && c.lf%2 == 0 { // §6-2-1-12
		c.Reportf(core.Parameter, "L/F is %d, and must be odd for a dual panel", c.lf)
	}
}

func (c *model) checkOverlay() {
	const allGraphics = ovlayDM1 | ovlayDM2
	modes := c.ovlay & allGraphics
	if modes != 0 && modes != allGraphics && !c.traits.mixesBlocks { // §6-3-5-2
		c.Report(core.Parameter, "DM1 and DM2 of OVLAY differ")
	}
	if modes != allGraphics && c.ovlay&ovlayOV != 0 { // §6-3-5-3
		c.Report(core.Parameter, "OVLAY asks for three layers in text mode")
	}
	if c.ovlay&ovlayMX == ovlayPriority && !c.traits.hasPriority {
		c.Report(core.Parameter, "MX of OVLAY is 11b, which is reserved")
	}
}

// checkSetUp checks the settings that the scan uses.
func (c *model) checkSetUp() {
	for _, s := range [...]struct {
		have bool
		name string
	}{
		{c.have.system, "all of SYSTEM SET"},
		{c.have.scroll, "SCROLL"},
		{c.have.ovlay, "OVLAY"},
		{c.have.hdot, "HDOT SCR"},
		{c.have.attrs, "the parameter of DISP ON/OFF"},
	} {
		if !s.have && c.traits.resetValues == nil {
			c.Reportf(core.Unwritten, "the display is switched on before %s, which has no reset value", s.name)
		}
	}
	if c.attrs&3 != attrOff && c.ovlay&ovlayDM1 != 0 && !c.blockCursor { // §6-3-3-3
		c.Report(core.Parameter, "the cursor is shown in graphics mode with CM clear")
	}
	if c.traits.allCGInRAM && c.mode&sysM0 != 0 && c.sag != 0 && c.showsText() { // S1D13700 §13.3
		c.Reportf(core.Parameter, "CGRAM ADR is %04Xh, and must be 0 while M0 is set", c.sag)
	}
}

// checkMemoryShown checks that the bytes shown are inside the fitted memory and, if
// forNoise is set, that they have been written.
func (c *model) checkMemoryShown(forNoise bool) {
	var past, noise bool
	n := c.bytesShown()
	for y := range c.linesShown() {
		for _, l := range c.layersAt(y) {
			if l.attr == attrOff {
				continue
			}
			size := len(c.ram.Data)
			past = past || size < maxMemory && int(l.addr)+n > size
			for i := 0; forNoise && !noise && i < n; i++ {
				noise = !c.ram.Written[c.mirror(l.addr+uint16(i))]
			}
		}
	}
	if past {
		c.Report(core.Address, "the scan runs past the fitted memory, which mirrors")
	}
	if noise {
		c.Report(core.Unwritten, core.NoiseShown)
	}
}
