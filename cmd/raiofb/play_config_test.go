package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// playConfig plays two frames of noise by a config, and returns the output and the trace.
func (s shell) playConfig(panel, rest, flags string) (out, trace string) {
	s.Helper()
	s.write("frames", noiseFrame("128x32", 1)+noiseFrame("128x32", 2))
	s.write("lcd.toml", "[panel]\nsize = 128x32\n"+panel+"\n[bus]\n"+rest+"\n")
	out = s.run("play --config lcd.toml --trace t frames "+flags, 0, "frames: 2")
	return out, s.read("t")
}

func TestPlayAndRenderFollowTheReadingsThatAreModelled(t *testing.T) {
	s := newShell(t)
	for _, c := range []struct{ panel, bus, assume string }{
		{"chip = ra8806", "bits = 4", "nibble_order = low-first"},
		{"chip = ra8816", "emulate = 3-wire", "serial_header = rs-rw"},
		{"chip = ra8816", "emulate = i2c\naddress = 21", "i2c_select = highest"},
		{"chip = ra8806\ngray = true", "", "gray_order = low-first"},
		{"chip = ra8835a\nsplit_screen = true", "", "split_row = at"},
		{"chip = ra8816\nscroll_offset = true", "", "offset_direction = down\noffset_writes = moving"},
	} {
		out, _ := s.playConfig(c.panel, "type = emulator\nreads = true\n"+c.bus+"\n[assume]\n"+c.assume, "")
		out += s.run("render --config lcd.toml -o glass.pbm t", 0, "violations: 0")
		if strings.Contains(out, "not modelled") || s.read("glass.pbm") != noiseFrame("128x32", 2) {
			t.Errorf("%s: the glass differs, or:\n%s", c.assume, out)
		}
	}
}

func TestPlayGivesTheDriverWhatIsNotModelledAndSaysSo(t *testing.T) {
	s := newShell(t)
	out, trace := s.playConfig("chip = ra8816", "type = emulator\n[assume]\nsize_code = 16\nrow_wrap = yes", "")
	for _, part := range []string{`not modelled: row_wrap = "yes", size_code = 16`, "frames that differ on the glass: 2"} {
		if !strings.Contains(out, part) || strings.Contains(out, "bug") {
			t.Errorf("want %q and no blame in:\n%s", part, out)
		}
	}
	if !strings.Contains(trace, "W0 02 10\n") {
		t.Error("the trace lacks that SYSR")
	}
	s.run("render --config lcd.toml -o glass.pbm t", 0, "not modelled: row_wrap")
}

func TestPlayTakesTheBusOfARealConfig(t *testing.T) {
	s := newShell(t)
	const chip, pins = "chip = ra8835a\nclock = 10MHz", "type = 8080\ndata = [4, 17, 18, 27, 22, 23, 24, 25]\nrs = 16\nwr = 6\n"
	for _, pace := range []float64{10, 50} {
		out, _ := s.playConfig(chip, fmt.Sprintf("%space = %gus", pins, pace), "")
		figures := regexp.MustCompile(`frames 2..2: (\d+) cycles, (\S+) ms`).FindStringSubmatch(out)
		cycles, errCycles := strconv.ParseFloat(figures[1], 64)
		ms, errTime := strconv.ParseFloat(figures[2], 64)
		s.check(errCycles, errTime)
		if each := 1000 * ms / cycles; each < 0.99*pace || each > 1.05*pace {
			t.Errorf("a cycle takes %g µs at a pace of %g", each, pace)
		}
	}
	for _, c := range []struct {
		lines, flags string
		reads        bool
	}{{"", "", false}, {"rd = 12\ndir = 20", "", true}, {"", "--reads", true}, {"rd = 12", "--reads=false", false}} {
		_, trace := s.playConfig(chip, pins+c.lines, c.flags)
		if strings.Contains(trace, "\nR1 ") != c.reads || strings.Contains(trace, "reset low") {
			t.Errorf("%q, %q: want reads %t, and no reset", c.lines, c.flags, c.reads)
		}
		s.run("render --config lcd.toml -o glass.pbm --vcd bus.vcd t", 0, "violations: 0")
	}
}

func TestPlayLeavesOutTheTimingOfKeys(t *testing.T) {
	newShell(t).playConfig("chip = ra8806", "type = emulator\n[keypad]\nkeys = [[\"A\"]]\ndebounce = 20ms", "")
}
