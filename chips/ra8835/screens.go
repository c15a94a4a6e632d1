package ra8835

import (
	"slices"

	"raiofb/chips/internal/plan"
)

const (
	// A change of at least this fraction of the picture makes a new screen.
	newScreenDivisor = 16
	// A screen that has not been shown for so many others gives up its memory.
	maxAge         = 16
	maxKept        = 8
	maxOverwritten = 6
	// maxSpeculative is how many screens are kept on the chance that they return, before
	// one has.
	maxSpeculative = 2
)

// screenCache decides when a new screen is drawn in spare memory, so that going back
// to the old one will cost next to nothing. That takes more cycles now, so it is
// done a few times on trust, and after that only for a screen that has come back.
type screenCache struct {
	size              int
	sequence          int // counts new screens
	kept              []keptScreen
	overwritten       [maxOverwritten]overwrittenScreen
	speculative       int  // screens that may still be kept before one has come back
	redrawCost        int  // cycles spent lately on screens that had been drawn over
	changing          bool // the screen has changed a little since it was new
	repairKeepsHidden bool // repair keeps memory that is out of sight while it is in use
	lastScrub         int  // now, at the last step of repair
}

// keptScreen is one that is in memory and not on the glass.
type keptScreen struct {
	view    view
	shownAt int
}

// overwrittenScreen is one that was drawn over. shown is 0 if there is none.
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

// forgetOverwritten forgets the screens that were drawn over. It is called as often as memory
// loses its trust, since one that returns more rarely is not worth keeping.
func (s *screenCache) forgetOverwritten() {
	s.redrawCost = 0
	for i := range s.overwritten {
		s.overwritten[i].shownAt = 0
	}
}

// choose returns best's view, or a spare one that is worth its price.
func (s *screenCache) choose(want, memory []byte, current view, best candidate, evaluate func(view) candidate) view {
	if best.changed < s.size/newScreenDivisor {
		s.changing = best.view == current
		if !s.changing {
			s.sequence++
			s.speculative = min(s.speculative+1, maxSpeculative)
		}
		return best.view
	}
	s.sequence++
	budget := 0
	expired := s.sequence - maxAge
	shownAt := s.takeOverwritten(want, best.changed/4)
	// Keeping a screen pays only if repair does too, or comes more rarely than the screen.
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
		if returned { // distrusted bytes are paid for once, and waiting makes them no cheaper
			budget += c.changed - plan.Differ(want, memory[base:][:s.size])
		}
		if c.cost < best.cost+budget {
			if c.cost > best.cost {
				s.speculative = max(s.speculative-1, 0)
				s.redrawCost = 0
			}
			return c.view
		}
	}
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

// takeOverwritten returns when a screen within so many bytes of want was drawn over, or 0.
func (s *screenCache) takeOverwritten(want []byte, maxDiffering int) int {
	for i := range s.overwritten {
		if o := &s.overwritten[i]; o.shownAt != 0 && plan.Alike(want, o.pix, maxDiffering) {
			shownAt := o.shownAt
			o.shownAt = 0
			return shownAt
		}
	}
	return 0
}

// freeBase returns the lowest base, up to last, that is clear of the glass and of
// every screen shown since expired.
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

// overlapEnd returns the end of what v has of a picture's memory from base on, or else base.
func (s *screenCache) overlapEnd(v view, base int) int {
	end := base
	for _, b := range v {
		if b.overlaps(block{base, 0, s.size}) {
			end = max(end, b.end())
		}
	}
	return end
}

// recordMove notes a move of the window.
func (s *screenCache) recordMove(from, to view) {
	if len(s.kept) == maxKept {
		s.kept = slices.Delete(s.kept, 0, 1)
	}
	kept := append(s.kept, keptScreen{from, s.sequence})
	s.kept = slices.DeleteFunc(kept, func(k keptScreen) bool { return k.view.overlaps(to) })
}
