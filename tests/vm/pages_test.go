//go:build vm

package vm

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// flipper is a program that shows the second page, and waits to be ended.
const flipper = `
import fcntl, os, signal, struct
fb = os.open("/dev/fb0", os.O_RDWR)
mode = bytearray(fcntl.ioctl(fb, 0x4600, bytes(160)))
mode[20:24] = mode[4:8]
fcntl.ioctl(fb, 0x4606, mode)
signal.pause()
`

// testModulePan has programs leave while the second page is shown.
func testModulePan(t *testing.T) {
	loadModule(t, "raiofb", "")
	m := openModule(t, "pan")
	wantFrame(t, m, 0, rowCount, false)
	a := openApp(t, m.Path(), 2*pageSize)
	a.write(t, 0, []byte{1})
	a.write(t, pageSize, []byte{2})
	wantPage := func(first byte, pan string) {
		t.Helper()
		if f := wantFrame(t, m, 0, rowCount, false); f.Pix[0] != first {
			t.Fatalf("page %d is shown, want %d", f.Pix[0], first)
		}
		wantAttribute(t, "pan", pan)
	}

	a.pan(t, 0, rowCount)
	wantPage(2, "0,16")
	must(t, open(t, m.Path(), os.O_RDONLY).Close())
	wantNoFrame(t, m)
	a.close()
	wantPage(1, "0,0")

	// Another program that has the framebuffer open does not keep the page there.
	open(t, m.Path(), os.O_RDONLY)
	p := start(t, exec.Command("python3", "-c", flipper))
	wantPage(2, "0,16")
	p.signal(t, syscall.SIGKILL)
	wantPage(1, "0,0")
}

func wantAttribute(t *testing.T, name, want string) {
	t.Helper()
	text, err := os.ReadFile("/sys/class/graphics/fb0/" + name)
	must(t, err)
	if got := strings.TrimSpace(string(text)); got != want {
		t.Fatalf("%s is %s, want %s", name, got, want)
	}
}

func (a app) setVirtualHeight(t *testing.T, rows int) {
	t.Helper()
	info := a.mode(t)
	info.yresVirtual = uint32(rows)
	must(t, ioctl(a.File, fbioPutVScreenInfo, &info))
}

func testSecondPage(t *testing.T) {
	const page, onRequest = glassWidth * glassHeight * 4, "[framebuffer]\nsecond_page = \"on-request\""
	wantPages := func(n int) {
		t.Helper()
		wantAttribute(t, "virtual_size", fmt.Sprintf("%d,%d", glassWidth, n*glassHeight))
	}
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8835WriteOnly)
	daemon := b.serve(t, "")
	wantPages(2)
	b.stop(t, daemon)
	daemon = b.serve(t, onRequest)
	wantPages(1)

	// A program gets the page that it asks for, and keeps it through a restart.
	openConsole(t)
	a := openApp(t, fbPath, 2*page)
	a.setVirtualHeight(t, 2*glassHeight)
	picture := pattern(glassWidth, glassHeight, 1)
	copy(a.memory[page:], pixels(picture, 32))
	a.pan(t, 0, glassHeight)
	b.stop(t, daemon)
	daemon = b.serve(t, onRequest)
	wantPages(2)
	b.wantGlass(t, "", picture)
	a.close()
	wantPages(1)
	b.show(t, pattern(glassWidth, glassHeight, 2))

	// The console remembers each terminal's mode, and sets it at a switch.
	run(t, "chvt", "2")
	run(t, "chvt", "1")
	wantPages(1)

	// What a tool such as fbset sets, without drawing, is meant to stay.
	tool := app{File: open(t, fbPath, os.O_RDWR)}
	tool.setVirtualHeight(t, 2*glassHeight)
	must(t, tool.Close())
	wantPages(2)
	b.stop(t, daemon)
	b.serve(t, onRequest)
	wantPages(2)
}
