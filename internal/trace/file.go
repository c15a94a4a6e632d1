package trace

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"syscall"
	"time"

	"raiofb/internal/bytesize"
)

// The limits that Create accepts, in bytes.
const (
	MinLimit     = 1 << 10
	DefaultLimit = 32 << 20
	MaxLimit     = maxSize
)

const (
	// liveHeader starts a trace that may end anywhere, since its writer can be killed.
	liveHeader = "raiofb live trace: it holds screen contents and key codes"

	trailerSize   = 100                   // bytes kept free to say why the trace ends
	maxBacklog    = 4 << 20               // bytes that may wait for the disk
	writeInterval = 10 * time.Millisecond // between writes; a kill can lose this much
	closeTimeout  = 3 * time.Second
)

// File is a Recorder that also records real idle time. It writes from another goroutine, so a
// slow or full disk ends the trace and does not delay the bus.
type File struct {
	*Recorder
	spool *spool
}

// Create starts a trace of at most limit bytes, which only its owner can read.
func Create(path string, limit int64) (*File, error) {
	if limit < MinLimit || limit > MaxLimit {
		return nil, fmt.Errorf("a trace's limit is from %v to %v, not %v", bytesize.Format(MinLimit), bytesize.Format(MaxLimit), bytesize.Format(limit))
	}
	// O_NONBLOCK makes a pipe with no reader an error, not an endless wait.
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|syscall.O_NONBLOCK, 0o600)
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err == nil && info.Mode().IsRegular() {
		if err = f.Chmod(0o600); err == nil {
			err = f.Truncate(0)
		}
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return newFile(f, limit, time.Now), nil
}

func newFile(w io.WriteCloser, limit int64, now func() time.Time) *File {
	s := &spool{limit: limit, wake: make(chan struct{}, 1), done: make(chan struct{})}
	go s.drain(w)
	f := &File{&Recorder{w: s, now: now, since: now()}, s}
	f.comment(liveHeader)
	return f
}

// OnStop calls notify, from another goroutine, if the trace ends before Close: at its limit, or
// because the disk is full or slow.
func (f *File) OnStop(notify func(reason error)) {
	go func() {
		<-f.spool.done
		if !errors.Is(f.spool.stopReason, os.ErrClosed) {
			notify(f.spool.stopReason)
		}
	}()
}

// Close writes what is left. A trace that reached its limit is not an error.
func (f *File) Close() error {
	_ = f.Flush() // if the spool has stopped, it holds the reason
	f.spool.mu.Lock()
	f.spool.stop(os.ErrClosed)
	f.spool.mu.Unlock()
	select {
	case <-f.spool.done:
		return f.spool.writeErr
	case <-time.After(closeTimeout):
		return fmt.Errorf("the end of the trace was not written within %v", closeTimeout)
	}
}

// A spool accepts whole lines without blocking, and writes them in the background.
type spool struct {
	limit int64
	wake  chan struct{}
	done  chan struct{} // closed when nothing more will be written; no field changes after that

	mu         sync.Mutex // guards all below
	backlog    []byte
	accepted   int64
	stopReason error // why the spool accepts no more lines
	writeErr   error
}

func (s *spool) Write(line []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.accepted+int64(len(line)) > s.limit-trailerSize {
		s.stop(fmt.Errorf("the trace reached its limit of %v", bytesize.Format(s.limit)))
	} else if len(s.backlog) > maxBacklog {
		s.stop(errors.New("the trace could not be written as fast as the bus ran"))
	}
	if s.stopReason != nil {
		return 0, s.stopReason
	}
	s.backlog = append(s.backlog, line...)
	s.accepted += int64(len(line))
	s.signal()
	return len(line), nil
}

// stop ends the trace permanently, because a trace with a gap would replay to a wrong picture.
func (s *spool) stop(reason error) {
	if s.stopReason != nil {
		return
	}
	s.stopReason = reason
	if !errors.Is(reason, os.ErrClosed) {
		s.backlog = fmt.Appendf(s.backlog, "# %s%v\n", stoppedPrefix, reason)
	}
	s.signal()
}

func (s *spool) signal() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *spool) drain(w io.WriteCloser) {
	defer close(s.done)
	var batch []byte
	var err error
	for last := false; !last && err == nil; {
		<-s.wake
		s.mu.Lock()
		batch, s.backlog = s.backlog, batch[:0]
		last = s.stopReason != nil
		s.mu.Unlock()
		if len(batch) > 0 {
			_, err = w.Write(batch)
		}
		time.Sleep(writeInterval)
	}
	err = errors.Join(err, w.Close())
	s.mu.Lock()
	defer s.mu.Unlock()
	s.writeErr = err
	if s.stopReason == nil {
		s.stopReason = err
	}
}
