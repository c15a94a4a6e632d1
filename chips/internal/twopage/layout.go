package twopage

import (
	"cmp"
	"image"

	"raiofb/chips"
	"raiofb/chips/internal/text"
)

const (
	usualCursor   = 2 // rows
	widestRotated = 8 // a rotated cursor, §6-12-4
)

// message is a chips.Message in terms of memory.
type message struct {
	cells   []cell
	glyphs  []text.Glyph
	covered [][]bool // the bytes that hold text, for each part of the glass that has its own page
	isLayer bool     // it has no text: the spare page holds a picture from SetLayer

	scan       Flip
	mix        chips.Mix
	pattern    byte
	scale      image.Point // less 1
	style      Style
	cursor     chips.Cursor
	cursorRows int
	cursorAt   image.Point
}

// cell is a character at byte x of row y of a part of the glass.
type cell struct {
	text.Char
	part, x, y int
	follows    bool // the chip's cursor gets here from the cell before
}

// layOut converts m to positions in memory. It returns nil if m is nil.
func (d *Driver) layOut(m *chips.Message) (*message, error) {
	if m == nil {
		return nil, nil
	}
	page, place, err := d.layOutText(m)
	if err != nil {
		return nil, err
	}
	msg := &message{
		glyphs: page.Glyphs, scan: d.scanFor(m), mix: m.Mix, pattern: m.Pattern, style: Style{m.Bold, m.Inverse, m.Rotate},
		scale: image.Pt(max(m.ScaleX, 1)-1, max(m.ScaleY, 1)-1), cursor: m.Cursor, cursorRows: cmp.Or(m.CursorHeight, usualCursor),
	}
	if !d.hasSpare() {
		msg.mix = chips.Alone
	}
	msg.covered = [][]bool{make([]bool, d.mem.size())}
	if d.extended() {
		msg.covered = append(msg.covered, make([]bool, d.mem.size()))
	}
	at := place(image.Rectangle{page.Cursor, page.Cursor.Add(page.Cell)}).Min
	msg.cursorAt = image.Pt(at.X/8, at.Y)
	for _, line := range page.Lines {
		x := line.X
		for i, c := range line.Chars {
			box := image.Rect(x, line.Y, x+c.Cells*page.Cell.X, line.Y+page.Cell.Y)
			if err := d.addCell(msg, c, place(box), i > 0); err != nil {
				return nil, err
			}
			x = box.Max.X
		}
	}
	return msg, nil
}

// layOutText lays m out, and returns a function that maps the layout's rectangles to dots of
// memory.
//
// The chip writes rotated text with rows and columns exchanged (§6-9-4). With the scan
// mirrored, that text reads downwards, with the first line on the right.
func (d *Driver) layOutText(m *chips.Message) (*text.Page, func(image.Rectangle) image.Rectangle, error) {
	chip := d.abilities()
	width := d.panel.Width
	height := d.panel.Height
	if !m.Rotate {
		page, err := chip.Layout(m, d.chip.Font, width, height)
		return page, func(r image.Rectangle) image.Rectangle { return r }, err
	}
	// A layout without the text checks the message's other fields and its position.
	turned := *m
	turned.Text, turned.Cursor = "", ""
	if _, err := chip.Layout(&turned, d.chip.Font, width, height); err != nil {
		return nil, nil, err
	}
	switch {
	case m.LineGap%8 != 0:
		return nil, nil, chips.Refusef("between rotated lines the %s leaves a multiple of 8 dots, not %d", chip.Name, m.LineGap)
	case m.CursorHeight > widestRotated:
		return nil, nil, chips.Refusef("in rotated text the %s has a cursor of up to %d dots, not %d", chip.Name, widestRotated, m.CursorHeight)
	}
	turned.Text = m.Text
	turned.Cursor = m.Cursor
	turned.X = 0
	turned.Y = 0
	page, err := chip.Layout(&turned, d.chip.Font, height-m.Y, width-m.X)
	if err != nil {
		return nil, nil, err
	}
	last := page.Cursor.Y
	if n := len(page.Lines); n > 0 && m.Cursor == "" {
		last = page.Lines[n-1].Y
	}
	origin := image.Pt(width-m.X-last-page.Cell.Y, m.Y)
	return page, func(r image.Rectangle) image.Rectangle {
		return image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X).Add(origin)
	}, nil
}

// addCell puts a character on the part of the glass that has its box.
func (d *Driver) addCell(msg *message, c text.Char, box image.Rectangle, follows bool) error {
	part := 0
	whole := image.Rectangle{Max: d.page}
	if d.extended() && !box.In(whole) {
		if !box.Sub(d.second).In(whole) {
			return chips.Refusef("the %s cannot put the character at %d,%d across the border of its pages, which is at %d; move the text",
				d.panel.Chip.Name, box.Min.X, box.Min.Y, d.second.X+d.second.Y)
		}
		part = 1
		box = box.Sub(d.second)
	}
	follows = follows && msg.cells[len(msg.cells)-1].part == part
	msg.cells = append(msg.cells, cell{c, part, box.Min.X / 8, box.Min.Y, follows})
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X / 8; x < box.Max.X/8; x++ {
			msg.covered[part][y*d.mem.stride+x] = true
		}
	}
	return nil
}

// textPage returns the page that holds a part of a message.
func (d *Driver) textPage(part int) int {
	switch {
	case !d.extended():
		return 1 - d.front
	case d.chip.FlipsEachPage && d.mode.Flip.crossesPages(d.panel):
		return 1 - part
	}
	return part
}
