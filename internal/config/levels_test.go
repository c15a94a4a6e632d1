package config

import (
	"reflect"
	"testing"

	"raiofb/chips"
)

// wantSameWhenPrinted checks that the settings in effect, defaults included, mean what c does.
func wantSameWhenPrinted(t *testing.T, c *Config) {
	t.Helper()
	again := parse(t, c.String())
	again.effective = c.effective
	if !reflect.DeepEqual(again, c) {
		t.Errorf("printed as\n%s\nit becomes %+v", c, again)
	}
}

func TestLCDPowerThatIsLeftOutSuitsWhatIsGiven(t *testing.T) {
	type drive struct {
		bias    int
		ratio   float64
		percent int
	}
	for _, c := range []struct {
		size, more string
		want       drive
	}{
		{"144x65", "", drive{7, 5, 58}},
		{"128x32", "", drive{6, 4, 55}},
		{"144x65", "[contrast]\ninvert = true", drive{7, 5, 42}},
		{"144x65", "[contrast]\nlevel = 90", drive{7, 5, 90}},
		{"144x65", "[lcd_power]\nbias = \"1/9\"", drive{9, 5.5, 65}},
		{"144x65", "[lcd_power]\nratio = 6.4", drive{8, 6.4, 23}},
		{"144x65", "[lcd_power]\nbias = \"1/6\"\nratio = 5", drive{6, 5, 39}},
		{"144x65", "[lcd_power]\nbias = \"1/9\"\nratio = 5\n[contrast]\nlevel = 50", drive{9, 5, 50}},
		{"128x32", "[lcd_power]\nbias = \"1/6\"\nratio = 5\n[contrast]\nlevel = 50", drive{6, 5, 50}},
		{"144x65", "[lcd_power]\nratio = \"external\"", drive{9, 0, 50}},
		{"128x32", "[lcd_power]\nsupply = \"vref\"", drive{6, 5, 50}},
	} {
		cfg := parse(t, edit(serial, "144x65", c.size)+c.more)
		got := drive{cfg.Panel.Power.Bias, cfg.Panel.Power.Ratio, cfg.Contrast.Percent}
		if got != c.want {
			t.Errorf("%s with %q: got %+v, want %+v", c.size, c.more, got, c.want)
		}
		wantSameWhenPrinted(t, cfg)
	}
}

func TestWhichChipsSetTheContrast(t *testing.T) {
	for _, c := range []struct {
		chip, more string
		route      chips.Route
		want       Level
	}{
		{"ra8803", "", chips.DAC, Level{Present: true, Percent: 48}},
		{"ra8822", "", chips.DAC, Level{Present: true, Percent: 48}},
		{"ra8803", "[contrast]\ninvert = true", chips.DAC, Level{Present: true, Percent: 52, Invert: true}},
		{"ra8803", "[contrast]\nlevel = 50", chips.DAC, Level{Present: true, Percent: 50}},
		{"ra8803", "[contrast]\nby = \"none\"", "", Level{}},
		{"ra8806", "", "", Level{}},
		{"ra8806", "[contrast]", chips.PWM, Level{Present: true, Percent: 50}},
		{"ra8806", "[contrast]\nby = \"none\"", "", Level{}},
		{"ra8835a", "", "", Level{}},
		{"ra8835a", "[contrast]\nby = \"none\"", "", Level{}},
	} {
		cfg := parse(t, edit(plain, "ra8835a", c.chip, "320x240", "240x128", "10MHz", "8MHz")+c.more)
		if cfg.Panel.Contrast != c.route || cfg.Contrast != c.want {
			t.Errorf("%s with %q: by %q, %+v", c.chip, c.more, cfg.Panel.Contrast, cfg.Contrast)
		}
		wantSameWhenPrinted(t, cfg)
	}
}
