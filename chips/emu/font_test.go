package emu

import (
	"testing"
	"unicode"

	"raiofb/chips/emu/internal/core"
)

func TestEachHalfWidthCharacterLooksDifferent(t *testing.T) {
	for _, font := range []func(fontBlock, byte) glyph{smallGlyph, halfGlyph} {
		seen := map[glyph]rune{}
		for i := range blocks * 256 {
			block, code := fontBlock(i/256), byte(i)
			g, r := font(block, code), block.character(code)
			if blank := g.rows == [16]uint16{}; blank != unicode.IsSpace(r) {
				t.Errorf("%U at height %d: blank is %v", r, g.height, blank)
			} else if other, ok := seen[g]; ok && other != r && !blank {
				t.Errorf("%q and %q look the same at height %d", r, other, g.height)
			}
			seen[g] = r
		}
	}
}

func TestBlocksAreISO8859(t *testing.T) {
	for block, r := range []rune("±ąħą") {
		if got := fontBlock(block).character(0xb1); got != r {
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
		g, ok := fullGlyph(c.gb, c.code)
		if ok != (c.r != 0) || ok != (g == drawFull(c.r)) {
			t.Errorf("%04Xh, GB %v: found is %v, and the glyph is %04x; want that of %q", c.code, c.gb, ok, g.rows, c.r)
		}
	}
	seen := map[glyph]bool{}
	for code := range 1 << 16 {
		seen[codeBox(uint16(code))] = true
	}
	if len(seen) != 1<<16 {
		t.Errorf("got %d different boxes, want one for each code", len(seen))
	}
}

func TestGlyphIsWhatTheROMHolds(t *testing.T) {
	full, _ := fullGlyph(false, 0xa540)
	for r, g := range map[rune]glyph{'!': smallGlyph(latin1, '!'), 'ą': halfGlyph(latin1+1, 0xb1), '世': full} {
		for i, shade := range glyphImage(r, g.width, g.height).Pix {
			if x, y := i%g.width, i/g.width; (shade == core.DotOn) != g.dot(x, y) {
				t.Errorf("%q: dot %d,%d has the shade %d", r, x, y, shade)
			}
		}
	}
	if glyphImage('A', 16, 8) != nil {
		t.Error("there is a glyph of 16x8")
	}
}
