package twopage

import "raiofb/chips/internal/plan"

// Costs are in cycles. A wait costs the bytes that the bus could send in that time.
const (
	smallChange = 16 // bytes of a character, for which no other route is worth a look
	largeChange = 48 // bytes, from which the screen before may be worth keeping
	flipCost    = 4  // of writing to the other page and showing it
	dearestByte = 6  // the cost of one that has a run to itself, and no audit
)

// route is a way to a new picture: the page to draw it on, perhaps after a fill.
type route struct {
	page    int
	fill    bool
	from    *plan.Page // what the page holds when drawing starts
	changed int        // bytes that are then to be sent
	setUp   int        // the cost of any fill and flip
}

// least is the cost without the moves of the cursor. It is far quicker to find than
// that of the runs, and rules most routes out.
func (r route) least() int { return r.setUp + r.changed }

func (d *Driver) plainRoute(page int, want []byte) route {
	from := d.mem.pages[page]
	return route{page: page, from: from, changed: from.Changed(0, want)}
}

// fillRoute starts from the blank page that is most like want.
func (d *Driver) fillRoute(page int, want []byte) route {
	r := route{page: page, fill: true, from: d.mem.blanks[0], setUp: d.fillCost}
	r.changed = r.from.Changed(0, want)
	if r.changed > len(want)/2 {
		r.from = d.mem.blanks[1]
		r.changed = r.from.Changed(0, want)
	}
	return r
}

// hiddenRoute returns the likelier way to draw on a page that is hidden.
func (d *Driver) hiddenRoute(page int, want []byte) route {
	plain := d.plainRoute(page, want)
	if plain.changed > d.fillCost && d.mayFill() {
		if filled := d.fillRoute(page, want); filled.least() < plain.least() {
			return filled
		}
	}
	return plain
}

// chooseRoute compares drawing in place with drawing on the spare page, or else with
// starting from a fill.
func (d *Driver) chooseRoute(here route, want []byte) route {
	switch {
	case here.changed <= smallChange || d.link.hasOverrides():
	case d.hasSpare() && d.message == nil:
		return d.chooseSpare(here, want)
	case here.changed > 2*d.fillCost && d.mayFill():
		// It shows as a flash, so it must save much.
		if filled := d.fillRoute(here.page, want); 2*filled.least() < here.changed && d.extraCost(filled, here, want) < 0 {
			return filled
		}
	}
	return here
}

func (d *Driver) chooseSpare(here route, want []byte) route {
	spare := d.hiddenRoute(1-here.page, want)
	spare.setUp += flipCost
	budget := 0
	if here.changed > largeChange {
		budget = d.habit.learn(here, want)
	}
	likely := spare.least() - here.least()
	if !spare.fill {
		likely += here.changed / 8 // a smaller gain is not worth the time to price the runs
	}
	if likely > budget {
		return here
	}
	extra := d.extraCost(spare, here, want)
	if extra > budget {
		return here
	}
	d.habit.savings -= max(extra, 0)
	return spare
}

// extraCost returns how much more a route costs than drawing in place, both by row runs.
// Where it is surely cheaper, the figure is only a bound.
func (d *Driver) extraCost(r, here route, want []byte) int {
	if most := r.setUp + dearestByte*r.changed - here.changed; most < 0 {
		return most
	}
	planner := d.mem.planner
	return r.setUp + planner.RowCost(r.from, 0, want) - planner.RowCost(here.from, 0, want)
}

// follow makes the route's page hold want.
func (d *Driver) follow(r route, want []byte) {
	if r.fill {
		d.flood(r.page, r.from.Bytes()[0])
	}
	if d.second.X != 0 && r.page == 1 && r.changed > smallChange && !d.link.hasOverrides() {
		d.mem.sendBands(r.page, want)
	}
	d.mem.update(r.page, want)
}

// habit learns whether a program returns to the screen before. Drawing on the
// spare page keeps that screen but may cost extra, so it is paid for only out of
// half of what keeping screens would have saved so far.
type habit struct {
	before  []byte // the screen before the last large change
	savings int
}

// learn takes note of a large change, and returns the most that it may cost extra.
func (h *habit) learn(here route, want []byte) int {
	if plan.Alike(h.before, want, here.changed/2-1) {
		h.savings = min(h.savings+here.changed-plan.Differ(h.before, want), 2*len(want))
	}
	copy(h.before, here.from.Bytes())
	return h.savings / 2
}
