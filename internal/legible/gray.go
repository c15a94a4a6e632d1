package legible

import "raiofb/internal/mask"

const (
	// grayStep is the distance between the four shades of a glass.
	grayStep = 85
	// midtoneReach is how far the gray of a background spreads into the text on it.
	midtoneReach = 24
)

// shades classifies each pixel by its own colour, for a glass with four grays.
type shades struct {
	midtone     *mask.Mask // the pixel is nearer to a gray than to black or white
	passThrough *mask.Mask // the pixel and all around it are exactly in the glass's four shades
}

func (p *Picture) findShades(l links) (s shades) {
	var inexact *mask.Mask
	p.grid.Step([]**mask.Mask{&s.midtone, &inexact}, []mask.Input{p.within(0, 0)}, func(part mask.Part, out [][]uint32) {
		for i, sameUp := range part.Of(l.sameUp) {
			if i > 0 && sameUp == allBits {
				out[0][i], out[1][i] = out[0][i-1], out[1][i-1]
			} else {
				out[0][i], out[1][i] = p.shadesOf(p.word(part.Strip, part.Top+i))
			}
		}
	})
	// Pixels far from any gray are left out. They are black or white, and bilevel.go passes
	// those through more quickly.
	s.passThrough = s.midtone.Dilate(bilevelReach).Without(inexact.Dilate(bilevelReach))
	return s
}

func (p *Picture) shadesOf(pixels *[32]uint32) (midtone, inexact uint32) {
	darkest, lightest := p.opts.Thresholds[0], p.opts.Thresholds[2]
	for x, pixel := range pixels {
		if x > 0 && pixel == pixels[x-1] {
			continue
		}
		rest := allBits >> x
		midtone, inexact = midtone&^rest, inexact&^rest
		brightness := luma(pixel)
		if brightness >= darkest && brightness < lightest {
			midtone |= rest
		}
		if shade := uint32(brightness+grayStep/2) * 3 >> 8 * grayStep * 0x010101; !p.tolerances.exact.allows(difference(pixel, shade)) {
			inexact |= rest
		}
	}
	return midtone, inexact
}

// makeLowBits returns the low bit of each dot. Ink moves a dot from its background's shade
// towards the opposite extreme, black or white, by the amount in the ink's two bits.
func (p *Picture) makeLowBits(l links, s shades, fg *foreground, pol polarity, k ink, edges *mask.Mask) *mask.Mask {
	midtone := s.midtone.Without(fg.enclosed)
	midtone = midtone.SpreadAcross(fg.enclosed, midtoneReach).Or(s.midtone.And(fg.blank))
	return p.grid.Make(func(part mask.Part, out []uint32) {
		dark := part.Of(pol.dark)
		lines := part.Of(edges)
		midtones := part.Of(midtone)
		high := part.Of(k.high)
		low := part.Of(k.low)
		darker := part.Of(l.dark)
		grays := part.Of(s.midtone)
		for i, ditherBits := range part.Of(pol.dithered) {
			out[i] = dark[i] ^ (lines[i] | low[i] | midtones[i]&^high[i])
			y := part.Top + i
			if flipped := (out[i] ^ darker[i]) &^ (ditherBits | grays[i]) & part.Columns; flipped != 0 {
				out[i] ^= p.inBilevelArea(flipped, part.Strip, y)
			}
			if ditherBits != 0 {
				// The low bit is the parity of the number of matrices that a pixel is darker
				// than.
				pixels, matrices := p.word(part.Strip, y), p.opts.Matrices
				parity := p.High.Word(part.Strip, y) ^ darkerThanMatrix(&matrices[0][y&7], pixels) ^ darkerThanMatrix(&matrices[2][y&7], pixels)
				out[i] = out[i]&^ditherBits | parity&ditherBits
			}
		}
	}, p.within(bilevelReach, bilevelReach), pol.dithered.Here(), pol.dark.Here(), k.high.Here(), k.low.Here(), edges.Here(), midtone.Here())
}
