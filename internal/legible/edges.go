package legible

import "raiofb/internal/mask"

// edgeLength is the least length of an edge within two pixels of text. A shorter one there may
// be an antialiasing fringe that was taken for background.
const edgeLength = 4

// findEdges returns a line wherever two backgrounds meet that are both dark or both light. The
// line lies on the side whose colour is closer to that of ink.
func (p *Picture) findEdges(l links, fg *foreground, pol polarity) *mask.Mask {
	allLeft, allUp := p.boundaries(l, fg.blank.Without(pol.dithered), pol.dark)
	left := p.withoutIsolated(allLeft, allLeft.OpenDown(edgeLength), allUp, fg)
	up := p.withoutIsolated(allUp, allUp.OpenAcross(edgeLength), allLeft, fg)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		lefts, after := part.Of(left)[:len(out)], part.Moved(1, 0).Of(left)[:len(out)]
		ups, below := part.Of(up)[:len(out)], part.Moved(0, 1).Of(up)[:len(out)]
		clear(out)
		for i := range out {
			if lefts[i]|after[i]>>31|ups[i]|below[i] == 0 {
				continue
			}
			y := part.Top + i
			dark := pol.dark.Word(part.Strip, y)
			start := p.index(32*part.Strip, y)
			out[i] = p.closerToInk(lefts[i], dark, start, -1) | p.closerToInk(lefts[i]<<1|after[i]>>31, dark, start, 1) |
				p.closerToInk(ups[i], dark, start, -p.stride) | p.closerToInk(below[i], dark, start, p.stride)
		}
	}, p.within(1, 1), pol.dark.Here(), left.Within(1, 0), up.Within(0, 1))
}

// boundaries returns the pixels whose left neighbour, and those whose upper neighbour, lies in
// a different background of the same polarity.
func (p *Picture) boundaries(l links, blank, dark *mask.Mask) (left, up *mask.Mask) {
	left = p.grid.Make(func(part mask.Part, out []uint32) {
		blanks := part.Around(blank)
		darks := part.Around(dark)
		near := part.Around(l.nearLeft)
		steep := part.Around(l.steepLeft)
		for i, linked := range part.Of(l.smoothLeft)[:len(out)] {
			out[i] = 0
			if linked == allBits {
				continue
			}
			if unlinked := blanks.At(i) & blanks.Left(i) &^ linked; unlinked != 0 {
				s := boundaryWord{
					links:        unlinked &^ (darks.At(i) ^ darks.Left(i)),
					slight:       steep.At(i),
					nearBefore:   near.Left(i),
					nearAfter:    near.Right(i),
					slightBeside: steep.Left(i) | steep.Right(i),
				}
				out[i] = p.withoutShadows(s, p.index(32*part.Strip, part.Top+i), 1)
			}
		}
	}, p.within(2, 0), blank.Within(1, 0), dark.Within(1, 0), l.smoothLeft.Here())
	up = p.grid.Make(func(part mask.Part, out []uint32) {
		blanks := part.Around(blank)
		darks := part.Around(dark)
		near := part.Around(l.nearUp)
		steep := part.Around(l.steepUp)
		for i, linked := range part.Of(l.smoothUp)[:len(out)] {
			out[i] = 0
			if linked == allBits {
				continue
			}
			if unlinked := blanks.At(i) & blanks.Above(i) &^ linked; unlinked != 0 {
				s := boundaryWord{
					links:        unlinked &^ (darks.At(i) ^ darks.Above(i)),
					slight:       steep.At(i),
					nearBefore:   near.Above(i),
					nearAfter:    near.Below(i),
					slightBeside: steep.Above(i) | steep.Below(i),
				}
				out[i] = p.withoutShadows(s, p.index(32*part.Strip, part.Top+i), p.stride)
			}
		}
	}, p.within(0, 2), blank.Within(0, 1), dark.Within(0, 1), l.smoothUp.Here())
	return left, up
}

// boundaryWord describes the colour steps across 32 boundary pixels. links has the pixels, and
// slight those whose step is within the steep tolerance. The other fields describe the steps
// one pixel before and after.
type boundaryWord struct{ links, slight, nearBefore, nearAfter, slightBeside uint32 }

// withoutShadows returns the pixels of s whose step is not part of a drop shadow. A slight step
// is kept only if the steps before and after it are within the near tolerance. A slight step,
// or one within a slope, also has to be more than twice the steps beside it. start is the index
// of the word's first pixel, and offset is the distance in p.pixels from one pixel to the next
// across the boundary.
func (p *Picture) withoutShadows(s boundaryWord, start, offset int) uint32 {
	kept := s.links & (s.nearBefore&s.nearAfter | ^s.slight)
	inSlope := s.slightBeside &^ (s.nearBefore | s.nearAfter)
	for candidates := kept & (s.slight | inSlope); candidates != 0; {
		x, bit := leftmost(candidates)
		candidates ^= bit
		at := start + x
		before, after := at-2*offset, at+offset
		if before < 0 || after >= len(p.pixels) {
			continue
		}
		a, b := p.pixels[before], p.pixels[at-offset]
		c, d := p.pixels[at], p.pixels[after]
		if (a != b || c != d) && maxChannelDiff(b, c) <= 2*max(slightStep(a, b), slightStep(c, d)) {
			kept ^= bit
		}
	}
	return kept
}

// slightStep returns the step between two colours if it is small enough for a gradient, or else
// 0.
func slightStep(a, b uint32) int32 {
	if gap := maxChannelDiff(a, b); gap <= steepStep {
		return gap
	}
	return 0
}

// withoutIsolated keeps the long boundaries. It keeps a pixel of a short one only if that is
// next to another boundary pixel of either direction, or to a contrasting pixel, and has no
// text within two pixels.
func (p *Picture) withoutIsolated(boundaries, long, crossing *mask.Mask, fg *foreground) *mask.Mask {
	return p.grid.Make(func(part mask.Part, out []uint32) {
		longs := part.Of(long)[:len(out)]
		for i, word := range part.Of(boundaries)[:len(out)] {
			out[i] = longs[i]
			short := word &^ longs[i]
			y := part.Top + i
			if short != 0 {
				short &= boundaries.Neighbours(part.Strip, y, 1, 1) | crossing.Neighbours(part.Strip, y, 1, 1) | fg.contrasting.Neighbours(part.Strip, y, 1, 1)
				out[i] |= short &^ fg.brightText.Neighbours(part.Strip, y, 2, 2) &^ fg.darkText.Neighbours(part.Strip, y, 2, 2)
			}
		}
	}, boundaries.Needs(1, 1), long.Here(), crossing.Within(1, 1), fg.contrasting.Within(1, 1), fg.brightText.Within(2, 2), fg.darkText.Within(2, 2))
}

// closerToInk returns those of the given pixels that are closer to the colour of ink than a
// neighbour is: brighter on a dark background, and darker on a light one. start is the index of
// the word's first pixel, and offset is the distance in p.pixels to the neighbour.
func (p *Picture) closerToInk(pixels, dark uint32, start, offset int) (word uint32) {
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
