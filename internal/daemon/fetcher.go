package daemon

import (
	"context"
	"errors"
	"time"

	"raiofb/fbdev"
)

// arrival is the result of one Source.Next.
type arrival struct {
	frame fbdev.Frame
	err   error
}

// fetcher waits for a source's frames in a goroutine of its own. It asks for one only
// when the last has been dealt with. An app that draws faster than the bus therefore
// loses frames, and builds no queue.
type fetcher struct {
	arrivals chan arrival
	waits    chan time.Duration
	cancel   context.CancelFunc
	done     chan struct{}
}

// startFetcher also asks for the first frame.
func startFetcher(source Source) *fetcher {
	ctx, cancel := context.WithCancel(context.Background())
	f := &fetcher{arrivals: make(chan arrival, 1), waits: make(chan time.Duration, 1), cancel: cancel, done: make(chan struct{})}
	f.ask(0)
	go f.run(ctx, source)
	return f
}

// ask has one more frame fetched, after a wait.
func (f *fetcher) ask(wait time.Duration) { f.waits <- wait }

func (f *fetcher) run(ctx context.Context, source Source) {
	defer close(f.done)
	for f.awaitTurn(ctx) {
		frame, err := source.Next(ctx)
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			return
		}
		f.arrivals <- arrival{frame, err}
	}
}

func (f *fetcher) awaitTurn(ctx context.Context) bool {
	select {
	case wait := <-f.waits:
		if wait == 0 {
			return true
		}
		select {
		case <-time.After(wait):
			return true
		case <-ctx.Done():
		}
	case <-ctx.Done():
	}
	return false
}

// stop returns once the source is out of use, with any arrival that has not been taken.
func (f *fetcher) stop() (last arrival, found bool) {
	f.cancel()
	<-f.done
	select {
	case last = <-f.arrivals:
		return last, true
	default:
		return arrival{}, false
	}
}
