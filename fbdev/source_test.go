package fbdev

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

const (
	testInterval = time.Millisecond
	testTimeout  = 20 * time.Second
)

type source interface {
	Next(context.Context) (Frame, error)
	Close() error
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func noise(n int, seed byte) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data) // never fails
	return data
}

func nextWithin(t *testing.T, s source, d time.Duration) (Frame, error) {
	ctx, cancel := context.WithTimeout(t.Context(), d)
	defer cancel()
	return s.Next(ctx)
}

func wantFrame(t *testing.T, s source, pix []byte, top, bottom int) Frame {
	t.Helper()
	f, err := nextWithin(t, s, testTimeout)
	must(t, err)
	if f.Top != top || f.Bottom != bottom {
		t.Errorf("rows %d to %d changed, want %d to %d", f.Top, f.Bottom, top, bottom)
	}
	if !bytes.Equal(f.Pix, pix) {
		t.Error("the pixels are wrong")
	}
	return f
}

func wantNoFrame(t *testing.T, s source) {
	t.Helper()
	if f, err := nextWithin(t, s, 30*testInterval); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("rows %d to %d and error %v, want no frame", f.Top, f.Bottom, err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("error %v, want one with %q", err, part)
	}
}

// wantNoAllocation fails if Next allocates for the frames that calls of change cause.
func wantNoAllocation(t *testing.T, s source, change func()) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testTimeout)
	defer cancel()
	if n := testing.AllocsPerRun(20, func() {
		change()
		_, err := s.Next(ctx)
		must(t, err)
	}); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestPollingSlowsWhileStill(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct{ interval, idle, want time.Duration }{
		{20 * ms, 0, 20 * ms},
		{20 * ms, 300 * ms, 20 * ms},
		{20 * ms, 1600 * ms, 100 * ms},
		{20 * ms, time.Hour, 250 * ms},
		{time.Second, time.Hour, time.Second},
	} {
		if got := (&poller{interval: c.interval}).gap(c.idle); got != c.want {
			t.Errorf("interval %v, still for %v: gap %v, want %v", c.interval, c.idle, got, c.want)
		}
	}
}
