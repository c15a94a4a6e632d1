package plan

// Page is the shadow of some display memory: what was sent to it without error,
// and which of those bytes can still be trusted.
type Page struct {
	data      []byte
	untrusted bitset
	changes   bitset // scratch space for Changed
}

// NewPage returns the shadow of size bytes whose contents are unknown.
func NewPage(size int) *Page {
	p := &Page{data: make([]byte, size), untrusted: newBitset(size), changes: newBitset(size)}
	p.InvalidateAll()
	return p
}

// Bytes returns what was last sent, trusted or not. It must not be written to.
func (p *Page) Bytes() []byte { return p.data }

// Trusted reports whether the byte at addr is known.
func (p *Page) Trusted(addr int) bool { return !p.untrusted.has(addr) }

// InvalidateAll marks the whole page as untrusted.
func (p *Page) InvalidateAll() { p.Invalidate(0, len(p.data)) }

// Invalidate marks the bytes from <= addr < to as untrusted, so that the next update that covers
// them sends them.
func (p *Page) Invalidate(from, to int) { p.untrusted.addRange(from, to) }

// Filled records that the chip has set every byte to b.
func (p *Page) Filled(b byte) {
	fill(p.data, b)
	clear(p.untrusted)
}

// Changed counts the bytes that an update to want, from base on, has to send.
func (p *Page) Changed(base int, want []byte) int {
	changes := p.changes[:len(want)/groupSize+1]
	p.mark(changes, base, want)
	return changes.count()
}

// mark makes dirty the set of the bytes that Changed counts.
func (p *Page) mark(dirty bitset, base int, want []byte) {
	have := p.data[base:][:len(want)]
	groups := len(want) / groupSize
	markDiffering(dirty[:groups], have, want)
	clear(dirty[groups:])
	dirty[groups] = differingTail(have[groups*groupSize:], want[groups*groupSize:])
	first := p.untrusted[:(base+len(want))/groupSize+1].next(base)
	if first >= base+len(want) {
		return
	}
	for k := (first - base) / groupSize; k < groups; k++ {
		dirty[k] |= p.untrusted.wordAt(base + k*groupSize)
	}
	dirty[groups] |= p.untrusted.wordAt(base+groups*groupSize) & (1<<(len(want)%groupSize) - 1)
}

// record notes that data has been written from addr on, with step between the addresses.
func (p *Page) record(addr, step int, data []byte) {
	if step == 1 {
		copy(p.data[addr:], data)
		p.untrusted.removeRange(addr, addr+len(data))
		return
	}
	for _, b := range data {
		p.data[addr] = b
		p.untrusted.remove(addr)
		addr += step
	}
}

func fill(s []byte, b byte) {
	if len(s) == 0 {
		return
	}
	s[0] = b
	for n := 1; n < len(s); n *= 2 {
		copy(s[n:], s[:n])
	}
}
