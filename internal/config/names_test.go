package config

import (
	"maps"
	"strings"
	"testing"

	"raiofb/gpio"
)

func parseBus(bus string) (*Config, error) {
	return Parse("lcd.toml", strings.NewReader("[panel]\nchip = \"RA8806L2N-S\"\nsize = \"320x240\"\nclock = \"8MHz\"\n[bus]\ntype = \"8080\"\n"+bus))
}

func TestPinsGoByTheNamesOnModules(t *testing.T) {
	want := gpio.Pins{1: 4, 2: 17, 4: 18, 8: 27, gpio.RS: 16, gpio.WR: 6, gpio.Reset: 5}
	for _, bus := range []string{
		"data = [4, 17, 18, 27]\na0 = 16\nwr = 6\nrst = 5",
		"data = [GPIO4, gpio17, BCM18, GPIO 27]\nCD = GPIO16\n\"/WR\" = 6\nRES = 5",
		"data = [\n GPIO4, # D0 [first]\n 17,\n \"GPIO18\",\n GPIO27\n]\n\"C/D\" = 16\nnWR = 6\n\"RESET#\" = 5",
	} {
		c, err := parseBus(bus)
		if err != nil || !maps.Equal(c.Bus.Pins, want) {
			t.Errorf("%s: %v", bus, err)
		}
	}
}

func TestAMarkingThatEndsInSHasTheGBFont(t *testing.T) {
	c, err := parseBus("data = [4, 17, 18, 27]\nrs = 16\nwr = 6")
	if err != nil || !c.Panel.GB {
		t.Errorf("it has not; %v", err)
	}
}

func TestAHintForAKeyIsRightOrAbsent(t *testing.T) {
	for line, want := range map[string]string{
		"a0 = 12": "a0 and rs are the same pin", "vo = 12": "known here", "red = 12": "known here", "vdd = 12": "known here",
		"d0 = 12": "known here", "led = 12": "known here", "rset = 12": "did you mean reset?", "bsuy = 12": "did you mean busy?",
	} {
		_, err := parseBus("data = [4, 17, 18, 27]\nrs = 16\nwr = 6\n" + line)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}
