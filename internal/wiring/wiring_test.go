package wiring

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"raiofb/internal/config"
)

// describe returns all that the package says of a chip on a [bus].
func describe(t *testing.T, chip, bus string) string {
	t.Helper()
	clock := map[bool]string{false: `clock = "8MHz"`}[chip == "ra8816"]
	text := fmt.Sprintf("[panel]\nchip = %q\nsize = \"128x64\"\n%s\n[bus]\n%s\n", chip, clock, strings.ReplaceAll(bus, ";", "\n"))
	cfg, err := config.Parse("lcd.toml", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	p, b := cfg.Panel, cfg.Bus
	all := strings.Join(slices.Concat([]string{Draw(p, b)}, Ties(p, b), PinWarnings(p, b), VoltageWarnings(p, b)), "\n")
	return regexp.MustCompile(" +").ReplaceAllString(all, " ")
}

func TestHeaderIsTheRaspberryPis(t *testing.T) {
	pins := []int{27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13, 0}
	for offset, want := range pins {
		if got := pinOf(offset); got != want {
			t.Errorf("GPIO%d is on pin %d, want %d", offset, got, want)
		}
	}
}

func TestWhatIsSaid(t *testing.T) {
	const (
		data   = "data = [4, 17, 18, 27, 22, 23, 24, 25];rs = 5;"
		intel  = `type = "8080";wr = 6;` + data
		serial = "sck = 21;cs = 26;"
	)
	for _, c := range []struct {
		chip, bus string
		want, not []string
	}{
		{"ra8835a", intel + "reset = 16",
			[]string{"D0 -- GPIO4 | 7 8 |", "| 21 22 | GPIO25 -- D7", "A0 -- GPIO5 | 29", "36 | GPIO16 -- /RES", "write-only", "Tie /RD to", "Tie /CS to GND", "SEL1 low", "needs 3.75 V for a high"},
			[]string{"DAMAGE", "also used"}},
		{"ra8835a", intel, []string{"Tie /RES"}, nil},
		{"ra8806", intel + "rd = 12;int = 19;busy = 20", []string{"DAMAGE THE PI", "BUSY and INT at 5 V", "needs 4 V for a high", "MI low, DB high"}, []string{"Tie /RD"}},
		{"ra8806", intel + "rd = 12;dir = 19", []string{"shifter DIR -- GPIO19", "through the level shifter"}, []string{"DAMAGE"}},
		{"ra8806", `type = "6800";data = [4, 17, 18, 27];rs = 5;e = 6`, []string{"4-bit 6800", "E (/RD) -- GPIO6", "Tie R/W (/WR) to GND", "MI high, DB low"}, []string{"D4"}},
		{"ra8806", `type = "8080";data = [0, 2, 8, 14, 22, 23, 24, 40];rs = 5;wr = 11`,
			[]string{"GPIO0 (D0): also used by the HAT EEPROM", "GPIO2 (D1): also used by I2C", "GPIO8 (D2), GPIO11 (/WR): also used by SPI", "GPIO14 (D3): also used by the UART", "GPIO40 (D7) is not on the header"}, nil},
		{"ra8806", intel + `cs = 2;gpiochip = "300b000.pinctrl"`, []string{"on 300b000.pinctrl", "/CS line 2"}, []string{"GPIO4", "also used"}},
		{"ra8816", `type = "3-wire";sda = 20;reads = true;` + serial, []string{"GPIO20 -- SDA (DB1)", "DB7 low, DB6 high", "Do not give it 5 V"}, []string{"DAMAGE", "VDD if"}},
		{"ra8816", `type = "4-wire-a";sda = 20;rs = 5;` + serial, []string{"RS (DB2) -- GPIO5", "DB7 high, DB6 low"}, nil},
		{"ra8816", `type = "4-wire-b";sdi = 20;sdo = 19;` + serial, []string{"SDO (DB1) -- GPIO19", "/CS (DB3) -- GPIO26", "Pull SCK up"}, nil},
		{"ra8816", `type = "i2c";i2c = 1;address = 33`, []string{"SDA (DB1) -- GPIO2 | 3", "address 100001"}, []string{"also used", "Join"}},
		{"ra8816", `type = "i2c";i2c = 1;address = 33;reset = 3`, []string{"own I2C bus needs it"}, []string{"i2c_arm=off"}},
		{"ra8816", `type = "i2c";i2c = 4;address = 33`, []string{"SCL of /dev/i2c-4"}, []string{"-- GPIO2"}},
	} {
		got := describe(t, c.chip, c.bus)
		for _, part := range slices.Concat(c.want, c.not) {
			if want := slices.Contains(c.want, part); strings.Contains(got, part) != want {
				t.Errorf("%s, %s: %q should be there: %t\n%s", c.chip, c.bus, part, want, got)
			}
		}
	}
}
