package plan

import (
	"math/bits"
	"slices"
)

const (
	maxSamples = 64 // how many places of a picture are searched for
	hashBits   = 13
	maxMatches = 12 // a sample that matches more often is ignored as ambiguous
	maxResults = 4
)

// Finder searches a page for places that resemble a picture, at any offset.
//
// It picks samples spread over the picture's changed bytes. For each, it puts into a hash
// table the eight 8-byte words that contain the sample, each together with the word above it.
// Wherever the picture lies in the page, one of the eight is aligned, so one pass over the
// page's aligned words finds every sample. Each match is a vote for a base, the address at
// which the picture would start.
type Finder struct {
	page    *Page
	stride  int
	dirty   bitset
	buckets [1 << hashBits]uint16 // for each hash, the index of its first entry plus 1, or 0
	entries []entry
	matches [maxSamples][]int32 // for each sample, the bases at which it matched
	votes   []vote
	best    []int
}

// pattern is eight bytes, and the eight above them.
type pattern struct{ left, right, aboveLeft, aboveRight uint32 }

func (p pattern) hash() uint32 {
	const odd, golden = 0x85ebca6b, 0x9e3779b1
	return ((p.left+bits.RotateLeft32(p.aboveLeft, 13))*odd + p.right + bits.RotateLeft32(p.aboveRight, 13)) * golden >> (32 - hashBits)
}

// entry is an element of the hash table.
type entry struct {
	pattern
	offset int32 // of the pattern in the picture
	sample uint8
	next   uint16 // the index of the next entry with this hash plus 1, or 0
}

type vote struct{ base, weight int32 }

// NewFinder returns a finder for pictures of up to size bytes, in rows of stride.
func NewFinder(page *Page, stride, size int) *Finder {
	f := &Finder{
		page: page, stride: stride, dirty: newBitset(size), entries: make([]entry, 0, 8*maxSamples),
		votes: make([]vote, 0, maxSamples*maxMatches), best: make([]int, 0, maxResults),
	}
	for i := range f.matches {
		f.matches[i] = make([]int32, 0, maxMatches+1)
	}
	return f
}

// Find returns a few bases other than current, the likeliest first. At such a base, the
// picture may extend past either end of the page. The next call reuses the slice.
func (f *Finder) Find(want []byte, current int) []int {
	f.pickSamples(want, current)
	first := min((f.stride+7)&^7, len(f.page.data))
	row, above := pairsOf(f.page.data[first:]), pairsOf(f.page.data[max(first-f.stride, 0):])
	above = above[:len(row)]
	for i := range row {
		p := pattern{row[i][0], row[i][1], above[i][0], above[i][1]}
		if p.left == p.aboveLeft && p.right == p.aboveRight {
			continue
		}
		if k := f.buckets[p.hash()]; k != 0 {
			f.recordMatches(k, p, first+8*i)
		}
	}
	return f.rank(current)
}

// recordMatches records a base for each entry, in the chain that starts at k, whose pattern is
// p. The page holds p at addr.
func (f *Finder) recordMatches(k uint16, p pattern, addr int) {
	for ; k != 0; k = f.entries[k-1].next {
		e := &f.entries[k-1]
		if matches := &f.matches[e.sample]; e.pattern == p && len(*matches) <= maxMatches {
			*matches = append(*matches, int32(addr)-e.offset)
		}
	}
}

// pickSamples fills the hash table. It picks changed bytes that differ from the byte above,
// since uniform areas and vertical lines would match everywhere.
func (f *Finder) pickSamples(want []byte, current int) {
	f.page.mark(f.dirty, current, want)
	clear(f.buckets[:])
	f.entries = f.entries[:0]
	for sample := range f.matches {
		f.matches[sample] = f.matches[sample][:0]
	}
	step := f.dirty.count()/maxSamples + 1
	sample := 0
	skip := 0 // changed bytes to pass over before the next sample
	for k, w := range f.dirty {
		if n := bits.OnesCount32(w); n <= skip {
			skip -= n
			continue
		}
		for ; w != 0 && sample < maxSamples; w &= w - 1 {
			i := k<<5 + bits.TrailingZeros32(w)
			skip--
			if skip < 0 && i >= f.stride && want[i] != want[i-f.stride] {
				f.addSample(want, i, sample)
				sample++
				skip = step - 1
			}
		}
	}
}

func (f *Finder) addSample(want []byte, at, sample int) {
	for i := max(at-7, f.stride); i <= min(at, len(want)-8); i++ {
		row, above := pairAt(want[i:]), pairAt(want[i-f.stride:])
		e := entry{pattern: pattern{row[0], row[1], above[0], above[1]}, offset: int32(i), sample: uint8(sample)}
		first := &f.buckets[e.hash()]
		e.next = *first
		f.entries = append(f.entries, e)
		*first = uint16(len(f.entries))
	}
}

// rank returns the bases with the most votes. Each sample's vote is divided equally among the
// bases at which it matched.
func (f *Finder) rank(current int) []int {
	votes := f.votes[:0]
	for _, matches := range f.matches {
		for _, base := range matches {
			if len(matches) <= maxMatches && int(base) != current {
				votes = append(votes, vote{base, int32(maxMatches * maxMatches / len(matches))})
			}
		}
	}
	slices.SortFunc(votes, func(a, b vote) int { return int(a.base - b.base) })
	sums := votes[:0]
	for _, v := range votes {
		if n := len(sums); n > 0 && sums[n-1].base == v.base {
			sums[n-1].weight += v.weight
		} else {
			sums = append(sums, v)
		}
	}
	f.best = f.best[:0]
	for range min(maxResults, len(sums)) {
		top := &sums[0]
		for i := range sums {
			if sums[i].weight > top.weight {
				top = &sums[i]
			}
		}
		f.best = append(f.best, int(top.base))
		top.weight = 0
	}
	return f.best
}
