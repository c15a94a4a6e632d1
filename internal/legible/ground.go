package legible

import "raiofb/internal/mask"

// A run of n links joins n+1 pixels.
const (
	// A ground has room for a block that is thicker than the strokes of bold
	// text, or else for a long row that crosses a short column, as between lines.
	blockLinks  = 6
	rowLinks    = 24
	columnLinks = 5
	// groundSpread is how far a ground reaches from such places, between letters and into corners.
	groundSpread = 8
)

// findGround returns the pixels that other things can be drawn on, and those of
// them that are the small backgrounds of a console.
func (p *Picture) findGround(l links) (ground, crisp *mask.Mask) {
	squares := p.squares(l)
	blocks := squares.RunsDown(blockLinks).RunsAcross(blockLinks)
	columns := l.smoothUp.RunsDown(columnLinks).And(squares)
	crossings := l.smoothLeft.RunsAcross(rowLinks).And(columns)
	spread := func(seeds *mask.Mask) *mask.Mask {
		seeds = seeds.SpreadAcross(l.nearLeft, groundSpread)
		seeds = seeds.SpreadDown(l.smoothUp, groundSpread)
		return seeds.SpreadAcross(l.nearLeft, groundSpread/2)
	}
	smooth := spread(blocks.Or(crossings))
	crisp = spread(p.crispGround(columns.Without(smooth)))
	fringes := p.crossedFringes(l)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		grounds, crisps, fringes := part.Of(smooth)[:len(out)], part.Of(crisp)[:len(out)], part.Of(fringes)[:len(out)]
		for i := range out {
			out[i] = grounds[i]&^fringes[i] | crisps[i]
		}
	}, smooth.Here(), crisp.Here(), fringes.Here()), crisp
}

// squares returns the pixels that are the lower right of four smoothly linked
// ones. The corner of a thin frame is not.
func (p *Picture) squares(l links) *mask.Mask {
	return p.grid.Make(func(part mask.Part, out []uint32) {
		lefts, ups := part.Of(l.smoothLeft)[:len(out)], part.Of(l.smoothUp)[:len(out)]
		leftsAbove := part.Moved(0, -1).Of(l.smoothLeft)[:len(out)]
		for i := range out {
			out[i] = lefts[i] & ups[i] & leftsAbove[i]
		}
	}, l.smoothLeft.Within(0, 1), l.smoothUp.Here())
}
