package plan

import (
	"math/bits"
	"slices"
)

// run is bytes that are sent one after the other, to the right or down.
type run struct {
	start  int32 // from the base
	length int32
	dirty  int32 // how many of a row run's bytes have to be sent
	down   bool
}

// fewBytes is the largest change for which column runs alone are tried as well.
const fewBytes = 1500

// cover finds runs that hold all the changed bytes: the column runs that are
// worth sending, and then the cheapest row runs for what is left.
type cover struct {
	*geometry
	dirty, left            bitset
	finder                 columnFinder
	plain, across, columns []run
	mixed, upright         []run
	heads, links           []int32 // column runs, listed by the half of the cursor that they may share
}

func newCover(g *geometry) cover {
	n := g.stride * g.rows
	// Runs lie at least two bytes apart, or in different rows or columns.
	runs := func(lists int) []run { return make([]run, 0, lists*(n/2+g.stride+g.rows)) }
	c := cover{geometry: g, dirty: newBitset(n), plain: runs(1)}
	if g.Turn != 0 {
		c.left = newBitset(n)
		c.finder = newColumnFinder(g)
		c.across = runs(1)
		c.columns = runs(1)
		c.mixed = runs(2)
		c.upright = make([]run, 0, fewBytes)
		c.heads = make([]int32, max(g.stride, 1<<8))
		c.links = make([]int32, cap(c.columns))
	}
	return c
}

func (c *cover) byRows(at cursor, page *Page, base int, want []byte) ([]run, int) {
	page.mark(c.dirty, base, want)
	c.plain = c.rowRuns(c.plain[:0], c.dirty, base)
	return c.plain, at.price(c.plain, base)
}

// best returns the runs in the order to send them, and their cost.
func (c *cover) best(at cursor, page *Page, base int, want []byte) ([]run, int) {
	plain, cost := c.byRows(at, page, base, want)
	changed := 0
	for _, r := range plain {
		changed += int(r.dirty)
	}
	if c.Turn == 0 || cost-changed <= changed/64 { // there is next to nothing to gain
		return plain, cost
	}
	runs := plain
	try := func(buffer *[]run, columns []run) {
		c.columns = columns
		if len(columns) == 0 {
			return
		}
		*buffer = c.complete((*buffer)[:0], at, base)
		if mixed := at.price(*buffer, base); mixed < cost {
			runs, cost = *buffer, mixed
		}
	}
	try(&c.mixed, c.finder.worthwhile(c.columns[:0], c.dirty, plain))
	// A byte is worth more than its share if the whole of its row run goes.
	if changed <= fewBytes && (len(c.across) != 0 || len(c.columns) == 0) {
		try(&c.upright, c.finder.all(c.columns[:0], c.dirty, plain))
	}
	return runs, cost
}

// complete appends the column runs, and row runs for what they leave out.
func (c *cover) complete(runs []run, at cursor, base int) []run {
	copy(c.left, c.dirty)
	for _, r := range c.columns {
		for i, n := int(r.start), r.length; n > 0; i, n = i+c.stride, n-1 {
			c.left.remove(i)
		}
	}
	c.across = c.rowRuns(c.across[:0], c.left, base)
	if len(c.across) == 0 {
		return c.chain(runs, at, base)
	}
	c.trimColumns()
	if at.heading == downward {
		return append(c.chain(runs, at, base), c.across...)
	}
	last := c.across[len(c.across)-1]
	at.pass(steps{turn: true}, base+int(last.start), false, int(last.length))
	return c.chain(append(runs, c.across...), at, base)
}

// rowRuns appends the cheapest row runs that cover a set. Unchanged bytes join a
// run where sending them costs no more than moving the cursor past them.
func (c *cover) rowRuns(runs []run, set bitset, base int) []run {
	near, far := c.Low+c.Open, c.Both+c.Open
	var r run // the one that is growing
	end, limit := -none, none
	for k, word := range set {
		for word != 0 {
			// This is a stretch of members, up to the end of its word or of its row.
			first := bits.TrailingZeros32(word)
			start := k<<5 + first
			length := bits.TrailingZeros32(^(word >> (first & 31)))
			if gap := start - end; start >= limit || gap > far || gap > near && c.sameHigh(base+end, base+start) {
				if r.dirty != 0 {
					runs = append(runs, r)
				}
				r = run{start: int32(start)}
				if !c.Wrap {
					limit = (c.high(start) + 1) * c.stride
				}
			}
			length = min(length, limit-start)
			end = start + length
			r.length = int32(end) - r.start
			r.dirty += int32(length)
			word &= ^uint32(1) << ((first + length - 1) & 31)
		}
	}
	if r.dirty != 0 {
		runs = append(runs, r)
	}
	return runs
}

func (c *cover) sameHigh(a, b int) bool { return c.high(a) == c.high(b) }

// trimColumns takes from the ends of the column runs what row runs send anyway.
func (c *cover) trimColumns() {
	copy(c.left, c.dirty)
	for _, r := range c.across {
		c.left.removeRange(int(r.start), int(r.start+r.length))
	}
	stride := int32(c.stride)
	for i := range c.columns {
		r := &c.columns[i]
		for r.length > 0 && !c.left.has(int(r.start)) {
			r.start, r.length = r.start+stride, r.length-1
		}
		for r.length > 0 && !c.left.has(int(r.start+(r.length-1)*stride)) {
			r.length--
		}
	}
	c.columns = slices.DeleteFunc(c.columns, func(r run) bool { return r.length == 0 })
}

// chain appends the column runs in an order in which many need only half of the
// cursor set: the high byte of an address stays, or else X does.
func (c *cover) chain(runs []run, at cursor, base int) []run {
	list := func(addr int) int {
		if c.Linear {
			return addr >> 8
		}
		return addr - c.high(addr)*c.stride
	}
	clear(c.heads)
	for i := len(c.columns) - 1; i >= 0; i-- {
		head := &c.heads[list(base+int(c.columns[i].start))]
		c.links[i] = *head
		*head = int32(i + 1)
	}
	first := 0
	for range c.columns {
		for c.heads[first] == 0 {
			first++
		}
		k := first
		if at.at != lost && c.heads[list(at.at)] != 0 {
			k = list(at.at)
		}
		i := c.heads[k] - 1
		r := c.columns[i]
		c.heads[k] = c.links[i]
		at.pass(steps{turn: true}, base+int(r.start), true, int(r.length))
		runs = append(runs, r)
	}
	return runs
}
