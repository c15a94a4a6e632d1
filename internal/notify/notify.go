// Package notify sends systemd the notifications that go-systemd cannot: one that never
// blocks, and one that passes a descriptor to store. See sd_notify(3).
package notify

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const (
	socketVariable = "NOTIFY_SOCKET"
	// timeout bounds each wait for the manager.
	timeout = 10 * time.Second
)

// Manager is the service manager that has started this process.
type Manager struct {
	fd      int
	address string
}

// Open returns the service manager, or nil if there is none. It unsets NOTIFY_SOCKET, so
// that child processes do not inherit it.
func Open() (*Manager, error) {
	address := os.Getenv(socketVariable)
	if address == "" {
		return nil, nil
	}
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("socket", err)
	}
	m := &Manager{fd, address}
	limit := unix.NsecToTimeval(timeout.Nanoseconds())
	if err := errors.Join(unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_SNDTIMEO, &limit), os.Unsetenv(socketVariable)); err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

// Ready says that the service has started.
func (m *Manager) Ready() error { return m.send("READY=1", nil, 0) }

// Alive feeds the watchdog. The message is dropped if the manager's queue is full.
func (m *Manager) Alive() { _ = m.send("WATCHDOG=1", nil, unix.MSG_DONTWAIT) }

// Store has the manager keep a file open for as long as the unit is active. It waits until
// the manager has read the message, because the manager drops the messages of a process
// that has ended.
func (m *Manager) Store(f *os.File) error {
	if err := m.send("FDSTORE=1\nFDPOLL=0", unix.UnixRights(int(f.Fd())), 0); err != nil {
		return err
	}
	reader, barrier, err := os.Pipe()
	if err != nil {
		return err
	}
	err = m.send("BARRIER=1", unix.UnixRights(int(barrier.Fd())), 0)
	err = errors.Join(err, barrier.Close(), reader.SetReadDeadline(time.Now().Add(timeout)))
	if err == nil {
		_, err = io.Copy(io.Discard, reader)
	}
	return errors.Join(err, reader.Close())
}

func (m *Manager) send(message string, rights []byte, flags int) error {
	for {
		err := unix.Sendmsg(m.fd, []byte(message), rights, &unix.SockaddrUnix{Name: m.address}, flags|unix.MSG_NOSIGNAL)
		if err == nil {
			return nil
		}
		if !errors.Is(err, unix.EINTR) {
			return fmt.Errorf("reach systemd at %s: %w", m.address, err)
		}
	}
}

// Close closes the socket.
func (m *Manager) Close() error { return unix.Close(m.fd) }
