package drm

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// greetingTimeout bounds the wait for the greeting, which a healthy server sends at once.
const greetingTimeout = 5 * time.Second

// ErrNotRunning says that no server listens.
var ErrNotRunning = errors.New("its process is not running")

// connection is a reader's end.
type connection struct {
	Greeting
	socket *net.UnixConn
	pix    []byte
	buffer [maxMessage]byte
}

// Ask returns the greeting of the server at path.
func Ask(path string) (Greeting, error) {
	c, err := connect(path)
	if err != nil {
		return Greeting{}, err
	}
	return c.Greeting, c.close()
}

func connect(path string) (*connection, error) {
	socket, err := net.DialUnix("unixpacket", nil, &net.UnixAddr{Name: path})
	if errors.Is(err, unix.ENOENT) || errors.Is(err, unix.ECONNREFUSED) {
		return nil, ErrNotRunning
	} else if err != nil {
		return nil, err
	}
	c := &connection{socket: socket}
	if err := c.readGreeting(); err != nil {
		return nil, errors.Join(fmt.Errorf("its process does not greet: %w", err), socket.Close())
	}
	return c, nil
}

func (c *connection) readGreeting() (err error) {
	if err := c.socket.SetReadDeadline(time.Now().Add(greetingTimeout)); err != nil {
		return err
	}
	rights := make([]byte, unix.CmsgSpace(4))
	n, rightsLength, _, _, err := c.socket.ReadMsgUnix(c.buffer[:], rights)
	if err != nil {
		return err
	}
	frame, err := receivedFile(rights[:rightsLength])
	if err != nil {
		return err
	}
	defer func() { _ = frame.Close() }() // nothing is written through it
	c.Greeting, err = decodeGreeting(c.buffer[:n])
	if err != nil {
		return err
	}
	size := int64(c.Size.X) * int64(c.Size.Y) * pixelSize
	if info, err := frame.Stat(); err != nil || info.Size() < size {
		return errors.Join(errors.New("its frame is too small"), err)
	}
	if err := c.socket.SetReadDeadline(time.Time{}); err != nil {
		return err
	}
	// Older kernels refuse any shared mapping of a sealed file that is open for writing.
	// A private one follows the file as well, as long as it is not written to.
	c.pix, err = unix.Mmap(int(frame.Fd()), 0, int(size), unix.PROT_READ, unix.MAP_PRIVATE)
	return os.NewSyscallError("mmap", err)
}

func receivedFile(rights []byte) (*os.File, error) {
	messages, err := unix.ParseSocketControlMessage(rights)
	if err != nil || len(messages) != 1 {
		return nil, errors.Join(errors.New("it has sent no frame"), err)
	}
	fds, err := unix.ParseUnixRights(&messages[0])
	if err != nil || len(fds) == 0 {
		return nil, errors.Join(errors.New("it has sent no frame"), err)
	}
	return os.NewFile(uintptr(fds[0]), "frame"), nil
}

// next asks for an event, and waits until there is one or the socket is closed.
func (c *connection) next() (event, error) {
	c.buffer[0] = 0
	_, err := c.socket.Write(c.buffer[:1])
	n := 0
	if err == nil {
		n, err = c.socket.Read(c.buffer[:])
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, unix.EPIPE), errors.Is(err, unix.ECONNRESET):
		return event{}, ErrNotRunning
	case err != nil:
		return event{}, err
	}
	return decodeEvent(c.buffer[:n], c.Size.Y)
}

func (c *connection) close() error { return errors.Join(c.socket.Close(), unix.Munmap(c.pix)) }
