package ra8816

import (
	"cmp"
	"image"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/text"
)

// ticker is a line of text that scrolls through the glass. Its rows, across the whole scan,
// form a ring with the 16 dots of the scroll buffer, §7-5. The host rotates the ring by SCOR,
// a dot at a time. After every 16 dots one whole pair of bytes is out of sight, and the next
// part of the text is written there.
//
// The chip cannot split a character between the window and the buffer, so a full-width one
// must fill a pair.
type ticker struct {
	// cells is the text and the gap after it, a byte's width each and in whole pairs.
	// The right half of a full-width character is the zero value.
	cells       []char
	top, height int // rows of memory
	window      int // the pairs of the ring, without the buffer
	period      time.Duration

	// position is the dots by which the ring has rotated. At 0, the text starts in the buffer.
	position int
	filled   bool // the pair that comes into view next has its text
}

const (
	pairDots = 16 // §2: the buffer has two bytes for each row

	usualTickerStep = 50 * time.Millisecond
	// The glass is scanned about 60 times a second, so shorter steps would only fill the bus.
	shortestTickerStep = 10 * time.Millisecond
)

// composeTicker lays out m, or refuses it.
func (d *Driver) composeTicker(m *chips.Message) (*message, error) {
	font := d.font(m.Small)
	page, err := d.abilities().LayoutTicker(m, font, d.panel.Height)
	if err != nil {
		return nil, err
	}
	if m.Period != 0 && m.Period < shortestTickerStep {
		return nil, chips.Refusef("a ticker's period is at least %v, not %v", shortestTickerStep, m.Period)
	}
	if err := d.checkBesideTicker(d.effects); err != nil {
		return nil, err
	}
	scanned := scanSize(d.panel).X
	t := &ticker{
		cells: tickerCells(page, m, d.stride), top: d.messageOrigin().Y + m.Y, height: font.Height,
		window: scanned / pairDots, period: cmp.Or(m.Period, usualTickerStep),
	}
	if !d.panel.FlipX { // the end of the scan may lie beyond the glass
		t.position = scanned - d.panel.Width
	}
	out := d.newMessage(m)
	out.ticker = t
	for i := range t.height * d.stride {
		out.covered[m.Y*d.stride+i] = true
	}
	return out, nil
}

// tickerCells returns the cells of a page, and at least gap blank ones after them.
func tickerCells(page *text.Page, m *chips.Message, gap int) (cells []char) {
	glyphs := styledGlyphs(page, m)
	for _, line := range page.Lines {
		for _, c := range line.Chars {
			cells = append(cells, newChar(c, m, glyphs))
			if c.Cells == 2 {
				cells = append(cells, char{})
			}
		}
	}
	space := char{mwmr: halfWidthMode(m), code: []byte{' '}}
	for range gap + (len(cells)+gap)%2 {
		cells = append(cells, space)
	}
	return cells
}

// checkBesideTicker refuses the effects that need the scroll window.
func (d *Driver) checkBesideTicker(e chips.Effects) error {
	switch {
	case e.Scroll != "":
		return chips.Refusef("the %s cannot have a ticker and a scroll effect at once", d.panel.Chip.Name)
	case d.hasArea(e):
		return chips.Refusef("the %s cannot have a ticker and an effect with an area at once", d.panel.Chip.Name)
	}
	return nil
}

// ticker returns the ticker that is shown, or nil.
func (d *Driver) ticker() *ticker {
	if d.message == nil {
		return nil
	}
	return d.message.ticker
}

// pairs returns the length of the ring.
func (t *ticker) pairs() int { return t.window + 1 }

// scrolling returns the register settings for the ring's position. SCOR must stay within the
// window, §5-2, so the last 16 dots are reached by scrolling the other way, as in question 4.
func (t *ticker) scrolling() scrolling {
	window := image.Rect(0, t.top, t.window*pairDots, t.top+t.height)
	ring := t.pairs() * pairDots
	offset := t.position % ring
	if offset < window.Dx() {
		return scrolling{window, sccrSBUF | scrolls[chips.ToLeft], byte(offset)}
	}
	return scrolling{window, sccrSBUF | scrolls[chips.ToRight], byte(ring - offset)}
}

// StepTicker moves a ticker on by one dot, and returns the time between steps, or 0 if there
// is no ticker. In sleep the ticker stands still. See [chips.Ticker].
func (d *Driver) StepTicker(pause func() error) (time.Duration, error) {
	t := d.ticker()
	switch {
	case t == nil:
		return 0, nil
	case d.state != awake:
		return t.period, nil
	case d.repaintDue:
		return t.period, d.paint(pause)
	}
	if err := d.fillTicker(pause); err != nil { // if a pause ended the last step
		return t.period, err
	}
	if err := d.advanceTicker(); err != nil {
		return t.period, err
	}
	return t.period, d.fillTicker(pause)
}

// advanceTicker moves the text on by one dot.
func (d *Driver) advanceTicker() error {
	t := d.ticker()
	t.position = (t.position + 1) % (t.pairs() * 8 * len(t.cells))
	t.filled = t.position%pairDots != 0
	before := d.regs[regSCCR]
	d.assignEffects()
	if d.regs[regSCCR] != before {
		return d.send(regSCCR, regSCOR)
	}
	return d.send(regSCOR)
}

// fillTicker writes the pair that comes into view next, if that is still to do.
func (d *Driver) fillTicker(pause func() error) error {
	t := d.ticker()
	if t.filled {
		return nil
	}
	err := d.inGraphics(func() error { return d.writePair(t.window, pause) })
	t.filled = err == nil
	return err
}

// scrubTicker rewrites the pairs from <= n < to. They are counted from the ring's start in
// memory, so that a round of repair reaches every pair even while the ring rotates.
func (d *Driver) scrubTicker(from, to int, pause func() error) error {
	t := d.ticker()
	for n := from; n < to; n++ {
		if err := d.writePair(modulo(n-t.position/pairDots, t.pairs()), pause); err != nil {
			return err
		}
	}
	return nil
}

// writePair writes the nth pair from the one at the window's left edge.
func (d *Driver) writePair(n int, pause func() error) error {
	t := d.ticker()
	pair := t.position/pairDots + n
	place := pair % t.pairs()
	if tickerPlaces.In(d.panel) == 1 {
		place = n
	}
	x := 2 * place
	if place == t.window {
		x = xcurBuffer
	}
	first := modulo(2*(pair-t.window), len(t.cells))
	for i, c := range t.cells[first : first+2] {
		c.x, c.y = x+i, t.top
		c.mwmr |= mwmrBMODBoth
		if err := d.writeCell(c, t.height, pause); err != nil {
			return err
		}
	}
	return nil
}

// writeCell writes a character of the ROM, or a user's glyph of so many rows.
func (d *Driver) writeCell(c char, rows int, pause func() error) error {
	if c.code != nil {
		return d.writeChar(c, true, pause)
	}
	for i := range c.dots {
		if err := yield(pause); err != nil {
			return err
		}
		if err := d.setIfChanged(regMWMR, c.mwmr); err != nil {
			return err
		}
		if err := d.move(c.x+i/rows, c.y+i%rows); err != nil {
			return err
		}
		if err := d.store(c.dots[i : i+1]); err != nil {
			return err
		}
	}
	return nil
}

// modulo is never negative.
func modulo(n, m int) int { return (n%m + m) % m }
