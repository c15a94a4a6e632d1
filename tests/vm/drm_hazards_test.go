//go:build vm

package vm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// useTerminals keeps the console on the panel busy, switches terminals and makes a pty.
func useTerminals(t *testing.T) {
	t.Helper()
	run(t, "sh", "-ec", "for n in 8 1 8 1; do seq 100 >/dev/tty1; sleep 0.1; chvt $n; done; exec 3<>/dev/ptmx")
}

// fillLog leaves no room in a descriptor that a log is written to.
func fillLog(t *testing.T, write func([]byte) error) {
	for range 1 << 20 {
		if err := write([]byte("\n")); err != nil {
			if !errors.Is(err, unix.EAGAIN) {
				t.Fatal(err)
			}
			return
		}
	}
	t.Fatal("the log never fills up")
}

func (m installed) checkStoppedDaemon(t *testing.T) {
	server := mainPID(t, drmUnit, 0)
	stopped := []int{mainPID(t, daemonUnit, 0), mainPID(t, "systemd-journald", 0)}
	for _, pid := range stopped {
		must(t, syscall.Kill(pid, syscall.SIGSTOP))
	}
	process, err := unix.PidfdOpen(server, 0)
	must(t, err)
	log, err := unix.PidfdGetfd(process, 2, 0)
	must(t, err)
	fillLog(t, func(b []byte) error { return unix.Send(log, b, unix.MSG_DONTWAIT) })
	must(t, errors.Join(unix.Close(log), unix.Close(process)))

	useTerminals(t)
	c := openConsole(t)
	c.print(t, "written meanwhile")
	// No watchdog has restarted a process.
	for _, pid := range stopped {
		wantText(t, run(t, "cat", fmt.Sprintf("/proc/%d/status", pid)), "T (stopped)")
		must(t, syscall.Kill(pid, syscall.SIGCONT))
	}
	if now := mainPID(t, drmUnit, 0); now != server {
		t.Errorf("process %d has replaced %d", now, server)
	}
	m.wantGlass(t, "", c.render("written meanwhile"))
}

// expectUnplug lets the kernel say, until the test ends, that a transfer has been lost.
func expectUnplug(t *testing.T) {
	guestLog.wantNoneUpTo(t, logWarning)
	t.Cleanup(func() {
		guestLog.wantNoneUpTo(t, logWarning, "Failed to flush framebuffer", "enqueue for inactive port", "sendmsg failed")
	})
}

func (m installed) checkWatchdog(t *testing.T) {
	expectUnplug(t)
	touchPages(t, framebufferLink)
	server, daemon := mainPID(t, drmUnit, 0), mainPID(t, daemonUnit, 0)
	must(t, syscall.Kill(server, syscall.SIGSTOP))
	useTerminals(t)
	mainPID(t, drmUnit, server)
	wantText(t, run(t, "journalctl", "-u", drmUnit), "status=9/KILL")
	wantNoSpinning(t)

	// The same daemon finds the new screen, and the login goes back on it.
	eventually(t, func() error {
		return exec.Command("sh", "-c", "raiofb ctl status | grep -q tty1 && stty -F /dev/tty1 size | grep -qx '30 40'").Run()
	})
	c := openConsole(t)
	c.print(t, "on the new screen")
	m.wantGlass(t, "new-screen", c.render("on the new screen"))
	if now := mainPID(t, daemonUnit, 0); now != daemon {
		t.Errorf("process %d has replaced %d", now, daemon)
	}
}

// touchPages stores through a mapping of a framebuffer, and lets go of it.
func touchPages(t *testing.T, framebuffer string) {
	a := openApp(t, framebuffer, 4*128*32)
	clear(a.memory)
	must(t, a.Sync())
	a.close()
}

// wantNoSpinning waits until the only CPU is idle for most of a second.
func wantNoSpinning(t *testing.T) {
	t.Helper()
	idle := func() (seconds float64) {
		text, err := os.ReadFile("/proc/uptime")
		must(t, err)
		_, err = fmt.Sscan(string(text), new(float64), &seconds)
		must(t, err)
		return seconds
	}
	eventually(t, func() error {
		before := idle()
		time.Sleep(time.Second)
		if share := idle() - before; share < 0.5 {
			return fmt.Errorf("the CPU is idle for %.0f%% of a second", 100*share)
		}
		return nil
	})
}

func wantUnplugged(t *testing.T, panel string) {
	t.Helper()
	eventually(t, func() error {
		if exist("/dev/dri/raiofb-"+panel) == nil || exist("/dev/raiofb-"+panel) == nil {
			return errors.New("the screen is still there")
		}
		return nil
	})
	wantNoSpinning(t)
}

// checkByHand has no systemd in sight, and a log that is full from the start.
func (m installed) checkByHand(t *testing.T) {
	var ends [2]int
	must(t, unix.Pipe2(ends[:], unix.O_NONBLOCK|unix.O_CLOEXEC))
	fillLog(t, func(b []byte) error { _, err := unix.Write(ends[1], b); return err })
	must(t, unix.SetNonblock(ends[1], false))
	closeAtEnd(t, os.NewFile(uintptr(ends[0]), "log"))
	log := os.NewFile(uintptr(ends[1]), "log")
	closeAtEnd(t, log)

	snapshot := filepath.Join(t.TempDir(), "glass.pbm")
	config := saveConfig(t, "hand", emulatedConfig(snapshot))
	cmd := exec.Command("unshare", "--mount", "sh", "-c", `mount -t tmpfs none /run/systemd && exec raiofb drm --config "$0"`, config)
	cmd.Stdout, cmd.Stderr = log, log
	server := start(t, cmd)
	eventually(t, func() error {
		if procNumber(t, fmt.Sprintf("/proc/%d/status", cmd.Process.Pid), "Uid:") == 0 {
			return errors.New("it is still root")
		}
		return exist("/dev/raiofb-hand")
	})
	daemon := start(t, exec.Command("raiofb", "run", "--config", config))
	daemon.expect(t, `\bready\b`)
	touchPages(t, "/dev/raiofb-hand")
	want := pattern(128, 32, 4)
	must(t, os.WriteFile("/dev/raiofb-hand", pixels(want, 32), 0))
	wantSnapshot(t, snapshot, want)
	// The kernel itself ends it if it stalls.
	expectUnplug(t)
	if status := server.signal(t, syscall.SIGSTOP); status != -1 {
		t.Errorf("it has ended with status %d", status)
	}
	daemon.expect(t, "no frames.*its process is not running")
	wantUnplugged(t, "hand")
}

func (m installed) checkOutlivesDaemon(t *testing.T) {
	server := mainPID(t, drmUnit, 0)
	a := openApp(t, framebufferLink, 4*glassWidth*glassHeight)
	for i, event := range []struct {
		command  string
		restarts bool
	}{
		{"systemctl kill --signal=KILL " + daemonUnit, true},
		{"systemctl reload " + daemonUnit, false},
		{"systemctl enable " + daemonUnit + " && systemctl isolate --no-block multi-user.target", false},
		{"systemctl restart " + daemonUnit, true},
		{"dpkg --install --force-depends " + debPath, true},
	} {
		daemon := mainPID(t, daemonUnit, 0)
		run(t, "sh", "-c", event.command)
		want := pattern(glassWidth, glassHeight, uint64(10+i))
		copy(a.memory, pixels(want, 32))
		if event.restarts {
			mainPID(t, daemonUnit, daemon)
		}
		m.wantGlass(t, "", want)
		if now := mainPID(t, drmUnit, 0); now != server {
			t.Fatalf("after %q, process %d has replaced %d", event.command, now, server)
		}
	}

	// Nor does a new size take the screen from a program.
	m.configure(t, drmSource+consoleOff+"[picture]\nrotate = 90\n")
	for _, verb := range []string{"reload", "restart"} {
		if start(t, exec.Command("systemctl", verb, daemonUnit)).wait(t) == 0 {
			t.Errorf("a %s has succeeded", verb)
		}
	}
	wantText(t, run(t, "journalctl", "-t", "raiofb"), "320x240 and not 240x320", fmt.Sprintf("while process %d has it open", os.Getpid()))
	expectUnplug(t)
	a.close()
	mainPID(t, drmUnit, server)
	mainPID(t, daemonUnit, 0)
	want := pattern(glassHeight, glassWidth, 20)
	must(t, os.WriteFile(framebufferLink, pixels(want, 32), 0))
	m.wantGlass(t, "turned", remap(want, glassWidth, glassHeight, rotations[1].pixelAt))
	wantNoSpinning(t)
}

// checkUnplug takes the screen away in each of the other ways, after it has been mapped.
// The guest's shutdown comes next, and must not wait for what keeps the framebuffers open.
func (m installed) checkUnplug(t *testing.T) {
	expectUnplug(t)
	touchPages(t, framebufferLink)
	server := mainPID(t, drmUnit, 0)
	run(t, "sh", "-c", "kill -9 $(pidof raiofb)")
	mainPID(t, drmUnit, server)
	mainPID(t, daemonUnit, 0)
	wantNoSpinning(t)

	touchPages(t, framebufferLink)
	start(t, exec.Command("systemctl", "stop", "raiofb*")).wait(t) // it fails where there is a hold
	wantUnplugged(t, "panel")

	systemctl(t, "start", daemonUnit)
	touchPages(t, framebufferLink)
	run(t, "dpkg", "--purge", "raiofb")
	systemctl(t, "daemon-reexec")
	wantUnplugged(t, "panel")
	if left := run(t, "sh", "-c", "pidof raiofb; grep raiofb /etc/passwd; ls /run | grep raiofb; true"); strings.TrimSpace(left) != "" {
		t.Errorf("left behind:\n%s", left)
	}
}
