package trace

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/textfile/saved"
)

// A loggingBus is a bus that notes each call.
type loggingBus struct {
	text strings.Builder
	err  error
}

func (l *loggingBus) note(format string, args ...any) error {
	fmt.Fprintf(&l.text, format+";", args...)
	return l.err
}

func (l *loggingBus) Write(rs bool, data []byte) error { return l.note("write %t %x", rs, data) }
func (l *loggingBus) Wait(d time.Duration)             { _ = l.note("wait %v", d) }

func (l *loggingBus) Read(rs bool, data []byte) error {
	for i := range data {
		data[i] = 0x5a
	}
	return l.note("read %t %d", rs, len(data))
}

func (l *loggingBus) port() chips.Port {
	return chips.Port{
		Bus: l, Reader: l,
		Reset:  func(d time.Duration) error { return l.note("reset %v", d) },
		Nibble: func(rs bool, n byte) error { return l.note("nibble %t %x", rs, n) },
	}
}

func replayed(data []byte) (string, Summary, error) {
	var l loggingBus
	summary, err := Replay(context.Background(), "t", bytes.NewReader(data), l.port())
	return l.text.String(), summary, err
}

const (
	sample = "# reset low\nD 20\n# reset high\nD 3\nW1 40\nW0 30 87\nR1 5a 5a\n# nibble W1 c\n# shown 1\nD 5\n"
	calls  = "reset 20µs;wait 3µs;write true 40;write false 3087;read true 2;nibble true c;wait 5µs;"
)

func TestRecord(t *testing.T) {
	var l loggingBus
	var out bytes.Buffer
	r := NewRecorder(&out)
	p := r.Wrap(l.port())
	err := p.Reset(20 * time.Microsecond)
	p.Bus.Wait(1200 * time.Nanosecond)
	p.Bus.Wait(1200 * time.Nanosecond)
	err = errors.Join(err, p.Bus.Write(true, []byte{0x40}), p.Bus.Write(false, []byte{0x30, 0x87}), p.Reader.Read(true, make([]byte, 2)), p.Nibble(true, 12))
	r.Comment("shown %d", 1)
	p.Bus.Wait(5 * time.Microsecond)
	if err := errors.Join(err, r.Flush()); err != nil || out.String() != sample {
		t.Errorf("got %v:\n%s", err, &out)
	}
	if want := strings.Replace(calls, "wait 3µs;", "wait 1.2µs;wait 1.2µs;", 1); l.text.String() != want {
		t.Errorf("the bus saw %s", l.text.String())
	}
}

func TestRecordKeepsWhatThePortLacksAndItsErrors(t *testing.T) {
	l := loggingBus{err: errors.New("gone\nW0 00")}
	var out bytes.Buffer
	p := NewRecorder(&out).Wrap(chips.Port{Bus: &l})
	if p.Reader != nil || p.Reset != nil || p.Nibble != nil {
		t.Error("a write-only port has gained a line")
	}
	if err := p.Bus.Write(true, []byte{1}); !errors.Is(err, l.err) || !strings.HasSuffix(out.String(), "gone\n# W0 00\nW1 01\n") {
		t.Errorf("%v:\n%s", err, &out)
	}
}

func TestReplayAsPeopleSaveIt(t *testing.T) {
	ways := saved.Variants(sample)
	ways["retyped"] = []byte(strings.NewReplacer("W0 30 87", "w0\t0x30  87 # P1, P2", "D 3", "d 3.0").Replace(sample))
	for name, data := range ways {
		if got, summary, err := replayed(data); got != calls || summary != (Summary{Cycles: 5}) || err != nil {
			t.Errorf("%s: %s %+v, %v", name, got, summary, err)
		}
	}
}

func TestResetWithNoEndIsAComment(t *testing.T) {
	if got, _, err := replayed([]byte("# reset low\nD 7\nW0 01\n# reset high\n")); got != "wait 7µs;write false 01;" || err != nil {
		t.Errorf("%s, %v", got, err)
	}
}

var badTraces = map[string]string{
	"W0 01\nX 1":  `t:2: a line starts with W0, W1, R0, R1, D or #, not "X"`,
	"W1":          "t:1: the line has no bytes",
	"\n\nW0 100":  `t:3: "100" is not a byte`,
	"D -1":        "t:1: a D line takes one wait",
	"D NaN":       "t:1: a D line takes one wait",
	"D 1e30":      "t:1: a D line takes one wait",
	"D 1 2":       "t:1: a D line takes one wait",
	"\x1f\x8bzzz": "t: the gzip header is damaged",
}

func TestReplayNamesMistakes(t *testing.T) {
	for text, want := range badTraces {
		if _, _, err := replayed([]byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if _, _, err := replayed([]byte("W0" + strings.Repeat(" 00", maxLine/3))); err == nil || !strings.Contains(err.Error(), "longer than") {
		t.Errorf("a line over the limit: %v", err)
	}
}

// A kill can end a daemon's trace after any byte.
func TestEveryStartOfALiveTraceReplays(t *testing.T) {
	head := "# " + liveHeader + "\n"
	for n := range len(sample) {
		got, _, err := replayed([]byte(head + sample[:n]))
		if err != nil || strings.Contains(got, "write true 04") || strings.Contains(got, "3008") {
			t.Errorf("%q: %s, %v", sample[:n], got, err)
		}
	}
}

func FuzzReplay(f *testing.F) {
	for text := range badTraces {
		f.Add([]byte(text))
	}
	for _, data := range saved.Variants("# " + liveHeader + "\n" + sample) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var once, twice bytes.Buffer
		again := func(from []byte, to *bytes.Buffer) error {
			r := NewRecorder(to)
			_, err := Replay(context.Background(), "t", bytes.NewReader(from), r.Wrap(new(loggingBus).port()))
			return errors.Join(err, r.Flush())
		}
		_ = again(data, &once) // whatever got through must be a sound trace
		if err := again(once.Bytes(), &twice); err != nil || !bytes.Equal(once.Bytes(), twice.Bytes()) {
			t.Errorf("%q became %q, %v", &once, &twice, err)
		}
	})
}
