package mono

import (
	"image"
	"math/bits"
)

// planes has the high bit of each dot's level, and on a glass with four grays the low bit.
type planes struct{ pix, fine plane }

// plane writes rows of the view into one bit plane of the glass.
type plane struct {
	orientation
	glass []byte
	// staged is the flipped view. It is the glass itself unless the axes are
	// swapped; then its height is rounded up to whole bands of eight rows.
	staged []byte
	stride int      // of staged
	stale  [][2]int // for each band: the columns, from left up to right, that the glass does not have yet
}

func newPlane(o orientation, glass []byte) plane {
	p := plane{orientation: o, glass: glass, staged: glass, stride: (o.view.X + 7) / 8}
	if o.swap {
		p.stale = make([][2]int, (o.view.Y+7)/8)
		p.staged = make([]byte, 8*len(p.stale)*p.stride)
	}
	return p
}

// put stores the dots of row y of the view, which have changed from column left up to right.
// The padding bits in their last byte may have any value.
func (p *plane) put(y int, dots []byte, left, right int) {
	right = min(right, p.view.X)
	y = p.flip(image.Pt(0, y)).Y
	row := p.staged[y*p.stride:][:len(dots)]
	padding := 8*len(dots) - p.view.X
	if p.flipX {
		left, right = p.view.X-right, p.view.X-left
		var carry byte
		for i, b := range dots {
			b = bits.Reverse8(b)
			row[len(row)-1-i] = b<<padding | carry
			carry = b >> (8 - padding)
		}
	} else {
		copy(row, dots)
		row[len(row)-1] &= 0xff << padding
	}
	if p.swap {
		stale := &p.stale[y/8]
		if stale[1] != 0 {
			left, right = min(left, stale[0]), max(right, stale[1])
		}
		*stale = [2]int{left, right}
	}
}

// flush brings the glass up to date. Each band becomes one column of its bytes.
func (p *plane) flush() {
	for band, stale := range p.stale {
		p.stale[band] = [2]int{}
		for x := stale[0] &^ 7; x < stale[1]; x += 8 {
			tile := p.staged[8*band*p.stride+x/8:]
			upper, lower := transpose(gather(tile, p.stride), gather(tile[4*p.stride:], p.stride))
			glass := p.glass
			i := x*len(p.stale) + band
			for n := 8; n > 0 && i < len(glass); n-- {
				glass[i] = byte(upper >> 24)
				upper, lower = upper<<8|lower>>24, lower<<8
				i += len(p.stale)
			}
		}
	}
}

// gather returns four bytes that are stride apart, the first one highest.
func gather(b []byte, stride int) uint32 {
	return uint32(b[0])<<24 | uint32(b[stride])<<16 | uint32(b[2*stride])<<8 | uint32(b[3*stride])
}

// transpose swaps the axes of 8x8 bits, by exchanging the off-diagonal quarters
// of its 2x2 blocks, its 4x4 blocks and the whole.
func transpose(upper, lower uint32) (uint32, uint32) {
	exchange := func(m, mask uint32, distance uint) uint32 {
		differ := (m ^ m>>distance) & mask
		return m ^ differ ^ differ<<distance
	}
	upper = exchange(exchange(upper, 0x00aa00aa, 7), 0x0000cccc, 14)
	lower = exchange(exchange(lower, 0x00aa00aa, 7), 0x0000cccc, 14)
	differ := (upper ^ lower>>4) & 0x0f0f0f0f
	return upper ^ differ, lower ^ differ<<4
}
