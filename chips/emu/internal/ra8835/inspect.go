package ra8835

import (
	"fmt"
	"image"

	"raiofb/chips/emu/internal/core"
)

func (c *model) State(s *core.State) { s.Asleep = c.asleep }

func (c *model) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	n := c.bytesShown()
	for y := range c.linesShown() {
		for _, l := range c.layersAt(y) {
			if l.attr == attrOff {
				continue
			}
			x := -int(c.hdot)
			for i := range n {
				visit(&c.ram, c.mirror(l.addr+uint16(i)), image.Rect(x, y, x+c.byteWidth(i), y+1))
				x += c.byteWidth(i)
			}
		}
	}
}

func (c *model) LiveRegisters() []core.LiveRegister {
	field := func(name string, bits byte, r *byte) core.LiveRegister {
		return core.LiveRegister{Name: name, Bits: bits, Flip: func(bit byte) { *r ^= bit }}
	}
	live := []core.LiveRegister{
		field("SYSTEM SET P1", c.traits.modeBits&^sysOne, &c.mode), field("FX", 0x0f, &c.fx), field("FY", 0x0f, &c.fy),
		field("C/R", 0xff, &c.cr), field("TC/R", 0xff, &c.tcr), field("L/F", 0xff, &c.lf),
		field("SL1", 0xff, &c.sl[0]), field("SL2", 0xff, &c.sl[1]), field("DISP P1", 0xff, &c.attrs),
		field("CRX", 0x0f, &c.crx), field("CRY", 0x0f, &c.cry), field("OVLAY", 0x1f, &c.ovlay),
		field("HDOT SCR", 0x07, &c.hdot), field("CSRDIR", 0x03, &c.csrdir),
		{Name: "DISP ON/OFF", Bits: 1, Flip: func(byte) {
			c.on = !c.on && !c.asleep
			c.SetLit(c.on)
		}},
	}
	if c.traits.commands[opGRAYSCALE].name != "" {
		live = append(live, field("GRAYSCALE", grayscaleBPP, &c.depth))
	}
	word := func(name string, r *uint16) {
		live = append(live,
			core.LiveRegister{Name: name + "L", Bits: 0xff, Flip: func(bit byte) { *r ^= uint16(bit) }},
			core.LiveRegister{Name: name + "H", Bits: 0xff, Flip: func(bit byte) { *r ^= uint16(bit) << 8 }})
	}
	word("AP", &c.ap)
	word("SAG", &c.sag)
	word("CSR", &c.csr)
	for i := range c.sad {
		word(fmt.Sprintf("SAD%d", i+1), &c.sad[i])
	}
	return live
}
