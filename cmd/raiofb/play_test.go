package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"image"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/internal/modules"
	"raiofb/internal/mono"
)

// noiseFrame returns a P4 picture whose width is a multiple of 8.
func noiseFrame(size string, seed byte) string {
	var w, h int
	_, _ = fmt.Sscanf(size, "%dx%d", &w, &h) // the sizes are the tests' own
	dots := make([]byte, w/8*h)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(dots) // never fails
	return fmt.Sprintf("P4\n%d %d\n%s", w, h, dots)
}

// everyModule returns the flags for each chip on each of its buses.
func everyModule(s shell) (all []string) {
	for _, name := range chips.Names() {
		chip, err := chips.Lookup(name)
		s.check(err)
		for _, bus := range chip.Buses {
			all = append(all, fmt.Sprintf("--chip %s --size 128x32 --bus %s", name, bus))
		}
		for _, bus := range chip.NibbleBuses {
			all = append(all, fmt.Sprintf("--chip %s --size 128x32 --bus %s --bits 4", name, bus))
		}
	}
	return all
}

func TestWhatIsPlayedRendersToItsLastFrame(t *testing.T) {
	s := newShell(t)
	for i, module := range append(everyModule(s),
		"--chip ra8806 --size 320x240 --gray", "--chip ra8803 --size 320x240 --gray", "--chip ra8806a --size 640x240",
		"--chip ra8822 --size 240x320", "--chip ra8835 --size 640x256 --memory 64KB --clock 16MHz", "--chip ra8816 --size 16x32",
	) {
		size := strings.Fields(module)[3]
		last := noiseFrame(size, 2)
		s.write("frames", noiseFrame(size, 1)+last)
		played := s.run(fmt.Sprintf("play %s --reads=%t --trace t frames", module, i%2 == 0), 0, "violations: 0")
		total := regexp.MustCompile(`total: (\d+) cycles`).FindStringSubmatch(played + "total: 0 cycles")[1]
		if strings.Contains(module, "--bits 4") {
			total = "" // the emulator counts each half of a byte
		}
		rendered := s.run("render -o glass.pbm t "+module, 0, "cycles: "+total)
		if s.read("glass.pbm") != last || !strings.Contains(rendered, "violations: 0") || !strings.Contains(s.read("t"), "\n# shown 2\n") {
			t.Errorf("%s: the replay differs:\n%s", module, rendered)
		}
	}
}

func TestAKnownModuleDrawsWhateverItsCrystal(t *testing.T) {
	s := newShell(t)
	for _, m := range modules.All() {
		chip, err := chips.Lookup(m.Chip)
		s.check(err)
		size := fmt.Sprintf("%dx%d", m.Width, m.Height)
		frame := noiseFrame(size, 1)
		s.write("frames", frame)
		s.write("lcd.toml", fmt.Sprintf("[panel]\nmodule = %q\n[bus]\ntype = \"emulator\"\nreads = false\n", m.Name))
		s.run("play --config lcd.toml --trace t frames", 0, "violations: 0")
		flags := fmt.Sprintf("--chip %s --size %s", m.Chip, size)
		if m.Memory != 0 {
			flags += fmt.Sprintf(" --memory %dKB", m.Memory>>10)
		}
		for _, clock := range []int{m.SlowestClock, (m.SlowestClock + chip.MaxClock) / 2, chip.MaxClock} {
			s.run(fmt.Sprintf("render %s --clock %dkHz -o glass.pbm t", flags, clock/1000), 0, "violations: 0")
			if s.read("glass.pbm") != frame {
				t.Errorf("%s at %d Hz: the picture differs", m, clock)
			}
		}
	}
}

func TestUnchangedFrameCostsNothing(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", "[panel]\nchip = \"ra8816\"\nsize = \"64x32\"\n[bus]\ntype = \"emulator\"\n[keypad]\nkeys = [[\"A\"]]\n")
	s.write("frames", strings.Repeat(noiseFrame("64x32", 1), 3))
	s.run("play --config lcd.toml frames", 0, "frames 2..3: 0 cycles")
}

func TestBadInputLosesNothing(t *testing.T) {
	s := newShell(t)
	const module = " --chip ra8816 --size 64x32 "
	good := noiseFrame("64x32", 1)
	for name, text := range map[string]string{
		"old": "kept", "empty": "", "short": good + good[:20], "other": noiseFrame("64x8", 1), "typo": "W0 01 02\nW0 0g\n",
	} {
		s.write(name, text)
	}
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"play --trace old missing", 1, "no such file"},
		{"play --trace old .", 1, "is a directory"},
		{"play --trace old empty", 1, "empty holds no frame"},
		{"play --trace old short", 1, "frame 2 is cut short"},
		{"play --trace old other", 1, "frame 1 is 64x8, but the panel is 64x32"},
		{"play --trace old old", 2, "would overwrite the input"},
		{"render -o old missing", 1, "no such file"},
		{"render -o old empty", 1, "empty holds no bus cycle"},
		{"render --vcd old typo", 1, `typo:2: "0g" is not a byte`},
		{"render -o ./old old", 2, "would overwrite the input"},
	} {
		s.run(c.line+module, c.status, c.want)
		if s.read("old") != "kept" {
			t.Fatalf("%s replaced a file", c.line)
		}
	}
}

func TestGzipBombIsRefusedBeforeItIsPlayed(t *testing.T) {
	s := newShell(t)
	var member bytes.Buffer
	w := gzip.NewWriter(&member)
	_, err := w.Write(bytes.Repeat([]byte("W0 00\n"), 1<<20))
	s.check(err, w.Close(), os.WriteFile("bomb", bytes.Repeat(member.Bytes(), 200), 0o600))
	s.run("render --chip ra8835a --size 64x32 -o out bomb", 1, "bomb: the file holds more than the limit of 256MB")
}

func TestRenderListsViolationsAndStillDraws(t *testing.T) {
	s := newShell(t)
	s.write("t", "W1 40\nW1 ee\n")
	out := s.run("render --chip ra8835a --size 64x32 -o glass.png --vcd bus.vcd t", 0, "there is no command EEh")
	if !strings.Contains(out, "leaves the display off") || !strings.HasPrefix(s.read("glass.png"), "\x89PNG") || !strings.Contains(s.read("bus.vcd"), " WR $end") {
		t.Error(out)
	}
}

func TestAScrollIsRightOnAModuleWithOnly8KB(t *testing.T) {
	s := newShell(t)
	const header, row = len("P4\n256 128\n"), 256 / 8
	page := noiseFrame("256x512", 1)[header:]
	var frames, last string
	for top := 0; top <= 320; top += 8 {
		last = "P4\n256 128\n" + page[top*row:][:128*row]
		frames += last
	}
	s.write("frames", frames)
	for flags, right := range map[string]bool{"": true, "--memory 32KB": false} {
		s.run("play --chip ra8835a --size 256x128 --trace t frames "+flags, 0, "")
		out := s.run("render --chip ra8835a --size 256x128 --memory 8KB -o glass.pbm t", 0, "")
		if got := s.read("glass.pbm") == last && strings.Contains(out, "violations: 0"); got != right {
			t.Errorf("played with %q: %s", flags, out)
		}
	}
}

func TestPlayReadsEachFormat(t *testing.T) {
	s := newShell(t)
	const module = " --chip ra8816 --size 64x32 "
	want := func(line, output string, box image.Rectangle) {
		t.Helper()
		s.run("play --trace t "+line+module, 0, output)
		s.run("render -o glass.pbm t"+module, 0, "violations: 0")
		wantBox(t, line, s.readDots("glass.pbm"), box)
	}
	for name, file := range blackFiles(t, 16, 16) {
		s.write(name, file)
		want(name, "frames: 1\n", image.Rect(24, 8, 40, 24))
		want(name+" --fit", "frames: 1\n", image.Rect(16, 0, 48, 32))
	}
	s.write("two.gif", twoFrames(t))
	want("two.gif", "frames: 2\n", image.Rect(32, 12, 36, 20))
	s.write("small.pbm", "P1 1 1 1")
	want("small.pbm --fit", "frames: 1\n", image.Rect(16, 0, 48, 32))
	pipeIn(t, s.read("a.jpg")+s.read("a.jpg")+blackFiles(t, 256, 8)["a.jpg"])
	want("-", "frames: 3\n", image.Rect(0, 15, 64, 17))
}

func TestPlayConvertsColoursAsTheDaemonDoes(t *testing.T) {
	s := newShell(t)
	const module = " --chip ra8806 --size 64x32 --gray"
	file, frame := randomPNG(t, image.Pt(64, 32))
	want, err := mono.New(mono.Options{Width: 64, Height: 32, Gray: true}).Convert(frame)
	s.check(err)
	s.write("a.png", file)
	s.run("play --trace t a.png"+module, 0, "violations: 0")
	s.run("render -o glass.png t"+module, 0, "")
	s.wantGlass("glass.png", want)
}
