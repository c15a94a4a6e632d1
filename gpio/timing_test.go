package gpio_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"raiofb/gpio"
)

const us = time.Microsecond

// edge is a change of one line.
type edge struct {
	line gpio.Signals
	high bool
}

func rise(line gpio.Signals) edge { return edge{line, true} }
func fall(line gpio.Signals) edge { return edge{line, false} }

// edgeTimes holds the times at which each edge was seen.
type edgeTimes map[edge][]time.Duration

func record(p *probe) edgeTimes {
	times := edgeTimes{}
	p.onEdge = func(p *probe, rose, fell gpio.Signals) {
		for moved := rose | fell; moved != 0; moved &= moved - 1 {
			line := moved & -moved
			e := edge{line, rose&line != 0}
			times[e] = append(times[e], p.now)
		}
	}
	return times
}

// want checks the time from the first of one edge to the next of another.
func (times edgeTimes) want(t *testing.T, what string, from, to edge, want time.Duration) {
	t.Helper()
	if len(times[from]) == 0 {
		t.Fatalf("%s: there is no %v", what, from)
	}
	start := times[from][0]
	next := slices.IndexFunc(times[to], func(at time.Duration) bool { return at > start })
	if next < 0 || times[to][next]-start != want {
		t.Errorf("%s: from %v at %v to %v at %v, want %v", what, from, start, to, times[to], want)
	}
}

func TestTheRestAfterAnAccess(t *testing.T) {
	margin := gpio.Margin{Gap: 350 * us, RegisterGap: 500 * us}
	for name, c := range map[string]struct {
		timing           gpio.Timing
		memory, register time.Duration
	}{
		"a margin":                     {gpio.Timing{Margin: margin}, 350 * us, 500 * us},
		"a user's pace ends a margin":  {gpio.Timing{Margin: margin, RegisterPace: 900 * us}.Paced(1), 1, 1},
		"a gap":                        {gpio.Timing{Gap: 7 * us}.Paced(1), 7 * us, 7 * us},
		"a longer pace for registers":  {gpio.Timing{Cycle: 4 * us, RegisterPace: 9 * us}, 4 * us, 9 * us},
		"a shorter cycle of registers": {gpio.Timing{Cycle: 4 * us, RegisterCycle: 2 * us}, 4 * us, 2 * us},
	} {
		for kind, create := range buses(c.timing, false) {
			for rs, want := range map[bool]time.Duration{true: c.memory, false: c.register} {
				p := &probe{}
				bus, err := create(p)
				must(t, err)
				p.now = 0
				must(t, bus.Write(rs, []byte{1, 2}))
				accesses := time.Duration(2)
				if !rs && kind != "parallel" {
					accesses = 1 // a frame holds both the index and the value
				}
				if p.now != accesses*want {
					t.Errorf("%s, %s, RS %v: an access takes %v, want %v", name, kind, rs, p.now/accesses, want)
				}
			}
		}
	}
}

func TestThePartsOfAParallelCycle(t *testing.T) {
	for name, c := range map[string]struct {
		timing              gpio.Timing
		setup, strobe, rest time.Duration
	}{
		"the datasheet's": {gpio.Timing{Setup: 30, Strobe: 150, Hold: 55}, 30, 150, 55},
		"for long wires":  {gpio.Timing{Setup: 30, Strobe: 150, Hold: 55, Pace: 8 * us}, 2 * us, 4 * us, 4 * us},
	} {
		t.Run(name, func(t *testing.T) {
			p := &probe{}
			bus, err := buses(c.timing, true)["parallel"](p)
			must(t, err)
			times := record(p)
			must(t, bus.Write(true, []byte{1, 2}))
			must(t, bus.Read(false, make([]byte, 2)))
			times.want(t, "set-up of a write", rise(gpio.RS), fall(gpio.WR), c.setup)
			times.want(t, "set-up of a read", fall(gpio.RS), fall(gpio.RD), c.setup)
			for _, strobe := range []gpio.Signals{gpio.WR, gpio.RD} {
				times.want(t, "strobe", fall(strobe), rise(strobe), c.strobe)
				times.want(t, "rest", rise(strobe), fall(strobe), c.rest)
			}
		})
	}
}

func TestThePartsOfASerialFrame(t *testing.T) {
	for name, c := range map[string]struct {
		timing    gpio.Timing
		low, high time.Duration
	}{
		"the datasheet's": {gpio.Timing{Strobe: 100, Hold: 120}, 100, 120},
		"at 500 kHz":      {gpio.Timing{Strobe: 100, Hold: 120, Margin: gpio.Margin{Clock: 2 * us}}, us, us},
		"for long wires":  {gpio.Timing{Strobe: 100, Hold: 120, Pace: 768 * us}, 3 * us, 3 * us},
	} {
		t.Run(name, func(t *testing.T) {
			c.timing.Setup, c.timing.Cycle = 20, 1000*us
			p := &probe{}
			bus, err := buses(c.timing, true)["serial"](p)
			must(t, err)
			times := record(p)
			must(t, bus.Read(true, make([]byte, 2)))
			times.want(t, "set-up of RS", rise(gpio.RS), fall(gpio.CS), 20)
			times.want(t, "set-up of CS", fall(gpio.CS), fall(gpio.SCK), 20)
			times.want(t, "low", fall(gpio.SCK), rise(gpio.SCK), c.low)
			times.want(t, "high", rise(gpio.SCK), fall(gpio.SCK), c.high)
			times.want(t, "frame", fall(gpio.CS), fall(gpio.CS), 1000*us)
		})
	}
}

func TestDeselectGivesEachCycleOnePulseOfCS(t *testing.T) {
	p := &probe{}
	bus, err := buses(gpio.Timing{Setup: 10, Deselect: true}, true)["parallel"](p)
	must(t, err)
	p.onEdge = func(p *probe, rose, fell gpio.Signals) {
		switch {
		case fell&gpio.CS != 0:
			p.log.WriteString("[")
		case rose&gpio.CS != 0:
			p.log.WriteString("]")
		case rose&(gpio.WR|gpio.RD) != 0:
			p.log.WriteString((p.levels&gpio.RS | rose&(gpio.WR|gpio.RD)).String())
		}
	}
	must(t, bus.Write(true, []byte{1, 2}))
	must(t, bus.Idle())
	must(t, bus.Read(false, make([]byte, 2)))
	must(t, bus.Idle())
	if got, want := p.log.String(), "[RS+WR][RS+WR][RD][RD]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestI2CWithNoLinesStillWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		bus, err := gpio.NewI2CBus(&messages{}, nil, gpio.I2CConfig{Memory: 1})
		must(t, err)
		start := time.Now()
		bus.Wait(150 * time.Millisecond)
		if got := time.Since(start); got != 150*time.Millisecond {
			t.Errorf("it takes %v", got)
		}
	})
}
