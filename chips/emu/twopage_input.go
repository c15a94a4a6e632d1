package emu

import (
	"fmt"
	"time"

	"raiofb/chips/emu/internal/core"
)

const matrixLines = 8 // of outputs, and of inputs (§4-3)

// A keyMatrix is the switches of a keypad. A set of keys has bit 8*out + in for each.
type keyMatrix struct {
	closed   uint64 // the switches
	reported uint64 // what the scan last made of them
	settleAt time.Duration
	longAt   time.Duration
}

// forget leaves only the switches.
func (k *keyMatrix) forget() {
	*k = keyMatrix{closed: k.closed, settleAt: core.Never, longAt: core.Never}
}

// set works a switch, and reports whether that changes one of the scanned keys.
func (k *keyMatrix) set(out, in int, down bool, scanned uint64) (changed bool, err error) {
	if out < 0 || out >= matrixLines || in < 0 || in >= matrixLines {
		return false, fmt.Errorf("emu: no key at KOUT%d and KIN%d; both go from 0 to %d", out, in, matrixLines-1)
	}
	before, key := k.closed, uint64(1)<<(out*matrixLines+in)
	k.closed &^= key
	if down {
		k.closed |= key
	}
	return (before^k.closed)&scanned != 0, nil
}

// No specification of either chip's touch converter could be had. The time is
// assumed from the waits in public RA8806 drivers.
const (
	touchMax    = 1<<10 - 1
	touchSettle = 200 * time.Microsecond // of one axis
)

// A touchMode is what the converter does. The first four are bits 1 and 0 of the
// RA8806's TPCR2 in manual mode.
type touchMode byte

const (
	touchIdle touchMode = iota
	touchWait
	touchLatchX
	touchLatchY
	touchAuto
	touchOff
)

// axis returns 0 if the mode measures X, 1 if Y, and otherwise false.
func (m touchMode) axis() (int, bool) {
	return int(m - touchLatchX), m == touchLatchX || m == touchLatchY
}

// A pen is the pen, and the conversion in progress.
type pen struct {
	at        [2]int // X, then Y
	down      bool
	announced bool // wait mode has raised the event for this touch
	spoiled   bool // the pen was up at some time during the conversion
	convertAt time.Duration
}

func (p *pen) put(x, y int) error {
	if x < 0 || x > touchMax || y < 0 || y > touchMax {
		return fmt.Errorf("emu: cannot touch at %d,%d; both values go from 0 to %d", x, y, touchMax)
	}
	p.at, p.down = [2]int{x, y}, true
	return nil
}

func (p *pen) raise() { p.down, p.announced, p.spoiled = false, false, true }

// announce reports whether wait mode finds a touch that it has not found before.
func (p *pen) announce(mode touchMode) bool {
	if mode != touchWait || !p.down || p.announced {
		return false
	}
	p.announced = true
	return true
}

// reading measures one axis. A good reading is within a count of the pen, and a
// bad one at least an eighth of the range away.
func (c *twoPage) reading(axis int, good bool) int {
	const span = touchMax + 1
	v := c.pen.at[axis]
	if good {
		return min(max(v+c.Noise.IntN(3)-1, 0), touchMax)
	}
	return (v + span/8 + c.Noise.IntN(span*3/4)) % span
}

// touched is the chip's flag for a pen that is down, which means something only
// in wait mode.
func (c *twoPage) touched(mode touchMode) bool {
	if mode == touchOff || mode == touchWait {
		return mode == touchWait && c.pen.down
	}
	return c.NoiseByte()&1 != 0
}
