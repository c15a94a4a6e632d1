package twopage

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
	"raiofb/gpio"
)

// The most that a long update does between two pauses. A quick bus sends more cycles.
const (
	minPauseCycles = 32
	pauseWait      = 2 * time.Millisecond // of waits and turns
)

// speed is what follows from the times of the bus in use.
type speed struct {
	data        time.Duration // of a byte
	turnaround  time.Duration // before a read and after it
	read        time.Duration // of a register, with those turns
	pauseCycles int           // the most between two pauses
}

// newSpeed falls back on the chip's own timing where the port gives no times. That
// is the least that a byte can take, so it does not make pauses any rarer.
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
