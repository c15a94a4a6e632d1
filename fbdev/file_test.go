package fbdev

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// The picture spans several chunks.
const (
	fileWidth, fileHeight = 320, 240
	fileStride            = 2 * fileWidth
	fileSize              = fileStride * fileHeight
)

// openTestFile opens a file that holds content, or is missing if that is nil.
func openTestFile(t *testing.T, content []byte) (*File, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "screen")
	if content != nil {
		must(t, os.WriteFile(path, content, 0o644))
	}
	f, err := OpenFile(path, fileWidth, fileHeight, RGB565(), testInterval)
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	return f, path
}

func wantContent(t *testing.T, path string, want []byte) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("the file's %d bytes are not the %d expected (%v)", len(got), len(want), err)
	}
}

func TestFileStartsWithItsContentOrWhite(t *testing.T) {
	white, picture := bytes.Repeat([]byte{0xff}, fileSize), noise(fileSize, 1)
	for name, c := range map[string]struct{ before, want []byte }{
		"missing": {nil, white}, "empty": {[]byte{}, white}, "existing": {picture, picture},
	} {
		t.Run(name, func(t *testing.T) {
			f, path := openTestFile(t, c.before)
			wantContent(t, path, c.want)
			got := wantFrame(t, f, c.want, 0, fileHeight)
			if got.Width != fileWidth || got.Height != fileHeight || got.Stride != fileStride || got.Format != RGB565() {
				t.Errorf("frame of %dx%d, stride %d, %+v", got.Width, got.Height, got.Stride, got.Format)
			}
			wantNoFrame(t, f)
		})
	}
}

func TestFileFirstFrameDoesNotWait(t *testing.T) {
	f, err := OpenFile(filepath.Join(t.TempDir(), "screen"), 1, 1, RGB565(), time.Hour)
	must(t, err)
	wantFrame(t, f, []byte{0xff, 0xff}, 0, 1)
	wantNoFrame(t, f)
	must(t, f.Close())
}

func TestFileFollowsEveryWayOfWriting(t *testing.T) {
	picture := noise(fileSize, 1)
	f, path := openTestFile(t, picture)
	wantFrame(t, f, picture, 0, fileHeight)

	picture[7*fileStride]++
	picture[201*fileStride-1]++
	must(t, os.WriteFile(path, picture, 0))
	wantFrame(t, f, picture, 7, 201)

	picture = noise(fileSize, 2)
	for _, written := range []int{0, fileSize / 2} {
		must(t, os.WriteFile(path, picture[:written], 0))
		wantNoFrame(t, f)
	}
	must(t, os.WriteFile(path, picture, 0))
	wantFrame(t, f, picture, 0, fileHeight)

	picture[fileSize-1]++
	must(t, os.WriteFile(path+".new", picture, 0o644))
	must(t, os.Rename(path+".new", path))
	wantFrame(t, f, picture, fileHeight-1, fileHeight)

	w, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	wantNoAllocation(t, f, func() {
		picture[0]++
		_, err := w.WriteAt(picture[:1], 0)
		must(t, err)
	})
	must(t, w.Close())
}

func TestFileReportsLastingTroubleOnce(t *testing.T) {
	for part, spoil := range map[string]func(string) error{
		"no such file": os.Remove,
		"has 10 bytes": func(path string) error { return os.Truncate(path, 10) },
	} {
		f, path := openTestFile(t, noise(fileSize, 1))
		wantFrame(t, f, noise(fileSize, 1), 0, fileHeight)
		f.timeout = 5 * testInterval
		must(t, spoil(path))
		_, err := nextWithin(t, f, testTimeout)
		wantError(t, err, part)
		wantNoFrame(t, f)
		must(t, os.WriteFile(path, noise(fileSize, 2), 0o644))
		wantFrame(t, f, noise(fileSize, 2), 0, fileHeight)
	}
}

func TestOpenFileRefuses(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(dir+"/notes", []byte("keep me"), 0o644))
	must(t, unix.Mkfifo(dir+"/fifo", 0o644))
	for _, c := range []struct {
		name     string
		side     int
		format   Format
		interval time.Duration
		want     string
	}{
		{"notes", 4, RGB565(), testInterval, "has 7 bytes, but 4x4 pixels of 16 bits take 32"},
		{"notes", 1, RGB565(), testInterval, "has 7 bytes"},
		{"fifo", 4, RGB565(), testInterval, "not a plain file"},
		{".", 4, RGB565(), testInterval, "not a plain file"},
		{"no/folder", 4, RGB565(), testInterval, "create the folder"},
		{"new", 0, RGB565(), testInterval, "out of range"},
		{"new", 1 << 30, RGB565(), testInterval, "out of range"},
		{"new", 4, Format{BitsPerPixel: 8}, testInterval, "8 bits a pixel"},
		{"new", 4, Format{BitsPerPixel: 16, Red: Channel{12, 5}}, testInterval, "5 bits at bit 12"},
		{"new", 4, RGB565(), 0, "interval"},
	} {
		_, err := OpenFile(filepath.Join(dir, c.name), c.side, c.side, c.format, c.interval)
		wantError(t, err, c.want)
	}
	wantContent(t, dir+"/notes", []byte("keep me"))
}
