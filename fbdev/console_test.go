package fbdev

import (
	"context"
	"os"
	"testing"
	"testing/synctest"
	"time"
)

// scriptedConsole draws once in each millisecond that has a 'd' in script, and holds
// the lock in each that has an 'l'. It is idle in the others, and after the script.
func scriptedConsole(script string) func() consoleState {
	start := time.Now()
	return func() (state consoleState) {
		elapsed := int(time.Since(start) / time.Millisecond)
		for i, step := range script[:min(elapsed, len(script))] {
			if step == 'd' {
				state.draws++
			}
			if step == 'l' && i == elapsed-1 {
				state.locked = 1
			}
		}
		return state
	}
}

func TestConsoleWait(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		name, script string
		limit, want  time.Duration
		more         bool
	}{
		{"finished already", "", 9 * ms, ms, false},
		{"still drawing", "ddd.d", 9 * ms, 4 * ms, true},
		{"interrupted in a redraw", "dllld", 9 * ms, 6 * ms, true},
		{"drawing without rest", "dddddddddddd", 9 * ms, 9 * ms, true},
		{"locked for good", "llllllllllll", 9 * ms, 9 * ms, false},
		{"no limit", "ddd", 0, 0, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			w := consoleWait{limit: c.limit, state: scriptedConsole(c.script)}
			start := time.Now()
			more := w.wait(t.Context())
			if took := time.Since(start); took != c.want || more != c.more {
				t.Errorf("%s: took %v with more %v, want %v and %v", c.name, took, more, c.want, c.more)
			}
		})
	}
}

func TestConsoleWaitEndsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := consoleWait{limit: time.Hour, state: func() consoleState { return consoleState{locked: 1} }}
		ctx, cancel := context.WithTimeout(t.Context(), 5*consoleIdleTime/2)
		defer cancel()
		start := time.Now()
		w.wait(ctx)
		if took := time.Since(start); took != 3*consoleIdleTime {
			t.Errorf("took %v", took)
		}
	})
}

func TestAFrameIsTakenAgainOnlyWithinOneLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var state consoleState
		w := consoleWait{limit: 10 * consoleIdleTime, state: func() consoleState { return state }}
		for range 2 {
			start := time.Now()
			for retake := true; retake && time.Since(start) < time.Second; retake = w.overdrawn() {
				w.nextFrame()
				state.draws = 0
				w.wait(t.Context())
				state.draws = 1
			}
			if took := time.Since(start); took != w.limit {
				t.Errorf("a frame took %v, want %v", took, w.limit)
			}
		}
	})
}

func TestModuleMergesWhatTheConsoleDrawsMeanwhile(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	memory := noise(16, 1)
	m := &Module{file: r, memory: memory, shape: Frame{Stride: 2, Width: 1, Height: 8}}
	asked := 0
	m.console.state = func() consoleState {
		asked++
		return consoleState{draws: 1}
	}
	m.SetConsoleWait(testTimeout)
	var event moduleEvent
	send := func(top, bottom, flags uint32) {
		event = moduleEvent{top: top, bottom: bottom, flags: flags}
		_, err := w.Write(event.bytes())
		must(t, err)
	}

	send(4, 6, moduleByConsole)
	send(2, 3, moduleByConsole|moduleBlank)
	if f := wantFrame(t, m, memory, 2, 6); !f.Blank {
		t.Error("the frame is not blank")
	}

	// A program's events have no flag, nor has any of an older kernel module.
	asked = 0
	send(1, 2, 0)
	wantFrame(t, m, memory, 1, 2)
	if m.Overdrawn() || asked != 0 {
		t.Errorf("the console was asked %d times about a program's frame", asked)
	}

	wantNoAllocation(t, m, func() {
		send(0, 1, moduleByConsole)
		send(1, 2, moduleByConsole)
	})
}
