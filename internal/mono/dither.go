package mono

import (
	"cmp"
	"encoding/binary"
)

// Pixels darker than solidDark, or as bright as solidBright, get no pattern: an
// app's "black" and "white" are often a little off, and stray dots spoil text.
// Nor do those within solidGray of one of the two grays between.
const (
	solidDark   = 24
	solidBright = 232
	solidGray   = 8
	grayStep    = 85
)

// ditherMatrix holds, for each place in an 8x8 tile, the brightness below which the dot is one
// level darker.
type ditherMatrix [8][8]uint8

// newMatrices returns one matrix for each step between levels, darkest first.
func newMatrices(o Options) []ditherMatrix {
	mid := cmp.Or(o.Threshold, DefaultThreshold)
	if !o.Gray {
		return []ditherMatrix{newMatrix(o.Dither, solidDark, mid, solidBright)}
	}
	mid = (mid + 2) / 3
	return []ditherMatrix{
		newMatrix(o.Dither, solidDark, mid, grayStep-solidGray),
		newMatrix(o.Dither, grayStep+solidGray, grayStep+mid, 2*grayStep-solidGray),
		newMatrix(o.Dither, 2*grayStep+solidGray, 2*grayStep+mid, solidBright),
	}
}

func newMatrix(d Dither, lo, mid, hi int) ditherMatrix {
	lo, hi = min(lo, mid), max(hi, mid)
	var m ditherMatrix
	for y := range m {
		for x := range m[y] {
			switch rank := bayer(x, y); {
			case d == Threshold:
				m[y][x] = uint8(mid)
			case rank < 32:
				m[y][x] = uint8(lo + (mid-lo)*rank/31)
			default:
				m[y][x] = uint8(mid + (hi-mid)*(rank-31)/32)
			}
		}
	}
	return m
}

// bayer returns the rank, 0 to 63, of a place in Bayer's dispersed-dot pattern.
func bayer(x, y int) int {
	rank := 0
	for bit := range 3 {
		rank = rank<<2 | (x^y)>>bit&1<<1 | y>>bit&1
	}
	return rank
}

// toggle flips each dot of row y whose pixel is darker than its entry in the matrix. luma has
// eight brightnesses for each byte of dots, and they are compared all at once.
func (m *ditherMatrix) toggle(dots, luma []byte, y int) {
	const (
		highBits = 0x8080808080808080
		gather   = 0x8040201008040201 // brings bit 0 of each byte into the top byte, the first one highest
	)
	limits := binary.LittleEndian.Uint64(m[y&7][:])
	lows := limits &^ highBits
	for i := 0; i < len(dots) && len(luma) >= 8; i, luma = i+1, luma[8:] {
		l := binary.LittleEndian.Uint64(luma)
		// Where the top bits differ they decide, and elsewhere the lower seven do.
		lowReached, unlike := (l|highBits)-lows, l^limits
		darker := ^(lowReached ^ (lowReached^l)&unlike) & highBits
		dots[i] ^= byte(darker >> 7 * gather >> 56)
	}
}
