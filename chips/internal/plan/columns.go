package plan

import "math/bits"

// byteCost is the cost of one byte of data. Costs in this file are fixed-point numbers.
const byteCost = 16

// columnFinder decides which changed bytes go into column runs.
//
// Sending a changed byte in a column run saves its share of the row run that would otherwise
// send it. For each column, the finder keeps a running sum of savings less costs, as in the
// maximum subarray algorithm, and takes the runs that gain more than their overhead.
type columnFinder struct {
	rowOverhead, columnOverhead int // the cost of starting a row run, and a column run
	columns                     []candidate
	y, rowStart                 int // the current row, and the offset of its first byte
}

// candidate is the run that is being built up in one column.
type candidate struct {
	firstRow, lastRow, peakRow int // where the run starts, has its latest changed byte, and gains most
	gain, peakGain             int // savings less costs, from firstRow to lastRow and to peakRow
}

func newColumnFinder(g *geometry) columnFinder {
	// orderColumns sorts the column runs so that most need only half of the cursor set.
	return columnFinder{
		rowOverhead:    (g.Both + g.Open) * byteCost,
		columnOverhead: (g.Low + g.Open) * byteCost,
		columns:        make([]candidate, g.stride),
	}
}

// profitable appends the column runs that cost less than they save. rowRuns is the row runs
// that cover dirty.
func (f *columnFinder) profitable(runs []run, dirty bitset, rowRuns []run) []run {
	f.reset()
	for _, r := range rowRuns {
		cost := int(r.length)*byteCost + f.rowOverhead
		changed := int(r.dirty)
		if 2*cost >= 3*changed*byteCost { // a denser row run could save too little to be worth examining
			runs = f.add(runs, dirty, r, cost/changed)
		}
	}
	return f.finish(runs)
}

// all appends column runs that cover all of dirty, so that no row run is needed.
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

// add adds each changed byte of the row run r to its column's candidate, with the given
// saving. It appends the candidates that end as a result, if they gain more than their
// overhead.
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
