//go:build vm

package vm

import (
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// program is the check for a block of commands in docs/apps.md, by its heading.
type program struct {
	name, heading string
	run           func(*testing.T, desk)
}

// programs are those that draw in a framebuffer. See also drmPrograms.
var programs = []program{
	{"curses", "Console and curses", checkCurses},
	{"fbi", "fbi", checkSlides},
	{"ffmpeg", "ffmpeg", checkFilm},
	{"xorg", "Xorg", checkXorg},
	{"qt", "Qt", checkQt},
	{"tslib", "tslib", checkTslib},
	{"sdl2", "SDL2 under Xorg", checkSDL},
	{"wayland", "Wayland under Xorg", checkWayland},
	{"python", "Python", checkPaint},
	{"go", "Go", checkPaint},
}

// The host puts docs/apps.md, the examples and the package's udev rules here.
const manual = "/manual"

const xorgLog = "/var/log/Xorg.1.log"

// desk is a panel as it is on an installed system, and the commands to try on it.
type desk struct {
	board
	keys     inputDevice
	commands string
}

// commands returns the program's block.
func (p program) commands(t *testing.T) string {
	page, err := os.ReadFile(manual + "/apps.md")
	must(t, err)
	blocks := map[string]string{}
	for _, section := range strings.Split(string(page), "\n## ") {
		heading, _, _ := strings.Cut(section, "\n")
		if _, rest, found := strings.Cut(section, "```sh\n"); found {
			blocks[heading], _, _ = strings.Cut(rest, "```")
		}
	}
	if checks := len(programs) + len(drmPrograms); len(blocks) != checks || blocks[p.heading] == "" {
		t.Fatalf("docs/apps.md has %d blocks of commands for %d checks, and under %q: %q", len(blocks), checks, p.heading, blocks[p.heading])
	}
	return blocks[p.heading]
}

func testPrograms(t *testing.T) {
	run(t, "sh", "-ec", "mkdir -p /run/udev/rules.d; cp "+manual+"/*.rules /run/udev/rules.d")
	// Another display's installer has left a rule that turns every touchscreen.
	must(t, os.WriteFile("/run/udev/rules.d/99-other.rules", []byte(`ENV{ID_INPUT_TOUCHSCREEN}=="1", ENV{LIBINPUT_CALIBRATION_MATRIX}="0 -1 1 1 0 0"`+"\n"), 0o644))
	t.Cleanup(func() { must(t, os.RemoveAll("/run/udev/rules.d")) })
	startUdev(t)

	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8806Int)
	b.serve(t, keypadConfig+"repeat = false\n[touch]")
	eventually(t, func() error { return exist("/dev/raiofb-panel", keypadLink, touchscreenLink) })
	run(t, "udevadm", "settle")
	keys := inputDevice{open(t, keypadLink, os.O_RDONLY)}
	for _, p := range programs {
		t.Run(p.name, func(t *testing.T) {
			// The console stays in text mode, or Xorg could not switch away from it.
			openConsole(t)
			t.Cleanup(func() {
				must(t, b.panel.Lift())
				if log, err := os.ReadFile(xorgLog); err == nil {
					must(t, os.WriteFile("/out/"+p.name+"-Xorg.log", log, 0o644))
					must(t, os.Remove(xorgLog))
				}
			})
			b.show(t, pattern(glassWidth, glassHeight, 99))
			p.run(t, desk{b, keys, p.commands(t)})
		})
	}
}

const keypadLink, touchscreenLink = "/dev/input/raiofb-panel-keypad", "/dev/input/raiofb-panel-touchscreen"

func exist(paths ...string) error {
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			return err
		}
	}
	return nil
}

func startUdev(t *testing.T) {
	udev := start(t, exec.Command("/usr/lib/systemd/systemd-udevd"))
	t.Cleanup(func() { udev.signal(t, syscall.SIGTERM) })
	eventually(t, func() error { return exec.Command("udevadm", "control", "--ping").Run() })
}

// shell returns the commands, to be run with Debian's programs and not BusyBox's.
// Their output is sent line by line, as it would be to a terminal.
func (d desk) shell() *exec.Cmd {
	cmd := exec.Command("/usr/bin/stdbuf", "-oL", "/usr/bin/dash", "-ec", d.commands)
	cmd.Dir = manual
	cmd.Env = []string{"PATH=/usr/bin:/usr/sbin", "HOME=/tmp", "TERM=linux"}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	return cmd
}

// start runs the commands until the test ends, and then ends all that they have started.
func (d desk) start(t *testing.T) *process {
	p := start(t, d.shell())
	t.Cleanup(func() {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGTERM) // they may have ended already
		eventually(t, func() error { return noneInSession(p.cmd.Process.Pid) })
	})
	return p
}

// noneInSession returns an error for a live process in the session of that leader.
func noneInSession(leader int) error {
	paths, err := filepath.Glob("/proc/[0-9]*/stat")
	live := regexp.MustCompile(fmt.Sprintf(`\) [^Z] \d+ \d+ %d `, leader))
	for _, path := range paths {
		if stat, _ := os.ReadFile(path); live.Match(stat) { // one that has just ended reads as empty
			return fmt.Errorf("still running: %.40s", stat)
		}
	}
	return err
}

// waitDrawn waits until check accepts the glass, and every pixel of the
// framebuffer that has only black and white around it is as it is on the glass.
func (d desk) waitDrawn(t *testing.T, name string, check func(*image.Gray) error) {
	t.Helper()
	fb := open(t, fbPath, os.O_RDONLY)
	raw := make([]byte, 4*glassWidth*glassHeight)
	d.waitGlass(t, name, func(glass *image.Gray) error {
		if err := check(glass); err != nil {
			return err
		}
		_, err := fb.ReadAt(raw, 0)
		must(t, err)
		for i, shade := range glass.Pix {
			if at := image.Pt(i%glassWidth, i/glassWidth); raw[4*i] == ^shade && isBlackAndWhite(raw, around(at, 3).Intersect(glass.Rect)) {
				return fmt.Errorf("dot %v is the opposite of its pixel", at)
			}
		}
		return nil
	})
}

func isBlackAndWhite(raw []byte, area image.Rectangle) bool {
	for i := range area.Dx() * area.Dy() {
		x, y := area.Min.X+i%area.Dx(), area.Min.Y+i/area.Dx()
		if p := string(raw[4*(y*glassWidth+x):][:3]); p != "\x00\x00\x00" && p != "\xff\xff\xff" {
			return false
		}
	}
	return true
}
