package plan

import (
	"math/bits"
	"unsafe"
)

// groupSize is the number of bytes that are compared at once: one for each bit of a bitset's
// word.
const groupSize = 32

// groupsOf returns the whole groups of s as words, without copying.
//
// It uses unsafe because the compiler would otherwise load each word byte by byte on ARMv6.
// Every machine that raiofb is built for is little-endian, and can load a single word from an
// unaligned address.
func groupsOf(s []byte) [][groupSize / 4]uint32 {
	if len(s) < groupSize { // the pointer would reach past the end of s, which is fatal under -race
		return nil
	}
	return unsafe.Slice((*[groupSize / 4]uint32)(unsafe.Pointer(unsafe.SliceData(s))), len(s)/groupSize)
}

// pairsOf is like groupsOf, but returns pairs of words.
func pairsOf(s []byte) [][2]uint32 {
	if len(s) < 8 {
		return nil
	}
	return unsafe.Slice((*[2]uint32)(unsafe.Pointer(unsafe.SliceData(s))), len(s)/8)
}

// pairAt returns the first 8 bytes of s as a pair of words.
func pairAt(s []byte) *[2]uint32 { return (*[2]uint32)(unsafe.Pointer((*[8]byte)(s))) }

// markDiffering compares first with second, group by group. It sets bit i of sets[k] if byte i
// of group k differs, and clears it otherwise.
func markDiffering(sets []uint32, first, second []byte) {
	groupsA, groupsB := groupsOf(first)[:len(sets)], groupsOf(second)[:len(sets)]
	for k := range sets {
		a, b := &groupsA[k], &groupsB[k]
		var set uint32
		if x, y := a[0]^b[0], a[1]^b[1]; x|y != 0 {
			set = nonzeroBytes(x, y)
		}
		if x, y := a[2]^b[2], a[3]^b[3]; x|y != 0 {
			set |= nonzeroBytes(x, y) << 8
		}
		if x, y := a[4]^b[4], a[5]^b[5]; x|y != 0 {
			set |= nonzeroBytes(x, y) << 16
		}
		if x, y := a[6]^b[6], a[7]^b[7]; x|y != 0 {
			set |= nonzeroBytes(x, y) << 24
		}
		sets[k] = set
	}
}

// nonzeroBytes returns a bit for each of the eight bytes that is not 0.
func nonzeroBytes(low, high uint32) uint32 {
	const (
		rest   = 0x7f7f7f7f // all but the top bit of each byte
		gather = 0x00204081 // brings bits 3 and 7 of each byte into the top byte
	)
	low = (low&rest + rest | low) &^ rest
	high = (high&rest + rest | high) &^ rest
	return (low>>4 | high) * gather >> 24
}

// differingTail returns a bit for each byte in which a and b differ. They are shorter than a
// group.
func differingTail(a, b []byte) (set uint32) {
	for i := range a {
		if a[i] != b[i] {
			set |= 1 << (i & 31)
		}
	}
	return set
}

// CountDiffering counts the bytes in which a and b differ. They must have the same length.
func CountDiffering(a, b []byte) int { return differUpTo(a, b, len(a)) }

// DifferAtMost reports whether a and b differ in at most limit bytes. It is faster than CountDiffering,
// because it stops once the limit is passed.
func DifferAtMost(a, b []byte, limit int) bool { return differUpTo(a, b, limit) <= limit }

func differUpTo(a, b []byte, limit int) int {
	var buf [16]uint32
	n := 0
	for len(a) >= groupSize && n <= limit {
		sets := buf[:min(len(buf), len(a)/groupSize)]
		markDiffering(sets, a, b)
		n += bitset(sets).count()
		a, b = a[len(sets)*groupSize:], b[len(sets)*groupSize:]
	}
	if n > limit {
		return n
	}
	return n + bits.OnesCount32(differingTail(a, b))
}
