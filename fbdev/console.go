package fbdev

import (
	"context"
	"time"
)

// consoleIdleTime is how long the console must draw nothing for its drawing to count as
// finished. The console lock alone does not show that, because Linux releases it between a
// line's text and its line feed.
const consoleIdleTime = time.Millisecond

// consoleWait delays a frame until the console has finished drawing it. The console scrolls
// by redrawing every character, and a half-drawn scroll takes many times as long to send to
// a panel as the finished one.
type consoleWait struct {
	limit time.Duration
	// state asks the kernel module, except in tests.
	state func() consoleState
	// deadline ends all waits for the present frame. It is zero until the first of them.
	deadline time.Time
	// retake is true if the next call of Next takes the present frame once more.
	retake bool
}

// nextFrame forgets the deadline, unless the same frame is taken again.
func (w *consoleWait) nextFrame() {
	if !w.retake {
		w.deadline = time.Time{}
	}
	w.retake = false
}

// wait returns once the console is idle, the deadline has passed or ctx has ended. It is
// called after an event in which the console has drawn, and reports whether the console has
// drawn more since that event.
func (w *consoleWait) wait(ctx context.Context) (more bool) {
	if w.limit <= 0 {
		return false
	}
	now := time.Now()
	if w.deadline.IsZero() {
		w.deadline = now.Add(w.limit)
	}
	var draws uint32
	for ; now.Before(w.deadline) && ctx.Err() == nil; now = time.Now() {
		// This must be a real sleep, and not a measurement of the time since the last
		// drawing: on one core, the task that draws cannot run while this one does.
		time.Sleep(consoleIdleTime)
		state := w.state()
		if state.draws == draws && state.locked == 0 {
			break
		}
		draws = state.draws
	}
	return draws != 0
}

// overdrawn reports whether the console has drawn since the last wait, and the deadline
// leaves time for another wait.
func (w *consoleWait) overdrawn() bool {
	w.retake = !w.deadline.IsZero() && w.state().draws != 0 && time.Now().Before(w.deadline)
	return w.retake
}
