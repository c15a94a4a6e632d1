// Package textfile reads text files in any common encoding and with any line ends, plain or
// compressed with gzip.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// UTF8 returns the text of r as UTF-8, without a byte-order mark. Bytes of a
// legacy code page become U+FFFD, which comments may hold.
func UTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return errReader{err}
	}
	return transform.NewReader(buffered, encodingOf(head).NewDecoder())
}

// encodingOf detects the encoding from a byte-order mark. Without one it uses the position of
// the zero bytes, since our files start with ASCII.
func encodingOf(head []byte) encoding.Encoding {
	start := string(head)
	switch {
	case start == "\xff\xfe\x00\x00" || start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe") || len(head) >= 2 && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(start, "\xfe\xff") || len(head) >= 2 && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return unicode.UTF8BOM
}

// NeedsNoDecoding reports whether a file that starts with head needs no decoding: it is not UTF-16 or
// UTF-32, and has no byte-order mark.
func NeedsNoDecoding(head []byte) bool {
	return encodingOf(head) == unicode.UTF8BOM && !bytes.HasPrefix(head, []byte("\xef\xbb\xbf"))
}

type errReader struct{ err error }

func (f errReader) Read([]byte) (int, error) { return 0, f.err }

// Line is one line of a file, cut at the # that starts a comment.
type Line struct {
	Text, Comment string // without the space around them
	Ended         bool   // false for a last line that has no line end
}

// Lines calls each for every line of r, which may end in LF, CRLF or CR and be
// up to longest bytes. Errors start with name and the line's number.
func Lines(name string, r io.Reader, longest int, each func(Line) error) error {
	lines := bufio.NewScanner(UTF8(r))
	lines.Buffer(nil, longest)
	lines.Split(splitLines)
	number := 0
	for lines.Scan() {
		whole := lines.Text()
		ended := strings.HasSuffix(whole, "\n") || strings.HasSuffix(whole, "\r")
		if !ended && lines.Err() != nil {
			break // a failed read has cut this line short
		}
		number++
		text, comment, _ := strings.Cut(whole, "#")
		if err := each(Line{strings.TrimFunc(text, isBlank), strings.TrimSpace(comment), ended}); err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s:%d: the line is longer than %d bytes", name, number+1, longest)
	} else if err != nil {
		return fmt.Errorf("%s:%d: %w", name, number+1, err)
	}
	return nil
}

// isBlank reports whether r is white space. That includes a byte-order mark, which
// concatenated files have in the middle, and DOS's end-of-file character.
func isBlank(r rune) bool {
	return r == ' ' || r >= '\t' && r <= '\r' || r == '\u00a0' || r == '\ufeff' || r == 0x1a
}

// splitLines is a bufio.SplitFunc that keeps the line end.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n") + 1
	switch {
	case end == 0 && atEOF && len(data) > 0:
		end = len(data)
	case end == 0 || data[end-1] == '\r' && end == len(data) && !atEOF:
		return 0, nil, nil
	case data[end-1] == '\r' && end < len(data) && data[end] == '\n':
		end++
	}
	return end, data[:end], nil
}

// Excerpt shortens text from a file so that an error can quote it.
func Excerpt(s string) string {
	const maxLength = 40
	if len(s) > maxLength {
		return strings.ToValidUTF8(s[:maxLength], "") + "..."
	}
	return s
}
