package main

import (
	"image"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"raiofb/internal/config"
	"raiofb/internal/mono"
)

func (s *testDaemon) wantBox(what string, box image.Rectangle) {
	s.Helper()
	glass, _ := s.glass()
	wantBox(s.T, what, glass, box)
}

func TestShowGivesTheDotsOfAnApp(t *testing.T) {
	s := serveEmulated(t, "ra8835a", "320x240", "[picture]\nrotate = 90\ninvert = true\nthreshold = 100")
	cfg, err := config.Load(s.config)
	shell{t}.check(err)
	file, frame := randomPNG(t, image.Pt(240, 320))
	want, err := mono.New(cfg.Picture).Convert(frame)
	shell{t}.check(err)
	pipeIn(t, file)
	s.ctl(0, "", "show", "-")
	if got, _ := s.glass(); !reflect.DeepEqual(got, want) {
		t.Error("the dots differ")
	}
	s.ctl(0, `picture:     "standard input"`+"\n", "status")
}

func TestShowPlacesEachFormat(t *testing.T) {
	s := serveEmulated(t, "ra8816", "128x64", "[picture]\nstart_picture = false")
	for name, file := range blackFiles(t, 16, 16) {
		path := s.write(name, file)
		s.ctl(0, "", "show", path)
		s.wantBox(name, image.Rect(56, 24, 72, 40))
		s.ctl(0, "", "show", "--for", "1h", path, "--fit")
		s.wantBox(name+", fitted", image.Rect(32, 0, 96, 64))
		s.ctl(0, "", "clear")
		s.wantBox("cleared", image.Rectangle{})
	}
	s.ctl(0, "", "show", s.write("wide.png", blackFiles(t, 800, 100)["a.png"]))
	s.wantBox("too large", image.Rect(0, 24, 128, 40))
	s.ctl(0, "has 2 frames; only the first", "show", s.write("two.gif", twoFrames(t)))
	s.wantBox("an animation", image.Rect(60, 28, 68, 36))
}

func TestMixMayBeBareOnEitherSideOfTheFile(t *testing.T) {
	s := serveEmulated(t, "ra8806", "160x80", "")
	t.Chdir(s.dir)
	s.write("a.pbm", "P1 2 2 1111")
	for line, mix := range map[string]string{
		"--mix a.pbm": "or", "a.pbm --mix": "or", "--mix --fit=false a.pbm": "or",
		"--mix XOR a.pbm": "xor", "a.pbm --mix xor": "xor", "--mix=xor a.pbm": "xor",
	} {
		s.ctl(0, "", strings.Fields("show "+line)...)
		s.ctl(0, `"a.pbm", mixed by `+mix+"\n", "status")
		s.wantBox(line, image.Rect(79, 39, 81, 41))
	}
	s.ctl(2, "one of or, xor, and, nor, alone", "show", "--mix", "plus", "a.pbm")
}

func TestShowRefuses(t *testing.T) {
	s := serveEmulated(t, "ra8816", "128x64", "")
	good := s.write("good.pbm", "P1 2 2 1111")
	s.ctl(0, "", "show", good)
	s.ctl(1, "the ra8816 has no spare layer", "show", good, "--mix")
	s.ctl(1, "no such file", "show", filepath.Join(s.dir, "none.png"))
	s.ctl(1, "is a directory", "show", s.dir)
	s.ctl(1, "it holds no picture", "show", os.DevNull)
	s.ctl(1, "cut.png: the file is cut short", "show", s.write("cut.png", blackFiles(t, 8, 8)["a.png"][:50]))
	s.ctl(1, "huge.ppm: it is 30000x30000", "show", s.write("huge.ppm", "P6 30000 30000 255\n"))
	s.ctl(1, "not PNG, JPEG, GIF or netpbm", "show", s.config)
	s.ctl(2, "FILE is missing", "show")
	s.ctl(2, "must not be negative", "show", good, "--for=-1s")
	s.wantBox("after the refusals", image.Rect(63, 31, 65, 33))
}
