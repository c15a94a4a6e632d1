package ra8816

import "encoding/binary"

// The largest area that the chip scans, tables 5-2 and 5-3.
const maxColumns, maxRows = 18, 64 // in bytes and dots

const stripBytes = 4

// likelyTop looks for a vertical scroll. It returns the row of the ring, other than the
// present top, that as the new top would leave the most of the picture already in place. If no
// row matches anything, it returns the present top.
//
// It compares vertical strips of 32 dots. Wherever a row of the picture's strip and the row
// above it also occur in the ring, that is a vote for the top which aligns the two.
func likelyTop(ring, picture []byte, stride, present int) int {
	var votes [maxRows]int
	var have, want [maxRows]uint32
	rows := len(picture) / stride
	for x := 0; x < stride; x += stripBytes {
		hashStrip(have[:rows], ring, x, stride)
		hashStrip(want[:rows], picture, x, stride)
		voteByStrip(&votes, have[:rows], want[:rows])
	}
	votes[present] = 0
	best := present
	for top, n := range &votes {
		if n > votes[best] {
			best = top
		}
	}
	return best
}

// hashStrip hashes each row's bytes in the strip at x, together with those of the row above.
// The hash is 0 where the two rows are equal, since plain areas and vertical lines match at
// any offset.
func hashStrip(hashes []uint32, picture []byte, x, stride int) {
	const mix = 0x9e3779b1                  // 2³² over the golden ratio
	at := max(min(x, stride-stripBytes), 0) // the last strip may overlap the one before
	var above uint32
	for y := range hashes {
		var dots, hash uint32
		if stride >= stripBytes {
			dots = binary.LittleEndian.Uint32(picture[at : at+stripBytes : at+stripBytes])
		} else {
			for _, b := range picture[at : at+stride] {
				dots = dots<<8 | uint32(b)
			}
		}
		if dots != above {
			hash = (dots*mix+above)*mix | 1
		}
		hashes[y] = hash
		above = dots
		at += stride
	}
}

func voteByStrip(votes *[maxRows]int, have, want []uint32) {
	const maxAlike = 12 // a pattern that occurs in more rows than this is ignored
	// The rows are chained in lists by the top byte of their hashes. They are numbered from 1,
	// so that 0 ends a list.
	var first, count [256]uint8
	var next [maxRows]uint8
	for row, hash := range have {
		if hash != 0 {
			list := hash >> 24
			next[row] = first[list]
			first[list] = uint8(row + 1)
			count[list]++
		}
	}
	for y, hash := range want {
		list := hash >> 24
		if hash == 0 || count[list] > maxAlike {
			continue
		}
		for n := first[list]; n != 0; n = next[n-1] {
			if have[n-1] != hash {
				continue
			}
			top := int(n-1) - y
			if top < 0 {
				top += len(have)
			}
			votes[top]++
		}
	}
}
