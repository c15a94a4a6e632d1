package daemontest

import (
	"bytes"
	"context"
	"encoding/binary"
	"image"
	"sync"

	"raiofb/fbdev"
)

// App is a framebuffer and the program that draws in it. It starts white.
type App struct {
	changed chan struct{}
	frame   fbdev.Frame // the buffer that Next gives the daemon

	mu          sync.Mutex // guards the rest
	canvas      *image.Gray
	top, bottom int
	blank       bool
	overdrawn   bool
	brightness  *int
	err         error
}

func newApp(size image.Point) *App {
	return &App{changed: make(chan struct{}, 1), canvas: White(size), frame: fbdev.Frame{
		Pix: make([]byte, 4*size.X*size.Y), Stride: 4 * size.X, Width: size.X, Height: size.Y, Format: fbdev.XRGB8888(),
	}}
}

func (a *App) change(do func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	do()
	a.announce()
}

func (a *App) announce() {
	select {
	case a.changed <- struct{}{}:
	default:
	}
}

// Draw replaces the picture, and reports the rows that differ.
func (a *App) Draw(img *image.Gray) {
	a.change(func() {
		for y := range a.frame.Height {
			from, to := img.Pix[y*img.Stride:][:a.frame.Width], a.canvas.Pix[y*a.canvas.Stride:][:a.frame.Width]
			if !bytes.Equal(from, to) {
				copy(to, from)
				a.top, a.bottom = min(a.top, y), max(a.bottom, y+1)
			}
		}
	})
}

// Repeat reports the whole picture as changed.
func (a *App) Repeat() { a.change(func() { a.top, a.bottom = 0, a.frame.Height }) }

// Blank blanks or unblanks the framebuffer.
func (a *App) Blank(blank bool) { a.change(func() { a.blank = blank }) }

// Fail makes the source fail with err until it is called with nil.
func (a *App) Fail(err error) { a.change(func() { a.err = err }) }

// SetOverdrawn sets what Overdrawn reports.
func (a *App) SetOverdrawn(overdrawn bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.overdrawn = overdrawn
}

// Overdrawn imitates the method of [fbdev.Module].
func (a *App) Overdrawn() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.overdrawn
}

// Dim asks for a level of the backlight, as a program does in a DRM screen's sysfs. Nil
// imitates a new screen, on which no program has set a level.
func (a *App) Dim(percent *int) { a.change(func() { a.brightness = percent }) }

// Brightness imitates the method of a DRM screen.
func (a *App) Brightness() (percent int, set bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.brightness == nil {
		return 0, false
	}
	return *a.brightness, true
}

// Next implements daemon.Source.
func (a *App) Next(ctx context.Context) (fbdev.Frame, error) {
	select {
	case <-a.changed:
	case <-ctx.Done():
		return fbdev.Frame{}, ctx.Err()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.err != nil {
		a.announce()
		return fbdev.Frame{}, a.err
	}
	f := a.frame
	f.Top, f.Bottom = min(a.top, a.bottom), a.bottom
	f.Blank = a.blank
	for i := f.Top * f.Width; i < f.Bottom*f.Width; i++ {
		binary.LittleEndian.PutUint32(f.Pix[4*i:], uint32(a.canvas.Pix[i])*0x010101)
	}
	a.top, a.bottom = f.Height, 0
	return f, nil
}
