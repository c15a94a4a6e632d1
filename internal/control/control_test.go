package control

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
)

// fakeDaemon is also its own loan.
type fakeDaemon struct {
	readings chan chips.Input
	shown    chan *chips.Bitmap
	closed   chan struct{}
}

func newFake() *fakeDaemon {
	return &fakeDaemon{make(chan chips.Input), make(chan *chips.Bitmap, 1), make(chan struct{})}
}

func (*fakeDaemon) Do(_ context.Context, r Request) (Reply, error) {
	if r.Op != OpStatus {
		return Reply{}, fmt.Errorf("no %s here", r.Op)
	}
	return Reply{Status: &Status{Name: "lcd", Config: "/etc/raiofb/lcd.toml"}}, nil
}

func (f *fakeDaemon) Lend(context.Context, bool) (Loan, error) { return f, nil }

func (f *fakeDaemon) Show(b *chips.Bitmap) error {
	f.shown <- b
	return nil
}

func (f *fakeDaemon) Close() error {
	close(f.closed)
	return nil
}

func (f *fakeDaemon) Next(ctx context.Context) (chips.Input, error) {
	select {
	case in := <-f.readings:
		return in, nil
	case <-ctx.Done():
		return chips.Input{}, ctx.Err()
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want an error with %q", err, part)
	}
}

func socketConfig(t *testing.T) *config.Config {
	return &config.Config{Control: config.Control{Socket: filepath.Join(t.TempDir(), "s")}}
}

func start(t *testing.T, cfg *config.Config, h Handler) {
	s, err := Serve(cfg, h)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
}

func dial(t *testing.T, cfg *config.Config) *Client {
	c, err := DialConfig(cfg)
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func TestSocketIsForOneGroup(t *testing.T) {
	cfg := socketConfig(t)
	gid := os.Getegid()
	if os.Geteuid() == 0 {
		gid = 4321
	}
	cfg.Control.Group = strconv.Itoa(gid)
	start(t, cfg, newFake())
	info, err := os.Stat(cfg.Control.Socket)
	must(t, err)
	if got := int(info.Sys().(*syscall.Stat_t).Gid); info.Mode().Perm() != 0o660 || got != gid {
		t.Errorf("mode %v, group %d", info.Mode(), got)
	}

	cfg = socketConfig(t)
	cfg.Control.Group = "no-such-group"
	_, err = Serve(cfg, newFake())
	wantError(t, err, "no-such-group")
	if _, err := os.Stat(cfg.Control.Socket); err == nil {
		t.Error("a socket is left behind")
	}
}

func TestWhatIsInTheSocketsPlace(t *testing.T) {
	cfg := socketConfig(t)
	must(t, os.WriteFile(cfg.Control.Socket, []byte("precious"), 0o600))
	_, err := Serve(cfg, newFake())
	wantError(t, err, "in the way")
	must(t, os.Remove(cfg.Control.Socket))

	killed, err := net.ListenUnix("unix", &net.UnixAddr{Name: cfg.Control.Socket})
	must(t, err)
	killed.SetUnlinkOnClose(false)
	must(t, killed.Close())
	if _, err := DialConfig(cfg); !errors.Is(err, ErrNoDaemon) {
		t.Errorf("a stale socket gives %v", err)
	}
	start(t, cfg, newFake())

	_, err = Serve(cfg, newFake())
	wantError(t, err, fmt.Sprintf("with /etc/raiofb/lcd.toml, as process %d", os.Getpid()))
	_, err = dial(t, cfg).Do(Request{Op: OpStatus})
	must(t, err)
}

func TestLoan(t *testing.T) {
	cfg := socketConfig(t)
	fake := newFake()
	start(t, cfg, fake)
	c := dial(t, cfg)
	picture := chips.NewGrayBitmap(640, 240)
	picture.SetLevel(639, 239, 1)
	wantError(t, c.Show(picture), "borrow first")
	must(t, c.Lend(true))
	must(t, c.Show(picture))
	if got := <-fake.shown; got.Level(639, 239) != 1 {
		t.Error("the picture has changed on its way")
	}
	want := chips.Input{Keys: chips.Key(7, 7), Pins: 3, Touched: true, X: 1, Y: 1023}
	want.Raw.Add("INTR", 0x22)
	fake.readings <- want
	if got, err := c.Next(t.Context()); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	must(t, c.Close())
	select {
	case <-fake.closed:
	case <-time.After(10 * time.Second):
		t.Error("the loan outlives its connection")
	}
}

// pipes is a listener for a synctest bubble.
type pipes chan net.Conn

func (p pipes) Accept() (net.Conn, error) {
	if c, open := <-p; open {
		return c, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) Close() error {
	close(p)
	return nil
}

func (pipes) Addr() net.Addr { return &net.UnixAddr{} }

func (p pipes) connect() net.Conn {
	ours, theirs := net.Pipe()
	p <- theirs
	return ours
}

func exchange(c net.Conn, line string) string {
	go func() { _, _ = io.WriteString(c, line) }() // the server may hang up first
	reply, _ := bufio.NewReader(c).ReadString('\n')
	return reply
}

func TestUnhelpfulClients(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const status = `{"op":"status"}` + "\n"
		l := make(pipes)
		s := serve(l, newFake(), 0)
		defer func() { must(t, s.Close()) }()

		for i := range maxClients - 1 {
			c := l.connect()
			if i%2 == 0 { // one that asks and never listens
				_, err := io.WriteString(c, status)
				must(t, err)
			}
		}
		began := time.Now()
		if reply := exchange(l.connect(), status); !strings.Contains(reply, `"name":"lcd"`) || time.Since(began) != 0 {
			t.Errorf("among silent clients: %q after %v", reply, time.Since(began))
		}
		if reply := exchange(l.connect(), status); !strings.Contains(reply, "limit of 32 clients") {
			t.Errorf("one too many: %q", reply)
		}
		time.Sleep(ioTimeout + time.Second)

		for line, want := range map[string]string{
			status:                         `"name":"lcd"`,
			"status\n":                     "one line of JSON",
			`{"op":"status","x":1}` + "\n": "unknown field",
			`{"op":"wake"}` + "\r\n":       "no wake here",
			`{"op":"message","message":{"glyphs":{"65":{"width":8,"height":16,"stride":1}}}}` + "\n": "16 bytes",
			strings.Repeat("x", 2*maxLine): "at most 256 KB",
		} {
			if reply := exchange(l.connect(), line); !strings.Contains(reply, want) {
				t.Errorf("%.40q gives %q, want %q", line, reply, want)
			}
		}
	})
}

// Every picture that gets past the parser can be indexed.
func FuzzRequest(f *testing.F) {
	f.Add(`{"op":"show","picture":{"width":9,"height":1,"stride":2,"pix":"AAA=","fine":"AAA="}}`)
	f.Add(`{"op":"show","picture":{"width":9,"height":1,"stride":1,"pix":"AA=="}}`)
	f.Add(`{"op":"show"}`)
	f.Add(`{"op":"message","message":{"text":"a","glyphs":{"97":null}}}`)
	f.Add(`{"op":"effects","effects":{"scroll":"up","area":{"Min":{"X":8},"Max":{"X":16,"Y":8}}}}{}`)
	f.Fuzz(func(t *testing.T, line string) {
		r, err := parseRequest([]byte(line))
		if err != nil {
			return
		}
		var pictures []*chips.Bitmap
		if r.Op == opShow {
			pictures = append(pictures, r.Picture)
		} else if r.Message != nil {
			for _, glyph := range r.Message.Glyphs {
				pictures = append(pictures, glyph)
			}
		}
		for _, b := range pictures {
			if level := b.Level(b.Width-1, b.Height-1); level > 3 {
				t.Errorf("level %d", level)
			}
		}
	})
}
