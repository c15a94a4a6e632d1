package emu_test

import (
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

func TestTurningTheBusTakesTime(t *testing.T) {
	const turn = 40 * us
	for _, c := range everyModule() {
		t.Run(moduleName(c), func(t *testing.T) {
			c.Turn = turn
			h := ready(t, c)
			lines := pick(c.Bus.Parallel(), gpio.SDA, h.dataLines())
			each := pick(c.Bus == gpio.BusI2C, turn, 0)
			for _, step := range []struct {
				name  string
				call  func(gpio.Signals)
				lines gpio.Signals
				takes time.Duration
			}{
				{"releasing lines never driven", h.float, lines, 0},
				{"the first drive", h.low, lines | gpio.RS, 0},
				{"a change of level", h.high, lines, 0},
				{"releasing other lines", h.float, ^lines, 0},
				{"releasing", h.float, lines, each},
				{"releasing twice", h.float, lines, 0},
				{"driving other lines", h.low, gpio.RS, 0},
				{"driving again", h.low, lines, each},
				{"driving twice", h.low, lines, 0},
			} {
				before := h.Now()
				step.call(step.lines)
				want(t, step.name, h.Now()-before, step.takes)
			}
		})
	}
}

// The chip drives the data lines for 55 ns after a read.
func TestTurnComesBeforeTheChange(t *testing.T) {
	for turn, contentions := range map[time.Duration]int{54: 1, 55: 0} {
		h := ready(t, emu.Config{Chip: "ra8835a", Turn: turn})
		h.low(gpio.Data | gpio.RS)
		h.float(gpio.Data)
		h.low(gpio.RD)
		h.Wait(us)
		h.high(gpio.RD)
		h.low(gpio.Data)
		want(t, "contentions", h.count(emu.Contention), contentions)
	}
}

func TestNow(t *testing.T) {
	h := powerOn(t, emu.Config{Chip: "ra8835a"})
	h.Wait(5 * ms)
	want(t, "now", h.Now(), 5*ms)
	want(t, "allocations", testing.AllocsPerRun(10, func() { h.Now() }), 0)
}
