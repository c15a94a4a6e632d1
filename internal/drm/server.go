package drm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/internal/gud"
	"raiofb/internal/usbip"
)

const (
	// blankDelay is how long the display must be off for the panel to sleep. Linux
	// also switches it off for a moment between programs, and to change the backlight.
	blankDelay = 300 * time.Millisecond
	// readsPerStep limits the reads from the kernel in one step, so that a flood of
	// requests cannot starve the readers and the watchdog.
	readsPerStep = 32
)

var errUnplugged = errors.New("drm: the kernel has unplugged the display")

// Options holds a server's callbacks, which must not block.
type Options struct {
	// Refused is called for each request that a correct kernel would not have sent.
	Refused func(error)
	// Alive is called every AliveEvery, unless that is 0.
	Alive      func()
	AliveEvery time.Duration
}

// Server answers the kernel, and tells readers what has changed.
//
// While the kernel waits for an answer it holds locks that every terminal on the
// machine needs. So one goroutine does everything, with descriptors that do not
// block, and poll is the only place where it waits.
type Server struct {
	opts    Options
	frame   *sharedFrame
	display *gud.Display
	conn    *usbip.Conn
	readers *readers

	blank   bool
	blankAt time.Time // zero unless the display is off and the panel not yet blank
	aliveAt time.Time
	polled  []unix.PollFd
}

// Listen makes a server whose socket, at path, only its owner can use.
func Listen(path string, cfg gud.Config, opts Options) (*Server, error) {
	frame, err := newSharedFrame(cfg.FrameSize())
	if err != nil {
		return nil, fmt.Errorf("drm: make the frame: %w", err)
	}
	readers, err := listen(path, Greeting{Size: cfg.Size, Backlight: cfg.Backlight}, frame.fd)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("drm: listen at %s: %w", path, err), frame.close())
	}
	display := gud.New(cfg, frame.pix, opts.Refused)
	return &Server{opts: opts, frame: frame, display: display, conn: usbip.NewConn(display, cfg.LongestTransfer()), readers: readers}, nil
}

// Close ends the readers' connections. Serve must have returned.
func (s *Server) Close() error { return errors.Join(s.readers.close(), s.frame.close()) }

// Serve answers on kernel, a socket that does not block, until ctx ends. However
// it ends, it first closes that socket, which unplugs the display.
func (s *Server) Serve(ctx context.Context, kernel int) (err error) {
	defer func() { err = errors.Join(err, unix.Close(kernel)) }()
	stopReader, stopWriter, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _, _ = stopReader.Close(), stopWriter.Close() }() // the second may be closed already
	defer context.AfterFunc(ctx, func() { _ = stopWriter.Close() })()
	if s.opts.AliveEvery != 0 {
		s.aliveAt = time.Now()
	}
	for err == nil && ctx.Err() == nil {
		err = s.step(kernel, int(stopReader.Fd()))
	}
	return err
}

// step waits for something to do, and does it.
func (s *Server) step(kernel, stop int) error {
	// While answers are waiting to be sent, no more requests are read.
	wanted := int16(unix.POLLIN)
	due := s.conn.Due()
	if len(s.conn.Output(time.Now())) != 0 {
		wanted = unix.POLLOUT
	}
	s.polled = append(s.polled[:0], unix.PollFd{Fd: int32(kernel), Events: wanted}, unix.PollFd{Fd: int32(stop), Events: unix.POLLIN})
	s.polled = s.readers.appendPolled(s.polled)
	if err := poll(s.polled, due, s.blankAt, s.aliveAt); err != nil {
		return err
	}
	if wanted == unix.POLLIN && s.polled[0].Revents != 0 {
		if err := s.receive(kernel); err != nil {
			return err
		}
	}
	now := time.Now()
	s.readers.serve(s.polled[2:], s.takeEvent(now))
	if !s.aliveAt.IsZero() && !now.Before(s.aliveAt) {
		s.aliveAt = now.Add(s.opts.AliveEvery)
		s.opts.Alive()
	}
	return s.send(kernel, now)
}

// poll returns when a descriptor is ready, or at the first of the times that are not zero.
func poll(descriptors []unix.PollFd, times ...time.Time) error {
	var timeout *unix.Timespec
	var shortest unix.Timespec
	for _, at := range times {
		wait := max(0, time.Until(at).Nanoseconds())
		if !at.IsZero() && (timeout == nil || wait < shortest.Nano()) {
			shortest = unix.NsecToTimespec(wait)
			timeout = &shortest
		}
	}
	if _, err := unix.Ppoll(descriptors, timeout, nil); !errors.Is(err, unix.EINTR) {
		return os.NewSyscallError("ppoll", err)
	}
	return nil
}

func wouldBlock(err error) bool { return errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR) }

func (s *Server) receive(kernel int) error {
	for range readsPerStep {
		n, err := unix.Read(kernel, s.conn.Input())
		switch {
		case wouldBlock(err):
			return nil
		case n == 0 || errors.Is(err, unix.ECONNRESET):
			return errUnplugged
		case err != nil:
			return fmt.Errorf("drm: read from the kernel: %w", err)
		}
		if err := s.conn.Received(n, time.Now()); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) send(kernel int, now time.Time) error {
	output := s.conn.Output(now)
	if len(output) == 0 {
		return nil
	}
	n, err := unix.SendmsgN(kernel, output, nil, nil, unix.MSG_NOSIGNAL)
	switch {
	case wouldBlock(err):
	case errors.Is(err, unix.EPIPE):
		return errUnplugged
	case err != nil:
		return fmt.Errorf("drm: answer the kernel: %w", err)
	default:
		s.conn.Sent(n)
	}
	return nil
}

// takeEvent returns the present state, with the rows that have changed since its last call.
func (s *Server) takeEvent(now time.Time) event {
	switch {
	case !s.display.Off():
		s.blank = false
		s.blankAt = time.Time{}
	case s.blank:
	case s.blankAt.IsZero():
		s.blankAt = now.Add(blankDelay)
	case !now.Before(s.blankAt):
		s.blank = true
		s.blankAt = time.Time{}
	}
	top, bottom := s.display.TakeChanges()
	return event{top: top, bottom: bottom, blank: s.blank, brightness: s.display.Brightness()}
}
