package plan

import "math/bits"

// unit is the cost of one byte in the fixed point of this file.
const unit = 16

// columnFinder decides which changed bytes go into column runs.
//
// A changed byte is worth its share of the row run that would send it. Each column takes
// the runs that cost less than their bytes are worth, by keeping a running sum as for the
// largest sum of a subarray.
type columnFinder struct {
	across, upright int // the overhead of a row run and of a column run
	columns         []column
	y, rowStart     int // the row that has been reached, and its first byte
}

// column is the run that is being tried in one.
type column struct {
	first, last, end int // rows: of the run's start, of the latest changed byte, and of the peak
	sum, peak        int // of what its bytes are worth less what they cost, since first
}

func newColumnFinder(g *geometry) columnFinder {
	// Column runs can be put in an order in which most need only half of the cursor.
	return columnFinder{across: (g.Both + g.Open) * unit, upright: (g.Low + g.Open) * unit, columns: make([]column, g.stride)}
}

// worthwhile appends the column runs that pay, for a set that plain covers.
func (f *columnFinder) worthwhile(runs []run, dirty bitset, plain []run) []run {
	f.begin()
	for _, r := range plain {
		cost := int(r.length)*unit + f.across
		changed := int(r.dirty)
		if 2*cost >= 3*changed*unit { // a more solid run has too little to gain for the time
			runs = f.add(runs, dirty, r, cost/changed)
		}
	}
	return f.finish(runs)
}

// all appends the column runs that cover the same set by themselves.
func (f *columnFinder) all(runs []run, dirty bitset, plain []run) []run {
	f.begin()
	for _, r := range plain {
		runs = f.add(runs, dirty, r, f.upright+2*unit)
	}
	return f.finish(runs)
}

func (f *columnFinder) begin() {
	clear(f.columns)
	f.y, f.rowStart = 0, 0
}

// add gives the columns the changed bytes of a row run, and appends the runs that these end.
func (f *columnFinder) add(runs []run, dirty bitset, r run, worth int) []run {
	for at, end := int(r.start), int(r.start+r.length); at < end; at += 32 {
		for set := dirty.from(at) & within(0, end-at); set != 0; set &= set - 1 {
			x := at + bits.TrailingZeros32(set) - f.rowStart
			for ; x >= len(f.columns); x -= len(f.columns) {
				f.rowStart += len(f.columns)
				f.y++
			}
			c := &f.columns[x]
			sum := c.sum - (f.y-c.last-1)*unit
			if c.peak == 0 || sum <= max(c.peak-f.upright, 0) {
				if c.peak > f.upright {
					runs = append(runs, f.run(x))
				}
				c.first = f.y
				c.peak = 0
				sum = 0
			}
			c.sum = sum + worth - unit
			c.last = f.y
			if c.sum > c.peak {
				c.peak = c.sum
				c.end = f.y
			}
		}
	}
	return runs
}

func (f *columnFinder) finish(runs []run) []run {
	for x := range f.columns {
		if f.columns[x].peak > f.upright {
			runs = append(runs, f.run(x))
		}
	}
	return runs
}

func (f *columnFinder) run(x int) run {
	c := &f.columns[x]
	return run{start: int32(c.first*len(f.columns) + x), length: int32(c.end - c.first + 1), down: true}
}
