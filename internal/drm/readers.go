package drm

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

const (
	// maxReaders leaves room for a daemon that reloads, and for tools that connect briefly.
	maxReaders = 8
	closedFD   = -1 // the descriptor of a reader that has been dropped
)

// readers is the server's listening socket and its connected clients.
type readers struct {
	listener int
	greeting Greeting
	frame    int // its descriptor
	all      []reader
	buffer   [maxMessage]byte
}

type reader struct {
	fd        int
	requested bool  // it has asked for an event
	unsent    event // all that has happened since its last one
	changed   bool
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

// serve handles poll's results for the descriptors of appendPolled, and sends an event to
// each reader that has asked for one and has a change to hear of.
func (rs *readers) serve(polled []unix.PollFd, latest event) {
	for i := range rs.all {
		r := &rs.all[i]
		r.merge(latest)
		if polled[1+i].Revents != 0 {
			r.receive(rs.buffer[:])
		}
		if r.fd != closedFD && r.requested && r.changed {
			r.send(r.unsent.encode(rs.buffer[:0]), nil)
			r.markSent()
		}
	}
	rs.all = slices.DeleteFunc(rs.all, func(r reader) bool { return r.fd == closedFD })
	if polled[0].Revents != 0 {
		rs.accept(latest)
	}
}

func (rs *readers) accept(state event) {
	fd, _, err := unix.Accept4(rs.listener, unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
	if err != nil {
		return // the client has already disconnected
	}
	r := reader{fd: fd, unsent: state, changed: true}
	r.unsent.top = 0
	r.unsent.bottom = rs.greeting.Size.Y
	if len(rs.all) == maxReaders {
		r.drop()
		return
	}
	rs.greeting.Readers = len(rs.all)
	r.send(rs.greeting.encode(rs.buffer[:0]), unix.UnixRights(rs.frame))
	if r.fd != closedFD {
		rs.all = append(rs.all, r)
	}
}

func (r *reader) merge(latest event) {
	merged := latest
	old := r.unsent
	if latest.top == latest.bottom {
		merged.top, merged.bottom = old.top, old.bottom
	} else if old.top != old.bottom {
		merged.top, merged.bottom = min(old.top, latest.top), max(old.bottom, latest.bottom)
	}
	r.changed = r.changed || merged != r.unsent
	r.unsent = merged
}

// markSent resets the reader after an event has been sent.
func (r *reader) markSent() {
	r.requested = false
	r.changed = false
	r.unsent.top, r.unsent.bottom = 0, 0
}

func (r *reader) receive(buffer []byte) {
	n, err := unix.Read(r.fd, buffer)
	if n > 0 {
		r.requested = true
	} else if !wouldBlock(err) {
		r.drop()
	}
}

// send drops a reader whose socket is full, since that reader asks for events and does not
// read them.
func (r *reader) send(message, rights []byte) {
	if _, err := unix.SendmsgN(r.fd, message, rights, nil, unix.MSG_NOSIGNAL); err != nil {
		r.drop()
	}
}

func (r *reader) drop() {
	_ = unix.Close(r.fd) // nothing that was sent can be lost by it
	r.fd = closedFD
}
