package emu

import (
	"fmt"
	"math/bits"
	"slices"

	"raiofb/gpio"
)

// Miswiring is a set of mistakes in the data lines of a parallel bus. Each field
// is a set of lines. The zero value is a correct cable.
type Miswiring struct {
	StuckHigh, StuckLow gpio.Signals
	Swapped             gpio.Signals // two lines that change places
	Shorted             gpio.Signals // lines that are all low if any is
}

// Miswire replaces the cable's mistakes with m. They act on writes and on reads.
// Lines are numbered at the host, and a swap is nearest to the chip.
func (p *Panel) Miswire(m Miswiring) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	kind := p.config.busKind()
	lines := gpio.Signals(1)<<kind.Bits - 1
	stray := (m.StuckHigh | m.StuckLow | m.Swapped | m.Shorted) &^ lines
	switch {
	case stray != 0:
		return fmt.Errorf("emu: cannot miswire %v, which is no data line of the %v bus", stray, kind)
	case m.StuckHigh&m.StuckLow != 0:
		return fmt.Errorf("emu: %v cannot be stuck both high and low", m.StuckHigh&m.StuckLow)
	case m.Swapped != 0 && bits.OnesCount32(uint32(m.Swapped)) != 2:
		return fmt.Errorf("emu: cannot swap %v; a swap takes two lines", m.Swapped)
	case bits.OnesCount32(uint32(m.Shorted)) == 1:
		return fmt.Errorf("emu: cannot short %v; a short takes two lines or more", m.Shorted)
	}
	p.cable.Miswiring = m
	return nil
}

// A cable is what can go wrong between the host and the chip.
type cable struct {
	Miswiring
	glitches  []glitch
	unplugged bool
}

// A glitch is a strobe that the chip will see some number of times other than once.
type glitch struct{ after, times int }

// countStrobe counts down to each glitch, and returns how many times the chip sees the
// strobe that the host makes now.
func (c *cable) countStrobe() int {
	if len(c.glitches) == 0 {
		return 1
	}
	times := 1
	for i := range c.glitches {
		c.glitches[i].after--
		if c.glitches[i].after < 0 {
			times = c.glitches[i].times
		}
	}
	c.glitches = slices.DeleteFunc(c.glitches, func(g glitch) bool { return g.after < 0 })
	return times
}

func (c *cable) toChip(data gpio.Signals) gpio.Signals { return c.swap(c.applyShorts(data)) }
func (c *cable) toHost(data gpio.Signals) gpio.Signals { return c.applyShorts(c.swap(data)) }

// applyShorts applies the stuck lines and the lines that are shorted together.
func (c *cable) applyShorts(data gpio.Signals) gpio.Signals {
	data = data&^c.StuckLow | c.StuckHigh
	if data&c.Shorted != c.Shorted {
		data &^= c.Shorted &^ c.StuckHigh
	}
	return data
}

func (c *cable) swap(data gpio.Signals) gpio.Signals {
	if pair := data & c.Swapped; pair != 0 && pair != c.Swapped {
		return data ^ c.Swapped
	}
	return data
}
