package ra8835

// smallChange is the number of changed bytes below which a frame is drawn in the current view
// without a search. It covers a character in a large font, with its cursor.
const smallChange = 64

// candidate is a view in which a frame could be drawn.
type candidate struct {
	view     view
	changed  int // the bytes that would have to be sent
	cost     int // in bus cycles; see search.cost
	distance int // of the scroll that leads to the view, or 0
}

// search holds the state of choosing a view for one frame.
type search struct {
	*window
	want          []byte // the frame
	moveCost      int    // the cycles of a move to an unsplit view
	current, best candidate
}

// choose returns the view in which want should be drawn. moveCost is the cycles of a move to
// an unsplit view.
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

// run returns the best candidate. It first tries the scroll or slide that motion detects, and
// considers the other candidates only if that is not clearly the best.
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
	// A picture in motion is not a new screen, so it is not kept speculatively.
	s.screens.changing = s.screens.changing || s.motion.confident
	return candidate{view: s.screens.choose(s.want, s.memory.Bytes()[:s.end], s.current.view, s.best, s.evaluate)}
}

// bestScroll returns the scroll by distance whose band best turns old into the frame.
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

// shownPicture returns what memory holds in the current view.
func (s *search) shownPicture() []byte {
	v := s.current.view
	if !v.isSplit() {
		return s.memory.Bytes()[v[0].start():v[0].end()]
	}
	v.copyShown(s.splitBuf, s.memory.Bytes())
	return s.splitBuf
}

// updateStreak counts sc in the streak, which restarts if the band or the direction differs.
func (s *search) updateStreak(sc scroll) {
	if sc.band != s.lastScroll.band || sign(sc.distance) != sign(s.lastScroll.distance) {
		s.streak = 0
	}
	if sc.distance != 0 {
		s.lastScroll = sc
		s.streak++
	}
}

// changed counts the bytes that drawing the frame in v would have to send. It may stop
// counting once it reaches limit.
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

// cost estimates the cycles of drawing the frame in v and of moving the window there. It
// counts row runs only, which is quick and ranks candidates well enough.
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

// isClearlyBest reports whether v is so cheap that the search can stop: no kept screen can
// cost less, and the current view costs at least twice as much.
func (s *search) isClearlyBest(v view) bool {
	cost := s.cost(v)
	for _, k := range s.screens.kept {
		if s.allows(k.view) && s.changed(k.view, cost) < cost {
			return false
		}
	}
	return s.changed(s.current.view, 2*cost) >= 2*cost
}

// consider makes v the best candidate if it is allowed and cheaper.
func (s *search) consider(v view, distance int) {
	if v == s.best.view || !s.allows(v) {
		return
	}
	changed := s.changed(v, s.best.changed)
	if changed >= s.best.changed {
		return
	}
	// Require a gain of an eighth over the current view. A smaller one may be an error of the
	// estimate, and the move would spoil a kept screen.
	if cost := s.cost(v); cost < min(s.best.cost, s.current.cost-s.current.cost/8) {
		s.best = candidate{v, changed, cost, distance}
	}
}

// considerKnown considers the current view, the kept screens, and the views that follow sc.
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

// considerFound considers the places anywhere in memory that resemble the frame. It returns
// the distance of the likeliest scroll whose view is not allowed, or 0.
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
