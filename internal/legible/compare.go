package legible

import "math/bits"

// The functions in this file take 32 pixels and return a word with a bit for each, the first
// pixel in the highest bit.

const allBits = ^uint32(0)

// leftmost returns the column of the first set pixel of a word, and its bit.
func leftmost(word uint32) (x int, bit uint32) {
	x = bits.LeadingZeros32(word) & 31
	return x, 1 << 31 >> x
}

// bitsFrom returns a word with the given bit and all bits to its right.
func bitsFrom(bit uint32) uint32 { return bit<<1 - 1 }

// sameBits returns the pixels, of the first n, in which a and b have the same colour.
func sameBits(a, b *[32]uint32, n int) (word uint32) {
	for x := 0; x <= 24 && x < n; x += 8 {
		a, b := (*[8]uint32)(a[x:]), (*[8]uint32)(b[x:])
		var differ uint32
		if !same(a[0], b[0]) {
			differ |= 0x80
		}
		if !same(a[1], b[1]) {
			differ |= 0x40
		}
		if !same(a[2], b[2]) {
			differ |= 0x20
		}
		if !same(a[3], b[3]) {
			differ |= 0x10
		}
		if !same(a[4], b[4]) {
			differ |= 0x08
		}
		if !same(a[5], b[5]) {
			differ |= 0x04
		}
		if !same(a[6], b[6]) {
			differ |= 0x02
		}
		if !same(a[7], b[7]) {
			differ |= 0x01
		}
		word |= differ << (24 - x)
	}
	return ^word
}

// Identical reports whether a and b have the same bits throughout.
// It takes half the instructions that == does on ARMv6.
func Identical(a, b *[32]uint32) bool {
	return a[0] == b[0] && a[1] == b[1] && a[2] == b[2] && a[3] == b[3] &&
		a[4] == b[4] && a[5] == b[5] && a[6] == b[6] && a[7] == b[7] &&
		a[8] == b[8] && a[9] == b[9] && a[10] == b[10] && a[11] == b[11] &&
		a[12] == b[12] && a[13] == b[13] && a[14] == b[14] && a[15] == b[15] &&
		a[16] == b[16] && a[17] == b[17] && a[18] == b[18] && a[19] == b[19] &&
		a[20] == b[20] && a[21] == b[21] && a[22] == b[22] && a[23] == b[23] &&
		a[24] == b[24] && a[25] == b[25] && a[26] == b[26] && a[27] == b[27] &&
		a[28] == b[28] && a[29] == b[29] && a[30] == b[30] && a[31] == b[31]
}

// compare returns those of the given pixels in which a and b are within the near tolerance, and
// those in which they are within the steep one.
func (t *tolerances) compare(a, b *[32]uint32, pixels uint32) (near, steep uint32) {
	slight, closeGreens := quickCompare(a, b, pixels, t.steepGreen)
	near, steep = slight, slight
	for closeGreens != 0 {
		x, bit := leftmost(closeGreens)
		closeGreens ^= bit
		if d := difference(a[x], b[x]); t.steep.allows(d) {
			steep |= bit
			if t.near.allows(d) {
				near |= bit
			}
		}
	}
	return near, steep
}

// quickCompare decides most pixels cheaply: in text the greens differ by more than reach, and
// in a gradient the colours barely differ. It returns the pixels that barely differ, and those
// that need a full comparison.
func quickCompare(a, b *[32]uint32, pixels, reach uint32) (slight, undecided uint32) {
	_, _ = a[0], b[0]
	reach <<= 8
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		one, other := a[x], b[x]
		if one&0xff00-other&0xff00+reach > 2*reach {
			continue
		}
		if barelyDiffer(one, other) {
			slight |= bit
		} else {
			undecided |= bit
		}
	}
	return slight, undecided
}

// darkerThan returns the pixels that are darker than a threshold. It examines only the pixels
// in starts; every other one takes the result of its left neighbour.
func darkerThan(threshold int, pixels *[32]uint32, starts uint32) (word uint32) {
	for starts != 0 {
		x, bit := leftmost(starts)
		starts ^= bit
		if uint32(luma(pixels[x])-threshold)>>31 != word&1 {
			word ^= bitsFrom(bit)
		}
	}
	return word
}

// darkerThanMatrix returns the pixels that are darker than their entry in a row of a dither
// matrix.
func darkerThanMatrix(matrixRow *[8]uint8, pixels *[32]uint32) (word uint32) {
	for x, limit := range matrixRow {
		below := func(pixel uint32) uint32 { return uint32(luma(pixel)-int(limit)) >> 31 }
		word = word<<1 | below(pixels[x])<<24 | below(pixels[x+8])<<16 | below(pixels[x+16])<<8 | below(pixels[x+24])
	}
	return word
}
