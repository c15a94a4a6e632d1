package main

import (
	"fmt"
	"os"
	"path/filepath"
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

func TestEachBringUpCommandFindsTheOnlyRunningPanel(t *testing.T) {
	s := newShell(t)
	home, err := os.MkdirTemp("", "") // short enough for a socket's path
	s.check(err)
	t.Cleanup(func() { s.check(os.RemoveAll(home)) })
	t.Setenv("XDG_RUNTIME_DIR", home)
	t.Setenv("TMPDIR", home)
	running := serveEmulated(t, "ra8835a", "320x240", "")
	folder := filepath.Join(home, "raiofb", "lcd")
	s.check(os.MkdirAll(folder, 0o700), os.Symlink(filepath.Join(running.dir, "s"), filepath.Join(folder, "control")))

	for line, want := range map[string]string{
		"check":                     `chip = "ra8835a"`,
		"wiring":                    "nothing to wire",
		"doctor":                    "it runs this panel",
		"pattern lines -o want.pbm": "",
		"monitor":                   "has no input to show",
		"calibrate":                 "has no [touch] table",
	} {
		var out strings.Builder
		dispatch(t.Context(), console{&out, &out}, strings.Fields(line))
		if !strings.Contains(out.String(), "Using "+running.config) || !strings.Contains(out.String(), want) {
			t.Errorf("raiofb %s: want %s and %q in:\n%s", line, running.config, want, &out)
		}
	}
}
