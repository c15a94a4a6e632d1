package config

import (
	"reflect"
	"strings"
	"testing"

	"raiofb/internal/modules"
)

func parsePanel(panel string) (*Config, error) {
	return Parse("lcd.toml", strings.NewReader("[panel]\n"+panel+"\n[bus]\ntype = \"8080\"\ndata = "+dataExample+"\nrs = 16\nwr = 6\n"))
}

func TestAModuleStandsForItsChipSizeMemoryAndScan(t *testing.T) {
	for _, m := range modules.All() {
		c, err := parsePanel("module = " + strings.ToUpper(m.Name))
		if err != nil {
			t.Fatal(err)
		}
		p := c.Panel
		if p.Chip.Name != m.Chip || p.Width != m.Width || p.Height != m.Height || p.Memory != m.Memory || p.LineLength != m.LineLength {
			t.Errorf("%s: %+v", m, p)
		}
		slowest := 4_000_000 // as docs/modules.md promises
		if m.Chip == "s1d13700" {
			slowest = 8_000_000
		}
		if p.Clock != slowest {
			t.Errorf("%s: the bus is timed for %d Hz, want %d", m, p.Clock, slowest)
		}
		if strings.Contains(c.String(), "scanned at") {
			t.Errorf("%s: a frame rate is claimed, with no crystal known", m)
		}
		again, err := Parse("lcd.toml", strings.NewReader(c.String()))
		if err != nil || !reflect.DeepEqual(again.Panel, p) {
			t.Errorf("%s: its settings in effect mean something else; %v", m, err)
		}
	}
}

func TestSettingsBesideAModule(t *testing.T) {
	const module = "module = \"wg320240b0\"\n"
	for panel, want := range map[string]string{
		module + `clock = "10MHz"`:                            "scanned at 105.0 Hz",
		module + "clock = \"10MHz\"\nframe_rate = 70":         "scanned at 70.0 Hz",
		module + `memory = "16KB"`:                            `memory = "16KB"`,
		module + "chip = \"RA8835\"\nsize = \"320x240\"":      `chip = "ra8835a"`,
		module + "frame_rate = 60":                            "lcd.toml:3: frame_rate needs clock",
		module + `chip = "ra8806"`:                            "lcd.toml:3: the Winstar WG320240B0 has the ra8835a",
		module + `size = "240x128"`:                           "lcd.toml:3: the Winstar WG320240B0 has 320x240",
		module + `supply = "3.3V"`:                            `supply = "3.3V"`,
		module + `supply = 12`:                                "one of 5V, 3.3V",
		`chip = "ra8816"` + "\nsize = \"128x64\"\nsupply = 5": "one of 3.3V",
		`module = "wg12864a"`:                                 "the known ones are wg320240b0",
		`chip = "WG320240B0"`:                                 `is a module; write module = "wg320240b0"`,
	} {
		c, err := parsePanel(panel)
		var got string
		if err != nil {
			got = err.Error()
		} else {
			got = c.String()
		}
		if !strings.Contains(got, want) || err != nil && strings.Contains(got, "4MHz") {
			t.Errorf("%s: want %q in:\n%s", panel, want, got)
		}
	}
}
