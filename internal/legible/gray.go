package legible

import "raiofb/internal/mask"

const (
	// grayStep is the distance between the four shades of a glass.
	grayStep = 85
	// tintReach is how far the shade of a ground carries into text.
	tintReach = 24
)

// shades says what a glass with four grays makes of each pixel by itself.
type shades struct {
	tinted *mask.Mask // it is nearer to a gray than to black or white
	asIs   *mask.Mask // the app has drawn it, and all around it, in the glass's own shades
}

func (p *Picture) findShades(l links) (s shades) {
	var inexact *mask.Mask
	p.grid.Step([]**mask.Mask{&s.tinted, &inexact}, []mask.Input{p.within(0, 0)}, func(part mask.Part, out [][]uint32) {
		for i, sameUp := range part.Of(l.sameUp) {
			if i > 0 && sameUp == all {
				out[0][i], out[1][i] = out[0][i-1], out[1][i-1]
			} else {
				out[0][i], out[1][i] = p.shadesOf(p.word(part.Strip, part.Top+i))
			}
		}
	})
	// Far from any gray, they are black and white, which pass in any case, and more quickly.
	s.asIs = s.tinted.Dilate(pureReach).Without(inexact.Dilate(pureReach))
	return s
}

func (p *Picture) shadesOf(pixels *[32]uint32) (tinted, inexact uint32) {
	darkest, lightest := p.opts.Cuts[0], p.opts.Cuts[2]
	for x, pixel := range pixels {
		if x > 0 && pixel == pixels[x-1] {
			continue
		}
		rest := all >> x
		tinted, inexact = tinted&^rest, inexact&^rest
		brightness := luma(pixel)
		if brightness >= darkest && brightness < lightest {
			tinted |= rest
		}
		if shade := uint32(brightness+grayStep/2) * 3 >> 8 * grayStep * 0x010101; !p.tolerances.exact.allows(difference(pixel, shade)) {
			inexact |= rest
		}
	}
	return tinted, inexact
}

// makeLowBits adds the second bit of each dot. Ink goes from its ground's shade
// towards the far end, black or white, as far as its two bits say.
func (p *Picture) makeLowBits(l links, s shades, m *marks, o polarity, k ink, edges *mask.Mask) *mask.Mask {
	tinted := s.tinted.Without(m.inside)
	tinted = tinted.SpreadAcross(m.inside, tintReach).Or(s.tinted.And(m.plain))
	return p.grid.Make(func(part mask.Part, out []uint32) {
		dark := part.Of(o.dark)
		lines := part.Of(edges)
		tints := part.Of(tinted)
		high := part.Of(k.high)
		low := part.Of(k.low)
		darker := part.Of(l.dark)
		grays := part.Of(s.tinted)
		for i, tones := range part.Of(o.dithered) {
			out[i] = dark[i] ^ (lines[i] | low[i] | tints[i]&^high[i])
			y := part.Top + i
			if turned := (out[i] ^ darker[i]) &^ (tones | grays[i]) & part.Columns; turned != 0 {
				out[i] ^= p.amidBlackAndWhite(turned, part.Strip, y)
			}
			if tones != 0 {
				// The low bit is the parity of the screens that a pixel is darker than.
				pixels, screens := p.word(part.Strip, y), p.opts.Screens
				parity := p.High.Word(part.Strip, y) ^ darkerThanScreen(&screens[0][y&7], pixels) ^ darkerThanScreen(&screens[2][y&7], pixels)
				out[i] = out[i]&^tones | parity&tones
			}
		}
	}, p.within(pureReach, pureReach), o.dithered.Here(), o.dark.Here(), k.high.Here(), k.low.Here(), edges.Here(), tinted.Here())
}
