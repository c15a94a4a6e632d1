package gpio

import (
	"testing"
	"time"
)

// steppedClock shows the true time rounded down to a tick. Each reading takes a little time.
type steppedClock struct {
	tick, elapsed time.Duration
	readings      int
}

const readingTime = 7 * time.Nanosecond

func (c *steppedClock) now() time.Time {
	c.elapsed += readingTime
	c.readings++
	return time.Time{}.Add(c.elapsed.Truncate(c.tick))
}

func (c *steppedClock) since(t time.Time) time.Duration { return c.now().Sub(t) }

// sleep ends early, as after a signal.
func (c *steppedClock) sleep(d time.Duration) { c.elapsed += d / 2 }

// The ticks are those of the BCM2835's system timer, and of the ARM timer at 19.2 and 54 MHz.
func TestAWaitIsNeverShortWhereverInATickItStarts(t *testing.T) {
	for _, tick := range []time.Duration{1000, 52, 19} {
		for _, d := range []time.Duration{1, 50, 150, 999, 1000, 1001, 2500} {
			for start := range tick {
				clock := &steppedClock{tick: tick, elapsed: start}
				spin(clock, d)
				if took := clock.elapsed - start; took < d || took > d+2*(tick+readingTime) {
					t.Fatalf("%v into a tick of %v, a wait of %v takes %v", start, tick, d, took)
				}
			}
		}
	}
}

func TestALongWaitSleepsAndOutlastsSignals(t *testing.T) {
	const d = 5 * time.Millisecond
	clock := &steppedClock{tick: time.Microsecond}
	spin(clock, d)
	if spun := time.Duration(clock.readings) * readingTime; clock.elapsed < d || spun > d/20 {
		t.Errorf("it takes %v, and spins for %v", clock.elapsed, spun)
	}
}

func TestNoWaitReadsNoClock(t *testing.T) {
	clock := &steppedClock{tick: time.Microsecond}
	spin(clock, 0)
	if clock.readings != 0 {
		t.Errorf("%d readings", clock.readings)
	}
}
