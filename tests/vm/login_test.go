//go:build vm

package vm

import (
	"errors"
	"fmt"
	"image"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"
)

// These checks run raiofb console beside the daemon, as the service does.

const (
	// The columns of a terminal: on the panel in the font of loginConfig, and on the monitor in the kernel's.
	panelColumns, monitorColumns = glassWidth / 6, 640 / 8
	// numberPad has KEY_KP1 and KEY_ENTER in the places of keypadConfig's s and e.
	numberPad = "[keypad]\nkeys = [[\"KEY_KP1\", \"KEY_ENTER\"]]\nrepeat = false\n"
)

// loginConfig asks for a login in a made-up 6x10 font, given by a relative path.
func loginConfig(t *testing.T, glyphs int) string {
	must(t, os.MkdirAll(os.TempDir()+"/fonts", 0o755))
	must(t, os.WriteFile(os.TempDir()+"/fonts/mine.psf", madeUpFont(glyphs), 0o644))
	return "[console]\nmode = \"login\"\nfont = \"fonts/mine.psf\"\n"
}

// servedPanel is a daemon on a machine with no trace of an earlier login.
func servedPanel(t *testing.T, w wiring, config string) board {
	const runtimeFolder = "/run/raiofb/panel"
	must(t, os.MkdirAll(runtimeFolder, 0o755))
	loadModule(t, "raiofb", "")
	t.Cleanup(func() {
		for _, tty := range []int{7, 1} {
			openTerminal(t, tty).setMode(t, kdText)
		}
		switchTo(t, 1)
		must(t, errors.Join(os.RemoveAll("/run/raiofb-prepare"), os.RemoveAll(runtimeFolder)))
	})
	b := newBoard(t, w)
	daemon := exec.Command(daemon64, "run", "--service", "--config", saveConfig(t, "panel", w.config(config)))
	daemon.Env = append(os.Environ(), "RUNTIME_DIRECTORY="+runtimeFolder)
	b.serveWith(t, daemon)
	openConsole(t)
	return b
}

// asService returns a command of raiofb that finds Debian's setfont. Its systemctl
// frees the spare terminal unless that is open, as the start of getty@.service does.
func asService(t *testing.T, args ...string) *exec.Cmd {
	folder := t.TempDir()
	must(t, os.WriteFile(folder+"/systemctl", []byte("#!/bin/sh\nsleep 0.2; deallocvt 9 || true\n"), 0o755))
	cmd := exec.Command(daemon64, args...)
	cmd.Env = []string{"PATH=" + folder + ":/usr/bin:/usr/sbin"}
	return cmd
}

func startConsoleService(t *testing.T) *process {
	consoleService := start(t, asService(t, "console", "--config", configPath("panel")))
	t.Cleanup(func() { stopConsoleService(t, consoleService) })
	return consoleService
}

func stopConsoleService(t *testing.T, consoleService *process) {
	if status := consoleService.signal(t, syscall.SIGTERM); status != 0 {
		t.Errorf("raiofb console ended with status %d", status)
	}
}

func wantStatus(t *testing.T, part string) {
	t.Helper()
	wantText(t, run(t, daemon64, "ctl", "--config", configPath("panel"), "status"), part)
}

// startDesktop does to the terminals what a display manager does.
func startDesktop(t *testing.T) {
	desktop := openTerminal(t, 7)
	switchTo(t, 7)
	time.Sleep(500 * time.Millisecond)
	desktop.setMode(t, kdGraphics)
}

func testLogin(t *testing.T) {
	for _, c := range []struct {
		format string
		glyphs int
	}{{"xrgb8888", 256}, {"rgb565", 512}} {
		t.Run("behind-"+c.format, func(t *testing.T) { checkBehindDesktop(t, c.format, c.glyphs) })
	}
	t.Run("programs", checkProgramsComeFirst)
	t.Run("splash", checkSplash)
	t.Run("number-pad", checkNumberPad)
}

// checkBehindDesktop wants the picture that Linux has drawn of the same text.
func checkBehindDesktop(t *testing.T, format string, glyphs int) {
	b := servedPanel(t, ra8835WriteOnly, fmt.Sprintf("[framebuffer]\nformat = %q\n", format)+loginConfig(t, glyphs))
	consoleService := startConsoleService(t)
	tty := openTerminal(t, 1)
	tty.waitColumns(t, panelColumns)
	text := func() {
		console{tty: tty.File}.printChart(t)
		tty.print(t, "\033[5;44mblink\033[0;7m reverse \033[0;8mhidden\033[0m \u00e9\u2500\033[24;50Hend")
	}
	text()
	byLinux := b.waitStill(t)
	wantStatus(t, "tty1, in front")

	tty.print(t, "\033c")
	startDesktop(t)
	tty.print(t, "behind")
	b.wantGlass(t, "", madeUpLine("behind"))
	text()
	b.wantGlass(t, "chart", byLinux)
	wantStatus(t, "tty1, not in front: the keypad and keyboards type into tty7")

	time.Sleep(3 * time.Second)
	before := consoleService.switches(t)
	time.Sleep(5 * time.Second)
	if n := consoleService.switches(t) - before; n > 2 {
		t.Errorf("with nothing to do, it woke %d times", n)
	}
}

// switches counts the times that a process has gone to sleep.
func (p *process) switches(t *testing.T) (n int) {
	threads, err := os.ReadDir(fmt.Sprintf("/proc/%d/task", p.cmd.Process.Pid))
	must(t, err)
	for _, thread := range threads {
		n += procNumber(t, fmt.Sprintf("/proc/%d/task/%s/status", p.cmd.Process.Pid, thread.Name()), "voluntary_ctxt_switches:")
	}
	return n
}

// waitStill returns the glass once it has stayed the same for a second.
func (b board) waitStill(t *testing.T) *image.Gray {
	var glass *image.Gray
	eventually(t, func() error {
		glass = b.panel.Glass()
		time.Sleep(time.Second)
		return compare(b.panel.Glass(), glass)
	})
	return glass
}

// painter is a program that has only a mapping left of the framebuffer that it has made white.
const painter = `
import ctypes, os, signal, sys
libc = ctypes.CDLL(None)
libc.mmap.restype = ctypes.c_void_p
fb = os.open(sys.argv[1], os.O_RDWR)
memory = libc.mmap(None, 320 * 240 * 4, 3, 1, fb, 0)
os.close(fb)
ctypes.memset(memory, 255, 320 * 240 * 4)
signal.pause()
`

func checkProgramsComeFirst(t *testing.T) {
	b := servedPanel(t, ra8835WriteOnly, loginConfig(t, 256))
	startConsoleService(t)
	tty := openTerminal(t, 1)
	tty.waitColumns(t, panelColumns)
	startDesktop(t)
	say := func(text string) {
		t.Helper()
		tty.print(t, "\033c"+text)
		b.wantGlass(t, "", madeUpLine(text))
	}
	wantToStay := func(picture *image.Gray) {
		t.Helper()
		b.wantGlass(t, "", picture)
		must(t, compare(b.waitStill(t), picture))
	}
	say("first")

	// A picture that a program has left stays until the terminal changes.
	picture := pattern(glassWidth, glassHeight, 1)
	b.show(t, picture)
	wantToStay(picture)
	say("second")

	node, remove := ownNode(t, fbPath)
	program := start(t, exec.Command("python3", "-c", painter, node))
	b.wantGlass(t, "", white(glassWidth, glassHeight))
	tty.print(t, "\033cmeanwhile")
	wantToStay(white(glassWidth, glassHeight))
	program.signal(t, syscall.SIGKILL)
	b.wantGlass(t, "", madeUpLine("meanwhile"))
	remove()

	// One that only looks is no reason to wait.
	open(t, fbPath, os.O_RDONLY)
	b.show(t, picture)
	say("third")
}

func checkSplash(t *testing.T) {
	for _, c := range []struct {
		setting       string
		during, after int
	}{{"", 9, 1}, {"tty = 1", 0, 1}, {"tty = 10", 10, 10}} {
		t.Run(fmt.Sprint(c.during), func(t *testing.T) {
			b := servedPanel(t, ra8835WriteOnly, loginConfig(t, 256)+c.setting)
			splash := openTerminal(t, 1)
			splash.setMode(t, kdGraphics)
			startConsoleService(t).expect(t, "a terminal is on the panel")
			if c.during != 0 {
				openTerminal(t, c.during).print(t, "\033cbooting")
				b.wantGlass(t, "", madeUpLine("booting"))
			}
			splash.setMode(t, kdText)
			waitFront(t, c.after)
			tty := openTerminal(t, c.after)
			tty.waitColumns(t, panelColumns)
			tty.print(t, "\033cbooted")
			b.wantGlass(t, "", madeUpLine("booted"))
		})
	}
}

func checkNumberPad(t *testing.T) {
	b := servedPanel(t, ra8806Int, loginConfig(t, 256)+numberPad)
	startConsoleService(t).expect(t, "a terminal is on the panel")
	tty := openTerminal(t, 1)
	t.Cleanup(func() { tty.setLocks(t, 0) })
	tty.print(t, "\033c")
	keys := openInput(t, keypadName)
	const keyKP1 = 79
	b.flip(t, 's', true)
	keys.wantKey(t, keyKP1, pressed)
	b.flip(t, 's', false)
	b.wantGlass(t, "", madeUpLine("1"))
}
