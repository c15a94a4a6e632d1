package ra8835

import (
	"slices"

	"raiofb/chips/internal/plan"
)

const (
	// A frame is a new screen if at least 1/newScreenDivisor of its bytes have changed.
	newScreenDivisor = 16
	// A kept screen may be overwritten once maxAge other screens have been shown since.
	maxAge         = 16
	maxKept        = 8
	maxOverwritten = 6
	// maxSpeculative is how many screens may be kept at extra cost before any has returned.
	maxSpeculative = 2
)

// screenCache decides whether a new screen is drawn in free memory instead of over the old
// one. That keeps the old screen, so that returning to it costs almost nothing, but drawing
// takes more cycles. So it is done speculatively a few times, and after that only for a screen
// that has returned after being overwritten.
type screenCache struct {
	size              int // the bytes of a picture
	sequence          int // counts the screens shown, and is the clock for shownAt and lastScrub
	kept              []keptScreen
	overwritten       [maxOverwritten]overwrittenScreen
	speculative       int  // how many more screens may be kept speculatively
	redrawCost        int  // cycles spent recently on redrawing overwritten screens
	changing          bool // the current screen has changed since it was first drawn
	repairKeepsHidden bool // repair rewrites hidden memory while that is in use; see plan.HiddenPolicy
	lastScrub         int  // sequence at the last step of repair
}

// keptScreen is a screen that is still in display memory, but not on the glass.
type keptScreen struct {
	view    view
	shownAt int
}

// overwrittenScreen is the host's copy of a screen that was overwritten, by which it is
// recognised if it returns. shownAt is 0 in an unused entry.
type overwrittenScreen struct {
	pix     []byte
	shownAt int
}

func newScreenCache(size int) screenCache {
	s := screenCache{size: size, kept: make([]keptScreen, 0, maxKept)}
	for i := range s.overwritten {
		s.overwritten[i].pix = make([]byte, size)
	}
	return s
}

func (s *screenCache) reset() {
	s.forgetOverwritten()
	s.kept = s.kept[:0]
	s.speculative = maxSpeculative
	s.changing = true
}

// forgetOverwritten forgets the overwritten screens. It is called for each round of repair
// that marks hidden memory as untrusted, since a screen that returns less often than that
// would have to be redrawn anyway.
func (s *screenCache) forgetOverwritten() {
	s.redrawCost = 0
	for i := range s.overwritten {
		s.overwritten[i].shownAt = 0
	}
}

// choose returns a view in free memory if keeping the old screen justifies the extra cost, and
// best's view otherwise.
func (s *screenCache) choose(want, memory []byte, current view, best candidate, evaluate func(view) candidate) view {
	if best.changed < s.size/newScreenDivisor {
		s.changing = best.view == current
		if !s.changing { // a screen was found elsewhere in memory, so keeping screens is useful
			s.sequence++
			s.speculative = min(s.speculative+1, maxSpeculative)
		}
		return best.view
	}
	s.sequence++
	budget := 0 // the extra cycles that drawing in free memory may cost
	expired := s.sequence - maxAge
	shownAt := s.takeOverwritten(want, best.changed/4)
	// Keeping a screen helps only if it returns before the next step of repair, or if repair
	// keeps hidden memory.
	returned := shownAt > s.lastScrub || shownAt != 0 && s.repairKeepsHidden
	if returned {
		s.redrawCost += best.cost
		budget = 2 * s.redrawCost
		expired = max(expired, shownAt)
	} else if s.speculative > 0 && !s.changing && best.changed < s.size-s.size/newScreenDivisor {
		budget = best.cost
	}
	s.changing = false
	if base, ok := s.freeBase(current, len(memory)-s.size, expired); ok {
		c := evaluate(unsplitView(base, s.size))
		if returned {
			// Allow for the bytes that are sent only because they are untrusted. They
			// are sent once, and would cost the same later.
			budget += c.changed - plan.CountDiffering(want, memory[base:][:s.size])
		}
		if c.cost < best.cost+budget {
			if c.cost > best.cost {
				s.speculative = max(s.speculative-1, 0)
				s.redrawCost = 0
			}
			return c.view
		}
	}
	// Remember the screen that is about to be overwritten.
	oldest := &s.overwritten[0]
	for i := range s.overwritten {
		if s.overwritten[i].shownAt < oldest.shownAt {
			oldest = &s.overwritten[i]
		}
	}
	best.view.copyShown(oldest.pix, memory)
	oldest.shownAt = s.sequence
	return best.view
}

// takeOverwritten looks for an overwritten screen that differs from want in at most
// maxDiffering bytes. It removes that screen and returns its shownAt, or returns 0.
func (s *screenCache) takeOverwritten(want []byte, maxDiffering int) int {
	for i := range s.overwritten {
		if o := &s.overwritten[i]; o.shownAt != 0 && plan.DifferAtMost(want, o.pix, maxDiffering) {
			shownAt := o.shownAt
			o.shownAt = 0
			return shownAt
		}
	}
	return 0
}

// freeBase returns the lowest base, up to last, at which a picture overlaps neither the
// current view nor any kept screen that was shown at or after expired.
func (s *screenCache) freeBase(current view, last, expired int) (base int, ok bool) {
	for base <= last {
		next := s.overlapEnd(current, base)
		for _, k := range s.kept {
			if k.shownAt >= expired {
				next = max(next, s.overlapEnd(k.view, base))
			}
		}
		if next == base {
			return base, true
		}
		base = next
	}
	return 0, false
}

// overlapEnd returns the highest end of the blocks of v that overlap a picture at base, or
// base if none does.
func (s *screenCache) overlapEnd(v view, base int) int {
	end := base
	for _, b := range v {
		if b.overlaps(block{base, 0, s.size}) {
			end = max(end, b.end())
		}
	}
	return end
}

// recordMove keeps the screen that the window leaves, and drops those that the new view
// overlaps.
func (s *screenCache) recordMove(from, to view) {
	if len(s.kept) == maxKept {
		s.kept = slices.Delete(s.kept, 0, 1)
	}
	kept := append(s.kept, keptScreen{from, s.sequence})
	s.kept = slices.DeleteFunc(kept, func(k keptScreen) bool { return k.view.overlaps(to) })
}
