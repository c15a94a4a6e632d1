//go:build vm

package raspi

import (
	"math/bits"
	"testing"
	"time"

	"raiofb/gpio"
)

// The BCM2835's GPIO registers.
const (
	gpfsel0, gpfsel5 = 0x00, 0x14
	gpset0, gpclr0   = 0x1c, 0x28
	pinsPerFSEL      = 10
	fselOutput       = 1
)

// block is the GPIO block, with wires from some of its pins to a module.
type block struct {
	fsel  [6]uint32
	known [6]bool
	latch uint32

	module gpio.Lines
	pins   gpio.Pins
	// widest is the most pins that one write has moved. The kernel moves one.
	widest int
}

// apply takes a write, and returns the pins that it touches.
func (b *block) apply(w write) (touched uint64, modelled bool) {
	switch offset := w.address - gpioBase; {
	case offset <= gpfsel5:
		n := int(offset-gpfsel0) / 4
		for i := range pinsPerFSEL {
			if b.known[n] && (b.fsel[n]^w.value)>>(3*i)&7 != 0 || !b.known[n] && w.value>>(3*i)&7 == fselOutput {
				touched |= 1 << (n*pinsPerFSEL + i)
			}
		}
		b.fsel[n] = w.value
		b.known[n] = true
		return touched, true
	case offset == gpset0:
		b.latch |= w.value
	case offset == gpclr0:
		b.latch &^= w.value
	default:
		return 0, false
	}
	return uint64(w.value), true
}

// settle puts the pins' state on the module's lines.
func (b *block) settle(t *testing.T) {
	var outputs, levels gpio.Signals
	for s, pin := range b.pins {
		if b.fsel[pin/pinsPerFSEL]>>(3*(pin%pinsPerFSEL))&7 == fselOutput {
			outputs |= s
		}
		if b.latch>>pin&1 != 0 {
			levels |= s
		}
	}
	must(t, b.module.Float(b.pins.Wired()&^outputs))
	must(t, b.module.Drive(outputs, levels))
}

// leastStep stands in for the time between two writes, where QEMU takes less.
const leastStep = time.Microsecond

// replay plays a run into the module, and fails if it touched another pin.
func (b *block) replay(t *testing.T, r record) {
	for _, w := range r.before {
		b.apply(w)
	}
	var ours uint64
	for _, pin := range b.pins {
		ours |= 1 << pin
	}
	for i, w := range r.writes {
		touched, modelled := b.apply(w)
		if !modelled || touched&^ours != 0 {
			t.Fatalf("%#x was written to %#x, which is not for the pins %#x", w.value, w.address, ours)
		}
		b.widest = max(b.widest, bits.OnesCount64(touched))
		if i > 0 {
			b.module.Wait(max(w.at-r.writes[i-1].at, leastStep))
		}
		b.settle(t)
	}
}
