package fbdev

import (
	"context"
	"fmt"
	"time"
)

const (
	// maxPollGap bounds the delay of the first change after a long idle time.
	maxPollGap = 250 * time.Millisecond
	// The gap between polls is the time since the last change divided by backoffDivisor, so
	// a pause in typing adds little delay.
	backoffDivisor = 16
)

// poller paces the polls of a source that cannot announce its changes.
type poller struct {
	snapshot
	interval             time.Duration
	timer                *time.Timer
	lastPoll, lastChange time.Time
}

func newPoller(interval time.Duration) (poller, error) {
	if interval <= 0 {
		return poller{}, fmt.Errorf("polling interval %v must be more than zero", interval)
	}
	return poller{interval: interval, timer: time.NewTimer(interval)}, nil
}

// gap returns the time between polls of a picture that has not changed for idle.
func (p *poller) gap(idle time.Duration) time.Duration {
	return max(p.interval, min(idle/backoffDivisor, maxPollGap))
}

// next calls poll, which updates the snapshot, until there is a change.
func (p *poller) next(ctx context.Context, poll func() error) (Frame, error) {
	for {
		if err := p.sleep(ctx); err != nil {
			return Frame{}, err
		}
		p.lastPoll = time.Now()
		if err := poll(); err != nil {
			return Frame{}, err
		}
		if p.changed() {
			p.lastChange = p.lastPoll
			return p.take(), nil
		}
	}
}

// sleep waits until the next poll is due.
func (p *poller) sleep(ctx context.Context) error {
	if p.lastPoll.IsZero() {
		return ctx.Err()
	}
	p.timer.Reset(p.gap(p.lastPoll.Sub(p.lastChange)) - time.Since(p.lastPoll))
	select {
	case <-ctx.Done():
	case <-p.timer.C:
	}
	return ctx.Err()
}
