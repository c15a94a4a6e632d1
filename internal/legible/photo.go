package legible

import "raiofb/internal/mask"

const (
	// A background that a program draws keeps one colour for flatLinks, across or down. Above
	// and below a label, a horizontal gradient keeps it for only barLinks down, but does so
	// over a width of barWidth.
	flatLinks          = 12
	barLinks, barWidth = 4, 24
	// photoSide is the least width and height of a photograph. Icons are smaller.
	photoSide = 20
	// photoSpread is how far a photograph grows into flat areas that it blends into.
	photoSpread = 10
	// Grain is a pixel that differs from both its left and upper neighbours, with only slight
	// changes of colour within grainClearance. Flat areas within grainSpread of grain are part
	// of a photograph, such as a sky or a wall.
	grainClearance, grainSpread = 7, 24
)

// findPhotos returns the large areas that lack the kind of background that programs draw: one
// colour, or a small or gentle gradient that runs straight across or down.
func (p *Picture) findPhotos(l links, background, console *mask.Mask) *mask.Mask {
	flat := l.flatLeft.OpenAcross(flatLinks).Or(l.sameUp.OpenDown(flatLinks))
	bars := l.sameUp.OpenDown(barLinks).OpenAcross(barWidth)
	varying := p.varying(l)
	ramps := p.ramps(varying).SpreadAcross(l.nearLeft, grainClearance).SpreadDown(l.nearUp, grainClearance)
	grain := varying.Without(l.sameUp).Without(l.flatLeft)
	grainy := grain.Or(ramps).SpreadAcross(l.nearLeft, grainSpread).SpreadDown(l.nearUp, grainSpread)
	natural := p.grid.Make(func(part mask.Part, out []uint32) {
		flat, bars := part.Of(flat)[:len(out)], part.Of(bars)[:len(out)]
		background, grainy := part.Of(background)[:len(out)], part.Of(grainy)[:len(out)]
		for i := range out {
			out[i] = ^((flat[i] | bars[i]) & background[i]) | grainy[i]
		}
	}, flat.Here(), bars.Here(), background.Here(), grainy.Here())
	photos := natural.Without(console).OpenDown(photoSide).OpenAcross(photoSide).OpenDown(photoSide)
	return photos.Without(flat).SpreadAcross(l.nearLeft, photoSpread).SpreadDown(l.nearUp, photoSpread).Or(grainy)
}

// varying returns the pixels that differ from their left or upper neighbour, and are far from
// any edge.
func (p *Picture) varying(l links) *mask.Mask {
	edges := p.grid.Make(func(part mask.Part, out []uint32) {
		lefts, ups := part.Of(l.nearLeft)[:len(out)], part.Of(l.nearUp)[:len(out)]
		for i := range out {
			out[i] = ^(lefts[i] & ups[i])
		}
	}, l.nearLeft.Here(), l.nearUp.Here())
	edges = edges.DilateDown(grainClearance)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		lefts := part.Of(l.flatLeft)[:len(out)]
		ups := part.Of(l.sameUp)[:len(out)]
		edgeWords := part.Of(edges)[:len(out)]
		for i := range out {
			out[i] = ^(lefts[i]&ups[i] | edgeWords[i])
			if out[i] != 0 {
				out[i] &^= edges.Neighbours(part.Strip, part.Top+i, grainClearance, 0)
			}
		}
	}, l.flatLeft.Here(), l.sameUp.Here(), edges.Within(grainClearance, 0))
}
