package host

import (
	"context"
	"errors"
	"os"
	"regexp"
	"time"

	"golang.org/x/sys/unix"
)

// pollFD is a descriptor that poll waits on. A closed one is negative, which poll ignores.
type pollFD int

const noFD pollFD = -1

func (w *pollFD) close() {
	if *w != noFD {
		_ = unix.Close(int(*w)) // nothing was written through it
	}
	*w = noFD
}

// open replaces the descriptor with one of path.
func (w *pollFD) open(path string) error {
	w.close()
	fd, err := openDevice(path)
	*w = pollFD(fd)
	return err
}

// contents reads a terminal's cells or a file of sysfs. After that, poll stops reporting it
// as changed.
func (w pollFD) contents(buffer []byte) ([]byte, error) {
	n, err := unix.Pread(int(w), buffer, 0)
	return buffer[:max(n, 0)], os.NewSyscallError("pread", err)
}

func (w pollFD) whenChanged() unix.PollFd  { return unix.PollFd{Fd: int32(w), Events: unix.POLLPRI} }
func (w pollFD) whenReadable() unix.PollFd { return unix.PollFd{Fd: int32(w), Events: unix.POLLIN} }

// watchContext returns a descriptor that is ready once ctx has ended, and a function that
// closes it.
func watchContext(ctx context.Context) (pollFD, func(), error) {
	r, w, err := os.Pipe()
	if err != nil {
		return noFD, nil, err
	}
	stop := context.AfterFunc(ctx, func() { _ = w.Close() })
	return pollFD(r.Fd()), func() {
		stop()
		_, _ = w.Close(), r.Close() // w may be closed already
	}, nil
}

// watchFolders returns a descriptor that is ready when a file comes or goes in one of the folders.
func watchFolders(folders ...string) (pollFD, error) {
	fd, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	if err != nil {
		return noFD, os.NewSyscallError("inotify_init", err)
	}
	for _, folder := range folders {
		if _, err := unix.InotifyAddWatch(fd, folder, unix.IN_CREATE|unix.IN_DELETE); err != nil {
			return noFD, errors.Join(&os.PathError{Op: "watch", Path: folder, Err: err}, unix.Close(fd))
		}
	}
	return pollFD(fd), nil
}

// sawFile reads all pending events of watchFolders, and reports whether one has a matching
// name. The event for an overflow of the queue has an empty name.
func (w pollFD) sawFile(names *regexp.Regexp, buffer []byte) (saw bool) {
	for {
		n, err := unix.Read(int(w), buffer)
		if err != nil {
			return saw
		}
		for events := buffer[:n]; len(events) != 0; {
			var name string
			name, events = inotifyName(events)
			saw = saw || names.MatchString(name)
		}
	}
}

// waitFor returns when a descriptor is ready, or after timeout unless that is 0.
func waitFor(descriptors []unix.PollFd, timeout time.Duration) error {
	milliseconds := -1
	if timeout != 0 {
		milliseconds = int(timeout.Milliseconds())
	}
	if _, err := unix.Poll(descriptors, milliseconds); !errors.Is(err, unix.EINTR) {
		return os.NewSyscallError("poll", err)
	}
	return nil
}
