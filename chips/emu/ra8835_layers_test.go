package emu_test

import (
	"fmt"
	"image"
	"testing"
	"time"

	"raiofb/chips/emu"
)

// The programs of §8-1-3 to §8-1-5, byte for byte. Each layer gets a mark in its
// first and last places, and the cursor stands off the glass.
func TestRA8835DisplayModeExamples(t *testing.T) {
	type mark struct {
		addr uint16
		b    byte
	}
	block := dots{}
	for y := range 8 {
		block[image.Pt(0, y)], block[image.Pt(39, 192+y)] = 0xfc, 0xfc
	}
	block[image.Pt(0, 0)], block[image.Pt(39, 199)] = 0xfd, 0xfe
	for _, c := range []struct {
		name            string
		scroll, csrform []byte
		ovlay           byte
		marks           []mark
		want            dots
	}{
		{"text and graphics", []byte{0, 0, 0xc8, 0xe8, 0x03, 0xc8, 0, 0, 0, 0}, []byte{0x04, 0x86}, 0x00,
			[]mark{{0, 0x10}, {999, 0x10}, {1000, 0x01}, {8999, 0x02}}, block},
		{"two layers", []byte{0, 0, 0xc8, 0x40, 0x1f, 0xc8, 0, 0, 0, 0}, []byte{0x07, 0x87}, 0x0c,
			[]mark{{0, 1}, {7999, 2}, {8000, 4}, {15999, 8}}, dots{{0, 0}: 5, {39, 199}: 10}},
		// Its DISP ON leaves the third layer off.
		{"three layers", []byte{0, 0, 0xc8, 0x40, 0x1f, 0xc8, 0x80, 0x3e, 0, 0}, []byte{0x07, 0x87}, 0x1c,
			[]mark{{0, 1}, {7999, 2}, {8000, 4}, {15999, 8}, {16000, 16}, {23999, 32}}, dots{{0, 0}: 5, {39, 199}: 10}},
	} {
		t.Run(c.name, func(t *testing.T) {
			h := ready(t, emu.Config{Chip: "ra8835a", Width: 320, Height: 200, Clock: 6e6})
			h.send(0x4c)
			h.poke(0, repeat(0, 24000)...)
			for _, m := range c.marks {
				h.poke(m.addr, m.b)
			}
			h.poke(0x7000)
			h.send(0x40, 0x30, 0x87, 0x07, 0x27, 0x2f, 0xc7, 0x28, 0x00)
			h.send(0x44, c.scroll...)
			h.send(0x5d, c.csrform...)
			h.send(0x5a, 0x00)
			h.send(0x5b, c.ovlay)
			h.send(0x59, 0x16)
			h.wantGlass(c.want)
			if c.ovlay == 0x1c {
				h.send(0x59, 0x56)
				h.wantGlass(dots{{0, 0}: 21, {39, 199}: 42})
			}
			h.wantKinds()
		})
	}
}

// Tables 12 and 13, with W/S = 1.
func TestRA8835DualPanel(t *testing.T) {
	h := graphics8835(t)
	h.send(0x58)
	h.send(0x40, 0x38)
	h.send(0x44, 0x00, 0x00, 119, 0x00, 0x18, 119, 0x00, 0x30, 0x00, 0x48)
	for block := range uint16(4) {
		h.poke(block*0x1800, 1<<block)
		h.poke(block*0x1800+119*40, 0x10<<block)
	}
	h.send(0x59, 0x54)
	h.wantGlass(dots{{0, 0}: 0x03, {0, 119}: 0x30, {0, 120}: 0x0c, {0, 239}: 0xc0})
	h.send(0x59, 0x44)
	h.wantGlass(dots{{0, 0}: 0x01, {0, 119}: 0x10, {0, 120}: 0x04, {0, 239}: 0x40})
	h.send(0x44, 0x00, 0x00, 118)
	h.wantGlass(dots{{0, 0}: 0x01, {0, 120}: 0x04, {0, 239}: 0x40})
	h.wantKinds()
}

func TestRA8835ROMGlyphsDiffer(t *testing.T) {
	h := graphics8835(t)
	h.send(0x5b, 0x00)
	var codes []byte
	for code := byte(0x21); code < 0xe0; code++ {
		if code < 0x80 || code > 0xa0 {
			codes = append(codes, code)
		}
	}
	h.poke(0, codes...)
	shown, seen := h.shown(), map[[8]byte]byte{{}: ' '}
	for i, code := range codes {
		var g [8]byte
		for y := range g {
			g[y] = shown[image.Pt(i%40, i/40*8+y)]
			want(t, fmt.Sprintf("dots of %02Xh outside 5x7", code), g[y]&pick[byte](y == 7, 0x07, 0xff), 0)
		}
		if other, ok := seen[g]; ok {
			t.Errorf("%02Xh looks like %02Xh", code, other)
		}
		seen[g] = code
	}
	h.wantKinds()
}

func TestRA8835TextWrittenCoversItsCell(t *testing.T) {
	h := graphics8835(t)
	h.send(0x5b, 0x00)
	h.TakeWritten()
	h.poke(41, 'A')
	want(t, "written", fmt.Sprint(h.TakeWritten()), "[(8,8)-(16,16)]")
}

// §7-7: with TC/R - C/R = 20, a line has 13 byte times that are free of snow.
func TestRA8835Collisions(t *testing.T) {
	const byteTime, line = 900, 60*900 + 100
	h := graphics8835(t)
	want(t, "collisions with the display off", h.Stats().Collisions, 0)
	h.send(0x58)
	start := h.Stats().Elapsed + 200
	h.send(0x40, 0x30, 0x87, 0x07, 39, 59)
	h.send(0x59, 0x04)
	h.poke(0)
	for n := range time.Duration(60) {
		h.Wait(2*line - (h.Stats().Elapsed-start)%line + n*byteTime)
		before := h.Stats().Collisions
		h.write(0, 0)
		want(t, fmt.Sprint("clean in byte time ", int(n)), h.Stats().Collisions == before, n >= 45 && n < 58)
	}
	h.wantKinds()
}
