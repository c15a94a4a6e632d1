package doctor

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/control"
)

const (
	parallel = `[panel]
chip = "ra8806"
size = "320x240"
clock = "8MHz"
[bus]
type = "8080"
data = [4, 17, 18, 27, 22, 23, 24, 25]
rs = 5
wr = 6
`
	withKeys = parallel + "rd = 12\n[keypad]\nkeys = [[\"A\"]]\n"
	login    = "[console]\nmode = \"login\"\n"
	i2c      = "[panel]\nchip = \"ra8816\"\nsize = \"128x64\"\n[bus]\ntype = \"i2c\"\ni2c = 1\naddress = 31\n"
	emulated = "[panel]\nchip = \"ra8835a\"\nsize = \"320x240\"\nclock = \"10MHz\"\n[bus]\ntype = \"emulator\"\nreads = true\n"
)

func TestExamine(t *testing.T) {
	busy := func(owner string) error {
		return fmt.Errorf("gpio: chip line 5 (RS) is in use by %q: %w; free it or use another pin", owner, unix.EBUSY)
	}
	running := []Finding{{OK, "daemon", "it runs", ""}}
	noChip := []error{errors.New("gpio: found no GPIO chip")}
	for name, c := range map[string]struct {
		config         string
		files, refused []string
		problems       []error
		daemon         []Finding
		console        *control.Console
		want           []string
		failures       int
	}{
		"all is well": {config: parallel, files: []string{"/dev/raiofb"},
			want: []string{"ok module /dev/raiofb can be used", "ok lines all 10 are free on the chip", "skip uinput", "skip bus not tested: this wiring is write-only"}},
		"login in front": {config: parallel + login, files: []string{"/dev/raiofb"}, console: &control.Console{TTY: 1, Front: 1},
			want: []string{"ok console tty1, in front: the keypad and keyboards type into it"}},
		"login behind a desktop": {config: withKeys + login, files: []string{"/dev/raiofb", "/dev/uinput"}, console: &control.Console{TTY: 9, Front: 7}, daemon: running,
			want: []string{"warn console tty9, not in front: the keypad and keyboards type into tty7", "sudo chvt 9"}},
		"no login": {config: parallel + login + "font = \"6x12\"", files: []string{"/dev/raiofb"}, daemon: running, failures: 2,
			want: []string{"FAIL console the daemon runs, but no terminal", "FAIL font lcd.toml:12: font: no packaged font"}},
		"no module":  {config: parallel, failures: 1, want: []string{"FAIL module the raiofb kernel module is not loaded | install it. To do without it, use another"}},
		"DRM screen": {config: parallel + "[framebuffer]\nsource = \"drm\"\n", want: []string{"ok drm it is plugged in"}},
		"module refused": {config: parallel, files: []string{"/dev/raiofb"}, refused: []string{"/dev/raiofb"}, failures: 1,
			want: []string{"no permission to use /dev/raiofb | sudo adduser $USER panels"}},
		"uinput not loaded": {config: withKeys, files: []string{"/dev/raiofb", "/dev/uinput"}, refused: []string{"/dev/uinput"}, problems: noChip, failures: 2,
			want: []string{"FAIL uinput the uinput kernel module is not loaded | sudo modprobe uinput", "FAIL lines found no GPIO chip | gpiodetect", "skip bus not tested, for the reasons above"}},
		"uinput refused": {config: withKeys, files: []string{"/dev/raiofb", "/dev/uinput", "/sys/class/misc/uinput"}, refused: []string{"/dev/uinput"}, problems: noChip, failures: 2,
			want: []string{"no permission to use /dev/uinput"}},
		"chip refused": {config: parallel, files: []string{"/dev/raiofb", "/dev/gpiochip4"}, failures: 1,
			problems: []error{fmt.Errorf("gpio: %w", &fs.PathError{Op: "open", Path: "/dev/gpiochip4", Err: unix.EACCES})},
			want:     []string{"no permission to use the GPIO chip | sudo adduser $USER panels"}},
		"lines taken": {config: withKeys, files: []string{"/dev/raiofb", "/dev/uinput"}, problems: []error{busy("spi0 CS0"), busy("raiofb other")}, failures: 2,
			want: []string{`line 5 (RS) is in use by "spi0 CS0" | stop that program`, `in use by "raiofb other"`, "skip bus"}},
		"own daemon, by its lines": {config: withKeys, files: []string{"/dev/raiofb", "/dev/uinput"}, problems: []error{busy("raiofb lcd")},
			want: []string{"this panel's daemon holds", "skip bus not tested: a daemon has the panel, and the test would reset it | stop it first, as with systemctl stop raiofb@lcd"}},
		"own daemon, by its socket": {config: emulated, files: []string{"/dev/raiofb"}, daemon: []Finding{{OK, "daemon", "it runs", ""}},
			want: []string{"skip bus not tested: a daemon has the panel"}},
		"shared pin": {config: parallel + "cs = 14\n", files: []string{"/dev/raiofb"}, want: []string{"warn lines GPIO14 (/CS): also used by the UART"}},
		"no adapter": {config: i2c, files: []string{"/dev/raiofb"}, failures: 1, want: []string{"FAIL i2c /dev/i2c-1 is missing | sudo modprobe i2c-dev"}},
		"no device": {config: parallel + "[framebuffer]\nsource = \"device\"\npath = \"/dev/fb3\"\n", failures: 1,
			want: []string{"FAIL framebuffer /dev/fb3 is missing"}},
		"file to be made": {config: parallel + "[framebuffer]\nsource = \"file\"\npath = \"/srv/fb\"\n", files: []string{"/srv/other"},
			want: []string{"ok framebuffer /srv can be used"}},
		"emulator": {config: emulated, files: []string{"/dev/raiofb"}, want: []string{"ok bus a chip with the commands of the ra8835a answers", "ok memory 32 KB"}},
	} {
		t.Run(name, func(t *testing.T) {
			root := fakeRoot(t, c.files)
			m := Machine{
				Root: root, ModuleAdvice: func() string { return "install it" }, OtherSources: func() string { return "use another" },
				DRM:     func(*config.Config) Finding { return Finding{OK, "drm", "it is plugged in", ""} },
				Inspect: func(string, gpio.Pins) (string, []error) { return "the chip", c.problems },
				Daemon:  func(*config.Config) []Finding { return c.daemon },
				Console: func(string) *control.Console { return c.console },
				Access: func(path string, mode uint32) error {
					if mode != unix.F_OK && slices.Contains(c.refused, strings.TrimPrefix(path, root)) {
						return unix.EACCES
					}
					return unix.Access(path, mode)
				},
			}
			var report strings.Builder
			for f := range m.Examine(context.Background(), must(config.Parse("lcd.toml", strings.NewReader(c.config)))) {
				fmt.Fprintf(&report, "%s %s %s | %s\n", f.Level, f.Subject, f.Text, f.Fix)
			}
			for _, want := range c.want {
				if !strings.Contains(report.String(), want) {
					t.Errorf("no %q in\n%s", want, &report)
				}
			}
			if got := strings.Count(report.String(), "FAIL"); got != c.failures {
				t.Errorf("%d failures, want %d:\n%s", got, c.failures, &report)
			}
		})
	}
}

// fakeRoot makes a machine whose files belong to the group "panels".
func fakeRoot(t *testing.T, files []string) string {
	root := t.TempDir()
	for _, file := range append(files, "/etc/group") {
		path := root + file
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755),
			os.WriteFile(path, fmt.Appendf(nil, "root:x:0:\npanels:x:%d:\n", os.Getegid()), 0o600), os.Chmod(path, 0o660))
		if err != nil {
			t.Fatal(err)
		}
	}
	return root
}
