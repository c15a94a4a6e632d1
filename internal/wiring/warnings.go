package wiring

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"raiofb/chips/family"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

// Warnings lists what in a config may harm the host or the glass, or leave it blank.
func Warnings(cfg *config.Config) []string {
	if !cfg.Bus.HasWires() {
		return lcdVoltageWarnings(cfg)
	}
	return slices.Concat(PinWarnings(cfg), levelWarnings(cfg), lcdVoltageWarnings(cfg), chipSelectWarnings(cfg), repairWarnings(cfg))
}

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

// lastPulledUp is the highest line that a Raspberry Pi pulls up at power-on (BCM2835 ARM
// Peripherals, page 102).
const lastPulledUp = 8

// PinWarnings says which of the config's lines have another use, no pin, or the wrong pull.
func PinWarnings(cfg *config.Config) []string {
	bus := cfg.Bus
	if !onHeader(bus) {
		return nil
	}
	var warnings []string
	i2cLines, onI2C := i2cPins[bus.I2C]
	for _, use := range otherUses {
		var clashes []string
		for _, s := range slices.Sorted(maps.Keys(bus.Pins)) {
			switch offset := bus.Pins[s]; {
			case !slices.Contains(use.offsets, offset):
			case onI2C && slices.Contains(i2cLines[:], offset):
				warnings = append(warnings, fmt.Sprintf("GPIO%d is given for %s, but this panel's own I2C bus needs it; use another pin.", offset, signalName(cfg, s)))
			default:
				clashes = append(clashes, fmt.Sprintf("GPIO%d (%s)", offset, signalName(cfg, s)))
			}
		}
		if len(clashes) > 0 {
			warnings = append(warnings, fmt.Sprintf("%s: also used by %s.", strings.Join(clashes, ", "), use.advice))
		}
	}
	warnings = append(warnings, OffHeader(bus)...)
	if reset := bus.Pins[gpio.Reset]; reset > lastPulledUp && reset <= lastHeaderLine {
		warnings = append(warnings, fmt.Sprintf("reset is on GPIO%d, which is pulled down at boot: the chip stays in reset until the service starts, "+
			"and that puts DC on the glass. Move it to GPIO5 or GPIO6, or fit %s from it to 3.3 V.", reset, pullResistor))
	}
	return warnings
}

// levelWarnings says where a 5 V module would drive the host's pins. A config with dir is
// assumed to have level shifters.
func levelWarnings(cfg *config.Config) []string {
	bus := cfg.Bus
	if !atFiveVolts(cfg) || bus.Wired&gpio.Dir != 0 {
		return nil
	}
	const unless = `If the module runs at 3.3 V, set supply = "3.3V" in [panel].`
	var warnings []string
	if bus.Reads {
		warnings = append(warnings, "This wiring reads the chip. A 5 V module would drive 5 V into the data pins and DAMAGE THE PI. "+
			"Put a transceiver such as a 74LVC8T245 in them and give its dir in [bus], or go without reads. "+unless)
	}
	if outputs := bus.Wired & (gpio.Busy | gpio.Int); outputs != 0 {
		warnings = append(warnings, fmt.Sprintf("A 5 V module drives %s at 5 V all the time, so that needs the divider that raiofb wiring lists. %s",
			strings.ReplaceAll(outputs.String(), "+", " and "), unless))
	}
	return warnings
}

func lcdVoltageWarnings(cfg *config.Config) []string {
	if err := cfg.CheckContrast(cfg.Contrast.Percent); err != nil {
		return []string{err.Error()}
	}
	return nil
}

func chipSelectWarnings(cfg *config.Config) []string {
	chipFamily, err := driver.For(cfg.Panel.Chip)
	if err != nil || !chipFamily.BusTiming(cfg.Panel).Deselect || cfg.Bus.Wired&gpio.CS != 0 {
		return nil
	}
	return []string{`This chip may lose bytes unless /CS rises after each. Give cs in [bus], or set cs_pulse = "no" in [assume] if it works without.`}
}

// repairWarnings names the faults that will stay until someone resets the panel.
func repairWarnings(cfg *config.Config) []string {
	if !cfg.Repair.Enabled {
		return []string{"Repair is off, so no fault heals by itself. Take enabled = false out of [repair], or run raiofb ctl reset when needed."}
	}
	var warnings []string
	for _, fault := range factsOf(cfg).Unhealed(cfg.Panel, cfg.Bus.Reads) {
		if fix := fixFor(fault, cfg); fix != "" {
			warnings = append(warnings, fmt.Sprintf("This wiring cannot heal %s by itself. %s", fault.What, fix))
		}
	}
	return warnings
}

// fixFor says how to clear a fault. It returns "" if the config already does so.
func fixFor(fault family.Fault, cfg *config.Config) string {
	lacksLine := fault.NeedsResetLine && cfg.Bus.Wired&gpio.Reset == 0
	if !lacksLine && cfg.Repair.ResetEvery != 0 {
		return ""
	}
	fix := `raiofb ctl reset cures it. So does reset_every = "55s" in [repair], which blinks the glass each time.`
	if lacksLine {
		fix = "Wire reset. Then " + fix
	}
	return strings.TrimSpace(fix + " " + fault.OtherCures)
}
