package text_test

import (
	"errors"
	"fmt"
	"image"
	"math"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"raiofb/chips"
	"raiofb/chips/internal/text"
)

var fullFeatured = text.Chip{Name: "chip", Has: ^text.Features(0)}

func font() text.Font {
	return text.Font{Height: 16, Blocks: text.ISO8859(), Full: text.Chinese(chips.Panel{}), Slots: 4}
}

// describe writes a line as "X,Y:" and its codes: /N is a change of block, and uN a slot.
func describe(p *text.Page) string {
	var out []string
	block := 0
	for _, l := range p.Lines {
		out = append(out, fmt.Sprintf("%d,%d:", l.X, l.Y))
		for _, c := range l.Chars {
			if c.Block != block {
				block = c.Block
				out = append(out, fmt.Sprint("/", block))
			}
			out = append(out, fmt.Sprintf([]string{text.Half: "%02X", text.Full: "%04X", text.User: "u%d"}[c.Kind], c.Code))
		}
	}
	return strings.Join(out, " ")
}

func glyphs(widths ...int) map[rune]*chips.Bitmap {
	all := map[rune]*chips.Bitmap{}
	for i, w := range widths {
		all['a'+rune(i)] = chips.NewBitmap(w, 16)
	}
	return all
}

func TestLayout(t *testing.T) {
	for _, c := range []struct {
		m      chips.Message
		want   string
		cursor image.Point
	}{
		{chips.Message{Text: "A世"}, "0,0: 41 A540", image.Pt(24, 0)},
		{chips.Message{Text: "éłéĝāø"}, "0,0: E9 /1 B3 E9 /2 F8 /3 E0 F8", image.Pt(48, 0)},
		{chips.Message{Text: "12345", X: 32, Y: 3, LineGap: 2}, "32,3: 31 32 33 34 32,21: 35", image.Pt(40, 21)},
		{chips.Message{Text: "123世", X: 32}, "32,0: 31 32 33 32,16: A540", image.Pt(48, 16)},
		{chips.Message{Text: "1234\n5", X: 32}, "32,0: 31 32 33 34 32,16: 35", image.Pt(40, 16)},
		{chips.Message{Text: "\n\n1\n"}, "0,32: 31", image.Pt(0, 48)},
		{chips.Message{Text: "1世", Grid: true}, "0,0: 31 20 A540", image.Pt(32, 0)},
		{chips.Message{Text: "12\n1", Align: chips.Center}, "24,0: 31 32 24,16: 31", image.Pt(32, 16)},
		{chips.Message{Text: "世", Align: chips.Center, Grid: true}, "16,0: A540", image.Pt(32, 0)},
		{chips.Message{Text: "1", Align: chips.Right, ScaleX: 3, ScaleY: 2}, "40,0: 31", image.Pt(64, 0)},
		{chips.Message{Text: "1", Align: chips.Right, Cursor: chips.Steady}, "48,0: 31", image.Pt(56, 0)},
		{chips.Message{Text: "12", X: 48, Cursor: chips.Steady}, "48,0: 31 32", image.Pt(48, 16)},
		{chips.Message{Text: "abac", Glyphs: glyphs(8, 16, 8, 16, 16)}, "0,0: u2 u0 u2 u3", image.Pt(40, 0)},
	} {
		p, err := fullFeatured.Layout(&c.m, font(), 64, 48)
		if err != nil {
			t.Errorf("%q: %v", c.m.Text, err)
		} else if got := describe(p); got != c.want || p.Cursor != c.cursor {
			t.Errorf("%q: got %s and cursor %v, want %s and %v", c.m.Text, got, p.Cursor, c.want, c.cursor)
		}
	}
}

func TestWideGlyphsAreLeftColumnThenRight(t *testing.T) {
	f, m := font(), chips.Message{Text: "ab", Glyphs: glyphs(16, 16)}
	f.WideSlots, f.Slots = true, 2
	m.Glyphs['b'].SetDot(0, 1, true)
	m.Glyphs['b'].SetDot(15, 2, true)
	p, err := fullFeatured.Layout(&m, f, 64, 48)
	if err != nil {
		t.Fatal(err)
	}
	if g := p.Glyphs[1]; g.Slot != 1 || [32]byte(g.Columns) != [32]byte{1: 0x80, 18: 0x01} {
		t.Errorf("got %v", g)
	}
	m.Glyphs = glyphs(8)
	_, err = fullFeatured.Layout(&m, f, 64, 48)
	wantRefusal(t, err, "only 16x16")
}

func wantRefusal(t *testing.T, err error, says string) {
	t.Helper()
	if !errors.Is(err, chips.ErrRefused) || !strings.Contains(err.Error(), says) {
		t.Errorf("got %v, want a refusal that says %q", err, says)
	}
}

func TestMessagesThatNoChipShows(t *testing.T) {
	for says, m := range map[string]chips.Message{
		"no '😀' (U+1F600)":        {Text: "😀"},
		"no '们'":                  {Text: "们"},
		"U+0009":                  {Text: "a\tb"},
		"U+008F":                  {Text: "\u008f", Glyphs: map[rune]*chips.Bitmap{0x8f: chips.NewBitmap(8, 16)}},
		"UTF-8":                   {Text: "\xa5\x40"},
		"8 by 3":                  {Text: strings.Repeat("x", 25)},
		"1 by 3":                  {Text: "世", X: 56},
		"8 by 1":                  {Text: "1\n2", LineGap: math.MaxInt},
		"cursor after":            {Text: strings.Repeat("x", 24), Cursor: chips.Steady},
		"multiple of 8":           {X: 4},
		"not on the 64x48":        {Y: -1},
		"none for 'c'":            {Text: "abc", Glyphs: glyphs(16, 16, 8)},
		"8x16 or 16x16":           {Text: "a", Glyphs: glyphs(9)},
		"no picture":              {Text: "a", Glyphs: map[rune]*chips.Bitmap{'a': nil}},
		"0 bytes":                 {Text: "a", Glyphs: map[rune]*chips.Bitmap{'a': {Width: 8, Height: 16, Stride: 1}}},
		`right, not "middle"`:     {Align: "middle"},
		`alone, not "nand"`:       {Mix: "nand"},
		`blinking, not "block"`:   {Cursor: "block"},
		"1 to 4 times":            {ScaleY: 5},
		"0 or more rows":          {LineGap: -1},
		"1 to 16 rows high, not ": {CursorHeight: 17},
	} {
		_, err := fullFeatured.Layout(&m, font(), 64, 48)
		wantRefusal(t, err, says)
	}
}

func TestEachFeatureIsRefusedOnlyWhereItIsLacking(t *testing.T) {
	for feature, ask := range map[text.Features]any{
		text.LineGap: chips.Message{LineGap: 1}, text.MixOr: chips.Message{Mix: chips.Or}, text.MixXor: chips.Message{Mix: chips.Xor},
		text.MixAnd: chips.Message{Mix: chips.And}, text.MixNor: chips.Message{Mix: chips.Nor}, text.Scale: chips.Message{ScaleY: 2},
		text.Small: chips.Message{Small: true}, text.Bold: chips.Message{Bold: true}, text.Inverse: chips.Message{Inverse: true},
		text.Rotate: chips.Message{Rotate: true}, text.BlinkMessage: chips.Message{Blink: true}, text.Pattern: chips.Message{Pattern: 1},
		text.Cursor: chips.Message{Cursor: chips.Steady}, text.CursorHeight: chips.Message{CursorHeight: 1}, text.Glyphs: chips.Message{Glyphs: glyphs(8)},
		text.Invert: chips.Effects{Invert: true}, text.Blink: chips.Effects{Blink: true}, text.Period: chips.Effects{Period: time.Second},
		text.ScrollLeft: chips.Effects{Scroll: chips.ToLeft}, text.ScrollRight: chips.Effects{Scroll: chips.ToRight},
		text.ScrollUp: chips.Effects{Scroll: chips.Up}, text.ScrollDown: chips.Effects{Scroll: chips.Down},
		text.Area: chips.Effects{Area: image.Rect(8, 0, 16, 1)},
	} {
		check := func(has text.Features) error {
			chip := text.Chip{Name: "ra1234", Has: has}
			if m, ok := ask.(chips.Message); ok {
				return chip.CheckMessage(&m)
			}
			return chip.CheckEffects(ask.(chips.Effects), 64, 48)
		}
		wantRefusal(t, check(^feature), "the ra1234 ")
		if err := check(feature); err != nil {
			t.Error(err)
		}
	}
}

func TestEffectsThatMakeNoSense(t *testing.T) {
	for says, e := range map[string]chips.Effects{
		`not "round"`: {Scroll: "round"}, "negative": {Period: -1},
		"not inside": {Area: image.Rect(0, 0, 72, 8)}, "multiples of 8": {Area: image.Rect(0, 0, 12, 8)},
	} {
		wantRefusal(t, fullFeatured.CheckEffects(e, 64, 48), says)
	}
}

// GB 2312 has 7445 characters. Big5 has 13053 hanzi and 408 symbols, of which
// two (十 and 卅) are hanzi again.
func TestChineseSetsAreWholeAndNoMore(t *testing.T) {
	for _, c := range []struct {
		gb   bool
		enc  encoding.Encoding
		want int
	}{{true, simplifiedchinese.GBK, 7445}, {false, traditionalchinese.Big5, 13053 + 408 - 2}} {
		find, count := text.Chinese(chips.Panel{GB: c.gb}), 0
		for r := range rune(0x10000) {
			code, ok := find(r)
			if !ok {
				continue
			}
			count++
			back, _ := c.enc.NewDecoder().Bytes([]byte{byte(code >> 8), byte(code)})
			if string(back) != string(r) || code < 0xa100 || code >= 0xfa00 {
				t.Errorf("%U has the code %04X, which is %q", r, code, back)
			}
		}
		if count != c.want {
			t.Errorf("%v has %d characters, want %d", c.enc, count, c.want)
		}
	}
}

func FuzzLayoutStaysOnTheGlass(f *testing.F) {
	f.Add("Grüße\n世界 a", 8, 3, 2, 1, uint8(1), true)
	f.Add("\n\n\n", 56, 32, 1, 0, uint8(2), false)
	f.Fuzz(func(t *testing.T, s string, x, y, scale, gap int, align uint8, grid bool) {
		m := chips.Message{
			Text: s, X: x, Y: y, ScaleX: scale, LineGap: gap, Grid: grid, Cursor: chips.Steady, Glyphs: glyphs(8, 16),
			Align: []chips.Align{chips.Left, chips.Center, chips.Right}[align%3],
		}
		p, err := fullFeatured.Layout(&m, font(), 128, 64)
		if err != nil {
			wantRefusal(t, err, "")
			return
		}
		for _, l := range append(p.Lines, text.Line{X: p.Cursor.X, Y: p.Cursor.Y, Chars: []text.Char{{Cells: 1}}}) {
			if box := image.Rect(l.X, l.Y, l.X+l.Cells()*p.Cell.X, l.Y+p.Cell.Y); !box.In(image.Rect(x, y, 128, 64)) || l.X%8 != 0 {
				t.Errorf("a line covers %v", box)
			}
		}
	})
}
