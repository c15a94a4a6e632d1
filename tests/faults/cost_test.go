package faults

import (
	"fmt"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/driver"
)

// zeroPinCost is a change of lines through a Pi Zero's character device.
const zeroPinCost = 34 * time.Microsecond

// watchRepair returns the share of the bus that a healthy, still panel takes.
func watchRepair(r *daemontest.Rig) float64 {
	const period = 45 * time.Second
	picture := r.NewPictureGenerator(1).Noise()
	r.Show(picture)
	before := r.Module.Stats()
	busy := r.BusTime()
	r.Advance(period)
	r.Settle()
	r.WantGlass(picture)
	after := r.Module.Stats()
	if dark := after.Dark - before.Dark; after.Resets != before.Resets || dark != 0 || r.Status().Recoveries != 0 {
		r.Errorf("a healthy panel had %d resets and %d recoveries, and was dark for %v", after.Resets-before.Resets, r.Status().Recoveries, dark)
	}
	if after.Writes == before.Writes {
		r.Error("nothing was repaired")
	}
	return float64(r.BusTime()-busy) / float64(period)
}

func TestRepairIsCheapAndUnseen(t *testing.T) {
	for _, m := range daemontest.Modules() {
		for _, reads := range []bool{false, true} {
			m := m // each parallel subtest needs its own
			m.Reads = reads
			if m.Chip.Family == chips.RA8835 {
				m.Size = "320x240"
			}
			m.NoInput = true // polling is not repair
			pinCost := time.Duration(0)
			if m.Bus.Parallel() && m.Bits == 8 {
				pinCost = zeroPinCost
			}
			t.Run(m.String(), func(t *testing.T) {
				t.Parallel()
				daemontest.Run(t, daemontest.Setup{Config: m.Config(), PinCost: pinCost}, func(r *daemontest.Rig) {
					most := 0.02
					if family, _ := driver.For(m.Chip); family.BusTiming(r.Config.Panel).Deselect {
						most *= 2 // as are the moves of the pins
					}
					share := watchRepair(r)
					r.Logf("%.2f%% of the bus", 100*share)
					if share >= most {
						r.Fail()
					}
				})
			})
		}
	}
}

// In sleep, a chip with keys still has one reading every 3 s, of two registers at most.
func TestRepairStops(t *testing.T) {
	for _, name := range []string{"ra8835a", "ra8806", "ra8806a", "ra8803"} {
		for _, c := range []struct{ asleep, repair, input bool }{{true, true, true}, {true, true, false}, {true, false, true}, {false, false, true}} {
			m := daemontest.DefaultModule(name, gpio.Reset|gpio.Int)
			m.Size = "240x64"
			m.NoInput = !c.input
			m.More = fmt.Sprintf("[repair]\nenabled = %t", c.repair)
			most := 0
			if c.repair && m.HasKeys() {
				most = 4 * int(time.Hour/(3*time.Second))
			}
			daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) {
				if c.asleep {
					r.MustDo(control.Request{Op: control.OpSleep})
				}
				r.Advance(time.Second)
				before := r.Cycles()
				r.Advance(time.Hour)
				if cycles := r.Cycles() - before; cycles > most {
					r.Errorf("%d cycles in an hour with %+v", cycles, c)
				}
			})
		}
	}
}
