package control

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"time"

	"raiofb/internal/config"
)

const (
	maxLine    = 256 << 10 // bytes; five times the largest picture
	maxClients = 32
	// ioTimeout is how long a client may take to send a request or accept a reply.
	ioTimeout = 5 * time.Second
	// workTimeout is how long the daemon may take; a reload restarts the panel.
	workTimeout = 30 * time.Second
)

// Server answers clients, each in a goroutine of its own, so that none can hold
// up the panel or another.
type Server struct {
	listener      net.Listener
	borrowTimeout time.Duration
	stop          context.CancelFunc
	wg            sync.WaitGroup
}

// Serve makes cfg's socket, and serves it until Close. If a daemon has it
// already, the error is an *InUseError.
func Serve(cfg *config.Config, h Handler) (*Server, error) {
	l, err := listen(cfg)
	if err != nil {
		return nil, err
	}
	return serve(l, h, cfg.Control.BorrowTimeout), nil
}

func serve(l net.Listener, h Handler, borrowTimeout time.Duration) *Server {
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{listener: l, borrowTimeout: borrowTimeout, stop: stop}
	s.wg.Go(func() { s.accept(ctx, h) })
	return s
}

// Path returns the socket's path.
func (s *Server) Path() string { return s.listener.Addr().String() }

// Close drops every client and removes the socket.
func (s *Server) Close() error {
	s.stop()
	err := s.listener.Close()
	s.wg.Wait()
	return err
}

func (s *Server) accept(ctx context.Context, h Handler) {
	clientSlots := make(chan struct{}, maxClients)
	for ctx.Err() == nil {
		c, err := s.listener.Accept()
		if err != nil { // closed, or out of descriptors for now
			select {
			case <-ctx.Done():
			case <-time.After(100 * time.Millisecond):
			}
			continue
		}
		client := &serverConn{conn: c, handler: h, borrowTimeout: s.borrowTimeout}
		select {
		case clientSlots <- struct{}{}:
			s.wg.Go(func() {
				client.run(ctx)
				<-clientSlots
			})
		default:
			client.send(Reply{Error: fmt.Sprintf("the daemon already has its limit of %d clients", maxClients)})
			client.disconnect()
		}
	}
}

// serverConn is the daemon's end of one connection.
type serverConn struct {
	conn          net.Conn
	handler       Handler
	borrowTimeout time.Duration
	loan          Loan
	borrowed      bool // the loan is exclusive
	sending       sync.Mutex
	stream        sync.WaitGroup
}

func (c *serverConn) disconnect() { _ = c.conn.Close() } // an error could not be reported to anyone

// send writes a reply, and disconnects a client that does not accept it.
func (c *serverConn) send(r Reply) {
	c.sending.Lock()
	defer c.sending.Unlock()
	if writeLine(c.conn, r) != nil {
		c.disconnect()
	}
}

func writeLine(c net.Conn, v any) error {
	line, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return write(c, append(line, '\n'))
}

// write may be called by several goroutines at once: a connection keeps each call whole.
func write(c net.Conn, data []byte) error {
	if err := c.SetWriteDeadline(time.Now().Add(ioTimeout)); err != nil {
		return err
	}
	_, err := c.Write(data)
	return err
}

func readLines(c net.Conn) *bufio.Scanner {
	lines := bufio.NewScanner(c)
	lines.Buffer(nil, maxLine)
	return lines
}

func (c *serverConn) run(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	context.AfterFunc(ctx, c.disconnect)
	defer func() {
		cancel()
		c.stream.Wait()
		if c.loan != nil {
			_ = c.loan.Close() // it fails only if the daemon has stopped
		}
	}()
	lines := readLines(c.conn)
	for c.conn.SetReadDeadline(c.deadline()) == nil && lines.Scan() {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		reply, err := c.handle(ctx, lines.Bytes())
		if err != nil {
			reply = Reply{Error: err.Error()}
		}
		c.send(reply)
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		c.send(Reply{Error: fmt.Sprintf("a request may be at most %d KB long", maxLine>>10)})
	case errors.Is(err, os.ErrDeadlineExceeded) && c.borrowed:
		c.send(Reply{Error: fmt.Sprintf("the panel has gone back to its apps, since its borrower was silent for %v", c.borrowTimeout)})
	}
}

// deadline returns the time by which the client must send its next line. A client that only
// watches has no deadline, because it keeps nothing from apps.
func (c *serverConn) deadline() time.Time {
	switch {
	case c.loan == nil:
		return time.Now().Add(ioTimeout)
	case c.borrowed && c.borrowTimeout != 0:
		return time.Now().Add(c.borrowTimeout)
	}
	return time.Time{}
}

func parseRequest(line []byte) (r Request, err error) {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&r); err != nil {
		return r, fmt.Errorf(`a request is one line of JSON, such as {"op":"status"}: %w`, err)
	}
	if decoder.More() {
		return r, errors.New("a line holds one request")
	}
	if r.Mask != nil {
		if err := checkBitmap(r.Mask); err != nil {
			return r, fmt.Errorf("the mask: %w", err)
		}
	}
	if r.Op == opShow || r.Op == OpPicture {
		return r, checkBitmap(r.Picture)
	}
	if r.Message != nil {
		for char, glyph := range r.Message.Glyphs {
			if err := checkBitmap(glyph); err != nil {
				return r, fmt.Errorf("the glyph for %q: %w", char, err)
			}
		}
	}
	return r, nil
}

func (c *serverConn) handle(ctx context.Context, line []byte) (Reply, error) {
	r, err := parseRequest(line)
	if err != nil {
		return Reply{}, err
	}
	work, cancel := context.WithTimeout(ctx, workTimeout)
	defer cancel()
	switch r.Op {
	case opWatch, opBorrow:
		if c.loan != nil {
			return Reply{}, errors.New("this connection has the panel already")
		}
		loan, err := c.handler.Lend(work, r.Op == opBorrow)
		if err == nil {
			c.loan = loan
			c.borrowed = r.Op == opBorrow
			c.stream.Go(func() { c.forwardReadings(ctx) })
		}
		return Reply{}, err
	case opShow:
		if c.loan == nil {
			return Reply{}, errors.New("show needs borrow first")
		}
		return Reply{}, c.loan.Show(r.Picture)
	case opTryContrast:
		dimmer, ok := c.loan.(Dimmer)
		if !ok {
			return Reply{}, errors.New("try_contrast needs borrow first")
		}
		return Reply{}, dimmer.TryContrast(r.Level)
	case opTrySetting:
		trier, ok := c.loan.(Trier)
		if !ok {
			return Reply{}, errors.New("try_setting needs borrow first")
		}
		return Reply{}, trier.TrySetting(r.Name)
	}
	return c.handler.Do(work, r)
}

func (c *serverConn) forwardReadings(ctx context.Context) {
	defer c.disconnect()
	for {
		in, err := c.loan.Next(ctx)
		if err != nil {
			return
		}
		c.send(Reply{Input: newReading(in)})
	}
}
