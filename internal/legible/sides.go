package legible

const (
	// sideReach is how far from a foreground pixel its background is searched for.
	sideReach = 12
	// thinGap is the distance between two backgrounds that have only a border or a blend
	// between them.
	thinGap = 4
	// outOfReach is the distance recorded when there is no background within sideReach.
	outOfReach = 100
)

// side is the nearest background in one direction from a foreground pixel.
type side struct {
	distance int
	colour   uint32
	dark     bool
}

// axis is the backgrounds in two opposite directions, the nearer first.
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

// measurement is the background chosen for a foreground pixel, and how the pixel compares with
// it.
type measurement struct {
	background *side
	contrast   int
	enclosed   bool
	blends     bool // the pixel is treated as part of that background, so that an edge is drawn beside it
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

// measureBySides measures a run of foreground pixels against the backgrounds on all four sides.
// The backgrounds in its row are at columns left and right of the word.
func (f *foregroundFinder) measureBySides(run uint32, left, right int) {
	column := (*[2*sideReach + 1]uint32)(f.background.Rows(f.x/32, f.y-sideReach, f.y+sideReach+1))
	var horizontal, vertical axis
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
		horizontal.set(f.side(x-left, f.x+left, f.y), f.side(right-x, f.x+right, f.y))
		vertical.set(f.side(up, f.x+x, f.y-up), f.side(down, f.x+x, f.y+down))
		first, second := &horizontal, &vertical
		if vertical.closerThan(&horizontal) {
			first, second = second, first
		}
		alike := bit
		if horizontal.near.distance == outOfReach && first.gap() <= thinGap {
			alike = f.lineFrom(x, run&column[sideReach-up]&column[sideReach+down], up, down, right-sideReach, column)
			run &^= alike
		}
		if first.near.distance == outOfReach {
			f.word.noBackground |= bit
			continue
		}
		m := f.picture.tolerances.chooseBackground(f.pixels[x], first, second)
		if m.contrast < patchContrast && first.near.distance > 2 {
			m.contrast = 0 // a narrow background between two borders
		}
		f.record(alike, f.pixels[x], m)
	}
}

// lineFrom returns a horizontal line whose pixels can share one measurement: pixel x, and the
// pixels of others that directly follow it, before column end, with the same colour and the
// same backgrounds above and below.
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

// record stores a measurement for the given pixels, which all have one colour.
func (f *foregroundFinder) record(pixels, colour uint32, m measurement) {
	w := &f.word
	if m.background.dark {
		w.onDark |= pixels
	}
	if m.enclosed {
		w.enclosed |= pixels
	}
	if m.contrast < leastContrast {
		if m.blends || same(colour, m.background.colour) || contrast(colour, m.background.colour) < nearStep {
			w.blank |= pixels
		}
		return
	}
	w.contrasting |= pixels
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		f.contrasts[x] = uint8(m.contrast)
	}
}

// chooseBackground chooses the background of a foreground pixel, and measures the pixel against
// it. The first axis has the nearest background.
func (t *tolerances) chooseBackground(colour uint32, first, second *axis) measurement {
	for _, a := range [...]*axis{first, second} {
		for _, s := range [...]*side{&a.near, &a.far} {
			if s.distance == outOfReach || !same(colour, s.colour) {
				continue
			}
			// The pixel is part of that background, unless it is a border that happens to have
			// the same colour.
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
	m := measureBetween(colour, first)
	m.enclosed = alike
	return m
}

// encloses reports whether an axis has the same background at both ends.
func (t *tolerances) encloses(a *axis) bool {
	return a.far.distance != outOfReach && t.sameBackground(a.near.colour, a.far.colour, a.gap())
}

// measureBetween measures a foreground pixel that has different backgrounds at the ends of an
// axis.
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
		return measurement{background: like.background} // the two backgrounds are practically the same
	case unlike.background.distance == 1:
		unlike.contrast = max(step, leastContrast)
		return unlike
	case a.near.dark != a.far.dark:
		// A dark and a light background need no line between them, unless one is the short end
		// of a gradient.
		return measurement{background: like.background, blends: step < barContrast}
	case a.gap() <= thinGap && a.near.distance == 1 && near.contrast > 0 && brighter(a.near.colour, a.far.colour) == a.near.dark:
		near.contrast = max(step, leastContrast)
		return near
	}
	return measurement{background: like.background, blends: true}
}
