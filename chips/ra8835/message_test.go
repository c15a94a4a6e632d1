package ra8835_test

import (
	"bytes"
	"image"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
)

// asymmetricGlyph is a glyph that is not the same when flipped, nor in its two halves.
func asymmetricGlyph(width int) *chips.Bitmap {
	b := chips.NewBitmap(width, 8)
	for i := range b.Pix {
		b.Pix[i] = byte(0x81 + 5*i + width)
	}
	return b
}

// drawText draws text as the emulator's ROM, or the glyphs, should show it.
func drawText(b *chips.Bitmap, x, y int, text string, glyphs map[rune]*chips.Bitmap) *chips.Bitmap {
	for _, c := range text {
		var glyph image.Image = emu.Glyph(c, 8, 8)
		if own, ok := glyphs[c]; ok {
			glyph = own
		}
		width := glyph.Bounds().Dx()
		for i := range 8 * width {
			shade, _, _, _ := glyph.At(i%width, i/width).RGBA()
			b.SetDot(x+i%width, y+i/width, shade == 0)
		}
		x += width
	}
	return b
}

func mix(a, b *chips.Bitmap, f func(a, b byte) byte) *chips.Bitmap {
	out := chips.NewBitmap(a.Width, a.Height)
	for i := range out.Pix {
		out.Pix[i] = f(a.Pix[i], b.Pix[i])
	}
	return out
}

func or(a, b byte) byte  { return a | b }
func xor(a, b byte) byte { return a ^ b }

func (r *rig) box(area image.Rectangle) *chips.Bitmap {
	b := r.blank()
	for i := range b.Width * b.Height {
		b.SetDot(i%b.Width, i/b.Width, image.Pt(i%b.Width, i/b.Width).In(area))
	}
	return b
}

func TestAMessageMixesWithAPictureThatKeepsMoving(t *testing.T) {
	for _, dual := range []bool{false, true} {
		p := small()
		p.DualPanel = dual
		r := start(t, p, true)
		g := r.generator(1)
		text := drawText(drawText(r.blank(), 16, 24, "Hello", nil), 16, 32, "there", nil)
		for m, f := range map[chips.Mix]func(a, b byte) byte{
			"": or, chips.Or: or, chips.Xor: xor,
			chips.And: func(a, b byte) byte { return a & b }, chips.Alone: func(_, b byte) byte { return b },
		} {
			r.must(r.SetMessage(&chips.Message{Text: "Hello\nthere", X: 16, Y: 24, Mix: m}))
			frames := slices.Concat(g.Console(60, 4), g.Pages(10, 7, false))
			for _, b := range frames {
				r.must(r.Draw(b, nil))
				if !r.shows(mix(b, text, f)) {
					r.want(string(m), mix(b, text, f))
				}
			}
			r.must(r.Check(), r.SetMessage(nil))
			r.want("cleared", frames[len(frames)-1])
		}
	}
}

func TestThePictureMakesRoomForAMessageWhereverItIs(t *testing.T) {
	r := start(t, small(), false)
	text := drawText(r.blank(), 0, 0, "x", nil)
	for _, b := range r.generator(2).Console(100, 2) {
		r.draw(b)
		r.must(r.SetMessage(&chips.Message{Text: "x", Mix: chips.Xor}))
		r.want("with a message", mix(b, text, xor))
		r.must(r.SetMessage(nil))
	}
}

func TestWithNoSpareMemoryOnlyTheMessageIsShown(t *testing.T) {
	p := spec(320, 200)
	p.Memory = 8 << 10
	r := start(t, p, true)
	r.draw(r.noise(1))
	refused(t, r, "8 KB", func() error { return r.SetMessage(&chips.Message{Text: "x", Mix: chips.Or}) })
	refused(t, r, "8 KB", func() error { return r.SetEffects(chips.Effects{Invert: true}) })
	before, full := r.noise(1), drawText(r.blank(), 0, 0, "full", nil)
	r.afterWrite = func() {
		if !r.shows(before) && !r.shows(r.blank()) && !r.shows(full) {
			t.Fatal("the glass shows neither the picture, nor nothing, nor the message")
		}
	}
	r.must(r.SetMessage(&chips.Message{Text: "full"}))
	r.afterWrite = nil
	if n := r.cycles(func() { r.must(r.Draw(r.noise(2), nil)) }); n != 0 {
		t.Errorf("a hidden frame takes %d cycles", n)
	}
	r.repairRound()
	r.must(r.Check())
	r.want("alone", full)
	r.must(r.SetMessage(nil))
	r.want("cleared", r.noise(2))
}

func TestCharactersPlacesAndGlyphs(t *testing.T) {
	charactersPlacesAndGlyphs(start(t, small(), false))
	charactersPlacesAndGlyphs(start(t, s1d13700(small().Width, small().Height), false))
}

func charactersPlacesAndGlyphs(r *rig) {
	glyphs := map[rune]*chips.Bitmap{'@': asymmetricGlyph(8), '字': asymmetricGlyph(16)}
	many := ""
	for i := range 60 {
		c := 'Ā' + rune(i)
		many += string(c)
		glyphs[c] = asymmetricGlyph(8)
		glyphs[c].Pix[3] = byte(i)
	}
	row := func(n int) string { return string([]rune(many)[20*n:][:20]) }
	for _, gap := range []int{0, 3, 8} {
		pitch := 8 + gap
		r.must(r.SetMessage(&chips.Message{Text: "a@字z\n" + many, Glyphs: glyphs, LineGap: gap}))
		want := drawText(r.blank(), 0, 0, "a@字z", glyphs)
		for n := range 3 {
			drawText(want, 0, (n+1)*pitch, row(n), glyphs)
		}
		r.want("glyphs", want)
	}
	r.must(r.SetMessage(&chips.Message{Text: "end", Y: 56, Align: chips.Right, Small: true}))
	r.want("aligned", drawText(r.blank(), 136, 56, "end", nil))

	r.must(r.SetMessage(&chips.Message{Text: "on it", X: 8, Y: 8, Pattern: 0xaa}))
	r.want("pattern", drawText(mix(r.blank(), r.blank(), func(_, _ byte) byte { return 0xaa }), 8, 8, "on it", nil))
}

func TestTextSkipsTheRowThatADualPanelCuts(t *testing.T) {
	p := spec(160, 44)
	p.DualPanel = true
	p.Clock = 4e6
	r := start(t, p, false)
	r.must(r.SetMessage(&chips.Message{Text: "b\nc\nd", Y: 8}))
	r.want("text", drawText(drawText(drawText(r.blank(), 0, 8, "b", nil), 0, 22, "c", nil), 0, 30, "d", nil))
}

func TestInverseText(t *testing.T) {
	r := start(t, small(), false)
	under := r.noise(1)
	box := r.box(image.Rect(8, 16, 32, 24))
	text := drawText(r.blank(), 8, 16, "inv", nil)
	r.draw(under)
	r.must(r.SetMessage(&chips.Message{Text: "inv", X: 8, Y: 16, Inverse: true}))
	r.want("opaque", mix(mix(under, box, or), text, xor))
	r.must(r.SetMessage(&chips.Message{Text: "inv", X: 8, Y: 16, Inverse: true, Mix: chips.Xor}), r.Draw(r.noise(2), nil))
	r.want("xor", mix(mix(r.noise(2), box, xor), text, xor))
	r.must(r.SetMessage(nil))
	r.want("cleared", r.noise(2))
}

func TestTheCursorStaysAfterTheText(t *testing.T) {
	r := start(t, small(), true)
	for height, cursor := range map[int]image.Rectangle{0: image.Rect(16, 8, 21, 15), 1: image.Rect(16, 15, 21, 16), 3: image.Rect(16, 8, 21, 11)} {
		r.must(r.SetMessage(&chips.Message{Text: "ab", Y: 8, Cursor: chips.Steady, CursorHeight: height}))
		r.must(r.Draw(r.noise(1), nil), r.Draw(r.blank(), nil))
		r.want("cursor", drawText(r.box(cursor), 0, 8, "ab", nil))
		if n := r.cycles(func() { r.must(r.Draw(r.blank(), nil)) }); n != 0 {
			t.Errorf("an unchanged frame takes %d cycles", n)
		}
	}
}

// alternations watches the glass for a second, in which it must show only a and b.
func (r *rig) alternations(a, b *chips.Bitmap) int {
	r.t.Helper()
	n := 0
	for range 100 {
		r.module.Wait(10 * time.Millisecond)
		if !r.shows(a) {
			r.want("the other phase", b)
			a, b = b, a
			n++
		}
	}
	return n
}

func TestBlinking(t *testing.T) {
	r := start(t, small(), false)
	under, text := r.box(image.Rect(0, 40, 99, 50)), drawText(r.blank(), 0, 0, "a", nil)
	both := mix(under, text, or)
	r.draw(under)
	for _, c := range []struct {
		message     chips.Message
		effects     chips.Effects
		other       *chips.Bitmap
		least, most int
	}{
		{chips.Message{Blink: true}, chips.Effects{}, under, 4, 6},
		{chips.Message{Cursor: chips.Blinking}, chips.Effects{}, mix(both, r.box(image.Rect(8, 0, 13, 7)), or), 4, 6},
		{chips.Message{}, chips.Effects{Blink: true}, r.blank(), 4, 6},
		{chips.Message{}, chips.Effects{Blink: true, Period: 50 * time.Millisecond}, r.blank(), 33, 37},
		{chips.Message{}, chips.Effects{}, both, 0, 0},
	} {
		c.message.Text = "a"
		r.must(r.SetMessage(&c.message), r.SetEffects(c.effects))
		if n := r.alternations(both, c.other); n < c.least || n > c.most {
			t.Errorf("%+v, %+v: %d changes in a second", c.message, c.effects, n)
		}
	}
}

func TestInvert(t *testing.T) {
	p := spec(157, 60)
	p.DualPanel = true
	r := start(t, p, false)
	whole := image.Rect(0, 0, 157, 60)
	for _, area := range []image.Rectangle{whole, image.Rect(8, 3, 40, 45), image.Rect(152, 29, 157, 31)} {
		r.must(r.SetEffects(chips.Effects{Invert: true, Area: area}), r.SetMessage(nil), r.Draw(r.noise(1), nil))
		r.want("inverted", mix(r.noise(1), r.box(area), xor))
	}
	refused(t, r, "one spare layer", func() error { return r.SetMessage(&chips.Message{Text: "x"}) })
	r.must(r.SetEffects(chips.Effects{}))
	r.want("plain", r.noise(1))
	r.must(r.SetMessage(&chips.Message{Text: "x"}))
	refused(t, r, "one spare layer", func() error { return r.SetEffects(chips.Effects{Invert: true}) })
	r.must(r.SetEffects(chips.Effects{Blink: true}), r.Init())
	r.draw(r.noise(2))
	if r.alternations(r.noise(2), r.blank()) != 0 {
		t.Error("Init left the glass blinking")
	}
}

func TestWhatTheChipLacksIsRefusedByName(t *testing.T) {
	r := start(t, small(), false)
	for naming, m := range map[string]chips.Message{
		"'é'": {Text: "é"}, "'~'": {Text: "~"}, "U+0007": {Text: "\a"}, "bold": {Bold: true}, "scale": {ScaleX: 2},
		"rotate": {Rotate: true}, `"nor"`: {Mix: chips.Nor}, "up to 8 rows, not 9": {LineGap: 9}, "multiple of 10": {LineGap: 2, Y: 8},
		"up to 8 rows high": {CursorHeight: 9}, `mix by "and"`: {Inverse: true, Mix: chips.And}, "does not fit": {Text: "a\nb", Y: 56},
	} {
		refused(t, r, naming, func() error { return r.SetMessage(&m) })
	}
	for naming, e := range map[string]chips.Effects{
		"scroll up": {Scroll: chips.Up}, "only the whole glass": {Blink: true, Area: image.Rect(0, 0, 8, 8)},
	} {
		refused(t, r, naming, func() error { return r.SetEffects(e) })
	}
}

func TestTextBecomesJISCodesUnlessTheSignsAreSaidToBeASCII(t *testing.T) {
	p := small()
	jis := start(t, p, false)
	jis.must(jis.SetMessage(&chips.Message{Text: "A¥→←｡ｱﾟ"}))
	if got := jis.last(0x42); !bytes.HasPrefix(got, []byte{0x41, 0x5c, 0x7e, 0x7f, 0xa1, 0xb1, 0xdf, 0x20}) {
		t.Errorf("the codes are % X", got)
	}
	p.Assume = map[string]int{"rom_signs": 1}
	r := start(t, p, false)
	refused(t, r, "'¥'", func() error { return r.SetMessage(&chips.Message{Text: "¥"}) })
	r.must(r.SetMessage(&chips.Message{Text: `\~`}))
	r.want("ASCII", drawText(r.blank(), 0, 0, `\~`, nil))
}
