package ra8835

import (
	"sync"

	"raiofb/chips/emu/internal/font"
)

// glyphRow returns one row of a character's bitmap (§7-16, §7-17).
func (c *model) glyphRow(code byte, row int) byte {
	height := 8
	if c.mode&sysM2 != 0 {
		height = 16
	}
	base := uint16(externalCG)
	switch {
	case row >= height:
		return 0
	case code >= 0x80 && code < 0xa0: // CG RAM1
		base = c.sag
	case c.traits.allCGInRAM && (code >= 0xe0 || c.mode&sysM0 != 0):
		base = c.sag
	case code >= 0xe0 && c.mode&sysM1 != 0: // CG RAM2, §7-16-1
		base = c.sag
		code &^= 0x40
	case code < 0xe0 && c.mode&sysM0 == 0:
		return fontROM()[code][row]
	}
	return c.ram.Data[c.mirror(base+uint16(int(code)*height+row))]
}

// fontROM stands in for the internal ROM of §8-7, with glyphs of the same size.
var fontROM = sync.OnceValue(func() *[256][16]byte {
	var rom [256][16]byte
	for code := 0x10; code < 0x20; code++ {
		copy(rom[code][:], []byte{0xfc, 0xfc, 0xfc, 0xfc, 0xfc, 0xfc, 0xfc, 0xfc})
	}
	for code := '!'; code <= '~'; code++ {
		g := font.DrawSmall(code)
		for y := range g.Height {
			rom[code][y] = g.Bits(0, y)
		}
	}
	// The rest are boxes with their code inside, so that each looks different.
	box := func(code byte) [16]byte {
		return [16]byte{0xf8, 0x88 | code>>6<<4, 0x88, 0x88 | code>>3&7<<4, 0x88, 0x88 | code&7<<4, 0xf8}
	}
	rom[0x7f] = box(0x7f)
	for code := byte(0xa1); code < 0xe0; code++ {
		rom[code] = box(code)
	}
	return &rom
})
