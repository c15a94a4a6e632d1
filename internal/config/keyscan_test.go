package config

import (
	"strings"
	"testing"
	"time"
)

// The figures are those of the RA8816's tables 5-7 and 5-8.
func TestKeyScanSettings(t *testing.T) {
	keypad := serial + "reads = true\n[keypad]\nkeys = [[\"A\"]]\n"
	for more, want := range map[string]string{
		"":                    "at 977 Hz, and debounced for 8.2 ms",
		`debounce = "30 ms"`:  "at 977 Hz, and debounced for 32.8 ms",
		`debounce = "130ms"`:  "at 488 Hz, and debounced for 131.1 ms",
		`scan_rate = "250Hz"`: "at 244 Hz, and debounced for 32.8 ms",
	} {
		if got := parse(t, keypad+more).String(); !strings.Contains(got, want) {
			t.Errorf("%s: no %q in\n%s", more, want, got)
		}
	}
	if got := parse(t, keypad+`debounce = "65ms"`).KeyScan.Debounce; got != 64*1024*time.Microsecond {
		t.Errorf("the debounce in effect is %v", got)
	}
	for text, want := range map[string]string{
		keypad + `debounce = "5s"`: "lcd.toml:12: the ra8816 cannot debounce for 5s",
		keypad + "debounce = 20":   "lcd.toml:12: ",
		keypad + "scan_rate = 9":   "lcd.toml:12: the ra8816 cannot scan its keys at 9 Hz",
		serial + "reads = true\n[pins]\nio0 = \"A\"\n[keypad]\ndebounce = \"20ms\"": "lcd.toml:13: debounce needs keys",
	} {
		if _, err := Parse("lcd.toml", strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
