package fbdev

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// openTimeout is how long OpenFile waits for a program to finish rewriting the file.
	openTimeout = 250 * time.Millisecond
	// unusableTimeout is how long a file may be unusable before Next returns an error.
	unusableTimeout = 5 * time.Second
)

// fillTime is the modification time that a file gets when it is filled with white. It lies
// far in the past, so that any write changes it, which a later OpenFile can see too.
var fillTime = time.Unix(1e9, 0)

// errSize means that the file has the wrong size. It costs a poll no allocation; explain
// makes the full message when one is needed.
var errSize = errors.New("wrong size")

// File is a plain file of raw pixels, rows top to bottom with no padding,
// polled for changes. Programs may write it in place, map it, rewrite it from
// the start, or rename another file over it.
type File struct {
	poller
	path          string
	cpath         *byte // path for the kernel; nil once closed
	stat          unix.Stat_t
	timeout       time.Duration
	unusableSince time.Time // zero while the file is usable
	reported      bool
	// filledAt is the file's modification time until a program writes it.
	filledAt        unix.Timespec
	reportNextWrite bool // Next returns a frame for it even if it changes no pixel
}

// OpenFile opens a file of width by height pixels. If it is missing or empty
// it is filled with white; otherwise it is never written to, and must be of
// exactly the right size. It is polled every interval, and more slowly, up to
// 250 ms apart, while nothing changes.
func OpenFile(path string, width, height int, f Format, interval time.Duration) (*File, error) {
	file, err := openFile(path, width, height, f, interval)
	if err != nil {
		return nil, fmt.Errorf("fbdev: open %s: %w", path, err)
	}
	return file, nil
}

func openFile(path string, width, height int, format Format, interval time.Duration) (*File, error) {
	if err := format.check(); err != nil {
		return nil, err
	}
	if err := checkSize(width, height, maxPolledSide); err != nil {
		return nil, err
	}
	p, err := newPoller(interval)
	if err != nil {
		return nil, err
	}
	f := &File{poller: p, path: path, timeout: unusableTimeout, filledAt: unix.NsecToTimespec(fillTime.UnixNano())}
	f.cpath, err = unix.BytePtrFromString(path)
	if err != nil {
		return nil, err
	}
	f.reshape(width, height, format)

	err = f.read()
	deadline := time.Now().Add(openTimeout)
	for errors.Is(err, errSize) && time.Now().Before(deadline) {
		time.Sleep(openTimeout / 10)
		err = f.read()
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = f.fill(os.O_CREATE | os.O_EXCL)
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%w; create the folder %s first", unix.ENOENT, filepath.Dir(path))
		}
	case f.empty(err):
		err = f.fill(0)
	}
	if err != nil {
		return nil, f.explain(err)
	}
	return f, nil
}

// Next returns the picture once it has changed. While the file is missing or of the wrong
// size, Next keeps waiting. If that lasts five seconds, and the file is not simply empty,
// Next returns one error. Later calls go on waiting for a usable file, and return it as a
// whole frame.
func (f *File) Next(ctx context.Context) (Frame, error) {
	return f.next(ctx, f.poll)
}

// AwaitFirstWrite reports whether no program has written the file since an OpenFile filled
// it with white. If so, Next returns a frame at the first write, even one that leaves the
// file white.
func (f *File) AwaitFirstWrite() bool {
	f.reportNextWrite = f.stat.Mtim == f.filledAt && bytes.Count(f.frame.Pix, []byte{0xff}) == len(f.frame.Pix)
	return f.reportNextWrite
}

// Close stops reading the file, and leaves it in place.
func (f *File) Close() error {
	f.cpath = nil
	return nil
}

func (f *File) poll() error {
	if f.cpath == nil {
		return fmt.Errorf("fbdev: read %s: %w", f.path, os.ErrClosed)
	}
	err := f.read()
	if err == nil && f.reportNextWrite && f.stat.Mtim != f.filledAt {
		f.reportNextWrite = false
		f.invalidate()
	}
	switch {
	case err == nil && f.reported:
		f.invalidate()
		f.unusableSince = time.Time{}
		f.reported = false
	case err == nil || f.empty(err):
		f.unusableSince = time.Time{}
	case f.unusableSince.IsZero():
		f.unusableSince = time.Now()
	case !f.reported && time.Since(f.unusableSince) >= f.timeout:
		f.reported = true
		return fmt.Errorf("fbdev: read %s: %w", f.path, f.explain(err))
	}
	return nil
}

// read updates the snapshot from whichever file has the path now.
func (f *File) read() error {
	fd, err := openForReading(f.cpath)
	if err != nil {
		return err
	}
	defer unix.Close(fd) //nolint:errcheck // nothing was written
	if err := unix.Fstat(fd, &f.stat); err != nil {
		return err
	}
	if f.stat.Mode&unix.S_IFMT != unix.S_IFREG {
		return errors.New("not a plain file; a framebuffer needs the device source")
	}
	if f.stat.Size != int64(len(f.frame.Pix)) {
		return errSize
	}
	err = f.load(fd, 0, f.frame.Stride, 0, f.frame.Height)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errSize
	}
	return err
}

// empty reports whether read failed with err because the file has no bytes.
func (f *File) empty(err error) bool { return errors.Is(err, errSize) && f.stat.Size == 0 }

// fill writes the snapshot, which starts white, to the file.
func (f *File) fill(flags int) error {
	w, err := os.OpenFile(f.path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	_, err = w.Write(f.frame.Pix)
	_ = os.Chtimes(f.path, time.Time{}, fillTime) // only the file's owner may
	err = errors.Join(err, unix.Fstat(int(w.Fd()), &f.stat), w.Close())
	f.filledAt = f.stat.Mtim
	return err
}

func (f *File) explain(err error) error {
	if !errors.Is(err, errSize) {
		return err
	}
	p := &f.frame
	return fmt.Errorf("the file has %d bytes, but %dx%d pixels of %d bits take %d; check the size and format, or remove the file",
		f.stat.Size, p.Width, p.Height, p.Format.BitsPerPixel, len(p.Pix))
}
