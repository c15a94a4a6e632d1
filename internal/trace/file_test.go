package trace

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
)

type nullBus struct{}

func (nullBus) Write(bool, []byte) error { return nil }
func (nullBus) Wait(time.Duration)       {}

// flood writes well over n bytes of trace, and returns why the trace stopped.
func flood(t *testing.T, f *File, n int) error {
	t.Helper()
	stop := make(chan error, 1)
	f.OnStop(func(reason error) { stop <- reason })
	if err := f.Wrap(chips.Port{Bus: nullBus{}}).Bus.Write(false, make([]byte, n/2)); err != nil {
		t.Fatalf("the trace failed the bus: %v", err)
	}
	select {
	case reason := <-stop:
		return reason
	case <-time.After(10 * time.Second):
		t.Fatal("the trace goes on")
		return nil
	}
}

func TestFileIsPrivateAndStopsAtItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bus.trace")
	if err := os.WriteFile(path, bytes.Repeat([]byte("old\n"), 9999), 0o644); err != nil {
		t.Fatal(err)
	}
	f, err := Create(path, 4096)
	if err != nil {
		t.Fatal(err)
	}
	const why = "the trace reached its limit of 4KB"
	if reason := flood(t, f, 8192); reason.Error() != why {
		t.Error(reason)
	}
	f.Comment("late")
	closeErr := f.Close()
	data, err := os.ReadFile(path)
	info, statErr := os.Stat(path)
	_, summary, replayErr := replayed(data)
	if err := errors.Join(closeErr, err, statErr, replayErr); err != nil {
		t.Fatal(err)
	}
	if info.Mode() != 0o600 || len(data) > 4096 || summary.Cycles < 1200 || summary.Truncated != why {
		t.Errorf("mode %v, %d bytes, %+v", info.Mode(), len(data), summary)
	}
	if _, err := Create(path, MaxLimit+1); err == nil {
		t.Error("a limit that render would refuse is taken")
	}
}

func TestIdleTimeIsRecordedAndWrittenWithoutClose(t *testing.T) {
	r, w := io.Pipe()
	now := time.Now()
	f := newFile(w, MaxLimit, func() time.Time { return now })
	bus := f.Wrap(chips.Port{Bus: nullBus{}}).Bus
	for _, step := range []struct{ asked, passed time.Duration }{
		{0, time.Microsecond}, {time.Millisecond, 3 * time.Millisecond}, {time.Millisecond, 0}, {0, 90 * time.Minute},
	} {
		bus.Wait(step.asked)
		now = now.Add(step.passed)
		if err := bus.Write(false, []byte{7}); err != nil {
			t.Fatal(err)
		}
	}
	want := "# " + liveHeader + "\nW0 07\nD 3000\nW0 07\nD 1000\nW0 07\nD 3600000000\nD 1800000000\nW0 07\n"
	got := make([]byte, len(want))
	defer time.AfterFunc(10*time.Second, func() { _ = r.Close() }).Stop()
	if _, err := io.ReadFull(r, got); err != nil || string(got) != want {
		t.Errorf("%v:\n%s", err, got)
	}
	if err := errors.Join(f.Close(), r.Close()); err != nil {
		t.Error(err)
	}
}

func TestStalledDiskDoesNotHoldTheBus(t *testing.T) {
	r, w := io.Pipe()
	f := newFile(w, MaxLimit, time.Now)
	if err := f.Wrap(chips.Port{Bus: nullBus{}}).Bus.Write(false, make([]byte, maxBacklog)); err != nil {
		t.Fatal(err)
	}
	data, err := io.ReadAll(r)
	if err := errors.Join(err, f.Close()); err != nil || !strings.HasSuffix(string(data), "00\n# stopped: the trace could not be written as fast as the bus ran\n") {
		t.Errorf("%v, and the trace ends %q", err, data[len(data)-80:])
	}
}

func TestFullDiskIsReportedAndDoesNotFailTheBus(t *testing.T) {
	r, w := io.Pipe()
	full := errors.New("no space")
	r.CloseWithError(full)
	f := newFile(w, MaxLimit, time.Now)
	if reason := flood(t, f, 100); !errors.Is(reason, full) || !errors.Is(f.Close(), full) {
		t.Errorf("told %v; Close gives %v", reason, f.Close())
	}
}
