//go:build install

package install

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/mono"
	"raiofb/internal/pattern"
	"raiofb/tests/vm/relay"
)

func (g *guest) bootsToLogin(t *testing.T) {
	waitRunning(t, "panel", "")
	g.wantLogin(t)

	// The boot neither waits for a panel that cannot start, nor gives it up.
	sh(t, "systemctl is-active multi-user.target")
	if after := sh(t, "systemctl show -p After multi-user.target"); strings.Contains(after, "raiofb") {
		t.Errorf("multi-user.target has %s", after)
	}
	waitLog(t, "absent", "no GPIO chip is labelled absent")
	waitLog(t, "absent", "restart counter is at 1")
	sh(t, "systemctl stop raiofb@absent")
}

func (g *guest) twoPanels(t *testing.T) {
	waitRunning(t, "emulator", "")
	for _, panel := range []string{"panel", "emulator"} {
		wantIn(t, sh(t, "readlink /sys/class/graphics/%s/device", framebuffer(t, panel)), "/raiofb-"+panel)
	}
	for _, kind := range []string{"keypad", "touchscreen"} {
		wantIn(t, sh(t, "cat /sys/class/input/$(readlink /dev/input/raiofb-emulator-%s)/device/name", kind), "raiofb emulator "+kind)
	}
	// The second panel has the console off, whichever came first.
	waitGlass(t, secondGlass, shows(pattern.Start(mono.Options{Width: 320, Height: 240}, "ra8806", "/dev/"+framebuffer(t, "emulator")).Dot))
	startApp(t, "/dev/raiofb-emulator", 320, 240).draw(squares(16))
	write(t, "/dev/tty1", "\r\nonly on the first panel\r\n")
	waitGlass(t, secondGlass, shows(squares(16)))
	waitGlass(t, g.glass, showsLine(t, "6x10", "only on the first panel"))
}

// A desktop finds its devices as this tool does: through libinput, on seat0.
func (g *guest) touchStaysOffTheDesktop(t *testing.T) {
	devices := sh(t, "libinput-list-devices")
	wantIn(t, devices, "raiofb emulator keypad")
	if strings.Contains(devices, "touchscreen") {
		t.Errorf("seat0 has the touchscreen:\n%s", devices)
	}
	wantIn(t, sh(t, "udevadm info /dev/input/raiofb-emulator-touchscreen"), "ID_INPUT_TOUCHSCREEN=1", "ID_SEAT=seat-raiofb")
}

// otherCalibration has a rule such as other displays' installers leave, which matches every touchscreen.
func (g *guest) otherCalibration(t *testing.T) {
	const rules, device = "/etc/udev/rules.d/99-other-display.rules", "/dev/input/raiofb-emulator-touchscreen"
	write(t, rules, `ENV{ID_INPUT_TOUCHSCREEN}=="1", ENV{LIBINPUT_CALIBRATION_MATRIX}="0 -1 1 1 0 0", ENV{OTHER_RULE}="1"`+"\n")
	properties := sh(t, "udevadm control --reload; udevadm trigger --settle %s; udevadm info %[1]s", device)
	must(t, os.Remove(rules))
	wantIn(t, properties, "OTHER_RULE=1")
	if strings.Contains(properties, "0 -1 1") {
		t.Errorf("the other display's calibration applies:\n%s", properties)
	}
}

func (g *guest) sandbox(t *testing.T) {
	report := sh(t, "systemd-analyze security --threshold=30 raiofb@panel.service")
	t.Log(report[strings.LastIndex(report, "\n")+1:])

	pid := waitRunning(t, "panel", "")
	wantIn(t, read(t, "/proc/"+pid+"/status"), "Uid:\t"+sh(t, "id -u raiofb")+"\t", "CapBnd:\t0000000000000000", "Seccomp:\t2")

	// The group opens the control socket, and no device.
	const user = "setpriv --reuid newcomer --regid newcomer "
	const status = " raiofb ctl --config /etc/raiofb/panel.toml status"
	wantIn(t, sh(t, user+"--groups raiofb"+status), "ra8835a")
	if out, err := try(t, user+"--clear-groups"+status); err == nil {
		t.Errorf("a user outside the group got:\n%s", out)
	}
	sh(t, user+"--groups raiofb test ! -w /dev/uinput -a ! -w /dev/gpiochip0 -a ! -w /dev/raiofb")
}

// hangSecondPanel starts what watchdog finishes, so that other checks fill the wait.
func (g *guest) hangSecondPanel(t *testing.T) {
	if p := properties(t, "emulator"); p["NRestarts"] != "0" {
		t.Errorf("it has been restarted already: %v", p)
	}
	sh(t, "systemctl kill --kill-who=main --signal=STOP raiofb@emulator")
}

func (g *guest) watchdog(t *testing.T) {
	waitLog(t, "emulator", "Watchdog timeout")
	waitLog(t, "emulator", "restart counter is at 1")
	waitRunning(t, "emulator", "")
	waitGlass(t, secondGlass, shows(squares(16)))
	if log := sh(t, "journalctl -b -o cat -u raiofb@panel"); strings.Contains(log, "Watchdog") {
		t.Errorf("the watchdog of a healthy panel was not fed:\n%s", log)
	}
}

func (g *guest) consoleOffByReload(t *testing.T) {
	pid := waitRunning(t, "panel", "")
	edit(t, `mode = "login"`, `mode = "off"`, "invert = true", "invert = false")
	sh(t, "systemctl reload raiofb@panel")
	write(t, "/dev/tty1", "this must not be seen\r\n")
	// With the old config, a white framebuffer would switch every dot on.
	waitGlass(t, g.glass, shows(blank))
	if now := waitRunning(t, "panel", ""); now != pid {
		t.Errorf("process %s has replaced %s", now, pid)
	}
}

func (g *guest) crash(t *testing.T) {
	app := startApp(t, "/dev/raiofb-panel", 320, 240)
	app.draw(squares(8))
	waitGlass(t, g.glass, shows(squares(8)))

	pid := waitRunning(t, "panel", "")
	sh(t, "kill -9 %s", pid)
	app.draw(squares(24))
	waitRunning(t, "panel", pid)
	// Ready means that the first frame is there, so there is no waiting for it.
	glass, err := g.glass()
	must(t, err)
	must(t, shows(squares(24))(glass))
	app.draw(squares(40))
	waitGlass(t, g.glass, shows(squares(40)))
}

func (g *guest) wrongConfig(t *testing.T) {
	pid := waitRunning(t, "panel", "")
	edit(t, "rs = 16", "rs = 4")
	if _, err := try(t, "systemctl reload raiofb@panel"); err == nil {
		t.Error("the reload did not fail")
	}
	waitLog(t, "panel", "/etc/raiofb/panel.toml:")
	if now := waitRunning(t, "panel", ""); now != pid {
		t.Errorf("process %s has replaced %s", now, pid)
	}
	waitGlass(t, g.glass, shows(squares(40)))

	if _, err := try(t, "systemctl restart raiofb@panel"); err == nil {
		t.Error("the restart did not fail")
	}
	// A unit that is to be restarted is in the state auto-restart.
	if p := properties(t, "panel"); p["SubState"] != "failed" || p["ExecMainStatus"] != "78" {
		t.Errorf("the service is %v", p)
	}

	write(t, "/etc/raiofb/panel.toml", read(t, examples+"ra8835a-8080.toml"))
	sh(t, "systemctl start raiofb@panel; systemctl restart getty@tty1")
	g.wantLogin(t)
}

// i2c has the service load i2c-dev, and reach a second kind of device.
func (g *guest) i2c(t *testing.T) {
	sh(t, "systemctl stop raiofb@panel")
	g.unplug(t)
	config := read(t, examples+"ra8816-i2c.toml")
	address, err := strconv.Atoi(regexp.MustCompile(`address = (\d+)`).FindStringSubmatch(config)[1])
	must(t, err)
	g.plug(t, emu.Config{Chip: "ra8816", Width: 128, Height: 64, Bus: gpio.BusI2C, Address: address}, relay.Wiring{gpio.Reset: 5})
	write(t, "/etc/raiofb/panel.toml", config+"[console]\nmode = \"off\"\n")
	sh(t, "systemctl start raiofb@panel")
	startApp(t, "/dev/raiofb-panel", 128, 64).draw(squares(4))
	waitGlass(t, g.glass, shows(squares(4)))
}
