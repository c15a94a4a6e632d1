package ra8816_test

import (
	"bytes"
	"image"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

// stamp puts the emulator's stand-ins for s on b.
func stamp(b *chips.Bitmap, x, y, height int, s string) {
	for _, c := range s {
		width := 8
		if c > 0xff {
			width = 16
		}
		for i, shade := range emu.Glyph(c, width, height).Pix {
			b.SetDot(x+i%width, y+i/width, shade == 0)
		}
		x += width
	}
}

func TestAMessageHasTheGlassUntilItIsCleared(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for _, gb := range []bool{false, true} {
			r := start(t, bus, writeOnly, func(s *setup) { s.GB = gb })
			r.draw(r.noise(1))
			r.must(r.SetIcon(5, true))
			r.must(r.SetMessage(&chips.Message{Text: "A中文b\nline two fills it", X: 8, Y: 3, LineGap: 2}))
			want := chips.NewBitmap(144, 64)
			stamp(want, 8, 3, 16, "A中文b")
			stamp(want, 8, 21, 16, "line two fills it")
			r.draw(r.noise(2))
			r.want(want.Dot)
			r.must(r.SetMessage(nil))
			r.draw(r.shown)
			r.want(r.shown.Dot)
			if !r.module.State().Icons[5] {
				t.Error("the icon went out")
			}
		}
	})
}

func TestSmallInverseTextOnAPattern(t *testing.T) {
	r := start(t, chip("ra8815"), bus(gpio.FourWireA, 0))
	r.must(r.SetMessage(&chips.Message{Text: "hi", Small: true, Inverse: true, Align: chips.Right, Y: 24, Pattern: 0x80}))
	text := chips.NewBitmap(128, 32)
	stamp(text, 112, 24, 8, "hi")
	r.want(func(x, y int) bool {
		if x >= 112 && y >= 24 {
			return !text.Dot(x, y)
		}
		return x%8 == 0
	})
}

func TestGlyphsAreStyledLikeTheROM(t *testing.T) {
	wide, narrow := chips.NewBitmap(16, 16), chips.NewBitmap(8, 16)
	stamp(wide, 0, 0, 16, "中")
	stamp(narrow, 0, 0, 16, "k")
	r := start(t)
	var glasses []string
	for _, m := range []chips.Message{{}, {Bold: true}, {Bold: true, Inverse: true}} {
		m.Text = "中k中"
		r.must(r.SetMessage(&m))
		rom := r.module.Glass()
		m.Text = "☺♥中"
		m.Glyphs = map[rune]*chips.Bitmap{'☺': wide, '♥': narrow}
		r.must(r.SetMessage(&m))
		r.want(func(x, y int) bool { return rom.GrayAt(x, y).Y == 0 })
		glasses = append(glasses, string(rom.Pix))
	}
	if glasses[0] == glasses[1] || glasses[1] == glasses[2] {
		t.Error("a style made no difference")
	}
}

func TestUpperHalf(t *testing.T) {
	var spy registers
	r := start(t, assume("upper_half", 1), tap(spy.tap))
	r.must(r.SetMessage(&chips.Message{Text: "ñx"}))
	if !bytes.HasSuffix(spy.stored, []byte{0xa4, 'x'}) {
		t.Errorf("the codes end in % x, want a4 78", spy.stored[max(len(spy.stored)-2, 0):])
	}
	want := chips.NewBitmap(144, 64)
	stamp(want, 8, 0, 16, "x") // so the code before it was not taken for a lead byte
	glass := r.module.Glass()
	r.want(func(x, y int) bool { return want.Dot(x, y) || x < 8 && glass.GrayAt(x, y).Y == 0 })
}

// sees reports whether the glass is as wanted at some time within d.
func (r *rig) sees(d time.Duration, want func(x, y int) bool) bool {
	for end := r.now() + d; r.now() < end; r.module.Wait(d / 40) {
		if r.differs(want) == "" {
			return true
		}
	}
	return false
}

func TestCursor(t *testing.T) {
	r := start(t)
	text := chips.NewBitmap(144, 64)
	stamp(text, 0, 0, 16, "ab")
	withCursor := func(x, y int) bool { return text.Dot(x, y) || inside(image.Rect(16, 13, 24, 16), x, y) }
	r.must(r.SetMessage(&chips.Message{Text: "ab", Cursor: chips.Steady, CursorHeight: 3}))
	r.must(r.SetIcon(1, true))
	r.must(r.PulseInt())
	r.repair(0)
	r.want(withCursor)
	r.must(r.SetMessage(&chips.Message{Text: "ab", Cursor: chips.Blinking, CursorHeight: 3}))
	if !r.sees(5*time.Second, text.Dot) || !r.sees(5*time.Second, withCursor) {
		t.Error("the cursor does not blink")
	}
	r.must(r.SetMessage(&chips.Message{Text: "ab", Blink: true}))
	if !r.sees(5*time.Second, blank) || !r.sees(5*time.Second, text.Dot) {
		t.Error("the message does not blink")
	}
	r.must(r.SetMessage(nil))
	r.draw(r.noise(1))
	r.want(r.shown.Dot)
	if r.sees(5*time.Second, blank) {
		t.Error("the picture blinks")
	}
}

func TestInvertAndBlink(t *testing.T) {
	r := start(t, size(132, 48))
	b := r.noise(1)
	r.draw(b)
	for _, area := range []image.Rectangle{{}, image.Rect(8, 5, 40, 30), image.Rect(128, 47, 132, 48)} {
		in := func(x, y int) bool { return area.Empty() || inside(area, x, y) }
		r.must(r.SetEffects(chips.Effects{Invert: true, Area: area}))
		r.want(func(x, y int) bool { return b.Dot(x, y) != in(x, y) })
		r.must(r.SetEffects(chips.Effects{Blink: true, Area: area, Period: 200 * time.Millisecond}))
		if !r.sees(time.Second, func(x, y int) bool { return b.Dot(x, y) && !in(x, y) }) || !r.sees(time.Second, b.Dot) {
			t.Errorf("%v does not blink", area)
		}
	}
	r.must(r.SetEffects(chips.Effects{}))
	r.want(b.Dot)
}

func TestScroll(t *testing.T) {
	for way, step := range map[chips.Direction]image.Point{chips.ToLeft: {-1, 0}, chips.ToRight: {1, 0}, chips.Up: {0, -1}, chips.Down: {0, 1}} {
		for _, area := range []image.Rectangle{image.Rect(0, 0, 144, 64), image.Rect(16, 10, 64, 31)} {
			r := start(t)
			moved := func(n int) func(x, y int) bool {
				return func(x, y int) bool {
					if inside(area, x, y) {
						p := image.Pt(x, y).Sub(step.Mul(n)).Mod(area)
						x, y = p.X, p.Y
					}
					return r.shown.Dot(x, y)
				}
			}
			r.must(r.SetEffects(chips.Effects{Scroll: way, Area: area}))
			r.draw(r.noise(1))
			if !r.sees(time.Second, moved(3)) {
				t.Fatalf("%v does not scroll %s", area, way)
			}
			r.repair(0)
			r.want(moved(3))
			r.must(r.SetEffects(chips.Effects{}))
			r.want(r.shown.Dot)
		}
	}
}

func TestPeriodsFollowTheScanRate(t *testing.T) {
	for rate, want := range map[int][2]byte{60: {0x70, 0x82}, 20: {0x30, 0x80}} { // 24 frames, and 8
		var spy registers
		r := start(t, assume("scan_rate", rate), tap(spy.tap))
		r.must(r.SetEffects(chips.Effects{Blink: true, Scroll: chips.Up, Period: 400 * time.Millisecond}))
		if got := [2]byte{spy.last(0x0d), spy.last(0x13)}; got != want {
			t.Errorf("at %d Hz ASCR and BLTR are % x, want % x", rate, got, want)
		}
	}
}

func TestANewPictureStartsTheScrollOver(t *testing.T) {
	r := start(t)
	r.must(r.SetEffects(chips.Effects{Scroll: chips.Up}))
	r.module.Wait(time.Second)
	r.draw(r.noise(1))
	r.want(r.shown.Dot)
}
