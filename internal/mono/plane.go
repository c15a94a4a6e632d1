package mono

import (
	"image"
	"math/bits"
)

// planes has the high bit of each dot's level, and on a glass with four grays the low bit.
type planes struct{ pix, fine plane }

// plane takes rows of the view to one bit plane of the glass.
type plane struct {
	orientation
	glass []byte
	// staged is the flipped view. It is the glass itself unless the axes are
	// swapped; then its height is rounded up to whole bands of eight rows.
	staged []byte
	stride int    // of staged
	stale  []bool // for each band: the glass does not have it yet
}

func newPlane(o orientation, glass []byte) plane {
	p := plane{orientation: o, glass: glass, staged: glass, stride: (o.view.X + 7) / 8}
	if o.swap {
		p.stale = make([]bool, (o.view.Y+7)/8)
		p.staged = make([]byte, 8*len(p.stale)*p.stride)
	}
	return p
}

// put takes the dots of row y of the view. Their spare bits may be anything.
func (p *plane) put(y int, dots []byte) {
	y = p.flip(image.Pt(0, y)).Y
	row, spare := p.staged[y*p.stride:][:len(dots)], 8*len(dots)-p.view.X
	if p.flipX {
		var carry byte
		for i, b := range dots {
			b = bits.Reverse8(b)
			row[len(row)-1-i] = b<<spare | carry
			carry = b >> (8 - spare)
		}
	} else {
		copy(row, dots)
		row[len(row)-1] &= 0xff << spare
	}
	if p.swap {
		p.stale[y/8] = true
	}
}

// flush brings the glass up to date. Each band becomes one column of its bytes.
func (p *plane) flush() {
	for band, stale := range p.stale {
		if !stale {
			continue
		}
		p.stale[band] = false
		rows := p.staged[8*band*p.stride:]
		for i := range p.stride {
			var tile uint64
			for y := range 8 {
				tile = tile<<8 | uint64(rows[y*p.stride+i])
			}
			tile = transpose(tile)
			for x := 8 * i; x < min(8*i+8, p.view.X); x++ {
				p.glass[x*len(p.stale)+band] = byte(tile >> 56)
				tile <<= 8
			}
		}
	}
}

// transpose swaps the axes of 8x8 bits, by exchanging the off-diagonal quarters
// of its 2x2 blocks, its 4x4 blocks and the whole.
func transpose(m uint64) uint64 {
	exchange := func(m, mask uint64, distance uint) uint64 {
		differ := (m ^ m>>distance) & mask
		return m ^ differ ^ differ<<distance
	}
	m = exchange(m, 0x00aa00aa00aa00aa, 7)
	m = exchange(m, 0x0000cccc0000cccc, 14)
	return exchange(m, 0x00000000f0f0f0f0, 28)
}
