package plan

import "math/bits"

// byteCost is the cost of one byte in the fixed point of this file.
const byteCost = 16

// columnFinder decides which changed bytes go into column runs.
//
// A changed byte is worth its share of the row run that would send it. Each column takes
// the runs that cost less than their bytes are worth, by keeping a running sum as for the
// largest sum of a subarray.
type columnFinder struct {
	rowOverhead, columnOverhead int // the overhead of a row run and of a column run
	columns                     []candidate
	y, rowStart                 int // the row that has been reached, and its first byte
}

// candidate is the run that is being tried in one.
type candidate struct {
	firstRow, lastRow, peakRow int // rows: of the run's start, of the latest changed byte, and of the peak
	gain, peakGain             int // of what its bytes are worth less what they cost, since first
}

func newColumnFinder(g *geometry) columnFinder {
	// Column runs can be put in an order in which most need only half of the cursor.
	return columnFinder{rowOverhead: (g.Both + g.Open) * byteCost, columnOverhead: (g.Low + g.Open) * byteCost, columns: make([]candidate, g.stride)}
}

// profitable appends the column runs that pay, for a set that plain covers.
func (f *columnFinder) profitable(runs []run, dirty bitset, rowRuns []run) []run {
	f.reset()
	for _, r := range rowRuns {
		cost := int(r.length)*byteCost + f.rowOverhead
		changed := int(r.dirty)
		if 2*cost >= 3*changed*byteCost { // a more solid run has too little to gain for the time
			runs = f.add(runs, dirty, r, cost/changed)
		}
	}
	return f.finish(runs)
}

// all appends the column runs that cover the same set by themselves.
func (f *columnFinder) all(runs []run, dirty bitset, rowRuns []run) []run {
	f.reset()
	for _, r := range rowRuns {
		runs = f.add(runs, dirty, r, f.columnOverhead+2*byteCost)
	}
	return f.finish(runs)
}

func (f *columnFinder) reset() {
	clear(f.columns)
	f.y, f.rowStart = 0, 0
}

// add gives the columns the changed bytes of a row run, and appends the runs that these end.
func (f *columnFinder) add(runs []run, dirty bitset, r run, saving int) []run {
	for at, end := int(r.start), int(r.start+r.length); at < end; at += 32 {
		for set := dirty.wordAt(at) & rangeMask(0, end-at); set != 0; set &= set - 1 {
			x := at + bits.TrailingZeros32(set) - f.rowStart
			for ; x >= len(f.columns); x -= len(f.columns) {
				f.rowStart += len(f.columns)
				f.y++
			}
			c := &f.columns[x]
			gain := c.gain - (f.y-c.lastRow-1)*byteCost
			if c.peakGain == 0 || gain <= max(c.peakGain-f.columnOverhead, 0) {
				if c.peakGain > f.columnOverhead {
					runs = append(runs, f.run(x))
				}
				c.firstRow = f.y
				c.peakGain = 0
				gain = 0
			}
			c.gain = gain + saving - byteCost
			c.lastRow = f.y
			if c.gain > c.peakGain {
				c.peakGain = c.gain
				c.peakRow = f.y
			}
		}
	}
	return runs
}

func (f *columnFinder) finish(runs []run) []run {
	for x := range f.columns {
		if f.columns[x].peakGain > f.columnOverhead {
			runs = append(runs, f.run(x))
		}
	}
	return runs
}

func (f *columnFinder) run(x int) run {
	c := &f.columns[x]
	return run{start: int32(c.firstRow*len(f.columns) + x), length: int32(c.peakRow - c.firstRow + 1), down: true}
}
