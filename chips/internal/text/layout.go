package text

import (
	"image"
	"strings"
	"unicode/utf8"

	"raiofb/chips"
)

// Page is a message, ready to send. It shares no memory with the Message.
type Page struct {
	Lines  []Line // none is empty
	Glyphs []Glyph
	Cell   image.Point // the dots of a half-width character, as enlarged
	// Cursor is the top left corner of the cell after the last character. That
	// cell is on the glass if the message has a cursor.
	Cursor image.Point
}

// Line is characters that follow each other without a gap.
type Line struct {
	X, Y  int // the top left corner, in dots; X is a multiple of 8
	Chars []Char
}

// Cells returns the width of the line in half-width characters.
func (l Line) Cells() int {
	n := 0
	for _, c := range l.Chars {
		n += c.Cells
	}
	return n
}

// Layout checks m as CheckMessage does, and lays it out in the font f on a glass of the given
// size. Every error is a chips.Refusal. Grid is done with spaces, counting columns from m.X,
// and Rotate is left to the driver.
func (c Chip) Layout(m *chips.Message, f Font, width, height int) (*Page, error) {
	if err := c.CheckMessage(m); err != nil {
		return nil, err
	}
	switch step := max(f.RowStep, 1); {
	case !utf8.ValidString(m.Text):
		return nil, chips.Refusal("the text is not valid UTF-8")
	case m.X < 0 || m.X >= width || m.Y < 0 || m.Y >= height:
		return nil, chips.Refusef("the place %d,%d is not on the %dx%d glass", m.X, m.Y, width, height)
	case m.X%cellWidth != 0:
		return nil, chips.Refusef("the %s starts text at an x that is a multiple of %d, not at %d", c.Name, cellWidth, m.X)
	case m.Y%step != 0:
		return nil, chips.Refusef("the %s starts text at a y that is a multiple of %d, not at %d", c.Name, step, m.Y)
	}
	s := typesetter{encoder: encoder{chip: c.Name, font: f}, m: m, width: width - m.X}
	if err := s.assignSlots(m); err != nil {
		return nil, err
	}
	s.page = Page{Glyphs: s.glyphs, Cell: image.Pt(cellWidth*max(m.ScaleX, 1), f.Height*max(m.ScaleY, 1))}
	gap := min(m.LineGap, height)
	s.pitch = s.page.Cell.Y + gap
	s.columns = s.width / s.page.Cell.X
	s.rows = (height - m.Y + gap) / s.pitch
	if err := s.layOut(); err != nil {
		return nil, err
	}
	return &s.page, nil
}

// typesetter fills a page.
type typesetter struct {
	encoder
	m             *chips.Message
	page          Page
	width, pitch  int // dots from X to the right edge, and from one line to the next
	columns, rows int // the space available, in half-width characters

	line        []Char
	column, row int
}

func (s *typesetter) layOut() error {
	for paragraph := range strings.SplitSeq(s.m.Text, "\n") {
		for _, r := range paragraph {
			c, err := s.find(r)
			if err != nil {
				return err
			}
			if err := s.add(c); err != nil {
				return err
			}
		}
		s.endLine()
	}
	if s.m.Cursor == "" {
		return nil
	}
	if s.page.Cursor.X+s.page.Cell.X > s.m.X+s.width {
		s.endLine()
	}
	if s.row > s.rows || s.columns == 0 {
		return s.overflow("the cursor after the text")
	}
	return nil
}

func (s *typesetter) add(c Char) error {
	pad := 0
	if s.m.Grid && c.Cells == 2 {
		pad = s.column % 2
	}
	if s.column+pad+c.Cells > s.columns {
		s.endLine()
		pad = 0
	}
	if s.row >= s.rows || c.Cells > s.columns {
		return s.overflow("the text")
	}
	if pad != 0 {
		s.line = append(s.line, s.space())
	}
	s.line = append(s.line, c)
	s.column += pad + c.Cells
	return nil
}

func (s *typesetter) overflow(what string) error {
	return chips.Refusef("%s does not fit: from its place there is room for %d by %d half-width characters (columns by lines)",
		what, s.columns, s.rows)
}

func (s *typesetter) endLine() {
	length := s.column * s.page.Cell.X
	step := cellWidth
	if s.m.Grid {
		step = 2 * s.page.Cell.X
	}
	spare := s.width - length
	switch s.m.Align {
	case chips.Center:
		spare /= 2
	case chips.Right:
		if s.m.Cursor != "" { // keep a cell for it
			spare = max(spare-s.page.Cell.X, 0)
		}
	default:
		spare = 0
	}
	at := image.Pt(s.m.X+spare/step*step, s.m.Y+s.row*s.pitch)
	if len(s.line) > 0 {
		s.page.Lines = append(s.page.Lines, Line{at.X, at.Y, s.line})
	}
	s.page.Cursor = at.Add(image.Pt(length, 0))
	s.line = nil
	s.column = 0
	s.row = min(s.row, s.rows) + 1
}
