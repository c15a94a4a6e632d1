package text

import (
	"image"
	"slices"

	"raiofb/chips"
)

// Features is a set of the things that a Message or Effects can ask of a chip. Text, position,
// alignment, Grid and the Alone mix need no feature.
type Features uint32

// The features, named after the fields that ask for them.
const (
	LineGap Features = 1 << iota
	MixOr
	MixXor
	MixAnd
	MixNor
	Scale
	Small
	Bold
	Inverse
	Rotate
	BlinkMessage
	Pattern
	Cursor
	CursorHeight
	Glyphs
	Ticker

	Invert
	Blink
	ScrollLeft
	ScrollRight
	ScrollUp
	ScrollDown
	Period
	Area

	Mixes   = MixOr | MixXor | MixAnd | MixNor
	Scrolls = ScrollLeft | ScrollRight | ScrollUp | ScrollDown
)

// The limits that chips.Message states, and the tallest cursor of any chip.
const maxScale, maxCursorHeight = 4, 16

// Chip is what a chip can do with text and effects.
type Chip struct {
	// Name follows "the" in a refusal, as in "ra8803" or "ra8803 in gray mode".
	Name string
	Has  Features
}

// requirement is a feature that the chip must have if it is used. refusal follows the chip's
// name in the error.
type requirement struct {
	used    bool
	feature Features
	refusal string
}

func (c Chip) require(requirements []requirement) error {
	for _, r := range requirements {
		if r.used && c.Has&r.feature == 0 {
			return chips.Refusef("the %s %s", c.Name, r.refusal)
		}
	}
	return nil
}

// CheckMessage refuses a field of m that makes no sense or that the chip lacks.
func (c Chip) CheckMessage(m *chips.Message) error {
	switch {
	case !slices.Contains([]chips.Align{"", chips.Left, chips.Center, chips.Right}, m.Align):
		return chips.Refusef("the alignment is left, center or right, not %q", m.Align)
	case !slices.Contains([]chips.Cursor{"", chips.Steady, chips.Blinking}, m.Cursor):
		return chips.Refusef("the cursor is steady or blinking, not %q", m.Cursor)
	case min(m.ScaleX, m.ScaleY) < 0 || max(m.ScaleX, m.ScaleY) > maxScale:
		return chips.Refusef("text is enlarged 1 to %d times, not %dx%d", maxScale, m.ScaleX, m.ScaleY)
	case m.LineGap < 0:
		return chips.Refusef("the line gap is 0 or more rows, not %d", m.LineGap)
	case m.Period < 0:
		return chips.Refusef("the period cannot be negative: %v", m.Period)
	case m.Period != 0 && !m.Ticker:
		return chips.Refusef("a message has a period only if it is a ticker")
	case m.CursorHeight < 0 || m.CursorHeight > maxCursorHeight:
		return chips.Refusef("the cursor is 1 to %d rows high, not %d", maxCursorHeight, m.CursorHeight)
	}
	if err := c.CheckMix(m.Mix); err != nil {
		return err
	}
	return c.require([]requirement{
		{m.LineGap != 0, LineGap, "has no line gap"},
		{m.ScaleX > 1 || m.ScaleY > 1, Scale, "cannot scale its text"},
		{m.Small, Small, "has no small font"},
		{m.Bold, Bold, "has no bold text"},
		{m.Inverse, Inverse, "has no inverse text"},
		{m.Rotate, Rotate, "cannot rotate its text"},
		{m.Blink, BlinkMessage, "cannot blink a message by itself"},
		{m.Pattern != 0, Pattern, "has no pattern fill"},
		{m.Cursor != "", Cursor, "has no cursor"},
		{m.CursorHeight != 0, CursorHeight, "has no choice of cursor height"},
		{len(m.Glyphs) != 0, Glyphs, "has no user-defined glyphs"},
		{m.Ticker, Ticker, "has no scroll buffer for a ticker"},
	})
}

// CheckMix refuses a mix that is unknown or that the chip lacks.
func (c Chip) CheckMix(mix chips.Mix) error {
	if !slices.Contains([]chips.Mix{"", chips.Or, chips.Xor, chips.And, chips.Nor, chips.Alone}, mix) {
		return chips.Refusef("the mix is or, xor, and, nor or alone, not %q", mix)
	}
	return c.require([]requirement{
		{mix == chips.Or, MixOr, `cannot mix a layer with the picture by "or"`},
		{mix == chips.Xor, MixXor, `cannot mix a layer with the picture by "xor"`},
		{mix == chips.And, MixAnd, `cannot mix a layer with the picture by "and"`},
		{mix == chips.Nor, MixNor, `cannot mix a layer with the picture by "nor"`},
	})
}

// CheckEffects refuses a field of e that makes no sense on a glass of the given size, or that
// the chip lacks. An Area that is the whole glass needs no feature.
func (c Chip) CheckEffects(e chips.Effects, width, height int) error {
	glass := image.Rect(0, 0, width, height)
	part := !e.Area.Empty() && e.Area != glass
	switch {
	case !slices.Contains([]chips.Direction{"", chips.ToLeft, chips.ToRight, chips.Up, chips.Down}, e.Scroll):
		return chips.Refusef("a scroll goes left, right, up or down, not %q", e.Scroll)
	case e.Period < 0:
		return chips.Refusef("the period cannot be negative: %v", e.Period)
	case part && !e.Area.In(glass):
		return chips.Refusef("the area %v is not inside the %dx%d glass", e.Area, width, height)
	case part && (e.Area.Min.X%8 != 0 || e.Area.Max.X%8 != 0 && e.Area.Max.X != width):
		return chips.Refusef("the area's left and right edges must be multiples of 8, not %d and %d", e.Area.Min.X, e.Area.Max.X)
	}
	return c.require([]requirement{
		{e.Invert, Invert, "cannot invert the glass"},
		{e.Blink, Blink, "cannot blink the glass"},
		{e.Scroll == chips.ToLeft, ScrollLeft, "cannot scroll left"},
		{e.Scroll == chips.ToRight, ScrollRight, "cannot scroll right"},
		{e.Scroll == chips.Up, ScrollUp, "cannot scroll up"},
		{e.Scroll == chips.Down, ScrollDown, "cannot scroll down"},
		{e.Period != 0, Period, "has no choice of period"},
		{part, Area, "cannot confine an effect to an area"},
	})
}
