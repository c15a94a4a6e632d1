// Package wiring draws a config as a Raspberry Pi's 40-pin header, and says what
// to beware of in it.
package wiring

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

// header names the pins from 1 on.
var header = strings.Fields(`
	3.3V   5V      GPIO2  5V      GPIO3  GND     GPIO4  GPIO14  GND    GPIO15
	GPIO17 GPIO18  GPIO27 GND     GPIO22 GPIO23  3.3V   GPIO24  GPIO10 GND
	GPIO9  GPIO25  GPIO11 GPIO8   GND    GPIO7   GPIO0  GPIO1   GPIO5  GND
	GPIO6  GPIO12  GPIO13 GND     GPIO19 GPIO16  GPIO26 GPIO20  GND    GPIO21`)

// The pins that are suggested for the supply.
const threeVoltPin, fiveVoltPin, groundPin = 1, 2, 6

// pinOf returns the header's pin for a GPIO number, or 0 if it has none.
func pinOf(offset int) int { return 1 + slices.Index(header, fmt.Sprintf("GPIO%d", offset)) }

// i2cPins gives SDA and SCL of the adapters that every Raspberry Pi has on its header.
var i2cPins = map[string][2]int{"/dev/i2c-0": {0, 1}, "/dev/i2c-1": {2, 3}}

// A wire joins a GPIO line to the module.
type wire struct {
	name   string
	offset int
}

// wires lists what the config joins, in the order of the signals.
func wires(p chips.Panel, b config.Bus) []wire {
	var all []wire
	if pins, ok := i2cPins[b.I2C]; ok && onHeader(b) {
		all = []wire{{"SDA (DB1)", pins[0]}, {"SCK (DB0)", pins[1]}}
	}
	for _, s := range slices.Sorted(maps.Keys(b.Pins)) {
		all = append(all, wire{name(p, s), b.Pins[s]})
	}
	return all
}

// onHeader reports whether the config's numbers are those of a Raspberry Pi. A
// device number could be anything, but the first is the header on most of them.
func onHeader(b config.Bus) bool {
	return slices.Contains([]string{"", "gpiochip0", "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"}, strings.TrimPrefix(b.GPIOChip, "/dev/"))
}

// name returns what the chip's datasheet calls a signal. A slash marks one that
// is active low.
func name(p chips.Panel, s gpio.Signals) string {
	names := map[gpio.Signals]string{
		gpio.WR: "/WR", gpio.RD: "/RD", gpio.CS: "/CS", gpio.Int: "/INT",
		gpio.E: "E (/RD)", gpio.RW: "R/W (/WR)", gpio.Dir: "shifter DIR", gpio.Backlight: "light switch",
	}
	return cmp.Or(factsOf(p).PinNames(p)[s], names[s], s.String())
}

func factsOf(p chips.Panel) family.Facts {
	own, _ := driver.For(p.Chip) // a config that has loaded has a driver
	return own.Facts
}

// Draw returns the header with the module's signals beside it, or a list of the
// lines where they are not a Raspberry Pi's.
func Draw(p chips.Panel, b config.Bus) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, %dx%d, %s\n\n", p.Chip.Name, p.Width, p.Height, describeBus(p, b))
	if !onHeader(b) {
		fmt.Fprintf(&out, "The lines are on %s, so see your board's manual for their pins.\n\n", b.GPIOChip)
		for _, w := range wires(p, b) {
			fmt.Fprintf(&out, "  %-12s line %d\n", w.name, w.offset)
		}
		return out.String()
	}
	module := map[int]string{groundPin: "GND", threeVoltPin: "VDD if 3.3 V", fiveVoltPin: "VDD if 5 V"}
	if factsOf(p).Supplies[0].VDD < 5 {
		module = map[int]string{groundPin: "GND", threeVoltPin: "VDD"}
	}
	for _, w := range wires(p, b) {
		module[pinOf(w.offset)] = w.name
	}
	row := func(format string, args ...any) {
		fmt.Fprintln(&out, strings.TrimRight(fmt.Sprintf(format, args...), " "))
	}
	row("%14s    %6s  +-------+  %-6s    %s", "module", "Pi", "Pi", "module")
	for pin := 1; pin < len(header); pin += 2 {
		link := func(pin int) string { return "--"[:min(len(module[pin]), 2)] }
		row("%14s %2s %6s  | %2d %2d |  %-6s %2s %s",
			module[pin], link(pin), header[pin-1], pin, pin+1, header[pin], link(pin+1), module[pin+1])
	}
	row("%26s+-------+\n\nSeen from above. Pin 1 has a square pad, at the end away from the USB sockets.", "")
	return out.String()
}

func describeBus(p chips.Panel, b config.Bus) string {
	bus := string(cmp.Or(p.Bus, gpio.Bus8080))
	if p.Bus.Parallel() {
		bus = fmt.Sprintf("%d-bit %s", cmp.Or(p.BusBits, 8), bus)
	}
	if b.Reads {
		return bus + " bus, with reads"
	}
	return bus + " bus, write-only"
}
