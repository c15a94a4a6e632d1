package legible

import (
	"image"
	"slices"

	"raiofb/internal/mask"
)

// A console can change its background every few characters, which leaves no room
// for the usual signs of a ground. Its text is not antialiased, though, and no glyph
// of a small font has a row as long as crispRow.
const (
	crispRow = 8
	// Within crispReach of such a ground there are no more than crispColours, two
	// for each of the cells that meet there, and they differ by more than crispStep.
	crispReach   = 2
	crispColours = 5
	crispStep    = 64
)

// crispGround returns those of some pixels that lie in the background of such text.
func (p *Picture) crispGround(pixels *mask.Mask) *mask.Mask {
	apart := newTolerance(crispStep, p.opts.Steps)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		clear(out)
		for i, todo := range part.Of(pixels) {
			todo &= part.Columns
			for todo != 0 {
				x, bit := leftmost(todo)
				todo ^= bit
				if at := image.Pt(32*part.Strip+x, part.Top+i); p.inLongRow(at) && p.isCrisp(at, apart) {
					out[i] |= bit
				}
			}
		}
	}, pixels.Needs(0, 0), p.within(crispRow, crispReach))
}

func (p *Picture) inLongRow(at image.Point) bool {
	row := p.Row(at.Y)
	left, right := at.X, at.X+1
	for left > 0 && right-left < crispRow && same(row[left-1], row[at.X]) {
		left--
	}
	for right < len(row) && right-left < crispRow && same(row[right], row[at.X]) {
		right++
	}
	return right-left == crispRow
}

func (p *Picture) isCrisp(at image.Point, apart tolerance) bool {
	colours := make([]uint32, 0, crispColours)
	area := image.Rectangle{at, at.Add(image.Pt(1, 1))}.Inset(-crispReach).Intersect(image.Rectangle{Max: p.opts.Size})
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for _, colour := range p.Row(y)[area.Min.X:area.Max.X] {
			colour &= 0xffffff
			if slices.Contains(colours, colour) {
				continue
			}
			isClose := func(other uint32) bool { return apart.allows(difference(colour, other)) }
			if len(colours) == crispColours || slices.ContainsFunc(colours, isClose) {
				return false
			}
			colours = append(colours, colour)
		}
	}
	return len(colours) > 1
}
