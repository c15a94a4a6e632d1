package ra8835

// lanes remembers copies of a band that slides sideways by dots, as a ticker does. Memory
// can be shown only from a whole byte on, so each of the 8 offsets in a byte needs a copy
// of its own. When the offset comes round again, its copy has scrolled by bytes.
type lanes struct {
	band     band
	position int // the present offset, in dots
	copies   [8]lane
	loss     int // cycles spent on copies, and not yet won back
}

// lane is a copy, by the base that it will have when its offset is shown within the present
// byte.
type lane struct {
	base int
	used bool
}

// slide moves the position.
func (l *lanes) slide(dots int) {
	offset := modulo(l.position+dots, 8)
	for i := range l.copies {
		if c := &l.copies[i]; c.used {
			c.base += (l.position + dots - offset) / 8
			c.used = abs(c.base) < maxMemory
		}
	}
	l.position = offset
}

func (l *lanes) block(base int) block { return block{base, l.band.from, l.band.to} }

// shows notes that the band is at base now, in place of any copy that was there.
func (l *lanes) shows(base int) {
	for i := range l.copies {
		if c := &l.copies[i]; l.block(c.base).overlaps(l.block(base)) {
			c.used = false
		}
	}
	l.copies[l.position] = lane{base, true}
}

// slide returns a place for a frame in which a band has slid by so many dots, if one
// pays. old is the frame before.
func (s *search) slide(old []byte, dots int) (p place, ok bool) {
	l := &s.lanes
	s.savings.measure(old, s.want, dots)
	sc := scroll{s.savings.widest(l.band), sign(dots)}
	if offsets := 8 / (dots & -dots); s.size+(offsets-1)*(sc.to-sc.from+s.stride) > s.end-s.size/4 {
		sc.band = s.savings.narrowest(l.band)
	}
	left := s.savings.left(sc.band)
	if 2*left >= s.savings.changed {
		return p, false
	}
	s.count(sc)
	moving, fixed := s.blocks(scroll{band: sc.band})
	l.band = sc.band
	l.shows(moving.base)
	l.slide(dots)

	v := joined(l.block(l.copies[l.position].base), fixed)
	if !l.copies[l.position].used || !s.allows(v) {
		l.copies[l.position].used = false
		base, found := s.freeLane(fixed, dots)
		if !found {
			return p, false
		}
		v = joined(l.block(base), fixed)
	}
	// A new copy is paid for from half of what has been lost for want of it.
	cost := s.cost(v)
	now := s.cost(s.here.view)
	loss := max(l.loss+cost-now, 0)
	if cost > now && 2*loss > min(s.streak, farSteps)*(s.savings.changed-left) {
		return p, false
	}
	l.loss = loss
	return place{view: v}, true
}

// freeLane returns the base, clear of the fixed block and of all copies, from which the
// band can slide for longest.
func (s *search) freeLane(fixed block, dots int) (base int, found bool) {
	l := &s.lanes
	// Copies move in turn, so they need a gap.
	clash := func(a, b block) bool {
		return b.size() != 0 && a.start() < b.end()+s.stride && b.start() < a.end()+s.stride
	}
	try := func(beside block) {
		b := l.block(beside.end() + s.stride - l.band.from)
		if dots < 0 {
			b.base = beside.start() - s.stride - l.band.to
		}
		free := s.holds(b) && !clash(b, fixed)
		for _, c := range l.copies {
			free = free && (!c.used || !clash(b, l.block(c.base)))
		}
		if free && (!found || sign(base-b.base) == sign(dots)) {
			base, found = b.base, true
		}
	}
	try(block{})
	try(block{base: s.end})
	try(fixed)
	for _, c := range l.copies {
		if c.used {
			try(l.block(c.base))
		}
	}
	return base, found
}
