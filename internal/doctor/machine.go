package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/host"
	"raiofb/internal/wiring"
)

// Machine is the system that the checks examine. No check changes it.
type Machine struct {
	Root         string // put before each path
	Access       func(path string, mode uint32) error
	Inspect      func(chip string, pins gpio.Pins) (name string, problems []error)
	ModuleAdvice func() string
	OtherSources func() string
	DRM          func(*config.Config) Finding
	Daemon       func(*config.Config) []Finding
	Console      func(panel string) *control.Console
	// Frame takes a frame from a polled source. If it is nil, none is taken.
	Frame func(*config.Config) error
}

// ThisMachine returns the real system, with the current user's permissions.
func ThisMachine() Machine {
	return Machine{
		Access: unix.Access, Inspect: gpio.Inspect, ModuleAdvice: host.ModuleAdvice, OtherSources: host.OtherSources,
		DRM: examineDRM, Daemon: askDaemon, Console: host.ConsoleOf, Frame: takeFrame,
	}
}

const readWrite = unix.R_OK | unix.W_OK

// checkAccess checks that a path exists and that this user may use it.
func (m Machine) checkAccess(subject, path string, mode uint32, ifMissing string) Finding {
	switch err := m.Access(m.Root+path, mode); {
	case err == nil:
		return Finding{OK, subject, path + " can be used", ""}
	case errors.Is(err, fs.ErrNotExist):
		return Finding{Fail, subject, path + " is missing", ifMissing}
	case errors.Is(err, fs.ErrPermission):
		return Finding{Fail, subject, "this user has no permission to use " + path, m.permissionFix(path)}
	default:
		return Finding{Fail, subject, fmt.Sprintf("%s: %v", path, err), ifMissing}
	}
}

// permissionFix names the group that may use a path, if there is one.
func (m Machine) permissionFix(path string) string {
	const sudo = "use sudo; the service needs nothing, since it is given its devices as it starts"
	var stat unix.Stat_t
	groups, err := os.ReadFile(m.Root + "/etc/group")
	if err != nil || unix.Stat(m.Root+path, &stat) != nil || stat.Mode&0o060 != 0o060 {
		return sudo
	}
	for line := range strings.Lines(string(groups)) {
		if f := strings.Split(line, ":"); len(f) > 2 && f[0] != "root" && f[2] == strconv.FormatUint(uint64(stat.Gid), 10) {
			return fmt.Sprintf("sudo adduser $USER %s, and log in again; or %s", f[0], sudo)
		}
	}
	return sudo
}

func (m Machine) framebuffer(cfg *config.Config) []Finding {
	path := cfg.Framebuffer.Path
	switch cfg.Framebuffer.Source {
	case config.Device:
		return m.checkFrame(cfg, m.checkAccess("framebuffer", path, unix.R_OK, "/proc/fb lists the framebuffers; set path in [framebuffer] to one of them"))
	case config.DRM:
		return []Finding{m.DRM(cfg)}
	case config.File:
		if errors.Is(m.Access(m.Root+path, unix.F_OK), fs.ErrNotExist) {
			return []Finding{m.checkAccess("framebuffer", filepath.Dir(path), unix.W_OK, "make that folder, or change path in [framebuffer]")}
		}
		return m.checkFrame(cfg, m.checkAccess("framebuffer", path, unix.R_OK, ""))
	}
	if errors.Is(m.Access(m.Root+"/dev/raiofb", unix.F_OK), fs.ErrNotExist) {
		return []Finding{{Fail, "module", "the raiofb kernel module is not loaded", m.ModuleAdvice() + ". To do without it, " + m.OtherSources()}}
	}
	return []Finding{m.checkAccess("module", "/dev/raiofb", readWrite, "")}
}

func (m Machine) input(cfg *config.Config) []Finding {
	if !cfg.HasInput() {
		return []Finding{{Skip, "uinput", "not needed without keys or touch", ""}}
	}
	const load = "sudo modprobe uinput"
	uinput := m.checkAccess("uinput", "/dev/uinput", readWrite, load)
	// The node is there before its module is, but udev's rules do not apply to it yet.
	if loaded := m.Access(m.Root+"/sys/class/misc/uinput", unix.F_OK) == nil; !loaded && failed(uinput) {
		uinput = Finding{Fail, "uinput", "the uinput kernel module is not loaded", load}
	}
	findings := []Finding{uinput}
	switch _, saved, err := cfg.Calibration(); {
	case err != nil:
		findings = append(findings, Finding{Fail, "calibration", err.Error(), "run raiofb calibrate"})
	case saved:
		findings = append(findings, Finding{OK, "calibration", "from " + cfg.CalibrationPath, ""})
	case cfg.Touch != nil:
		findings = append(findings, Finding{Warn, "calibration", "none is saved, so the config's values hold", "run raiofb calibrate"})
	}
	return findings
}

// wires checks the I2C adapter and the GPIO lines, and reports whether this panel's daemon
// holds the lines.
func (m Machine) wires(cfg *config.Config) (findings []Finding, inUse bool) {
	bus := cfg.Bus
	if bus.Emulated {
		return []Finding{{Skip, "lines", "an emulated panel needs none", ""}}, false
	}
	if bus.I2C != "" {
		findings = append(findings, m.checkAccess("i2c", bus.I2C, readWrite,
			"sudo modprobe i2c-dev; on a Raspberry Pi, also put dtparam=i2c_arm=on in config.txt and reboot"))
	}
	if len(bus.Pins) == 0 {
		return findings, false
	}
	if wiring.CheckHeader(bus, m.Root) != nil {
		text := strings.Join(wiring.OffHeader(bus), " ")
		return append(findings, Finding{Fail, "lines", text, "correct the numbers in [bus]; " + wiring.ErrOffHeader.Error()}), false
	}
	chip, problems := m.Inspect(bus.GPIOChip, bus.Pins)
	heldByDaemon := 0
	for _, err := range problems {
		text := strings.ReplaceAll(strings.TrimPrefix(err.Error(), "gpio: "), "\ngpio:", ";")
		switch busy := errors.Is(err, unix.EBUSY); {
		case busy && strings.Contains(text, strconv.Quote("raiofb "+cfg.Name)):
			heldByDaemon++
		case busy:
			text, _, _ = strings.Cut(text, ": "+unix.EBUSY.Error())
			findings = append(findings, Finding{Fail, "lines", text, "stop that program, take its overlay out of config.txt, or use another pin"})
		case errors.Is(err, fs.ErrPermission):
			findings = append(findings, Finding{Fail, "lines", "this user has no permission to use the GPIO chip", m.permissionFix(deviceIn(err))})
		default:
			findings = append(findings, Finding{Fail, "lines", text, "gpiodetect lists the chips and their lines; compare gpiochip and the pins in [bus]"})
		}
	}
	if heldByDaemon > 0 {
		findings = append(findings, Finding{OK, "lines", fmt.Sprintf("this panel's daemon holds %d lines of %s", heldByDaemon, chip), ""})
	} else if len(problems) == 0 {
		findings = append(findings, Finding{OK, "lines", fmt.Sprintf("all %d are free on %s", len(bus.Pins), chip), ""})
	}
	for _, warning := range wiring.PinWarnings(cfg) {
		findings = append(findings, Finding{Warn, "lines", warning, ""})
	}
	return findings, heldByDaemon > 0
}

func deviceIn(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Path
	}
	return "/dev/gpiochip0"
}
