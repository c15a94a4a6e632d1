//go:build browser

package browser

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"
)

// waitTimeout bounds each wait. It is long, since the machine may be busy.
const waitTimeout = 90 * time.Second

type object = map[string]any

// message is a reply or an event of the DevTools protocol.
type message struct {
	ID                    int
	Method, SessionID     string
	Params, Result, Error json.RawMessage
}

// chromium is a browser, driven through a pair of pipes.
type chromium struct {
	cmd      *exec.Cmd
	log      bytes.Buffer
	commands *os.File
	replies  chan message
	calls    int

	mu     sync.Mutex
	events []message
}

func startChromium(dir string) (*chromium, error) {
	theirIn, ourOut, errIn := os.Pipe()
	ourIn, theirOut, errOut := os.Pipe()
	if err := errors.Join(errIn, errOut); err != nil {
		return nil, err
	}
	c := &chromium{commands: ourOut, replies: make(chan message, 16)}
	// Root and containers cannot have the sandbox. The browser can resolve no name.
	c.cmd = exec.Command("chromium", "--headless", "--remote-debugging-pipe", "--user-data-dir="+dir+"/profile",
		"--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run", "--hide-scrollbars",
		"--disable-background-networking", "--disable-component-update", "--disable-extensions", "--no-proxy-server",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "about:blank")
	c.cmd.Env = append(os.Environ(), "HOME="+dir)
	c.cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	c.cmd.Stderr = &c.log
	c.cmd.WaitDelay = time.Second
	c.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := errors.Join(c.cmd.Start(), theirIn.Close(), theirOut.Close()); err != nil {
		return nil, err
	}
	go c.listen(bufio.NewReader(ourIn))
	return c, nil
}

func (c *chromium) listen(r *bufio.Reader) {
	defer close(c.replies)
	for {
		text, err := r.ReadBytes(0)
		var m message
		if err != nil || json.Unmarshal(text[:len(text)-1], &m) != nil {
			return
		}
		if m.ID != 0 {
			c.replies <- m
		} else if m.Method != "Network.webSocketFrameReceived" {
			c.mu.Lock()
			c.events = append(c.events, m)
			c.mu.Unlock()
		}
	}
}

// stop returns what the browser has logged. It exits when its pipe is closed.
func (c *chromium) stop() string {
	kill := time.AfterFunc(10*time.Second, func() { _ = syscall.Kill(-c.cmd.Process.Pid, syscall.SIGKILL) })
	defer kill.Stop()
	// How Chromium ends is not under test.
	_ = c.commands.Close()
	_ = c.cmd.Wait()
	return c.log.String()
}

// call runs a command in a session, and decodes its result unless that is nil.
func (c *chromium) call(t *testing.T, session, method string, params object, result any) {
	t.Helper()
	c.calls++
	request := object{"id": c.calls, "method": method}
	if params != nil {
		request["params"] = params
	}
	if session != "" {
		request["sessionId"] = session
	}
	text, err := json.Marshal(request)
	must(t, err)
	_, err = c.commands.Write(append(text, 0))
	must(t, err)
	for deadline := time.After(waitTimeout); ; {
		select {
		case <-deadline:
			t.Fatalf("%s: Chromium does not answer", method)
		case m, open := <-c.replies:
			switch {
			case !open:
				t.Fatalf("%s: Chromium has ended", method)
			case m.ID != c.calls:
				continue
			case m.Error != nil:
				t.Fatalf("%s: %s", method, m.Error)
			case result != nil:
				must(t, json.Unmarshal(m.Result, result))
			}
			return
		}
	}
}

func (c *chromium) eventsOf(session string) []message {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(c.events), func(m message) bool { return m.SessionID != session })
}
