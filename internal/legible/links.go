package legible

import "raiofb/internal/mask"

const (
	// nearStep is the most that neighbours in one background differ by, in any of red, green
	// and blue.
	nearStep = 4
	// steepStep is the same for a steep gradient, such as a button's or a shadow's.
	steepStep = 16
	// A steep gradient changes over at least steepLinks consecutive links, and is at least
	// steepWidth pixels wide at right angles to them. Faint text is smaller.
	steepLinks, steepWidth = 4, 8
	// steepReach is how far the rows of a steep gradient are extended sideways into a label.
	steepReach = 24
	// ditherPeriod is the width of the pattern that browsers dither their gradients with.
	ditherPeriod = 8
)

// links records how each pixel's colour compares with those of its left and upper neighbours.
// Two neighbours of like colour are said to be linked.
type links struct {
	sameUp               *mask.Mask
	flatLeft             *mask.Mask // the same, or different only by a dither's pattern
	nearLeft, nearUp     *mask.Mask
	steepLeft, steepUp   *mask.Mask // not the same, but within a steep step
	smoothLeft, smoothUp *mask.Mask // near, or part of a steep gradient
	dark                 *mask.Mask // the pixel itself is below the middle threshold
}

// linkWord is one word of each mask in links that comes directly from the pixels.
type linkWord struct {
	sameLeft, flatLeft, nearLeft, steepLeft uint32
	sameUp, nearUp, steepUp                 uint32
	dark                                    uint32
	repeats                                 bool // each pixel equals the one ditherPeriod to its left
}

func (p *Picture) findLinks() links {
	var l links
	outputs := []**mask.Mask{&l.flatLeft, &l.nearLeft, &l.steepLeft, &l.sameUp, &l.nearUp, &l.steepUp, &l.dark}
	p.grid.Step(outputs, []mask.Input{p.within(ditherPeriod, 1)}, p.link)
	l.smoothLeft = l.nearLeft.Or(l.steepLeft.OpenDown(steepWidth).OpenAcross(steepLinks))
	steepRows := l.steepUp.OpenDown(steepLinks).OpenAcross(steepWidth).Without(l.nearUp).DilateAcross(steepReach)
	l.smoothUp = l.nearUp.Or(steepRows.And(l.steepUp))
	return l
}

func (p *Picture) link(part mask.Part, out [][]uint32) {
	n := len(out[0])
	flatLeft := out[0][:n]
	nearLeft := out[1][:n]
	steepLeft := out[2][:n]
	sameUp := out[3][:n]
	nearUp := out[4][:n]
	steepUp := out[5][:n]
	dark := out[6][:n]
	hasLeft := mask.Columns(1-32*part.Strip, 32)
	var w linkWord
	above := p.window(part.Strip, max(part.Top-1, 0))
	for i := range n {
		row := p.window(part.Strip, part.Top+i)
		if i > 0 && w.nearLeft == w.sameLeft && row[ditherPeriod-1] == above[ditherPeriod-1] && Identical(row.word(0), above.word(0)) {
			w.sameUp = allBits
			w.nearUp = allBits
			w.steepUp = 0
		} else {
			p.linkWord(&w, row, above)
		}
		flatLeft[i] = w.flatLeft & hasLeft
		nearLeft[i] = w.nearLeft & hasLeft
		steepLeft[i] = w.steepLeft & hasLeft
		sameUp[i] = w.sameUp
		nearUp[i] = w.nearUp
		steepUp[i] = w.steepUp
		dark[i] = w.dark
		above = row
	}
	if part.Top == 0 {
		sameUp[0], nearUp[0] = 0, 0
	}
}

// linkWord computes the links of row into w, which on entry holds those of the word above, or
// zero. Where pixels repeat, so do their links, and only one period is examined.
func (p *Picture) linkWord(w *linkWord, row, above *window) {
	pixels := row.word(0)
	aboveRepeats := w.repeats
	w.repeats = Identical(pixels, row.word(-ditherPeriod))
	examined := spanOf(w.repeats)
	sames := sameBits(pixels, row.word(-1), examined.pixels)
	near, steep := p.tolerances.compare(pixels, row.word(-1), ^sames)
	w.sameLeft = examined.fill(sames)
	w.nearLeft = examined.fill(sames | near)
	w.steepLeft = examined.fill(steep)
	w.dark = examined.fill(darkerThan(p.middleThreshold, pixels, ^sames|1<<31))
	w.flatLeft = w.nearLeft
	if !w.repeats {
		w.flatLeft = sames | row.repeating(near)
	}
	examined = spanOf(w.repeats && aboveRepeats)
	sames = sameBits(pixels, above.word(0), examined.pixels)
	near, steep = p.tolerances.compare(pixels, above.word(0), ^sames)
	w.sameUp = examined.fill(sames)
	w.nearUp = examined.fill(sames | near)
	w.steepUp = examined.fill(steep)
}

// span is the pixels at the start of a word that have to be examined: one period if the word
// repeats, and otherwise all 32.
type span struct {
	pixels        int
	shift, copies uint32
}

func spanOf(repeats bool) span {
	if repeats {
		return span{ditherPeriod, 32 - ditherPeriod, 0x01010101}
	}
	return span{32, 0, 1}
}

// fill repeats the span's bits of a word throughout it.
func (s span) fill(word uint32) uint32 { return word >> (s.shift & 31) * s.copies }

// window is the pixels of a word, and a period of them on each side.
type window [ditherPeriod + 32 + ditherPeriod]uint32

// word returns the 32 pixels that lie offset columns to the right of the window's own.
func (w *window) word(offset int) *[32]uint32 { return (*[32]uint32)(w[ditherPeriod+offset:]) }

// repeating returns those of the given pixels that equal a pixel one period to the left or
// right.
func (w *window) repeating(pixels uint32) (word uint32) {
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		if own := w[x+ditherPeriod]; same(own, w[x]) || same(own, w[x+2*ditherPeriod]) {
			word |= bit
		}
	}
	return word
}
