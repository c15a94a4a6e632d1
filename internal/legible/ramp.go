package legible

import "raiofb/internal/mask"

const (
	// A ramp changes at least every 2*rampGap pixels, for rampReach on each side of a pixel,
	// which is more than a button has room for. Over that distance its brightness changes by at
	// least rampRise.
	rampGap   = 3
	rampReach = 24
	rampRise  = 28
	// rampRows is the least height of a ramp's middle, so that a stack of buttons is not taken
	// for one.
	rampRows = 20
	// rampBend is how far the brightness half way may be from that of a straight line.
	rampBend = 8
)

// ramps returns the middles of the large, steep gradients among the given pixels. They are
// dithered like photographs, and are not backgrounds for text.
func (p *Picture) ramps(varying *mask.Mask) *mask.Mask {
	columns := varying.DilateDown(rampGap)
	tall := p.grid.Make(func(part mask.Part, out []uint32) {
		above, below := part.Moved(0, -rampReach).Of(columns)[:len(out)], part.Moved(0, rampReach).Of(columns)[:len(out)]
		for i, word := range part.Of(columns)[:len(out)] {
			out[i] = word & above[i] & below[i]
		}
	}, columns.Needs(0, rampReach))
	areas := tall.OpenDown(rampRows).DilateAcross(rampGap)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		before, after := part.Moved(-1, 0).Of(areas), part.Moved(1, 0).Of(areas)
		clear(out)
		for i, word := range part.Of(areas) {
			left, right := word>>rampReach|before[i]<<(32-rampReach), word<<rampReach|after[i]>>(32-rampReach)
			for todo := word & left & right & part.Columns; todo != 0; {
				x, bit := leftmost(todo)
				todo ^= bit
				if at := p.index(32*part.Strip+x, part.Top+i); p.isLinearRamp(at, rampReach) || p.isLinearRamp(at, rampReach*p.stride) {
					out[i] |= bit
				}
			}
		}
	}, areas.Needs(rampReach, 0), p.within(rampReach, rampReach))
}

// isLinearRamp reports whether brightness changes steeply and evenly through the pixels at
// indexes at-offset, at and at+offset.
func (p *Picture) isLinearRamp(at, offset int) bool {
	first, last := luma(p.pixels[at-offset]), luma(p.pixels[at+offset])
	return abs(int32(last-first)) >= rampRise && abs(int32((first+last)/2-luma(p.pixels[at]))) <= rampBend
}
