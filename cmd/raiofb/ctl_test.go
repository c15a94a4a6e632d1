package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/picture"
)

// testDaemon is `raiofb run` on an emulated panel.
type testDaemon struct {
	*testing.T
	dir, config string
	states      net.PacketConn // what it tells systemd
}

func serveEmulated(t *testing.T, chip, size, more string) *testDaemon {
	s := &testDaemon{T: t, dir: t.TempDir()}
	s.config = filepath.Join(s.dir, "lcd.toml")
	s.write("lcd.toml", fmt.Sprintf("[panel]\nchip = %q\nsize = %q\n[bus]\ntype = \"emulator\"\n"+
		"[framebuffer]\nsource = \"file\"\npath = \"fb\"\n[control]\nsocket = \"s\"\n%s", chip, size, more))
	var err error
	s.states, err = net.ListenPacket("unixgram", filepath.Join(s.dir, "n"))
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("NOTIFY_SOCKET", s.states.LocalAddr().String())
	t.Setenv("WATCHDOG_USEC", "400000")

	ctx, stop := context.WithCancel(context.Background())
	var output bytes.Buffer
	status := make(chan int)
	go func() {
		status <- dispatch(ctx, console{&output, &output}, []string{"run", "--service", "--config", s.config})
	}()
	t.Cleanup(func() {
		stop()
		if <-status != 0 {
			t.Errorf("the daemon failed:\n%s", &output)
		}
		if err := s.states.Close(); err != nil {
			t.Error(err)
		}
	})
	s.await("READY=1")
	go func() { // a full queue would hold the daemon up
		for s.states.SetReadDeadline(time.Time{}) == nil {
			if _, _, err := s.states.ReadFrom(make([]byte, 64)); err != nil {
				return
			}
		}
	}()
	return s
}

// await waits for a state, which must come after a watchdog notification.
func (s *testDaemon) await(state string) {
	buf := make([]byte, 64)
	alive := false
	err := s.states.SetReadDeadline(time.Now().Add(30 * time.Second))
	for n := 0; err == nil && string(buf[:n]) != state; {
		n, _, err = s.states.ReadFrom(buf)
		alive = alive || string(buf[:n]) == "WATCHDOG=1"
	}
	if err != nil || !alive {
		s.Fatalf("wait for %s: %v; the watchdog was fed: %v", state, err, alive)
	}
}

func (s *testDaemon) write(name, text string) string {
	path := filepath.Join(s.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		s.Fatal(err)
	}
	return path
}

// want runs a command line, and returns its output, which must hold part.
func (s *testDaemon) want(status int, part string, args ...string) string {
	s.Helper()
	var out bytes.Buffer
	if got := dispatch(s.Context(), console{&out, &out}, args); got != status || !strings.Contains(out.String(), part) {
		s.Errorf("%v: status %d, want %d and %q in:\n%s", args, got, status, part, &out)
	}
	return out.String()
}

func (s *testDaemon) ctl(status int, part string, args ...string) string {
	s.Helper()
	return s.want(status, part, append([]string{"ctl", "--socket", filepath.Join(s.dir, "s")}, args...)...)
}

// glass returns a snapshot, and how many of its dots are on.
func (s *testDaemon) glass() (b *chips.Bitmap, on int) {
	path := filepath.Join(s.dir, "shot.pbm")
	s.ctl(0, "", "snapshot", path)
	data, err := os.ReadFile(path)
	var frames *picture.Sequence
	if err == nil {
		frames, err = picture.NewSequence(bytes.NewReader(data))
	}
	if err == nil {
		b, err = frames.Next()
	}
	if err != nil {
		s.Fatal(err)
	}
	for i := range b.Width * b.Height {
		on += b.Level(i%b.Width, i/b.Width) / 3
	}
	return b, on
}

func TestCtlState(t *testing.T) {
	s := serveEmulated(t, "ra8816", "144x65", "[backlight]\n[pins]\nio3 = \"output\"")
	for _, line := range []string{"contrast 70%", "backlight off", "icon 143 on", "icon 5 on", "icon 5 off", "pin IO3 high", "effects --invert", "reload"} {
		s.ctl(0, "", strings.Fields(line)...)
	}
	if _, on := s.glass(); on != 144*64 {
		t.Errorf("%d dots of the inverted glass are on", on)
	}
	s.ctl(0, "", "sleep")
	s.ctl(0, "asleep (asked)", "status")
	var got control.Status
	if err := json.Unmarshal([]byte(s.want(0, "", "ctl", "status", "--json", "--config", s.config)), &got); err != nil {
		t.Fatal(err)
	}
	if text := fmt.Sprint(*got.Contrast, *got.Backlight, got.Icons, got.PinsHigh, got.Effects.Invert, got.Height); text != "70 0 [143] [3] true 64" {
		t.Errorf("status: %s", text)
	}
	s.ctl(0, "", "wake")
	s.ctl(0, "awake", "status")
	s.ctl(0, fmt.Sprintf("(process %d, %s)", os.Getpid(), s.config), "status")

	s.ctl(1, "144", "icon", "144", "on")
	s.ctl(1, "output", "pin", "2", "high")
	s.ctl(2, "0 to 100", "contrast", "200")
	s.ctl(2, "on, off", "pin", "3", "up")
	s.ctl(2, "status, snapshot", "dance")
	s.want(1, "no daemon is running", "ctl", "status", "--socket", filepath.Join(s.dir, "none"))
	s.want(1, fmt.Sprintf("as process %d", os.Getpid()), "run", "--config", s.config)

	s.write("lcd.toml", "[panel]\nchip = 5")
	s.ctl(1, "lcd.toml:2: ", "reload")
	s.ctl(0, "contrast:    70%", "status")
	s.want(1, "lcd.toml:2: ", "check", "--config", s.config)
	s.want(1, "lcd.toml:2: ", "run", "--config", s.config)
	s.want(78, "lcd.toml:2: ", "run", "--service", "--config", s.config)
}

func TestCtlMessage(t *testing.T) {
	s := serveEmulated(t, "ra8806", "160x80", "")
	solid := s.write("solid.pbm", "P1 8 16 "+strings.Repeat("1", 8*16))
	for _, c := range []struct {
		flags    string
		on, x, y int // how many dots are on, and the first of them
	}{
		{"", 128, 0, 0},
		{"--x 16 --y 5", 128, 16, 5},
		{"--align right --size 2x3", 6 * 128, 144, 0},
		{"--inverse", 0, 0, 0},
		{"--mix nor", 160*80 - 128, 8, 0},
	} {
		s.ctl(0, "", append([]string{"message", "§", "--glyph", "§=" + solid}, strings.Fields(c.flags)...)...)
		if b, on := s.glass(); on != c.on || on != 0 && (!b.Dot(c.x, c.y) || b.Dot(c.x-1, c.y) || b.Dot(c.x, c.y-1)) {
			t.Errorf("%q: %d dots are on, want %d from %d,%d", c.flags, on, c.on, c.x, c.y)
		}
	}
	s.ctl(0, "", "clear")
	if _, on := s.glass(); on != 0 {
		t.Errorf("%d dots are left", on)
	}
	s.ctl(1, "☃", "message", "a ☃")
	s.ctl(1, "UTF-8", "message", "f\xfcr")
	s.ctl(1, "ra8806", "message", "--small", "a")
	s.ctl(2, "left, center, right", "message", "--align", "middle", "a")
	s.ctl(2, "need --invert", "effects", "--period", "1s")
	s.want(0, "Example: raiofb ctl message", "ctl", "--help")
	s.want(0, "--line-gap", "ctl", "message", "--help")
}

func TestTextMayStartWithADashAndATimeMayBeSeconds(t *testing.T) {
	s := serveEmulated(t, "ra8835a", "160x64", "")
	for _, text := range []string{"-5 C", "-5", "--- ALARM ---", "-x 5"} {
		s.ctl(0, "", "message", text, "--for", "60", "--x", "8")
		s.ctl(0, fmt.Sprintf("%q", text), "status", "--json")
	}
	s.ctl(2, "goes after --", "message", "-ALARM-")
	s.ctl(0, "", "message", "--for=1.5", "--", "-ALARM-")
	s.ctl(2, "with its unit", "message", "--for", "soon", "hello")
	s.ctl(2, "with its unit", "effects", "--blink", "--period", "500")
}

func TestCtlSaysWhatWillNotBeUpright(t *testing.T) {
	s := serveEmulated(t, "ra8803", "160x64", "[picture]\nrotate = 180")
	s.ctl(0, "warning: the message will not be upright: the ra8803 cannot", "message", "hello")
	s.ctl(0, "will not be upright", "effects", "--scroll", "up")
	if out := s.ctl(0, "", "effects", "--invert") + s.ctl(0, "", "clear"); out != "" {
		t.Errorf("what has no direction gives %q", out)
	}
}

func TestStatusNamesStuckContacts(t *testing.T) {
	var out strings.Builder
	printStatus(&out, &control.Status{Stuck: []string{"io5 KEY_F1", "touch"}})
	if !strings.Contains(out.String(), "stuck:       io5 KEY_F1, touch\n") {
		t.Error(&out)
	}
}
