package legible

import "raiofb/internal/mask"

// The faintest antialiasing fringe of a letter is classed as background. Where the background
// lies just at the threshold, as 0x808080 does, the fringe can be dark and the background
// light, or the reverse.

// Such a fringe extends up to fringeReach pixels from where it meets the background, and its
// brightness is within fringeDepth of the threshold.
const fringeReach, fringeDepth = 4, 3 * nearStep

// crossings returns the background pixels that are linked, to the left or up, to a pixel on the
// other side of the threshold.
func (p *Picture) crossings(l links, background *mask.Mask) *mask.Mask {
	return p.grid.Make(func(part mask.Part, out []uint32) {
		darks, above := part.Of(l.dark)[:len(out)], part.Moved(0, -1).Of(l.dark)[:len(out)]
		before := part.Moved(-1, 0).Of(l.dark)[:len(out)]
		lefts, ups := part.Of(l.nearLeft)[:len(out)], part.Of(l.smoothUp)[:len(out)]
		backgrounds := part.Of(background)[:len(out)]
		for i, dark := range darks {
			across, down := (dark^(dark>>1|before[i]<<31))&lefts[i], (dark^above[i])&ups[i]
			out[i] = (across | down) & backgrounds[i]
		}
	}, background.Here(), l.dark.Within(1, 1), l.nearLeft.Here(), l.smoothUp.Here())
}

// crossedFringes returns the pixels near a crossing that lie next to foreground, and are in no
// 2x2 square that is wholly on their side of the threshold.
func (p *Picture) crossedFringes(l links, crossings *mask.Mask) *mask.Mask {
	nearby := crossings.Dilate(fringeReach)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		dark := part.Around(l.dark)
		above, below := part.Moved(0, -1).Around(l.dark), part.Moved(0, 1).Around(l.dark)
		lefts, ups := part.Around(l.smoothLeft), part.Around(l.smoothUp)
		clear(out)
		for i, near := range part.Of(nearby) {
			if near == 0 {
				continue
			}
			open := lefts.At(i) & lefts.Right(i) & ups.At(i) & ups.Below(i)
			own := dark.At(i)
			left, right := lefts.At(i)&^(own^dark.Left(i)), lefts.Right(i)&^(own^dark.Right(i))
			up, down := ups.At(i)&^(own^dark.Above(i)), ups.Below(i)&^(own^dark.Below(i))
			up &= left&^(own^above.Left(i)) | right&^(own^above.Right(i))
			down &= left&^(own^below.Left(i)) | right&^(own^below.Right(i))
			out[i] = p.nearThreshold(near&^(up|down|open), p.word(part.Strip, part.Top+i))
		}
	}, p.within(0, 0), nearby.Needs(0, 0), l.dark.Within(1, 1), l.smoothLeft.Within(1, 0), l.smoothUp.Within(0, 1))
}

func (p *Picture) nearThreshold(pixels uint32, colours *[32]uint32) (word uint32) {
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		if abs(int32(luma(colours[x])-p.middleThreshold)) <= fringeDepth {
			word |= bit
		}
	}
	return word
}
