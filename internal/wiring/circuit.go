// Package wiring works out the circuit that a config needs, lists and draws it, and
// says what to beware of in it.
package wiring

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"raiofb/chips/family"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

// Circuit is all that joins a host to a module. The list and the drawing both come from it.
type Circuit struct {
	Title  string
	Danger string // why it must not be built as it stands, if so
	Host   string
	Module string
	Wires  []Wire // the wires of one part are adjacent
}

// Wire leads from the host, perhaps through a part, to the module. One that only feeds
// a part has no To, and one that starts at a part or is left open has no From.
type Wire struct {
	Header int    // the header's pin, or 0
	From   string // a line such as GPIO4, or a supply
	Signal gpio.Signals
	Label  string // what the header's pin is for
	Pull   string // the supply to which a resistor holds From while nothing drives it

	Part    *Part
	In, Out string // the part's pins on the host's side and on the module's

	Pin int    // of the module's connector, or 0 if that is not known
	To  string // that pin's name
	LCD bool   // it carries the LCD voltage
}

// Part is a component between the host and the module.
type Part struct{ Ref, Name, Note string }

// pullResistor overrides a Raspberry Pi's own pull of about 50 kOhm.
const pullResistor = "10 kOhm"

// builder collects the wires of one config.
type builder struct {
	cfg   *config.Config
	vdd   string // the module's supply
	wires []Wire
	parts map[string]int // the number of parts for each reference letter
}

// Of returns the circuit for a config.
func Of(cfg *config.Config) Circuit {
	b := &builder{cfg: cfg, vdd: threeVolts, parts: map[string]int{}}
	if atFiveVolts(cfg) {
		b.vdd = fiveVolts
	}
	b.addSupply()
	b.addBus()
	b.addTies()
	b.addContrast()
	b.addBacklight()
	b.addInput()

	p := cfg.Panel
	c := Circuit{Host: "Raspberry Pi", Module: strings.ToUpper(p.Chip.Name) + " module", Wires: b.wires}
	if !onHeader(cfg.Bus) {
		c.Host = cfg.Bus.GPIOChip
	}
	if cfg.Module != nil {
		c.Module = cfg.Module.String()
	}
	if needsTransceiver(cfg) && cfg.Bus.Wired&gpio.Dir == 0 {
		c.Danger = "DO NOT BUILD THIS YET: the transceiver needs a line for its DIR pin. Give dir in [bus]."
	}
	c.Title = fmt.Sprintf("%s, %dx%d, at %g V: %s", c.Module, p.Width, p.Height, cfg.Supply, describeBus(cfg))
	return c
}

func factsOf(cfg *config.Config) family.Facts {
	chipFamily, _ := driver.For(cfg.Panel.Chip) // a config that has loaded has a driver
	return chipFamily.Facts
}

func atFiveVolts(cfg *config.Config) bool { return cfg.Supply > 3.3 }

func describeBus(cfg *config.Config) string {
	p := cfg.Panel
	bus := string(cmp.Or(p.Bus, gpio.Bus8080))
	if p.Bus.Parallel() {
		bus = fmt.Sprintf("%d-bit %s", cmp.Or(p.BusBits, 8), bus)
	}
	if cfg.Bus.Reads {
		return bus + " bus, with reads"
	}
	return bus + " bus, write-only"
}

// signalName returns what the chip's datasheet calls a signal. A slash marks one that
// is active low.
func signalName(cfg *config.Config, s gpio.Signals) string {
	names := map[gpio.Signals]string{
		gpio.WR: "/WR", gpio.RD: "/RD", gpio.CS: "/CS", gpio.Int: "/INT",
		gpio.E: "E (/RD)", gpio.RW: "R/W (/WR)", gpio.Dir: "DIR", gpio.Backlight: "backlight",
	}
	return cmp.Or(factsOf(cfg).PinNames(cfg.Panel)[s], names[s], s.String())
}

func (b *builder) newPart(letter, name, note string) *Part {
	b.parts[letter]++
	return &Part{Ref: fmt.Sprint(letter, b.parts[letter]), Name: name, Note: note}
}

// supply returns a wire that starts at a supply.
func (b *builder) supply(name string) Wire {
	w := Wire{From: name, Label: "supply"}
	if onHeader(b.cfg.Bus) {
		w.Header = 1 + slices.Index(header, name)
	}
	return w
}

// line returns a wire that starts at a GPIO line.
func (b *builder) line(offset int, label string) Wire {
	if !onHeader(b.cfg.Bus) {
		return Wire{From: fmt.Sprintf("line %d", offset), Label: label}
	}
	return Wire{Header: pinOf(offset), From: fmt.Sprintf("GPIO%d", offset), Label: label}
}

// through returns w with a part in it.
func (w Wire) through(part *Part, in, out string) Wire {
	w.Part = part
	w.In, w.Out = in, out
	return w
}

// to returns w with an end at the module.
func (w Wire) to(pin modulePin) Wire {
	w.Pin, w.To = pin.number, pin.Name
	w.LCD = pin.carriesLCD()
	return w
}

func (b *builder) add(wires ...Wire) { b.wires = append(b.wires, wires...) }
