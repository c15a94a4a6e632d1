package wiring

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"raiofb/internal/config"
)

// parse reads the lines of [panel] and of [bus], which semicolons separate.
func parse(t *testing.T, panel, bus string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("lcd.toml", strings.NewReader(strings.ReplaceAll("[panel];"+panel+";[bus];"+bus, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func chip(name string) string {
	if name == "ra8816" {
		return `chip = "ra8816";size = "128x64"`
	}
	return fmt.Sprintf(`chip = %q;size = "128x64";clock = "8MHz"`, name)
}

const (
	data  = "data = [4, 17, 18, 27, 22, 23, 24, 25];rs = 16;"
	intel = `type = "8080";wr = 6;` + data
)

func TestHeaderIsTheRaspberryPis(t *testing.T) {
	pins := []int{27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13, 0}
	for offset, want := range pins {
		if got := pinOf(offset); got != want {
			t.Errorf("GPIO%d is on pin %d, want %d", offset, got, want)
		}
	}
}

func TestWhatIsSaid(t *testing.T) {
	const serial = "sck = 21;cs = 26;"
	for _, c := range []struct {
		panel, bus string
		want, not  []string
	}{
		{chip("ra8835a"), intel + "reset = 5",
			[]string{"D0 -- GPIO4 | 7 8 |", "36 | GPIO16 -- A0", "write-only", "2 5V /RD", "6 GND /CS", "SEL1 low", "needs 3.75 V for a high",
				"10 kOhm from GPIO5 to 3.3V", "wiper VO LCD VOLTAGE"},
			[]string{"DAMAGE", "also used"}},
		{chip("ra8835a"), intel, []string{"R1 other end /RES"}, nil},
		{chip("ra8835a") + ";supply = 3.3", intel + "rd = 12", []string{"7 GPIO4 D0", "1 3.3V VDD", "Do not give it 5 V"}, []string{"74", "DAMAGE"}},
		{chip("s1d13700"), intel, []string{"CNF4 high, CNF3 low", "needs 4 V"}, nil},
		{chip("ra8806"), intel + "rd = 12;int = 19;busy = 20", []string{"DAMAGE THE PI", "no dir in [bus] U1 pin 2\n", "DO NOT BUILD", "BUSY and INT at 5 V", "MI low, DB high"}, []string{"5V /RD"}},
		{chip("ra8806"), intel + "rd = 12;dir = 19", []string{"74LVC8T245", "7 GPIO4 U1 pin 3 U1 pin 21 D0", "1 3.3V U1 pin 1\n"}, []string{"DAMAGE", "DO NOT"}},
		{chip("ra8806"), intel + "rd = 12;dir = 19;dir_read = high", []string{"74LVC4245A", "7 GPIO4 U1 pin 21 U1 pin 3 D0", "2 5V U1 pin 1\n", "GPIO19 to GND"}, nil},
		{chip("ra8806"), `type = "6800";data = [4, 17, 18, 27];rs = 16;e = 6`, []string{"4-bit 6800", "E (/RD) -- GPIO6", "6 GND R/W (/WR)", "MI high, DB low"}, []string{"D4", "U2"}},
		{chip("ra8806"), `type = "8080";data = [0, 2, 8, 14, 22, 23, 24, 40];rs = 5;wr = 11`,
			[]string{"GPIO0 (D0): also used by the HAT EEPROM", "GPIO2 (D1): also used by I2C", "GPIO8 (D2), GPIO11 (/WR): also used by SPI", "GPIO14 (D3): also used by the UART", "GPIO40 (D7) is not on the header"}, nil},
		{chip("ra8806"), intel + `cs = 2;gpiochip = "300b000.pinctrl"`, []string{"line 2 U2 pin 4 U2 pin 16 /CS"}, []string{"GPIO4", "also used", "Seen from above"}},
		{"module = g321d", `type = "6800";e = 6;` + data, []string{"2 5V 5 SEL1", "2 E (/RD)", "6 GND 3 R/W", "-24 V supply", "+ on GND", "19 VLC LCD VOLTAGE"}, nil},
		{"module = hg25504", intel, []string{"-15 V supply", "+ on GND", "wiper 4 VO LCD VOLTAGE"}, nil},
		{chip("ra8816"), `type = "3-wire";sda = 20;reads = true;` + serial, []string{"GPIO20 -- SDA (DB1)", "DB7 low, DB6 high, /WR and /RD high", "C86 and BIT4 are tied high", "Do not give it 5 V"}, []string{"DAMAGE", "2 5V"}},
		{chip("ra8816"), `type = "4-wire-a";sda = 20;rs = 5;` + serial, []string{"RS (DB2) -- GPIO5", "DB7 high, DB6 low"}, nil},
		{chip("ra8816"), `type = "4-wire-b";sdi = 20;sdo = 19;` + serial, []string{"SDO (DB1) -- GPIO19", "/CS (DB3) -- GPIO26", "Pull SCK up"}, nil},
		{chip("ra8816"), `type = "i2c";i2c = 1;address = 33`, []string{"SDA (DB1) -- GPIO2 | 3", "address 100001"}, []string{"also used", "of i2c"}},
		{chip("ra8816"), `type = "i2c";i2c = 1;address = 33;reset = 3`, []string{"own I2C bus needs it"}, []string{"i2c_arm=off"}},
		{chip("ra8816"), `type = "i2c";i2c = 4;address = 33`, []string{"SCL of i2c-4"}, []string{"-- GPIO2"}},
	} {
		cfg := parse(t, c.panel, c.bus)
		circuit := Of(cfg)
		got := strings.Join(slices.Concat([]string{circuit.Title, circuit.List(), circuit.Header()}, Notes(cfg), Warnings(cfg)), "\n")
		got = regexp.MustCompile(" +").ReplaceAllString(got, " ")
		for _, part := range slices.Concat(c.want, c.not) {
			if want := slices.Contains(c.want, part); strings.Contains(got, part) != want {
				t.Errorf("%s, %s: %q should be there: %t\n%s", c.panel, c.bus, part, want, got)
			}
		}
	}
}
