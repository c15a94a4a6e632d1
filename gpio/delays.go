package gpio

import "time"

// quickest returns the least time that do takes in a few tries, of which an interrupt
// is unlikely to spoil all. It is 0 if do fails.
func quickest(clock timeSource, do func() error) time.Duration {
	const tries = 5
	var least time.Duration
	for i := range tries {
		start := clock.now()
		if do() != nil {
			return 0
		}
		if took := clock.since(start); i == 0 || took < least {
			least = took
		}
	}
	return least
}

// measure times an ioctl that reads a line, which moves no pin, and the shortest wait.
func (c *Chardev) measure(clock timeSource) {
	const calls = 4 // in one try, since the clock may be coarse
	c.ioctlTime = quickest(clock, func() (err error) {
		for i := 0; i < calls && err == nil; i++ {
			_, err = c.request.get(1)
		}
		return err
	}) / calls
	c.waitTime = quickest(clock, func() error {
		for range calls {
			c.pass(1)
		}
		return nil
	}) / calls
}

// Delays implements Delayer, from the time of an ioctl when the lines were claimed.
func (c *Chardev) Delays() (change, turn time.Duration) {
	change = c.ioctlTime + c.waitTime
	if c.posted {
		change += c.ioctlTime // Wait reads back
	}
	return change, ioctlsInATurn * c.ioctlTime
}

// ioctlsInATurn is the time to set directions, in reads of a line.
const ioctlsInATurn = 2

// measure times the accesses that waits are made of. The result only tells how long
// the waits are: it never shortens one.
func (r *Registers) measure(clock timeSource) {
	const ticks = 1000
	took := quickest(clock, func() error {
		r.count(ticks)
		r.file.load(r.level) // returns once every write has arrived
		return nil
	})
	r.accessTime = max(took/ticks, r.tick)
}

// Delays implements Delayer. A turn is the kernel's.
func (r *Registers) Delays() (change, turn time.Duration) {
	_, turn = delaysOf(r.kernel)
	if r.posted {
		return 0, turn // the write is the first tick of its wait
	}
	return r.accessTime, turn
}

// lengthOf returns about how long Wait(d) takes.
func (r *Registers) lengthOf(d time.Duration) time.Duration {
	if d >= countBelow {
		return d
	}
	return time.Duration(r.ticksIn(d)) * r.accessTime
}

// waitOn returns about how long lines take to wait for d.
func waitOn(lines Lines, d time.Duration) time.Duration {
	if r := registersOf(lines); r != nil {
		return r.lengthOf(d)
	}
	return d
}
