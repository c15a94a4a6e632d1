package wiring

import (
	"fmt"
	"slices"
	"strings"

	"raiofb/internal/config"
)

// header names the pins from 1 on.
var header = strings.Fields(`
	3.3V   5V      GPIO2  5V      GPIO3  GND     GPIO4  GPIO14  GND    GPIO15
	GPIO17 GPIO18  GPIO27 GND     GPIO22 GPIO23  3.3V   GPIO24  GPIO10 GND
	GPIO9  GPIO25  GPIO11 GPIO8   GND    GPIO7   GPIO0  GPIO1   GPIO5  GND
	GPIO6  GPIO12  GPIO13 GND     GPIO19 GPIO16  GPIO26 GPIO20  GND    GPIO21`)

// The supplies, as the header names them. Each is taken from its first pin.
const (
	threeVolts = "3.3V"
	fiveVolts  = "5V"
	ground     = "GND"
)

// lastHeaderLine is the highest GPIO number on the header.
const lastHeaderLine = 27

// pinOf returns the header's pin for a GPIO number, or 0 if it has none.
func pinOf(offset int) int { return 1 + slices.Index(header, fmt.Sprintf("GPIO%d", offset)) }

// i2cPins gives SDA and SCL of the adapters that every Raspberry Pi has on its header.
var i2cPins = map[string][2]int{"/dev/i2c-0": {0, 1}, "/dev/i2c-1": {2, 3}}

// onHeader reports whether the config's line numbers are those of a Raspberry Pi's header. A
// chip that is given by its device number could be any chip, but gpiochip0 is the header on
// most Pis.
func onHeader(b config.Bus) bool {
	return slices.Contains([]string{"", "gpiochip0", "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"}, strings.TrimPrefix(b.GPIOChip, "/dev/"))
}

// Header draws the header with the module's signals beside it. It is empty where the
// lines are not a Raspberry Pi's.
func (c Circuit) Header() string {
	labels := map[int]string{}
	for _, w := range c.Wires {
		if w.Header != 0 && labels[w.Header] == "" {
			labels[w.Header] = w.Label
		}
		if w.Header != 0 && w.Pull == threeVolts && labels[1] == "" {
			labels[1] = "pull-ups"
		}
	}
	if len(labels) == 0 {
		return ""
	}
	var out strings.Builder
	row := func(format string, args ...any) {
		fmt.Fprintln(&out, strings.TrimRight(fmt.Sprintf(format, args...), " "))
	}
	link := func(pin int) string {
		if labels[pin] == "" {
			return ""
		}
		return "--"
	}
	row("%14s    %6s  +-------+  %-6s    %s", "for", "Pi", "Pi", "for")
	for pin := 1; pin < len(header); pin += 2 {
		row("%14s %2s %6s  | %2d %2d |  %-6s %2s %s",
			labels[pin], link(pin), header[pin-1], pin, pin+1, header[pin], link(pin+1), labels[pin+1])
	}
	row("%26s+-------+\n\nSeen from above. Pin 1 has a square pad, at the end away from the USB sockets.", "")
	return out.String()
}
