package legible

import "raiofb/internal/mask"

const (
	// A transition, the line at which a background passes from dark to light, is at least
	// transitionWidth wide or transitionHeight high. A dither may leave gaps of transitionGap
	// in it.
	transitionWidth  = 12
	transitionHeight = 6
	transitionGap    = 4
	// A horizontal gradient is at least gradientWidth by gradientHeight, and gradientGap is
	// half the greatest distance between its steps.
	gradientWidth  = 24
	gradientHeight = 3
	gradientGap    = 7
	// A label needs a halo if it is within transitionReach rows of a transition, or within
	// gradientReach more rows of a horizontal gradient.
	transitionReach, gradientReach = 2, 8
	// The pixels of a label are within haloAcross of each other. With that much added at each
	// end, a label is at least labelWidth by labelHeight.
	labelWidth, labelHeight = 28, 5
	// labelReach is how far a halo extends along a label from the part that needs it.
	labelReach = 24
	// A halo extends this far from a label's pixels.
	haloAcross, haloDown = 7, 4
)

// polarity says whether the background under each pixel is drawn dark, light or dithered.
type polarity struct {
	dark     *mask.Mask
	dithered *mask.Mask // there is no solid background
}

// regionLinks are the links within each background. They also pass through the foreground that
// it encloses.
type regionLinks struct{ left, up *mask.Mask }

// findPolarity thresholds the brightness of each background. A gradient that crosses the
// threshold would then change from dark to light, perhaps within a label. If that transition is
// near an end of the gradient, the end takes the polarity of the rest. Otherwise the label gets
// a halo: dark if its text is bright, and light if its text is dark. A label on a dithered
// background also gets a halo.
func (p *Picture) findPolarity(l links, bg backgrounds, photos *mask.Mask, fg *foreground) polarity {
	solid := bg.all.Without(photos)
	crossings := bg.crossings.And(solid)
	gradients := p.gradientsAcross(l, solid)
	regions := p.findRegionLinks(l, bg.all, fg, crossings.Or(gradients).Or(photos))
	dark := p.withoutShortEnds(fg, bg.all, p.changesDown(l.dark, l.smoothUp, crossings), regions)
	transitions := p.transitions(l, solid.And(crossings.DilateAcross(labelReach)), dark)
	ambiguous := transitions.Or(gradients.DilateDown(gradientReach)).DilateDown(transitionReach).DilateAcross(labelReach).Or(photos)
	nearby := ambiguous.DilateDown(labelReach)
	halo := func(text *mask.Mask) *mask.Mask {
		text = text.And(nearby)
		// On a steep gradient, some rows of a letter have not been recognised as text.
		text = text.DilateDown(haloDown).And(fg.enclosed).Without(photos).Or(text)
		band := text.SpreadAcross(regions.left, haloAcross)
		label := band.OpenDown(labelHeight).OpenAcross(labelWidth).And(ambiguous)
		return label.SpreadAcross(band, labelReach).SpreadDown(band, labelReach).SpreadDown(regions.up, haloDown)
	}
	toDark, toLight := halo(fg.brightText), halo(fg.darkText)
	return polarity{
		dark:     dark.Or(toDark.Without(toLight)).Without(toLight.Without(toDark)),
		dithered: photos.Or(fg.noBackground).Without(toDark.Or(toLight)),
	}
}

// transitions returns the lines along which a background passes from dark to light.
func (p *Picture) transitions(l links, background, dark *mask.Mask) *mask.Mask {
	across := p.grid.Make(func(part mask.Part, out []uint32) {
		darks, before := part.Of(dark)[:len(out)], part.Moved(-1, 0).Of(dark)[:len(out)]
		backgrounds, linked := part.Of(background)[:len(out)], part.Of(l.nearLeft)[:len(out)]
		for i, word := range darks {
			out[i] = (word ^ (word>>1 | before[i]<<31)) & linked[i] & backgrounds[i]
		}
	}, dark.Within(1, 0), background.Needs(0, 0), l.nearLeft.Here())
	down := p.transitionsDown(dark, l.smoothUp, background)
	return across.OpenDown(transitionHeight).Or(down)
}

// transitionsDown returns the horizontal lines, among the given pixels, at which dark differs
// between a pixel and the linked one above it.
func (p *Picture) transitionsDown(dark, links, pixels *mask.Mask) *mask.Mask {
	return p.changesDown(dark, links, pixels).DilateAcross(transitionGap / 2).OpenAcross(transitionWidth)
}

func (p *Picture) changesDown(dark, links, pixels *mask.Mask) *mask.Mask {
	return p.grid.Make(func(part mask.Part, out []uint32) {
		darks, above := part.Of(dark)[:len(out)], part.Moved(0, -1).Of(dark)[:len(out)]
		linked, pixels := part.Of(links)[:len(out)], part.Of(pixels)[:len(out)]
		for i := range out {
			out[i] = (darks[i] ^ above[i]) & linked[i] & pixels[i]
		}
	}, pixels.Needs(0, 0), dark.Within(0, 1), links.Here())
}

// gradientsAcross returns the backgrounds that keep changing from left to right.
func (p *Picture) gradientsAcross(l links, background *mask.Mask) *mask.Mask {
	steps := p.grid.Make(func(part mask.Part, out []uint32) {
		near, flat := part.Of(l.nearLeft)[:len(out)], part.Of(l.flatLeft)[:len(out)]
		background, same := part.Of(background)[:len(out)], part.Of(l.sameUp)[:len(out)]
		for i := range out {
			out[i] = background[i] & near[i] & same[i] &^ flat[i]
		}
	}, l.nearLeft.Here(), l.flatLeft.Here(), l.sameUp.Here(), background.Here())
	return steps.OpenDown(gradientHeight).DilateAcross(gradientGap).OpenAcross(gradientWidth)
}

// findRegionLinks returns the region links. They are not kept up to date while ambiguous is
// empty.
func (p *Picture) findRegionLinks(l links, background *mask.Mask, fg *foreground, ambiguous *mask.Mask) (regions regionLinks) {
	inputs := []mask.Input{background.Within(1, 1), fg.enclosed.Within(1, 1), fg.blank.Within(1, 1), l.smoothLeft.Here(), l.smoothUp.Here(), ambiguous.DeferWhileEmpty()}
	p.grid.Step([]**mask.Mask{&regions.left, &regions.up}, inputs, func(part mask.Part, out [][]uint32) {
		backgrounds := part.Around(background)
		enclosed := part.Around(fg.enclosed)
		blanks := part.Around(fg.blank)
		lefts, ups := part.Of(l.smoothLeft), part.Of(l.smoothUp)
		for i := range lefts {
			here := backgrounds.At(i) | enclosed.At(i)
			blank := blanks.At(i)
			out[0][i] = here & (backgrounds.Left(i) | enclosed.Left(i)) & (lefts[i] | ^(blank & blanks.Left(i)))
			out[1][i] = here & (backgrounds.Above(i) | enclosed.Above(i)) & (ups[i] | ^(blank & blanks.Above(i)))
		}
	})
	return regions
}
