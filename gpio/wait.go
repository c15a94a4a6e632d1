package gpio

import (
	"time"

	"golang.org/x/sys/unix"
)

const (
	// spinBelow is the shortest wait that is worth a sleep: the kernel's timer slack alone
	// is 50 µs.
	spinBelow = 100 * time.Microsecond
	// nanosleepBelow is the shortest wait for which time.Sleep, which rounds up to a
	// millisecond, is accurate enough.
	nanosleepBelow = 10 * time.Millisecond
	// coarsestTick is the step of the slowest clock source, the BCM2835's 1 MHz timer. The
	// difference of two readings may exceed the true time by this much.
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
	// The clock's first step is not counted, because part of it had already passed when
	// start was read.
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
