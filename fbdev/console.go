package fbdev

import (
	"context"
	"time"
)

// consoleIdleTime is the pause that ends a drawing of the console. The console lock
// alone does not tell: Linux lets go of it between a line's text and its line feed.
const consoleIdleTime = time.Millisecond

// consoleWait holds a frame back until the console has finished it. The console
// scrolls by drawing every character anew, and a half-drawn scroll costs a panel
// many times what the whole one does.
type consoleWait struct {
	limit time.Duration
	// state asks the kernel module, except in tests.
	state func() consoleState
	// deadline is the end of all waiting for the present frame, or zero if there was none.
	deadline time.Time
	// retake is true if the present frame is to be taken once more.
	retake bool
}

// nextFrame forgets the deadline, unless the same frame is taken again.
func (w *consoleWait) nextFrame() {
	if !w.retake {
		w.deadline = time.Time{}
	}
	w.retake = false
}

// wait is for an event in which the console has drawn. It reports whether the
// console has drawn more since.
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
		// The rest has to be slept, not measured: on one core, the task that
		// draws has stood still for as long as this one has run.
		time.Sleep(consoleIdleTime)
		state := w.state()
		if state.draws == draws && state.locked == 0 {
			break
		}
		draws = state.draws
	}
	return draws != 0
}

// overdrawn reports whether the console has drawn since the wait, with time left for another.
func (w *consoleWait) overdrawn() bool {
	w.retake = !w.deadline.IsZero() && w.state().draws != 0 && time.Now().Before(w.deadline)
	return w.retake
}
