package ra8835

// smallChange is the changed bytes below which no other place is looked for. That covers a
// character in a large font, with its cursor.
const smallChange = 64

// place is somewhere to draw a frame, and the price: by row runs, which is quick
// to work out and ranks places well enough, and with the move of the window.
type place struct {
	view          view
	changed, cost int
	distance      int // of the scroll that leads there, if one does
}

// search is the choice of a place for one frame.
type search struct {
	*window
	want       []byte
	moving     int // the cycles of a move to an unsplit view
	here, best place
}

// choose returns the view in which want should be drawn. Moving to one that is not split
// costs so many cycles.
func (w *window) choose(want []byte, moving int) view {
	s := search{window: w, want: want, moving: moving, here: place{view: w.nearest()}}
	if changed := s.changed(s.here.view, smallChange); changed < smallChange || w.end == w.size && !w.maySplit {
		w.screens.busy = w.screens.busy || changed != 0
		return s.here.view
	}
	p := s.run()
	if p.distance != 0 {
		w.motion.note(p.distance)
		w.heading = sign(p.distance)
	}
	return p.view
}

// run tries what samples of the frame suggest, and looks further only if that is not
// plainly good.
func (s *search) run() place {
	old := s.shown()
	distance, dots := s.motion.find(old, s.want, s.maySplit)
	sc := s.scrollBy(old, distance)
	if dots == 0 {
		s.count(sc)
	} else if p, ok := s.slide(old, dots); ok {
		return p
	}
	if v := s.follow(sc); distance != 0 && s.allows(v) && s.isPlainlyBest(v) {
		return place{view: v, distance: distance}
	}

	s.considerKnown(sc)
	blocked := s.considerFound()
	if distance == 0 {
		sc.distance = blocked
	}
	if s.needsRoom(sc) {
		s.savings.measure(old, s.want, 8*sc.distance)
		if p, ok := s.invest(sc); ok {
			return p
		}
	}
	if s.best.distance != 0 {
		return s.best
	}
	// What moves is no new screen, and is not kept on the chance that it returns.
	s.screens.busy = s.screens.busy || s.motion.certain
	return place{view: s.screens.choose(s.want, s.memory.Bytes()[:s.end], s.here.view, s.best, s.price)}
}

// scrollBy returns the scroll by a distance that best turns old into the frame.
func (s *search) scrollBy(old []byte, distance int) scroll {
	if distance == 0 || !s.maySplit {
		return scroll{s.all(), distance}
	}
	if abs(distance) < s.stride {
		s.lanes.slide(8 * distance)
	}
	s.savings.measure(old, s.want, 8*distance)
	return scroll{s.savings.widest(s.seen.band), distance}
}

// shown returns what memory holds in the present view.
func (s *search) shown() []byte {
	v := s.here.view
	if !v.isSplit() {
		return s.memory.Bytes()[v[0].start():v[0].end()]
	}
	v.gather(s.old, s.memory.Bytes())
	return s.old
}

// count keeps the streak.
func (s *search) count(sc scroll) {
	if sc.band != s.seen.band || sign(sc.distance) != sign(s.seen.distance) {
		s.streak = 0
	}
	if sc.distance != 0 {
		s.seen = sc
		s.streak++
	}
}

// changed counts the bytes that the frame needs in a view, but may stop at limit.
func (s *search) changed(v view, limit int) int {
	const chunk = 1024
	n := 0
	for _, b := range v {
		for at := b.from; at < b.to && n < limit; at += chunk {
			n += s.memory.Changed(b.base+at, s.want[at:min(at+chunk, b.to)])
		}
	}
	return n
}

func (s *search) cost(v view) int {
	cost := s.planner.RowCost(s.memory, v[0].start(), v[0].of(s.want))
	moving := s.moving
	if v.isSplit() {
		cost += s.planner.RowCost(s.memory, v[1].start(), v[1].of(s.want))
		moving = 1 + splitParams
	}
	if v != s.view {
		cost += moving
	}
	return cost
}

func (s *search) price(v view) place {
	return place{view: v, changed: s.changed(v, s.size), cost: s.cost(v)}
}

// isPlainlyBest reports whether a view is so good that no other need be looked for.
func (s *search) isPlainlyBest(v view) bool {
	cost := s.cost(v)
	for _, k := range s.screens.kept {
		if s.allows(k.view) && s.changed(k.view, cost) < cost {
			return false
		}
	}
	return s.changed(s.here.view, 2*cost) >= 2*cost
}

// consider makes v the best place, if it is.
func (s *search) consider(v view, distance int) {
	if v == s.best.view || !s.allows(v) {
		return
	}
	changed := s.changed(v, s.best.changed)
	if changed >= s.best.changed {
		return
	}
	// A small gain may be the estimate's error, and would spoil a kept screen.
	if cost := s.cost(v); cost < min(s.best.cost, s.here.cost-s.here.cost/8) {
		s.best = place{v, changed, cost, distance}
	}
}

// considerKnown considers the present place, the kept screens, and where a scroll leads.
func (s *search) considerKnown(sc scroll) {
	s.here = s.price(s.here.view)
	s.best = s.here
	for _, k := range s.screens.kept {
		s.consider(k.view, 0)
	}
	if sc.distance != 0 {
		s.consider(s.follow(sc), sc.distance)
	}
	if sc.band != s.all() {
		s.consider(s.follow(scroll{s.all(), sc.distance}), sc.distance)
	}
}

// considerFound considers the places in all memory that resemble the frame. It returns the
// distance of the likeliest scroll that has no room, or 0.
func (s *search) considerFound() (blocked int) {
	present := s.wholeBase()
	for _, base := range s.finder.Find(s.want, present) {
		v := s.wrapped(base)
		distance := base - present
		if abs(distance) >= s.size {
			v = whole(base, s.size)
			distance = 0
		}
		s.consider(v, distance)
		if blocked == 0 && !s.allows(v) {
			blocked = distance
		}
	}
	return blocked
}

func sign(n int) int { return min(max(n, -1), 1) }
