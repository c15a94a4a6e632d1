package twopage

import "raiofb/chips/internal/plan"

// Costs here count changed bytes, which is far quicker than planning their runs.
const (
	smallCost = 16 // of a character, for which no other route is worth a look
	flipCost  = 4  // of writing to the other page and showing it
	fillCost  = 48 // of filling a page, in bands with pauses between
)

// route is a way to a new picture: the page to draw it on, perhaps after a fill.
type route struct {
	page    int
	fill    bool
	pattern byte
	cost    int
}

// chooseRoute compares drawing in place, which has the given cost, with drawing
// on the spare page and with starting from a fill.
func (d *Driver) chooseRoute(page, cost int, want []byte) route {
	here := route{page: page, cost: cost}
	if cost <= smallCost || d.link.hasOverrides() {
		return here
	}
	filled := route{cost: 2 * len(want)} // dearer than any other
	if cost > fillCost && d.mayFill() {
		filled = d.routeByFill(page, want)
	}
	if !d.hasSpare() || d.message != nil {
		if 2*filled.cost < cost { // it shows as a flash, so it must save much
			return filled
		}
		return here
	}
	spare := route{page: 1 - page, cost: d.mem.pages[1-page].Changed(0, want)}
	if filled.cost < spare.cost {
		spare, spare.page = filled, 1-page
	}
	extra := spare.cost + flipCost - cost
	if cost > fillCost && d.habit.affords(extra, cost, d.mem.pages[page].Bytes(), want) || extra < 0 {
		return spare
	}
	return here
}

// routeByFill starts from the blank page that is most like want.
func (d *Driver) routeByFill(page int, want []byte) route {
	blank := d.mem.blanks[0]
	ink := plan.Differ(want, blank)
	if ink > len(want)/2 {
		blank = d.mem.blanks[1]
		ink = plan.Differ(want, blank)
	}
	return route{page, true, blank[0], ink + fillCost}
}

// routeOn returns the cheaper way to draw on a page that is hidden.
func (d *Driver) routeOn(page int, want []byte) route {
	plain := route{page: page, cost: d.mem.pages[page].Changed(0, want)}
	if filled := d.routeByFill(page, want); d.mayFill() && filled.cost < plain.cost {
		return filled
	}
	return plain
}

// follow makes the route's page hold want.
func (d *Driver) follow(r route, want []byte) {
	if r.fill {
		d.flood(r.page, r.pattern)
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

func (h *habit) affords(extra, cost int, now, want []byte) bool {
	if back := plan.Differ(h.before, want); back < cost/2 {
		h.savings = min(h.savings+cost-back, 2*len(want))
	}
	copy(h.before, now)
	if 2*extra > h.savings {
		return false
	}
	h.savings -= max(extra, 0)
	return true
}
