package legible

import "raiofb/internal/mask"

// makeDots draws the ink and edges in the opposite of their ground, and dithers the rest.
func (p *Picture) makeDots(o polarity, k ink, edges *mask.Mask) *mask.Mask {
	middle := &p.opts.Screens[len(p.opts.Screens)/2]
	return p.grid.Make(func(part mask.Part, out []uint32) {
		dark, lines, inked := part.Of(o.dark)[:len(out)], part.Of(edges)[:len(out)], part.Of(k.high)[:len(out)]
		for i := range out {
			out[i] = dark[i] ^ (inked[i] | lines[i])
		}
		for i, tones := range part.Of(o.dithered) {
			if y := part.Top + i; tones != 0 {
				out[i] = out[i]&^tones | darkerThanScreen(&middle[y&7], p.word(part.Strip, y))&tones
			}
		}
	}, p.within(0, 0), o.dithered.Here(), o.dark.Here(), k.high.Here(), edges.Here())
}
