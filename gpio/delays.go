package gpio

import (
	"math"
	"time"
)

// timeCall returns the time of one call of do. That is the least of a few tries, of which an
// interrupt is unlikely to spoil all. It is 0 if do fails.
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

// Delays implements Delayer. The first call times ioctls that move no pin. It is best made
// once a bus has its outputs, since the time of a turn grows with their number.
func (c *Chardev) Delays() (change, turn time.Duration) {
	if c.clock != nil {
		c.changeTime = timeCall(c.clock, c.dummyChange)
		c.turnTime = timeCall(c.clock, func() error { return c.configure(c.outputs, c.levels, 0) })
		c.clock = nil
	}
	return c.changeTime, c.turnTime
}

// dummyChange takes about as long as Drive and the shortest Wait, but reads a line instead.
func (c *Chardev) dummyChange() error {
	_, err := c.request.get(1)
	c.unflushed = true
	c.Wait(1)
	return err
}

// measure times the accesses that waits are made of. If they are faster than the layout
// says, as on an overclocked board, waits get more of them. They never get fewer.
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

// Delays implements Delayer. A turn is the kernel's.
func (r *Registers) Delays() (change, turn time.Duration) {
	if c, ok := r.kernel.(*Chardev); ok {
		c.recordLevels(r.outputs, r.levels) // it may set the directions again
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
