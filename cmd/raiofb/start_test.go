package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// awaitDots waits until so many dots of the glass are on.
func (s *testDaemon) awaitDots(want int) {
	s.Helper()
	_, on := s.glass()
	for end := time.Now().Add(30 * time.Second); on != want && time.Now().Before(end); _, on = s.glass() {
		time.Sleep(10 * time.Millisecond)
	}
	if on != want {
		s.Fatalf("%d dots are on, want %d", on, want)
	}
}

func TestTheStartPictureStaysUntilTheFirstDrawing(t *testing.T) {
	s := serveEmulated(t, "ra8815", "128x32", "")
	white := bytes.Repeat([]byte{0xff}, 4*128*32)
	const border = 2*128 + 2*30
	check := func(when string) {
		if glass, on := s.glass(); !glass.Dot(0, 0) || !glass.Dot(127, 31) || on < border+100 || on > 128*32/2 {
			t.Errorf("%s, %d dots are on", when, on)
		}
	}
	check("at the start")
	if drawn, err := os.ReadFile(filepath.Join(s.dir, "fb")); err != nil || !bytes.Equal(drawn, white) {
		t.Errorf("it is in the framebuffer; %v", err)
	}
	s.ctl(0, "", "reset")
	s.ctl(0, "", "effects")
	check("after a reset")
	text, err := os.ReadFile(s.config)
	if err != nil {
		t.Fatal(err)
	}
	s.write("lcd.toml", string(text)+"[picture]\nrotate = 180\n")
	s.ctl(0, "", "reload")
	check("after the source was opened again")

	s.write("fb", string(white)) // which changes no pixel
	s.awaitDots(0)
	s.write("lcd.toml", string(text))
	s.ctl(0, "", "reload")
	s.awaitDots(0)
}

func TestTheStartPictureIsASetting(t *testing.T) {
	serveEmulated(t, "ra8815", "128x32", "[picture]\nstart_picture = false").awaitDots(0)
}
