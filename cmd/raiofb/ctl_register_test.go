package main

import (
	"os"
	"strings"
	"testing"
)

// withReads lets the daemon read its chip.
func (s *testDaemon) withReads() *testDaemon {
	config, err := os.ReadFile(s.config)
	if err != nil {
		s.Fatal(err)
	}
	s.write("lcd.toml", strings.Replace(string(config), "[bus]", "[bus]\nreads = true", 1))
	s.ctl(0, "", "reload")
	return s
}

func TestCtlRegister(t *testing.T) {
	// Each write sets the bit that inverts the glass, beside that for display on.
	for _, c := range []struct{ chip, name, address, usual, inverted string }{
		{"ra8806", "wlcr", "00h", "04h", "05h"}, {"ra8803", "WLCR", "00h", "C5h", "C4h"},
	} {
		t.Run(c.chip, func(t *testing.T) {
			s := serveEmulated(t, c.chip, "128x64", "[picture]\nstart_picture = false")
			s.ctl(1, "read", "register", c.name)
			s.withReads().ctl(0, c.address+" = "+c.usual+"\n", "register", c.name)
			s.ctl(0, "", "register", c.address, c.inverted)
			s.ctl(0, "", "sleep")
			s.ctl(0, c.inverted, "register", "0x"+c.address[:2])
			if _, on := s.glass(); on != 128*64 {
				t.Errorf("%d dots of the inverted glass are on", on)
			}
			s.ctl(0, "", "reset")
			s.ctl(0, c.usual, "register", c.name)
			s.ctl(0, "recoveries:  0", "status")

			s.ctl(1, "neither a name", "register", "WXYZ")
			s.ctl(1, "", "register", c.name, "1", "2")
			s.ctl(2, "not a byte in hex", "register", c.name, "100")
			s.ctl(2, "NAME is missing", "register")
		})
	}
}

func TestCtlRegisterSendsACommand(t *testing.T) {
	s := serveEmulated(t, "ra8835a", "128x64", "").withReads()
	s.ctl(1, "ctl sleep", "register", "--write", "sleep in")
	before, _ := s.glass()
	s.ctl(0, "", "register", "HDOT SCR", "3")
	after, _ := s.glass()
	for y := range 64 {
		for x := range 120 {
			if after.Dot(x, y) != before.Dot(x+3, y) {
				t.Fatalf("the picture has not moved by 3 dots at %d,%d", x, y)
			}
		}
	}
	if out := s.ctl(0, "47h = ", "register", "CSRR"); len(strings.Fields(out)) != 4 {
		t.Errorf("the cursor is read as %q", out)
	}
}
