//go:build vm

package vm

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/tests/vm/relay"
)

// These checks assert counts and order, and print the rest. The guest's clock
// gives each instruction a nanosecond, so a share of its CPU is that of a core
// that runs 1,000 million instructions a second, whatever the host.

const noRepair = "\n[repair]\nenabled = false\n"

// usage is what a daemon has used, kernel time included.
type usage struct {
	elapsed, cpu          time.Duration
	wakeUps, read, cycles int // read is in bytes
}

func threads(t *testing.T, daemon *process) []string {
	paths, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*", daemon.cmd.Process.Pid))
	must(t, err)
	return paths
}

// measure returns what the daemon uses in the next d.
func (b board) measure(t *testing.T, daemon *process, d time.Duration) (u usage) {
	start := time.Now()
	for _, sign := range []int{-1, 1} {
		if sign > 0 {
			time.Sleep(d)
		}
		writes, reads := b.cycles(t)
		u.cycles += sign * (writes + reads)
		u.read += sign * procNumber(t, fmt.Sprintf("/proc/%d/io", daemon.cmd.Process.Pid), "rchar:")
		for _, thread := range threads(t, daemon) {
			text, err := os.ReadFile(thread + "/schedstat")
			if errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.ESRCH) { // the thread has ended meanwhile
				continue
			}
			must(t, err)
			var running, waiting, timeslices int
			_, err = fmt.Sscan(string(text), &running, &waiting, &timeslices)
			must(t, err)
			u.cpu += time.Duration(sign * running)
			u.wakeUps += sign * timeslices
		}
	}
	u.elapsed = time.Since(start)
	return u
}

func (u usage) print(t *testing.T, daemon *process) {
	t.Helper()
	status, seconds := fmt.Sprintf("/proc/%d/status", daemon.cmd.Process.Pid), u.elapsed.Seconds()
	t.Logf("idle: %.3f%% of the CPU, %.1f thread wake-ups and %.0f bus cycles a second, %.1f MB resident (%.1f MB private)",
		100*u.cpu.Seconds()/seconds, float64(u.wakeUps)/seconds, float64(u.cycles)/seconds,
		float64(procNumber(t, status, "VmRSS:"))*1024/1e6, float64(procNumber(t, status, "RssAnon:"))*1024/1e6)
}

func testIdle(t *testing.T) {
	t.Run("module", checkStillModule)
	t.Run("repair", checkStillWithRepair)
	t.Run("file", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "screen.raw")
		checkStillPolled(t, fmt.Sprintf("[framebuffer]\nsource = \"file\"\npath = %q", path))
	})
	t.Run("device", func(t *testing.T) {
		loadModule(t, "vfb", "vfb_enable=1")
		setSize(t, openApp(t, fbPath, 1), image.Pt(glassWidth, glassHeight), 32, 0)
		checkStillPolled(t, vfbConfig)
	})
}

func checkStillModule(t *testing.T) {
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8806Int)
	daemon := b.serve(t, keypadConfig+"[touch]"+noRepair)
	picture := pattern(glassWidth, glassHeight, 1)
	b.show(t, picture)
	b.tap(t, openInput(t, keypadName), 'e')
	b.stroke(t, image.Pt(100, 100))
	b.wantIdle(t, 300*time.Millisecond)
	eventually(t, func() error {
		u := b.measure(t, daemon, 2*time.Second)
		if u.wakeUps != 0 || u.cycles != 0 {
			return fmt.Errorf("a daemon with nothing to do used %+v", u)
		}
		u.print(t, daemon)
		return nil
	})

	// With real-time priority on the only CPU, the daemon runs before write returns
	// and until it has to wait. If that were for a timer, the bus would not have moved.
	for _, thread := range threads(t, daemon) {
		id, err := strconv.Atoi(filepath.Base(thread))
		must(t, err)
		must(t, unix.SchedSetAttr(id, &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: 1}, 0))
	}
	fb := open(t, fbPath, os.O_WRONLY)
	picture.Pix[0] ^= 0xff
	pixel := pixels(picture, 32)[:4]
	b.relay.Mark()
	before, err := relay.Now()
	must(t, err)
	_, err = fb.Write(pixel)
	must(t, err)
	after, err := relay.Now()
	must(t, err)
	b.wantGlass(t, "", picture)
	first, _ := b.relay.FirstChange()
	if first < before || first > after {
		t.Errorf("the bus moved %v after the write began, which took %v", first-before, after-before)
	}
	t.Logf("idle: the bus moves %v after a write begins", first-before)
}

// checkStillWithRepair has the default settings.
func checkStillWithRepair(t *testing.T) {
	const round, frameBytes = 3 * time.Second, glassWidth * glassHeight / 8
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8806Int)
	daemon := b.serve(t, keypadConfig+"[touch]")
	b.show(t, pattern(glassWidth, glassHeight, 1))
	time.Sleep(round) // the first round starts that long after the init
	u := b.measure(t, daemon, 2*round)
	u.print(t, daemon)
	if rounds := int(u.elapsed/round) + 1; u.cycles > rounds*frameBytes/8 {
		t.Errorf("%d cycles in at most %d rounds of repair", u.cycles, rounds)
	}
	// Each round rewrites a fifteenth of the picture.
	if u.cycles < 2*frameBytes/15 {
		t.Errorf("%d cycles are fewer than two rounds of repair take", u.cycles)
	}
}

func checkStillPolled(t *testing.T, config string) {
	const gap, frameBytes = 250 * time.Millisecond, glassWidth * glassHeight * 4
	b := newBoard(t, ra8835WriteOnly)
	daemon := b.serve(t, config+noRepair)
	time.Sleep(4 * time.Second) // polling has slowed down fully
	u := b.measure(t, daemon, 2*time.Second)
	u.print(t, daemon)
	if polls := u.read / frameBytes; polls == 0 || polls > int(u.elapsed/gap)+2 || u.cycles != 0 {
		t.Errorf("%d polls and %d bus cycles in %v", polls, u.cycles, u.elapsed)
	}
}
