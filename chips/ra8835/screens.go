package ra8835

import (
	"slices"

	"raiofb/chips/internal/plan"
)

const (
	// A change of at least this fraction of the picture makes a new screen.
	newScreen = 16
	// A screen that has not been shown for so many others gives up its memory.
	maxAge  = 16
	maxKept = 8
	maxLost = 6
	// maxTrials is how many screens are kept on the chance that they return, before
	// one has.
	maxTrials = 2
)

// screens decides when a new screen is drawn in spare memory, so that going back
// to the old one will cost next to nothing. That takes more cycles now, so it is
// done a few times on trust, and after that only for a screen that has come back.
type screens struct {
	size       int
	now        int // counts new screens
	kept       []keptScreen
	lost       [maxLost]lostScreen
	trials     int  // screens that may still be kept before one has come back
	redrawCost int  // cycles spent lately on screens that had been drawn over
	busy       bool // the screen has changed a little since it was new
	upheld     bool // repair keeps memory that is out of sight while it is in use
	scrubbed   int  // now, at the last step of repair
}

// keptScreen is one that is in memory and not on the glass.
type keptScreen struct {
	view  view
	shown int
}

// lostScreen is one that was drawn over. shown is 0 if there is none.
type lostScreen struct {
	pix   []byte
	shown int
}

func newScreens(size int) screens {
	s := screens{size: size, kept: make([]keptScreen, 0, maxKept)}
	for i := range s.lost {
		s.lost[i].pix = make([]byte, size)
	}
	return s
}

func (s *screens) reset() {
	s.fade()
	s.kept = s.kept[:0]
	s.trials = maxTrials
	s.busy = true
}

// fade forgets the screens that were drawn over. It is called as often as memory
// loses its trust, since one that returns more rarely is not worth keeping.
func (s *screens) fade() {
	s.redrawCost = 0
	for i := range s.lost {
		s.lost[i].shown = 0
	}
}

// choose returns best's view, or a spare one that is worth its price.
func (s *screens) choose(want, memory []byte, current view, best place, price func(view) place) view {
	if best.changed < s.size/newScreen {
		s.busy = best.view == current
		if !s.busy {
			s.now++
			s.trials = min(s.trials+1, maxTrials)
		}
		return best.view
	}
	s.now++
	allowance := 0
	expired := s.now - maxAge
	shown := s.recall(want, best.changed/4)
	// Keeping a screen pays only if repair does too, or comes more rarely than the screen.
	returned := shown > s.scrubbed || shown != 0 && s.upheld
	if returned {
		s.redrawCost += best.cost
		allowance = 2 * s.redrawCost
		expired = max(expired, shown)
	} else if s.trials > 0 && !s.busy && best.changed < s.size-s.size/newScreen {
		allowance = best.cost
	}
	s.busy = false
	if base, ok := s.spare(current, len(memory)-s.size, expired); ok {
		p := price(whole(base, s.size))
		if returned { // distrusted bytes are paid for once, and waiting makes them no cheaper
			allowance += p.changed - plan.Differ(want, memory[base:][:s.size])
		}
		if p.cost < best.cost+allowance {
			if p.cost > best.cost {
				s.trials = max(s.trials-1, 0)
				s.redrawCost = 0
			}
			return p.view
		}
	}
	oldest := &s.lost[0]
	for i := range s.lost {
		if s.lost[i].shown < oldest.shown {
			oldest = &s.lost[i]
		}
	}
	best.view.gather(oldest.pix, memory)
	oldest.shown = s.now
	return best.view
}

// recall returns when a screen within so many bytes of want was drawn over, or 0.
func (s *screens) recall(want []byte, within int) int {
	for i := range s.lost {
		if l := &s.lost[i]; l.shown != 0 && plan.Alike(want, l.pix, within) {
			shown := l.shown
			l.shown = 0
			return shown
		}
	}
	return 0
}

// spare returns the lowest base, up to last, that is clear of the glass and of
// every screen shown since expired.
func (s *screens) spare(current view, last, expired int) (base int, ok bool) {
	for base <= last {
		next := s.past(current, base)
		for _, k := range s.kept {
			if k.shown >= expired {
				next = max(next, s.past(k.view, base))
			}
		}
		if next == base {
			return base, true
		}
		base = next
	}
	return 0, false
}

// past returns the end of what v has of a picture's memory from base on, or else base.
func (s *screens) past(v view, base int) int {
	end := base
	for _, b := range v {
		if b.overlaps(block{base, 0, s.size}) {
			end = max(end, b.end())
		}
	}
	return end
}

// moved notes a move of the window.
func (s *screens) moved(from, to view) {
	if len(s.kept) == maxKept {
		s.kept = slices.Delete(s.kept, 0, 1)
	}
	kept := append(s.kept, keptScreen{from, s.now})
	s.kept = slices.DeleteFunc(kept, func(k keptScreen) bool { return k.view.overlaps(to) })
}
