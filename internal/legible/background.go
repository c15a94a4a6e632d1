package legible

import "raiofb/internal/mask"

// A run of n links joins n+1 pixels.
const (
	// A background either holds a block that is thicker than the strokes of bold text, or holds
	// a long row that crosses a short column, as between lines of text. Such places are its
	// seeds.
	blockLinks  = 6
	rowLinks    = 24
	columnLinks = 5
	// backgroundSpread is how far a background grows from its seeds, between letters and into
	// corners.
	backgroundSpread = 8
)

// backgrounds holds the pixels of the smooth areas that text and shapes can be drawn on.
type backgrounds struct {
	all       *mask.Mask
	console   *mask.Mask // the small backgrounds of a console
	crossings *mask.Mask // where a background crosses the threshold
}

func (p *Picture) findBackgrounds(l links) (bg backgrounds) {
	squares := p.squares(l)
	blocks := squares.OpenDown(blockLinks).OpenAcross(blockLinks)
	columns := l.smoothUp.OpenDown(columnLinks).And(squares)
	rows := l.smoothLeft.OpenAcross(rowLinks).And(columns)
	spread := func(seeds *mask.Mask) *mask.Mask {
		seeds = seeds.SpreadAcross(l.nearLeft, backgroundSpread)
		seeds = seeds.SpreadDown(l.smoothUp, backgroundSpread)
		return seeds.SpreadAcross(l.nearLeft, backgroundSpread/2)
	}
	smooth := spread(blocks.Or(rows))
	bg.console = spread(p.consoleBackground(columns.Without(smooth)))
	bg.crossings = p.crossings(l, smooth)
	bg.all = smooth.Without(p.crossedFringes(l, bg.crossings)).Or(bg.console)
	return bg
}

// squares returns the lower right pixel of each 2x2 square of smoothly linked pixels. The
// corner of a thin frame is no such square.
func (p *Picture) squares(l links) *mask.Mask {
	return p.grid.Make(func(part mask.Part, out []uint32) {
		lefts, ups := part.Of(l.smoothLeft)[:len(out)], part.Of(l.smoothUp)[:len(out)]
		leftsAbove := part.Moved(0, -1).Of(l.smoothLeft)[:len(out)]
		for i := range out {
			out[i] = lefts[i] & ups[i] & leftsAbove[i]
		}
	}, l.smoothLeft.Within(0, 1), l.smoothUp.Here())
}
