package trace

import (
	"fmt"
	"io"
	"math/bits"
	"strconv"
	"time"

	"raiofb/gpio"
)

// VCD is gpio.Lines that writes each edge as a value change dump (IEEE 1364
// §18), on a clock that Wait advances. Each line is a one-bit wire, since
// sigrok's older releases read no vectors.
type VCD struct {
	lines gpio.Lines
	wires gpio.Signals
	w     io.Writer
	err   error

	now, lastChange time.Duration // on the clock that Wait advances
	state           [32]byte      // of each wire: 0, 1 or z
	buf             []byte
}

// NewVCD starts a dump of the given wires of lines.
func NewVCD(w io.Writer, lines gpio.Lines, wires gpio.Signals) *VCD {
	v := &VCD{lines: lines, wires: wires, w: w, lastChange: -1}
	head := []byte("$version raiofb $end\n$timescale 1 ns $end\n$scope module lcd $end\n")
	for rest := wires; rest != 0; rest &= rest - 1 {
		head = fmt.Appendf(head, "$var wire 1 %c %v $end\n", code(rest), rest&-rest)
	}
	_, v.err = w.Write(append(head, "$upscope $end\n$enddefinitions $end\n"...))
	// A module pulls up the lines that are active low.
	const pulledUp = gpio.WR | gpio.RD | gpio.CS | gpio.Reset | gpio.SCK
	v.change(0, wires, pulledUp, ^pulledUp)
	return v
}

// code is the dump's short name for the lowest signal of s.
func code(s gpio.Signals) byte { return 'A' + byte(bits.TrailingZeros32(uint32(s))) }

// change sets wires at a time, or just after the last change if that is later,
// which keeps in order the calls that no wait separates.
func (v *VCD) change(at time.Duration, mask, levels, floating gpio.Signals) {
	at = max(at, v.lastChange+1)
	v.buf = append(strconv.AppendInt(append(v.buf[:0], '#'), int64(at), 10), '\n')
	empty := len(v.buf)
	for rest := mask & v.wires; rest != 0; rest &= rest - 1 {
		value := byte('0')
		if wire := rest & -rest; floating&wire != 0 {
			value = 'z'
		} else if levels&wire != 0 {
			value = '1'
		}
		if state := &v.state[code(rest)-'A']; *state != value {
			*state = value
			v.buf = append(v.buf, value, code(rest), '\n')
		}
	}
	if len(v.buf) > empty && v.err == nil {
		v.lastChange = at
		v.now = max(v.now, at)
		_, v.err = v.w.Write(v.buf)
	}
}

// Drive implements gpio.Lines.
func (v *VCD) Drive(mask, levels gpio.Signals) error {
	v.change(v.now, mask, levels, 0)
	return v.lines.Drive(mask, levels)
}

// Float implements gpio.Lines.
func (v *VCD) Float(mask gpio.Signals) error {
	v.change(v.now, mask, 0, mask)
	return v.lines.Float(mask)
}

// Sense implements gpio.Lines. The time at which the chip drove the lines is not known, so the
// change is dumped halfway between the last edge and now.
func (v *VCD) Sense(mask gpio.Signals) (gpio.Signals, error) {
	levels, err := v.lines.Sense(mask)
	v.change(v.lastChange+(v.now-v.lastChange)/2, mask, levels, 0)
	return levels, err
}

// Wait implements gpio.Lines.
func (v *VCD) Wait(d time.Duration) {
	const maxTime = 1 << 62
	v.now += min(max(d, 0), max(maxTime-v.now, 0))
	v.lines.Wait(d)
}

// Finish ends the dump a little after its last edge, and returns the first error
// in writing it.
func (v *VCD) Finish() error {
	if v.err == nil {
		_, v.err = fmt.Fprintf(v.w, "#%d\n", int64(v.now+time.Microsecond))
	}
	return v.err
}
