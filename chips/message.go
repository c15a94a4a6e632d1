package chips

import (
	"image"
	"time"
)

// Message is text in a chip's own font. Positions are in dots of the glass, counted from
// the corner that Panel.FlipX and FlipY make the top left. The zero value of each field
// but Text suits every chip; a chip refuses any other value that it cannot show.
type Message struct {
	// Text is UTF-8. A line ends at \n or at the edge of the glass.
	Text string `json:"text"`
	// X and Y are the top left corner. X is a multiple of 8, and so is Y where the
	// chip has a grid of characters.
	X     int   `json:"x,omitempty"`
	Y     int   `json:"y,omitempty"`
	Align Align `json:"align,omitempty"` // of each line, between X and the right edge
	// Grid starts each full-width character on an even column.
	Grid    bool `json:"grid,omitempty"`
	LineGap int  `json:"line_gap,omitempty"` // blank rows between lines
	Mix     Mix  `json:"mix,omitempty"`
	// ScaleX and ScaleY enlarge the font, up to 4 times; 0 is 1.
	ScaleX  int  `json:"scale_x,omitempty"`
	ScaleY  int  `json:"scale_y,omitempty"`
	Small   bool `json:"small,omitempty"` // the 8x8 font, on a chip whose usual one is 8x16
	Bold    bool `json:"bold,omitempty"`
	Inverse bool `json:"inverse,omitempty"`
	Rotate  bool `json:"rotate,omitempty"` // turn the text by 90 degrees
	Blink   bool `json:"blink,omitempty"`  // blink only the message; Effects.Blink blinks the whole glass
	// Pattern fills each byte of the message's layer that holds no text.
	Pattern byte `json:"pattern,omitempty"`
	// Cursor is shown after the last character, CursorHeight rows high; 0 is the
	// chip's usual height.
	Cursor       Cursor `json:"cursor,omitempty"`
	CursorHeight int    `json:"cursor_height,omitempty"`
	// Ticker moves one line of text of any length through the glass, from right to
	// left, again and again. Period is the time in which it moves by one dot; 0 takes a
	// default. It needs a driver that is a [Ticker].
	Ticker bool          `json:"ticker,omitempty"`
	Period time.Duration `json:"period,omitempty"`
	// Glyphs gives characters of Text a picture of their own, of the size of a
	// half-width or full-width character.
	Glyphs map[rune]*Bitmap `json:"glyphs,omitempty"`
}

// Align places a line of text.
type Align string

// The alignments. The zero value is Left.
const (
	Left   Align = "left"
	Center Align = "center"
	Right  Align = "right"
)

// Mix is how the layer of a message, or of a Mixer, is combined with the picture.
type Mix string

// The ways to mix. The zero value is Or where there is a spare layer, and Alone
// where there is none.
const (
	Or    Mix = "or"
	Xor   Mix = "xor"
	And   Mix = "and"
	Nor   Mix = "nor"
	Alone Mix = "alone" // the picture is hidden
)

// Cursor is how the text cursor shows. The zero value hides it.
type Cursor string

// The cursors.
const (
	Steady   Cursor = "steady"
	Blinking Cursor = "blinking"
)

// Effects is what a chip does to the glass by itself. The zero value is no effect.
type Effects struct {
	Invert bool      `json:"invert,omitempty"`
	Blink  bool      `json:"blink,omitempty"`
	Scroll Direction `json:"scroll,omitempty"`
	// Period is the time between blinks, or between steps of a scroll, as near as
	// the chip can; 0 takes a default.
	Period time.Duration `json:"period,omitempty"`
	// Area confines the effects. Its left and right edges are multiples of 8, and
	// an empty one is the whole glass.
	Area image.Rectangle `json:"area,omitzero"`
}

// Direction is the way that the picture moves. The zero value is none.
type Direction string

// The directions.
const (
	ToLeft  Direction = "left"
	ToRight Direction = "right"
	Up      Direction = "up"
	Down    Direction = "down"
)
