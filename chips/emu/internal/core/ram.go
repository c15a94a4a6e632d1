package core

import "slices"

// A RAM is display memory. Written marks the bytes that no longer hold power-on noise, and
// Dirty those written since the last TakeWritten. Copies of a RAM share their bytes.
type RAM struct {
	Data           []byte
	Written, Dirty []bool
}

// NewRAM returns memory that holds noise, and adds it to the board so that a loss of power
// randomizes it again.
func NewRAM(b *Board, size int) RAM {
	r := RAM{Data: make([]byte, size), Written: make([]bool, size), Dirty: make([]bool, size)}
	r.Randomize(b)
	b.RAMs = append(b.RAMs, r)
	return r
}

// Randomize fills the memory with noise, as a loss of power does.
func (r *RAM) Randomize(b *Board) {
	for i := range r.Data {
		r.Data[i] = b.NoiseByte()
	}
	clear(r.Written)
}

// Store writes one byte.
func (r *RAM) Store(addr int, b byte) {
	r.Data[addr] = b
	r.Written[addr] = true
	r.Dirty[addr] = true
}

// HasNoise reports whether any of the n bytes from addr was never written.
func (r *RAM) HasNoise(addr, n int) bool {
	return slices.Contains(r.Written[addr:addr+n], false)
}

// NoiseShown is the text of a violation that every model reports.
const NoiseShown = "the display is switched on while it shows memory not written since power-on"
