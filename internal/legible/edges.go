package legible

import "raiofb/internal/mask"

// edgeLength is the least length of an edge within two pixels of text, whose
// fringes can pass for ground.
const edgeLength = 4

// findEdges returns a line wherever two grounds meet that are both dark or both
// light. It lies on the ground that is more like ink.
func (p *Picture) findEdges(l links, m *marks, o polarity) *mask.Mask {
	allLeft, allUp := p.meetings(l, m.plain.Without(o.dithered), o.dark)
	left := p.withoutStrays(allLeft, allLeft.OpenDown(edgeLength), allUp, m)
	up := p.withoutStrays(allUp, allUp.OpenAcross(edgeLength), allLeft, m)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		lefts, after := part.Of(left)[:len(out)], part.Moved(1, 0).Of(left)[:len(out)]
		ups, below := part.Of(up)[:len(out)], part.Moved(0, 1).Of(up)[:len(out)]
		clear(out)
		for i := range out {
			if lefts[i]|after[i]>>31|ups[i]|below[i] == 0 {
				continue
			}
			y := part.Top + i
			dark := o.dark.Word(part.Strip, y)
			start := p.index(32*part.Strip, y)
			out[i] = p.inkier(lefts[i], dark, start, -1) | p.inkier(lefts[i]<<1|after[i]>>31, dark, start, 1) |
				p.inkier(ups[i], dark, start, -p.stride) | p.inkier(below[i], dark, start, p.stride)
		}
	}, p.within(1, 1), o.dark.Here(), left.Within(1, 0), up.Within(0, 1))
}

// meetings returns the links, to the left and up, that part two grounds of one polarity.
func (p *Picture) meetings(l links, plain, dark *mask.Mask) (left, up *mask.Mask) {
	left = p.grid.Make(func(part mask.Part, out []uint32) {
		plains := part.Around(plain)
		darks := part.Around(dark)
		near := part.Around(l.nearLeft)
		steep := part.Around(l.steepLeft)
		for i, linked := range part.Of(l.smoothLeft)[:len(out)] {
			out[i] = 0
			if linked == all {
				continue
			}
			if parted := plains.At(i) & plains.Left(i) &^ linked; parted != 0 {
				s := steps{
					links:        parted &^ (darks.At(i) ^ darks.Left(i)),
					slight:       steep.At(i),
					nearBefore:   near.Left(i),
					nearAfter:    near.Right(i),
					slightBeside: steep.Left(i) | steep.Right(i),
				}
				out[i] = p.withoutShadows(s, p.index(32*part.Strip, part.Top+i), 1)
			}
		}
	}, p.within(2, 0), plain.Within(1, 0), dark.Within(1, 0), l.smoothLeft.Here())
	up = p.grid.Make(func(part mask.Part, out []uint32) {
		plains := part.Around(plain)
		darks := part.Around(dark)
		near := part.Around(l.nearUp)
		steep := part.Around(l.steepUp)
		for i, linked := range part.Of(l.smoothUp)[:len(out)] {
			out[i] = 0
			if linked == all {
				continue
			}
			if parted := plains.At(i) & plains.Above(i) &^ linked; parted != 0 {
				s := steps{
					links:        parted &^ (darks.At(i) ^ darks.Above(i)),
					slight:       steep.At(i),
					nearBefore:   near.Above(i),
					nearAfter:    near.Below(i),
					slightBeside: steep.Above(i) | steep.Below(i),
				}
				out[i] = p.withoutShadows(s, p.index(32*part.Strip, part.Top+i), p.stride)
			}
		}
	}, p.within(0, 2), plain.Within(0, 1), dark.Within(0, 1), l.smoothUp.Here())
	return left, up
}

// steps is a word of links between two grounds, with what the links before and after them are like.
type steps struct{ links, slight, nearBefore, nearAfter, slightBeside uint32 }

// withoutShadows returns the steps that are not those of a shadow. A slight one has
// to be the only one. It, and one amid a slope, also has to be more than twice
// the steps beside it. Their word starts at an index of the pixels, and they run along an offset.
func (p *Picture) withoutShadows(s steps, start, offset int) uint32 {
	kept := s.links & (s.nearBefore&s.nearAfter | ^s.slight)
	amidSlope := s.slightBeside &^ (s.nearBefore | s.nearAfter)
	for doubtful := kept & (s.slight | amidSlope); doubtful != 0; {
		x, bit := leftmost(doubtful)
		doubtful ^= bit
		at := start + x
		before, after := at-2*offset, at+offset
		if before < 0 || after >= len(p.pixels) {
			continue
		}
		a, b := p.pixels[before], p.pixels[at-offset]
		c, d := p.pixels[at], p.pixels[after]
		if (a != b || c != d) && widestGap(b, c) <= 2*max(slightStep(a, b), slightStep(c, d)) {
			kept ^= bit
		}
	}
	return kept
}

// slightStep returns the step between two colours if it is one of a slope, or else 0.
func slightStep(a, b uint32) int32 {
	if gap := widestGap(a, b); gap <= steepStep {
		return gap
	}
	return 0
}

// withoutStrays keeps the long meetings, and those short ones that have another
// beside them, in either direction, and no text.
func (p *Picture) withoutStrays(meetings, long, crossing *mask.Mask, m *marks) *mask.Mask {
	return p.grid.Make(func(part mask.Part, out []uint32) {
		longs := part.Of(long)[:len(out)]
		for i, word := range part.Of(meetings)[:len(out)] {
			out[i] = longs[i]
			short := word &^ longs[i]
			y := part.Top + i
			if short != 0 {
				short &= meetings.Neighbours(part.Strip, y, 1, 1) | crossing.Neighbours(part.Strip, y, 1, 1) | m.standing.Neighbours(part.Strip, y, 1, 1)
				out[i] |= short &^ m.brightText.Neighbours(part.Strip, y, 2, 2) &^ m.darkText.Neighbours(part.Strip, y, 2, 2)
			}
		}
	}, meetings.Needs(1, 1), long.Here(), crossing.Within(1, 1), m.standing.Within(1, 1), m.brightText.Within(2, 2), m.darkText.Within(2, 2))
}

// inkier says which of some pixels are more like ink than a neighbour. Their word
// starts at an index of the pixels, and each neighbour is at an offset from its pixel.
func (p *Picture) inkier(pixels, dark uint32, start, offset int) (word uint32) {
	var own, other uint32
	var isBrighter bool
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		if a, b := p.pixels[start+x], p.pixels[start+x+offset]; a != own || b != other {
			own, other = a, b
			isBrighter = brighter(a, b)
		}
		if isBrighter == (dark&bit != 0) {
			word |= bit
		}
	}
	return word
}
