package wiring

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/gpio"
)

func TestWarningsComeOnlyWhereTheyMatter(t *testing.T) {
	const reset, every = "reset = 5;", `[repair];reset_every = "55s"`
	for _, c := range []struct{ panel, bus, want string }{
		{chip("ra8806"), intel + reset, ""},
		{chip("ra8806"), intel + "reset = 8", "also used by SPI"},
		{chip("ra8806"), intel + "reset = 26", "GPIO26, which is pulled down at boot"},
		{chip("ra8806"), intel + `reset = 26;gpiochip = "300b000.pinctrl"`, ""},
		{chip("ra8806"), intel + "reset = 36", "Pin 36 of the header is GPIO16: for that, write 16"},
		{chip("ra8806"), intel + "reset = 39", "Pin 39 of the header is GND"},
		{chip("ra8806"), intel + "rd = 12", "DAMAGE THE PI"},
		{chip("ra8806"), intel + "busy = 20", "drives BUSY at 5 V"},
		{chip("ra8806"), intel + "rd = 12;dir = 19;int = 21", ""},
		{chip("ra8806") + ";supply = 3.3", intel + "rd = 12;int = 21", ""},
		{chip("ra8806"), intel + "[repair];enabled = false", "Repair is off"},
		{chip("ra8806"), `type = "8080";data = [4, 17, 18, 27];rs = 16;wr = 6;` + reset, "cannot heal a stray strobe"},
		{chip("ra8803"), intel + every, "Wire reset. Then"},
		{chip("ra8803"), intel + reset + every, ""},
		{chip("ra8803"), intel + "rd = 12;dir = 19", ""},
		{chip("ra8835a"), intel + reset, "cannot heal a brown-out"},
		{chip("ra8835a"), intel + "rd = 12;dir = 19", "cannot heal a flipped bit"},
		{chip("ra8835a"), intel + every, ""},
		{chip("ra8835a"), intel + `[assume];system_set = "unseen"`, ""},
		{chip("s1d13700"), intel + every, "Give cs"},
		{chip("s1d13700"), intel + "cs = 13;" + every, ""},
		{chip("ra8816"), "type = emulator", ""},
		{chip("ra8816"), "type = emulator;[lcd_power];ratio = 6.4;[contrast];level = 100", "12 V"},
	} {
		got := Warnings(parse(t, c.panel, c.bus))
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("%s, %s: got %q, want %q", c.panel, c.bus, got, c.want)
		}
	}
}

func TestResetIsWarnedOfOnEveryLineThatIsPulledDown(t *testing.T) {
	cfg := parse(t, chip("ra8806"), intel+"reset = 5")
	for line := range 28 {
		cfg.Bus.Pins[gpio.Reset] = line
		warned := strings.Contains(strings.Join(Warnings(cfg), ""), "pulled down at boot")
		if warned != (line >= 9) {
			t.Errorf("reset on GPIO%d: warned is %v", line, warned)
		}
	}
}

func TestALineOffTheHeaderIsRefusedOnABoardThatHasOne(t *testing.T) {
	for _, c := range []struct {
		model, bus string
		refused    bool
	}{
		{"Raspberry Pi 3 Model B Rev 1.2\x00", "reset = 36", true},
		{"Raspberry Pi 5 Model B Rev 1.0\x00", "[backlight];pin = 28", true},
		{"", "reset = 53", true},
		{"Raspberry Pi 3 Model B Rev 1.2\x00", "reset = 26", false},
		{"Raspberry Pi 3 Model B Rev 1.2\x00", `reset = 36;gpiochip = "pinctrl-bcm2835"`, false},
		{"Raspberry Pi Compute Module 3 Plus Rev 1.0\x00", "reset = 36", false},
	} {
		root := t.TempDir()
		tree := filepath.Join(root, "proc/device-tree")
		if err := errors.Join(os.MkdirAll(tree, 0o700), os.WriteFile(tree+"/model", []byte(c.model), 0o600)); err != nil {
			t.Fatal(err)
		}
		err := CheckHeader(parse(t, chip("ra8806"), intel+c.bus).Bus, root)
		if errors.Is(err, ErrOffHeader) != c.refused {
			t.Errorf("%q, %s: %v", c.model, c.bus, err)
		}
	}
}
