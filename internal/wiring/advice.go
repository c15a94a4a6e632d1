package wiring

import (
	"fmt"
	"slices"
	"strings"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
)

// otherUses lists the lines that a Raspberry Pi gives to something else.
var otherUses = []struct {
	offsets []int
	advice  string
}{
	{[]int{0, 1}, "the HAT EEPROM's bus, which the firmware probes at boot; use other pins"},
	{[]int{2, 3}, "I2C, with fixed pull-up resistors; switch it off with dtparam=i2c_arm=off in config.txt, or use other pins"},
	{[]int{7, 8, 9, 10, 11}, "SPI; switch it off with dtparam=spi=off in config.txt, or use other pins"},
	{[]int{14, 15}, "the UART; switch off the serial port and its console in raspi-config, or use other pins"},
}

// PinWarnings says which of the config's lines have another use, or no pin.
func PinWarnings(p chips.Panel, b config.Bus) []string {
	if !onHeader(b) {
		return nil
	}
	var warnings []string
	gpios := wires(p, config.Bus{Pins: b.Pins})
	for _, use := range otherUses {
		var clashes []string
		for _, w := range gpios {
			if pins, ok := i2cPins[b.I2C]; ok && slices.Contains(pins[:], w.offset) && slices.Contains(use.offsets, w.offset) {
				warnings = append(warnings, fmt.Sprintf("GPIO%d is given for %s, but this panel's own I2C bus needs it; use another pin.", w.offset, w.name))
			} else if slices.Contains(use.offsets, w.offset) {
				clashes = append(clashes, fmt.Sprintf("GPIO%d (%s)", w.offset, w.name))
			}
		}
		if len(clashes) > 0 {
			warnings = append(warnings, fmt.Sprintf("%s: also used by %s.", strings.Join(clashes, ", "), use.advice))
		}
	}
	for _, w := range gpios {
		if pinOf(w.offset) == 0 {
			warnings = append(warnings, fmt.Sprintf("GPIO%d (%s) is not on the header. A config has GPIO numbers, 0 to 27, and not pin numbers.", w.offset, w.name))
		}
	}
	return warnings
}

// VoltageWarnings says what a 5 V module means for this wiring.
func VoltageWarnings(p chips.Panel, b config.Bus) []string {
	supply := factsOf(p).Supplies[0]
	if supply.VDD < 5 {
		return []string{"This chip runs at 3.3 V. Do not give it 5 V: the Pi needs no level shifter for it."}
	}
	var warnings []string
	switch shifter := b.Wired&gpio.Dir != 0; {
	case b.Reads && shifter:
		warnings = append(warnings, "A 5 V module drives the data lines at 5 V in each read. All of them must go through the level shifter, with its 3.3 V side to the Pi.")
	case b.Reads:
		warnings = append(warnings, "This wiring reads the chip. A 5 V module would drive 5 V into the data pins and DAMAGE THE PI. "+
			"Use a 3.3 V module or a level shifter (dir), or go without reads.")
	default:
		warnings = append(warnings, "This wiring never reads, so a 5 V module does not drive the data lines, as long as it is never put in a read cycle: "+
			"check its bus strap before you power it.")
	}
	if outputs := b.Wired & (gpio.Busy | gpio.Int); outputs != 0 {
		warnings = append(warnings, fmt.Sprintf("A 5 V module drives %s at 5 V all the time. Each needs a divider or a level shifter.",
			strings.ReplaceAll(outputs.String(), "+", " and ")))
	}
	return append(warnings, fmt.Sprintf("At 5 V this chip needs %g V for a high, and the Pi gives 3.3 V. "+
		"Run the module at 3.3 V, or put a buffer such as a 74HCT541 in every line to it.", supply.High))
}

// Ties says what to do with the module's pins that the config does not name.
func Ties(p chips.Panel, b config.Bus) []string {
	ties := []string{"The chip's straps, often jumpers on the module: " + factsOf(p).Straps(p, b.Address) + "."}
	tie := func(s gpio.Signals, to string) {
		if b.Wired&s == 0 {
			ties = append(ties, fmt.Sprintf("Tie %s to %s.", name(p, s), to))
		}
	}
	if p.Bus == gpio.Bus6800 {
		tie(gpio.RW, "GND")
	} else if p.Bus.Parallel() {
		tie(gpio.RD, "the module's VDD")
	}
	if p.Bus.Parallel() {
		tie(gpio.CS, "GND")
	}
	tie(gpio.Reset, "the module's VDD through 10 kOhm, unless the module has its own power-on reset")
	if _, known := i2cPins[b.I2C]; p.Bus == gpio.BusI2C && (!known || !onHeader(b)) {
		ties = append(ties, fmt.Sprintf("Join DB1 to SDA and DB0 to SCL of %s.", b.I2C))
	}
	ties = append(ties, factsOf(p).Connections(p)...)
	if b.Wired&gpio.Backlight != 0 {
		ties = append(ties, "Switch the backlight with a transistor: a GPIO pin cannot power it.")
	}
	return ties
}
