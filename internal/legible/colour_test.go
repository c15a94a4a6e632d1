package legible

import (
	"math/rand/v2"
	"testing"
)

// nearby returns a colour within some distance of c in red, green and blue, with any top byte.
func nearby(r *rand.Rand, c uint32, distance int) uint32 {
	other := r.Uint32() << 24
	for shift := 0; shift < 24; shift += 8 {
		other |= uint32(min(max(int(c>>shift&0xff)+r.IntN(2*distance+1)-distance, 0), 255)) << shift
	}
	return other
}

func TestPackedArithmeticTreatsEachChannelByItself(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50000 {
		a, limit := r.Uint32(), r.IntN(70)
		b := nearby(r, a, []int{0, 4, 20, 255}[r.IntN(4)])
		if want := int(77*(a>>16&0xff)+150*(a>>8&0xff)+29*(a&0xff)+128) / 256; luma(a) != want {
			t.Fatalf("%08x has brightness %d, want %d", a, luma(a), want)
		}
		gap := int(maxChannelDiff(a, b))
		if newTolerance(limit, [3]int{}).allows(difference(a, b)) != (gap <= limit) {
			t.Fatalf("a tolerance of %d is wrong about %08x and %08x", limit, a, b)
		}
		if barelyDiffer(a, b) && gap > 4 || same(a, b) != (gap == 0) {
			t.Fatalf("%08x and %08x are taken to be closer than %d", a, b, gap)
		}
	}
}

func TestWordsOfComparisonsAgreeWithSinglePixels(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	limits := newTolerances([3]int{1, 1, 1})
	for range 1000 {
		var a, b [32]uint32
		for x := range a {
			a[x] = r.Uint32()
			b[x] = nearby(r, a[x], []int{0, nearStep + 1, steepStep + 2}[r.IntN(3)])
		}
		sames := sameBits(&a, &b, 32)
		near, steep := limits.compare(&a, &b, allBits)
		dark := darkerThan(100, &a, allBits)
		for x := range a {
			has := func(word uint32) bool { return word<<x>>31 != 0 }
			gap := maxChannelDiff(a[x], b[x])
			got := [...]bool{has(sames), has(near), has(steep), has(dark)}
			if want := [...]bool{gap == 0, gap <= nearStep, gap <= steepStep, luma(a[x]) < 100}; got != want {
				t.Fatalf("%08x and %08x are same, near, steep, dark: %v, want %v", a[x], b[x], got, want)
			}
		}
	}
}
