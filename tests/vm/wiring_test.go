//go:build vm

package vm

import (
	"fmt"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/tests/vm/relay"
)

const (
	// The size of every panel but the RA8816.
	glassWidth, glassHeight = 320, 240

	iica = 30 // the address straps of a chip on I2C

	daemon64 = "/raiofb"
	daemon32 = "/raiofb-386"
)

// header gives the line of each signal, in the order of gpio.Signals' bits.
var header = [...]int{4, 17, 18, 27, 22, 23, 24, 25, 5, 6, 12, 13, 16, 19, 20, 21, 7, 8, 11, 10, 14, 9, 26}

func lineOf(s gpio.Signals) int { return header[bits.TrailingZeros32(uint32(s))] }

// wiring is a panel and how it is connected.
type wiring struct {
	name          string
	chip          string
	width, height int
	clock         int // Hz
	bus           gpio.Protocol
	wired         gpio.Signals
	more          string // for the bus table
}

const pins8080 = gpio.Data | gpio.RS | gpio.WR | gpio.CS | gpio.Reset

var (
	ra8835WriteOnly = wiring{"ra8835a", "ra8835a", glassWidth, glassHeight, 10e6, gpio.Bus8080, pins8080, ""}

	ra8806Busy = wiring{"ra8806", "ra8806", glassWidth, glassHeight, 8e6, gpio.Bus8080,
		pins8080 | gpio.RD | gpio.Busy, `gpiochip = "gpiochip0"`}
	ra8806Int = wiring{"int", "ra8806", glassWidth, glassHeight, 8e6, gpio.Bus8080,
		pins8080 | gpio.RD | gpio.Dir | gpio.Int, `gpiochip = "pinctrl-bcm2711"`}
	ra8806Polled = wiring{"polled", "ra8806", glassWidth, glassHeight, 8e6, gpio.Bus8080,
		pins8080 | gpio.RD, `gpiochip = "/dev/gpiochip0"`}
	ra8806Nibbles = wiring{"6800-4-bit", "ra8806", glassWidth, glassHeight, 8e6, gpio.Bus6800,
		gpio.Nibble | gpio.RS | gpio.E | gpio.RW | gpio.CS | gpio.Reset | gpio.Int | gpio.Backlight, "reads = true"}

	ra8803Int = wiring{"ra8803", "ra8803", glassWidth, glassHeight, 8e6, gpio.Bus8080, pins8080 | gpio.RD | gpio.Int, ""}

	ra8816ThreeWire = wiring{"ra8816-3-wire", "ra8816", 144, 64, 55e3, gpio.ThreeWire,
		gpio.SCK | gpio.SDA | gpio.CS | gpio.Reset | gpio.Int, "reads = true"}
	ra8816I2C = wiring{"ra8816-i2c", "ra8816", 144, 64, 55e3, gpio.BusI2C,
		0, fmt.Sprint("reads = true\ni2c = 1\naddress = ", iica)}
)

func (w wiring) reads() bool { return w.wired&gpio.RD != 0 || strings.Contains(w.more, "reads = true") }

func (w wiring) dataBits() int { return bits.OnesCount32(uint32(w.wired & gpio.Data)) }

func (w wiring) emulator() emu.Config {
	return emu.Config{
		Chip: w.chip, Width: w.width, Height: w.height, Clock: w.clock,
		Bus: w.bus, BusBits: w.dataBits(), Address: iica,
		Shifter: w.wired&gpio.Dir != 0, Seed: 1,
	}
}

func (w wiring) lines() relay.Wiring {
	lines := relay.Wiring{}
	for i, line := range header {
		if s := gpio.Signals(1) << i; w.wired&s != 0 {
			lines[s] = line
		}
	}
	return lines
}

// config returns the config for this wiring, with more tables added.
func (w wiring) config(more string) string {
	config := fmt.Sprintf("[panel]\nchip = %q\nsize = \"%dx%d\"\nclock = \"%dkHz\"\n\n[bus]\ntype = %q\n%s\n",
		w.chip, w.width, w.height, w.clock/1000, w.bus, w.more)
	if n := w.dataBits(); n > 0 {
		config += "data = " + strings.ReplaceAll(fmt.Sprintln(header[:n]), " ", ", ")
	}
	for s := gpio.RS; s < gpio.Backlight; s <<= 1 {
		if w.wired&s != 0 {
			config += fmt.Sprintf("%s = %d\n", strings.ToLower(s.String()), lineOf(s))
		}
	}
	if w.wired&gpio.Backlight != 0 {
		config += fmt.Sprintf("\n[backlight]\npin = %d\n", lineOf(gpio.Backlight))
	}
	return config + "\n" + more + "\n"
}

func configPath(name string) string { return filepath.Join(os.TempDir(), name+".toml") }

// saveConfig writes the config of the panel of that name, and returns its path.
func saveConfig(t *testing.T, name, config string) string {
	t.Helper()
	path := configPath(name)
	must(t, os.WriteFile(path, []byte(config), 0o644))
	return path
}

// command returns the daemon of panel.toml, with more tables added to its config.
func (w wiring) command(t *testing.T, program, more string) *exec.Cmd {
	return exec.Command(program, "run", "--config", saveConfig(t, "panel", w.config(more)))
}
