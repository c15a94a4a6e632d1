package viewer

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coder/websocket"

	"raiofb/gpio"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
)

const (
	token = "SECRET"
	host  = "127.0.0.1:8835"
)

// pipes is a listener whose connections have no buffer, and run in virtual time.
type pipes struct {
	conns  chan net.Conn
	closed chan struct{}
}

func (p pipes) Accept() (net.Conn, error) {
	select {
	case c := <-p.conns:
		return c, nil
	case <-p.closed:
		return nil, net.ErrClosed
	}
}

func (p pipes) Close() error {
	close(p.closed)
	return nil
}

func (pipes) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 8835} }

// rig is a viewer on the real daemon.
type rig struct {
	*daemontest.Rig
	listener pipes
	server   *Server
	views    atomic.Int32
	opened   []io.Closer
}

// counting is a panel that counts the calls of View.
type counting struct {
	Daemon
	views *atomic.Int32
}

func (c counting) View(ctx context.Context) (daemon.View, error) {
	c.views.Add(1)
	return c.Daemon.View(ctx)
}

// smallModule returns a module with all of its input, and a glass that is quick to draw.
func smallModule(chip, more string) daemontest.Module {
	m := daemontest.DefaultModule(chip, gpio.Reset|gpio.Int)
	m.Size = "128x32"
	m.More = more
	if chip == "ra8835a" || chip == "ra8806" {
		m.Size = "128x64"
	}
	return m
}

func run(t *testing.T, m daemontest.Module, test func(*rig)) {
	t.Helper()
	daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(base *daemontest.Rig) { view(base, base.Daemon, test) })
}

func view(base *daemontest.Rig, panel Daemon, test func(*rig)) {
	r := &rig{Rig: base, listener: pipes{make(chan net.Conn), make(chan struct{})}}
	r.server = serve(r.listener, host, token, counting{panel, &r.views})
	defer func() {
		for _, c := range r.opened {
			r.Must(c.Close())
		}
		r.server.Close()
	}()
	test(r)
}

func (r *rig) dial() net.Conn {
	ours, theirs := net.Pipe()
	r.listener.conns <- theirs
	r.opened = append(r.opened, ours)
	return ours
}

// request sends text as it is, with | for each end of a line.
func (r *rig) request(text string) (*http.Response, string) {
	r.Helper()
	conn := r.dial()
	go io.WriteString(conn, strings.ReplaceAll(text, "|", "\r\n")) //nolint:errcheck // the server may not read it all
	reply, err := http.ReadResponse(bufio.NewReader(conn), nil)
	r.Must(err)
	if reply.StatusCode == http.StatusSwitchingProtocols {
		return reply, ""
	}
	body, _ := io.ReadAll(reply.Body) // it may be cut short by the close
	return reply, string(body)
}

// tab is a client that behaves as the page does.
type tab struct {
	r    *rig
	conn *websocket.Conn
	pipe net.Conn

	mu     sync.Mutex
	scene  scene
	scenes []scene
	err    error
}

// connect returns a client that reads nothing.
func (r *rig) connect() *tab {
	r.Helper()
	t := &tab{r: r, pipe: r.dial()}
	transport := &http.Transport{DialContext: func(context.Context, string, string) (net.Conn, error) { return t.pipe, nil }}
	var err error
	t.conn, _, err = websocket.Dial(r.Context(), "ws://"+host+"/"+token+"/live", &websocket.DialOptions{HTTPClient: &http.Client{Transport: transport}})
	r.Must(err)
	t.conn.SetReadLimit(-1)
	return t
}

func (r *rig) open() *tab {
	r.Helper()
	t := r.connect()
	go func() {
		for err := error(nil); err == nil; {
			var message []byte
			var s scene
			_, message, err = t.conn.Read(context.Background())
			if err == nil {
				err = json.Unmarshal(message, &s)
			}
			t.mu.Lock()
			t.err = err
			if err == nil {
				t.scene = s
				t.scenes = append(t.scenes, s)
			}
			t.mu.Unlock()
		}
	}()
	r.Advance(emulatorEvery)
	return t
}

// send writes the messages with no pause between them, and lets them take effect.
func (t *tab) send(messages ...string) {
	sent := make(chan struct{}, 1)
	go func() {
		for _, m := range messages {
			_ = t.conn.Write(context.Background(), websocket.MessageText, []byte(m)) // a refusal shows in ended
		}
		sent <- struct{}{}
	}()
	deadline := time.Now().Add(time.Minute) // of virtual time
	for len(sent) == 0 {
		if time.Now().After(deadline) {
			t.r.Fatalf("the server never read %q", messages)
		}
		t.r.Advance(10 * time.Millisecond)
	}
	t.r.Advance(200 * time.Millisecond)
}

// latest returns the newest scene, after time for it to arrive.
func (t *tab) latest() scene {
	t.r.Advance(2 * realEvery)
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.scene
}

// take returns the scenes since the last call.
func (t *tab) take() []scene {
	t.latest()
	t.mu.Lock()
	defer t.mu.Unlock()
	scenes := t.scenes
	t.scenes = nil
	return scenes
}

// ended returns why the connection has ended, or "".
func (t *tab) ended() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.err == nil {
		return ""
	}
	return t.err.Error()
}

func (r *rig) wantEvents(want string) {
	r.Helper()
	if got := r.Events.Take(); got != want {
		r.Errorf("events: %q, want %q", got, want)
	}
}

func (s scene) level(x, y int) int {
	i := y*s.Width + x
	return int(s.Dots[i/4] >> (i % 4 * 2) & 3)
}
