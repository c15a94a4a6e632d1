package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func wantFile(t *testing.T, path, text string, mode os.FileMode) {
	t.Helper()
	data, err := os.ReadFile(path)
	info, statErr := os.Stat(path)
	if err := errors.Join(err, statErr); err != nil {
		t.Fatal(err)
	}
	if string(data) != text || info.Mode() != mode {
		t.Errorf("%s holds %q with mode %v, want %q and %v", path, data, info.Mode(), text, mode)
	}
	if stray, _ := filepath.Glob(filepath.Join(filepath.Dir(path), ".*")); len(stray) > 0 {
		t.Errorf("left behind: %v", stray)
	}
}

func TestWriteIsWholeOrNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, failure := range []error{io.ErrUnexpectedEOF, nil} {
		err := Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, strings.Repeat("new", 9999))
			wantOld, _ := os.ReadFile(path)
			if string(wantOld) != "old" {
				t.Error("a reader sees the file half written")
			}
			return errors.Join(err, failure)
		})
		if !errors.Is(err, failure) {
			t.Errorf("got %v, want %v", err, failure)
		}
	}
	wantFile(t, path, strings.Repeat("new", 9999), 0o600)
}

func TestErrorsNameTheUsersFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "out")
	if err := Write(path, func(io.Writer) error { return nil }); err == nil || err.Error() != "write "+path+": no such file or directory" {
		t.Error(err)
	}
}

func TestWriteDurable(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	dir := t.TempDir()
	path, link := filepath.Join(dir, "new", "state"), filepath.Join(dir, "link")
	if err := errors.Join(CheckWritable(path), WriteDurable(path, []byte("one")), os.Symlink(path, link), WriteDurable(link, []byte("two"))); err != nil {
		t.Fatal(err)
	}
	wantFile(t, path, "two", 0o644)
	if info, err := os.Stat(filepath.Dir(path)); err != nil || info.Mode().Perm() != 0o755 {
		t.Errorf("a service cannot enter the new folder: %v, %v", info.Mode(), err)
	}
	if WriteDurable(dir, nil) == nil || CheckWritable(filepath.Join(path, "below")) == nil {
		t.Error("a folder was taken for a file, or a file for a folder")
	}
}
