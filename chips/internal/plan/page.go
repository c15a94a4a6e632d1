package plan

// Page is the shadow of some display memory: what was sent to it without error,
// and which of those bytes can still be trusted.
type Page struct {
	data    []byte
	doubted bitset
	changes bitset // for Changed
}

// NewPage returns the shadow of size bytes whose contents are unknown.
func NewPage(size int) *Page {
	p := &Page{data: make([]byte, size), doubted: newBitset(size), changes: newBitset(size)}
	p.Forget()
	return p
}

// Bytes returns what was last sent, trusted or not. It must not be written to.
func (p *Page) Bytes() []byte { return p.data }

// Trusted reports whether the byte at addr is known.
func (p *Page) Trusted(addr int) bool { return !p.doubted.has(addr) }

// Forget doubts the whole page.
func (p *Page) Forget() { p.Doubt(0, len(p.data)) }

// Doubt makes the next update of the bytes from <= addr < to send them.
func (p *Page) Doubt(from, to int) { p.doubted.addRange(from, to) }

// Filled records that the chip has set every byte to b.
func (p *Page) Filled(b byte) {
	fill(p.data, b)
	clear(p.doubted)
}

// Changed counts the bytes that an update to want, from base on, has to send.
func (p *Page) Changed(base int, want []byte) int {
	changes := p.changes[:len(want)/group+1]
	p.mark(changes, base, want)
	return changes.count()
}

// mark makes dirty the set of the bytes that Changed counts.
func (p *Page) mark(dirty bitset, base int, want []byte) {
	have := p.data[base:][:len(want)]
	groups := len(want) / group
	markUnlike(dirty[:groups], have, want)
	clear(dirty[groups:])
	dirty[groups] = unlikeTail(have[groups*group:], want[groups*group:])
	first := p.doubted[:(base+len(want))/group+1].next(base)
	if first >= base+len(want) {
		return
	}
	for k := (first - base) / group; k < groups; k++ {
		dirty[k] |= p.doubted.from(base + k*group)
	}
	dirty[groups] |= p.doubted.from(base+groups*group) & (1<<(len(want)%group) - 1)
}

func (p *Page) record(addr, step int, data []byte) {
	if step == 1 {
		copy(p.data[addr:], data)
		p.doubted.removeRange(addr, addr+len(data))
		return
	}
	for _, b := range data {
		p.data[addr] = b
		p.doubted.remove(addr)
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
