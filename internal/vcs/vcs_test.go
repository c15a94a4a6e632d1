package vcs

import (
	"bytes"
	"encoding/binary"
	"image"
	"strings"
	"testing"
)

// drawn returns a page of 20x3 pixels as text, after a row of cells in a 9x2 font.
// Its last glyph is a diagonal.
func drawn(t *testing.T, glyphs int, cells ...uint16) string {
	t.Helper()
	font := Font{Width: 9, Height: 2, Count: glyphs, Glyphs: make([]byte, glyphs*GlyphRows*2)}
	copy(font.Glyphs[(glyphs-1)*GlyphRows*2:], []byte{0x80, 0, 0, 0x80})
	// Red is bright here and blue is not, so that the two cannot be taken for each other.
	palette := Palette{1: {255, 200, 0}, 4: {0, 0, 170}, 7: {170, 170, 170}}
	terminal := []byte{1, byte(len(cells)), 0, 0}
	for _, cell := range cells {
		terminal = binary.NativeEndian.AppendUint16(terminal, cell)
	}
	page := Page{Pix: bytes.Repeat([]byte{0x55}, 3*44), Size: image.Pt(20, 3), Stride: 44, PixelSize: 2}
	if err := Draw(page, terminal, font, &palette); err != nil {
		t.Fatal(err)
	}
	var rows []string
	for y := range 3 {
		rows = append(rows, strings.NewReplacer("\xff\xff", "#", "\x00\x00", ".").Replace(string(page.Pix[y*44:][:40])))
	}
	return strings.Join(rows, " ")
}

func TestDraw(t *testing.T) {
	for name, c := range map[string]struct {
		glyphs int
		cells  []uint16
		want   string
	}{
		"on blue and on red":    {256, []uint16{0x17ff, 0x47ff}, "#.........########.. ........#########... ...................."},
		"hidden":                {256, []uint16{0x11ff, 0x77ff}, ".........#########.. .........#########.. ...................."},
		"512 glyphs":            {512, []uint16{0x2fff, 0x2eff}, "#................... ........#........... ...................."},
		"wider than the screen": {256, []uint16{0, 0x07ff, 0x7000}, ".........#.......... .................#.. ...................."},
	} {
		if got := drawn(t, c.glyphs, c.cells...); got != c.want {
			t.Errorf("%s:\n%s, want\n%s", name, got, c.want)
		}
	}
}

func TestATerminalOfTheWrongLengthIsRefused(t *testing.T) {
	for _, terminal := range [][]byte{nil, {1, 1, 0, 0}, {1, 1, 0, 0, 0, 0, 0}} {
		if Draw(Page{}, terminal, Font{}, new(Palette)) == nil {
			t.Errorf("%v is drawn", terminal)
		}
	}
}
