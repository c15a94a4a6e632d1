// Package trace records and replays bus traffic as text. docs/commands.md
// gives the format.
package trace

import (
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"raiofb/chips"
)

const (
	bytesPerLine = 32 // the most bytes that Recorder puts on a line

	// A reset is written as two comments around a wait, which any reader of traces can ignore.
	resetLow, resetHigh = "reset low", "reset high"
	// Half a byte on a 4-bit bus is also written as a comment, with the level of RS and the
	// value.
	nibbleFormat = "nibble W%d %x"

	// minIdle is the shortest gap between cycles that is recorded as a pause. A shorter one is
	// taken to be the time that the host needs to get from one cycle to the next.
	minIdle = 20 * time.Microsecond
)

// Recorder records what passes through a port. It is safe for concurrent use.
type Recorder struct {
	now func() time.Time // nil if only the waits that were asked for count

	mu     sync.Mutex // guards all below
	w      io.Writer  // gets whole lines
	err    error
	line   []byte
	waited time.Duration // asked for, and not yet written
	since  time.Time     // the end of what has been written
}

// NewRecorder returns a recorder that writes to w as it goes. It takes no
// account of real time, so the same traffic gives the same trace.
func NewRecorder(w io.Writer) *Recorder { return &Recorder{w: w} }

// Wrap returns a port that does what port does, and records it.
func (r *Recorder) Wrap(port chips.Port) chips.Port {
	t := tap{r, port}
	port.Bus = t
	if port.Reader != nil {
		port.Reader = t
	}
	if port.Reset != nil {
		port.Reset = t.reset
	}
	if port.Nibble != nil {
		port.Nibble = t.nibble
	}
	return port
}

// Comment adds a line that a replay passes over.
func (r *Recorder) Comment(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.flushWait()
	r.comment(fmt.Sprintf(format, args...))
}

// Flush writes a wait that no cycle has followed, and returns the first error in
// writing the trace. The bus goes on after such an error.
func (r *Recorder) Flush() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.flushWait()
	return r.err
}

func (r *Recorder) emit(line []byte) {
	r.line = append(line, '\n')
	if r.err == nil {
		_, r.err = r.w.Write(r.line)
	}
}

func (r *Recorder) comment(text string) {
	for _, line := range strings.FieldsFunc(text, func(c rune) bool { return c == '\n' || c == '\r' }) {
		r.emit(append(append(r.line[:0], "# "...), line...))
	}
}

// flushWait writes the time that has passed since the last cycle.
func (r *Recorder) flushWait() {
	d := r.waited
	if r.now != nil && r.err == nil {
		now := r.now()
		if idle := now.Sub(r.since); idle >= minIdle {
			d = max(d, idle)
		}
		r.since = now
	}
	r.waited = 0
	r.delay(d)
}

func (r *Recorder) delay(d time.Duration) {
	for ; d > 0; d -= maxWait {
		us := (min(d, maxWait) + time.Microsecond - 1).Microseconds()
		r.emit(strconv.AppendInt(append(r.line[:0], "D "...), us, 10))
	}
}

func (r *Recorder) cycles(kind byte, rs bool, data []byte) {
	for chunk := range slices.Chunk(data, bytesPerLine) {
		if r.err != nil {
			return
		}
		line := append(r.line[:0], kind, '0'+level(rs))
		for i := range chunk {
			line = hex.AppendEncode(append(line, ' '), chunk[i:i+1])
		}
		r.emit(line)
	}
}

func level(rs bool) byte {
	if rs {
		return 1
	}
	return 0
}

// record runs an operation on the bus, and then calls describe to add it to the trace.
func (r *Recorder) record(operate func() error, describe func()) error {
	_ = r.Flush() // a failed trace must not fail the bus
	err := operate()
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.comment("the next failed, at least in part: " + err.Error())
	}
	describe()
	if r.now != nil && r.err == nil {
		r.since = r.now()
	}
	return err
}

// A tap passes calls on to one port, and records them.
type tap struct {
	r    *Recorder
	port chips.Port
}

func (t tap) Write(rs bool, data []byte) error {
	return t.r.record(func() error { return t.port.Bus.Write(rs, data) }, func() { t.r.cycles('W', rs, data) })
}

func (t tap) Read(rs bool, data []byte) error {
	return t.r.record(func() error { return t.port.Reader.Read(rs, data) }, func() { t.r.cycles('R', rs, data) })
}

func (t tap) nibble(rs bool, n byte) error {
	return t.r.record(func() error { return t.port.Nibble(rs, n) }, func() { t.r.comment(fmt.Sprintf(nibbleFormat, level(rs), n)) })
}

func (t tap) Wait(d time.Duration) {
	t.port.Bus.Wait(d)
	t.r.mu.Lock()
	defer t.r.mu.Unlock()
	t.r.waited += max(d, 0)
}

func (t tap) reset(d time.Duration) error {
	return t.r.record(func() error { return t.port.Reset(d) }, func() {
		t.r.comment(resetLow)
		t.r.delay(d)
		t.r.comment(resetHigh)
	})
}
