package ra8835

import "raiofb/chips/internal/plan"

// smallChange is the changed bytes below which no other place is looked for.
const smallChange = 24

// window is the part of display memory that holds the picture, and decides where
// that should be. It never passes the end of the memory, so the screen is never
// split.
type window struct {
	planner      *plan.Planner
	memory       *plan.Page
	stride, size int
	base         int
	end          int  // of the memory that it may use
	unsent       bool // the chip may not have base

	upkeep  plan.Upkeep
	finder  *plan.Finder
	motion  motion
	screens screens
	heading int // the sign of the last scroll, or 0
	missed  int // cycles lost lately by scrolls that had no room
}

func newWindow(planner *plan.Planner, memory *plan.Page, stride, size int) window {
	w := window{planner: planner, memory: memory, stride: stride, size: size, finder: plan.NewFinder(memory, stride, size)}
	w.motion = newMotion(stride, size/stride)
	w.screens = newScreens(size)
	w.reset()
	return w
}

func (w *window) reset() {
	w.base = 0
	w.end = len(w.memory.Bytes())
	w.heading = 0
	w.missed = 0
	clear(w.motion.recent[:])
	w.screens.reset()
	w.upkeep.Used()
	w.screens.upheld = w.upkeep.Step(1) // only part 0 counts as a round
}

func (w *window) last() int { return w.end - w.size }

// place is somewhere to draw a frame, and the price: by row runs, which is quick
// to work out and ranks places well enough, and with the move of the window.
type place struct{ base, changed, cost int }

// choose returns the base at which want should be drawn. Moving there costs so
// many cycles.
func (w *window) choose(want []byte, moving int) int {
	price := func(base, changed int) place {
		p := place{base, changed, w.planner.RowCost(w.memory, base, want)}
		if base != w.base {
			p.cost += moving
		}
		return p
	}
	at := func(base int) place { return price(base, w.memory.Changed(base, want)) }

	base := min(w.base, w.last())
	if changed := w.changed(base, want, smallChange); changed < smallChange || w.last() == 0 {
		w.screens.busy = w.screens.busy || changed != 0
		return base
	}
	if distance := w.motion.distance(w.memory.Bytes()[base:][:w.size], want); w.plainlyScrolls(want, base, distance) {
		w.scrolled(distance)
		return base + distance
	}
	here := at(base)
	best := here
	consider := func(base int) {
		if changed := w.changed(base, want, best.changed); changed < best.changed {
			// A small gain may be the estimate's error, and would spoil a kept screen.
			if p := price(base, changed); p.cost < min(best.cost, here.cost-here.cost/8) {
				best = p
			}
		}
	}
	for _, s := range w.screens.kept {
		if s.base <= w.last() {
			consider(s.base)
		}
	}
	blocked := 0 // a scroll that would pass an end of the memory
	for _, base := range w.finder.Find(want, here.base) {
		if base >= 0 && base <= w.last() {
			consider(base)
		} else if blocked == 0 && overlap(base, here.base, w.size) {
			blocked = base - here.base
		}
	}

	if gain := w.scrollGain(want, here.base, blocked, best); gain == 0 {
		w.missed = 0
	} else if restart, ok := w.restart(blocked); ok {
		// Starting again costs a redraw, which is worth twice what waiting has lost.
		w.missed += gain
		p := at(restart)
		// Lines that wrap resemble every other line.
		if next := restart + sign(blocked)*w.motion.grid(w.last()/8); next >= 0 && next <= w.last() && w.changed(next, want, p.changed) < p.changed {
			p = at(next)
		}
		if p.cost-best.cost <= 2*w.missed {
			w.scrolled(blocked)
			return p.base
		}
		return best.base
	}
	if best.base != here.base && overlap(best.base, here.base, w.size) {
		w.scrolled(best.base - here.base)
		return best.base
	}
	return w.screens.choose(want, w.memory.Bytes()[:w.end], here.base, best, at)
}

const phases = 4

// changed counts the bytes that want needs at base, but may stop at limit.
func (w *window) changed(base int, want []byte, limit int) int {
	const chunk = 1024
	n := 0
	for at := 0; at < len(want) && n < limit; at += chunk {
		n += w.memory.Changed(base+at, want[at:min(at+chunk, len(want))])
	}
	return n
}

// plainlyScrolls reports whether a scroll from base is so good that no search is needed.
func (w *window) plainlyScrolls(want []byte, base, distance int) bool {
	if distance == 0 || base+distance < 0 || base+distance > w.last() {
		return false
	}
	cost := w.planner.RowCost(w.memory, base+distance, want)
	for _, s := range w.screens.kept {
		if s.base <= w.last() && w.changed(s.base, want, cost) < cost {
			return false
		}
	}
	return w.changed(base, want, 2*cost) >= 2*cost
}

func (w *window) scrolled(distance int) {
	w.motion.note(distance)
	w.heading, w.missed = sign(distance), 0
}

// scrollGain returns about how many cycles a scroll from base by delta would save
// over best, or 0 if that is less than a third.
func (w *window) scrollGain(want []byte, base, delta int, best place) int {
	if delta == 0 {
		return 0
	}
	from, to := max(-delta, 0), min(w.size-delta, w.size)
	changed := w.memory.Changed(base+delta+from, want[from:to])
	// What scrolls in is taken to be as costly as the rest is now.
	changed += best.changed * (w.size - (to - from)) / w.size
	if 3*changed >= 2*best.changed {
		return 0
	}
	return int(int64(best.cost) * int64(best.changed-changed) / int64(best.changed))
}

// restart returns the base from which scrolls by delta can go on for longest. If
// the picture has not been going that way, some room is left for turning back.
func (w *window) restart(delta int) (base int, ok bool) {
	margin := 0
	if w.heading != sign(delta) {
		margin = w.last() / 4
	}
	// Old text matches new text best where its lines and columns do.
	grid := w.motion.grid(w.last() / 8)
	if delta > 0 {
		base = margin + ((w.base-margin)%grid+grid)%grid
	} else {
		top := w.last() - margin
		base = top - ((top-w.base)%grid+grid)%grid
	}
	return base, min(base, base+delta) >= 0 && max(base, base+delta) <= w.last()
}

// hidden returns the part of a window at base that is not on the glass now.
func (w *window) hidden(base int) (from, to int) {
	if base > w.base {
		return max(w.base+w.size-base, 0), w.size
	}
	return 0, min(w.base-base, w.size)
}

func (w *window) move(base int) {
	w.screens.moved(w.base, base)
	w.upkeep.Used()
	w.base = base
}

func overlap(a, b, size int) bool { return a-b < size && b-a < size }

func sign(n int) int { return min(max(n, -1), 1) }
