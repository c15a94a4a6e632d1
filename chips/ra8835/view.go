package ra8835

import "raiofb/chips/internal/plan"

// block is a range of whole rows of the picture: its bytes from <= i < to. Byte i lies at base
// + i in display memory, so base itself may be outside the memory.
type block struct{ base, from, to int }

func (b block) start() int { return b.base + b.from }
func (b block) end() int   { return b.base + b.to }
func (b block) size() int  { return b.to - b.from }

func (b block) span() plan.Span { return plan.Span{From: b.start(), To: b.end()} }

func (b block) slice(picture []byte) []byte { return picture[b.from:b.to] }

func (b block) withBase(base int) block { return block{base, b.from, b.to} }

// clip returns the part of b that lies at the addresses from <= addr < to.
func (b block) clip(from, to int) block {
	first := min(max(b.from, from-b.base), b.to)
	return block{b.base, first, max(min(b.to, to-b.base), first)}
}

func (b block) overlaps(other block) bool { return b.clip(other.start(), other.end()).size() != 0 }

// view is where the picture lies in display memory: its upper screen block, and the
// lower one, which is empty unless the screen is split.
type view [2]block

func unsplitView(base, size int) view { return view{{base, 0, size}, {base, size, size}} }

// viewOf returns the view of two blocks that make up the picture, in either order.
func viewOf(a, b block) view {
	switch size := a.size() + b.size(); {
	case b.size() == 0 || a.base == b.base:
		return unsplitView(a.base, size)
	case a.size() == 0:
		return unsplitView(b.base, size)
	case a.from > b.from:
		return view{b, a}
	}
	return view{a, b}
}

func (v view) isSplit() bool { return v[1].size() != 0 }

func (v view) overlaps(other view) bool {
	return v[0].overlaps(other[0]) || v[0].overlaps(other[1]) || v[1].overlaps(other[0]) || v[1].overlaps(other[1])
}

// baseOf returns the base of the block that has most of the picture's bytes from <= i < to.
func (v view) baseOf(from, to int) int {
	if cut := v[0].to; to-cut > cut-from {
		return v[1].base
	}
	return v[0].base
}

// hiddenParts returns the parts of b that lie in memory which v does not show. Any of them may
// be empty.
func (v view) hiddenParts(b block) [3]block {
	low, high := v[0], v[1]
	if high.start() < low.start() {
		low, high = high, low
	}
	return [...]block{b.clip(0, low.start()), b.clip(low.end(), high.start()), b.clip(high.end(), maxMemory)}
}

// copyShown copies the bytes of memory that v shows into picture.
func (v view) copyShown(picture, memory []byte) {
	for _, b := range v {
		copy(b.slice(picture), memory[b.start():])
	}
}
