package ra8835

// This file works out the view that follows a scroll. Where the scroll has no space to
// continue, it relocates the picture: it finds another view to redraw it in.

const (
	// maxScrollSteps is the most steps of a scroll that are planned for.
	maxScrollSteps = 256
	// gridDivisor limits a grid to 1/gridDivisor of the space that a block can move in.
	gridDivisor = 8
)

// blocks divides the picture for a scroll. moving is the band, at its base after the scroll.
// fixed is the other rows, at the base that most of them have, or as near to it as fits in
// memory.
func (s *search) blocks(sc scroll) (moving, fixed block) {
	moving = block{s.current.view.baseOf(sc.from, sc.to) + sc.distance, sc.from, sc.to}
	fixed = block{from: sc.to, to: s.size}
	if sc.from != 0 {
		fixed = block{to: sc.from}
	}
	base := s.current.view.baseOf(fixed.from, fixed.to)
	return moving, fixed.withBase(min(max(base, -fixed.from), s.end-fixed.to))
}

// viewAfter returns the view that follows a scroll. It may be one that is not allowed.
func (s *search) viewAfter(sc scroll) view {
	moving, fixed := s.blocks(sc)
	if sc.band == s.wholeBand() {
		return s.wrapped(moving.base)
	}
	return viewOf(moving, fixed)
}

// isRing reports whether v is split because the picture wraps round the end of memory.
func (w *window) isRing(v view) bool { return v.isSplit() && v[0].base-v[1].base == w.ringSize }

// wrapped returns the view of the whole picture from base on. If the screen may be split, the
// rows that would pass one end of the memory wrap round to the other.
func (s *search) wrapped(base int) view {
	if !s.maySplit {
		return unsplitView(base, s.size)
	}
	if !s.isRing(s.current.view) {
		// Make the ring a multiple of the grid, so that new text lands on the lines and
		// columns of old text, which it matches best.
		space := s.end - modulo(base, s.stride)
		s.ringSize = max(space-space%s.motion.grid(s.size/4), s.size)
	}
	base = modulo(base, s.ringSize)
	cut := min((s.ringSize-base+s.stride-1)/s.stride, (s.end-base)/s.stride) * s.stride
	cut = min(cut, s.size)
	return viewOf(block{base, 0, cut}, block{base - s.ringSize, cut, s.size})
}

// needsRelocation reports whether the search has rejected a scroll because of the cost of
// starting it: either its view is not allowed, or it divides the picture into other blocks
// than the current view does.
func (s *search) needsRelocation(sc scroll) bool {
	current, to := s.current.view, s.viewAfter(sc)
	switch {
	case sc.distance == 0 || to == s.best.view:
		return false
	case !s.allows(to):
		return true
	case sc.band == s.wholeBand():
		return current.isSplit() && !s.isRing(current)
	}
	return !current.isSplit() || current[0].to != to[0].to
}

// relocate returns a candidate from which a scroll can continue, if the savings of its future
// steps outweigh the extra bytes of redrawing there. Otherwise it returns s.best. The scroll
// is expected to continue for as many steps as it has made so far. ok is false if the scroll
// saves too little, or has no space anywhere.
//
// It compares changed bytes and not costs, since row runs overestimate a narrow change.
func (s *search) relocate(sc scroll) (c candidate, ok bool) {
	// These are the changed bytes of one step, with and without the scroll.
	withScroll := s.estimate.changedAfter(sc.band)
	without := s.best.changed
	bestScrolls := s.best.distance == sc.distance
	if moving, fixed := s.blocks(sc); fixed.size() != 0 && s.fits(moving) {
		// The memory that the new rows would land on is known, so count instead of estimating.
		withScroll = s.changed(view{moving, fixed}, without)
	} else if bestScrolls {
		without = s.estimate.changedAfter(s.wholeBand())
	}
	if withScroll >= without || !bestScrolls && 8*withScroll >= 7*without {
		return c, false
	}
	c, steps := s.bestRelocation(sc, withScroll)
	if steps == 0 {
		return c, false
	}
	steps = min(steps, max(s.streak, 1))
	if s.best.distance != 0 && s.isRing(s.best.view) { // the wrap ends once a whole picture has scrolled by
		steps = min(steps, s.size/abs(sc.distance))
	}
	if c.changed-s.best.changed > (without-withScroll)*steps {
		return s.best, true
	}
	return c, true
}

// bestRelocation returns the candidate from which a scroll can continue with the fewest extra
// bytes for each step, and how many steps it has space for. That is 0 if there is no such
// candidate. unavoidable is the bytes that would change in any view.
func (s *search) bestRelocation(sc scroll, unavoidable int) (best candidate, steps int) {
	moving, fixed := s.blocks(sc)
	if fixed.size() == 0 && s.maySplit {
		if v := s.viewAfter(sc); s.allows(v) {
			return candidate{view: v, changed: s.changed(v, s.size), distance: sc.distance}, maxScrollSteps
		}
	}
	extra := func(c candidate) int { return max(c.changed-unavoidable, 1) }
	try := func(moving, fixed block) {
		v := viewOf(moving, fixed)
		n := min(s.spaceAhead(moving, fixed, sc.distance)/abs(sc.distance), maxScrollSteps)
		if n <= 0 || !s.allows(v) {
			return
		}
		c := candidate{view: v, changed: s.changed(v, s.size), distance: sc.distance}
		if steps == 0 || extra(c)*steps < extra(best)*n {
			best, steps = c, n
		}
	}
	// The fixed block leaves the most space for scrolling when it is at an end of the memory.
	positions := []block{fixed, fixed.withBase(-fixed.from), fixed.withBase(s.end - fixed.to)}
	if fixed.size() == 0 || fixed == positions[1] || fixed == positions[2] && s.current.view.isSplit() {
		positions = positions[:1]
	}
	for _, fixed := range positions {
		try(moving, fixed)
		start, grid := s.restartBlock(moving.withBase(moving.base-sc.distance), fixed, sc.distance)
		try(start, fixed)
		// Also try one grid step further on: where long lines wrap, every second line is
		// similar.
		try(start.withBase(start.base+sign(sc.distance)*grid), fixed)
	}
	return best, steps
}

// spaceAhead returns how many bytes moving can scroll in the direction of distance, before it
// meets fixed or an end of the memory.
func (w *window) spaceAhead(moving, fixed block, distance int) int {
	low, high := 0, w.end
	switch {
	case fixed.size() == 0:
	case fixed.start() < moving.start():
		low = fixed.end()
	default:
		high = fixed.start()
	}
	if distance > 0 {
		return high - moving.end()
	}
	return moving.start() - low
}

// restartBlock returns moving at the base from which it can scroll furthest, on the side of
// fixed that has more space. The base differs from moving's by a multiple of grid. If the last
// scroll was not in the same direction, a quarter of the space is left for scrolling back.
func (w *window) restartBlock(moving, fixed block, distance int) (start block, grid int) {
	low, high := 0, w.end
	switch {
	case fixed.size() == 0:
	case fixed.start() < w.end-fixed.end():
		low = fixed.end()
	default:
		high = fixed.start()
	}
	first, last := low-moving.from, high-moving.to
	margin := 0
	if w.direction != sign(distance) {
		margin = (last - first) / 4
	}
	// New text matches old text best where their lines and columns coincide.
	grid = w.motion.grid((last - first) / gridDivisor)
	if distance > 0 {
		first += margin
		return moving.withBase(first + modulo(moving.base-first, grid)), grid
	}
	last -= margin
	return moving.withBase(last - modulo(last-moving.base, grid)), grid
}

// modulo returns a mod b, which unlike a % b is never negative.
func modulo(a, b int) int { return (a%b + b) % b }
