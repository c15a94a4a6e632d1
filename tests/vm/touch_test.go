//go:build vm

package vm

import (
	"fmt"
	"image"
	"math"
	"os"
	"os/exec"
	"strconv"
	"testing"
)

// The default calibration: raw readings at the outermost dots of the glass.
const (
	rawLeft   = 936
	rawRight  = 92
	rawTop    = 896
	rawBottom = 108
)

// rotation says which pixel of a framebuffer of this size lies under a dot.
type rotation struct {
	degrees, width, height int
	pixelAt                func(x, y int) (int, int)
}

var rotations = []rotation{
	{0, glassWidth, glassHeight, func(x, y int) (int, int) { return x, y }},
	{90, glassHeight, glassWidth, func(x, y int) (int, int) { return y, glassWidth - 1 - x }},
	{180, glassWidth, glassHeight, func(x, y int) (int, int) { return glassWidth - 1 - x, glassHeight - 1 - y }},
	{270, glassHeight, glassWidth, func(x, y int) (int, int) { return glassHeight - 1 - y, x }},
}

// touch puts the pen on a dot of the glass.
func (b board) touch(t *testing.T, dot image.Point) {
	t.Helper()
	must(t, b.panel.Touch(rawLeft+(rawRight-rawLeft)*dot.X/(glassWidth-1), rawTop+(rawBottom-rawTop)*dot.Y/(glassHeight-1)))
}

// stroke moves the pen through dots and lifts it, and waits for Linux to see each step.
func (b board) stroke(t *testing.T, dots ...image.Point) {
	t.Helper()
	d := openInput(t, touchscreenName)
	for _, dot := range dots {
		b.touch(t, dot)
		d.wantPen(t, dot)
	}
	must(t, b.panel.Lift())
	d.wantKey(t, btnTouch, pressed)
	d.wantKey(t, btnTouch, released)
}

func testTouch(t *testing.T) {
	startUdev(t)
	libinput := start(t, exec.Command("stdbuf", "-oL", "libinput", "debug-events"))

	loadModule(t, "raiofb", "")
	for _, w := range []wiring{ra8806Int, ra8806Polled} {
		for _, r := range rotations {
			t.Run(fmt.Sprint(w.name, "-", r.degrees), func(t *testing.T) { checkTouch(t, newBoard(t, w), r, libinput) })
		}
	}
}

func checkTouch(t *testing.T, b board, r rotation, libinput *process) {
	b.serve(t, fmt.Sprintf("[picture]\nrotate = %d\n[touch]", r.degrees))
	picture := pattern(r.width, r.height, uint64(r.degrees))
	must(t, os.WriteFile(fbPath, pixels(picture, 32), 0))
	b.wantGlass(t, "picture", remap(picture, glassWidth, glassHeight, r.pixelAt))

	libinput.expect(t, `DEVICE_ADDED +raiofb panel touchscreen .*cap:t`)
	d := openInput(t, touchscreenName)
	wantText(t, run(t, "udevadm", "info", "--query=property", d.Name()), "ID_INPUT_TOUCHSCREEN=1")
	for op, size := range map[uintptr]int{eviocgAbsX: r.width, eviocgAbsY: r.height} {
		var axis absInfo
		must(t, ioctl(d.File, op, &axis))
		if axis.minimum != 0 || int(axis.maximum) != size-1 {
			t.Errorf("an axis of %d pixels runs from %d to %d", size, axis.minimum, axis.maximum)
		}
	}

	for _, dot := range []image.Point{{3, 5}, {300, 41}, {117, 236}} {
		b.touch(t, dot)
		// libinput prints a position as percentages of the screen.
		down := libinput.expect(t, `TOUCH_DOWN .*\) +([\d.]+)/ *([\d.]+) \(`)
		x, y := percentOf(t, down[1], r.width), percentOf(t, down[2], r.height)
		if wantX, wantY := r.pixelAt(dot.X, dot.Y); math.Hypot(x-float64(wantX), y-float64(wantY)) > 2 {
			t.Errorf("a touch on dot %v arrives at %.1f,%.1f, want %d,%d", dot, x, y, wantX, wantY)
		}
		must(t, b.panel.Lift())
		if next := libinput.expect(t, `TOUCH_(UP|MOTION|DOWN)`); next[1] != "UP" {
			t.Errorf("a still touch ends with a stray %s", next[0])
		}
	}
}

func percentOf(t *testing.T, percent string, size int) float64 {
	value, err := strconv.ParseFloat(percent, 64)
	must(t, err)
	return value * float64(size) / 100
}
