package plan

import (
	"bytes"
	"encoding/binary"
)

// A byte's age is the passes of Age since it was sent, or doubted.
const doubted = 0x80

// mostPasses is how often Age goes over the page in a round of calls.
const mostPasses = 16

// Page is the shadow of some display memory: what was sent to it without error,
// and which of those bytes can still be trusted.
type Page struct {
	data, age []byte
	calls     int // of Age, since its last pass
}

// NewPage returns the shadow of size bytes whose contents are unknown.
func NewPage(size int) *Page {
	p := &Page{data: make([]byte, size), age: make([]byte, size)}
	p.Forget()
	return p
}

// Bytes returns what was last sent, trusted or not. It must not be written to.
func (p *Page) Bytes() []byte { return p.data }

// Trusted reports whether the byte at addr is known.
func (p *Page) Trusted(addr int) bool { return p.age[addr] != doubted }

// Forget doubts the whole page.
func (p *Page) Forget() { p.Doubt(0, len(p.age)) }

// Doubt makes the next update of the bytes from <= addr < to send them.
func (p *Page) Doubt(from, to int) { fill(p.age[from:to], doubted) }

// Filled records that the chip has set every byte to b.
func (p *Page) Filled(b byte) {
	fill(p.data, b)
	clear(p.age)
}

// Age doubts each byte that has not been sent during the last limit calls. Called
// at each scrub, it keeps damage to memory that is out of sight from being shown
// more than one round later. Where a round has many calls, it works only at every
// few, and may doubt a byte that many calls late, but never early.
func (p *Page) Age(limit int) {
	limit = max(limit, 1)
	every := (limit + mostPasses - 1) / mostPasses
	p.calls++
	if p.calls < every {
		return
	}
	p.calls = 0
	oldest := byte((limit + every - 2) / every)
	for i, age := range p.age {
		if age >= oldest {
			p.age[i] = doubted
		} else {
			p.age[i]++
		}
	}
}

// block is how many bytes are looked at in one go: few enough for count, and whole
// words of a bitset.
const block = 512

// Changed counts the bytes that an update to want, from base on, has to send.
func (p *Page) Changed(base int, want []byte) int {
	n := 0
	for at := 0; at < len(want); at += block {
		w := want[at:min(at+block, len(want))]
		have, age := p.data[base+at:][:len(w)], p.age[base+at:][:len(w)]
		if bytes.IndexByte(age, doubted) < 0 {
			n += differ(have, w)
			continue
		}
		var flags uint64
		for ; len(w) >= 8; w, have, age = w[8:], have[8:], age[8:] {
			flags += (nonzero(word(have)^word(w)) | word(age)&tops) >> 7
		}
		n += count(flags + (nonzero(tail(have)^tail(w))|tail(age)&tops)>>7)
	}
	return n
}

// Differ counts the places at which a and b, of one length, differ.
func Differ(a, b []byte) int { return differUpTo(a, b, len(a)) }

// Alike reports whether they differ in at most so many. It is quicker.
func Alike(a, b []byte, most int) bool { return differUpTo(a, b, most) <= most }

func differUpTo(a, b []byte, most int) int {
	n := 0
	for at := 0; at < len(a) && n <= most; at += block {
		end := min(at+block, len(a))
		n += differ(a[at:end], b[at:end])
	}
	return n
}

// differ counts the places at which two blocks differ.
func differ(a, b []byte) int {
	if bytes.Equal(a, b) {
		return 0
	}
	var flags uint64
	for ; len(a) >= 16 && len(b) >= 16; a, b = a[16:], b[16:] {
		flags += nonzero(word(a)^word(b))>>7 + nonzero(word(a[8:])^word(b[8:]))>>7
	}
	n := count(flags)
	for i := range a {
		if a[i] != b[i] {
			n++
		}
	}
	return n
}

// mark makes dirty the set of the bytes that Changed counts.
func (p *Page) mark(dirty bitset, base int, want []byte) {
	const gather = 0x0102040810204080 // brings bit 0 of each byte into the top byte
	clear(dirty)
	for at := 0; at < len(want); at += block {
		w := want[at:min(at+block, len(want))]
		have, age := p.data[base+at:][:len(w)], p.age[base+at:][:len(w)]
		if bytes.Equal(have, w) && bytes.IndexByte(age, doubted) < 0 {
			continue
		}
		for k := at >> 6; len(w) > 0; k++ {
			var set uint64
			i := 0
			for ; i < 64 && len(w) >= 8 && len(have) >= 8 && len(age) >= 8; i += 8 {
				set |= (nonzero(word(have)^word(w)) | word(age)&tops) >> 7 * gather >> 56 << (i & 63)
				w, have, age = w[8:], have[8:], age[8:]
			}
			if i < 64 {
				set |= (nonzero(tail(have)^tail(w)) | tail(age)&tops) >> 7 * gather >> 56 << (i & 63)
				w = nil
			}
			dirty[k] = set
		}
	}
}

func (p *Page) record(addr, step int, data []byte) {
	if step == 1 {
		clear(p.age[addr:][:copy(p.data[addr:], data)])
		return
	}
	for _, b := range data {
		p.data[addr], p.age[addr] = b, 0
		addr += step
	}
}

func fill(s []byte, b byte) {
	for i := range s {
		s[i] = b
	}
}

// These work on eight bytes at a time, with a flag in the top bit of each.
const (
	ones = 0x0101010101010101
	tops = 0x80 * ones
)

func word(s []byte) uint64 { return binary.LittleEndian.Uint64(s) }

// tail is word for fewer than eight bytes.
func tail(s []byte) uint64 {
	var padded [8]byte
	copy(padded[:], s)
	return word(padded[:])
}

func nonzero(x uint64) uint64 { return ((x&^tops + 0x7f*ones) | x) & tops }

// count adds up eight bytes of at most 64 each.
func count(x uint64) int {
	pairs := uint32(x) + uint32(x>>32)
	pairs = pairs&0x00ff00ff + pairs>>8&0x00ff00ff
	return int(pairs&0xffff + pairs>>16)
}
