package twopage

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
	"raiofb/gpio"
)

// The limits on the work between two pauses of a long update. A quick bus sends more cycles
// than minPauseCycles.
const (
	minPauseCycles = 32
	pauseWait      = 2 * time.Millisecond // of waits and bus turnarounds
)

// speed holds the timings derived from the bus in use.
type speed struct {
	data        time.Duration // of a byte
	turnaround  time.Duration // of the bus, before a read and after it
	read        time.Duration // of a register, with the turnarounds
	pauseCycles int           // the most between two pauses
}

// newSpeed uses the chip's own timing if the port gives no times. That is the least that a
// byte can take, so the cycles between pauses are not raised for it.
func newSpeed(t gpio.Times, own gpio.Timing, p chips.Panel) speed {
	s := speed{data: t.Data, turnaround: 2 * t.Turn, pauseCycles: plan.PauseCycles(t, minPauseCycles)}
	if t.Data <= 0 {
		s.data = max(own.Cycle, own.Pace, time.Nanosecond)
		if p.BusBits == 4 {
			s.data *= 2
		}
	}
	s.read = 2*s.data + s.turnaround
	return s
}

// cycles returns how many bytes could be sent in a time.
func (s speed) cycles(d time.Duration) int { return int(d / s.data) }
