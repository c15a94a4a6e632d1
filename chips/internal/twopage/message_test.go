package twopage_test

import (
	"bytes"
	"image"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

func TestMessagesOverAPicture(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			r := start(t, p, lines)
			layer := r.Blank()
			letter(layer, "Aé世ł", image.Pt(16, 5), unscaled)
			letter(layer, "ĝāø~", image.Pt(16, 24), unscaled)
			for mix, rule := range map[chips.Mix]func(a, b bool) bool{
				"": func(a, b bool) bool { return a || b }, chips.Xor: func(a, b bool) bool { return a != b },
				chips.And: func(a, b bool) bool { return a && b }, chips.Nor: func(a, b bool) bool { return !a && !b },
				chips.Alone: func(_, b bool) bool { return b },
			} {
				r.Must(r.SetMessage(&chips.Message{Text: "Aé世ł\nĝāø~", X: 16, Y: 5, LineGap: 3, Mix: mix}))
				b := r.Noise(uint64(len(mix)))
				r.Must(r.Draw(b, nil))
				want := r.Blank()
				for i := range p.Width * p.Height {
					x, y := i%p.Width, i/p.Width
					want.SetDot(x, y, rule(b.Dot(x, y), layer.Dot(x, y)))
				}
				r.Want(want)
				r.Must(r.SetMessage(nil))
				r.Want(b)
				r.Show(r.Blank())
			}
		}, rig.WriteOnly, rig.AllLines)
	})
}

func TestMessageStyles(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.GB = true
		r := start(t, p, rig.Reads)
		r.Must(r.SetMessage(&chips.Message{Text: "x们", ScaleX: 2, ScaleY: 3, Align: chips.Right, Inverse: true, Pattern: 0xf0}))
		plain := r.Blank()
		box := letter(plain, "x们", image.Pt(48, 0), image.Pt(2, 3))
		r.Want(paint(r, func(x, y int) int {
			if image.Pt(x, y).In(box) {
				return 3 - plain.Level(x, y)
			}
			return 3 - x%8/4*3
		}))

		r.Must(r.SetMessage(&chips.Message{Text: "l", Bold: true}))
		plain = r.Blank()
		letter(plain, "l", image.Point{}, unscaled)
		r.Want(paint(r, func(x, y int) int { return max(plain.Level(x, y), plain.Level(x-1, y)) }))
	})
}

func TestUserGlyphs(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		m, want := chips.Message{Glyphs: map[rune]*chips.Bitmap{}}, r.Blank()
		widths := []int{16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16}
		if p.Chip.Family == chips.RA8806 {
			widths = append([]int{8, 16, 8}, widths[2:]...)
		}
		at := 0
		for n, width := range widths {
			glyph := chips.NewBitmap(width, 16)
			copy(glyph.Pix, r.Noise(uint64(n)).Pix)
			m.Text, m.Glyphs['a'+rune(n)] = m.Text+string('a'+rune(n)), glyph
			for i := range width * 16 {
				want.SetDot(at%96+i%width, at/96*16+i/width, glyph.Dot(i%width, i/width))
			}
			at += width
		}
		r.Must(r.SetMessage(&m))
		r.Want(want)
		m.Text, m.Glyphs['z'] = m.Text+"z", chips.NewBitmap(16, 16)
		wantRefusal(t, r, "has room for", func() error { return r.SetMessage(&m) })
	})
}

// changes counts how often the glass changes in a while.
func changes(r *rig.Rig, during time.Duration) int {
	count, before := 0, r.Emu.Glass()
	for range during / (50 * time.Millisecond) {
		r.Emu.Wait(50 * time.Millisecond)
		now := r.Emu.Glass()
		if !bytes.Equal(now.Pix, before.Pix) {
			count++
		}
		before = now
	}
	return count
}

func TestTheCursorStaysAfterTheText(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		m := chips.Message{Text: "ab", Y: 8, Cursor: chips.Steady, CursorHeight: 5}
		r.Must(r.SetMessage(&m))
		b := r.Blank()
		b.SetDot(90, 70, true)
		r.Must(r.Draw(b, nil))
		letter(b, "ab", image.Pt(0, 8), unscaled)
		for i := range 8 * 5 {
			b.SetDot(16+i%8, 19+i/8, true)
		}
		r.Want(b)
		r.Must(r.Refresh())
		r.Want(b)
		scrubAll(r)
		r.Want(b)
		steady := changes(r, 2*time.Second)
		m.Cursor = chips.Blinking
		r.Must(r.SetMessage(&m))
		if blinks := changes(r, 2*time.Second); steady != 0 || blinks < 3 || blinks > 5 {
			t.Errorf("in 2 s a steady cursor changes %d times, and a blinking one %d", steady, blinks)
		}
	})
}

func TestRotatedTextLeavesThePictureUpright(t *testing.T) {
	r := start(t, rig.Panel(t, "ra8806", 96, 80), rig.Reads)
	b := r.Blank()
	b.SetDot(93, 2, true)
	m := chips.Message{Text: "Ré世\nj", X: 8, Y: 3, Rotate: true, ScaleX: 2, LineGap: 8}
	r.Must(r.SetMessage(&m))
	r.Must(r.Draw(b, nil))
	upright := r.Blank()
	letter(upright, "Ré世", image.Point{}, image.Pt(2, 1))
	letter(upright, "j", image.Pt(0, 24), image.Pt(2, 1))
	want := paint(r, func(x, y int) int { return max(b.Level(x, y), upright.Level(y-3, 47-x)) })
	r.Want(want)
	scrubAll(r)
	r.Want(want)
	m.LineGap = 3
	wantRefusal(t, r, "multiple of 8", func() error { return r.SetMessage(&m) })
	r.Must(r.SetMessage(nil))
	r.Show(b)
}

func TestWithNoSparePageAMessageHasTheGlass(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		if !p.Gray && p.Width == 96 {
			return
		}
		r := start(t, p, rig.Reads)
		r.Show(r.Noise(1))
		// Both lines and characters fall on either side of a border.
		at := image.Pt(p.Width/16*8-16, p.Height/2-16)
		m := chips.Message{Text: "世é1\n2", X: at.X, Y: at.Y}
		r.Must(r.SetMessage(&m))
		want := r.Blank()
		letter(want, "世é1", at, unscaled)
		letter(want, "2", at.Add(image.Pt(0, 16)), unscaled)
		if cost := r.Cost(func() { r.Must(r.Draw(r.Noise(2), nil)) }); cost != 0 {
			t.Errorf("drawing costs %d cycles", cost)
		}
		scrubAll(r)
		r.Want(want)
		wantRefusal(t, r, "cannot mix", func() error { return r.SetMessage(&chips.Message{Mix: chips.Or}) })
		m.X, m.Y = m.X+8, m.Y+1
		if !p.Gray {
			wantRefusal(t, r, "border", func() error { return r.SetMessage(&m) })
		}
		r.Must(r.SetMessage(nil))
		r.Want(r.Blank())
		r.Show(r.Noise(1))
	})
}

func TestWhatNeitherChipHas(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		for says, m := range map[string]chips.Message{"small font": {Small: true}, "blink a message": {Blink: true}, "U+0416": {Text: "Ж"}} {
			wantRefusal(t, r, says, func() error { return r.SetMessage(&m) })
		}
		wantRefusal(t, r, "whole glass", func() error { return r.SetEffects(chips.Effects{Invert: true, Area: image.Rect(0, 0, 96, 8)}) })
		wantRefusal(t, r, "contrast", func() error { return r.SetContrast(1) })
		wantRefusal(t, r, "backlight", func() error { return r.SetBacklight(1) })
	})
}

func TestInvertAndBlink(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		b := r.Noise(1)
		r.Show(b)
		r.Must(r.SetEffects(chips.Effects{Invert: true}))
		r.Want(paint(r, func(x, y int) int { return 3 - b.Level(x, y) }))
		r.Must(r.SetEffects(chips.Effects{Blink: true, Period: 400 * time.Millisecond}))
		if n := changes(r, 1200*time.Millisecond); n < 5 || n > 7 {
			t.Errorf("%d changes in three periods", n)
		}
		r.Must(r.Init())
		r.Show(b)
		if n := changes(r, 600*time.Millisecond); n != 0 {
			t.Errorf("%d changes after Init", n)
		}
	})
}

func TestScrolling(t *testing.T) {
	steps := map[chips.Direction]image.Point{chips.ToLeft: {-8, 0}, chips.ToRight: {8, 0}, chips.Up: {0, -1}, chips.Down: {0, 1}}
	for _, c := range []struct {
		chip          string
		width, height int
		way           chips.Direction
		area          image.Rectangle
		rotated       bool
		refusal       string
	}{
		{chip: "ra8806", way: chips.ToLeft, area: image.Rect(8, 3, 72, 50)},
		{chip: "ra8806", way: chips.ToLeft, area: image.Rect(8, 3, 72, 50), rotated: true},
		{chip: "ra8806", way: chips.ToRight},
		{chip: "ra8806", way: chips.Up},
		{chip: "ra8806", way: chips.Down, area: image.Rect(8, 3, 72, 50)},
		{chip: "ra8806", width: 352, height: 48, way: chips.Up},
		{chip: "ra8806", width: 352, height: 48, way: chips.ToLeft, refusal: "side by side cannot scroll left"},
		{chip: "ra8803", way: chips.ToLeft, area: image.Rect(8, 3, 96, 50)},
		{chip: "ra8803", way: chips.Up},
		{chip: "ra8803", width: 48, height: 288, way: chips.ToLeft},
		{chip: "ra8803", width: 352, height: 48, way: chips.Up, refusal: "cannot scroll up"},
		{chip: "ra8803", way: chips.Down, refusal: "cannot scroll down"},
		{chip: "ra8803", way: chips.ToLeft, area: image.Rect(8, 3, 72, 50), refusal: "right edge"},
		{chip: "ra8803", way: chips.Up, area: image.Rect(8, 3, 96, 50), refusal: "whole glass"},
	} {
		if c.width == 0 {
			c.width, c.height = 96, 80
		}
		r := start(t, rig.Panel(t, c.chip, c.width, c.height), rig.WriteOnly)
		e := chips.Effects{Scroll: c.way, Area: c.area, Period: time.Second}
		if c.refusal != "" {
			wantRefusal(t, r, c.refusal, func() error { return r.SetEffects(e) })
			continue
		}
		if c.rotated {
			r.Must(r.SetMessage(&chips.Message{Rotate: true}))
		}
		b := r.Noise(1)
		r.Show(b)
		r.Must(r.SetEffects(e))
		r.Emu.Wait(1500 * time.Millisecond)
		r.Must(r.Refresh())
		r.Emu.Wait(time.Second)
		if c.area.Empty() {
			c.area = b.Bounds()
		}
		r.Want(paint(r, func(x, y int) int {
			from := image.Pt(x, y)
			if from.In(c.area) {
				from = from.Sub(steps[c.way].Mul(2)).Mod(c.area)
			}
			return b.Level(from.X, from.Y)
		}))
		r.Must(r.SetEffects(chips.Effects{}))
		r.Want(b)
	}
}

// The times of table 6-26, at 4 MHz, are for 48 clocks.
func TestCharacterClocks(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Clock = 4e6
		for scale, micros := range map[int]time.Duration{1: 12, 2: 36, 3: 76, 4: 132} {
			waited := func(clocks int) time.Duration {
				p.Assume = map[string]int{"character_clocks": clocks}
				r := start(t, p, rig.WriteOnly)
				r.Waited = 0
				r.Must(r.SetMessage(&chips.Message{Text: "a", ScaleX: scale, ScaleY: scale}))
				return r.Waited
			}
			if more := waited(96+48) - waited(96); more != micros*time.Microsecond {
				t.Errorf("at scale %d, 48 more clocks wait %v longer", scale, more)
			}
		}
	})
}
