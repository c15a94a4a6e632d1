//go:build vm

package vm

import (
	"context"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"raiofb/internal/drm"
)

// The limits of a DRM screen. The guest's time counts instructions, one a nanosecond.
const (
	flipLimit     = time.Millisecond
	residentLimit = 15e6
)

func testDRMFigures(t *testing.T) {
	m := install(t)
	m.configure(t, drmSource+consoleOff+noRepair)
	systemctl(t, "start", daemonUnit)
	m.showPattern(t, 1)
	systemctl(t, "stop", daemonUnit)
	t.Run("flip", measureFlip)
	t.Run("idle", measureIdle)
}

// openScreen takes the daemon's place, to see when a frame arrives.
func openScreen(t *testing.T) (next func()) {
	source, err := drm.Open(drm.SocketPath("panel"), image.Pt(glassWidth, glassHeight))
	must(t, err)
	closeAtEnd(t, source)
	ctx, cancel := context.WithTimeout(t.Context(), waitTimeout)
	t.Cleanup(cancel)
	return func() {
		_, err := source.Next(ctx)
		must(t, err)
	}
}

func measureFlip(t *testing.T) {
	// Every row differs, and only at its end, which is the most work.
	first, second := white(glassWidth, glassHeight), white(glassWidth, glassHeight)
	fill(second, image.Rect(glassWidth-1, 0, glassWidth, glassHeight), 0)
	c := openCard(t, [2][]byte{pixels(first, 32), pixels(second, 32)})
	next := openScreen(t)
	next()
	delays := make([]time.Duration, 51)
	for i := range delays {
		began := time.Now()
		c.flip(t, (i+1)%2)
		next()
		delays[i] = time.Since(began).Round(10 * time.Microsecond)
		c.awaitFlip(t)
	}
	slices.Sort(delays)
	median := delays[len(delays)/2]
	t.Logf("drm: a page flip arrives in %v (median; %v to %v; limit %v)", median, delays[0], delays[len(delays)-1], flipLimit)
	if median > flipLimit {
		t.Error("that is over the limit")
	}
	status := fmt.Sprintf("/proc/%d/status", mainPID(t, drmUnit, 0))
	resident := float64(procNumber(t, status, "VmHWM:")) * 1024
	t.Logf("drm: at most %.1f MB resident, and now %.1f MB private (limit %.0f MB)",
		resident/1e6, float64(procNumber(t, status, "RssAnon:"))*1024/1e6, residentLimit/1e6)
	if resident > residentLimit {
		t.Error("that is over the limit")
	}
}

// wakeUps returns how often the threads of some processes have run, and for how long.
func wakeUps(t *testing.T, pids []string) (timeslices int, cpu time.Duration) {
	for _, pid := range pids {
		threads, err := filepath.Glob("/proc/" + pid + "/task/*/schedstat")
		if err != nil || len(threads) == 0 {
			t.Fatalf("process %s has no threads: %v", pid, err)
		}
		for _, thread := range threads {
			text, err := os.ReadFile(thread)
			must(t, err)
			var running time.Duration
			var own int
			_, err = fmt.Sscan(string(text), &running, new(int), &own)
			must(t, err)
			timeslices += own
			cpu += running
		}
	}
	return timeslices, cpu
}

func measureIdle(t *testing.T) {
	const span = 10 * time.Second
	during := func(pids ...string) (int, time.Duration) {
		timeslices, cpu := wakeUps(t, pids)
		time.Sleep(span)
		laterTimeslices, laterCPU := wakeUps(t, pids)
		return laterTimeslices - timeslices, laterCPU - cpu
	}
	time.Sleep(time.Second)
	timeslices, cpu := during(strconv.Itoa(mainPID(t, drmUnit, 0)))
	t.Logf("drm: idle, feeding the watchdog takes %.1f thread wake-ups a second and %.4f%% of the CPU",
		float64(timeslices)/span.Seconds(), 100*cpu.Seconds()/span.Seconds())

	for _, unit := range []string{drmUnit, daemonUnit} {
		folder := "/run/systemd/system/" + unit + ".service.d"
		must(t, os.MkdirAll(folder, 0o755))
		must(t, os.WriteFile(folder+"/quiet.conf", []byte("[Service]\nWatchdogSec=0\n"), 0o644))
	}
	systemctl(t, "daemon-reload")
	systemctl(t, "restart", drmUnit, daemonUnit)
	pids := strings.Fields(run(t, "sh", "-c", "grep -lxE 'raiofb|vhci_[rt]x' /proc/[0-9]*/comm 2>/dev/null | cut -d/ -f3"))
	if len(pids) != 4 {
		t.Fatalf("the daemon, the screen's process and the kernel's two threads are %v", pids)
	}
	eventually(t, func() error {
		timeslices, _ = during(pids...)
		if timeslices != 0 {
			return fmt.Errorf("%d wake-ups in %v", timeslices, span)
		}
		return nil
	})
	t.Logf("drm: idle, with no watchdog and no repair, neither it, the daemon nor vhci_hcd wakes in %v", span)
}
