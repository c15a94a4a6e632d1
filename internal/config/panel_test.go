package config_test

import (
	"fmt"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/internal/config"
)

func TestTheFasterSettingsAreOffUntilAskedForAndRefusedOnOtherChips(t *testing.T) {
	families := map[string]chips.Family{"scroll_offset": chips.RA8816, "split_screen": chips.RA8835}
	for key, family := range families {
		for _, name := range chips.Names() {
			chip, _ := chips.Lookup(name)
			parse := func(line string) (*config.Config, error) {
				text := fmt.Sprintf("[panel]\nchip = %q\nsize = \"128x32\"\n%s\n[bus]\ntype = \"emulator\"", name, line)
				return config.Parse("lcd.toml", strings.NewReader(text))
			}
			usual, err := parse("")
			if err != nil {
				t.Fatal(err)
			}
			has := chip.Family == family
			if usual.Panel.ScrollOffset || usual.Panel.SplitScreen || strings.Contains(usual.String(), key+" = false") != has {
				t.Errorf("%s without %s:\n%s", name, key, usual)
			}
			cfg, err := parse(key + " = true")
			switch {
			case !has:
				if err == nil || !strings.HasPrefix(err.Error(), "lcd.toml:4: "+key+" is for the ") {
					t.Errorf("%s with %s: %v", name, key, err)
				}
			case err != nil:
				t.Errorf("%s with %s: %v", name, key, err)
			case cfg.Panel.ScrollOffset == cfg.Panel.SplitScreen || !strings.Contains(cfg.String(), key+" = true"):
				t.Errorf("%s with %s:\n%s", name, key, cfg)
			}
		}
	}
}
