package twopage

import "raiofb/chips/internal/plan"

// Costs are in cycles. A wait costs the bytes that the bus could send in that time.
const (
	smallChange = 16 // bytes, as in one character; up to this size a change is always drawn in place
	largeChange = 48 // bytes; above this size it may pay to keep the previous screen
	flipCost    = 4  // of writing to the other page and showing it
	maxByteCost = 6  // of a byte that has a run to itself, without read-backs
)

// strategy is one way to draw a new picture: the page to draw it on, and whether to fill that
// page first.
type strategy struct {
	page    int
	fill    bool
	from    *plan.Page // what the page holds when drawing starts
	changed int        // bytes that are then to be sent
	setUp   int        // the cost of any fill and flip
}

// minCost returns the cost without cursor moves. It is far quicker to compute than the cost of
// the runs, and rules most strategies out.
func (s strategy) minCost() int { return s.setUp + s.changed }

func (d *Driver) diffStrategy(page int, want []byte) strategy {
	from := d.mem.pages[page]
	return strategy{page: page, from: from, changed: from.Changed(0, want)}
}

// fillStrategy starts from the blank page that is most like want.
func (d *Driver) fillStrategy(page int, want []byte) strategy {
	s := strategy{page: page, fill: true, from: d.mem.blanks[0], setUp: d.fillCost}
	s.changed = s.from.Changed(0, want)
	if s.changed > len(want)/2 {
		s.from = d.mem.blanks[1]
		s.changed = s.from.Changed(0, want)
	}
	return s
}

// hiddenStrategy returns the strategy for a hidden page that has the lower minCost.
func (d *Driver) hiddenStrategy(page int, want []byte) strategy {
	plain := d.diffStrategy(page, want)
	if plain.changed > d.fillCost && d.mayFill() {
		if filled := d.fillStrategy(page, want); filled.minCost() < plain.minCost() {
			return filled
		}
	}
	return plain
}

// chooseStrategy compares drawing in place with drawing on the spare page, or else with
// starting from a fill.
func (d *Driver) chooseStrategy(inPlace strategy, want []byte) strategy {
	switch {
	case inPlace.changed <= smallChange || d.link.hasOverrides():
	case d.hasSpare() && d.message == nil:
		return d.chooseSpare(inPlace, want)
	case inPlace.changed > 2*d.fillCost && d.mayFill():
		// A fill of the visible page shows as a flash, so it must at least halve the cost.
		if filled := d.fillStrategy(inPlace.page, want); 2*filled.minCost() < inPlace.changed && d.extraCost(filled, inPlace, want) < 0 {
			return filled
		}
	}
	return inPlace
}

func (d *Driver) chooseSpare(inPlace strategy, want []byte) strategy {
	spare := d.hiddenStrategy(1-inPlace.page, want)
	spare.setUp += flipCost
	budget := 0
	if inPlace.changed > largeChange {
		budget = d.history.record(inPlace, want)
	}
	likely := spare.minCost() - inPlace.minCost()
	if !spare.fill {
		likely += inPlace.changed / 8 // a smaller gain does not justify the time to compute the cost of the runs
	}
	if likely > budget {
		return inPlace
	}
	extra := d.extraCost(spare, inPlace, want)
	if extra > budget {
		return inPlace
	}
	d.history.savings -= max(extra, 0)
	return spare
}

// extraCost returns how much more s costs than drawing in place, both with row runs only. If s
// is certainly cheaper, the result is only an upper bound.
func (d *Driver) extraCost(s, inPlace strategy, want []byte) int {
	if bound := s.setUp + maxByteCost*s.changed - inPlace.changed; bound < 0 {
		return bound
	}
	planner := d.mem.planner
	return s.setUp + planner.RowCost(s.from, 0, want) - planner.RowCost(inPlace.from, 0, want)
}

// drawWith makes the strategy's page hold want.
func (d *Driver) drawWith(s strategy, want []byte) {
	if s.fill {
		d.fillPage(s.page, s.from.Bytes()[0])
	}
	if d.second.X != 0 && s.page == 1 && s.changed > smallChange && !d.link.hasOverrides() {
		d.mem.sendBands(s.page, want)
	}
	d.mem.update(s.page, want)
}

// screenHistory tracks whether a program tends to return to its previous screen. Drawing on
// the spare page keeps that screen in memory, but may cost extra. The extra cost is limited to
// half of what keeping screens would have saved so far.
type screenHistory struct {
	previous []byte // the screen before the last large change
	savings  int
}

// record notes a large change, and returns the most that drawing it on the spare page may cost
// extra.
func (h *screenHistory) record(inPlace strategy, want []byte) int {
	if plan.DifferAtMost(h.previous, want, inPlace.changed/2-1) {
		h.savings = min(h.savings+inPlace.changed-plan.CountDiffering(h.previous, want), 2*len(want))
	}
	copy(h.previous, inPlace.from.Bytes())
	return h.savings / 2
}
