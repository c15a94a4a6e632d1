//go:build bench

// Command service runs the daemon for the benchmark, which counts its instructions in QEMU.
// The GPIO registers are a plain file, and the frames are drawn beforehand. For each
// sequence it prints a line, and then has the plugin print a count for each frame but the first.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/daemon"
	"raiofb/internal/panel"
	"raiofb/tests/workloads"
)

// Repair is off because it runs by the real clock, which would put its work into arbitrary
// frames.
const configText = `[panel]
chip = %q
size = "320x240"
clock = %q
split_screen = %t

[bus]
type = "8080"
pace = "datasheet"
data = [4, 17, 18, 27, 22, 23, 24, 25]
rs = 16
wr = 6
cs = 13
reset = 5

[repair]
enabled = false
`

// Each argument is a chip and a recording, as in "ra8835a:programs/log", and may end in ":split".
func main() {
	runtime.GOMAXPROCS(1) // as on a Pi Zero
	debug.SetGCPercent(-1)
	for _, arg := range os.Args[1:] {
		if err := measure(arg); err != nil {
			fmt.Fprintf(os.Stderr, "service: %s: %v\n", arg, err)
			os.Exit(1)
		}
	}
}

func measure(arg string) error {
	chip, rest, _ := strings.Cut(arg, ":")
	name, split := strings.CutSuffix(rest, ":split")
	frames, err := load(name)
	if err != nil {
		return err
	}
	clock := map[string]string{"ra8835a": "10MHz", "ra8806": "8MHz", "ra8803": "8MHz"}[chip]
	cfg, err := config.Parse("bench.toml", strings.NewReader(fmt.Sprintf(configText, chip, clock, split)))
	if err != nil {
		return err
	}
	source := newSource(frames)
	runtime.GC()
	fmt.Println(arg)
	d, err := daemon.Open(cfg, daemon.Options{
		NoSocket: true, OpenPanel: openPanel, OpenSource: func() daemon.Source { return source },
		Shown: func(n int) error {
			if n > 1 {
				os.Getppid()
			}
			if n < len(frames) {
				os.Getppid()
			}
			return nil
		},
	})
	if err != nil {
		return err
	}
	return errors.Join(d.Run(context.Background()), d.Close())
}

// load returns a recording, or for "slides" frames that are each full of new text.
func load(name string) (workloads.Frames, error) {
	if name != "slides" {
		return workloads.Load(name)
	}
	g, err := workloads.NewGenerator(320, 240, 1)
	if err != nil {
		return nil, err
	}
	return g.Slides(12), nil
}

// source stands for the kernel module: a frame's rows from the first that has changed to
// the last are copied out of the framebuffer.
type source struct {
	drawn []fbdev.Frame
	pix   []byte
}

func newSource(frames workloads.Frames) *source {
	s := &source{}
	for n, b := range frames {
		f := pixelsOf(b)
		if n > 0 {
			f.Top, f.Bottom = changedRows(frames[n-1], b)
		}
		s.drawn = append(s.drawn, f)
	}
	s.pix = make([]byte, len(s.drawn[0].Pix))
	return s
}

func pixelsOf(b *chips.Bitmap) fbdev.Frame {
	f := fbdev.Frame{Stride: 4 * b.Width, Width: b.Width, Height: b.Height, Format: fbdev.XRGB8888(), Bottom: b.Height}
	f.Pix = make([]byte, f.Stride*f.Height)
	for i := range b.Width * b.Height {
		if !b.Dot(i%b.Width, i/b.Width) {
			copy(f.Pix[4*i:], "\xff\xff\xff")
		}
	}
	return f
}

func changedRows(before, after *chips.Bitmap) (top, bottom int) {
	same := func(y int) bool {
		return bytes.Equal(before.Pix[y*before.Stride:][:before.Stride], after.Pix[y*after.Stride:][:after.Stride])
	}
	bottom = after.Height
	for top < bottom && same(top) {
		top++
	}
	for top < bottom && same(bottom-1) {
		bottom--
	}
	return top, bottom
}

func (s *source) Next(context.Context) (fbdev.Frame, error) {
	if len(s.drawn) == 0 {
		return fbdev.Frame{}, io.EOF
	}
	f := s.drawn[0]
	s.drawn = s.drawn[1:]
	copy(s.pix[f.Top*f.Stride:], f.Pix[f.Top*f.Stride:f.Bottom*f.Stride])
	f.Pix = s.pix
	return f, nil
}

// kernel takes changes of direction and long waits, in no time.
type kernel struct{}

func (kernel) Drive(_, _ gpio.Signals) error            { return nil }
func (kernel) Float(gpio.Signals) error                 { return nil }
func (kernel) Sense(gpio.Signals) (gpio.Signals, error) { return 0, nil }
func (kernel) Wait(time.Duration)                       {}

func openPanel(cfg *config.Config) (*panel.Device, error) {
	dir, err := os.MkdirTemp("", "raiofb-bench")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // the mapping outlives its file
	path := filepath.Join(dir, "registers")
	if err := os.WriteFile(path, make([]byte, 1<<20), 0o600); err != nil {
		return nil, err
	}
	lines, err := gpio.RegistersInMemory(path, "pinctrl-bcm2835", kernel{}, cfg.Bus.Pins)
	if err != nil {
		return nil, err
	}
	module, err := panel.NewEmulator(cfg.Panel, cfg.Bus) // no cycle reaches it
	if err != nil {
		return nil, err
	}
	return panel.OpenOn(module, lines, cfg.Panel, cfg.Bus, nil)
}
