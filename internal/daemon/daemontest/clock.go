package daemontest

import (
	"sync/atomic"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// maxLead is how far the emulator may get ahead of the synctest bubble's clock. Sleeping for
// each edge would be too slow.
const maxLead = 250 * time.Microsecond

// clock wraps an emulator's lines, so that a wait on them advances the bubble's clock too.
type clock struct {
	*emu.Panel
	start   time.Time
	pinCost time.Duration
	busy    atomic.Int64

	// Only the daemon's goroutine uses these.
	seen    time.Time
	unslept time.Duration
}

// catchUp gives the emulator the time that has passed with the bus at rest.
func (c *clock) catchUp() { c.Panel.Wait(time.Since(c.start) - c.Stats().Elapsed) }

func (c *clock) begin() {
	if now := time.Now(); now != c.seen { //nolint:staticcheck // the bubble's clock stands still
		c.seen = now
		c.catchUp()
	}
}

func (c *clock) spent(d time.Duration) {
	c.busy.Add(int64(d))
	c.unslept += d
	if c.unslept >= maxLead {
		time.Sleep(c.unslept)
		c.unslept = 0
	}
}

func (c *clock) Drive(mask, levels gpio.Signals) error {
	c.begin()
	if c.pinCost > 0 {
		c.Wait(c.pinCost)
	}
	return c.Panel.Drive(mask, levels)
}

func (c *clock) Delays() (change, turn time.Duration) {
	_, turn = c.Panel.Delays()
	return c.pinCost, turn + c.pinCost
}

func (c *clock) Wait(d time.Duration) {
	c.Panel.Wait(d)
	c.spent(d)
}

func (c *clock) Transfer(address int, write, read []byte) error {
	c.begin()
	before := c.Stats().Elapsed
	err := c.Panel.Transfer(address, write, read)
	c.spent(c.Stats().Elapsed - before)
	return err
}
