package font

import (
	"testing"
	"unicode"

	"raiofb/chips/emu/internal/core"
)

func TestEachHalfWidthCharacterLooksDifferent(t *testing.T) {
	for _, font := range []func(Block, byte) Glyph{Small, Half} {
		seen := map[Glyph]rune{}
		for i := range blockCount * 256 {
			block, code := Block(i/256), byte(i)
			g, r := font(block, code), block.character(code)
			if blank := g.Rows == [16]uint16{}; blank != unicode.IsSpace(r) {
				t.Errorf("%U at height %d: blank is %v", r, g.Height, blank)
			} else if other, ok := seen[g]; ok && other != r && !blank {
				t.Errorf("%q and %q look the same at height %d", r, other, g.Height)
			}
			seen[g] = r
		}
	}
}

func TestBlocksAreISO8859(t *testing.T) {
	for block, r := range []rune("±ąħą") {
		if got := Block(block).character(0xb1); got != r {
			t.Errorf("B1h in block %d: got %q, want %q", block, got, r)
		}
	}
}

func TestFullWidthCodes(t *testing.T) {
	for _, c := range []struct {
		gb   bool
		code uint16
		r    rune // 0 if the ROM has none
	}{
		{false, 0xa540, '世'}, // RA8806A §6-9-1-3
		{true, 0xcac0, '世'},
		{true, 0xa1a1, '\u3000'},
		{true, 0xa540, 0},
		{true, 0xb040, 0},
		{false, 0xa420, 0},
		{false, 0xfa40, 0},
	} {
		g, ok := Full(c.gb, c.code)
		if ok != (c.r != 0) || ok != (g == drawFull(c.r)) {
			t.Errorf("%04Xh, GB %v: found is %v, and the glyph is %04x; want that of %q", c.code, c.gb, ok, g.Rows, c.r)
		}
	}
	seen := map[Glyph]bool{}
	for code := range 1 << 16 {
		seen[CodeBox(uint16(code))] = true
	}
	if len(seen) != 1<<16 {
		t.Errorf("got %d different boxes, want one for each code", len(seen))
	}
}

func TestGlyphIsWhatTheROMHolds(t *testing.T) {
	full, _ := Full(false, 0xa540)
	for r, g := range map[rune]Glyph{'!': Small(Latin1, '!'), 'ą': Half(Latin1+1, 0xb1), '世': full} {
		for i, shade := range Image(r, g.Width, g.Height).Pix {
			if x, y := i%g.Width, i/g.Width; (shade == core.DotOn) != g.Dot(x, y) {
				t.Errorf("%q: dot %d,%d has the shade %d", r, x, y, shade)
			}
		}
	}
	if Image('A', 16, 8) != nil {
		t.Error("there is a glyph of 16x8")
	}
}
