package main

import (
	"strings"
	"testing"
)

const wiredPanel = `[panel]
module = "wg320240b0"
[bus]
type = "emulator"
data = [4, 17, 18, 27, 22, 23, 24, 25]
rs = 5
wr = 6
rd = 12
reset = 16
[framebuffer]
source = "file"
path = "missing/fb"
[control]
socket = "s"
`

func TestCheckPrintsTheWarningsThatRunLogs(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", wiredPanel)
	checked := s.run("check --config lcd.toml", 0, "")
	logged := s.run("run --config lcd.toml", 1, "missing/fb")
	for _, want := range []string{"DAMAGE THE PI", "pulled down at boot", "cannot heal"} {
		if !strings.Contains(checked, want) || !strings.Contains(logged, want) {
			t.Errorf("%q is not in both of:\n%s\n%s", want, checked, logged)
		}
	}
}

func TestAHeaderPinsNumberIsNotDriven(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", strings.NewReplacer(`"emulator"`, `"8080"`, "reset = 16", "reset = 36").Replace(wiredPanel))
	const hint = "Pin 36 of the header is GPIO16"
	s.run("check --config lcd.toml", 0, hint)
	s.run("run --config lcd.toml --service", exitConfig, hint)
	s.run("doctor --config lcd.toml", 1, hint)
	s.run("pattern --config lcd.toml --duration 1", 1, hint)
}

func TestWiringDraws(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", wiredPanel)
	s.run("wiring --config lcd.toml --svg lcd.svg", 0, "74LVC8T245")
	if svg := s.read("lcd.svg"); !strings.HasPrefix(svg, "<svg") || !strings.Contains(svg, "74LVC8T245") || !strings.Contains(svg, "DO NOT BUILD") {
		t.Error(svg)
	}
	s.run("wiring --config lcd.toml --svg lcd.toml", 2, "would overwrite")
	s.run("wiring --config lcd.toml --svg missing/lcd.svg", 1, "missing")
}
