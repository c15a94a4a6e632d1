package ra8835

// smallChange is the changed bytes below which no other place is looked for. That covers a
// character in a large font, with its cursor.
const smallChange = 64

// candidate is somewhere to draw a frame, and the price: by row runs, which is quick
// to work out and ranks places well enough, and with the move of the window.
type candidate struct {
	view          view
	changed, cost int
	distance      int // of the scroll that leads there, if one does
}

// search is the choice of a place for one frame.
type search struct {
	*window
	want          []byte
	moveCost      int // the cycles of a move to an unsplit view
	current, best candidate
}

// choose returns the view in which want should be drawn. Moving to one that is not split
// costs so many cycles.
func (w *window) choose(want []byte, moveCost int) view {
	s := search{window: w, want: want, moveCost: moveCost, current: candidate{view: w.nearestAllowed()}}
	if changed := s.changed(s.current.view, smallChange); changed < smallChange || w.end == w.size && !w.maySplit {
		w.screens.changing = w.screens.changing || changed != 0
		return s.current.view
	}
	c := s.run()
	if c.distance != 0 {
		w.motion.record(c.distance)
		w.direction = sign(c.distance)
	}
	return c.view
}

// run tries what samples of the frame suggest, and looks further only if that is not
// plainly good.
func (s *search) run() candidate {
	old := s.shownPicture()
	distance, dots := s.motion.find(old, s.want, s.maySplit)
	sc := s.bestScroll(old, distance)
	if dots == 0 {
		s.updateStreak(sc)
	} else if c, ok := s.slideCandidate(old, dots); ok {
		return c
	}
	if v := s.viewAfter(sc); distance != 0 && s.allows(v) && s.isClearlyBest(v) {
		return candidate{view: v, distance: distance}
	}

	s.considerKnown(sc)
	blocked := s.considerFound()
	if distance == 0 {
		sc.distance = blocked
	}
	if s.needsRelocation(sc) {
		s.estimate.measure(old, s.want, 8*sc.distance)
		if c, ok := s.relocate(sc); ok {
			return c
		}
	}
	if s.best.distance != 0 {
		return s.best
	}
	// What moves is no new screen, and is not kept on the chance that it returns.
	s.screens.changing = s.screens.changing || s.motion.confident
	return candidate{view: s.screens.choose(s.want, s.memory.Bytes()[:s.end], s.current.view, s.best, s.evaluate)}
}

// bestScroll returns the scroll by a distance that best turns old into the frame.
func (s *search) bestScroll(old []byte, distance int) scroll {
	if distance == 0 || !s.maySplit {
		return scroll{s.wholeBand(), distance}
	}
	if abs(distance) < s.stride {
		s.slides.advance(8 * distance)
	}
	s.estimate.measure(old, s.want, 8*distance)
	return scroll{s.estimate.largestBand(s.lastScroll.band), distance}
}

// shownPicture returns what memory holds in the present view.
func (s *search) shownPicture() []byte {
	v := s.current.view
	if !v.isSplit() {
		return s.memory.Bytes()[v[0].start():v[0].end()]
	}
	v.copyShown(s.splitBuf, s.memory.Bytes())
	return s.splitBuf
}

// updateStreak keeps the streak.
func (s *search) updateStreak(sc scroll) {
	if sc.band != s.lastScroll.band || sign(sc.distance) != sign(s.lastScroll.distance) {
		s.streak = 0
	}
	if sc.distance != 0 {
		s.lastScroll = sc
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
	cost := s.planner.RowCost(s.memory, v[0].start(), v[0].slice(s.want))
	moveCost := s.moveCost
	if v.isSplit() {
		cost += s.planner.RowCost(s.memory, v[1].start(), v[1].slice(s.want))
		moveCost = 1 + splitParams
	}
	if v != s.view {
		cost += moveCost
	}
	return cost
}

func (s *search) evaluate(v view) candidate {
	return candidate{view: v, changed: s.changed(v, s.size), cost: s.cost(v)}
}

// isClearlyBest reports whether a view is so good that no other need be looked for.
func (s *search) isClearlyBest(v view) bool {
	cost := s.cost(v)
	for _, k := range s.screens.kept {
		if s.allows(k.view) && s.changed(k.view, cost) < cost {
			return false
		}
	}
	return s.changed(s.current.view, 2*cost) >= 2*cost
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
	if cost := s.cost(v); cost < min(s.best.cost, s.current.cost-s.current.cost/8) {
		s.best = candidate{v, changed, cost, distance}
	}
}

// considerKnown considers the present place, the kept screens, and where a scroll leads.
func (s *search) considerKnown(sc scroll) {
	s.current = s.evaluate(s.current.view)
	s.best = s.current
	for _, k := range s.screens.kept {
		s.consider(k.view, 0)
	}
	if sc.distance != 0 {
		s.consider(s.viewAfter(sc), sc.distance)
	}
	if sc.band != s.wholeBand() {
		s.consider(s.viewAfter(scroll{s.wholeBand(), sc.distance}), sc.distance)
	}
}

// considerFound considers the places in all memory that resemble the frame. It returns the
// distance of the likeliest scroll that has no room, or 0.
func (s *search) considerFound() (blocked int) {
	currentBase := s.unsplitBase()
	for _, base := range s.finder.Find(s.want, currentBase) {
		v := s.wrapped(base)
		distance := base - currentBase
		if abs(distance) >= s.size {
			v = unsplitView(base, s.size)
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
