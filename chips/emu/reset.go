package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
)

// RA8835A §10-2 note 3 and RA8806A §8-2 note 4 warn of DC on the glass after "a
// few seconds" of reset.
const longestReset = 2 * time.Second

// A resetGate models the reset pin. It passes cycles from the bus to the model, except
// while the chip is in reset or unplugged.
type resetGate struct {
	*core.Board
	core.Model
	basePulse, wait time.Duration
	bus             bus
	cable           *cable

	held         bool
	heldSince    time.Duration
	minPulse     time.Duration // basePulse, plus the time for a stopped clock to start
	longReported bool          // this pulse has been reported
	readyAt      time.Duration

	writes, reads, pulses int
}

func newResetGate(b *core.Board, m core.Model, wiring *cable, v core.Variant) resetGate {
	return resetGate{
		Board:     b,
		Model:     m,
		cable:     wiring,
		basePulse: max(b.Clocks(v.ResetClocks), v.ResetTime),
		wait:      v.Family.ResetWait,
		readyAt:   v.Family.ResetWait,
	}
}

// hold sets whether the pin is low.
func (g *resetGate) hold(held bool) {
	if held == g.held {
		return
	}
	g.held = held
	if held {
		g.heldSince = g.Now
		g.minPulse = g.basePulse
		g.longReported = false
		if m, ok := g.Model.(interface{ ClockStart() time.Duration }); ok {
			g.minPulse += m.ClockStart()
		}
		g.pulses++
		g.restart()
		return
	}
	if d := g.Now - g.heldSince; d < g.minPulse {
		g.Reportf(core.ResetPulse, "reset is low for %v, and needs %v", d, g.minPulse)
	}
	g.readyAt = g.Now + g.wait
}

// restart does what the module's own power-on reset does.
func (g *resetGate) restart() {
	g.Reset()
	g.SetLit(false)
	g.bus.restart()
	g.readyAt = g.Now + g.wait
}

func (g *resetGate) checkLongPulse() {
	if !g.longReported && !g.Muted && g.Now-g.heldSince > longestReset {
		g.longReported = true
		g.Log(core.ResetPulse, g.heldSince+longestReset, "reset is low for seconds, which puts DC on the glass")
	}
}

// accepts reports whether the cycle reaches the model. A cycle that comes too soon after
// reset does, since the wait is a worst case that a real chip usually beats.
func (g *resetGate) accepts(c core.Cycle) bool {
	if g.cable.unplugged {
		return false
	}
	if g.held {
		g.Report(core.InReset, "a cycle while reset is low is lost")
		return false
	}
	if c.Start < g.readyAt {
		g.Reportf(core.NotReady, "a cycle within %v of power-on or reset", g.wait)
	}
	return true
}

func (g *resetGate) Write(c core.Cycle, b byte) {
	g.writes++
	if g.accepts(c) {
		g.Model.Write(c, b)
	}
}

func (g *resetGate) Read(c core.Cycle) byte {
	g.reads++
	if g.accepts(c) {
		return g.Model.Read(c)
	}
	return g.NoiseByte()
}
