package doctor

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/panel"
)

// A candidate is an alternative config to try. If the chip answers with it, fault and fix are
// reported.
type candidate struct {
	spec   chips.Panel
	facts  family.Facts
	wiring config.Bus
	// moved maps a signal of the candidate to the configured signal whose pin it uses.
	moved      map[gpio.Signals]gpio.Signals
	fault, fix string
}

func (t *busTest) newCandidate(fault, fix string) candidate {
	return candidate{spec: t.spec, facts: t.facts, wiring: t.wiring, fault: fault, fix: fix}
}

func (t *busTest) firstThatWorks(candidates []candidate) (Finding, bool) {
	for _, c := range candidates {
		if t.err != nil {
			break
		}
		port, bus, err := t.connect(c)
		t.recordErr(err)
		if err != nil {
			break
		}
		works := t.passes(t.newProbe(port, c.spec, c.facts))
		t.recordErr(bus.Idle())
		t.reconnect()
		if works {
			return Finding{Fail, "bus", c.fault, c.fix}, true
		}
	}
	return Finding{}, false
}

func (t *busTest) connect(c candidate) (chips.Port, gpio.Bus, error) {
	return panel.Connect(rewired{t.link.Lines, t.link.I2C, c.moved}, c.spec, c.wiring)
}

// reconnect gives the link a new bus, because a bus caches the levels of its lines and a
// candidate may have changed them.
func (t *busTest) reconnect() {
	port, bus, err := t.connect(t.newCandidate("", ""))
	t.recordErr(err)
	if err == nil {
		t.link.Port, t.link.Bus = port, bus
	}
}

// slowerPace returns a candidate with one pace for the whole bus, which is at least as slow as
// every configured pace.
func (t *busTest) slowerPace() []candidate {
	const clocksPerPace = 128 // of a serial bus
	parts := t.spec.Paces
	pace := max(t.facts.SlowPace, t.wiring.Pace, parts.Register, parts.Graphics, clocksPerPace*parts.Clock)
	fix := fmt.Sprintf("check clock in [panel], shorten the wires, or set pace = \"%dus\" in [bus] and lower it from there", pace.Microseconds())
	if parts != (gpio.Paces{}) {
		fix += "; first take out register_pace, graphics_pace and clock_pace, which win over it"
	} else if pace == t.wiring.Pace {
		return nil
	}
	c := t.newCandidate("the chip answers only on a slower bus", fix)
	c.wiring.Pace = pace
	c.spec.Paces = gpio.Paces{}
	return []candidate{c}
}

// otherAssumptions returns a candidate for each assumption that affects the bus. It does not
// try another I2C address, because another device may be there.
func (t *busTest) otherAssumptions() []candidate {
	var all []candidate
	for _, a := range driver.Assumptions(t.spec) {
		if a.Name != driver.NibbleOrder.Name && a.Name != driver.SerialHeader.Name {
			continue
		}
		other := 1 - a.In(t.spec)
		c := t.newCandidate("the chip differs from what is assumed about "+a.About, fmt.Sprintf("set %s = %q in [assume], and please report it", a.Name, a.Choices[other]))
		c.spec.Assume = map[string]int{}
		maps.Copy(c.spec.Assume, t.spec.Assume)
		c.spec.Assume[a.Name] = other
		all = append(all, c)
	}
	return all
}

// supportsBus reports whether a chip can be strapped for a bus.
func supportsBus(p chips.Panel) bool {
	buses := p.Chip.Buses
	if p.BusBits == 4 {
		buses = p.Chip.NibbleBuses
	}
	return slices.Contains(buses, cmp.Or(p.Bus, gpio.Bus8080))
}

func (t *busTest) otherChips() []candidate {
	var families []chips.Variant
	names := map[chips.Family][]string{}
	for _, name := range chips.Names() {
		if v, err := chips.Lookup(name); err == nil && v.Family != t.spec.Chip.Family {
			names[v.Family] = append(names[v.Family], name)
			if len(names[v.Family]) == 1 {
				families = append(families, v)
			}
		}
	}
	var all []candidate
	for _, v := range families {
		c := t.newCandidate(
			fmt.Sprintf("the wrong chip: it has the commands of the %s, not of the %s", v.Name, t.spec.Chip.Name),
			fmt.Sprintf("set chip in [panel] to the one of %v that is printed on it; the bus test cannot tell those apart", names[v.Family]))
		c.spec = chips.Panel{Chip: v, Width: 128, Height: 32, Clock: v.MinClock, Bus: t.spec.Bus, BusBits: t.spec.BusBits}
		if other, err := driver.For(v); err == nil && supportsBus(c.spec) {
			c.facts = other.Facts
			all = append(all, c)
		}
	}
	return all
}

// otherBuses returns candidates for the other buses that the same wires can carry, and for
// swapped strobes. RD and E are one pin of the chip, and so are WR and R/W.
func (t *busTest) otherBuses() []candidate {
	if !t.spec.Bus.Parallel() {
		return nil
	}
	configured := cmp.Or(t.spec.Bus, gpio.Bus8080)
	pins := map[gpio.Protocol][2]gpio.Signals{gpio.Bus8080: {gpio.RD, gpio.WR}, gpio.Bus6800: {gpio.E, gpio.RW}}
	rd, wr := pins[configured][0], pins[configured][1]
	var all []candidate
	for _, width := range slices.Compact([]int{cmp.Or(t.spec.BusBits, 8), 4}) {
		for _, bus := range []gpio.Protocol{gpio.Bus8080, gpio.Bus6800} {
			c := t.newCandidate(fmt.Sprintf("the wrong bus type: the chip is strapped for the %d-bit %s bus", width, bus),
				"move the module's straps to what raiofb wiring shows, or change [bus] to match them")
			c.spec.Bus, c.spec.BusBits = bus, width
			c.moved = map[gpio.Signals]gpio.Signals{pins[bus][0]: rd, pins[bus][1]: wr}
			c.wiring.Wired = t.wiring.Wired&^(rd|wr) | pins[bus][0] | pins[bus][1]
			if width == 4 {
				c.wiring.Wired &^= gpio.Data &^ gpio.Nibble
			}
			if supportsBus(c.spec) && (bus != configured || width != cmp.Or(t.spec.BusBits, 8)) {
				all = append(all, c)
			}
		}
	}
	crossed := t.newCandidate(fmt.Sprintf("%v and %v are swapped", rd, wr), "exchange the two wires, or their numbers in [bus]")
	crossed.moved = map[gpio.Signals]gpio.Signals{rd: wr, wr: rd}
	return append(all, crossed)
}

// rewired wraps a link's lines, and moves some strobes to the pins of others.
type rewired struct {
	gpio.Lines
	gpio.I2C
	moved map[gpio.Signals]gpio.Signals
}

func (r rewired) pins(s gpio.Signals) gpio.Signals {
	kept := s
	var added gpio.Signals
	for from, to := range r.moved {
		if s&from != 0 {
			kept &^= from
			added |= to
		}
	}
	return kept | added
}

func (r rewired) Drive(mask, levels gpio.Signals) error {
	return r.Lines.Drive(r.pins(mask), r.pins(levels&mask))
}

func (r rewired) Float(mask gpio.Signals) error { return r.Lines.Float(r.pins(mask)) }

// Wait also works without lines, since an I2C bus may have none.
func (r rewired) Wait(d time.Duration) {
	if r.Lines == nil {
		time.Sleep(d)
	} else {
		r.Lines.Wait(d)
	}
}
