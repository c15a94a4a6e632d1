package raiofb_test

import (
	"context"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"raiofb"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
)

const module = `[panel]
chip = "ra8835a"
size = "64x32"
clock = "10MHz"
on_stop = "keep"
[bus]
type = "emulator"
snapshot = "glass.png"
[framebuffer]
source = "file"
path = "frame"
[control]
socket = "control"
[picture]
start_picture = false
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeConfig(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "lcd.toml")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func open(t *testing.T, path string) *raiofb.Screen {
	screen, err := raiofb.Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, screen.Close()) })
	return screen
}

// withBox returns a white picture with a black box.
func withBox(bounds, box image.Rectangle) image.Image {
	img := image.NewRGBA(bounds)
	draw.Draw(img, bounds, image.White, image.Point{}, draw.Src)
	draw.Draw(img, box, image.Black, image.Point{}, draw.Src)
	return img
}

// wantBox checks that the dots of the box are on, and no others.
func wantBox(t *testing.T, configPath string, box image.Rectangle) {
	t.Helper()
	file, err := os.Open(filepath.Join(filepath.Dir(configPath), "glass.png"))
	must(t, err)
	glass, err := png.Decode(file)
	must(t, errors.Join(err, file.Close()))
	for y := range 32 {
		for x := range 64 {
			on := glass.At(x, y) == color.Gray{}
			if on != image.Pt(x, y).In(box) {
				t.Fatalf("the dot at %d,%d is on: %v, and the box is %v", x, y, on, box)
			}
		}
	}
}

func TestTheLastPictureIsOnTheGlassAfterClose(t *testing.T) {
	for name, c := range map[string]struct {
		settings          string
		bounds, box, dots image.Rectangle
	}{
		"whole":      {"", image.Rect(0, 0, 64, 32), image.Rect(3, 4, 9, 7), image.Rect(3, 4, 9, 7)},
		"turned":     {"rotate = 90", image.Rect(0, 0, 32, 64), image.Rect(0, 0, 8, 2), image.Rect(62, 0, 64, 8)},
		"small":      {"", image.Rect(0, 0, 4, 2), image.Rect(0, 0, 4, 2), image.Rect(30, 15, 34, 17)},
		"large":      {"", image.Rect(0, 0, 128, 64), image.Rect(0, 0, 32, 16), image.Rect(0, 0, 16, 8)},
		"off origin": {"", image.Rect(-10, 50, 54, 82), image.Rect(-10, 50, -2, 52), image.Rect(0, 0, 8, 2)},
	} {
		t.Run(name, func(t *testing.T) {
			path := writeConfig(t, module+c.settings)
			screen := open(t, path)
			must(t, screen.Draw(image.NewGray(screen.Bounds())))
			must(t, screen.Draw(withBox(c.bounds, c.box)))
			must(t, screen.Close())
			wantBox(t, path, c.dots)
		})
	}
}

func TestARunningDaemonLendsItsPanel(t *testing.T) {
	path := writeConfig(t, module)
	cfg, err := config.Load(path)
	must(t, err)
	d, err := daemon.Open(cfg, daemon.Options{})
	must(t, err)
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- d.Run(ctx) }()
	t.Cleanup(func() {
		stop()
		must(t, errors.Join(<-ended, d.Close()))
	})

	screen := open(t, path)
	box := image.Rect(3, 4, 9, 7)
	must(t, screen.Draw(withBox(screen.Bounds(), box)))
	client, err := control.DialConfig(cfg)
	must(t, err)
	_, err = client.Do(control.Request{Op: control.OpStatus}) // served only after the update
	must(t, errors.Join(err, client.Close()))
	wantBox(t, path, box)
	if _, err := raiofb.Open(path); err == nil || !strings.Contains(err.Error(), "another command has the panel") {
		t.Errorf("a second Open: %v", err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	if _, err := raiofb.Open(writeConfig(t, module+"rotate = 45")); err == nil || !strings.Contains(err.Error(), "lcd.toml:16:") {
		t.Errorf("a wrong config: %v", err)
	}
	screen := open(t, writeConfig(t, module))
	for cause, img := range map[string]image.Image{"it is nil": nil, "it is 0x0": &image.Gray{}, "1 to 32768": image.Black} {
		if err := screen.Draw(img); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q: %v", cause, err)
		}
	}
	must(t, screen.Close())
	if err := screen.Draw(image.NewGray(screen.Bounds())); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}
