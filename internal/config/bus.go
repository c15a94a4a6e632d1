package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// Access is the method by which a GPIO chip's pins are driven.
type Access string

// The access methods. The zero value uses the registers on a known chip, and the character
// device on any other.
const (
	Chardev   Access = "chardev"
	Registers Access = "registers"
)

// Bus is the wiring. Its protocol, its width and the paces of its parts are in chips.Panel.
type Bus struct {
	Emulated bool
	GPIOChip string // empty for a Raspberry Pi's header
	Access   Access
	Pins     gpio.Pins
	Wired    gpio.Signals // the keys of Pins; an emulator may have signals and no pins
	// Reads allows read cycles: RD is wired or, on other buses, they were asked for.
	Reads        bool
	DirReadHigh  bool
	BacklightLow bool          // the backlight is on while its line is low
	Pace         time.Duration // shortest bus cycle or serial frame; 0 is the driver's default
	I2C          string        // the adapter, such as /dev/i2c-1
	Address      int           // the chip's IICA straps, 0 to 63
	Turn         time.Duration // the time that an emulator counts for a change of the data lines' direction
	Snapshot     string        // where an emulator keeps a picture of its glass
}

const (
	emulator = "emulator"

	// The longest paces allowed. Even at these, an init ends well within the watchdog's
	// timeout.
	maxParallelPace = 100 * time.Microsecond
	maxSerialPace   = 10 * time.Millisecond
	maxClockPace    = 100 * time.Microsecond
	// defaultTurn is the cost of changing the data lines' direction. That takes a system call
	// even where pins are driven through the registers: 34 to 51 µs on a Pi Zero, by
	// go-gpiocdev's benchmarks.
	defaultTurn = 40 * time.Microsecond
	maxAddress  = 63 // six IICA straps, RA8816 §6-1-2
)

func protocol(more ...gpio.Protocol) syntax[gpio.Protocol] {
	all := append([]gpio.Protocol{gpio.Bus8080, gpio.Bus6800, gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB, gpio.BusI2C}, more...)
	var names []string
	for _, p := range all {
		names = append(names, string(p))
	}
	return choice(names, all...)
}

// DatasheetPace is shorter than any cycle, and so leaves no margin.
const DatasheetPace = time.Nanosecond

// pace reads a time, or "datasheet".
func pace(longest time.Duration) syntax[time.Duration] {
	asDuration := duration(0, longest)
	return syntax[time.Duration]{func(text string) (time.Duration, error) {
		if normalize(text) == "datasheet" {
			return DatasheetPace, nil
		}
		d, err := asDuration.parse(text)
		if err != nil {
			return 0, fmt.Errorf(`%w, or "datasheet"`, err)
		}
		return d, nil
	}, func(d time.Duration) string {
		if d == DatasheetPace {
			return `"datasheet"`
		}
		return asDuration.format(d)
	}}
}

// readBusType leaves Panel.Bus empty if the type is missing or wrong.
func (c *Config) readBusType(t *table) {
	t.require("type", `"8080"`)
	c.Panel.Bus, _ = optional(t, "type", protocol(emulator))
	c.Bus.Emulated = c.Panel.Bus == emulator
	if c.Bus.Emulated {
		c.Panel.Bus = value(t, "emulate", gpio.Bus8080, protocol())
	}
}

// readBus returns the pins in use, for other tables to add to.
func (c *Config) readBus(t *table, dir string) *pinSet {
	b := &c.Bus
	w := &pinSet{bus: b, users: map[int]string{}}
	b.Pins = gpio.Pins{}
	switch chip := c.Panel.Chip; {
	case c.Panel.Bus == "":
		// Assume 8080, so that the rest of the table can still be checked.
		c.Panel.Bus = gpio.Bus8080
		if t.has("type") {
			t.skipRest()
			b.Reads = true // otherwise keys and touch would be reported as errors too
			return w
		}
	case chip.Name != "" && !slices.Contains(chip.Buses, c.Panel.Bus):
		t.skipRest() // the driver's check refuses this bus, so its pins do not matter
		return w
	}
	c.readLines(t, w)
	c.readReads(t)
	if t.has("dir") {
		b.DirReadHigh = value(t, "dir_read", false, choice([]string{"low", "high"}, false, true))
	} else {
		t.refuse("needs dir, the level shifter's direction line", "dir_read")
	}
	c.readPaces(t)
	c.readI2C(t)
	if b.Emulated {
		b.Turn = valueIf(t, b.Reads, "turn", defaultTurn, duration(0, time.Millisecond))
		b.Snapshot, _ = optional(t, "snapshot", filePath(dir))
		t.refuse("means nothing to an emulator", "gpiochip", "access")
		return w
	}
	t.refuse(`is for type = "emulator"`, "snapshot", "emulate", "bits", "turn")
	b.GPIOChip, _ = optional(t, "gpiochip", plainText())
	if b.GPIOChip == "" {
		t.comment("gpiochip: the Raspberry Pi's header, found by its label")
	}
	b.Access = value(t, "access", "", choice([]string{"auto", "chardev", "registers"}, "", Chardev, Registers))
	return w
}

// readReads decides whether the chip may be read. Reads are on if a line that serves only for
// reading is wired. A bus without such a line needs reads = true.
func (c *Config) readReads(t *table) {
	b := &c.Bus
	needed, forReads := Signals(c.Panel)
	asked, given := optional(t, "reads", boolean())
	if b.Emulated && b.Wired&needed == 0 {
		bus := EmulatedBus(c.Panel, asked || !given && (c.HasInput() || c.Panel.NoSnow))
		b.Wired |= bus.Wired
		b.Reads = bus.Reads
		return
	}
	b.Reads = asked || !given && b.Wired&(gpio.RD|gpio.SDO) != 0
	if missing := forReads &^ b.Wired; asked && missing != 0 {
		t.fail("reads", "reads need the %s line", keyOf(missing))
	}
	if !b.Reads {
		t.comment("write-only: the chip is never read")
	}
}

func (c *Config) readPaces(t *table) {
	if c.Panel.Bus.Parallel() {
		c.Bus.Pace, _ = optional(t, "pace", pace(maxParallelPace))
		t.refuse("is for a serial bus; a parallel one has only pace", "register_pace", "graphics_pace", "clock_pace")
		return
	}
	paces := &c.Panel.Paces
	c.Bus.Pace, _ = optional(t, "pace", pace(maxSerialPace))
	paces.Register, _ = optional(t, "register_pace", pace(maxSerialPace))
	paces.Graphics, _ = optional(t, "graphics_pace", pace(maxSerialPace))
	if c.Panel.Bus == gpio.BusI2C {
		t.refuse("is not for I2C, whose clock is the adapter's; on a Raspberry Pi, set dtparam=i2c_arm_baudrate", "clock_pace")
		return
	}
	paces.Clock, _ = optional(t, "clock_pace", pace(maxClockPace))
}

func (c *Config) readI2C(t *table) {
	if c.Panel.Bus != gpio.BusI2C {
		t.refuse(`is for type = "i2c"`, "i2c", "address")
		return
	}
	if !c.Bus.Emulated {
		t.require("i2c", `"/dev/i2c-1"`)
		t.require("address", "31 (the value of the IICA straps)")
	}
	c.Bus.I2C, _ = optional(t, "i2c", syntax[string]{func(text string) (string, error) {
		if n, err := strconv.ParseUint(strings.TrimPrefix(normalize(text), "i2c-"), 10, 16); err == nil {
			return fmt.Sprintf("/dev/i2c-%d", n), nil
		} else if !strings.HasPrefix(text, "/") {
			return "", notA(text, `an I2C adapter, such as 1 or "/dev/i2c-1"`)
		}
		return plainText().parse(text)
	}, strconv.Quote})
	c.Bus.Address, _ = optional(t, "address", integer(0, maxAddress))
}

// HasWires reports whether the bus is real, or an emulated one whose pins are all given.
func (b Bus) HasWires() bool {
	_, parallel := b.Pins[gpio.RS]
	_, serial := b.Pins[gpio.SCK]
	return !b.Emulated || parallel || serial
}

// EmulatedBus returns the wiring of an emulated module for which no pins are
// given. It is write-only, like the default wiring, unless it is to read.
func EmulatedBus(p chips.Panel, reads bool) Bus {
	b := Bus{Emulated: true, Reads: reads, Wired: gpio.Reset, Turn: defaultTurn}
	needed, forReads := Signals(p)
	b.Wired |= needed
	if p.Bus.Parallel() {
		b.Wired |= gpio.CS
	}
	if reads {
		b.Wired |= forReads
		if p.Chip.IntPin {
			b.Wired |= gpio.Int
		}
	}
	return b
}

// Signals returns the lines that p's bus needs for writing, and those that
// reading adds.
func Signals(p chips.Panel) (needed, forReads gpio.Signals) {
	data := gpio.Data
	if p.BusBits == 4 {
		data = gpio.Nibble
	}
	switch p.Bus {
	case gpio.Bus6800:
		return data | gpio.RS | gpio.E, gpio.RW
	case gpio.ThreeWire:
		return gpio.SCK | gpio.SDA | gpio.CS, 0
	case gpio.FourWireA:
		return gpio.SCK | gpio.SDA | gpio.CS | gpio.RS, 0
	case gpio.FourWireB:
		return gpio.SCK | gpio.SDI | gpio.CS, gpio.SDO
	case gpio.BusI2C:
		return 0, 0
	}
	return data | gpio.RS | gpio.WR, gpio.RD
}

// checkReads reports each setting that needs reads, if the wiring is write-only.
func (c *Config) checkReads(t map[string]*table) {
	if c.Bus.Reads {
		return
	}
	how := "reads = true"
	if _, line := Signals(c.Panel); line == gpio.RW {
		how = "rw and " + how
	} else if line&^c.Bus.Wired != 0 && !c.Bus.Emulated {
		how = keyOf(line)
	}
	const advice = "%s has to read the chip: give %s in [bus], which is safe only with a 3.3 V module or a level shifter"
	if c.Panel.Keypad != (chips.Matrix{}) {
		t["keypad"].fail("", advice, "[keypad]", how)
	}
	if c.Panel.KeyPins != 0 {
		t["pins"].fail("", advice, "a key in [pins]", how)
	}
	if c.Panel.Touch {
		t["touch"].fail("", advice, "[touch]", how)
	}
	if c.Panel.NoSnow && c.Panel.Chip.ExternalMemory { // these chips cannot pause their scan, so the driver must poll it
		t["panel"].fail("no_snow", advice, "no_snow", how)
	}
}
