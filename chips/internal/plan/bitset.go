package plan

import "math/bits"

// bitset is a set of small integers. It uses 32-bit words, the size of ARMv6's registers. The
// last word is always 0, so that wordAt and nextAbsent can read past the last member.
type bitset []uint32

// noMember is larger than any member of a bitset.
const noMember = 1 << 30

func newBitset(n int) bitset { return make(bitset, n/32+2) }

func (s bitset) remove(i int)   { s[i>>5] &^= 1 << (i & 31) }
func (s bitset) has(i int) bool { return s[i>>5]>>(i&31)&1 != 0 }

// wordAt returns the 32 bits of the set from i on, with i in bit 0.
func (s bitset) wordAt(i int) uint32 { return s[i>>5]>>(i&31) | s[i>>5+1]<<1<<(^i&31) }

// next returns the first member from i on, or noMember.
func (s bitset) next(i int) int {
	if w := s[i>>5] >> (i & 31); w != 0 {
		return i + bits.TrailingZeros32(w)
	}
	for k := i>>5 + 1; k < len(s); k++ {
		if s[k] != 0 {
			return k<<5 + bits.TrailingZeros32(s[k])
		}
	}
	return noMember
}

// nextAbsent returns the first number from i on that is not a member.
func (s bitset) nextAbsent(i int) int {
	if w := ^s[i>>5] >> (i & 31); w != 0 {
		return i + bits.TrailingZeros32(w)
	}
	k := i>>5 + 1
	for s[k] == ^uint32(0) {
		k++
	}
	return k<<5 + bits.TrailingZeros32(^s[k])
}

// addRange adds from <= i < to.
func (s bitset) addRange(from, to int) {
	for ; from < to; from = from&^31 + 32 {
		s[from>>5] |= rangeMask(from, to)
	}
}

// removeRange removes from <= i < to.
func (s bitset) removeRange(from, to int) {
	for ; from < to; from = from&^31 + 32 {
		s[from>>5] &^= rangeMask(from, to)
	}
}

// rangeMask returns the mask of from <= i < to, cut to the word that holds from.
func rangeMask(from, to int) uint32 {
	return ^uint32(0) >> (max(32-(to-from), 0) & 31) << (from & 31)
}

// count returns the number of members.
func (s bitset) count() (n int) {
	for _, w := range s {
		if w != 0 {
			n += bits.OnesCount32(w)
		}
	}
	return n
}
