package ra8835

// This file finds room in memory for a scroll.

const (
	// farSteps is the most steps of a scroll that room is sought for.
	farSteps = 256
	// A grid takes at most this fraction of the room.
	gridShare = 8
)

// blocks returns the rows that make a scroll, where it takes them, and the other rows,
// where most of them are or as near as the memory allows.
func (s *search) blocks(sc scroll) (moving, fixed block) {
	moving = block{s.here.view.baseOf(sc.from, sc.to) + sc.distance, sc.from, sc.to}
	fixed = block{from: sc.to, to: s.size}
	if sc.from != 0 {
		fixed = block{to: sc.from}
	}
	base := s.here.view.baseOf(fixed.from, fixed.to)
	return moving, fixed.at(min(max(base, -fixed.from), s.end-fixed.to))
}

// follow returns the view that a scroll leads to, which may not be allowed.
func (s *search) follow(sc scroll) view {
	moving, fixed := s.blocks(sc)
	if sc.band == s.all() {
		return s.wrapped(moving.base)
	}
	return joined(moving, fixed)
}

func (w *window) isRing(v view) bool { return v.isSplit() && v[0].base-v[1].base == w.ring }

// wrapped returns the view from base on. If the screen may be split, the rows that would
// pass one end of the memory lie at the other.
func (s *search) wrapped(base int) view {
	if !s.maySplit {
		return whole(base, s.size)
	}
	if !s.isRing(s.here.view) {
		// Old text matches new text best where its lines and columns do.
		room := s.end - modulo(base, s.stride)
		s.ring = max(room-room%s.motion.grid(s.size/4), s.size)
	}
	base = modulo(base, s.ring)
	cut := min((s.ring-base+s.stride-1)/s.stride, (s.end-base)/s.stride) * s.stride
	cut = min(cut, s.size)
	return joined(block{base, 0, cut}, block{base - s.ring, cut, s.size})
}

// needsRoom reports whether a scroll has been passed over for what it costs to begin: it
// is not allowed, or needs other blocks than there are.
func (s *search) needsRoom(sc scroll) bool {
	here, to := s.here.view, s.follow(sc)
	switch {
	case sc.distance == 0 || to == s.best.view:
		return false
	case !s.allows(to):
		return true
	case sc.band == s.all():
		return here.isSplit() && !s.isRing(here)
	}
	return !here.isSplit() || here[0].to != to[0].to
}

// invest returns a place from which a scroll can go on, if the steps from there will make
// up for its price, or else the best for now. They are taken to go on for as long as they
// have. It counts bytes, since row runs overprice a narrow change. ok is false if the
// scroll gains too little or has no room anywhere.
func (s *search) invest(sc scroll) (p place, ok bool) {
	left := s.savings.left(sc.band)
	otherwise := s.best.changed
	scrolls := s.best.distance == sc.distance
	if moving, fixed := s.blocks(sc); fixed.size() != 0 && s.holds(moving) {
		// The memory that the new rows would land on is known.
		left = s.changed(view{moving, fixed}, otherwise)
	} else if scrolls {
		otherwise = s.savings.left(s.all())
	}
	if left >= otherwise || !scrolls && 8*left >= 7*otherwise {
		return p, false
	}
	p, steps := s.makeRoom(sc, left)
	if steps == 0 {
		return p, false
	}
	steps = min(steps, max(s.streak, 1))
	if s.best.distance != 0 && s.isRing(s.best.view) { // which ends by itself
		steps = min(steps, s.size/abs(sc.distance))
	}
	if p.changed-s.best.changed > (otherwise-left)*steps {
		return s.best, true
	}
	return p, true
}

// makeRoom returns the place from which a scroll can go on at the least cost for each
// step, and how many steps that is, if any. So many bytes would change in any view.
func (s *search) makeRoom(sc scroll, left int) (best place, steps int) {
	moving, fixed := s.blocks(sc)
	if fixed.size() == 0 && s.maySplit {
		if v := s.follow(sc); s.allows(v) {
			return place{view: v, changed: s.changed(v, s.size), distance: sc.distance}, farSteps
		}
	}
	extra := func(p place) int { return max(p.changed-left, 1) }
	try := func(moving, fixed block) {
		v := joined(moving, fixed)
		n := min(s.roomAhead(moving, fixed, sc.distance)/abs(sc.distance), farSteps)
		if n <= 0 || !s.allows(v) {
			return
		}
		p := place{view: v, changed: s.changed(v, s.size), distance: sc.distance}
		if steps == 0 || extra(p)*steps < extra(best)*n {
			best, steps = p, n
		}
	}
	// The fixed block is least in the way at an end of the memory.
	places := []block{fixed, fixed.at(-fixed.from), fixed.at(s.end - fixed.to)}
	if fixed.size() == 0 || fixed == places[1] || fixed == places[2] && s.here.view.isSplit() {
		places = places[:1]
	}
	for _, fixed := range places {
		try(moving, fixed)
		restart, grid := s.restart(moving.at(moving.base-sc.distance), fixed, sc.distance)
		try(restart, fixed)
		// Lines that wrap resemble every other line.
		try(restart.at(restart.base+sign(sc.distance)*grid), fixed)
	}
	return best, steps
}

// roomAhead returns how many bytes a block can move in the direction of a distance.
func (w *window) roomAhead(moving, fixed block, distance int) int {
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

// restart returns where a block can scroll from for longest, on the roomier side of the
// fixed one, and the grid that it keeps to. If the picture has not been going that way,
// some room is left for turning back.
func (w *window) restart(moving, fixed block, distance int) (restart block, grid int) {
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
	if w.heading != sign(distance) {
		margin = (last - first) / 4
	}
	// Old text matches new text best where its lines and columns do.
	grid = w.motion.grid((last - first) / gridShare)
	if distance > 0 {
		first += margin
		return moving.at(first + modulo(moving.base-first, grid)), grid
	}
	last -= margin
	return moving.at(last - modulo(last-moving.base, grid)), grid
}

// modulo is never negative.
func modulo(a, b int) int { return (a%b + b) % b }
