//go:build vm

package vm

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"os"
	"syscall"
	"testing"

	"raiofb/internal/mono"
	testpicture "raiofb/internal/pattern"
)

// formats pairs each format of the module with a chip.
var formats = []struct {
	name   string
	depth  int
	wiring wiring
}{
	{"xrgb8888", 32, ra8835WriteOnly},
	{"rgb565", 16, ra8806Polled},
}

func testDrawing(t *testing.T) {
	for _, f := range formats {
		t.Run(f.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, f.wiring)
			b.serve(t, fmt.Sprintf("[framebuffer]\nformat = %q", f.name))
			page := glassWidth * glassHeight * f.depth / 8
			picture := pattern(glassWidth, glassHeight, 1)

			// The start picture is not in the framebuffer, and any drawing ends it.
			b.waitGlass(t, "start", func(glass *image.Gray) error {
				start := testpicture.Start(mono.Options{Width: glassWidth, Height: glassHeight}, f.wiring.emulator().Chip, fbPath)
				want := white(glassWidth, glassHeight)
				draw.Draw(want, want.Rect, start, image.Point{}, draw.Src)
				return compare(glass, want)
			})
			held, err := os.ReadFile(fbPath)
			must(t, err)
			if bytes.Count(held, []byte{0xff}) != len(held) {
				t.Error("the framebuffer is not white")
			}
			must(t, os.WriteFile(fbPath, held[:page], 0))
			b.wantGlass(t, "", white(glassWidth, glassHeight))

			must(t, os.WriteFile(fbPath, pixels(picture, f.depth), 0))
			b.wantGlass(t, "write-close", picture)

			picture = pattern(glassWidth, glassHeight, 2)
			a := openApp(t, fbPath, page)
			copy(a.memory, pixels(picture, f.depth))
			a.close()
			b.wantGlass(t, "mmap-close", picture)

			// Single dots, twice in the same page of memory and in the last one.
			a = openApp(t, fbPath, 2*page)
			for _, dot := range []int{0, 1, len(picture.Pix) - 1} {
				picture.Pix[dot] ^= 0xff
				for i := range f.depth / 8 {
					a.memory[dot*f.depth/8+i] = picture.Pix[dot]
				}
				b.wantGlass(t, "", picture)
			}

			// A run that starts and ends in the middle of a row.
			const from, to = 100*glassWidth + 37, 103*glassWidth + 5
			clear(picture.Pix[from:to])
			a.write(t, from*f.depth/8, make([]byte, (to-from)*f.depth/8))
			b.wantGlass(t, "write", picture)

			second := pattern(glassWidth, glassHeight, 3)
			copy(a.memory[page:], pixels(second, f.depth))
			a.pan(t, 0, glassHeight)
			b.wantGlass(t, "second-page", second)
			a.pan(t, 0, 0)
			b.wantGlass(t, "", picture)

			a.blank(t, fbBlankPowerdown)
			b.wantGlass(t, "", white(glassWidth, glassHeight))
			clear(picture.Pix[:glassWidth])
			clear(a.memory[:page/glassHeight])
			a.blank(t, fbBlankUnblank)
			b.wantGlass(t, "unblanked", picture)
		})
	}
}

// testRestart keeps a mapping through three daemons. The last is a 32-bit
// program with no privilege but access to its two devices.
func testRestart(t *testing.T) {
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8835WriteOnly)
	daemon := b.serve(t, "")
	a := openApp(t, fbPath, glassWidth*glassHeight*4)
	picture := pattern(glassWidth, glassHeight, 1)
	copy(a.memory, pixels(picture, 32))
	b.wantGlass(t, "", picture)

	b.stop(t, daemon)
	daemon = b.serve(t, "")
	b.wantGlass(t, "after-stop", picture)

	daemon.signal(t, syscall.SIGKILL)
	picture = pattern(glassWidth, glassHeight, 2)
	copy(a.memory, pixels(picture, 32))

	const nobody = 65534
	must(t, os.Chown("/dev/raiofb", nobody, nobody))
	must(t, os.Chown("/dev/gpiochip0", nobody, nobody))
	cmd := b.command(t, daemon32, "")
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	b.serveWith(t, cmd)
	b.wantGlass(t, "after-kill", picture)

	picture = pattern(glassWidth, glassHeight, 3)
	copy(a.memory, pixels(picture, 32))
	b.wantGlass(t, "", picture)
}
