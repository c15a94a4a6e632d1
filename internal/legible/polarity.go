package legible

import "raiofb/internal/mask"

const (
	// A turn from dark to light is at least turnWidth wide or turnHeight high. A
	// dither may leave gaps of turnGap in it.
	turnWidth  = 12
	turnHeight = 6
	turnGap    = 4
	// A gradient that runs across is at least slopeWidth by slopeHeight, and slopeGap is
	// half the greatest distance between its steps.
	slopeWidth  = 24
	slopeHeight = 3
	slopeGap    = 7
	// A label needs a halo within turnReach rows of a turn, or slopeReach more of such a gradient.
	turnReach, slopeReach = 2, 8
	// A label's marks are within haloAcross of each other, and with that much more
	// at each end it is at least labelWidth by labelHeight.
	labelWidth, labelHeight = 28, 5
	// labelReach is how much of a label follows the part that needs a halo.
	labelReach = 24
	// A halo reaches so far from a label's marks.
	haloAcross, haloDown = 7, 4
)

// polarity says what lies under each pixel's ink.
type polarity struct {
	dark     *mask.Mask
	dithered *mask.Mask // there is no solid ground
}

// joins are the links within each ground. They also lead through the marks inside it.
type joins struct{ left, up *mask.Mask }

// findPolarity starts from the brightness of each ground. A gradient that passes
// the cut would turn from dark to light, perhaps within a label. If that is near
// its end, the end is given to the rest. Otherwise the label gets a halo: dark if its text
// is bright, and light if it is dark. So does a label on a dithered ground.
func (p *Picture) findPolarity(l links, g grounds, photos *mask.Mask, m *marks) polarity {
	solid := g.all.Without(photos)
	crossings := g.crossings.And(solid)
	sloped := p.slopes(l, solid)
	j := p.findJoins(l, g.all, m, crossings.Or(sloped).Or(photos))
	dark := p.withoutShortEnds(m, g.all, p.changesDown(l.dark, l.smoothUp, crossings), j)
	turns := p.turns(l, solid.And(crossings.DilateAcross(labelReach)), dark)
	unsettled := turns.Or(sloped.DilateDown(slopeReach)).DilateDown(turnReach).DilateAcross(labelReach).Or(photos)
	nearby := unsettled.DilateDown(labelReach)
	halo := func(text *mask.Mask) *mask.Mask {
		text = text.And(nearby)
		// On a steep gradient, some rows of a letter are not known as text.
		text = text.DilateDown(haloDown).And(m.inside).Without(photos).Or(text)
		band := text.SpreadAcross(j.left, haloAcross)
		label := band.OpenDown(labelHeight).OpenAcross(labelWidth).And(unsettled)
		return label.SpreadAcross(band, labelReach).SpreadDown(band, labelReach).SpreadDown(j.up, haloDown)
	}
	toDark, toLight := halo(m.brightText), halo(m.darkText)
	return polarity{
		dark:     dark.Or(toDark.Without(toLight)).Without(toLight.Without(toDark)),
		dithered: photos.Or(m.lost).Without(toDark.Or(toLight)),
	}
}

// turns returns the lines along which a ground passes from dark to light.
func (p *Picture) turns(l links, ground, dark *mask.Mask) *mask.Mask {
	across := p.grid.Make(func(part mask.Part, out []uint32) {
		darks, before := part.Of(dark)[:len(out)], part.Moved(-1, 0).Of(dark)[:len(out)]
		grounds, linked := part.Of(ground)[:len(out)], part.Of(l.nearLeft)[:len(out)]
		for i, word := range darks {
			out[i] = (word ^ (word>>1 | before[i]<<31)) & linked[i] & grounds[i]
		}
	}, dark.Within(1, 0), ground.Needs(0, 0), l.nearLeft.Here())
	down := p.turnsDown(dark, l.smoothUp, ground)
	return across.OpenDown(turnHeight).Or(down)
}

// turnsDown returns the lines among some pixels that differ in dark from the ones they are linked to above.
func (p *Picture) turnsDown(dark, links, pixels *mask.Mask) *mask.Mask {
	return p.changesDown(dark, links, pixels).DilateAcross(turnGap / 2).OpenAcross(turnWidth)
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

// slopes returns the grounds that keep changing from left to right.
func (p *Picture) slopes(l links, ground *mask.Mask) *mask.Mask {
	steps := p.grid.Make(func(part mask.Part, out []uint32) {
		near, steady := part.Of(l.nearLeft)[:len(out)], part.Of(l.steadyLeft)[:len(out)]
		ground, same := part.Of(ground)[:len(out)], part.Of(l.sameUp)[:len(out)]
		for i := range out {
			out[i] = ground[i] & near[i] & same[i] &^ steady[i]
		}
	}, l.nearLeft.Here(), l.steadyLeft.Here(), l.sameUp.Here(), ground.Here())
	return steps.OpenDown(slopeHeight).DilateAcross(slopeGap).OpenAcross(slopeWidth)
}

// findJoins leaves the joins out of date for as long as nothing is unsettled.
func (p *Picture) findJoins(l links, ground *mask.Mask, m *marks, unsettled *mask.Mask) (j joins) {
	inputs := []mask.Input{ground.Within(1, 1), m.inside.Within(1, 1), m.plain.Within(1, 1), l.smoothLeft.Here(), l.smoothUp.Here(), unsettled.DeferWhileEmpty()}
	p.grid.Step([]**mask.Mask{&j.left, &j.up}, inputs, func(part mask.Part, out [][]uint32) {
		grounds := part.Around(ground)
		insides := part.Around(m.inside)
		plains := part.Around(m.plain)
		lefts, ups := part.Of(l.smoothLeft), part.Of(l.smoothUp)
		for i := range lefts {
			here := grounds.At(i) | insides.At(i)
			plain := plains.At(i)
			out[0][i] = here & (grounds.Left(i) | insides.Left(i)) & (lefts[i] | ^(plain & plains.Left(i)))
			out[1][i] = here & (grounds.Above(i) | insides.Above(i)) & (ups[i] | ^(plain & plains.Above(i)))
		}
	})
	return j
}
