package fbdev

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Device is an existing framebuffer device, polled for changes. Its frames are never Blank,
// because the kernel does not report blanking.
type Device struct {
	poller
	path   string
	fd     int // -1 while the device is gone
	closed bool
	mode   screenMode
	// getMode is readMode, except in tests.
	getMode func(fd int, m *screenMode) error
}

// OpenDevice opens a true-colour framebuffer of 16, 24 or 32 bits a pixel, such
// as /dev/fb0, for reading only. It is polled every interval, and more slowly,
// up to 250 ms apart, while nothing changes.
func OpenDevice(path string, interval time.Duration) (*Device, error) {
	d, err := openDevice(path, interval, readMode)
	if err != nil {
		return nil, fmt.Errorf("fbdev: open %s: %w", path, err)
	}
	return d, nil
}

func openDevice(path string, interval time.Duration, getMode func(int, *screenMode) error) (*Device, error) {
	p, err := newPoller(interval)
	if err != nil {
		return nil, err
	}
	d := &Device{poller: p, path: path, getMode: getMode}
	if err := d.open(); err != nil {
		return nil, err
	}
	if err := d.followMode(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Device) open() (err error) {
	// O_NONBLOCK keeps a path that names a FIFO or a serial port from hanging.
	d.fd, err = unix.Open(d.path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_NOCTTY|unix.O_CLOEXEC, 0)
	switch {
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ENODEV):
		return fmt.Errorf("%w; /proc/fb lists the framebuffers that exist", err)
	case errors.Is(err, unix.EACCES):
		return fmt.Errorf("%w; run as a member of the device's group, usually video", err)
	}
	return err
}

// release closes the descriptor, if there is one.
func (d *Device) release() error {
	fd := d.fd
	d.fd = -1
	if fd < 0 {
		return nil
	}
	return unix.Close(fd)
}

// Next returns the visible page once it has changed. It follows panning, and
// after a change of mode it returns a whole frame of the new size and format.
// After an error it opens the path anew, so it finds a device that has come back
// or has been replaced, and returns a whole frame.
func (d *Device) Next(ctx context.Context) (Frame, error) {
	return d.next(ctx, d.poll)
}

// Close closes the device.
func (d *Device) Close() error {
	if d.closed {
		return os.ErrClosed
	}
	d.closed = true
	return d.release()
}

func (d *Device) poll() error {
	err := d.read()
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = d.read() // the mode may have changed since it was asked for
	}
	if err != nil {
		// The descriptor of a removed device fails for ever, and keeps its driver loaded.
		d.invalidate()
		return errors.Join(fmt.Errorf("fbdev: read %s: %w", d.path, err), d.release())
	}
	return nil
}

func (d *Device) read() error {
	if d.closed {
		return os.ErrClosed
	}
	if d.fd < 0 {
		if err := d.open(); err != nil {
			return err
		}
	}
	if err := d.followMode(); err != nil {
		return err
	}
	return d.loadPage()
}

// followMode reads the device's mode and gives the snapshot its shape.
func (d *Device) followMode() error {
	if err := d.getMode(d.fd, &d.mode); errors.Is(err, unix.ENOTTY) || errors.Is(err, unix.EINVAL) {
		return fmt.Errorf("not a framebuffer device (%w); /proc/fb lists those that exist", err)
	} else if err != nil {
		return err
	}
	v := &d.mode.variable
	fix := &d.mode.fixed
	f := Format{int(v.bitsPerPixel), v.red.channel(), v.green.channel(), v.blue.channel()}
	err := f.check()
	if err == nil && (fix.kind != fbTypePackedPixels || fix.visual != fbVisualTrueColor) {
		err = errors.New("its pixels are not packed true colour: palettes and planes are not supported")
	}
	if err != nil {
		return fmt.Errorf("%w; try fbset -fb %s -depth 32", err, d.path)
	}
	if err := checkSize(int(v.xres), int(v.yres), maxPolledSide); err != nil {
		return err
	}
	d.reshape(int(v.xres), int(v.yres), f)
	return nil
}

func (d *Device) loadPage() error {
	v := &d.mode.variable
	height := d.frame.Height
	pixel := int(v.bitsPerPixel / 8)
	stride := int(d.mode.fixed.lineLength)
	if stride == 0 { // some drivers leave it out
		stride = int(v.xresVirtual) * pixel
	}
	if stride < d.frame.Stride {
		return fmt.Errorf("rows of %d bytes cannot hold %d pixels: %w", stride, v.xres, io.ErrUnexpectedEOF)
	}
	left := int64(v.xoffset) * int64(pixel)
	// A page that wraps continues from the first row of memory.
	wrap := height
	if v.vmode&fbVmodeYWrap != 0 && v.yoffset < v.yresVirtual {
		wrap = int(min(v.yres, v.yresVirtual-v.yoffset))
	}
	if err := d.load(d.fd, int64(v.yoffset)*int64(stride)+left, stride, 0, wrap); err != nil {
		return err
	}
	return d.load(d.fd, left, stride, wrap, height)
}

func (b fbBitfield) channel() Channel { return Channel{int(b.offset), int(b.length)} }
