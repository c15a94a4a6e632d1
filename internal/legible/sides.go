package legible

const (
	// sideReach is how far from a mark its ground is looked for.
	sideReach = 12
	// thinGap is the distance between two grounds that have only a border or a blend between them.
	thinGap = 4
	// outOfReach is the distance of a ground that is out of reach.
	outOfReach = 100
)

// side is the nearest ground in one direction from a mark.
type side struct {
	distance int
	colour   uint32
	dark     bool
}

// axis is the grounds in two opposite directions, the nearer first.
type axis struct{ near, far side }

// set fills an axis in place, which ARMv6 does more quickly than it copies one.
func (a *axis) set(one, other side) {
	if other.distance < one.distance {
		one, other = other, one
	}
	a.near, a.far = one, other
}

func (a *axis) gap() int { return a.near.distance + a.far.distance }

func (a *axis) closerThan(b *axis) bool {
	if a.near.distance != b.near.distance {
		return a.near.distance < b.near.distance
	}
	return a.far.distance < b.far.distance
}

// measurement is what a mark is measured against, and how it compares.
type measurement struct {
	background *side
	contrast   int
	enclosed   bool
	blends     bool // the mark passes for more of its ground, so that an edge is drawn beside it
}

func measureFrom(colour uint32, background *side, enclosed bool) measurement {
	return measurement{background: background, contrast: contrast(colour, background.colour), enclosed: enclosed}
}

func (f *foregroundFinder) side(distance, x, y int) side {
	if distance > sideReach {
		return side{distance: outOfReach}
	}
	return side{distance, f.picture.pixels[f.picture.index(x, y)], f.dark.Has(x, y)}
}

// measureBySides measures a run of marks against the grounds on all four sides.
// Those in its row are at columns left and right of the word.
func (f *foregroundFinder) measureBySides(run uint32, left, right int) {
	column := (*[2*sideReach + 1]uint32)(f.background.Rows(f.x/32, f.y-sideReach, f.y+sideReach+1))
	var across, along axis
	for run != 0 {
		x, bit := leftmost(run)
		run ^= bit
		up, down := 1, 1
		for up <= sideReach && column[sideReach-up]&bit == 0 {
			up++
		}
		for down <= sideReach && column[sideReach+down]&bit == 0 {
			down++
		}
		across.set(f.side(x-left, f.x+left, f.y), f.side(right-x, f.x+right, f.y))
		along.set(f.side(up, f.x+x, f.y-up), f.side(down, f.x+x, f.y+down))
		first, second := &across, &along
		if along.closerThan(&across) {
			first, second = second, first
		}
		alike := bit
		if across.near.distance == outOfReach && first.gap() <= thinGap {
			alike = f.lineFrom(x, run&column[sideReach-up]&column[sideReach+down], up, down, right-sideReach, column)
			run &^= alike
		}
		if first.near.distance == outOfReach {
			f.word.noBackground |= bit
			continue
		}
		v := f.picture.tolerances.chooseBackground(f.pixels[x], first, second)
		if v.contrast < patchContrast && first.near.distance > 2 {
			v.contrast = 0 // a narrow ground between two borders
		}
		f.record(alike, f.pixels[x], v)
	}
}

// lineFrom returns pixel x of a horizontal line, and those of some others that
// follow it, before an end, and have just the same above and below them.
func (f *foregroundFinder) lineFrom(x int, others uint32, up, down, end int, column *[2*sideReach + 1]uint32) uint32 {
	for _, background := range column[sideReach-up+1 : sideReach+down] {
		others &^= background
	}
	strip := f.x / 32
	above, below := f.picture.word(strip, f.y-up), f.picture.word(strip, f.y+down)
	line := uint32(1) << 31 >> x
	for next := x + 1; next < min(end, 32) && others&(line>>1)&^line != 0; next++ {
		if f.pixels[next] != f.pixels[x] || above[next] != above[x] || below[next] != below[x] {
			break
		}
		line |= line >> 1
	}
	return line
}

// record notes a verdict for some pixels of one colour.
func (f *foregroundFinder) record(pixels, colour uint32, v measurement) {
	w := &f.word
	if v.background.dark {
		w.onDark |= pixels
	}
	if v.enclosed {
		w.enclosed |= pixels
	}
	if v.contrast < leastContrast {
		if v.blends || same(colour, v.background.colour) || contrast(colour, v.background.colour) < nearStep {
			w.blank |= pixels
		}
		return
	}
	w.contrasting |= pixels
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		f.contrasts[x] = uint8(v.contrast)
	}
}

// chooseBackground chooses the ground of a mark. The first axis has the nearest.
func (t *tolerances) chooseBackground(colour uint32, first, second *axis) measurement {
	for _, a := range [...]*axis{first, second} {
		for _, s := range [...]*side{&a.near, &a.far} {
			if s.distance == outOfReach || !same(colour, s.colour) {
				continue
			}
			// This is more of that ground, unless it is a border that just has its colour.
			if enclosed := t.encloses(a); enclosed || first.near.distance > 1 || s == &first.near && first.far.distance > 1 && second.near.distance > 1 {
				return measurement{background: s, enclosed: enclosed}
			}
		}
	}
	alike := t.steep.allows(difference(first.near.colour, first.far.colour))
	switch {
	case t.encloses(first):
		return measureFrom(colour, &first.near, true)
	case (first.gap() > thinGap || alike) && t.encloses(second):
		return measureFrom(colour, &second.near, true)
	case first.far.distance == outOfReach:
		return measureFrom(colour, &first.near, false)
	}
	v := measureBetween(colour, first)
	v.enclosed = alike
	return v
}

// encloses reports whether an axis has one ground at both ends.
func (t *tolerances) encloses(a *axis) bool {
	return a.far.distance != outOfReach && t.sameBackground(a.near.colour, a.far.colour, a.gap())
}

// measureBetween judges a mark that has different grounds at the ends of an axis.
func measureBetween(colour uint32, a *axis) measurement {
	near := measureFrom(colour, &a.near, false)
	like, unlike := near, measureFrom(colour, &a.far, false)
	if unlike.contrast < like.contrast {
		like, unlike = unlike, like
	}
	step := contrast(a.near.colour, a.far.colour)
	isBlend := unlike.contrast <= step+2 || 2*like.contrast <= step
	switch {
	case !isBlend && a.far.distance > a.near.distance+thinGap:
		return near
	case !isBlend:
		return like
	case step < nearStep:
		return measurement{background: like.background} // the grounds are as good as one
	case unlike.background.distance == 1:
		unlike.contrast = max(step, leastContrast)
		return unlike
	case a.near.dark != a.far.dark:
		// The grounds show their own edge, unless one is the short end of a gradient.
		return measurement{background: like.background, blends: step < barContrast}
	case a.gap() <= thinGap && a.near.distance == 1 && near.contrast > 0 && brighter(a.near.colour, a.far.colour) == a.near.dark:
		near.contrast = max(step, leastContrast)
		return near
	}
	return measurement{background: like.background, blends: true}
}
