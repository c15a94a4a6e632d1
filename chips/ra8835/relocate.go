package ra8835

// This file finds room in memory for a scroll.

const (
	// maxScrollSteps is the most steps of a scroll that room is sought for.
	maxScrollSteps = 256
	// A grid takes at most this fraction of the room.
	gridDivisor = 8
)

// blocks returns the rows that make a scroll, where it takes them, and the other rows,
// where most of them are or as near as the memory allows.
func (s *search) blocks(sc scroll) (moving, fixed block) {
	moving = block{s.current.view.baseOf(sc.from, sc.to) + sc.distance, sc.from, sc.to}
	fixed = block{from: sc.to, to: s.size}
	if sc.from != 0 {
		fixed = block{to: sc.from}
	}
	base := s.current.view.baseOf(fixed.from, fixed.to)
	return moving, fixed.withBase(min(max(base, -fixed.from), s.end-fixed.to))
}

// viewAfter returns the view that a scroll leads to, which may not be allowed.
func (s *search) viewAfter(sc scroll) view {
	moving, fixed := s.blocks(sc)
	if sc.band == s.wholeBand() {
		return s.wrapped(moving.base)
	}
	return viewOf(moving, fixed)
}

func (w *window) isRing(v view) bool { return v.isSplit() && v[0].base-v[1].base == w.ringSize }

// wrapped returns the view from base on. If the screen may be split, the rows that would
// pass one end of the memory lie at the other.
func (s *search) wrapped(base int) view {
	if !s.maySplit {
		return unsplitView(base, s.size)
	}
	if !s.isRing(s.current.view) {
		// Old text matches new text best where its lines and columns do.
		space := s.end - modulo(base, s.stride)
		s.ringSize = max(space-space%s.motion.grid(s.size/4), s.size)
	}
	base = modulo(base, s.ringSize)
	cut := min((s.ringSize-base+s.stride-1)/s.stride, (s.end-base)/s.stride) * s.stride
	cut = min(cut, s.size)
	return viewOf(block{base, 0, cut}, block{base - s.ringSize, cut, s.size})
}

// needsRelocation reports whether a scroll has been passed over for what it costs to begin: it
// is not allowed, or needs other blocks than there are.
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

// relocate returns a place from which a scroll can go on, if the steps from there will make
// up for its price, or else the best for now. They are taken to go on for as long as they
// have. It counts bytes, since row runs overprice a narrow change. ok is false if the
// scroll gains too little or has no room anywhere.
func (s *search) relocate(sc scroll) (c candidate, ok bool) {
	withScroll := s.estimate.changedAfter(sc.band)
	without := s.best.changed
	bestScrolls := s.best.distance == sc.distance
	if moving, fixed := s.blocks(sc); fixed.size() != 0 && s.fits(moving) {
		// The memory that the new rows would land on is known.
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
	if s.best.distance != 0 && s.isRing(s.best.view) { // which ends by itself
		steps = min(steps, s.size/abs(sc.distance))
	}
	if c.changed-s.best.changed > (without-withScroll)*steps {
		return s.best, true
	}
	return c, true
}

// bestRelocation returns the place from which a scroll can go on at the least cost for each
// step, and how many steps that is, if any. So many bytes would change in any view.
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
	// The fixed block is least in the way at an end of the memory.
	positions := []block{fixed, fixed.withBase(-fixed.from), fixed.withBase(s.end - fixed.to)}
	if fixed.size() == 0 || fixed == positions[1] || fixed == positions[2] && s.current.view.isSplit() {
		positions = positions[:1]
	}
	for _, fixed := range positions {
		try(moving, fixed)
		start, grid := s.restartBlock(moving.withBase(moving.base-sc.distance), fixed, sc.distance)
		try(start, fixed)
		// Lines that wrap resemble every other line.
		try(start.withBase(start.base+sign(sc.distance)*grid), fixed)
	}
	return best, steps
}

// spaceAhead returns how many bytes a block can move in the direction of a distance.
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

// restartBlock returns where a block can scroll from for longest, on the roomier side of the
// fixed one, and the grid that it keeps to. If the picture has not been going that way,
// some room is left for turning back.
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
	// Old text matches new text best where its lines and columns do.
	grid = w.motion.grid((last - first) / gridDivisor)
	if distance > 0 {
		first += margin
		return moving.withBase(first + modulo(moving.base-first, grid)), grid
	}
	last -= margin
	return moving.withBase(last - modulo(last-moving.base, grid)), grid
}

// modulo is never negative.
func modulo(a, b int) int { return (a%b + b) % b }
