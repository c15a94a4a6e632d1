//go:build install

package install

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/warthog618/go-gpiocdev"
)

// The columns of a terminal tell which screen it is on.
const onPanel, onMonitor = 320 / 6, 640 / 8

func columns(tty int) (int, error) {
	cells, err := os.ReadFile(fmt.Sprintf("/dev/vcsa%d", tty))
	if err != nil {
		return 0, err
	}
	return int(cells[1]), nil
}

func waitColumns(t *testing.T, tty, want int) {
	t.Helper()
	eventually(t, func() error {
		got, err := columns(tty)
		if err == nil && got != want {
			err = fmt.Errorf("tty%d has %d columns, want %d", tty, got, want)
		}
		return err
	})
}

func checkFront(t *testing.T, tty int) error {
	if got := strings.TrimSpace(read(t, "/sys/class/tty/tty0/active")); got != fmt.Sprint("tty", tty) {
		return fmt.Errorf("%s is in front, want tty%d", got, tty)
	}
	return nil
}

// setMonitor gives the graphics card its driver, or takes that away.
func setMonitor(t *testing.T, present bool) {
	if present {
		sh(t, "modprobe bochs")
		return
	}
	sh(t, "cd /sys/bus/pci/drivers/bochs-drm; echo 0000:* >unbind; udevadm settle; rmmod bochs")
}

// lateMonitor is HDMI whose driver comes after the panels.
func (g *guest) lateMonitor(t *testing.T) {
	write(t, "/dev/tty2", "\r\n")
	setMonitor(t, true)
	waitColumns(t, 2, onMonitor)
	waitColumns(t, 1, onMonitor)
	waitColumns(t, 9, onPanel)
	g.wantLogin(t)
	must(t, checkFront(t, 1))
	const where = "tty9, not in front: the keypad and keyboards type into tty1"
	wantIn(t, sh(t, "raiofb ctl --panel panel status"), where)
	wantIn(t, sh(t, "raiofb doctor --config /etc/raiofb/panel.toml"), where)

	// The terminal keeps its font when its prompt starts anew, as it does after a logout.
	write(t, "/dev/tty9", "\033cgone")
	waitGlass(t, g.glass, showsLine(t, "6x10", "gone"))
	sh(t, "systemctl restart getty@tty9")
	g.wantLogin(t)

	t.Run("program", func(t *testing.T) {
		inverted := func(x, y int) bool { return !squares(12)(x, y) } // as the example's config has it
		startApp(t, "/dev/raiofb-panel", 320, 240).draw(squares(12))
		waitGlass(t, g.glass, shows(inverted))
		write(t, "/dev/tty9", "not over the program\r\n")
		time.Sleep(2 * time.Second)
		waitGlass(t, g.glass, shows(inverted))
	})
	write(t, "/dev/tty9", "\r\nafter it\r\n")
	waitGlass(t, g.glass, showsLine(t, "6x10", "after it"))
	t.Log(sh(t, "grep -E 'VmRSS|RssAnon' /proc/$(systemctl show --value -p MainPID raiofb-console@panel)/status"))

	sh(t, "systemctl stop raiofb@panel")
	waitColumns(t, 9, onMonitor)
	waitGlass(t, g.glass, shows(blank))

	// Another terminal and another font, by the settings.
	restore := edit(t, `mode = "login"`, "mode = \"login\"\ntty = 10\nfont = \"5x8\"")
	sh(t, "systemctl start raiofb@panel")
	waitGlass(t, g.glass, showsLine(t, "5x8", "guest login:"))
	eventually(t, func() error { return checkFront(t, 10) })
	waitColumns(t, 1, onMonitor)
	restore()
	sh(t, "systemctl reload raiofb@panel")
	waitColumns(t, 10, onMonitor)
	waitGlass(t, g.glass, showsLine(t, "6x10", "after it"))
}

// busyPin has a daemon that cannot start, and whose config names the user's terminal.
func (g *guest) busyPin(t *testing.T) {
	sh(t, "systemctl stop raiofb@panel; chvt 2")
	defer edit(t, `mode = "login"`, "mode = \"login\"\ntty = 1")()
	line, err := gpiocdev.RequestLine("gpiochip0", 16, gpiocdev.AsInput)
	must(t, err)
	if _, err := try(t, "systemctl start raiofb@panel"); err == nil {
		t.Error("it started without its RS line")
	}
	eventually(t, func() error {
		if n, err := columns(1); n != onMonitor || checkFront(t, 2) != nil {
			t.Fatalf("tty1 has %d columns (%v), and %v", n, err, checkFront(t, 2))
		}
		_, err := try(t, "journalctl -b -o cat -u raiofb@panel | grep -q 'this start waits'")
		return err
	})

	must(t, line.Close())
	pid := waitRunning(t, "panel", "")
	eventually(t, func() error { return checkFront(t, 1) })
	waitColumns(t, 1, onPanel)

	sh(t, "chvt 2; kill -9 %s", pid)
	waitColumns(t, 1, onMonitor)
	waitRunning(t, "panel", pid)
	write(t, "/dev/tty1", "\r\nnot raised again\r\n")
	waitGlass(t, g.glass, showsLine(t, "6x10", "not raised again"))
	must(t, checkFront(t, 2))
	sh(t, "systemctl stop raiofb@panel; chvt 1")
}

// monitorAfterStop has a monitor come when a panel has switched the console off, and has stopped.
// It leaves the guest without the monitor.
func (g *guest) monitorAfterStop(t *testing.T) {
	setMonitor(t, false)
	restore := edit(t, `mode = "login"`, `mode = "off"`)
	sh(t, "systemctl reload raiofb@emulator; systemctl start raiofb@panel; systemctl stop raiofb@panel")
	const isBound = `grep -qx 1 "$(dirname "$(grep -l 'frame buffer' /sys/class/vtconsole/*/name)")/bind"`
	sh(t, "if %s; then echo the console is still on; exit 1; fi", isBound)
	setMonitor(t, true)
	eventually(t, func() error { _, err := try(t, isBound); return err })
	waitColumns(t, 1, onMonitor)

	setMonitor(t, false)
	restore()
	sh(t, "systemctl start raiofb@panel; systemctl reload raiofb@emulator; systemctl restart getty@tty1")
	g.wantLogin(t)
}
