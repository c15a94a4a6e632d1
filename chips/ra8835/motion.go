package ra8835

import (
	"bytes"
	"encoding/binary"
)

const (
	sampleCount = 24 // how many places of a picture are searched for in the previous one
	// sampleBytes is the width of a sample. A sample also includes the bytes above these.
	sampleBytes = 4
	// minVotes is how many samples must agree on a distance.
	minVotes = 3
	// maxSlide is how many bytes to either side a slide by dots is searched for.
	maxSlide = 3
)

// motion detects how a picture has scrolled since the previous one. Each sample of the picture
// votes for the distances at which the previous one matches it.
//
// A distance is in bytes of memory, and is positive if the content has moved up or left. A
// slide is a sideways move by a number of dots that is not a multiple of 8.
type motion struct {
	stride, height int
	vertical       []uint8                 // votes, indexed by the distance in rows plus height
	sideways       []uint8                 // votes, indexed by the distance plus stride
	slides         [2 * 8 * maxSlide]uint8 // votes, indexed by the dots plus 8*maxSlide
	confident      bool                    // many samples agreed on the last result
	recent         [8]int                  // the rows of the last vertical scrolls, or 0
}

func newMotion(stride, height int) motion {
	return motion{stride: stride, height: height, vertical: make([]uint8, 2*height), sideways: make([]uint8, 2*stride)}
}

// find returns the distance of the likeliest scroll from old to want, straight up, down or
// sideways. If byDots is set, it may return the dots of a slide instead. At most one result is
// not 0. It examines only samples of what has changed.
func (m *motion) find(old, want []byte, byDots bool) (distance, dots int) {
	clear(m.slides[:])
	clear(m.vertical)
	clear(m.sideways)
	from, to := m.changedRows(old, want)
	from, to = max(from, m.stride), min(to, len(want)-sampleBytes+1)
	for n := range sampleCount {
		start, end := from+(to-from)*n/sampleCount, from+(to-from)*(n+1)/sampleCount
		// Stagger the starts, since ranges of whole rows would all start in the same column.
		start += n * m.stride / sampleCount % max(end-start, 1)
		if at, ok := m.sample(old, want, start, end); ok {
			m.vote(old, want, at)
			if byDots {
				m.voteByDots(old, want, at)
			}
		}
	}
	rows, votes := mostVoted(m.vertical)
	across, acrossVotes := mostVoted(m.sideways)
	dots, dotVotes := mostVoted(m.slides[:])
	m.confident = max(votes, acrossVotes, dotVotes) >= sampleCount/3
	switch {
	case dotVotes > max(votes, acrossVotes):
		return 0, dots
	case acrossVotes > votes:
		return across, 0
	}
	return rows * m.stride, 0
}

// changedRows returns the bytes from the first row that differs to the last.
func (m *motion) changedRows(old, want []byte) (from, to int) {
	same := func(at int) bool { return bytes.Equal(old[at:at+m.stride], want[at:at+m.stride]) }
	to = len(want)
	for from < to && same(from) {
		from += m.stride
	}
	for from < to && same(to-m.stride) {
		to -= m.stride
	}
	return from, to
}

// sample returns the first changed byte from start to end that differs from the byte above,
// since uniform areas and vertical lines would match everywhere.
func (m *motion) sample(old, want []byte, start, end int) (at int, ok bool) {
	if start >= end || bytes.Equal(old[start:end], want[start:end]) {
		return 0, false
	}
	for at = start; at < end; at++ {
		if want[at] != old[at] && want[at] != want[at-m.stride] {
			return at, true
		}
	}
	return 0, false
}

// vote adds a vote for each place at which old matches the sample, in the sample's column or
// within half a row of it.
func (m *motion) vote(old, want []byte, at int) {
	stride := m.stride
	last := len(old) - sampleBytes
	pattern, above := [sampleBytes]byte(want[at:]), [sampleBytes]byte(want[at-stride:])
	matches := func(i int) bool {
		return old[i] == pattern[0] && old[i-stride] == above[0] &&
			[sampleBytes]byte(old[i:]) == pattern && [sampleBytes]byte(old[i-stride:]) == above
	}
	k := m.height + 1 - at/stride
	for i := at%stride + stride; i <= last; i += stride {
		if matches(i) {
			m.vertical[k]++
		}
		k++
	}
	for i := max(at-stride/2, stride); i <= min(at+stride/2, last); i++ {
		if matches(i) {
			m.sideways[i-at+stride]++
		}
	}
}

// voteByDots adds a vote for each slide at which old matches the first three bytes of the
// sample.
func (m *motion) voteByDots(old, want []byte, at int) {
	dots := binary.BigEndian.Uint32
	pattern, above := dots(want[at:])>>8, dots(want[at-m.stride:])>>8
	for i := max(at-maxSlide, m.stride); i < at+maxSlide && i+sampleBytes <= len(old); i++ {
		row, rowAbove := dots(old[i:]), dots(old[i-m.stride:])
		for shift := 1; shift < 8; shift++ {
			if row<<shift>>8 == pattern && rowAbove<<shift>>8 == above {
				m.slides[8*(i-at+maxSlide)+shift]++
			}
		}
	}
}

// mostVoted returns the distance with the most votes, and their number. Distance 0 is the
// middle of counts. The shorter distance wins a tie, and the result is 0 if none has minVotes.
func mostVoted(counts []uint8) (distance int, votes uint8) {
	middle := len(counts) / 2
	votes = minVotes - 1
	for d := 1; d < middle; d++ {
		if counts[middle+d] > votes {
			distance, votes = d, counts[middle+d]
		}
		if counts[middle-d] > votes {
			distance, votes = -d, counts[middle-d]
		}
	}
	return distance, votes
}

// record adds a scroll to recent, if it is vertical.
func (m *motion) record(distance int) {
	if distance%m.stride == 0 {
		copy(m.recent[1:], m.recent[:])
		m.recent[0] = abs(distance) / m.stride
	}
}

// grid returns the size in bytes, up to limit, of the largest number of rows that divides
// every recent scroll. For text, that is a whole number of lines.
func (m *motion) grid(limit int) int {
	common := 0
	for _, rows := range m.recent {
		for rows != 0 {
			common, rows = rows, common%rows
		}
	}
	rows := max(min(common, limit/m.stride), 1)
	for common%rows != 0 {
		rows--
	}
	return rows * m.stride
}

func abs(n int) int { return max(n, -n) }
