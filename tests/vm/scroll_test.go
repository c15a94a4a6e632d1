//go:build vm

package vm

import (
	"context"
	"image"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/fbdev"
)

const (
	consoleRows  = glassHeight / cellSize
	scrolledRows = 8
)

// logLines returns lines that differ in most of their columns.
func logLines(count int) (lines []string) {
	random := rand.New(rand.NewPCG(1, 2))
	for range count {
		line := make([]byte, 20+random.IntN(glassWidth/cellSize-20))
		for i := range line {
			line[i] = byte('a' + random.IntN(26))
		}
		lines = append(lines, string(line))
	}
	return lines
}

// scrollRig is a console that is full of text, and the lines that will scroll it.
type scrollRig struct {
	console
	lines   []string
	screens []*image.Gray // before the first scroll, and after each
}

func newScrollRig(t *testing.T) scrollRig {
	lines := logLines(consoleRows - 1 + scrolledRows)
	r := scrollRig{console: openConsole(t), lines: lines}
	for i := range scrolledRows + 1 {
		r.screens = append(r.screens, r.render(lines[i:][:consoleRows-1]...))
	}
	return r
}

// cycles starts a daemon on the full console, and counts its cycles while scroll
// brings about each screen. It has the priority to interrupt any drawing at once.
func (r scrollRig) cycles(t *testing.T, name, config string, scroll func(line string, screen *image.Gray)) (cycles int) {
	t.Run(name, func(t *testing.T) {
		r.print(t, "\033c"+strings.Join(r.lines[:consoleRows-1], "\n")+"\n")
		b := newBoard(t, ra8835WriteOnly)
		daemon := b.serve(t, config+noRepair)
		for _, thread := range threads(t, daemon) {
			id, err := strconv.Atoi(filepath.Base(thread))
			must(t, err)
			must(t, unix.SchedSetAttr(id, &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: 2}, 0))
		}
		b.wantGlass(t, "", r.screens[0])
		before, _ := b.cycles(t)
		for i, screen := range r.screens[1:] {
			scroll(r.lines[consoleRows-1+i]+"\n", screen)
			b.wantGlass(t, "", screen)
		}
		b.wantIdle(t, 20*time.Millisecond)
		after, _ := b.cycles(t)
		cycles = after - before
	})
	return cycles
}

// whileBusy calls do while another task takes the core again and again, each
// time for longer than the rest that the daemon waits for.
func whileBusy(t *testing.T, do func()) {
	ctx, cancel := context.WithTimeout(t.Context(), waitTimeout)
	var busy sync.WaitGroup
	defer busy.Wait()
	defer cancel()
	started := make(chan error)
	busy.Go(func() {
		runtime.LockOSThread() // the thread ends with the goroutine, and its priority with it
		started <- unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: 1}, 0)
		for ctx.Err() == nil {
			_ = unix.Nanosleep(&unix.Timespec{Nsec: 400e3}, nil) // a signal only cuts it short
			for start := time.Now(); time.Since(start) < 3*time.Millisecond; {
				continue
			}
		}
	})
	must(t, <-started)
	do()
}

// testScroll compares the cycles for a console that scrolls by a line with those
// for the same screens, each written whole.
func testScroll(t *testing.T) {
	const limit = 1.1
	loadModule(t, "raiofb", "")
	m, err := fbdev.OpenModule("panel", glassWidth, glassHeight, fbdev.XRGB8888())
	must(t, err)
	must(t, m.Close())
	r := newScrollRig(t)
	printLine := func(line string, _ *image.Gray) { r.print(t, line) }

	settled := r.cycles(t, "settled", "", func(_ string, screen *image.Gray) {
		must(t, os.WriteFile(fbPath, pixels(screen, 32), 0))
	})
	live := r.cycles(t, "live", "", printLine)
	busy := r.cycles(t, "busy", "[framebuffer]\nconsole_wait = \"1s\"", func(line string, _ *image.Gray) {
		whileBusy(t, func() { r.print(t, line) })
	})
	unawaited := r.cycles(t, "no-wait", "[framebuffer]\nconsole_wait = \"0s\"", printLine)

	over := func(cycles int) float64 { return float64(cycles) / float64(settled) }
	t.Logf("scroll: %d cycles a line live, over %d settled: %.2f, limit %v; on a busy core %.2f; with no wait %.1f; at 619d086 7 to 12",
		live/scrolledRows, settled/scrolledRows, over(live), limit, over(busy), over(unawaited))
	if over(live) > limit || over(busy) > limit {
		t.Error("half-drawn frames have been sent")
	}
	if over(unawaited) < 2*limit {
		t.Error("with no wait the frames are whole too, so this check shows nothing")
	}
}
