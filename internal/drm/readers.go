package drm

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

const (
	// maxReaders leaves room for a daemon that reloads, and for tools that take a look.
	maxReaders = 8
	gone       = -1 // the descriptor of a reader that has been dropped
)

// readers is the server's socket, and those that are connected to it.
type readers struct {
	listener int
	greeting Greeting
	frame    int // its descriptor
	all      []reader
	buffer   [maxMessage]byte
}

type reader struct {
	fd     int
	waits  bool  // it has asked for an event
	unsent event // all that has happened since its last one
	isNews bool
}

func listen(path string, greeting Greeting, frame int) (*readers, error) {
	if _, err := Ask(path); !errors.Is(err, ErrNotRunning) {
		return nil, errors.Join(errors.New("another raiofb drm is there"), err)
	}
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	err = unix.Fchmod(fd, 0o600) // the file takes the socket's own mode
	if err == nil {
		err = unix.Bind(fd, &unix.SockaddrUnix{Name: path})
	}
	if err == nil {
		err = unix.Listen(fd, maxReaders)
	}
	if err != nil {
		return nil, errors.Join(err, unix.Close(fd))
	}
	return &readers{listener: fd, greeting: greeting, frame: frame}, nil
}

func (rs *readers) close() error {
	for i := range rs.all {
		rs.all[i].drop()
	}
	return unix.Close(rs.listener)
}

// appendPolled adds the listener, and then each reader.
func (rs *readers) appendPolled(polled []unix.PollFd) []unix.PollFd {
	polled = append(polled, unix.PollFd{Fd: int32(rs.listener), Events: unix.POLLIN})
	for _, r := range rs.all {
		polled = append(polled, unix.PollFd{Fd: int32(r.fd), Events: unix.POLLIN})
	}
	return polled
}

// serve takes what poll has found for the descriptors of appendPolled.
func (rs *readers) serve(polled []unix.PollFd, news event) {
	for i := range rs.all {
		r := &rs.all[i]
		r.note(news)
		if polled[1+i].Revents != 0 {
			r.receive(rs.buffer[:])
		}
		if r.fd != gone && r.waits && r.isNews {
			r.send(r.unsent.encode(rs.buffer[:0]), nil)
			r.forget()
		}
	}
	rs.all = slices.DeleteFunc(rs.all, func(r reader) bool { return r.fd == gone })
	if polled[0].Revents != 0 {
		rs.accept(news)
	}
}

func (rs *readers) accept(state event) {
	fd, _, err := unix.Accept4(rs.listener, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
	if err != nil {
		return // it has gone again
	}
	r := reader{fd: fd, unsent: state, isNews: true}
	r.unsent.top = 0
	r.unsent.bottom = rs.greeting.Size.Y
	if len(rs.all) == maxReaders {
		r.drop()
		return
	}
	rs.greeting.Readers = len(rs.all)
	r.send(rs.greeting.encode(rs.buffer[:0]), unix.UnixRights(rs.frame))
	if r.fd != gone {
		rs.all = append(rs.all, r)
	}
}

func (r *reader) note(news event) {
	merged := news
	old := r.unsent
	if news.top == news.bottom {
		merged.top, merged.bottom = old.top, old.bottom
	} else if old.top != old.bottom {
		merged.top, merged.bottom = min(old.top, news.top), max(old.bottom, news.bottom)
	}
	r.isNews = r.isNews || merged != r.unsent
	r.unsent = merged
}

// forget follows the sending of an event.
func (r *reader) forget() {
	r.waits = false
	r.isNews = false
	r.unsent.top, r.unsent.bottom = 0, 0
}

func (r *reader) receive(buffer []byte) {
	n, err := unix.Read(r.fd, buffer)
	if n > 0 {
		r.waits = true
	} else if !wouldBlock(err) {
		r.drop()
	}
}

// send drops a reader that has no room, since that asks for events and does not read them.
func (r *reader) send(message, rights []byte) {
	if _, err := unix.SendmsgN(r.fd, message, rights, nil, unix.MSG_NOSIGNAL); err != nil {
		r.drop()
	}
}

func (r *reader) drop() {
	_ = unix.Close(r.fd) // nothing that was sent can be lost by it
	r.fd = gone
}
