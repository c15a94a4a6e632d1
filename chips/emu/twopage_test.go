package emu_test

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

func TestPagesMixAndInvert(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{Width: 8, Height: 1}, func(_ *testing.T, p twoPageHost) {
		p.put(0b11000000)
		p.layers(0x12)
		p.at(0, 0)
		p.put(0b10100000)
		for mamr, b := range map[byte]byte{0x11: 0xc0, 0x21: 0xa0, 0x31: 0xe0, 0x35: 0x60, 0x39: 0x1f, 0x3d: 0x80} {
			p.layers(mamr)
			p.control(0x04)
			p.wantGlass(dots{{0, 0}: b})
			p.control(0x05)
			p.wantGlass(dots{{0, 0}: ^b})
		}
		p.layers(0x11)
		p.set(0x03, 0x08)
		p.wantGlass(dots{{0, 0}: 0xfc})
		p.control(0x01)
		p.wantGlass(nil)
	})
}

func TestActiveWindowWrapsAndFills(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{}, func(t *testing.T, p twoPageHost) {
		p.set(0x40, 3, 0x20, 4, 0x50, 7, 0x30, 8)
		p.at(3, 7)
		p.put(1, 2, 3, 4, 5)
		p.wantGlass(dots{{3, 7}: 5, {4, 7}: 2, {3, 8}: 3, {4, 8}: 4})
		p.layers(0x91)
		p.cursorBits(0x20)
		p.at(3, 7)
		p.put(1, 2, 3, 4)
		p.wantGlass(dots{{3, 7}: 0xfe, {4, 7}: 0xfc, {3, 8}: 0xfd, {4, 8}: 0xfb})
		p.fill(0x5a)
		p.wantGlass(dots{}.flipped(image.Rect(3, 7, 5, 9), 0x5a))
		want(t, "the fill bit afterwards", p.get(0xf0)&0x08, 0)
	})
}

func TestExtensionModes(t *testing.T) {
	for _, c := range []struct {
		chip          string
		width, height int
		mamr          byte
		second        image.Point
	}{
		{"ra8806", 640, 240, 0x60, image.Pt(40, 0)},
		{"ra8806a", 320, 480, 0x70, image.Pt(0, 240)},
		{"ra8803", 480, 64, 0x60, image.Pt(30, 0)},
		{"ra8803", 320, 480, 0x70, image.Pt(0, 240)},
		{"ra8822", 480, 160, 0x60, image.Pt(30, 0)},
		{"ra8822", 240, 320, 0x70, image.Pt(0, 160)},
	} {
		p := blankTwoPage(t, emu.Config{Chip: c.chip, Width: c.width, Height: c.height})
		last := image.Pt(c.width/8-1, c.height-1).Sub(c.second)
		x, y := byte(last.X), byte(last.Y)
		p.set(0x20, x, 0x21, x, 0x30, y, 0x31, y)
		single := p.Stats().FrameRate
		p.layers(c.mamr | 1)
		p.at(x, y)
		p.put(0x01, 0x80)
		p.layers(c.mamr | 2)
		p.at(x, y)
		p.put(0x03, 0xc0)
		p.wantGlass(dots{{}: 0x80, last: 0x01, c.second: 0xc0, last.Add(c.second): 0x03})
		want(t, "frame rate", p.Stats().FrameRate, single/2)
		p.wantKinds()
	}
}

func TestBlinkingAndTheCursor(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{}, func(t *testing.T, p twoPageHost) {
		p.put(0x81)
		p.at(2, 20)
		p.set(0x11, 0x20, 0x80, 10)
		p.cursorBits(0x04)
		p.wantGlass(dots{{0, 0}: 0x81}.flipped(image.Rect(2, 33, 3, 36), 0xff))

		// sample counts the frames of 40 with each number of bytes lit.
		sample := func() string {
			seen := map[int]int{}
			for range 20 {
				p.waitFrames(2)
				seen[len(p.shown())]++
			}
			return fmt.Sprint(seen)
		}
		want(t, "steady", sample(), "map[4:20]")
		p.cursorBits(0x06)
		want(t, "blinking cursor", sample(), "map[1:10 4:10]")
		p.cursorBits(0)
		p.control(0x06)
		want(t, "blinking glass", sample(), "map[0:10 1:10]")
	})
}

func TestTextStyles(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{}, func(_ *testing.T, p twoPageHost) {
		p.at(1, 3)
		p.print("A \xa5\x40z")
		p.wantGlass(glassWith(placedGlyph{r: 'A', x: 8, y: 3}, placedGlyph{r: '世', x: 24, y: 3, wide: true}, placedGlyph{r: 'z', x: 40, y: 3}))

		for size := range 16 {
			p.fill(0)
			p.set(0xf1, byte(size<<4)|pick[byte](p.isRA8803, 0, 0x0f))
			p.at(0, 0)
			p.print("\xa5\x40R")
			sx, sy := size>>2, size&3
			p.wantGlass(glassWith(placedGlyph{r: '世', wide: true, sx: sx, sy: sy}, placedGlyph{r: 'R', x: 16 * (sx + 1), sx: sx, sy: sy}))
		}

		p.fill(0)
		p.set(0xf1, pick[byte](p.isRA8803, 0, 0x0f))
		p.at(0, 0)
		p.cursorBits(0x10)
		p.print("R")
		p.cursorBits(0x20)
		p.print("R")
		bold := glassWith(placedGlyph{r: 'R'}, placedGlyph{r: 'R', x: 1}, placedGlyph{r: 'R', x: 8})
		p.wantGlass(bold.flipped(image.Rect(1, 0, 2, 16), 0xff))
	})
}

func TestTextInEachBlockAndROM(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{GB: true}, func(_ *testing.T, p twoPageHost) {
		fncr := p.get(0xf0)
		for block := range byte(4) {
			p.set(0xf0, fncr|0x04|block)
			p.print("\xa1")
		}
		p.set(0xf0, fncr)
		p.print("\xca\xc0")
		p.wantGlass(glassWith(placedGlyph{r: '¡'}, placedGlyph{r: 'Ą', x: 8}, placedGlyph{r: 'Ħ', x: 16}, placedGlyph{r: 'Ą', x: 24}, placedGlyph{r: '世', x: 32, wide: true}))
	})
}

// The three cases of RA8806A §6-12-2, and the wrap from the last line to the first.
func TestTextAlignsAndWraps(t *testing.T) {
	const full = "\xa5\x40"
	wide := func(column, y int) placedGlyph { return placedGlyph{r: '世', x: column * 8, y: y, wide: true} }
	onBothTwoPageChips(t, emu.Config{}, func(_ *testing.T, p twoPageHost) {
		p.set(0x40, 2, 0x20, 10, 0x30, 40, 0x11, 0x03)
		p.cursorBits(0x40)
		p.at(5, 0)
		p.print("a" + full + "b" + full + "c" + full)
		p.wantGlass(glassWith(placedGlyph{r: 'a', x: 40}, wide(7, 0), placedGlyph{r: 'b', x: 72}, wide(2, 20), placedGlyph{r: 'c', x: 32, y: 20}, wide(6, 20)))

		p.fill(0)
		p.cursorBits(0)
		p.at(8, 20)
		p.print("a" + full + "b")
		p.wantGlass(glassWith(placedGlyph{r: 'a', x: 64, y: 20}, wide(9, 20), placedGlyph{r: 'b', x: 16}))
	})
}

func TestWrittenAreasFollowTheScan(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{Width: 640, Height: 240}, func(t *testing.T, p twoPageHost) {
		p.layers(0x62)
		p.TakeWritten()
		p.at(1, 5)
		p.put(0, 0)
		want(t, "written", fmt.Sprint(p.TakeWritten()), "[(328,5)-(344,6)]")
	})
	p := blankTwoPage(t, emu.Config{Chip: "ra8806"})
	p.layers(0x01)
	p.set(0x01, 0x07)
	p.TakeWritten()
	p.put(0xc0)
	want(t, "written, in gray and mirrored", fmt.Sprint(p.TakeWritten()), "[(316,239)-(320,240)]")
	p.wantGlass(dots{{39, 239}: 0x01})
}

func TestTwoPageWritesDoNotAllocate(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{}, func(t *testing.T, p twoPageHost) {
		data := repeat(0x55, 100)
		want(t, "allocations", testing.AllocsPerRun(10, func() { p.at(0, 0); p.put(data...) }), 0)
	})
}

// Valid indexes with random values reach far more states than random cycles do.
func TestTwoPageChipsSurviveAnyRegisters(t *testing.T) {
	indexes := []byte("\x00\x01\x02\x03\x0f\x10\x11\x12\x12\x20\x21\x30\x31\x40\x41\x50\x51\x60\x61\x62\x70\x71\x72" +
		"\x80\x90\xa0\xa1\xb1\xc0\xc1\xc4\xe0\xf0\xf1")
	for seed, chip := range []string{"ra8806", "ra8803", "ra8822"} {
		p := blankTwoPage(t, emu.Config{Chip: chip, Width: 203, Height: 128})
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		for i := range 6000 {
			index, value := indexes[random.IntN(len(indexes))], byte(random.Uint32()>>random.IntN(32))
			if index == 0 && i%8 != 0 {
				p.control(value&0x4b | 0x04)
			} else {
				p.set(index, value)
			}
			p.put(byte(random.Uint32()))
			p.Wait(time.Duration(random.IntN(300)) * us)
			p.put(byte(random.Uint32()))
			p.read(pick(p.isRA8803, 0, gpio.RS))
			if i%40 == 0 {
				p.must(p.Inject(emu.FlipRegister{}))
				p.must(p.SetKey(1, 1, i%80 == 0))
				p.must(p.Touch(i%1024, 5))
				p.Wait(time.Hour)
				p.Glass()
				p.TakeWritten()
				p.must(p.Lift())
			}
		}
		p.pulseReset(100 * ms)
		p.Wait(30 * ms)
		want(t, "MAMR after a reset", p.get(0x12), pick[byte](p.isRA8803, 0x11, 0x91))
	}
}

func BenchmarkTwoPageGlass(b *testing.B) {
	p := blankTwoPage(b, emu.Config{Chip: "ra8806"})
	for b.Loop() {
		p.Glass()
	}
}

func TestTwoPageChipsComeBackFromFlippedRegisters(t *testing.T) {
	onBothTwoPageChips(t, emu.Config{}, func(t *testing.T, p twoPageHost) {
		p.put(0xff)
		asleep := 0
		for range 2000 {
			p.must(p.Inject(emu.FlipRegister{}))
			p.Wait(20 * ms)
			if p.State().Asleep {
				asleep++
			}
		}
		want(t, "flips put the chip to sleep, and wake it", asleep > 0 && asleep < 2000, true)
		p.control(0x04)
		p.Wait(20 * ms)
		p.control(0x20)
		p.cursorBits(0)
		p.control(0x04)
		p.wantGlass(dots{{0, 0}: 0xff})
	})
}
