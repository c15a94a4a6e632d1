package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestTheOnlyPanelNeedsNoConfigFlag(t *testing.T) {
	s := newShell(t)
	want := func(part string, running ...string) {
		t.Helper()
		if got := fmt.Sprintln(onlyConfig("etc", running)); !strings.Contains(got, part) {
			t.Errorf("with %v running: got %q, want %q", running, got, part)
		}
	}
	want("--config is missing")
	want("mine.toml <nil>", "mine.toml")
	s.check(os.Mkdir("etc", 0o700))
	for _, name := range []string{"a.toml", "a.toml~", "a.calibration", ".#a.toml"} {
		s.write("etc/"+name, "")
	}
	want("etc/a.toml <nil>")
	want("etc/a.toml <nil>", "./etc/../etc/a.toml")
	want("several panels (etc/a.toml, mine.toml)", "mine.toml")
	s.write("etc/b.toml", "")
	want("several panels (etc/a.toml, etc/b.toml)")
}
