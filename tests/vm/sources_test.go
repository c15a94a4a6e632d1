//go:build vm

package vm

import (
	"fmt"
	"image"
	"os"
	"path/filepath"
	"testing"
)

func testFileSource(t *testing.T) {
	path := filepath.Join(t.TempDir(), "screen.raw")
	b := newBoard(t, ra8835WriteOnly)
	b.serve(t, fmt.Sprintf("[framebuffer]\nsource = \"file\"\npath = %q\nformat = \"rgb565\"", path))
	picture := pattern(glassWidth, glassHeight, 1)
	must(t, os.WriteFile(path, pixels(picture, 16), 0))
	b.wantGlass(t, "picture", picture)
}

const (
	vfbWidth, vfbHeight = 2 * glassWidth, 2 * glassHeight
	vfbMemory           = 4 << 20
	vfbConfig           = "[framebuffer]\nsource = \"device\"\npath = \"" + fbPath + "\"\n"
)

var vfbDepths = []int{32, 24, 16}

func testVFB(t *testing.T) {
	loadModule(t, "vfb", fmt.Sprintf("vfb_enable=1 videomemorysize=%d", vfbMemory))
	if _, err := os.Stat("/sys/module/raiofb"); err == nil {
		t.Fatal("the raiofb module is loaded")
	}
	a := openApp(t, fbPath, vfbMemory)
	b := newBoard(t, ra8835WriteOnly)
	t.Run("palette", func(t *testing.T) {
		setMode(t, a, 8, 0)
		wantFailure(t, b.wiring, vfbConfig, fbPath, "8 bits", "fbset")
	})
	t.Run("crop", func(t *testing.T) { checkCrop(t, b, a) })
	t.Run("scale", func(t *testing.T) { checkScale(t, b, a) })
	t.Run("console", func(t *testing.T) { checkForeignConsole(t, b, a) })
}

// setMode gives vfb a depth, and a margin to the right and below to pan into.
func setMode(t *testing.T, a app, depth int, margin uint32) {
	t.Helper()
	setSize(t, a, image.Pt(vfbWidth, vfbHeight), depth, margin)
}

func setSize(t *testing.T, a app, size image.Point, depth int, margin uint32) {
	t.Helper()
	info := a.mode(t)
	info.xres, info.yres = uint32(size.X), uint32(size.Y)
	info.xoffset, info.yoffset = 0, 0
	info.xresVirtual, info.yresVirtual = info.xres+margin, info.yres+margin
	info.bitsPerPixel = uint32(depth)
	info.colours = [4][3]uint32{}
	must(t, ioctl(a.File, fbioPutVScreenInfo, &info))
}

// checkCrop changes the depth and pans under a running 32-bit daemon.
func checkCrop(t *testing.T, b board, a app) {
	const (
		margin = 32
		left   = 37
		top    = 21
	)
	setMode(t, a, 16, 0)
	b.serveWith(t, b.command(t, daemon32, vfbConfig+fmt.Sprintf(`crop = "%dx%d+%d+%d"`, glassWidth, glassHeight, left, top)))
	for _, depth := range vfbDepths {
		setMode(t, a, depth, margin)
		picture := pattern(vfbWidth+margin, vfbHeight+margin, uint64(depth))
		copy(a.memory, pixels(picture, depth))
		for _, pan := range []image.Point{{0, 0}, {5, 30}} {
			a.pan(t, uint32(pan.X), uint32(pan.Y))
			b.wantGlass(t, fmt.Sprint(depth), remap(picture, glassWidth, glassHeight, func(x, y int) (int, int) {
				return x + left + pan.X, y + top + pan.Y
			}))
		}
	}
}

func checkScale(t *testing.T, b board, a app) {
	setMode(t, a, 16, 0)
	b.serve(t, vfbConfig+`fit = "scale"`)
	for _, depth := range vfbDepths {
		setMode(t, a, depth, 0)
		picture := pattern(glassWidth, glassHeight, uint64(depth))
		copy(a.memory, pixels(remap(picture, vfbWidth, vfbHeight, func(x, y int) (int, int) { return x / 2, y / 2 }), depth))
		b.wantGlass(t, fmt.Sprint(depth), picture)
	}
}

// checkForeignConsole reads a console that vfb has drawn in colour.
func checkForeignConsole(t *testing.T, b board, a app) {
	c := openConsole(t)
	setMode(t, a, 16, 0)
	b.serve(t, vfbConfig)
	for _, depth := range vfbDepths {
		setMode(t, a, depth, 0)
		c.print(t, "\033cplain text")
		b.wantGlass(t, "", c.render("plain text"))
		c.printChart(t)
		b.waitGlass(t, fmt.Sprint(depth), c.checkChart)
	}
}

// checkChart wants each letter of the colour chart whole, in either shade.
func (c console) checkChart(glass *image.Gray) error {
	want := remap(glass, glassWidth, glassHeight, func(x, y int) (int, int) { return x, y })
	for background := range chartRows {
		for foreground := range chartColumns {
			if foreground != background {
				// No letter reaches the bottom right corner of its cell.
				paper := glass.GrayAt((foreground+1)*cellSize-1, (background+1)*cellSize-1).Y
				c.drawCell(want, foreground, background, chartLetter(background, foreground), paper)
			}
		}
	}
	return compare(glass, want)
}
