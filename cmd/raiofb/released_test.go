package main

import (
	"image"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/internal/calibration"
)

// released holds files that the program of commit 619d086 wrote. Users keep such files
// across upgrades, so these are never edited.
const released = "testdata/0.1.0/"

// settingsIn returns the value of each key of a config as check prints it, by table and key.
func settingsIn(config string) map[string]string {
	settings := map[string]string{}
	var table, key string
	for line := range strings.SplitSeq(config, "\n") {
		switch {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			table = line
		case strings.Contains(line, " = "):
			name, value, _ := strings.Cut(line, " = ")
			key = table + " " + name
			settings[key] = value
		case line[0] == ' ' || line[0] == ']': // a further line of an array
			settings[key] += line
		}
	}
	return settings
}

// Each config is the output of that release's check, and so has every setting that was in effect.
func TestReleasedConfigsKeepEverySetting(t *testing.T) {
	s := shell{t}
	for _, chip := range []string{"ra8835a", "ra8806", "ra8803", "ra8816"} {
		path := released + chip + ".toml"
		then := settingsIn(s.read(path))
		if len(then) < 20 {
			t.Fatalf("%s has only %v", path, then)
		}
		now := settingsIn(s.run("check --config "+path, 0, "settings in effect"))
		maps.DeleteFunc(then, func(key, value string) bool { return now[key] == value })
		for key, value := range then {
			t.Errorf("%s: %s was %s, and is %q", path, key, value, now[key])
		}
	}
}

// It was imported for a 64x32 glass from the matrix -1.2 0.05 1.1 0.02 -1.3 1.14, which
// gives the dots below.
func TestAReleasedCalibrationGivesTheSameDots(t *testing.T) {
	c, err := calibration.Load(released + "lcd.calibration")
	if err != nil {
		t.Fatal(err)
	}
	for raw, want := range map[image.Point]image.Point{{900, 850}: {5, 2}, {500, 500}: {34, 16}, {120, 150}: {61, 30}} {
		if got := c.Dot(raw); got != want {
			t.Errorf("the reading %v is the dot %v, want %v", raw, got, want)
		}
	}
}

func TestReleasedTracesDrawTheirPictures(t *testing.T) {
	s := shell{t}
	glass := filepath.Join(t.TempDir(), "glass.pbm")
	for _, c := range []struct{ trace, module, picture, summary string }{
		{"run.trace", "--chip ra8806 --bits 4", "run.pbm", "cycles: 330\nviolations: 0"},
		{"play.trace.gz", "--chip ra8835a", "play.pbm", "cycles: 33141\nviolations: 0"},
	} {
		s.run("render --size 64x32 -o "+glass+" "+c.module+" "+released+c.trace, 0, c.summary)
		if s.read(glass) != s.read(released+c.picture) {
			t.Errorf("%s no longer draws %s", c.trace, c.picture)
		}
	}
}
