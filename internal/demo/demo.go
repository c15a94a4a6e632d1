package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"time"

	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/daemon"
	"raiofb/uinput"
)

const (
	tickInterval = 100 * time.Millisecond
	// eventQueueSize holds several seconds of events. Further ones are dropped, since the
	// daemon must not wait.
	eventQueueSize = 1024
)

// Demo is a daemon's source and its input devices. It shows the sample app until
// a program writes the framebuffer file, and from then on that file, with keys
// and touches printed. The app never writes the file, so it cannot spoil a drawing.
type Demo struct {
	app    *app
	ticker *time.Ticker
	frame  fbdev.Frame
	events chan event
	out    io.Writer

	path          string
	file          *fbdev.File
	initialPixels []byte
	printerDone   chan struct{} // nil while the app runs; closed when printing has ended
}

// initialModTime is the file's modification time until a program writes it. It reveals even a
// write that leaves the contents the same.
var initialModTime = time.Unix(1e9, 0)

// Open creates the framebuffer file, of XRGB8888 pixels.
func Open(path string, p Options, out io.Writer) (*Demo, error) {
	width, height := p.Size.X, p.Size.Y
	file, err := fbdev.OpenFile(path, width, height, fbdev.XRGB8888(), config.DefaultPoll)
	if err != nil {
		return nil, err
	}
	initialPixels, err := os.ReadFile(path)
	if err := errors.Join(err, os.Chtimes(path, initialModTime, initialModTime)); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Demo{
		app: newApp(p, time.Now()), events: make(chan event, eventQueueSize), out: out, path: path, file: file, initialPixels: initialPixels,
		frame: fbdev.Frame{
			Pix: make([]byte, 4*width*height), Stride: 4 * width, Width: width, Height: height, Format: fbdev.XRGB8888(), Bottom: height,
		},
	}, nil
}

// Replace writes pixels to the framebuffer file, so that the sample app never
// starts. Call it before Next.
func (d *Demo) Replace(pixels []byte) error {
	if err := os.WriteFile(d.path, pixels, 0o600); err != nil {
		return err
	}
	d.startPrinting("")
	return nil
}

// Next implements daemon.Source.
func (d *Demo) Next(ctx context.Context) (fbdev.Frame, error) {
	if d.ticker == nil && d.printerDone == nil {
		d.ticker = time.NewTicker(tickInterval)
		return d.draw(), nil
	}
	for d.printerDone == nil {
		select {
		case <-ctx.Done():
			return fbdev.Frame{}, ctx.Err()
		case e := <-d.events:
			d.app.handle(e)
			for len(d.events) > 0 {
				d.app.handle(<-d.events)
			}
			return d.draw(), nil
		case now := <-d.ticker.C:
			if d.written() {
				d.ticker.Stop()
				d.startPrinting("The file was written, so the sample app has stopped. Any keys and touches are printed here.")
				continue
			}
			d.app.tick(now)
			if !d.app.paused {
				return d.draw(), nil
			}
		}
	}
	return d.file.Next(ctx)
}

func (d *Demo) draw() fbdev.Frame {
	for i, shade := range d.app.draw().Pix {
		copy(d.frame.Pix[4*i:], []byte{shade, shade, shade})
	}
	return d.frame
}

// written reports whether a program has written the file. It compares the contents too, since a
// store to a mapping need not change the modification time.
func (d *Demo) written() bool {
	if info, err := os.Stat(d.path); err != nil || !info.ModTime().Equal(initialModTime) {
		return true
	}
	now, err := os.ReadFile(d.path)
	return err != nil || !bytes.Equal(now, d.initialPixels)
}

// startPrinting ends the sample app. It prints notice, unless that is empty, and then each
// event.
func (d *Demo) startPrinting(notice string) {
	d.printerDone = make(chan struct{})
	go func() {
		defer close(d.printerDone)
		if notice != "" {
			fmt.Fprintln(d.out, notice)
		}
		for e := range d.events {
			fmt.Fprintln(d.out, e)
		}
	}()
}

// Close ends the demo, once its daemon has stopped. It leaves the file.
func (d *Demo) Close() error {
	close(d.events)
	if d.printerDone != nil {
		<-d.printerDone
	}
	return d.file.Close()
}

// Keyboard implements daemon.Devices.
func (d *Demo) Keyboard(string, []uinput.Key, uinput.Repeat) (daemon.Keyboard, error) {
	return device(d.events), nil
}

// Touchscreen implements daemon.Devices.
func (d *Demo) Touchscreen(string, int, int) (daemon.Touchscreen, error) {
	return device(d.events), nil
}

// device stands in for uinput.
type device chan<- event

func (d device) post(e event) error {
	select {
	case d <- e:
	default:
	}
	return nil
}

func (d device) Key(key uinput.Key, down bool) error { return d.post(event{key: key, down: down}) }
func (d device) Touch(x, y int) error                { return d.post(event{down: true, at: image.Pt(x, y)}) }
func (d device) Lift() error                         { return d.post(event{}) }
func (device) Close() error                          { return nil }
