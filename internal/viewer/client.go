package viewer

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"
)

// messageGap keeps a client that floods us from taking the processor, or the
// emulator's lock, from the panel.
const messageGap = 2 * time.Millisecond

// client is an open page.
type client struct{ conn *websocket.Conn }

// serveWebSocket serves a client until it disconnects, stalls or sends an invalid action.
func (s *Server) serveWebSocket(w http.ResponseWriter, r *http.Request) {
	if !s.addClient() {
		return
	}
	defer s.running.Done()
	select {
	case s.clientSlots <- struct{}{}:
		defer func() { <-s.clientSlots }()
	default:
		http.Error(w, fmt.Sprintf("the viewer serves at most %d pages at once", maxClients), http.StatusServiceUnavailable)
		return
	}
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return // Accept has answered
	}
	defer conn.CloseNow() //nolint:errcheck // it may be closed already
	conn.SetReadLimit(maxMessage)
	c := &client{conn}
	scenes := s.feed.join()
	defer s.feed.leave(scenes)

	ctx, cancel := context.WithCancel(r.Context())
	var sender sync.WaitGroup
	sender.Go(func() { c.send(ctx, scenes) })
	refusal := c.runActions(ctx, &s.injector)
	s.injector.releaseAll(r.Context(), c)
	if refusal != nil {
		const maxReason = 120 // RFC 6455 §5.5 allows 123 bytes
		reason := refusal.Error()
		_ = conn.Close(websocket.StatusPolicyViolation, strings.ToValidUTF8(reason[:min(len(reason), maxReason)], "")) // the client may not be reading
	}
	cancel()
	sender.Wait()
}

// send passes scenes on, and closes the connection if the client stalls.
func (c *client) send(ctx context.Context, scenes <-chan []byte) {
	defer c.conn.CloseNow() //nolint:errcheck // it may be closed already
	pings := time.NewTicker(pingEvery)
	defer pings.Stop()
	withTimeout := func(do func(context.Context) error) bool {
		ctx, cancel := context.WithTimeout(ctx, replyTimeout)
		defer cancel()
		return do(ctx) == nil
	}
	for ok := true; ok; {
		select {
		case <-ctx.Done():
			return
		case <-pings.C:
			ok = withTimeout(c.conn.Ping)
		case scene := <-scenes:
			ok = withTimeout(func(ctx context.Context) error { return c.conn.Write(ctx, websocket.MessageText, scene) })
		}
	}
}

// runActions carries out the client's actions in order. It returns nil if the client has
// disconnected, and otherwise the reason for closing the connection.
func (c *client) runActions(ctx context.Context, inj *injector) error {
	for {
		_, message, err := c.conn.Read(ctx)
		if err != nil {
			return nil //nolint:nilerr // there is nobody left to tell
		}
		a, err := parseAction(message)
		if err == nil {
			err = inj.do(ctx, c, a)
		}
		if err != nil {
			return err
		}
		time.Sleep(messageGap)
	}
}
