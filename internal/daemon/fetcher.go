package daemon

import (
	"context"
	"errors"
	"time"

	"raiofb/fbdev"
)

// fetchResult is the result of one Source.Next.
type fetchResult struct {
	frame fbdev.Frame
	err   error
}

// fetcher waits for a source's frames in a goroutine of its own. It asks for one only
// when the last has been dealt with. An app that draws faster than the bus therefore
// loses frames, and builds no queue.
type fetcher struct {
	results chan fetchResult
	waits   chan time.Duration
	cancel  context.CancelFunc
	done    chan struct{}
}

// startFetcher starts the goroutine, and asks for the first frame.
func startFetcher(source Source) *fetcher {
	ctx, cancel := context.WithCancel(context.Background())
	f := &fetcher{results: make(chan fetchResult, 1), waits: make(chan time.Duration, 1), cancel: cancel, done: make(chan struct{})}
	f.fetchAfter(0)
	go f.run(ctx, source)
	return f
}

// fetchAfter asks for one more frame, to be fetched after the wait.
func (f *fetcher) fetchAfter(wait time.Duration) { f.waits <- wait }

func (f *fetcher) run(ctx context.Context, source Source) {
	defer close(f.done)
	for f.awaitRequest(ctx) {
		frame, err := source.Next(ctx)
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			return
		}
		f.results <- fetchResult{frame, err}
	}
}

func (f *fetcher) awaitRequest(ctx context.Context) bool {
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

// stop ends the goroutine, and waits until it no longer uses the source. It returns any result
// that has not been received.
func (f *fetcher) stop() (last fetchResult, found bool) {
	f.cancel()
	<-f.done
	select {
	case last = <-f.results:
		return last, true
	default:
		return fetchResult{}, false
	}
}
