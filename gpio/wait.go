package gpio

import (
	"time"

	"golang.org/x/sys/unix"
)

const (
	// spinBelow is the shortest wait worth sleeping for: the kernel's timer slack
	// alone is 50 µs.
	spinBelow = 100 * time.Microsecond
	// nanosleepBelow is where Go's own timers, which round up to a millisecond, become
	// good enough.
	nanosleepBelow = 10 * time.Millisecond
	// coarsestTick is the step of the slowest clock source, the BCM2835's 1 MHz
	// timer. Two readings of it may differ by that much more than has passed.
	coarsestTick = time.Microsecond
)

// delay lets at least d pass on the real clock.
func delay(d time.Duration) {
	if d >= nanosleepBelow {
		time.Sleep(d)
		return
	}
	spin(systemClock{}, d)
}

// timeSource is a clock that moves in steps, and a sleep that may end early.
type timeSource interface {
	now() time.Time
	since(time.Time) time.Duration
	sleep(time.Duration)
}

type systemClock struct{}

func (systemClock) now() time.Time                  { return time.Now() }
func (systemClock) since(t time.Time) time.Duration { return time.Since(t) }

func (systemClock) sleep(d time.Duration) {
	length := unix.NsecToTimespec(int64(d))
	_ = unix.Nanosleep(&length, nil) // a signal ends it early, and the caller goes on
}

// spin reads the clock until at least d has passed.
func spin(clock timeSource, d time.Duration) {
	if d <= 0 {
		return
	}
	start := clock.now()
	// The clock's first step is not counted, as part of it was over at the start.
	var first time.Duration
	for first == 0 {
		first = clock.since(start)
	}
	d += min(first, coarsestTick)
	for left := d - first; left > 0; left = d - clock.since(start) {
		if left >= spinBelow {
			clock.sleep(left)
		}
	}
}
