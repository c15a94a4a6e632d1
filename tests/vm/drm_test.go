//go:build vm

package vm

import (
	"errors"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"raiofb/gpio"
	"raiofb/internal/picture"
)

const (
	debPath = "/raiofb.deb"

	framebufferLink, cardLink = "/dev/raiofb-panel", "/dev/dri/raiofb-panel"
	daemonUnit, drmUnit       = "raiofb@panel", "raiofb-drm@panel"

	drmSource  = "[framebuffer]\nsource = \"drm\"\n"
	loginOn1   = "[console]\nmode = \"login\"\ntty = 1\n"
	consoleOff = "[console]\nmode = \"off\"\n"
)

// installed is a machine with the package, and the panel of panel.toml, which has every kind of input and a backlight.
type installed struct{ board }

func install(t *testing.T) installed {
	run(t, "dpkg", "--install", "--force-depends", debPath)
	w := ra8806Int
	w.wired |= gpio.Backlight
	return installed{newBoard(t, w)}
}

func (m installed) configure(t *testing.T, more string) {
	must(t, os.WriteFile("/etc/raiofb/panel.toml", []byte(m.config(keypadConfig+"repeat = false\n[touch]\n"+more)), 0o644))
}

// testDRMService has steps that build on each other.
func testDRMService(t *testing.T) {
	m := install(t)
	if !t.Run("advice", m.followAdvice) {
		return
	}
	for _, step := range []struct {
		name string
		run  func(*testing.T)
	}{
		{"privilege", m.checkPrivilege},
		{"console", m.checkConsole},
		{"blanking", m.checkBlanking},
		{"backlight", m.checkBacklight},
		{"stopped-daemon", m.checkStoppedDaemon},
		{"watchdog", m.checkWatchdog},
		{"monitor", m.addMonitor},
		{"pacing", m.checkPacing},
		{"programs", m.checkPrograms},
		{"second-panel", m.checkSecondPanel},
		{"by-hand", m.checkByHand},
		{"outlives-daemon", m.checkOutlivesDaemon},
		{"unplug", m.checkUnplug},
	} {
		t.Run(step.name, step.run)
	}
}

func systemctl(t *testing.T, args ...string) string {
	t.Helper()
	return strings.TrimSpace(run(t, "systemctl", args...))
}

// mainPID waits until a unit is running in a process other than old.
func mainPID(t *testing.T, unit string, old int) (pid int) {
	t.Helper()
	eventually(t, func() error {
		state := systemctl(t, "show", "-p", "MainPID,SubState", unit)
		if _, err := fmt.Sscanf(state, "MainPID=%d\nSubState=running", &pid); err != nil || pid == old {
			return fmt.Errorf("%s has %q", unit, state)
		}
		return nil
	})
	return pid
}

func deviceProperties(t *testing.T, device string) string {
	return run(t, "udevadm", "info", "--query=property", device)
}

// followAdvice starts as someone does whose kernel has no module of ours.
func (m installed) followAdvice(t *testing.T) {
	const fix = `set source = "drm" in [framebuffer]`
	m.configure(t, loginOn1)
	doctor := start(t, exec.Command("raiofb", "doctor"))
	doctor.expect(t, `FAIL +module .*\n.*`+regexp.QuoteMeta(fix))
	doctor.wait(t)
	systemctl(t, "start", daemonUnit, "raiofb-console@panel")
	wantText(t, run(t, "journalctl", "-u", daemonUnit), strings.Trim(strconv.Quote(fix), `"`))

	// A reload refuses, and leaves the panel its framebuffer.
	m.configure(t, drmSource+loginOn1)
	if start(t, exec.Command("systemctl", "reload", daemonUnit)).wait(t) == 0 || exist(cardLink) == nil {
		t.Error("a reload has changed the source")
	}
	must(t, exist(framebufferLink))
	systemctl(t, "restart", daemonUnit, "raiofb-console@panel")
	wantText(t, run(t, "raiofb", "doctor"), "the screen is plugged in")
	wantText(t, run(t, "raiofb", "ctl", "status"), framebufferLink)
	for _, device := range []string{framebufferLink, cardLink, touchscreenLink, keypadLink} {
		wantText(t, deviceProperties(t, device), "ID_SEAT=seat-raiofb-panel\n")
	}
	wantText(t, deviceProperties(t, framebufferLink), "/vhci_hcd.")
}

func (m installed) checkPrivilege(t *testing.T) {
	pid := mainPID(t, drmUnit, 0)
	uid := strings.TrimSpace(run(t, "id", "-u", "raiofb-drm"))
	tasks, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", pid))
	must(t, err)
	for _, task := range append(tasks, fmt.Sprintf("/proc/%d/status", pid)) {
		const none = ":\t0000000000000000\n"
		status, err := os.ReadFile(task)
		must(t, err)
		wantText(t, string(status), "Uid:"+strings.Repeat("\t"+uid, 4), "Groups:\t \n", "CapPrm"+none, "CapEff"+none, "CapBnd"+none, "NoNewPrivs:\t1")
	}
	if procNumber(t, fmt.Sprintf("/proc/%d/status", pid), "VmLck:") == 0 {
		t.Error("it can be paged out")
	}
	local, err := os.ReadFile("/proc/net/unix")
	must(t, err)
	descriptors, err := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	must(t, err)
	sockets := 0
	for _, fd := range descriptors {
		target, _ := os.Readlink(fd) // it may have been closed
		if inode, isSocket := strings.CutPrefix(strings.TrimSuffix(target, "]"), "socket:["); isSocket {
			sockets++
			wantText(t, string(local), " "+inode)
		}
	}
	if sockets == 0 {
		t.Error("it has no sockets at all")
	}
}

func (m installed) checkConsole(t *testing.T) {
	c := openConsole(t)
	checkScrolling(t, m.board, c)
	checkColours(t, m.board, c)
	c.print(t, "\033c")
}

func (m installed) wantLit(t *testing.T, display, backlight bool) {
	t.Helper()
	eventually(t, func() error {
		if s := m.panel.State(); s.On != display || s.BacklightLine != backlight {
			return fmt.Errorf("the display is on: %v, and the backlight: %v", s.On, s.BacklightLine)
		}
		return nil
	})
}

func (m installed) checkBlanking(t *testing.T) {
	c := openConsole(t)
	c.print(t, "before")
	app{File: open(t, framebufferLink, os.O_RDONLY)}.blank(t, fbBlankPowerdown)
	m.wantLit(t, false, false)
	c.print(t, " and after")
	m.tapGlass(t)
	m.wantLit(t, true, true)
	m.wantGlass(t, "woken", c.render("before and after"))
}

func (m installed) checkBacklight(t *testing.T) {
	found, err := filepath.Glob("/sys/class/backlight/*")
	if err != nil || len(found) != 1 {
		t.Fatalf("the backlights are %v, %v", found, err)
	}
	for _, level := range []string{"0", "40"} {
		must(t, os.WriteFile(found[0]+"/brightness", []byte(level), 0))
		m.wantLit(t, true, level != "0")
	}
	wantText(t, strings.Join(strings.Fields(run(t, "raiofb", "ctl", "status")), " "), "backlight: 40%")
	if restorers := systemctl(t, "list-units", "--all", "--no-legend", "systemd-backlight@*"); restorers != "" {
		t.Errorf("systemd would set its own level: %s", restorers)
	}
}

// addMonitor leaves the panel with no console, as the recipes want it.
func (m installed) addMonitor(t *testing.T) {
	run(t, "modprobe", "bochs")
	m.configure(t, drmSource+consoleOff)
	systemctl(t, "reload", daemonUnit)
	eventually(t, func() error {
		if cells, err := os.ReadFile("/dev/vcsa1"); err != nil || int(cells[1]) <= glassWidth/cellSize {
			return errors.Join(errors.New("tty1 is not on the monitor"), err)
		}
		return nil
	})
	m.showPattern(t, 1)
}

// showPattern writes a picture to the panel's framebuffer, and waits for it on the glass.
func (m installed) showPattern(t *testing.T, seed uint64) {
	t.Helper()
	picture := pattern(glassWidth, glassHeight, seed)
	must(t, os.WriteFile(framebufferLink, pixels(picture, 32), 0))
	m.wantGlass(t, "", picture)
}

// emulatedConfig is that of a further panel, which has no wires.
func emulatedConfig(snapshot string) string {
	return fmt.Sprintf("[panel]\nchip = \"ra8816\"\nsize = \"128x32\"\n[bus]\ntype = \"emulator\"\nsnapshot = %q\n%s", snapshot, drmSource)
}

func wantSnapshot(t *testing.T, path string, want *image.Gray) {
	t.Helper()
	wanted := filepath.Join(t.TempDir(), "wanted.pbm")
	must(t, picture.Save(wanted, want))
	eventually(t, func() error { return exec.Command("cmp", path, wanted).Run() })
}

// checkSecondPanel has a screen that takes the place of the module's framebuffer, on a
// machine with a desktop. The console never switches it on.
func (m installed) checkSecondPanel(t *testing.T) {
	const snapshot = "/run/raiofb/side/glass.pbm"
	restartWith := func(source string) {
		config := strings.Replace(emulatedConfig(snapshot), `"drm"`, source, 1)
		must(t, os.WriteFile("/etc/raiofb/side.toml", []byte(config), 0o644))
		systemctl(t, "restart", "raiofb@side")
	}
	run(t, "insmod", "/modules/raiofb/raiofb.ko")
	restartWith(`"module"`)
	const displayManager = "/etc/systemd/system/display-manager.service"
	must(t, os.WriteFile(displayManager, nil, 0o644))
	restartWith(`"drm"`)
	must(t, os.Remove(displayManager))

	want := pattern(128, 32, 2)
	must(t, os.WriteFile("/dev/raiofb-side", pixels(want, 32), 0))
	wantSnapshot(t, snapshot, want)
	m.showPattern(t, 3)
	wantText(t, deviceProperties(t, "/dev/dri/raiofb-side"), "ID_SEAT=seat-raiofb-side\n")
	if seats := run(t, "loginctl", "list-seats"); !strings.Contains(seats, "seat-raiofb-panel") || strings.Contains(seats, "side") {
		t.Errorf("a display manager would find these seats:\n%s", seats)
	}
	if backlights, _ := filepath.Glob("/sys/class/backlight/*"); len(backlights) != 1 {
		t.Errorf("the backlights are %v", backlights)
	}

	expectUnplug(t)
	restartWith(`"module"`)
	if exist("/dev/dri/raiofb-side") == nil {
		t.Error("the screen is still there")
	}
	wantText(t, deviceProperties(t, "/dev/raiofb-side"), "/raiofb-side/graphics/")
	systemctl(t, "stop", "raiofb@side")
}
