package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Relative paths start at the config's folder.
const idleConfig = `[panel]
chip = "ra8835a"
size = "320x240"
clock = "10MHz"

[bus]
type = "emulator"

[framebuffer]
source = "file"
path = "frame"

[control]
socket = "control"
`

// settleTime is the time in which polling slows down to its idle rate.
const settleTime = 6 * time.Second

// idle runs the real daemon on a file that does not change.
func idle(r *report, idleTime time.Duration) (err error) {
	dir, err := os.MkdirTemp("", "raiofb-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	ctx, stop := context.WithTimeout(context.Background(), 10*time.Minute+idleTime)
	defer stop()

	binary, config := filepath.Join(dir, "raiofb"), filepath.Join(dir, "bench.toml")
	build := exec.CommandContext(ctx, "go", "build", "-o", binary, "raiofb/cmd/raiofb")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("build the daemon: %w\n%s", err, out)
	}
	if err := errors.Join(
		os.WriteFile(config, []byte(idleConfig), 0o600),
		os.WriteFile(filepath.Join(dir, "frame"), colourNoise(320, 240, 1).Pix, 0o600),
	); err != nil {
		return err
	}
	var log bytes.Buffer
	daemon := exec.CommandContext(ctx, binary, "run", "--config", config)
	daemon.Stderr = &log
	if err := daemon.Start(); err != nil {
		return err
	}
	share, resident, err := watch(daemon.Process.Pid, idleTime)
	if err := errors.Join(err, daemon.Process.Signal(syscall.SIGTERM), daemon.Wait()); err != nil {
		return fmt.Errorf("run the daemon: %w\n%s", err, &log)
	}
	r.table(fmt.Sprintf("The daemon on a still 320x240 file for %v, with repair and an emulated RA8835A", idleTime), "figure", "", "limit")
	r.row("% of a core", 100*share, within(r, 100*share, 1))
	r.row("peak resident MB", resident, within(r, resident, 15))
	return nil
}

func watch(pid int, idleTime time.Duration) (share, megabytes float64, err error) {
	time.Sleep(settleTime)
	before, err := cpuTime(pid)
	if err != nil {
		return 0, 0, err
	}
	time.Sleep(idleTime)
	after, err := cpuTime(pid)
	if err != nil {
		return 0, 0, err
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, 0, err
	}
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	if _, err := fmt.Sscan(peak, &kilobytes); err != nil {
		return 0, 0, fmt.Errorf("read VmHWM: %w", err)
	}
	return float64(after-before) / float64(idleTime), kilobytes * 1024 / 1e6, nil
}

// cpuTime returns the CPU time of a process. It reads the process's own clock, because /proc
// counts in steps of 10 ms.
func cpuTime(pid int) (time.Duration, error) {
	const scheduled = 2 // CPUCLOCK_SCHED, as clock_getcpuclockid(3) encodes it
	var t unix.Timespec
	if err := unix.ClockGettime(int32(^pid<<3|scheduled), &t); err != nil {
		return 0, fmt.Errorf("read the daemon's CPU time: %w", err)
	}
	return time.Duration(t.Nano()), nil
}
