package control

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/queue"
)

// ErrNoDaemon says that nothing listens on a socket.
var ErrNoDaemon = errors.New("no daemon is running")

var errDisconnected = errors.New("the daemon closed the connection")

// keepAliveEvery is well within the least borrow_timeout.
const keepAliveEvery = 2 * time.Second

// Client is a connection to a daemon. After Lend it is a Loan. One goroutine may
// call Next while another makes requests.
type Client struct {
	conn     net.Conn
	replies  chan Reply // closed when the connection ends, as is readings
	readings chan chips.Input
}

func newClient(conn net.Conn) *Client {
	c := &Client{conn: conn, replies: make(chan Reply, 1), readings: make(chan chips.Input, 256)}
	go c.receive()
	return c
}

// Dial connects to the first of the sockets that a daemon listens on.
func Dial(paths ...string) (*Client, error) {
	failure := ErrNoDaemon
	for i, path := range paths {
		conn, err := net.DialTimeout("unix", path, ioTimeout)
		switch {
		case err == nil:
			return newClient(conn), nil
		case errors.Is(err, fs.ErrPermission):
			failure = fmt.Errorf("%s: %w; run as root, or as a member of the socket's group", path, fs.ErrPermission)
		case !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, unix.ECONNREFUSED):
			failure = err
		case i == 0:
			failure = fmt.Errorf("%w: nothing listens on %s", ErrNoDaemon, path)
		}
	}
	return nil, failure
}

// DialConfig connects to the daemon that runs cfg. One that runs another file of
// the same name does not count.
func DialConfig(cfg *config.Config) (*Client, error) {
	c, err := Dial(pathsOf(cfg)...)
	if err != nil || cfg.Control.Socket != "" {
		return c, err
	}
	reply, err := c.Do(Request{Op: OpStatus})
	if err == nil && !SameFile(reply.Status.Config, cfg.Path) {
		err = fmt.Errorf("%w with %s; the one called %s has %s", ErrNoDaemon, cfg.Path, cfg.Name, reply.Status.Config)
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// SameFile reports whether two paths lead to one config.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return a == b || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// Reload makes the daemon that runs cfg read it and its calibration again.
func Reload(cfg *config.Config) error {
	c, err := DialConfig(cfg)
	if err != nil {
		return err
	}
	_, err = c.Do(Request{Op: OpReload})
	return errors.Join(err, c.Close())
}

func (c *Client) receive() {
	defer close(c.replies)
	defer close(c.readings)
	for lines := readLines(c.conn); lines.Scan(); {
		var r Reply
		if err := json.Unmarshal(lines.Bytes(), &r); err != nil {
			r = Reply{Error: fmt.Sprintf("the answer is not a raiofb daemon's: %v", err)}
		}
		if r.Input != nil {
			queue.Push(c.readings, r.Input.input())
		} else {
			queue.Push(c.replies, r)
		}
	}
}

// Do makes one request. A refusal is an error.
func (c *Client) Do(r Request) (Reply, error) {
	// A daemon that rejects a client sends the reason before it disconnects, so the reply is
	// awaited even if the request could not be sent.
	sendErr := writeLine(c.conn, r)
	select {
	case reply, open := <-c.replies:
		switch {
		case !open:
			return reply, errDisconnected
		case reply.Error != "":
			return reply, errors.New(reply.Error)
		case r.Op == OpStatus && reply.Status == nil:
			return reply, errors.New("the answer holds no status")
		case r.Op == OpConversion && reply.Conversion == nil:
			return reply, errors.New("the answer holds no conversion")
		case r.Op == OpRegister && !r.Write && len(r.Values) == 0 && reply.Register == nil:
			return reply, errors.New("the answer holds no register")
		case r.Op == OpSnapshot:
			return reply, checkBitmap(reply.Picture)
		}
		return reply, nil
	case <-time.After(workTimeout + ioTimeout):
		return Reply{}, errors.Join(sendErr, fmt.Errorf("the daemon has not answered in %v", workTimeout+ioTimeout))
	}
}

// Lend turns the connection into a Loan, as Handler.Lend describes.
func (c *Client) Lend(exclusive bool) error {
	op := opWatch
	if exclusive {
		op = opBorrow
	}
	_, err := c.Do(Request{Op: op})
	if err == nil && exclusive {
		go c.keepAlive()
	}
	return err
}

// keepAlive sends empty lines, which get no reply, until the connection ends.
func (c *Client) keepAlive() {
	for {
		time.Sleep(keepAliveEvery)
		if write(c.conn, []byte("\n")) != nil {
			return
		}
	}
}

// Show implements Loan.
func (c *Client) Show(b *chips.Bitmap) error {
	_, err := c.Do(Request{Op: opShow, Picture: b})
	return err
}

// TryContrast implements Dimmer.
func (c *Client) TryContrast(percent int) error {
	_, err := c.Do(Request{Op: opTryContrast, Level: percent})
	return err
}

// TrySetting implements Trier.
func (c *Client) TrySetting(name string) error {
	_, err := c.Do(Request{Op: opTrySetting, Name: name})
	if err != nil && strings.HasPrefix(err.Error(), "unknown op") {
		return errors.New("the running daemon is an older raiofb, which cannot try a setting; restart it, or stop it and run this again")
	}
	return err
}

// Next implements Loan.
func (c *Client) Next(ctx context.Context) (chips.Input, error) {
	select {
	case in, open := <-c.readings:
		if !open {
			return in, c.closeReason()
		}
		return in, nil
	case <-ctx.Done():
		return chips.Input{}, ctx.Err()
	}
}

// closeReason returns the reason that the daemon gave for closing the connection, if any.
func (c *Client) closeReason() error {
	if reply := <-c.replies; reply.Error != "" {
		return errors.New(reply.Error)
	}
	return errDisconnected
}

// Close closes the connection, which ends any loan.
func (c *Client) Close() error { return c.conn.Close() }

// peerPID returns the daemon's process ID, or 0.
func (c *Client) peerPID() (pid int) {
	if raw, err := c.conn.(*net.UnixConn).SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { // on failure, pid stays 0
			if cred, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED); err == nil {
				pid = int(cred.Pid)
			}
		})
	}
	return pid
}
