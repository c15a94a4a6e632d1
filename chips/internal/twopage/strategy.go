package twopage

import "raiofb/chips/internal/plan"

// Costs are in cycles. A wait costs the bytes that the bus could send in that time.
const (
	smallChange = 16 // bytes of a character, for which no other route is worth a look
	largeChange = 48 // bytes, from which the screen before may be worth keeping
	flipCost    = 4  // of writing to the other page and showing it
	maxByteCost = 6  // the cost of one that has a run to itself, and no audit
)

// strategy is a way to a new picture: the page to draw it on, perhaps after a fill.
type strategy struct {
	page    int
	fill    bool
	from    *plan.Page // what the page holds when drawing starts
	changed int        // bytes that are then to be sent
	setUp   int        // the cost of any fill and flip
}

// minCost is the cost without the moves of the cursor. It is far quicker to find than
// that of the runs, and rules most routes out.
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

// hiddenStrategy returns the likelier way to draw on a page that is hidden.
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
		// It shows as a flash, so it must save much.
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
		likely += inPlace.changed / 8 // a smaller gain is not worth the time to price the runs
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

// extraCost returns how much more a route costs than drawing in place, both by row runs.
// Where it is surely cheaper, the figure is only a bound.
func (d *Driver) extraCost(s, inPlace strategy, want []byte) int {
	if bound := s.setUp + maxByteCost*s.changed - inPlace.changed; bound < 0 {
		return bound
	}
	planner := d.mem.planner
	return s.setUp + planner.RowCost(s.from, 0, want) - planner.RowCost(inPlace.from, 0, want)
}

// drawWith makes the route's page hold want.
func (d *Driver) drawWith(s strategy, want []byte) {
	if s.fill {
		d.fillPage(s.page, s.from.Bytes()[0])
	}
	if d.second.X != 0 && s.page == 1 && s.changed > smallChange && !d.link.hasOverrides() {
		d.mem.sendBands(s.page, want)
	}
	d.mem.update(s.page, want)
}

// screenHistory learns whether a program returns to the screen before. Drawing on the
// spare page keeps that screen but may cost extra, so it is paid for only out of
// half of what keeping screens would have saved so far.
type screenHistory struct {
	previous []byte // the screen before the last large change
	savings  int
}

// record takes note of a large change, and returns the most that it may cost extra.
func (h *screenHistory) record(inPlace strategy, want []byte) int {
	if plan.Alike(h.previous, want, inPlace.changed/2-1) {
		h.savings = min(h.savings+inPlace.changed-plan.Differ(h.previous, want), 2*len(want))
	}
	copy(h.previous, inPlace.from.Bytes())
	return h.savings / 2
}
