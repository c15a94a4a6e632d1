package legible

import "raiofb/internal/mask"

// makeDots returns the high bit of each dot. Ink and edges get the opposite of their
// background's polarity, and areas without a solid background are dithered.
func (p *Picture) makeDots(l links, pol polarity, k ink, edges *mask.Mask) *mask.Mask {
	middle := &p.opts.Matrices[len(p.opts.Matrices)/2]
	return p.grid.Make(func(part mask.Part, out []uint32) {
		dark := part.Of(pol.dark)[:len(out)]
		lines := part.Of(edges)[:len(out)]
		inkBits := part.Of(k.high)[:len(out)]
		darker := part.Of(l.dark)[:len(out)]
		dithered := part.Of(pol.dithered)[:len(out)]
		for i := range out {
			dots := dark[i] ^ (inkBits[i] | lines[i])
			ditherBits := dithered[i]
			y := part.Top + i
			if flipped := (dots ^ darker[i]) &^ ditherBits & part.Columns; flipped != 0 {
				dots ^= p.inBilevelArea(flipped, part.Strip, y)
			}
			if ditherBits != 0 {
				dots = dots&^ditherBits | darkerThanMatrix(&middle[y&7], p.word(part.Strip, y))&ditherBits
			}
			out[i] = dots
		}
	}, p.within(bilevelReach, bilevelReach), pol.dithered.Here(), pol.dark.Here(), k.high.Here(), edges.Here())
}
