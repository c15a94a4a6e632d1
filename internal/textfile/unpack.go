package textfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"raiofb/internal/bytesize"
)

// Unpack returns the contents of r, decompressed if they are gzip, and fails once they exceed
// limit bytes. If r can seek, its size is checked first, so that a file that is too long is
// refused before any work is spent on it.
func Unpack(r io.Reader, limit int64) (io.Reader, error) {
	if seeker, ok := r.(io.Seeker); ok {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			if err := checkSize(r, limit); err != nil {
				return nil, err
			}
			if _, err := seeker.Seek(start, io.SeekStart); err != nil {
				return nil, err
			}
		}
	}
	return unpack(r, limit)
}

// checkSize fails if r exceeds the limit or has a bad gzip header. It leaves errors further on
// to the real read, which can say where they are.
func checkSize(r io.Reader, limit int64) error {
	contents, err := unpack(r, limit)
	if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, contents)
	if errors.As(err, new(tooLongError)) {
		return err
	}
	return nil
}

func unpack(r io.Reader, limit int64) (io.Reader, error) {
	buffered := bufio.NewReader(Limit(r, limit))
	magic, err := buffered.Peek(2)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if string(magic) != "\x1f\x8b" {
		return buffered, nil
	}
	unpacked, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, fmt.Errorf("the gzip header is damaged: %w", err)
	}
	return Limit(gzipReader{unpacked}, limit), nil
}

// gzipReader rewords errors to say that the compression is at fault, not the contents.
type gzipReader struct{ r io.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the gzip file is cut short")
	case err != nil && !errors.Is(err, io.EOF) && !errors.As(err, new(tooLongError)):
		err = fmt.Errorf("the gzip file is damaged: %w", err)
	}
	return n, err
}

// Limit returns a reader that fails, and says why, if r has more than limit bytes.
func Limit(r io.Reader, limit int64) io.Reader { return &limitReader{r, limit, limit} }

type limitReader struct {
	r           io.Reader
	left, limit int64
}

func (l *limitReader) Read(p []byte) (int, error) {
	if l.left < 0 {
		return 0, tooLongError(l.limit)
	}
	n, err := l.r.Read(p[:min(int64(len(p)), l.left+1)])
	l.left -= int64(n)
	if l.left < 0 {
		return n - 1, tooLongError(l.limit)
	}
	return n, err
}

type tooLongError int64

func (t tooLongError) Error() string {
	return fmt.Sprintf("the file holds more than the limit of %s", bytesize.Format(int64(t)))
}
