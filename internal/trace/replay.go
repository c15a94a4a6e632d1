package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/textfile"
)

const (
	maxSize = 256 << 20 // bytes, unpacked
	maxLine = 1 << 20   // bytes; room for five times the largest display memory
	maxWait = time.Hour

	stoppedPrefix = "stopped: " // starts the comment that says why a recording ended early
)

// Summary describes the trace that was replayed.
type Summary struct {
	Cycles int
	// Truncated says why the recording ends early, if it does.
	Truncated string
}

// Replay sends the trace in r, plain or gzip, to a port that can read. What
// read cycles return is not compared with the trace. Errors start with name and
// the line.
func Replay(ctx context.Context, name string, r io.Reader, port chips.Port) (Summary, error) {
	r, err := textfile.Unpack(r, maxSize)
	if err != nil {
		return Summary{}, fmt.Errorf("%s: %w", name, err)
	}
	p := replayer{port: port}
	err = textfile.Lines(name, r, maxLine, func(line textfile.Line) error {
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		return p.replayLine(line)
	})
	p.cancelReset()
	return p.Summary, err
}

type replayer struct {
	Summary
	port    chips.Port
	live    bool          // a daemon wrote the trace
	inReset bool          // a reset has begun
	pulse   time.Duration // its length so far
	data    []byte
}

func (p *replayer) replayLine(line textfile.Line) error {
	switch {
	case line.Text == "":
		return p.comment(line.Comment)
	case p.live && !line.Ended && !isComplete(line.Text):
		p.Truncated = "its last line is cut short"
		return nil
	}
	fields := strings.Fields(line.Text)
	if len(fields) == 0 {
		return nil
	}
	switch kind := strings.ToUpper(fields[0]); kind {
	case "D":
		return p.wait(strings.Join(fields[1:], " "))
	case "W0", "W1", "R0", "R1":
		p.cancelReset()
		if err := p.parseBytes(fields[1:]); err != nil {
			return err
		}
		p.Cycles += len(p.data)
		if kind[0] == 'R' {
			return p.port.Reader.Read(kind[1] == '1', p.data)
		}
		return p.port.Bus.Write(kind[1] == '1', p.data)
	}
	return fmt.Errorf("a line starts with W0, W1, R0, R1, D or #, not %q", textfile.Excerpt(fields[0]))
}

// isComplete reports whether a line from a Recorder ends after a number.
func isComplete(text string) bool {
	space := strings.LastIndexByte(text, ' ')
	return space > 0 && (text[0] == 'D' || len(text)-space == 3)
}

func (p *replayer) comment(text string) error {
	switch {
	case text == liveHeader:
		p.live = true
	case p.live && strings.HasPrefix(text, stoppedPrefix):
		p.Truncated = strings.TrimPrefix(text, stoppedPrefix)
	case strings.EqualFold(text, resetLow):
		p.inReset = true
	case strings.EqualFold(text, resetHigh) && p.inReset && p.port.Reset != nil:
		pulse := p.pulse
		p.inReset = false
		p.pulse = 0
		return p.port.Reset(pulse)
	case strings.HasPrefix(text, "nibble ") && p.port.Nibble != nil:
		var rs, n byte
		if _, err := fmt.Sscanf(text, nibbleFormat, &rs, &n); err == nil && rs <= 1 && n <= 0x0f {
			return p.port.Nibble(rs == 1, n)
		}
	}
	return nil
}

// cancelReset handles a "reset low" that no "reset high" has ended: it was an ordinary comment,
// so the waits after it are ordinary waits.
func (p *replayer) cancelReset() {
	if p.inReset {
		p.port.Bus.Wait(p.pulse)
		p.inReset = false
		p.pulse = 0
	}
}

func (p *replayer) wait(text string) error {
	us, err := strconv.ParseFloat(text, 64)
	if inRange := us >= 0 && us <= float64(maxWait.Microseconds()); err != nil || !inRange {
		return fmt.Errorf("a D line takes one wait in microseconds, up to an hour, not %q", textfile.Excerpt(text))
	}
	d := time.Duration(us * float64(time.Microsecond))
	if p.inReset {
		p.pulse = min(p.pulse+d, maxWait)
	} else {
		p.port.Bus.Wait(d)
	}
	return nil
}

func (p *replayer) parseBytes(fields []string) error {
	if len(fields) == 0 {
		return errors.New("the line has no bytes; give one in hex for each cycle")
	}
	p.data = p.data[:0]
	for _, field := range fields {
		b, err := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(field), "0x"), 16, 8)
		if err != nil {
			return fmt.Errorf("%q is not a byte in hex, 00 to ff", textfile.Excerpt(field))
		}
		p.data = append(p.data, byte(b))
	}
	return nil
}
