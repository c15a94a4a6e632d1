package gpio

import (
	"math"
	"time"
)

// timeCall measures one call of do. It takes the fastest of several tries, since an
// interrupt is unlikely to lengthen them all. It returns 0 if do fails.
func timeCall(clock timeSource, do func() error) time.Duration {
	const tries, calls = 4, 4 // several calls in a try, since the clock may be coarse
	least := time.Duration(math.MaxInt64)
	for range tries {
		start := clock.now()
		for range calls {
			if do() != nil {
				return 0
			}
		}
		least = min(least, clock.since(start))
	}
	return least / calls
}

// Delays implements [Delayer]. The first call measures ioctls that move no pin. Call it
// after a bus has set up its outputs, because a change of direction takes longer the more
// outputs there are.
func (c *Chardev) Delays() (change, turn time.Duration) {
	if c.clock != nil {
		c.changeTime = timeCall(c.clock, c.dummyChange)
		c.turnTime = timeCall(c.clock, func() error { return c.configure(c.outputs, c.levels, 0) })
		c.clock = nil
	}
	return c.changeTime, c.turnTime
}

// dummyChange takes about as long as a Drive and the shortest Wait. It reads a line in
// place of the Drive, so that no pin moves.
func (c *Chardev) dummyChange() error {
	_, err := c.request.get(1)
	c.unflushed = true
	c.Wait(1)
	return err
}

// measure times the register accesses that waits are made of. If they are faster than the
// layout says, as on an overclocked board, it shortens the tick, so that a wait makes more
// of them. It never lengthens the tick.
func (r *Registers) measure(clock timeSource) {
	const ticks = 500
	took := timeCall(clock, func() error {
		r.waitTicks(ticks)
		r.file.load(r.level) // returns once every write has arrived
		return nil
	})
	if took < ticks {
		return // the clock is too coarse to tell
	}
	r.accessTime = took / ticks
	r.tick = min(r.tick, r.accessTime)
}

// Delays implements [Delayer]. The kernel changes directions, so the time of a turn is that
// of the Chardev.
func (r *Registers) Delays() (change, turn time.Duration) {
	if c, ok := r.kernel.(*Chardev); ok {
		c.recordLevels(r.outputs, r.levels) // the measurement sets the directions, and with them these levels
	}
	_, turn = delaysOf(r.kernel)
	if r.posted {
		return 0, turn // the write is the first tick of its wait
	}
	return r.accessTime, turn
}

// waitTime returns about how long Wait(d) takes.
func (r *Registers) waitTime(d time.Duration) time.Duration {
	if d >= countTicksBelow {
		return d
	}
	return time.Duration(r.ticksIn(d)) * r.accessTime
}

// waitTimeOf returns about how long lines take to wait for d.
func waitTimeOf(lines Lines, d time.Duration) time.Duration {
	if r := registersOf(lines); r != nil {
		return r.waitTime(d)
	}
	return d
}
