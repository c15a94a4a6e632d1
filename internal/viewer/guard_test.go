package viewer

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

const (
	ourHost = " HTTP/1.1|Host: " + host + "|"
	upgrade = "Connection: Upgrade|Upgrade: websocket|Sec-WebSocket-Version: 13|Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==|"
)

// requests has the status that each must get.
var requests = map[string]int{
	"GET /SECRET/" + ourHost + "|":                                           200,
	"GET /SECRET/main.js" + ourHost + "Origin: http://" + host + "||":        200,
	"GET /SECRET/ HTTP/1.1|Host: LocalHost:9||":                              200,
	"GET /SECRET" + ourHost + "|":                                            302,
	"GET /SECRET/live" + ourHost + upgrade + "Origin: http://" + host + "||": 101,

	"GET /" + ourHost + "|":                        403,
	"GET /main.js" + ourHost + "|":                 403,
	"GET /SECRE/" + ourHost + "|":                  403,
	"GET /SECRETS/" + ourHost + "|":                403,
	"GET /secret/" + ourHost + "|":                 403,
	"GET /x/../SECRET/" + ourHost + "|":            403,
	"OPTIONS *" + ourHost + "|":                    403,
	"GET /WRONG/live" + ourHost + upgrade + "|":    403,
	"GET /SECRET/ HTTP/1.0||":                      403,
	"GET /SECRET/ HTTP/1.1|Host: a.example||":      403,
	"GET http://a.example/SECRET/" + ourHost + "|": 403,

	"GET /SECRET/" + ourHost + "Origin: http://a.example||":                               403,
	"GET /SECRET/" + ourHost + "Origin: null||":                                           403,
	"GET /SECRET/" + ourHost + "Origin: http://" + host + "|Origin: http://a.example||":   403,
	"GET /SECRET/live" + ourHost + upgrade + "Origin: http://127.0.0.1:8836||":            403,
	"GET /SECRET/live HTTP/1.1|Host: a.example|" + upgrade + "Origin: http://a.example||": 403,

	"GET /SECRET/live" + ourHost + "|":                           426,
	"GET /SECRET/../server.go" + ourHost + "|":                   404,
	"GET /SECRET/%2e%2e/page/main.js" + ourHost + "|":            404,
	"POST /SECRET/" + ourHost + "|":                              405,
	"GET /SECRET/" + ourHost + "Content-Length: 9999999999||":    413,
	"GET /SECRET/" + ourHost + "Transfer-Encoding: chunked||0||": 413,
}

func TestWhoIsAnswered(t *testing.T) {
	run(t, smallModule("ra8816", ""), func(r *rig) {
		for text, want := range requests {
			reply, body := r.request(text)
			if reply.StatusCode != want || strings.Contains(body, token) {
				r.Errorf("%s: status %d, want %d; the body is %q", text, reply.StatusCode, want, body)
			}
			if got := reply.Header.Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none';") {
				r.Errorf("%s: the policy is %q", text, got)
			}
		}
		if reply, _ := r.request("GET /SECRET/" + ourHost + "Cookie: " + strings.Repeat("x", 2*maxHeader) + "||"); reply.StatusCode != 431 {
			r.Errorf("a huge header gets status %d", reply.StatusCode)
		}
	})
}

func TestEachFileIsServedWithItsType(t *testing.T) {
	run(t, smallModule("ra8816", ""), func(r *rig) {
		files, err := fs.ReadDir(page, "page")
		r.Must(err)
		for _, f := range files {
			want, err := page.ReadFile("page/" + f.Name())
			r.Must(err)
			reply, body := r.request("GET /SECRET/" + f.Name() + ourHost + "|")
			if kind := reply.Header.Get("Content-Type"); body != string(want) || !strings.Contains(kind, "/") {
				r.Errorf("%s: %d bytes of type %q", f.Name(), len(body), kind)
			}
		}
	})
}

func TestHostNames(t *testing.T) {
	machine, err := os.Hostname()
	if err != nil {
		t.Fatal(err)
	}
	g := newGuard(token, "Panel.example:80", true)
	local := netip.MustParseAddr("::ffff:192.0.2.7")
	for name, want := range map[string]bool{
		"localhost": true, "127.0.0.1:1": true, "[::1]:80": true, "[::1]": true, "192.0.2.7:8835": true,
		"panel.example:80": true, machine + ":80": true, machine + ".local": true,
		"": false, ":80": false, "192.0.2.8:8835": false, "0.0.0.0:80": false, "localhost.a.example": false,
		"127.0.0.1.a.example:80": false, "localhost:80@a.example": false, "a.example@localhost": false, "localhost:": false,
	} {
		if got := g.isOwnHost(name, local); got != want {
			t.Errorf("%q is ours: %v", name, got)
		}
	}
	if newGuard(token, host, false).isOwnHost(machine+".local", netip.MustParseAddr("127.0.0.1")) {
		t.Error("a viewer on loopback answers to a name on the network")
	}
}

func TestSilentConnectionsAreLimitedAndDropped(t *testing.T) {
	run(t, smallModule("ra8816", ""), func(r *rig) {
		closed := func(conn net.Conn) bool {
			synctest.Wait()
			return conn.SetReadDeadline(time.Now()) == io.ErrClosedPipe //nolint:errorlint // a pipe's own
		}
		var last net.Conn
		for range maxConnections {
			last = r.dial()
		}
		if closed(last) || !closed(r.dial()) {
			r.Errorf("the limit is not %d connections", maxConnections)
		}
		r.Advance(requestTimeout + time.Second)
		if !closed(last) {
			r.Error("a silent connection stays")
		}
		if reply, _ := r.request("GET /SECRET/" + ourHost + "|"); reply.StatusCode != 200 {
			r.Errorf("then the status is %d", reply.StatusCode)
		}
	})
}

func TestPagesAreLimited(t *testing.T) {
	run(t, smallModule("ra8816", ""), func(r *rig) {
		var last *tab
		for range maxClients {
			last = r.open()
		}
		if reply, body := r.request("GET /SECRET/live" + ourHost + upgrade + "|"); reply.StatusCode != 503 {
			r.Errorf("one page too many gets %d %s", reply.StatusCode, body)
		}
		r.Must(last.pipe.Close())
		r.Advance(time.Millisecond)
		if r.open().latest().Chip != "RA8816" {
			r.Error("a page that takes a free place gets no scene")
		}
	})
}

func FuzzAdmit(f *testing.F) {
	for text := range requests {
		f.Add(strings.ReplaceAll(text, "|", "\r\n"))
	}
	g := newGuard(token, host, false)
	f.Fuzz(func(t *testing.T, text string) {
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(text)))
		if err != nil {
			return
		}
		rest, err := g.admit(r.WithContext(context.WithValue(t.Context(), http.LocalAddrContextKey, pipes{}.Addr())))
		if err != nil {
			return
		}
		name := strings.ToLower(r.Host)
		loopback := strings.HasPrefix(name, "localhost") || strings.HasPrefix(name, "127.") || strings.HasPrefix(name, "[")
		origin := strings.ToLower(r.Header.Get("Origin"))
		if r.URL.Path != "/"+token+rest || rest != "" && rest[0] != '/' || !loopback || origin != "" && origin != "http://"+name {
			t.Errorf("admitted, with %q left", rest)
		}
	})
}
