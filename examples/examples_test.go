// Package examples holds a config for each chip and bus.
package examples

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/wiring"
)

func exampleFiles(t *testing.T) []string {
	t.Helper()
	files, err := filepath.Glob("*.toml")
	if err != nil || len(files) == 0 {
		t.Fatalf("found %v: %v", files, err)
	}
	return files
}

func TestEveryExampleIsValidAndSafeAt5V(t *testing.T) {
	for _, file := range exampleFiles(t) {
		t.Run(file, func(t *testing.T) {
			cfg, err := config.Load(file)
			if err != nil {
				t.Fatal(err)
			}
			if cfg.HasInput() && cfg.Bus.Pins[gpio.Int] == 0 {
				t.Error("it has input, and no int")
			}
			if cfg.Framebuffer.Pages != 1 {
				t.Error(`it lacks second_page = "on-request"`)
			}
			if cfg.Bus.Emulated {
				return
			}
			if want := fmt.Sprintf("%s-%s.toml", cfg.Panel.Chip.Name, cfg.Panel.Bus); file != want && cfg.Module == nil && !cfg.HasInput() {
				t.Errorf("its settings are those of %s", want)
			}
			if cfg.Bus.Reads && !cfg.HasInput() {
				t.Error("it reads the chip, and has no input")
			}
			rs, hasRS := cfg.Bus.Pins[gpio.RS]
			if cfg.Bus.Pins[gpio.Reset] != 5 || hasRS && rs != 16 {
				t.Errorf("its pins are %v", cfg.Bus.Pins)
			}
			for _, warning := range wiring.Warnings(cfg) {
				if !strings.Contains(warning, "cannot heal") {
					t.Error(warning)
				}
			}
		})
	}
}

func TestEveryChipAndBusHasAnExample(t *testing.T) {
	for _, name := range chips.Names() {
		chip, err := chips.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, bus := range chip.Buses {
			if _, err := os.Stat(fmt.Sprintf("%s-%s.toml", name, bus)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestTheManualsDrawingsAreThoseOfTheCommand(t *testing.T) {
	for example, image := range map[string]string{"wg320240b0.toml": "wiring.svg", "complete.toml": "complete.svg"} {
		cfg, err := config.Load(example)
		if err != nil {
			t.Fatal(err)
		}
		drawn, err := os.ReadFile("../docs/images/" + image)
		if err != nil || string(drawn) != wiring.Of(cfg).SVG() {
			t.Errorf("run raiofb wiring --config examples/%s --svg docs/images/%s; %v", example, image, err)
		}
	}
}

// The log, doctor and the manual tell users to add these lines to their config.
func TestEveryExampleTakesAnotherSource(t *testing.T) {
	const table = "[framebuffer]\n"
	for _, file := range exampleFiles(t) {
		text, err := os.ReadFile(file)
		if err != nil || !strings.Contains(string(text), table) {
			t.Fatalf("%s has no %s: %v", file, table, err)
		}
		sources := []string{`source = "drm"`, "source = \"device\"\npath = \"/dev/fb0\""}
		if !strings.Contains(string(text), `mode = "login"`) {
			sources = append(sources, "source = \"file\"\npath = \"/dev/shm/frame\"")
		}
		for _, source := range sources {
			changed := strings.Replace(string(text), table, table+source+"\n", 1)
			if _, err := config.Parse(file, strings.NewReader(changed)); err != nil {
				t.Errorf("with %s: %v", source, err)
			}
		}
	}
}
