package legible

import "raiofb/internal/mask"

const (
	// A vertical gradient that crosses the threshold has a dark end and a light end. The light
	// end is made dark if it has at most lightEnd rows and the dark end has more than thinEnd.
	// Otherwise the dark end is made light if it has at most darkEnd rows. A button then has
	// one polarity throughout.
	thinEnd  = 10
	darkEnd  = 24
	lightEnd = 36
	// endWidth is the least width of the line at which a background ends. Text breaks the
	// region links over a smaller width.
	endWidth = 16
	// endSpread is how far the result for columns that reach an end spreads sideways to those
	// that do not.
	endSpread = 24
	// endBorder is the width of a button's border, which takes the polarity of the end inside
	// it. So do the pixels within this distance of the button's letters.
	endBorder = 2
)

// withoutShortEnds returns the pixels whose background is dark, after giving the short end of
// each vertical gradient the polarity of the rest.
func (p *Picture) withoutShortEnds(fg *foreground, background, crossings *mask.Mask, regions regionLinks) *mask.Mask {
	dark := fg.onDark
	const reach = darkEnd + lightEnd
	transitions := p.transitionsDown(dark, regions.up, crossings.DilateAcross(endSpread))
	ends := regions.up.Not().OpenAcross(endWidth)
	height := p.opts.Size.Y
	var toDark, toLight *mask.Mask
	inputs := []mask.Input{transitions.Needs(0, lightEnd), dark.Within(0, lightEnd+1), regions.up.Within(0, reach), ends.Within(0, reach)}
	p.grid.Step([]**mask.Mask{&toDark, &toLight}, inputs, func(part mask.Part, out [][]uint32) {
		clear(out[0])
		clear(out[1])
		s := endSearch{part, regions.up.Rows(part.Strip, 0, height+1), ends.Rows(part.Strip, 0, height+1)}
		top := max(part.Top-lightEnd, 1)
		for i, transition := range transitions.Rows(part.Strip, top, max(min(part.Bottom+lightEnd, height), top)) {
			if transition == 0 {
				continue
			}
			y := top + i
			above, below := dark.Word(part.Strip, y-1), dark.Word(part.Strip, y)
			s.decide(out[0], out[1], transition&above&^below, y, -1)
			s.decide(out[0], out[1], transition&below&^above, y, 1)
		}
	})
	withBorder := func(end *mask.Mask) *mask.Mask {
		end = end.SpreadAcross(regions.left, endSpread).SpreadAcross(regions.left, endSpread/2)
		around := end.Dilate(endBorder)
		letters := around.And(fg.brightText).Or(around.And(fg.darkText)).Dilate(endBorder)
		blends := end.Dilate(1).Without(background)
		return around.Without(fg.blank).Or(around.And(letters)).Or(blends).Or(end)
	}
	return dark.Without(withBorder(toLight)).Or(withBorder(toDark))
}

// endSearch holds the upward region links and the ends of backgrounds, for a whole strip.
type endSearch struct {
	part              mask.Part
	regionLinks, ends []uint32
}

// decide chooses the polarity of columns that have a transition between rows y-1 and y.
// direction is where their dark end lies: -1 is up and 1 is down.
func (s *endSearch) decide(toDark, toLight []uint32, columns uint32, y, direction int) {
	columns &= s.regionLinks[y]
	s.fill(toLight, columns, y, direction, darkEnd)
	for row := 1; row <= thinEnd && columns != 0; row++ {
		columns &= s.regionLinks[y+row*direction]
	}
	columns = s.fill(toDark, columns, y, -direction, lightEnd)
	s.fill(toDark, columns, y, direction, darkEnd) // toDark takes precedence over toLight
}

// fill follows columns from row start, in a direction, for at most the given number of rows. It
// returns the columns that reach an end, and sets them in out from start to that end.
func (s *endSearch) fill(out []uint32, columns uint32, start, direction, rows int) (filled uint32) {
	for y := start + direction; columns != 0 && rows > 0; y, rows = y+direction, rows-1 {
		if ended := columns & s.ends[y]; ended != 0 {
			for row := max(min(y, start), s.part.Top); row < min(max(y, start), s.part.Bottom); row++ {
				out[row-s.part.Top] |= ended
			}
			filled |= ended
		}
		columns &= s.regionLinks[y]
	}
	return filled
}
