package legible

import (
	"image"
	"slices"

	"raiofb/internal/mask"
)

// A console can change its background every few characters, so its backgrounds are too small
// for the tests in background.go. They are recognised in another way: console text is not
// antialiased, and no glyph of a small font has a horizontal run of consoleRun pixels.
const (
	consoleRun = 8
	// Within consoleReach of such a background there are at most consoleColours colours, two
	// for each of the cells that meet there, and they differ by more than consoleStep.
	consoleReach   = 2
	consoleColours = 5
	consoleStep    = 64
)

// consoleBackground returns those of the given pixels that lie in the background of console
// text.
func (p *Picture) consoleBackground(pixels *mask.Mask) *mask.Mask {
	minStep := newTolerance(consoleStep, p.opts.Steps)
	return p.grid.Make(func(part mask.Part, out []uint32) {
		clear(out)
		for i, todo := range part.Of(pixels) {
			todo &= part.Columns
			for todo != 0 {
				x, bit := leftmost(todo)
				todo ^= bit
				if at := image.Pt(32*part.Strip+x, part.Top+i); p.inLongRun(at) && p.isConsoleText(at, minStep) {
					out[i] |= bit
				}
			}
		}
	}, pixels.Needs(0, 0), p.within(consoleRun, consoleReach))
}

func (p *Picture) inLongRun(at image.Point) bool {
	row := p.Row(at.Y)
	left, right := at.X, at.X+1
	for left > 0 && right-left < consoleRun && same(row[left-1], row[at.X]) {
		left--
	}
	for right < len(row) && right-left < consoleRun && same(row[right], row[at.X]) {
		right++
	}
	return right-left == consoleRun
}

func (p *Picture) isConsoleText(at image.Point, minStep tolerance) bool {
	colours := make([]uint32, 0, consoleColours)
	area := image.Rectangle{at, at.Add(image.Pt(1, 1))}.Inset(-consoleReach).Intersect(image.Rectangle{Max: p.opts.Size})
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for _, colour := range p.Row(y)[area.Min.X:area.Max.X] {
			colour &= 0xffffff
			if slices.Contains(colours, colour) {
				continue
			}
			isClose := func(other uint32) bool { return minStep.allows(difference(colour, other)) }
			if len(colours) == consoleColours || slices.ContainsFunc(colours, isClose) {
				return false
			}
			colours = append(colours, colour)
		}
	}
	return len(colours) > 1
}
