//go:build vm

package vm

import (
	"context"
	"strings"
	"testing"
	"time"

	"raiofb/fbdev"
)

// testConsoleEvents follows the console through package fbdev, with no daemon.
func testConsoleEvents(t *testing.T) {
	loadModule(t, "raiofb", "")
	m, err := fbdev.OpenModule("console", glassWidth, glassHeight, fbdev.XRGB8888())
	must(t, err)
	closeAtEnd(t, m)
	m.SetConsoleWait(waitTimeout)
	c := openConsole(t)
	wantFrame(t, m, 0, glassHeight, false)
	wantOverdrawn := func(want bool) {
		t.Helper()
		if got := m.Overdrawn(); got != want {
			t.Fatalf("overdrawn is %v, want %v", got, want)
		}
	}

	// A keystroke has only its own rows, whatever was drawn before it.
	c.print(t, "\033[6;1Ha")
	wantFrame(t, m, 5*cellSize, 6*cellSize, false)
	wantOverdrawn(false)
	c.print(t, "\nb")
	wantOverdrawn(true)
	wantFrame(t, m, 6*cellSize, 7*cellSize, false)

	// A program's drawing is not the console's.
	a := openApp(t, m.Path(), 1)
	a.write(t, 0, []byte{1})
	wantOverdrawn(false)
	wantFrame(t, m, 0, 1, false)
	c.print(t, "c")
	wantOverdrawn(false)
	wantFrame(t, m, 6*cellSize, 7*cellSize, false)

	// No event follows what the console draws on the hidden page.
	a.pan(t, 0, glassHeight)
	c.print(t, "d")
	wantOverdrawn(false)
	wantFrame(t, m, 0, glassHeight, false)
	wantNoFrame(t, m)
	a.pan(t, 0, 0)
	wantFrame(t, m, 0, glassHeight, false)

	checkEndlessOutput(t, m, c)
}

// checkEndlessOutput wants frames from a console that never rests. Linux keeps the
// console lock through a run of vertical tabs, which scroll as line feeds do.
func checkEndlessOutput(t *testing.T, m *fbdev.Module, c console) {
	m.SetConsoleWait(5 * time.Millisecond)
	text := strings.Join(logLines(3*consoleRows), "\033[G\v")
	ctx, printed := context.WithTimeout(t.Context(), waitTimeout)
	defer printed()
	result := make(chan error, 1)
	go func() {
		defer printed()
		_, err := c.tty.WriteString(text)
		result <- err
	}()
	frames := 0
	for ctx.Err() == nil {
		if _, err := m.Next(ctx); err == nil && !m.Overdrawn() {
			frames++
		}
	}
	must(t, <-result)
	if frames < 3 {
		t.Errorf("%d frames while the console scrolled by %d lines", frames, 2*consoleRows)
	}
}
