//go:build tools

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/picture"
)

func (s shell) picture(path string) *chips.Bitmap {
	frames, err := picture.NewSequence(strings.NewReader(s.read(path)))
	s.check(err)
	b, err := frames.Next()
	s.check(err)
	return b
}

// The recordings are other people's drivers at work, and are not ours to ship.
func TestRecordingsRenderToTheirPictures(t *testing.T) {
	if os.Getenv("RAIOFB_TRACES") == "" {
		t.Skip("RAIOFB_TRACES names no folder of CHIP_SIZE_SOURCE.trace.gz and .pbm files")
	}
	dir, err := filepath.Abs(os.Getenv("RAIOFB_TRACES"))
	recordings, globErr := filepath.Glob(filepath.Join(dir, "*_*_*.trace.gz"))
	if err != nil || globErr != nil || len(recordings) == 0 {
		t.Fatalf("%s holds no recording", dir)
	}
	for _, path := range recordings {
		name := strings.TrimSuffix(filepath.Base(path), ".trace.gz")
		t.Run(name, func(t *testing.T) {
			s := newShell(t)
			parts := strings.Split(name, "_")
			s.check(os.Symlink(path, "trace"))
			s.run(fmt.Sprintf("render --chip %s --size %s -o glass.pbm trace", parts[0], parts[1]), 0, "violations:")
			got, want := s.picture("glass.pbm"), s.picture(filepath.Join(dir, name+".pbm"))
			s.wantDrawing(name, want)
			width := want.Width
			wrong := 0
			if name == "ra8816_144x64_openmag" {
				width -= 8 // that driver never writes them
			}
			for i := range width * want.Height {
				if got.Dot(i%width, i/width) != want.Dot(i%width, i/width) {
					wrong++
				}
			}
			if wrong > 0 || got.Bounds() != want.Bounds() {
				t.Errorf("%d dots differ, of %v", wrong, got.Bounds())
			}
		})
	}
}

// decode returns the values that one of sigrok's decoders finds in bus.vcd.
func (s shell) decode(decoder, annotation string) (values []string) {
	ctx, cancel := context.WithTimeout(s.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sigrok-cli", "-I", "vcd:compress=20", "-i", "bus.vcd", "-P", decoder, "-A", annotation)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	for _, found := range regexp.MustCompile(`(?m): ([0-9A-Fa-f]+)$`).FindAllSubmatch(out, -1) {
		values = append(values, strings.ToLower(string(found[1])))
	}
	if len(values) == 0 {
		s.Fatalf("sigrok-cli, from the package of that name, decoded nothing: %v\n%s", err, &stderr)
	}
	return values
}

// written lists the bytes of a trace's writes, and the level of RS for each.
func written(trace string) (values, levels []string) {
	for line := range strings.Lines(trace) {
		if line[0] == 'W' {
			fields := strings.Fields(line)
			values = append(values, fields[1:]...)
			levels = append(levels, slices.Repeat([]string{line[1:2]}, len(fields)-1)...)
		}
	}
	return values, levels
}

func TestSigrokDecodesTheVCD(t *testing.T) {
	const low, high = ":d0=D0:d1=D1:d2=D2:d3=D3", ":d4=D4:d5=D5:d6=D6:d7=D7"
	record := func(t *testing.T, module string) (s shell, values, levels []string) {
		s = newShell(t)
		s.write("frames", noiseFrame("128x32", 1))
		s.run("play --size 128x32 --trace t frames "+module, 0, "")
		s.run("render --size 128x32 --vcd bus.vcd t "+module, 0, "violations: 0")
		values, levels = written(s.read("t"))
		return s, values, levels
	}
	for module, decoder := range map[string]string{
		"--chip ra8835a --memory 8KB":       "parallel:clk=WR:clock_edge=rising",
		"--chip ra8803 --bus 6800":          "parallel:clk=E:clock_edge=falling",
		"--chip ra8806 --bits 4":            "parallel:clk=WR:clock_edge=rising",
		"--chip ra8816 --bus 6800 --bits 4": "parallel:clk=E:clock_edge=falling",
	} {
		t.Run(module, func(t *testing.T) {
			s, values, levels := record(t, module)
			lines, digits := low+high, 2
			if strings.HasSuffix(module, "--bits 4") {
				lines, digits = low, 1
			}
			// The decoder gives each item when the next begins, so never the last.
			want := strings.Join(values, "")
			if got := strings.Join(s.decode(decoder+lines, "parallel=items"), ""); got != want[:len(want)-digits] {
				t.Errorf("the data is %.80s (%d digits), want %.80s (%d)", got, len(got), want, len(want))
			}
			if digits == 2 && !slices.Equal(s.decode(decoder+":d0=RS", "parallel=items"), levels[:len(levels)-1]) {
				t.Error("RS differs")
			}
		})
	}
	// A serial frame is a header, which is 0 for a register write, and one or two bytes.
	for bus, c := range map[string]struct{ line, register, memory string }{
		"3-wire": {"SDA", "00", "01"}, "4-wire-a": {"SDA", "0", "0"}, "4-wire-b": {"SDI", "00", "01"},
	} {
		t.Run(bus, func(t *testing.T) {
			s, values, levels := record(t, "--chip ra8816 --bus "+bus)
			var want strings.Builder
			for i, isValue := 0, false; i < len(values); i++ {
				if levels[i] == "1" {
					want.WriteString(c.memory)
				} else {
					isValue = !isValue
					if isValue {
						want.WriteString(c.register)
					}
				}
				var b byte
				_, err := fmt.Sscanf(values[i], "%x", &b)
				s.check(err)
				fmt.Fprintf(&want, "%08b", b)
			}
			got := strings.Join(s.decode("parallel:clk=SCK:clock_edge=rising:d0="+c.line, "parallel=items"), "")
			if got != want.String()[:want.Len()-1] {
				t.Errorf("the bits are %.80s (%d), want %.80s (%d)", got, len(got), &want, want.Len())
			}
		})
	}
}
