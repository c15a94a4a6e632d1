package ra8835

// slideCache remembers copies of a band that slides sideways by dots, as a ticker does. Memory
// can be shown only from a whole byte on, so each of the 8 offsets in a byte needs a copy
// of its own. When the offset comes round again, its copy has scrolled by bytes.
type slideCache struct {
	band      band
	offset    int // the present offset, in dots
	copies    [8]bandCopy
	extraCost int // cycles spent on copies, and not yet won back
}

// bandCopy is a copy, by the base that it will have when its offset is shown within the present
// byte.
type bandCopy struct {
	base int
	used bool
}

// advance moves the position.
func (sl *slideCache) advance(dots int) {
	offset := modulo(sl.offset+dots, 8)
	for i := range sl.copies {
		if c := &sl.copies[i]; c.used {
			c.base += (sl.offset + dots - offset) / 8
			c.used = abs(c.base) < maxMemory
		}
	}
	sl.offset = offset
}

func (sl *slideCache) block(base int) block { return block{base, sl.band.from, sl.band.to} }

// record notes that the band is at base now, in place of any copy that was there.
func (sl *slideCache) record(base int) {
	for i := range sl.copies {
		if c := &sl.copies[i]; sl.block(c.base).overlaps(sl.block(base)) {
			c.used = false
		}
	}
	sl.copies[sl.offset] = bandCopy{base, true}
}

// slideCandidate returns a place for a frame in which a band has slid by so many dots, if one
// pays. old is the frame before.
func (s *search) slideCandidate(old []byte, dots int) (c candidate, ok bool) {
	sl := &s.slides
	s.estimate.measure(old, s.want, dots)
	sc := scroll{s.estimate.largestBand(sl.band), sign(dots)}
	if offsets := 8 / (dots & -dots); s.size+(offsets-1)*(sc.to-sc.from+s.stride) > s.end-s.size/4 {
		sc.band = s.estimate.smallestBand(sl.band)
	}
	remaining := s.estimate.changedAfter(sc.band)
	if 2*remaining >= s.estimate.changed {
		return c, false
	}
	s.updateStreak(sc)
	moving, fixed := s.blocks(scroll{band: sc.band})
	sl.band = sc.band
	sl.record(moving.base)
	sl.advance(dots)

	v := viewOf(sl.block(sl.copies[sl.offset].base), fixed)
	if !sl.copies[sl.offset].used || !s.allows(v) {
		sl.copies[sl.offset].used = false
		base, found := s.baseForCopy(fixed, dots)
		if !found {
			return c, false
		}
		v = viewOf(sl.block(base), fixed)
	}
	// A new copy is paid for from half of what has been lost for want of it.
	cost := s.cost(v)
	stayCost := s.cost(s.current.view)
	extraCost := max(sl.extraCost+cost-stayCost, 0)
	if cost > stayCost && 2*extraCost > min(s.streak, maxScrollSteps)*(s.estimate.changed-remaining) {
		return c, false
	}
	sl.extraCost = extraCost
	return candidate{view: v}, true
}

// baseForCopy returns the base, clear of the fixed block and of all copies, from which the
// band can slide for longest.
func (s *search) baseForCopy(fixed block, dots int) (base int, found bool) {
	sl := &s.slides
	// Copies move in turn, so they need a gap.
	tooClose := func(a, b block) bool {
		return b.size() != 0 && a.start() < b.end()+s.stride && b.start() < a.end()+s.stride
	}
	try := func(beside block) {
		b := sl.block(beside.end() + s.stride - sl.band.from)
		if dots < 0 {
			b.base = beside.start() - s.stride - sl.band.to
		}
		free := s.fits(b) && !tooClose(b, fixed)
		for _, c := range sl.copies {
			free = free && (!c.used || !tooClose(b, sl.block(c.base)))
		}
		if free && (!found || sign(base-b.base) == sign(dots)) {
			base, found = b.base, true
		}
	}
	try(block{})
	try(block{base: s.end})
	try(fixed)
	for _, c := range sl.copies {
		if c.used {
			try(sl.block(c.base))
		}
	}
	return base, found
}
