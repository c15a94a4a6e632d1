//go:build vm

package vm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
)

// testMonitor has HDMI come before or after the panel.
func testMonitor(t *testing.T) {
	t.Run("present", checkMonitorKeepsItsTerminal)
	t.Run("named", checkNamedTerminal)
	t.Run("upgrade", checkLoginOfFirstRelease)
	for _, c := range []struct{ name, settings string }{
		{"auto", ""}, {"off", "[console]\nmode = \"off\"\n"}, {"login", loginConfig(t, 256)}, {"named", loginConfig(t, 256) + "tty = 1"},
	} {
		t.Run("late-"+c.name, func(t *testing.T) { checkLateMonitor(t, c.settings, false) })
		if strings.Contains(c.settings, "login") {
			t.Run("later-"+c.name, func(t *testing.T) { checkLateMonitor(t, c.settings, true) })
		}
	}
}

func plugMonitor(t *testing.T) {
	loadModule(t, "bochs", "")
	setConsoleMode(t, kdText)
	// The kernel remembers where terminals were put, and would keep them off the next check's framebuffer.
	t.Cleanup(func() {
		fb, err := os.Open(fbPath)
		if errors.Is(err, fs.ErrNotExist) {
			return
		}
		must(t, err)
		for tty := range int32(63) {
			must(t, ioctl(fb, fbioPutCon2FBMap, &[2]int32{tty + 1, 0}))
		}
		must(t, fb.Close())
	})
	eventually(t, func() error {
		if screens, err := os.ReadFile("/proc/fb"); err != nil || !strings.Contains(string(screens), "bochs") {
			return errors.Join(errors.New("the monitor has no framebuffer"), err)
		}
		return nil
	})
}

// wantOnMonitor waits until what is typed would appear on the monitor, in a font that suits it.
func wantOnMonitor(t *testing.T) {
	t.Helper()
	eventually(t, func() error {
		tty := openTerminal(t, front(t))
		if screen := tty.screen(t); !strings.Contains(screen, "bochs") || tty.columns(t) != monitorColumns {
			return fmt.Errorf("tty%d is in front, on %q with %d columns", tty.number, screen, tty.columns(t))
		}
		return nil
	})
}

func checkLateMonitor(t *testing.T, settings string, stopped bool) {
	b := servedPanel(t, ra8835WriteOnly, settings)
	consoleService := startConsoleService(t)
	isLogin := strings.Contains(settings, "login")
	if isLogin {
		consoleService.expect(t, "a terminal is on the panel")
	} else {
		consoleService.wantSuccess(t)
	}
	if stopped {
		stopConsoleService(t, consoleService)
	}
	// By now Linux has blanked the console. The key that ends that does not reach the panel.
	if isLogin {
		app{File: open(t, fbPath, os.O_RDONLY)}.blank(t, fbBlankPowerdown)
	}
	plugMonitor(t)
	start(t, asService(t, "prepare", "--monitor")).wantSuccess(t)
	wantOnMonitor(t)
	if rows := openTerminal(t, front(t)).rows(t); rows != 480/16 {
		t.Errorf("the monitor has %d rows", rows)
	}
	if isLogin && !stopped {
		number := 1
		if !strings.Contains(settings, "tty = 1") {
			number = 9
			consoleService.expect(t, "terminal=tty9")
		}
		tty := openTerminal(t, number)
		tty.waitColumns(t, panelColumns)
		tty.print(t, "\033cstill here")
		b.wantGlass(t, "", madeUpLine("still here"))
	}
}

func checkMonitorKeepsItsTerminal(t *testing.T) {
	plugMonitor(t)
	b := servedPanel(t, ra8806Polled, loginConfig(t, 256))
	consoleService := startConsoleService(t)
	consoleService.expect(t, "terminal=tty9")
	tty := openTerminal(t, 9)
	tty.print(t, "\033cspare")
	b.wantGlass(t, "", madeUpLine("spare"))
	waitFront(t, 1)
	wantOnMonitor(t)

	// The kernel gives a new terminal the font and the Unicode map of the one in front.
	want := openTerminal(t, 1).cellsFor(t, "\u00e9\u2500")
	switchTo(t, 9)
	fresh := openTerminal(t, 12)
	fresh.waitColumns(t, monitorColumns)
	eventually(t, func() error {
		if got := fresh.cellsFor(t, "\u00e9\u2500"); got != want {
			return fmt.Errorf("a new terminal has the glyphs %q for tty1's %q", got, want)
		}
		return nil
	})

	// The user is typing in the panel's terminal when its cable falls off.
	must(t, b.panel.Inject(emu.Unplug{Reads: emu.IdleNoise}))
	consoleService.expect(t, "no terminal is on the panel")
	wantOnMonitor(t)
	must(t, b.panel.Inject(emu.Plug{}))
	consoleService.expect(t, "terminal=tty10")
	waitFront(t, 9)
	wantOnMonitor(t)
	b.panel.ForgetViolations()

	// Giving the terminal back clears the panel, but not under a program.
	picture := pattern(glassWidth, glassHeight, 1)
	copy(openApp(t, "/dev/fb1", 4*len(picture.Pix)).memory, pixels(picture, 32))
	stopConsoleService(t, consoleService)
	must(t, compare(b.waitStill(t), picture))
}

func checkNamedTerminal(t *testing.T) {
	plugMonitor(t)
	servedPanel(t, ra8835WriteOnly, loginConfig(t, 256)+"tty = 11")
	consoleService := startConsoleService(t)
	waitFront(t, 11)
	openTerminal(t, 11).waitColumns(t, panelColumns)
	stopConsoleService(t, consoleService)
	wantOnMonitor(t)

	switchTo(t, 1)
	startConsoleService(t).expect(t, "terminal=tty11")
	time.Sleep(time.Second)
	waitFront(t, 1)
}

// checkLoginOfFirstRelease undoes a login as release 0.1.0 left it.
func checkLoginOfFirstRelease(t *testing.T) {
	plugMonitor(t)
	servedPanel(t, ra8835WriteOnly, loginConfig(t, 256))
	must(t, ioctl(open(t, fbPath, os.O_RDONLY), fbioPutCon2FBMap, &[2]int32{1, 1}))
	run(t, "/usr/bin/setfont", "-C", consolePath, os.TempDir()+"/fonts/mine.psf")
	openTerminal(t, 1).waitColumns(t, panelColumns)
	must(t, os.MkdirAll("/run/raiofb-prepare", 0o700))
	must(t, os.WriteFile("/run/raiofb-prepare/panel.login", []byte(`{"TTY":1,"Screen":1,"Blinked":false}`), 0o600))
	start(t, asService(t, "prepare", "--undo", "--config", configPath("panel"))).wantSuccess(t)
	wantOnMonitor(t)
}
