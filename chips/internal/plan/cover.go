package plan

import (
	"math/bits"
	"slices"
)

// run is a sequence of bytes that is sent without setting the cursor in between. A row run
// goes to the right, and a column run goes down.
type run struct {
	start  int32 // the offset in the picture
	length int32
	dirty  int32 // how many of a row run's bytes have to be sent
	down   bool
}

// maxColumnsOnly is the most changed bytes for which a plan of column runs alone is tried.
const maxColumnsOnly = 1500

// cover finds runs that include all the changed bytes. It compares up to three plans: row runs
// alone; the profitable column runs, with row runs for the remaining bytes; and column runs
// alone.
type cover struct {
	*geometry
	dirty                        bitset // the bytes that must be sent
	remaining                    bitset // those that the runs of one direction leave to the other
	finder                       columnFinder
	rowsOnly, mixed, columnsOnly []run // the three plans
	rowPart, columnPart          []run // the two parts of the plan that is being built
	// heads and links are linked lists of the runs in columnPart, one for each value of the
	// half of the cursor that runs may share. An entry is an index plus 1, or 0 at the end.
	heads, links []int32
}

func newCover(g *geometry) cover {
	n := g.stride * g.rows
	// Runs lie at least two bytes apart, or in different rows or columns.
	runs := func(lists int) []run { return make([]run, 0, lists*(n/2+g.stride+g.rows)) }
	c := cover{geometry: g, dirty: newBitset(n), rowsOnly: runs(1)}
	if g.Redirect != 0 {
		c.remaining = newBitset(n)
		c.finder = newColumnFinder(g)
		c.rowPart = runs(1)
		c.columnPart = runs(1)
		c.mixed = runs(2)
		c.columnsOnly = make([]run, 0, maxColumnsOnly)
		c.heads = make([]int32, max(g.stride, 1<<8))
		c.links = make([]int32, cap(c.columnPart))
	}
	return c
}

func (c *cover) byRows(cur cursor, page *Page, base int, want []byte) ([]run, int) {
	page.mark(c.dirty, base, want)
	c.rowsOnly = c.rowRuns(c.rowsOnly[:0], c.dirty, base)
	return c.rowsOnly, cur.cost(c.rowsOnly, base)
}

// best returns the runs in the order to send them, and their cost.
func (c *cover) best(cur cursor, page *Page, base int, want []byte) ([]run, int) {
	rowsOnly, cost := c.byRows(cur, page, base, want)
	changed := 0
	for _, r := range rowsOnly {
		changed += int(r.dirty)
	}
	if c.Redirect == 0 || cost-changed <= changed/64 { // there is next to nothing to gain
		return rowsOnly, cost
	}
	runs := rowsOnly
	try := func(buffer *[]run, columns []run) {
		c.columnPart = columns
		if len(columns) == 0 {
			return
		}
		*buffer = c.combine((*buffer)[:0], cur, base)
		if mixed := cur.cost(*buffer, base); mixed < cost {
			runs, cost = *buffer, mixed
		}
	}
	try(&c.mixed, c.finder.profitable(c.columnPart[:0], c.dirty, rowsOnly))
	// profitable underestimates the saving where column runs replace a whole row run. So try
	// column runs alone too, unless it has just produced such a plan.
	if changed <= maxColumnsOnly && (len(c.rowPart) != 0 || len(c.columnPart) == 0) {
		try(&c.columnsOnly, c.finder.all(c.columnPart[:0], c.dirty, rowsOnly))
	}
	return runs, cost
}

// combine appends the runs of columnPart, and row runs for the bytes that those leave out. The
// column runs come first if the cursor already points down.
func (c *cover) combine(runs []run, cur cursor, base int) []run {
	copy(c.remaining, c.dirty)
	for _, r := range c.columnPart {
		for i, n := int(r.start), r.length; n > 0; i, n = i+c.stride, n-1 {
			c.remaining.remove(i)
		}
	}
	c.rowPart = c.rowRuns(c.rowPart[:0], c.remaining, base)
	if len(c.rowPart) == 0 {
		return c.orderColumns(runs, cur, base)
	}
	c.trimColumns()
	if cur.direction == downward {
		return append(c.orderColumns(runs, cur, base), c.rowPart...)
	}
	last := c.rowPart[len(c.rowPart)-1]
	cur.advance(setup{turn: true}, base+int(last.start), false, int(last.length))
	return c.orderColumns(append(runs, c.rowPart...), cur, base)
}

// rowRuns appends the cheapest row runs that cover a set. Unchanged bytes join a
// run where sending them costs no more than moving the cursor past them.
func (c *cover) rowRuns(runs []run, set bitset, base int) []run {
	lowCost, bothCost := c.Low+c.Open, c.Both+c.Open
	var r run // the run that is being extended
	end, rowEnd := -noMember, noMember
	for k, word := range set {
		for word != 0 {
			// Take the next consecutive members, up to the end of their word or row.
			first := bits.TrailingZeros32(word)
			start := k<<5 + first
			length := bits.TrailingZeros32(^(word >> (first & 31)))
			if gap := start - end; start >= rowEnd || gap > bothCost || gap > lowCost && c.sameHigh(base+end, base+start) {
				if r.dirty != 0 {
					runs = append(runs, r)
				}
				r = run{start: int32(start)}
				if !c.Wrap {
					rowEnd = (c.high(start) + 1) * c.stride
				}
			}
			length = min(length, rowEnd-start)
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

// trimColumns shortens the column runs, at both ends, by the bytes that rowPart sends anyway.
func (c *cover) trimColumns() {
	copy(c.remaining, c.dirty)
	for _, r := range c.rowPart {
		c.remaining.removeRange(int(r.start), int(r.start+r.length))
	}
	stride := int32(c.stride)
	for i := range c.columnPart {
		r := &c.columnPart[i]
		for r.length > 0 && !c.remaining.has(int(r.start)) {
			r.start, r.length = r.start+stride, r.length-1
		}
		for r.length > 0 && !c.remaining.has(int(r.start+(r.length-1)*stride)) {
			r.length--
		}
	}
	c.columnPart = slices.DeleteFunc(c.columnPart, func(r run) bool { return r.length == 0 })
}

// orderColumns appends the column runs in an order in which many need only half of the cursor
// set. Consecutive runs share the high byte of the address if the cursor is Linear, and X
// otherwise.
func (c *cover) orderColumns(runs []run, cur cursor, base int) []run {
	listOf := func(addr int) int {
		if c.Linear {
			return addr >> 8
		}
		return addr - c.high(addr)*c.stride
	}
	clear(c.heads)
	for i := len(c.columnPart) - 1; i >= 0; i-- {
		head := &c.heads[listOf(base+int(c.columnPart[i].start))]
		c.links[i] = *head
		*head = int32(i + 1)
	}
	first := 0
	for range c.columnPart {
		for c.heads[first] == 0 {
			first++
		}
		k := first
		if cur.addr != unknownAddr && c.heads[listOf(cur.addr)] != 0 {
			k = listOf(cur.addr)
		}
		i := c.heads[k] - 1
		r := c.columnPart[i]
		c.heads[k] = c.links[i]
		cur.advance(setup{turn: true}, base+int(r.start), true, int(r.length))
		runs = append(runs, r)
	}
	return runs
}
