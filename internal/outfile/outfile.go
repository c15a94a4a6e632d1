// Package outfile writes a file whole or not at all.
package outfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// Write gives fill a writer for path. A reader never sees half of the file, and
// if fill fails, an earlier file stays as it was. Anything but a regular file,
// such as a pipe or the link /dev/stdout, is written in place.
func Write(path string, fill func(io.Writer) error) error {
	return write(path, func(f *os.File) error {
		w := bufio.NewWriter(f)
		if err := fill(w); err != nil {
			return err
		}
		return writeError(path, w.Flush())
	})
}

// WriteDurable is Write for state that must survive a power cut, and that a service reads:
// when it returns, data is on the disk and readable by all. It follows a link, and makes the
// folder if that is missing.
func WriteDurable(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	dir := filepath.Dir(path)
	if err := makeFolder(dir); err != nil {
		return writeError(path, err)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("write %s: it is not a regular file", path)
	}
	err := write(path, func(f *os.File) error {
		_, err := f.Write(data)
		return writeError(path, cmp.Or(err, f.Chmod(0o644), f.Sync()))
	})
	if err != nil {
		return err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return writeError(path, err)
	}
	return writeError(path, errors.Join(folder.Sync(), folder.Close()))
}

// makeFolder is os.MkdirAll without the umask.
func makeFolder(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
		return err
	}
	if err := makeFolder(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	return os.Chmod(dir, 0o755)
}

// CheckWritable returns the error, if any, that WriteDurable would get from the folder of
// path. It changes nothing.
func CheckWritable(path string) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	for dir := filepath.Dir(path); ; dir = filepath.Dir(dir) {
		if err := unix.Access(dir+"/.", unix.W_OK); !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
			return writeError(path, err)
		}
	}
}

func write(path string, fill func(*os.File) error) error {
	mode := fs.FileMode(0o666)
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return create(path, path, os.O_TRUNC, mode, fill)
	} else if err == nil {
		mode = info.Mode().Perm()
	}
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".raiofb-%016x", rand.Uint64()))
	err := create(temp, path, os.O_EXCL, mode, fill)
	if err == nil {
		err = writeError(path, os.Rename(temp, path))
	}
	if err != nil {
		_ = os.Remove(temp) // it may never have existed
	}
	return err
}

func create(path, name string, flag int, mode fs.FileMode, fill func(*os.File) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flag, mode)
	if err != nil {
		return writeError(name, err)
	}
	return errors.Join(fill(f), writeError(name, f.Close()))
}

// writeError wraps err with the name of the file that the user asked for, not that of the
// temporary one.
func writeError(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("write %s: %w", name, err)
}
