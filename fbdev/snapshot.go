package fbdev

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/sys/unix"
)

const (
	// maxPolledSide allows an 8K screen and keeps a copy within 256 MiB.
	maxPolledSide = 8192
	// chunkSize is small enough that a chunk is compared while still in the cache.
	chunkSize = 64 << 10
)

// snapshot is a private copy of a polled picture, which notes the rows that
// change. It is filled by pread, because touching a mapping of a source that
// has shrunk raises SIGBUS.
type snapshot struct {
	frame Frame
	chunk []byte
}

// reshape replaces the picture with a white one and marks every row as changed. It does
// nothing if the size and format are the same as before.
func (s *snapshot) reshape(width, height int, f Format) {
	if s.frame.Width == width && s.frame.Height == height && s.frame.Format == f {
		return
	}
	stride := width * f.BitsPerPixel / 8
	s.frame = Frame{
		Pix:    bytes.Repeat([]byte{0xff}, stride*height),
		Stride: stride, Width: width, Height: height, Format: f, Bottom: height,
	}
	s.chunk = make([]byte, min(chunkSize, stride*height))
}

// load updates rows top <= y < bottom from fd, where they start at offset and
// lie stride bytes apart. It returns io.ErrUnexpectedEOF if fd ends too soon.
func (s *snapshot) load(fd int, offset int64, stride, top, bottom int) error {
	length := s.frame.Stride
	perChunk := (len(s.chunk)-length)/stride + 1
	for y := top; y < bottom; y += perChunk {
		rows := min(perChunk, bottom-y)
		if err := readFull(fd, s.chunk[:(rows-1)*stride+length], offset+int64(y-top)*int64(stride)); err != nil {
			return err
		}
		for i := range rows {
			s.setRow(y+i, s.chunk[i*stride:][:length])
		}
	}
	return nil
}

func (s *snapshot) setRow(y int, row []byte) {
	f := &s.frame
	old := f.Pix[y*f.Stride:][:f.Stride]
	if bytes.Equal(old, row) {
		return
	}
	copy(old, row)
	if !s.changed() {
		f.Top, f.Bottom = y, y
	}
	f.Top, f.Bottom = min(f.Top, y), max(f.Bottom, y+1)
}

// invalidate marks every row as changed, so that a source that has failed returns a frame
// when it recovers, even if the picture is the same.
func (s *snapshot) invalidate() { s.frame.Top, s.frame.Bottom = 0, s.frame.Height }

func (s *snapshot) changed() bool { return s.frame.Top < s.frame.Bottom }

// take returns the picture and forgets which rows changed.
func (s *snapshot) take() Frame {
	f := s.frame
	s.frame.Top, s.frame.Bottom = 0, 0
	return f
}

func readFull(fd int, buf []byte, offset int64) error {
	for len(buf) > 0 {
		n, err := unix.Pread(fd, buf, offset)
		switch {
		case errors.Is(err, unix.EINTR):
			continue
		case err != nil:
			return err
		case n == 0:
			return io.ErrUnexpectedEOF
		}
		buf = buf[n:]
		offset += int64(n)
	}
	return nil
}
