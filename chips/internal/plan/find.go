package plan

import (
	"math/bits"
	"slices"
)

const (
	sites    = 64 // places in a picture that are looked for
	slotBits = 13
	mostHits = 12 // a site that is found more often says nothing
	results  = 4
)

// Finder looks through a page for places that resemble a picture, at any offset.
//
// It picks sites spread over the picture's changed bytes, and lists the eight
// 8-byte words that hold each, together with the word above. One of the eight is
// aligned in the page wherever the picture may lie, so one pass over the page's
// aligned words finds them all. Each find is a vote for a base.
type Finder struct {
	page    *Page
	stride  int
	dirty   bitset
	slots   [1 << slotBits]uint16 // the first anchor with each hash, counted from 1
	anchors []anchor
	hits    [sites][]int32 // bases
	tally   []vote
	best    []int
}

// look is eight bytes, and the eight above them.
type look struct{ left, right, aboveLeft, aboveRight uint32 }

func (l look) slot() uint32 {
	const odd, golden = 0x85ebca6b, 0x9e3779b1
	return ((l.left+bits.RotateLeft32(l.aboveLeft, 13))*odd + l.right + bits.RotateLeft32(l.aboveRight, 13)) * golden >> (32 - slotBits)
}

type anchor struct {
	look
	offset int32
	site   uint8
	next   uint16
}

type vote struct{ base, weight int32 }

// NewFinder returns a finder for pictures of up to size bytes, in rows of stride.
func NewFinder(page *Page, stride, size int) *Finder {
	f := &Finder{
		page: page, stride: stride, dirty: newBitset(size), anchors: make([]anchor, 0, 8*sites),
		tally: make([]vote, 0, sites*mostHits), best: make([]int, 0, results),
	}
	for i := range f.hits {
		f.hits[i] = make([]int32, 0, mostHits+1)
	}
	return f
}

// Find returns a few bases other than the present one, the likeliest first. The
// picture may overhang either end of the page there. The next call reuses the slice.
func (f *Finder) Find(want []byte, present int) []int {
	f.pickSites(want, present)
	first := min((f.stride+7)&^7, len(f.page.data))
	row, higher := pairsOf(f.page.data[first:]), pairsOf(f.page.data[max(first-f.stride, 0):])
	higher = higher[:len(row)]
	for i := range row {
		l := look{row[i][0], row[i][1], higher[i][0], higher[i][1]}
		if l.left == l.aboveLeft && l.right == l.aboveRight {
			continue
		}
		if k := f.slots[l.slot()]; k != 0 {
			f.hit(k, l, first+8*i)
		}
	}
	return f.elect(present)
}

// hit notes the base for each anchor from k on that looks as the page does at addr.
func (f *Finder) hit(k uint16, l look, addr int) {
	for ; k != 0; k = f.anchors[k-1].next {
		a := &f.anchors[k-1]
		if hits := &f.hits[a.site]; a.look == l && len(*hits) <= mostHits {
			*hits = append(*hits, int32(addr)-a.offset)
		}
	}
}

// pickSites takes changed bytes that differ from the one above, since plain areas
// and upright lines look the same everywhere.
func (f *Finder) pickSites(want []byte, present int) {
	f.page.mark(f.dirty, present, want)
	clear(f.slots[:])
	f.anchors = f.anchors[:0]
	for site := range f.hits {
		f.hits[site] = f.hits[site][:0]
	}
	step := f.dirty.count()/sites + 1
	site := 0
	due := 0
	for k, w := range f.dirty {
		if n := bits.OnesCount32(w); n <= due {
			due -= n
			continue
		}
		for ; w != 0 && site < sites; w &= w - 1 {
			i := k<<5 + bits.TrailingZeros32(w)
			due--
			if due < 0 && i >= f.stride && want[i] != want[i-f.stride] {
				f.addSite(want, i, site)
				site++
				due = step - 1
			}
		}
	}
}

func (f *Finder) addSite(want []byte, at, site int) {
	for i := max(at-7, f.stride); i <= min(at, len(want)-8); i++ {
		row, higher := pairAt(want[i:]), pairAt(want[i-f.stride:])
		a := anchor{look: look{row[0], row[1], higher[0], higher[1]}, offset: int32(i), site: uint8(site)}
		first := &f.slots[a.slot()]
		a.next = *first
		f.anchors = append(f.anchors, a)
		*first = uint16(len(f.anchors))
	}
}

// elect shares each site's vote among the bases at which it was found.
func (f *Finder) elect(present int) []int {
	votes := f.tally[:0]
	for _, hits := range f.hits {
		for _, base := range hits {
			if len(hits) <= mostHits && int(base) != present {
				votes = append(votes, vote{base, int32(mostHits * mostHits / len(hits))})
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
	for range min(results, len(sums)) {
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
