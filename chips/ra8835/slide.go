package ra8835

// slideCache tracks copies in display memory of a band that slides sideways by dots, as a
// ticker does. The chip can show memory only from a whole byte on, so each of the 8 offsets
// within a byte needs its own copy. When the band returns to an offset, it has moved by whole
// bytes, so that offset's copy can be scrolled instead of redrawn.
type slideCache struct {
	band      band
	offset    int         // the band's current offset within a byte, in dots
	copies    [8]bandCopy // indexed by offset
	extraCost int         // cycles spent on making copies, less those that the copies have saved
}

// bandCopy is the copy for one offset. base is where the band would be shown from if it slid
// to that offset without crossing a byte boundary.
type bandCopy struct {
	base int
	used bool
}

// advance slides the band by dots. It updates the offset, and moves the base of every copy by
// the byte boundaries crossed.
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

// record notes that the copy for the current offset is at base, and drops any copy that it
// overlaps.
func (sl *slideCache) record(base int) {
	for i := range sl.copies {
		if c := &sl.copies[i]; sl.block(c.base).overlaps(sl.block(base)) {
			c.used = false
		}
	}
	sl.copies[sl.offset] = bandCopy{base, true}
}

// slideCandidate returns a candidate for a frame in which a band has slid by dots. ok is false
// if there is none, or it would save too little. old is the previous frame.
func (s *search) slideCandidate(old []byte, dots int) (c candidate, ok bool) {
	sl := &s.slides
	s.estimate.measure(old, s.want, dots)
	sc := scroll{s.estimate.largestBand(sl.band), sign(dots)}
	offsets := 8 / (dots & -dots) // how many the band takes at this speed
	if s.size+(offsets-1)*(sc.to-sc.from+s.stride) > s.end-s.size/4 {
		sc.band = s.estimate.smallestBand(sl.band) // the copies of the largest band would not fit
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
	// Making a copy may cost more than drawing in the current view. Allow that while the total
	// extra cost is at most half of what copies would have saved during this streak.
	cost := s.cost(v)
	stayCost := s.cost(s.current.view)
	extraCost := max(sl.extraCost+cost-stayCost, 0)
	if cost > stayCost && 2*extraCost > min(s.streak, maxScrollSteps)*(s.estimate.changed-remaining) {
		return c, false
	}
	sl.extraCost = extraCost
	return candidate{view: v}, true
}

// baseForCopy returns the base for a new copy that overlaps neither the fixed block nor
// another copy, and from which the band can slide furthest.
func (s *search) baseForCopy(fixed block, dots int) (base int, found bool) {
	sl := &s.slides
	// The copies advance one at a time, so they need a gap of a row between them.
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
