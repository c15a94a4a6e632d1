package viewer

import (
	"bytes"
	"context"
	"encoding/json"
	"sync"
	"time"

	"raiofb/internal/queue"
)

const (
	emulatorEvery = 40 * time.Millisecond
	realEvery     = 100 * time.Millisecond
	// pauseFactor keeps the making of scenes to a fifth of one core, on any machine.
	pauseFactor = 4
)

// feed polls the panel while there are clients, and sends each new scene to all of them. It
// never waits for a client: one that is behind gets only the newest scene.
type feed struct {
	panel Daemon

	joinMu sync.Mutex // held through join and leave, so that there is one watcher at most
	stop   func()

	mu      sync.Mutex
	clients map[chan []byte]bool
	latest  []byte
}

func (f *feed) join() chan []byte {
	f.joinMu.Lock()
	defer f.joinMu.Unlock()
	f.mu.Lock()
	defer f.mu.Unlock()
	scenes := make(chan []byte, 1)
	if len(f.clients) == 0 {
		ctx, cancel := context.WithCancel(context.Background())
		var watcher sync.WaitGroup
		watcher.Go(func() { f.watch(ctx) })
		f.clients = map[chan []byte]bool{}
		f.latest = nil
		f.stop = func() {
			cancel()
			watcher.Wait()
		}
	} else if f.latest != nil {
		scenes <- f.latest
	}
	f.clients[scenes] = true
	return scenes
}

func (f *feed) leave(scenes chan []byte) {
	f.joinMu.Lock()
	defer f.joinMu.Unlock()
	f.mu.Lock()
	delete(f.clients, scenes)
	last := len(f.clients) == 0
	f.mu.Unlock()
	if last {
		f.stop()
	}
}

func (f *feed) watch(ctx context.Context) {
	for first := true; ctx.Err() == nil; first = false {
		pause := realEvery
		if view, err := f.panel.View(ctx); err == nil { // the daemon logs its own failures
			began := time.Now()
			s := newScene(view)
			if first { // the first list covers all the time in which no client watched
				s.Written = nil
			}
			if message, err := json.Marshal(s); err == nil {
				f.publish(message)
			}
			if view.Emulator != nil {
				pause = emulatorEvery
			}
			pause = max(pause, pauseFactor*time.Since(began))
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (f *feed) publish(message []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if bytes.Equal(message, f.latest) {
		return
	}
	f.latest = message
	for scenes := range f.clients {
		queue.Push(scenes, message)
	}
}
