package plan

import (
	"math/rand/v2"
	"testing"
)

func TestChangesAreCountedAtAnyPlaceAndLength(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for range 2000 {
		size := 1 + r.IntN(700)
		base := r.IntN(size + 1)
		page, want := NewPage(size), make([]byte, r.IntN(size-base+1))
		page.Filled(0x81)
		from := r.IntN(size)
		to := from + r.IntN(size-from+1)>>r.IntN(8)
		page.Invalidate(from, to)
		differ, changed := 0, 0
		for i := range want {
			want[i] = 0x81
			if r.IntN(4) == 0 {
				want[i] ^= 1 << r.IntN(8)
				differ++
			}
			if want[i] != 0x81 || from <= base+i && base+i < to {
				changed++
			}
		}
		have := page.Bytes()[base:][:len(want)]
		if page.Changed(base, want) != changed || CountDiffering(have, want) != differ || !DifferAtMost(have, want, differ) || DifferAtMost(have, want, differ-1) {
			t.Fatalf("%d bytes at %d: %d changed and %d differ, want %d and %d", len(want), base, page.Changed(base, want), CountDiffering(have, want), changed, differ)
		}
	}
}
