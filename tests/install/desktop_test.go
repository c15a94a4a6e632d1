//go:build install

package install

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// desktopInFront returns an error unless Xorg runs and has the terminal in front in graphics mode.
func desktopInFront(t *testing.T) error {
	const kdGetMode, kdGraphics = 0x4b3b, 1 // linux/kd.h
	if _, err := try(t, "systemctl is-active desktop"); err != nil {
		return err
	}
	if err := checkFront(t, 7); err != nil {
		return err
	}
	tty, err := os.OpenFile("/dev/tty7", os.O_RDONLY|unix.O_NOCTTY, 0)
	if err != nil {
		return err
	}
	mode, err := unix.IoctlGetUint32(int(tty.Fd()), kdGetMode)
	if err == nil && mode != kdGraphics {
		err = errors.New("tty7 is in text mode")
	}
	return errors.Join(err, tty.Close())
}

func (g *guest) waitDesktop(t *testing.T) {
	eventually(t, func() error { return desktopInFront(t) })
}

// besideDesktop checks that the panel has a live terminal of its own, and the desktop stays in front.
func (g *guest) besideDesktop(t *testing.T) {
	g.waitDesktop(t)
	waitGlass(t, g.glass, showsLine(t, "6x10", banner(t, 9)))
	g.wantLogin(t)
	write(t, "/dev/tty9", "\r\nwritten behind the desktop\r\n")
	waitGlass(t, g.glass, showsLine(t, "6x10", "written behind the desktop"))

	consoleLine := regexp.MustCompile(`(?m)^.*\bconsole\b.*$`)
	for _, command := range []string{"ctl --panel panel status", "doctor --config /etc/raiofb/panel.toml"} {
		out, _ := try(t, "raiofb %s", command) // the doctor may find fault with other things in a guest
		t.Logf("$ raiofb %s\n%s", command, out)
		wantIn(t, strings.Join(consoleLine.FindAllString(out, -1), "\n"), "tty9", "tty7")
	}
	must(t, desktopInFront(t))
}
