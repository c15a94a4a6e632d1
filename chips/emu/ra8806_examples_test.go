package emu_test

import (
	"image"
	"maps"
	"strings"
	"testing"

	"raiofb/chips/emu"
)

// These are the program examples of the RA8806A's specification.

func example8806(t testing.TB) twoPageHost { return blankTwoPage(t, emu.Config{Chip: "ra8806a"}) }

// putSlowly writes data after MWCR, with the examples' Delay2us(50) after each byte.
func (p twoPageHost) putSlowly(data ...byte) {
	p.send(0xb0)
	for _, b := range data {
		p.write(0, b)
		p.Wait(100 * us)
	}
}

var exampleFullFont = []byte{
	0x00, 0x00, 0x07, 0x1f, 0x20, 0x67, 0x68, 0x09, 0x1a, 0x15, 0x16, 0x15, 0x12, 0x1f, 0x00, 0x00,
	0x00, 0x00, 0xe0, 0xf8, 0x04, 0xe6, 0x16, 0x90, 0x58, 0xa8, 0x68, 0xa8, 0x48, 0xf8, 0x00, 0x00,
}

// §6-9-2: four bands, from the lightest to the darkest.
func TestRA8806GrayExample(t *testing.T) {
	p := example8806(t)
	p.send(0x12, 0x01)
	p.moveTo(0, 0)
	p.send(0xb0)
	for _, b := range []byte{0x00, 0x55, 0xaa, 0xff} {
		p.write(0, repeat(b, 4800)...)
	}
	for i, shade := range p.Glass().Pix {
		if band := i / (320 * 60); int(shade) != 255-85*band {
			t.Fatalf("dot %d,%d of band %d has the shade %d", i%320, i/320, band, shade)
		}
	}
	p.wantKinds()
}

// §6-10-1, example 1.
func TestRA8806FullSizeCGRAMExample(t *testing.T) {
	p := example8806(t)
	p.set(0x12, 0x10, 0x70, 0x05, 0x60, 0x00)
	p.putSlowly(exampleFullFont...)
	want(t, "CURY, by note 2", p.get(0x70), 6)
	p.set(0x12, 0x11, 0x00, 0x0c)
	p.moveTo(5, 5)
	p.send(0xb0, 0x9f, 0x05)
	p.wantGlass(columns(5, 5, exampleFullFont))
	p.wantKinds()
}

// §6-10-1, example 2.
func TestRA8806HalfSizeCGRAMExample(t *testing.T) {
	font := []byte{0x00, 0x82, 0x44, 0x28, 0xfe, 0x10, 0x10, 0x10, 0xfe, 0x10, 0x10, 0x38, 0x54, 0x92, 0x10, 0x00}
	p := example8806(t)
	p.set(0x12, 0x10, 0x70, 0x02, 0x60, 0x10)
	p.putSlowly(font...)
	p.set(0x12, 0x11, 0x00, 0x0c)
	p.moveTo(5, 5)
	p.send(0xb0, 0x8f, 0x05)
	p.wantGlass(columns(5, 5, font))
	p.wantKinds()
}

// §6-10-2, example 3.
func TestRA8806DDRAMFontExample(t *testing.T) {
	p := example8806(t)
	p.send(0x12, 0xa1)
	p.moveTo(0x0a, 0x20)
	p.putSlowly(exampleFullFont[:16]...)
	p.moveTo(0x0b, 0x20)
	p.putSlowly(exampleFullFont[16:]...)
	p.set(0x12, 0x22, 0x00, 0x0c)
	p.moveTo(3, 3)
	p.send(0xb0, 0x92, 0x05)
	p.wantGlass(columns(3, 3, exampleFullFont))
	p.wantKinds()
}

// §6-10-3, example 4, with the codes of its program and not those of its text.
func TestRA8806SymbolExample(t *testing.T) {
	font := []byte{
		0x00, 0x02, 0x06, 0x0a, 0x12, 0x23, 0x40, 0x80, 0x40, 0x23, 0x12, 0x0a, 0x06, 0x02, 0x00, 0x00,
		0x00, 0x00, 0x00, 0x00, 0x00, 0xff, 0x00, 0x00, 0x00, 0xff, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
		0x00, 0x80, 0xc0, 0xa0, 0x90, 0x88, 0x04, 0x02, 0x04, 0x88, 0x90, 0xa0, 0xc0, 0x80, 0x00, 0x00,
	}
	p := example8806(t)
	p.send(0x12, 0xa1)
	for part := range byte(3) {
		p.moveTo(0x02+part, 0x10)
		p.putSlowly(font[16*part:][:16]...)
	}
	p.set(0x12, 0x22, 0x00, 0x0c)
	p.moveTo(3, 3)
	p.send(0xb0)
	for part := range byte(3) {
		p.write(0, 0x81, 0x02+part)
		p.Wait(20 * us)
	}
	p.wantGlass(columns(3, 3, font))
	p.wantKinds()
}

// §6-11-1 and §6-11-2, in all four directions. They leave out MWCR, which §6-1-3 demands.
func TestRA8806ScrollExamples(t *testing.T) {
	window := image.Rect(0x05*8, 0x20, 0x23*8, 0xd1)
	for adsr, step := range map[byte]image.Point{0x01: {8, 0}, 0x05: {-8, 0}, 0x03: {0, 1}, 0x07: {0, -1}} {
		p := example8806(t)
		p.set(0x00, 0x0c, 0x61, 0x05, 0x62, 0x22, 0x71, 0x20, 0x72, 0xd0)
		p.putSlowly([]byte(strings.Repeat("\xb7\xe7\xa6\xf6\xac\xec\xa7\xdeRAiO ", 24)[:300])...)
		before := p.shown()
		p.send(0x03, adsr)
		p.waitFrames(3.5)
		p.wantGlass(before.moved(func(x, y int) (int, int) {
			at := image.Pt(x, y)
			if at.In(window) {
				at = at.Add(step.Mul(3)).Mod(window)
			}
			return at.X, at.Y
		}))
		want(t, "the text has moved", maps.Equal(p.shown(), before), false)
		p.wantKinds()
	}
}

// §6-9-4, figure 6-45: text that reads from the top left of a glass turned to the right.
func TestRA8806RotationExample(t *testing.T) {
	turned := func(x, y int) (int, int) { return y, 239 - x }
	p := example8806(t)
	p.set(0x10, 0x08, 0x01, 0x05)
	p.print("RAiO")
	text := []placedGlyph{{r: 'R'}, {r: 'A', x: 8}, {r: 'i', x: 16}, {r: 'O', x: 24}}
	p.wantGlass(glassWith(text...).moved(turned))

	// Enlargement, the line gap and the cursor, as the section goes on to list.
	p.set(0xf1, 0x40, 0x11, 0x28, 0x10, 0x0c, 0x70, 224)
	p.print("x\xa5\x40")
	text = append(text, placedGlyph{r: 'x', x: 224, sx: 1}, placedGlyph{r: '世', y: 24, wide: true, sx: 1})
	p.wantGlass(glassWith(text...).moved(turned).flipped(image.Rect(3, 192, 4, 208), 0xe0))
	p.wantKinds()
}
