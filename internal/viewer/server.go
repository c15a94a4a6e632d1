// Package viewer serves a web page that shows a panel's glass and, if the panel is emulated,
// operates its keys and touch panel. docs/viewer.md is its manual.
//
// The page is static. All that it shows and does goes through one WebSocket.
package viewer

import (
	"context"
	"crypto/rand"
	"embed"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"path"
	"strconv"
	"sync"
	"time"

	"raiofb/internal/control"
	"raiofb/internal/daemon"
)

// The limits, which docs/viewer.md states.
const (
	maxConnections = 64
	maxClients     = 8        // open pages
	maxHeader      = 32 << 10 // other servers on localhost may have set large cookies
	maxMessage     = 256
	requestTimeout = 5 * time.Second
	pingEvery      = 5 * time.Second
	replyTimeout   = 10 * time.Second // for a client to take a reply or answer a ping
)

//go:embed page
var page embed.FS

// Daemon is what the viewer needs of a running daemon.
type Daemon interface {
	View(ctx context.Context) (daemon.View, error)
	Do(ctx context.Context, r control.Request) (control.Reply, error)
}

// Server is a running viewer.
type Server struct {
	guard       guard
	bound       *net.TCPAddr
	http        *http.Server
	feed        feed
	injector    injector
	clientSlots chan struct{} // a value for each client

	stop    context.CancelFunc
	mu      sync.Mutex // orders the start of a client against Close
	closed  bool
	running sync.WaitGroup
}

// Listen serves the panel at a TCP address, under a new token.
func Listen(address string, panel Daemon) (*Server, error) {
	listener, err := bind(address)
	if err != nil {
		return nil, err
	}
	return serve(listener, address, rand.Text(), panel), nil
}

func bind(address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("start the viewer: %w", err)
	}
	return listener, nil
}

// serve takes over a listener. asked is its address as the user gave it.
func serve(listener net.Listener, asked, token string, panel Daemon) *Server {
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{feed: feed{panel: panel}, injector: newInjector(panel), clientSlots: make(chan struct{}, maxClients), stop: stop}
	s.bound, _ = listener.Addr().(*net.TCPAddr)
	s.guard = newGuard(token, asked, s.Exposed())
	s.http = &http.Server{
		Handler: http.HandlerFunc(s.serveHTTP), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadTimeout: requestTimeout, WriteTimeout: replyTimeout, MaxHeaderBytes: maxHeader,
		DisableGeneralOptionsHandler: true,
		ErrorLog:                     log.New(io.Discard, "", 0), // strangers must not fill the log
	}
	s.http.SetKeepAlivesEnabled(false)
	s.running.Go(func() {
		_ = s.http.Serve(limitListener{listener, make(chan struct{}, maxConnections)}) // it retries until Close
	})
	return s
}

// Address returns the page's URL, with its token.
func (s *Server) Address() string {
	host := s.bound.IP.String()
	if s.bound.IP.IsUnspecified() {
		host = "127.0.0.1"
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(s.bound.Port)) + "/" + s.guard.token + "/"
}

// Exposed reports whether it listens on more than loopback.
func (s *Server) Exposed() bool { return !s.bound.IP.IsLoopback() }

// Close stops listening, drops the clients and releases what they held.
func (s *Server) Close() {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	s.stop()
	_ = s.http.Close() // its only error is that of closing the listener
	s.running.Wait()
}

// addClient counts a client as running. It returns false once Close has been called.
func (s *Server) addClient() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.running.Add(1)
	}
	return !s.closed
}

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

func (s *Server) serveHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")

	name, err := s.guard.admit(r)
	switch {
	case err != nil:
		http.Error(w, err.Error(), http.StatusForbidden)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "the viewer takes only GET and HEAD", http.StatusMethodNotAllowed)
	case r.ContentLength != 0:
		http.Error(w, "the viewer takes no request with a body", http.StatusRequestEntityTooLarge)
	case name == "":
		header.Set("Location", "/"+s.guard.token+"/")
		w.WriteHeader(http.StatusFound)
	case name == "/live":
		s.serveWebSocket(w, r)
	case name == "/":
		serveFile(w, "/index.html")
	default:
		serveFile(w, name)
	}
}

func serveFile(w http.ResponseWriter, name string) {
	data, err := page.ReadFile("page" + name)
	if err != nil {
		http.Error(w, "the viewer has no such file", http.StatusNotFound)
		return
	}
	kinds := map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
	w.Header().Set("Content-Type", kinds[path.Ext(name)]+"; charset=utf-8")
	_, _ = w.Write(data) // an error means that the client has gone
}

// limitListener limits the number of open connections. It closes any further one at once.
type limitListener struct {
	net.Listener
	slots chan struct{}
}

func (l limitListener) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		select {
		case l.slots <- struct{}{}:
			return &limitConn{conn, sync.OnceFunc(func() { <-l.slots })}, nil
		default:
			_ = conn.Close() // nothing was written
		}
	}
}

type limitConn struct {
	net.Conn
	release func()
}

func (c *limitConn) Close() error {
	c.release()
	return c.Conn.Close()
}
