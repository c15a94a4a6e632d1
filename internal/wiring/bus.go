package wiring

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"raiofb/gpio"
	"raiofb/internal/config"
)

// idleLevels gives the supply to which each line is pulled, so that it is inactive until the
// daemon drives it.
var idleLevels = map[gpio.Signals]string{
	gpio.Reset: threeVolts, gpio.CS: threeVolts, gpio.WR: threeVolts, gpio.RD: threeVolts, gpio.E: ground, gpio.RW: ground,
}

// signal returns the wire from a signal's GPIO line to its pin on the module.
func (b *builder) signal(s gpio.Signals) Wire {
	w := b.line(b.cfg.Bus.Pins[s], signalName(b.cfg, s)).to(b.busPin(s))
	w.Signal = s
	w.Pull = idleLevels[s]
	return w
}

// signals returns the wires of the signals in set that have a GPIO line.
func (b *builder) signals(set gpio.Signals) []Wire {
	var wires []Wire
	for _, s := range slices.Sorted(maps.Keys(b.cfg.Bus.Pins)) {
		if s&set != 0 {
			wires = append(wires, b.signal(s))
		}
	}
	return wires
}

// needsTransceiver reports whether the data lines need a transceiver: either a 5 V module is
// read, or the config has a dir line.
func needsTransceiver(cfg *config.Config) bool {
	return cfg.Bus.Wired&gpio.Dir != 0 || cfg.Bus.Reads && atFiveVolts(cfg)
}

func (b *builder) addBus() {
	const inputs = gpio.Busy | gpio.Int
	outputs := ^(inputs | gpio.Dir | gpio.Backlight)
	b.addI2C()
	if needsTransceiver(b.cfg) {
		b.addTransceiver(b.signals(gpio.Data))
		outputs &^= gpio.Data
	}
	if !atFiveVolts(b.cfg) {
		b.add(b.signals(outputs | inputs)...)
		return
	}
	for eight := range slices.Chunk(b.signals(outputs), 8) {
		b.addBuffer(eight)
	}
	for _, w := range b.signals(inputs) {
		divider := b.newPart("R", "10 kOhm and 15 kOhm in series", "they divide 5 V to 3 V")
		b.add(w.through(divider, "middle", "10 kOhm end"), b.supply(ground).through(divider, "15 kOhm end", ""))
	}
}

func (b *builder) addI2C() {
	if b.cfg.Panel.Bus != gpio.BusI2C {
		return
	}
	lines, known := i2cPins[b.cfg.Bus.I2C]
	for i, s := range []gpio.Signals{gpio.SDA, gpio.SCK} {
		w := Wire{From: []string{"SDA", "SCL"}[i] + " of " + strings.TrimPrefix(b.cfg.Bus.I2C, "/dev/")}
		if known && onHeader(b.cfg.Bus) {
			w = b.line(lines[i], signalName(b.cfg, s))
		}
		b.add(w.to(b.busPin(s)))
	}
}

// pinList names the pins from first to last, and any others.
func pinList(first, last int, others ...string) string {
	switch {
	case first == last:
		others = append(others, strconv.Itoa(first))
	case first < last:
		others = append(others, fmt.Sprintf("%d-%d", first, last))
	}
	return strings.Join(others, ", ")
}

// addBuffer leads up to eight wires through a 74HCT541, whose inputs take 2 V as high.
// Its inputs are pins 2 to 9, their outputs 18 down to 11, and its enables 1 and 19.
func (b *builder) addBuffer(wires []Wire) {
	buffer := b.newPart("U", "74HCT541", "100 nF from pin 20 to pin 10")
	for i, w := range wires {
		b.add(w.through(buffer, strconv.Itoa(2+i), strconv.Itoa(18-i)))
	}
	b.add(
		b.supply(fiveVolts).through(buffer, "20", ""),
		b.supply(ground).through(buffer, pinList(2+len(wires), 10, "1", "19"), ""),
	)
}

// addTransceiver leads the data lines through a dual-supply transceiver. Both kinds have
// VCCA on pin 1, DIR on 2, port A on 3 to 10, GND on 11 to 13, port B on 21 down to 14,
// /OE on 22, and VCCB on 23 and 24. Data goes from A to B while DIR is high.
func (b *builder) addTransceiver(wires []Wire) {
	const note = "100 nF from each supply to GND"
	bus := b.cfg.Bus
	hostOnB := bus.DirReadHigh
	kind := "74LVC8T245"
	if hostOnB && atFiveVolts(b.cfg) {
		kind = "74LVC4245A" // its DIR takes 3.3 V as high, though VCCA is 5 V
	}
	part := b.newPart("U", kind, note)
	for i, w := range wires {
		in, out := strconv.Itoa(3+i), strconv.Itoa(21-i)
		if hostOnB {
			in, out = out, in
		}
		b.add(w.through(part, in, out))
	}

	towardsModule := threeVolts
	vccA, vccB := threeVolts, b.vdd
	spareFirst, spareLast := 3+len(wires), 10
	if hostOnB {
		towardsModule = ground
		vccA, vccB = vccB, vccA
		spareFirst, spareLast = 14, 21-len(wires)
	}
	dir := Wire{From: "no dir in [bus]"}
	if offset, wired := bus.Pins[gpio.Dir]; wired {
		dir = b.line(offset, signalName(b.cfg, gpio.Dir))
		dir.Signal = gpio.Dir
		dir.Pull = towardsModule
	}
	b.add(
		dir.through(part, "2", ""),
		b.supply(vccA).through(part, "1", ""),
		b.supply(vccB).through(part, "23, 24", ""),
		b.supply(ground).through(part, "11-13, 22", ""),
	)
	if spareFirst <= spareLast { // unused inputs become outputs in a read, so they need resistors
		spare := Wire{From: "unused", Pull: ground}
		b.add(spare.through(part, pinList(spareFirst, spareLast), ""))
	}
}

// addTies ties each control pin that has no GPIO line to a fixed level.
func (b *builder) addTies() {
	bus := b.cfg.Panel.Bus
	tie := func(s gpio.Signals, to string) {
		if b.cfg.Bus.Wired&s == 0 {
			b.add(b.supply(to).to(b.busPin(s)))
		}
	}
	if bus == gpio.Bus6800 {
		tie(gpio.RW, ground)
	} else if bus.Parallel() {
		tie(gpio.RD, b.vdd)
	}
	if bus.Parallel() {
		tie(gpio.CS, ground)
	}
	if b.cfg.Bus.Wired&gpio.Reset == 0 {
		b.addPullUp(b.busPin(gpio.Reset), "not needed if the module resets itself")
	}
}

func (b *builder) addPullUp(pin modulePin, note string) {
	resistor := b.newPart("R", pullResistor, note)
	b.add(b.supply(b.vdd).through(resistor, "one end", "other end").to(pin))
}
