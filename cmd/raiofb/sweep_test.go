package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
)

// atEachLine calls a function with each line that is written, before the writer goes on.
type atEachLine func(line string)

func (f atEachLine) Write(data []byte) (int, error) {
	for lines := bufio.NewScanner(strings.NewReader(string(data))); lines.Scan(); {
		f(lines.Text())
	}
	return len(data), nil
}

func TestPatternContrastSweepsTheLevelAndPutsItBack(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", "[panel]\nchip = ra8816\nsize = 128x64\n[bus]\ntype = emulator\n[lcd_power]\nratio = 6.4\n[contrast]\nlevel = 10\n"+
		"[framebuffer]\nsource = file\npath = fb\n[control]\nsocket = s\n")
	cfg, err := config.Load("lcd.toml")
	s.check(err)
	d, err := daemon.Open(cfg, daemon.Options{})
	s.check(err)
	running, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- d.Run(running) }()
	defer func() {
		stop()
		s.check(<-ended, d.Close())
	}()
	contrast := func() float64 {
		_, err := d.Do(running, control.Request{Op: control.OpStatus}) // after all that came before
		s.check(err)
		return d.Emulator().State().Contrast
	}
	s.run("ctl --config lcd.toml contrast 100", 1, "12 V")
	before := contrast()

	sweeping, interrupt := context.WithCancel(running)
	defer interrupt()
	var levels []int
	var seen []float64
	out := atEachLine(func(line string) {
		var level int
		if _, err := fmt.Sscanf(line, "level = %d", &level); err != nil || sweeping.Err() != nil {
			return
		}
		if slices.Contains(levels, level) {
			interrupt()
			return
		}
		levels = append(levels, level)
		seen = append(seen, contrast())
	})
	status := dispatch(sweeping, console{out, io.Discard}, strings.Fields("pattern --config lcd.toml --each 10ms contrast"))
	// V0 passes 12 V from a CT of 23 on, which is a level of 73.
	if status != 0 || len(levels) != 15 || len(slices.Compact(slices.Clone(seen))) != 15 || !slices.IsSorted(seen) {
		t.Errorf("status %d; the levels %v gave %v", status, levels, seen)
	}
	// The daemon ends the loan once it has seen the connection close.
	for range 100_000 {
		if contrast() == before {
			return
		}
	}
	t.Errorf("the contrast is %v, and was %v", contrast(), before)
}
