package doctor

import (
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
)

// A probe talks to a chip that may not be listening. It implements family.Bus.
type probe struct {
	port     chips.Port
	spec     chips.Panel
	commands family.Probe
	startUp  time.Duration
	// unscramble is applied to each byte, in both directions, to compensate for data lines
	// that are out of order.
	unscramble func(byte) byte
	seen       []byte // all that was read
	err        error
}

func (p *probe) Write(rs bool, data ...byte) {
	if p.unscramble != nil {
		data = slices.Clone(data)
		for i, b := range data {
			data[i] = p.unscramble(b)
		}
	}
	if p.err == nil && len(data) > 0 {
		p.err = p.port.Bus.Write(rs, data)
	}
}

func (p *probe) Read(rs bool) byte {
	var b [1]byte
	if p.err == nil {
		p.err = p.port.Reader.Read(rs, b[:])
	}
	p.seen = append(p.seen, b[0])
	if p.unscramble != nil {
		return p.unscramble(b[0])
	}
	return b[0]
}

func (p *probe) Wait(d time.Duration) { p.port.Bus.Wait(d) }

func (p *probe) HasReset() bool { return p.port.Reset != nil }

func (p *probe) Reset() {
	if p.port.Reset != nil && p.err == nil {
		p.err = p.port.Reset(p.spec.Chip.ResetPulse * 2)
	}
	p.Wait(p.startUp)
}

// tryEachPhase resets and wakes the chip and calls try, until try succeeds. Without a reset
// line, the chip may be halfway through a byte or an index and value pair, so each such phase
// is tried.
func (p *probe) tryEachPhase(try func() bool) bool {
	phases := 1
	shiftPhase := func() { p.Write(false, 0) }
	if p.port.Reset == nil && p.spec.Bus.Parallel() {
		if p.commands.Paired() {
			phases = 2
		}
		if p.port.Nibble != nil {
			phases *= 2
			shiftPhase = func() {
				if p.err == nil {
					p.err = p.port.Nibble(false, 0)
				}
			}
		}
	}
	for range phases {
		p.Reset()
		p.commands.Wake(p)
		if try() {
			return p.err == nil
		}
		if phases > 1 {
			shiftPhase()
		}
	}
	return false
}

// testValues drives each data line high while the others are low, and low while they are high.
var testValues = []byte{
	0xff, 0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80,
	0xfe, 0xfd, 0xfb, 0xf7, 0xef, 0xdf, 0xbf, 0x7f, 0x00,
}

// linesWork reports whether the chip works through every data line, in order.
func (p *probe) linesWork() bool {
	return p.tryEachPhase(func() bool { return p.commands.Cells(p)[0].Holds(testValues...) && p.commands.Counts(p) })
}

// A readback is what a cell returned for each of testValues.
type readback struct {
	path []byte // the bytes that must arrive intact for the cell to answer
	got  []byte
}

// readBackAll writes testValues to every cell and reads them back. A garbled command may put
// the chip to sleep, so it is reset and woken for each cell.
func (p *probe) readBackAll() []readback {
	var readbacks []readback
	for _, cell := range p.commands.Cells(p) {
		p.tryEachPhase(func() bool {
			e := readback{path: cell.Path}
			for _, v := range testValues {
				cell.Store(v)
				p.commands.Glance(p)
				e.got = append(e.got, cell.Fetch())
			}
			readbacks = append(readbacks, e)
			return false
		})
	}
	return readbacks
}
