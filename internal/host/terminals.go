package host

import (
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	fontFolder = "/usr/share/raiofb/fonts"
	blinkFile  = "/sys/class/graphics/fbcon/cursor_blink"
	// kernelFont is built into every kernel that has no list of fonts of its own.
	kernelFont = "VGA8x8"
)

// fontFor chooses the largest packaged font that leaves a useful terminal on a
// screen of this size.
func fontFor(size image.Point) string {
	for _, f := range []struct{ width, height, columns, rows int }{
		{8, 13, 40, 24}, {6, 10, 40, 16}, {5, 8, 24, 4},
	} {
		if size.X/f.width >= f.columns && size.Y/f.height >= f.rows {
			return fmt.Sprintf("%s/%dx%d.psf", fontFolder, f.width, f.height)
		}
	}
	return fontFolder + "/4x6.psf"
}

func ttyPath(tty int) string { return fmt.Sprintf("/dev/tty%d", tty) }

// bindFile returns the switch of the framebuffer console, and whether it is on.
func bindFile() (path string, bound bool) {
	folders, _ := filepath.Glob("/sys/class/vtconsole/vtcon*") // the pattern is well formed
	for _, folder := range folders {
		if strings.Contains(readWord(folder+"/name"), "frame buffer") {
			return folder + "/bind", readWord(folder+"/bind") == "1"
		}
	}
	return "", false
}

// readWord returns what a small file says, or "" if it cannot be read.
func readWord(path string) string {
	text, _ := os.ReadFile(path)
	return strings.TrimSpace(string(text))
}

// terminals lists the virtual terminals that are drawn on s.
func (s screen) terminals() ([]int, error) {
	if _, bound := bindFile(); !bound {
		return nil, nil
	}
	var ttys []int
	for tty := 1; tty <= vtCount; tty++ {
		m := fbConsole{tty: int32(tty)}
		if err := ioctl(s.path(), fbGetConsole, &m); err != nil {
			return nil, err
		}
		if int(m.framebuffer) == s.index {
			ttys = append(ttys, tty)
		}
	}
	return ttys, nil
}

// take moves virtual terminals to s, as con2fbmap does.
func (s screen) take(ttys ...int) error {
	for _, tty := range ttys {
		if err := ioctl(s.path(), fbPutConsole, &fbConsole{int32(tty), int32(s.index)}); err != nil {
			return fmt.Errorf("move tty%d: %w", tty, err)
		}
	}
	if path, bound := bindFile(); path != "" && !bound {
		return os.WriteFile(path, []byte("1"), 0)
	}
	return nil
}

// monitor finds a screen other than s that is no panel's, such as HDMI.
func (s screen) monitor() (screen, bool) {
	return findScreen(func(o screen) bool { return o.index != s.index && o.panel == "" })
}

// evictConsole moves every virtual terminal from s to a monitor, or else to a
// panel that has some already. With neither, it unbinds the framebuffer console.
func (s screen) evictConsole() error {
	ttys, err := s.terminals()
	if len(ttys) == 0 {
		return err
	}
	home, ok := s.monitor()
	if !ok {
		home, ok = findScreen(func(o screen) bool {
			theirs, _ := o.terminals() // one that cannot be asked is no home
			return o.index != s.index && len(theirs) != 0
		})
	}
	if ok {
		err = home.take(ttys...)
	} else {
		path, _ := bindFile()
		err = os.WriteFile(path, []byte("0"), 0)
	}
	if err != nil || s.panel == "" {
		return err
	}
	return s.clear()
}

// showTerminal puts one virtual terminal on s. If s was the first framebuffer
// it has been given all the others too, and passes them to a monitor. If tty
// has the panel's font already, those opened since have copied it, and lose it.
func (s screen) showTerminal(tty int, hasFont bool) error {
	if err := s.take(tty); err != nil {
		return err
	}
	home, ok := s.monitor()
	if !ok {
		return nil
	}
	ttys, err := s.terminals()
	for _, other := range ttys {
		if other == tty || err != nil {
			continue
		}
		copied := hasFont && cells(other) != "" && cells(other) == cells(tty)
		if err = home.take(other); err == nil && copied {
			err = setKernelFont(other, "")
		}
	}
	return err
}

// cells returns a terminal's rows and columns, as vcs(4) codes them, or "" if it
// has not been opened.
func cells(tty int) string {
	screen, _ := os.ReadFile(fmt.Sprintf("/dev/vcsa%d", tty))
	return string(screen[:min(len(screen), 2)])
}

// setFont loads a font by its path or by a name that setfont knows.
func setFont(ctx context.Context, tty int, font string) error {
	if packaged := filepath.Join(fontFolder, font+".psf"); exists(packaged) {
		font = packaged
	}
	return run(ctx, "setfont", "-C", ttyPath(tty), font)
}

// setKernelFont selects a built-in font; "" is the kernel's choice.
func setKernelFont(tty int, name string) error {
	op := fontOp{op: kdDefaultFont}
	if name != "" {
		op.name = &append([]byte(name), 0)[0]
	}
	return ioctl(ttyPath(tty), kdFontOp, &op)
}

// startLogin gives a terminal its prompt, and brings it to the front unless a
// desktop is there. Linux draws no other terminal than the front one.
func startLogin(ctx context.Context, tty int) error {
	var err error
	// The system looks after tty1, and a display manager may have claimed it.
	if tty != 1 {
		err = run(ctx, "systemctl", "--no-block", "start", fmt.Sprintf("getty@tty%d.service", tty))
	}
	return errors.Join(err, withDevice(ttyPath(0), func(fd int) error {
		if mode, err := unix.IoctlGetUint32(fd, kdGetMode); err != nil || mode != kdText {
			return err
		}
		return unix.IoctlSetInt(fd, vtActivate, tty)
	}))
}
