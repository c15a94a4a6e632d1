package legible

import "raiofb/internal/mask"

// makeDots draws the ink and edges in the opposite of their ground, and dithers the rest.
func (p *Picture) makeDots(l links, o polarity, k ink, edges *mask.Mask) *mask.Mask {
	middle := &p.opts.Screens[len(p.opts.Screens)/2]
	return p.grid.Make(func(part mask.Part, out []uint32) {
		dark := part.Of(o.dark)[:len(out)]
		lines := part.Of(edges)[:len(out)]
		inked := part.Of(k.high)[:len(out)]
		darker := part.Of(l.dark)[:len(out)]
		dithered := part.Of(o.dithered)[:len(out)]
		for i := range out {
			dots := dark[i] ^ (inked[i] | lines[i])
			tones := dithered[i]
			y := part.Top + i
			if turned := (dots ^ darker[i]) &^ tones & part.Columns; turned != 0 {
				dots ^= p.amidBlackAndWhite(turned, part.Strip, y)
			}
			if tones != 0 {
				dots = dots&^tones | darkerThanScreen(&middle[y&7], p.word(part.Strip, y))&tones
			}
			out[i] = dots
		}
	}, p.within(pureReach, pureReach), o.dithered.Here(), o.dark.Here(), k.high.Here(), edges.Here())
}
