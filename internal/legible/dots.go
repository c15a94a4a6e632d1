package legible

import "raiofb/internal/mask"

// makeDots dithers the photographs, and cuts the rest.
func (p *Picture) makeDots(dark, photos *mask.Mask) *mask.Mask {
	middle := &p.opts.Screens[len(p.opts.Screens)/2]
	return p.grid.Make(func(part mask.Part, out []uint32) {
		copy(out, part.Of(dark))
		for i, tones := range part.Of(photos) {
			if y := part.Top + i; tones != 0 {
				out[i] = out[i]&^tones | darkerThanScreen(&middle[y&7], p.word(part.Strip, y))&tones
			}
		}
	}, p.within(0, 0), photos.Here(), dark.Here())
}
