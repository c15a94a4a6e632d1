package main

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"

	"raiofb/internal/config"
	"raiofb/internal/daemon"
	"raiofb/internal/picture"
)

func (s shell) writeTrialConfig(chip, assume string) {
	s.write("lcd.toml", fmt.Sprintf("[panel]\nchip = %s\nsize = 128x64\non_stop = keep\n[bus]\ntype = emulator\nsnapshot = glass.pbm\n"+
		"[framebuffer]\nsource = file\npath = fb\n[control]\nsocket = s\n[assume]\n%s\n", chip, assume))
}

func TestATrialWithoutADaemonShowsWhatItsPictureDoes(t *testing.T) {
	s := newShell(t)
	seen := map[string]bool{}
	for _, c := range []struct{ chip, name, assume string }{
		{"ra8816", "scroll_offset", `offset_direction = "down"`}, {"ra8816", "scroll-offset", `offset_writes = "moving"`},
		{"ra8835a", "split_screen", `split_row = "after"`}, {"s1d13700", "SPLIT-SCREEN", `split_row = "at"`},
	} {
		s.writeTrialConfig(c.chip, c.assume)
		s.run("pattern --config lcd.toml -o want.pbm "+c.name, 0, "")
		s.run("pattern --config lcd.toml --duration 1ms "+c.name, 0, c.assume)
		glass := s.read("glass.pbm")
		if glass != s.read("want.pbm") || seen[glass] {
			t.Errorf("%+v: the glass is not the saved picture, or is that of another reading", c)
		}
		seen[glass] = true
	}
	s.run("pattern --config lcd.toml scroll_offset", 1, "is for the RA8816 and RA8815, and this panel has the s1d13700")
}

func TestATrialGoesThroughTheDaemonUntilThatStops(t *testing.T) {
	s := newShell(t)
	s.writeTrialConfig("ra8835a", "split_row = at")
	s.run("pattern --config lcd.toml -o want.pbm split_screen", 0, "")
	cfg, err := config.Load("lcd.toml")
	s.check(err)
	d, err := daemon.Open(cfg, daemon.Options{})
	s.check(err)
	running, stop := context.WithCancel(context.Background())
	defer stop()
	ended := make(chan error)
	go func() { ended <- d.Run(running) }()

	out := atEachLine(func(string) {
		if running.Err() == nil {
			s.check(picture.Save("seen.pbm", d.Emulator().Glass()))
			stop()
			s.check(<-ended, d.Close())
		}
	})
	var stderr bytes.Buffer
	status := dispatch(t.Context(), console{out, &stderr}, strings.Fields("pattern --config lcd.toml --duration 20s split_screen"))
	if status != 1 || !strings.Contains(stderr.String(), "the daemon has ended the pattern") || s.read("seen.pbm") != s.read("want.pbm") {
		t.Errorf("status %d, %q, or the glass differs", status, &stderr)
	}
}
