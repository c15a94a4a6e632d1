package wiring

import (
	"fmt"
	"slices"
	"strings"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/modules"
)

// modulePin is a pin with its number, which is 0 on a module that is not known.
type modulePin struct {
	modules.Pin
	number int
}

func (p modulePin) carriesLCD() bool {
	return slices.Contains([]modules.Use{modules.Wiper, modules.LCDOut, modules.LCDIn, modules.LCDAdjustable, modules.ContrastToGND}, p.Use)
}

// pins returns the module's pins for any of the uses. A module that is not known is
// taken to have the usual ones.
func (b *builder) pins(uses ...modules.Use) []modulePin {
	known := b.cfg.Module != nil
	all := []modules.Pin{
		{Name: "VDD", Use: modules.Supply}, {Name: "GND", Use: modules.Ground},
		{Name: "VO", Use: modules.Wiper}, {Name: "VEE", Use: modules.LCDOut},
	}
	if known {
		all = b.cfg.Module.Connector
	}
	var found []modulePin
	for i, pin := range all {
		switch {
		case !slices.Contains(uses, pin.Use):
		case known:
			found = append(found, modulePin{pin, i + 1})
		default:
			found = append(found, modulePin{Pin: pin})
		}
	}
	return found
}

// busPin returns the module's pin for a signal.
func (b *builder) busPin(s gpio.Signals) modulePin {
	pin := modulePin{Pin: modules.Pin{Name: signalName(b.cfg, s)}}
	if shared, ok := map[gpio.Signals]gpio.Signals{gpio.E: gpio.RD, gpio.RW: gpio.WR}[s]; ok {
		s = shared
	}
	if m := b.cfg.Module; m != nil {
		pin.number = 1 + slices.IndexFunc(m.Connector, func(p modules.Pin) bool { return p.Signal == s })
	}
	return pin
}

func (b *builder) addSupply() {
	for _, pin := range b.pins(modules.Supply) {
		b.add(b.supply(b.vdd).to(pin))
	}
	for _, pin := range b.pins(modules.Ground, modules.BusStrap) {
		level := ground
		if pin.Use == modules.BusStrap && b.cfg.Panel.Bus == gpio.Bus6800 {
			level = b.vdd
		}
		b.add(b.supply(level).to(pin))
	}
	for _, pin := range b.pins(modules.PullUp) {
		b.addPullUp(pin, "")
	}
}

// addContrast wires the pins of the LCD voltage.
func (b *builder) addContrast() {
	const pot = "potentiometer, 20 kOhm"
	const note = "contrast"
	const supplied = "the supply floats, with its + on GND"
	p := b.cfg.Panel
	switch {
	case p.Chip.LCDPower:
		b.add(Wire{To: "VLCD, V0-V4", LCD: true})
		return
	case p.Contrast != "":
		b.add(Wire{To: "VO, VEE", LCD: true})
		return
	}
	for _, pin := range b.pins(modules.ContrastToGND) {
		resistor := b.newPart("R", "trimmer, set to 2.2 kOhm", note)
		b.add(b.supply(ground).through(resistor, "one end", "wiper").to(pin))
	}
	for _, pin := range b.pins(modules.LCDAdjustable) {
		part := b.newPart("R", pot, supplied)
		b.add(
			b.supply(ground).through(part, "one end", ""),
			Wire{}.through(part, "", "wiper").to(pin),
			lcdSupply(pin).through(part, "other end", ""),
		)
	}
	for _, pin := range b.pins(modules.Wiper) {
		part := b.newPart("R", pot, note)
		b.add(b.supply(b.vdd).through(part, "one end", ""), Wire{}.through(part, "", "wiper").to(pin))
		for _, out := range b.pins(modules.LCDOut) {
			b.add(Wire{}.through(part, "", "other end").to(out))
		}
		for _, in := range b.pins(modules.LCDIn) {
			part.Note = supplied
			b.add(lcdSupply(in).through(part, "other end", "the same").to(in))
		}
	}
}

// lcdSupply returns a wire from a supply of its own, whose ground is the host's.
func lcdSupply(pin modulePin) Wire {
	return Wire{From: fmt.Sprintf("%d V supply", pin.Volts), LCD: true}
}

func (w Wire) fromLCDSupply() bool { return w.LCD && strings.HasSuffix(w.From, "supply") }

// addInput adds the keypad and the touch panel, which connect only to the module.
func (b *builder) addInput() {
	p := b.cfg.Panel
	if p.Keypad != (chips.Matrix{}) {
		keys := b.newPart("S", "key matrix", "each switch joins a row to a column")
		b.add(Wire{To: "key outputs"}.through(keys, "", "rows"), Wire{To: "key inputs"}.through(keys, "", "columns"))
	}
	if p.Touch {
		film := b.newPart("S", "touch film", "")
		b.add(Wire{To: "touch socket"}.through(film, "", "four wires"))
	}
}

// addBacklight wires the backlight's LEDs, with a low-side switch if the config has a line for
// one.
func (b *builder) addBacklight() {
	const limiter = "for the current in the module's datasheet"
	anodes, cathodes := b.pins(modules.LEDAnode), b.pins(modules.LEDCathode)
	offset, switched := b.cfg.Bus.Pins[gpio.Backlight]
	if anodes == nil && !switched {
		return
	}
	anode, cathode := modulePin{Pin: modules.Pin{Name: "LED+"}}, modulePin{Pin: modules.Pin{Name: "LED-"}}
	if anodes != nil {
		anode, cathode = anodes[0], cathodes[0]
	}
	resistor := b.newPart("R", "resistor", limiter)
	b.add(b.supply(fiveVolts).through(resistor, "one end", "other end").to(anode))
	if !switched {
		b.add(b.supply(ground).to(cathode))
		return
	}
	gate := b.line(offset, signalName(b.cfg, gpio.Backlight))
	gate.Signal = gpio.Backlight
	gate.Pull = ground
	part := b.newPart("Q", "N-MOSFET", "one that 3.3 V turns on, such as AO3400")
	if b.cfg.Bus.BacklightLow {
		gate.Pull = threeVolts
		part.Name = "N-MOSFET behind an inverter"
		part.Note = "the light is on while the line is low"
	}
	b.add(gate.through(part, "gate", "drain").to(cathode), b.supply(ground).through(part, "source", ""))
}
