package legible

const (
	// sideReach is how far from a mark its ground is looked for.
	sideReach = 12
	// thinGap is the distance between two grounds that have only a border or a blend between them.
	thinGap = 4
	// nowhere is the distance of a ground that is out of reach.
	nowhere = 100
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

// verdict is what a mark is measured against, and how it compares.
type verdict struct {
	ground   *side
	contrast int
	inside   bool
	blends   bool // the mark passes for more of its ground, so that an edge is drawn beside it
}

func against(colour uint32, ground *side, inside bool) verdict {
	return verdict{ground: ground, contrast: contrast(colour, ground.colour), inside: inside}
}

func (f *markFinder) side(distance, x, y int) side {
	if distance > sideReach {
		return side{distance: nowhere}
	}
	return side{distance, f.picture.pixels[f.picture.index(x, y)], f.dark.Has(x, y)}
}

// measureBySides measures a run of marks against the grounds on all four sides.
// Those in its row are at columns left and right of the word.
func (f *markFinder) measureBySides(run uint32, left, right int) {
	column := (*[2*sideReach + 1]uint32)(f.ground.Rows(f.x/32, f.y-sideReach, f.y+sideReach+1))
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
		if across.near.distance == nowhere && first.gap() <= thinGap {
			alike = f.lineFrom(x, run&column[sideReach-up]&column[sideReach+down], up, down, right-sideReach, column)
			run &^= alike
		}
		if first.near.distance == nowhere {
			f.word.lost |= bit
			continue
		}
		v := f.picture.tolerances.judge(f.pixels[x], first, second)
		if v.contrast < patchContrast && first.near.distance > 2 {
			v.contrast = 0 // a narrow ground between two borders
		}
		f.record(alike, f.pixels[x], v)
	}
}

// lineFrom returns pixel x of a horizontal line, and those of some others that
// follow it, before an end, and have just the same above and below them.
func (f *markFinder) lineFrom(x int, others uint32, up, down, end int, column *[2*sideReach + 1]uint32) uint32 {
	for _, ground := range column[sideReach-up+1 : sideReach+down] {
		others &^= ground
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
func (f *markFinder) record(pixels, colour uint32, v verdict) {
	w := &f.word
	if v.ground.dark {
		w.onDark |= pixels
	}
	if v.inside {
		w.inside |= pixels
	}
	if v.contrast < leastContrast {
		if v.blends || same(colour, v.ground.colour) || contrast(colour, v.ground.colour) < nearStep {
			w.plain |= pixels
		}
		return
	}
	w.standing |= pixels
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		f.contrasts[x] = uint8(v.contrast)
	}
}

// judge chooses the ground of a mark. The first axis has the nearest.
func (t *tolerances) judge(colour uint32, first, second *axis) verdict {
	for _, a := range [...]*axis{first, second} {
		for _, s := range [...]*side{&a.near, &a.far} {
			if s.distance == nowhere || !same(colour, s.colour) {
				continue
			}
			// This is more of that ground, unless it is a border that just has its colour.
			if inside := t.encloses(a); inside || first.near.distance > 1 || s == &first.near && first.far.distance > 1 && second.near.distance > 1 {
				return verdict{ground: s, inside: inside}
			}
		}
	}
	alike := t.steep.allows(difference(first.near.colour, first.far.colour))
	switch {
	case t.encloses(first):
		return against(colour, &first.near, true)
	case (first.gap() > thinGap || alike) && t.encloses(second):
		return against(colour, &second.near, true)
	case first.far.distance == nowhere:
		return against(colour, &first.near, false)
	}
	v := between(colour, first)
	v.inside = alike
	return v
}

// encloses reports whether an axis has one ground at both ends.
func (t *tolerances) encloses(a *axis) bool {
	return a.far.distance != nowhere && t.agree(a.near.colour, a.far.colour, a.gap())
}

// between judges a mark that has different grounds at the ends of an axis.
func between(colour uint32, a *axis) verdict {
	near := against(colour, &a.near, false)
	like, unlike := near, against(colour, &a.far, false)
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
		return verdict{ground: like.ground} // the grounds are as good as one
	case unlike.ground.distance == 1:
		unlike.contrast = max(step, leastContrast)
		return unlike
	case a.near.dark != a.far.dark:
		// The grounds show their own edge, unless one is the short end of a gradient.
		return verdict{ground: like.ground, blends: step < barContrast}
	case a.gap() <= thinGap && a.near.distance == 1 && near.contrast > 0 && brighter(a.near.colour, a.far.colour) == a.near.dark:
		near.contrast = max(step, leastContrast)
		return near
	}
	return verdict{ground: like.ground, blends: true}
}
