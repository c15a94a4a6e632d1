package config

import (
	"fmt"
	"strconv"
	"strings"

	"raiofb/gpio"
)

const dataExample = "[4, 17, 18, 27, 22, 23, 24, 25]"

// singleLines are the signals that have a key of their own in [bus], each with a
// pin for messages to give as an example.
var singleLines = []struct {
	signal  gpio.Signals
	example int
}{
	{gpio.SCK, 17}, {gpio.SDA, 27}, {gpio.SDI, 27}, {gpio.SDO, 22}, {gpio.RS, 16}, {gpio.WR, 6}, {gpio.RD, 12},
	{gpio.E, 6}, {gpio.RW, 12}, {gpio.CS, 13}, {gpio.Reset, 5}, {gpio.Dir, 19}, {gpio.Busy, 20}, {gpio.Int, 21},
}

func keyOf(s gpio.Signals) string { return strings.ToLower(s.String()) }

// pinAliases maps the pin names on modules and in their datasheets to signals.
var pinAliases = map[string]gpio.Signals{
	"a0": gpio.RS, "ao": gpio.RS, "cd": gpio.RS, "dc": gpio.RS, "rst": gpio.Reset, "res": gpio.Reset,
	"ce": gpio.CS, "cs1": gpio.CS, "we": gpio.WR, "en": gpio.E, "enable": gpio.E, "irq": gpio.Int,
	"scl": gpio.SCK, "sclk": gpio.SCK, "clk": gpio.SCK, "mosi": gpio.SDI, "miso": gpio.SDO,
}

// pinMarks removes the punctuation in pin names such as /RES, RST# and C/D.
var pinMarks = strings.NewReplacer("/", "", "#", "", "~", "", "_", "")

// signalNamed returns the signal that a key stands for, or 0. An n or a z before a
// name says that the pin is active low.
func signalNamed(key string) gpio.Signals {
	name := pinMarks.Replace(foldKey(key))
	for _, name := range []string{name, strings.TrimPrefix(name, "n"), strings.TrimPrefix(name, "z")} {
		for _, line := range singleLines {
			if name == keyOf(line.signal) || pinAliases[name] == line.signal {
				return line.signal
			}
		}
	}
	return 0
}

// renamePins replaces each alias of a pin with the standard key.
func renamePins(t *table) {
	for _, n := range t.node.items {
		s := signalNamed(n.name)
		if s == 0 {
			continue
		}
		if other := t.node.member(keyOf(s)); other != nil && other != n {
			t.report.add(n.line, "%s and %s are the same pin; give it once", n.name, keyOf(s))
			n.used = true
			continue
		}
		n.name = keyOf(s)
	}
}

// readLines reads the pins that the bus may have, and refuses the others.
func (c *Config) readLines(t *table, w *pinSet) {
	renamePins(t)
	p := &c.Panel
	notOnBus := fmt.Sprintf("is not a line of the %s bus", p.Bus)
	if p.Bus == gpio.Bus6800 {
		notOnBus += "; its strobe is e (the module's E or RD pin), and its direction rw (the R/W or WR pin)"
	}
	if p.Bus.Parallel() {
		p.BusBits = w.readData(t)
	} else {
		t.refuse(notOnBus, "data")
	}
	if c.Bus.Emulated && p.Bus.Parallel() && !t.has("data") {
		p.BusBits = value(t, "bits", 8, choice([]string{"4", "8"}, 4, 8))
	} else if c.Bus.Emulated {
		t.refuse("is for a parallel bus whose data pins are not given", "bits")
	}

	needed, forReads := Signals(*p)
	allowed := needed | forReads | gpio.Reset | gpio.Int
	if p.Bus.Parallel() {
		allowed |= gpio.CS | gpio.Dir | gpio.Busy
	}
	for _, line := range singleLines {
		switch s, key := line.signal, keyOf(line.signal); {
		case s&allowed == 0:
			t.refuse(notOnBus, key)
		case s == gpio.Busy && !p.Chip.BusyPin, s == gpio.Int && !p.Chip.IntPin:
			c.refuseUnsupported(t, "has no "+s.String()+" pin", key)
		default:
			w.readPin(t, key, s)
		}
	}
	if c.Bus.Emulated && c.Bus.Wired&needed == 0 {
		return
	}
	if needed&gpio.Data != 0 {
		t.require("data", dataExample)
	}
	for _, line := range singleLines {
		if line.signal&needed != 0 {
			t.require(keyOf(line.signal), strconv.Itoa(line.example))
		}
	}
}

// pinSet collects pins, and checks that none is used twice. A signal counts as wired once it
// is in the file, even if its value is invalid.
type pinSet struct {
	bus   *Bus
	users map[int]string
}

func (w *pinSet) claim(r *report, s gpio.Signals, offset, line int) {
	if user, taken := w.users[offset]; taken {
		r.add(line, "pin %d is given for %v, but it is already %s; each signal needs a pin of its own", offset, s, user)
	}
	w.bus.Pins[s] = offset
	w.users[offset] = fmt.Sprintf("%v on line %d", s, line)
}

func (w *pinSet) readPin(t *table, key string, s gpio.Signals) {
	if offset, ok := optional(t, key, pin()); ok {
		w.claim(t.report, s, offset, t.line(key))
	}
	if t.has(key) {
		w.bus.Wired |= s
	}
}

// readData returns the width of the bus.
func (w *pinSet) readData(t *table) int {
	n := t.get("data")
	if n == nil {
		return 8
	}
	items, ok := t.items("data", n, "data = "+dataExample)
	if len(items) != 8 && len(items) != 4 {
		w.bus.Wired |= gpio.Data
		if ok {
			t.fail("data", "data has %d pins; it needs 8, or 4 for a 4-bit bus, D0 first", len(items))
		}
		return 8
	}
	var shown []string
	for i, item := range items {
		w.bus.Wired |= 1 << i
		if offset, ok := scalar(t, "data", item, pin()); ok {
			w.claim(t.report, 1<<i, offset, item.line)
			shown = append(shown, strconv.Itoa(offset))
		}
	}
	t.record("data", "["+strings.Join(shown, ", ")+"]")
	return len(items)
}
