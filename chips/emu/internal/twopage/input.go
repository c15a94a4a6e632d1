package twopage

import (
	"fmt"
	"time"

	"raiofb/chips/emu/internal/core"
)

// MatrixLines is the number of the key matrix's outputs, and of its inputs (§4-3).
const MatrixLines = 8

// A keyMatrix is the switches of a keypad. A set of keys has bit 8*out + in for each.
type keyMatrix struct {
	Closed   uint64 // the switches
	Reported uint64 // the keys that the scan last found closed
	SettleAt time.Duration
	LongAt   time.Duration
}

// ResetScan clears the state of the scan, and keeps that of the switches.
func (k *keyMatrix) ResetScan() {
	*k = keyMatrix{Closed: k.Closed, SettleAt: core.Never, LongAt: core.Never}
}

// Set closes or opens a switch, and reports whether that changes one of the scanned keys.
func (k *keyMatrix) Set(out, in int, down bool, scanned uint64) (changed bool, err error) {
	if out < 0 || out >= MatrixLines || in < 0 || in >= MatrixLines {
		return false, fmt.Errorf("emu: no key at KOUT%d and KIN%d; both go from 0 to %d", out, in, MatrixLines-1)
	}
	before, key := k.Closed, uint64(1)<<(out*MatrixLines+in)
	k.Closed &^= key
	if down {
		k.Closed |= key
	}
	return (before^k.Closed)&scanned != 0, nil
}

// The touch converter. No specification of it is available for either chip, so the time is
// assumed from the waits in public RA8806 drivers.
const (
	touchMax    = 1<<10 - 1
	TouchSettle = 200 * time.Microsecond // of one axis
)

// A TouchMode is what the converter does. The first four are bits 1 and 0 of the
// RA8806's TPCR2 in manual mode.
type TouchMode byte

// The modes.
const (
	TouchIdle TouchMode = iota
	TouchWait
	TouchLatchX
	TouchLatchY
	TouchAuto
	TouchOff
)

// Axis returns 0 if the mode measures X, 1 if Y, and otherwise false.
func (m TouchMode) Axis() (int, bool) {
	return int(m - TouchLatchX), m == TouchLatchX || m == TouchLatchY
}

// A pen is the pen, and the conversion in progress.
type pen struct {
	at          [2]int // X, then Y
	Down        bool
	detected    bool // wait mode has raised the event for this touch
	Interrupted bool // the pen was up at some time during the conversion
	ConvertAt   time.Duration
}

func (p *pen) Put(x, y int) error {
	if x < 0 || x > touchMax || y < 0 || y > touchMax {
		return fmt.Errorf("emu: cannot touch at %d,%d; both values go from 0 to %d", x, y, touchMax)
	}
	p.at = [2]int{x, y}
	p.Down = true
	return nil
}

func (p *pen) Lift() {
	p.Down = false
	p.detected = false
	p.Interrupted = true
}

// DetectTouch reports whether wait mode finds a new touch, and records it so that each
// touch is reported once.
func (p *pen) DetectTouch(mode TouchMode) bool {
	if mode != TouchWait || !p.Down || p.detected {
		return false
	}
	p.detected = true
	return true
}

// Reading measures one axis. A good reading is within a count of the pen, and a
// bad one at least an eighth of the range away.
func (c *Chip) Reading(axis int, good bool) int {
	const span = touchMax + 1
	v := c.Pen.at[axis]
	if good {
		return min(max(v+c.Noise.IntN(3)-1, 0), touchMax)
	}
	return (v + span/8 + c.Noise.IntN(span*3/4)) % span
}

// Touched is the chip's flag for a pen that is down, which means something only
// in wait mode.
func (c *Chip) Touched(mode TouchMode) bool {
	if mode == TouchOff || mode == TouchWait {
		return mode == TouchWait && c.Pen.Down
	}
	return c.NoiseByte()&1 != 0
}
