package ra8803

import (
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/chips/internal/probe"
	"raiofb/chips/internal/twopage"
	"raiofb/gpio"
)

const (
	startUp      = 100 * time.Millisecond // undocumented; what working drivers wait
	wccrARI byte = 1 << 7                 // §5-2: the cursor moves on after a read
)

// Facts returns what the family's chips need in wiring, supplies and bus tests, for the chip
// v.
func Facts(v chips.Variant) family.Facts {
	return family.Facts{
		UsualClock: v.OwnClock,
		ResetClock: func(chips.Panel) int { return v.MinClock }, // §5-2, MISC
		StartUp:    startUp,
		SlowPace:   20 * time.Microsecond,
		Supplies:   []family.Supply{{VDD: 5, High: 4}, {VDD: 3.3, High: 2.64}}, // §9-2
		PinNames: func(chips.Panel) map[gpio.Signals]string { // §4-1
			return map[gpio.Signals]string{gpio.RS: "RS", gpio.Reset: "/RST"}
		},
		Straps: func(p chips.Panel, _ int) string { // §6-1
			return fmt.Sprintf("SYS_MI %s, SYS_DB %s, CS2 high", family.Level(p.Bus == gpio.Bus6800), family.Level(p.BusBits != 4))
		},
		FlipsMessages: family.TurnsScan,
		UsualContrast: func(chips.Panel) float64 { return UsualContrast },
		Connections:   connections,
		Unhealed:      func(p chips.Panel, reads bool) []family.Fault { return family.OutOfStep(p.Bus.Parallel(), reads) },
		Probe:         newProbe,
	}
}

// connections follows §4-4.
func connections(p chips.Panel) []string {
	all := []string{`Contrast: the chip's DAC sets it, on a module whose booster is wired to IOUT. ` +
		`Other modules need a potentiometer, which is listed with by = "none" in [contrast].`}
	if p.Keypad != (chips.Matrix{}) {
		all = append(all, "Keys: each switch joins a KC pin (a row of keys in the config) to a KR pin (a column).")
	}
	if p.Touch {
		all = append(all, "Touch: the film's four wires go to the chip's X1, X2, Y1 and Y2, and not to the Pi.")
	}
	return all
}

func newProbe(chips.Panel) family.Probe {
	awake := probe.Setting{Index: regWLCR, Value: wlcrNormal | wlcrPositive}
	return twopage.Probe(probe.Registers{
		MemoryRS: true, StartUp: startUp,
		Scratch: []byte{regPNTR, regBTMR, regDWLR, regINTY, regEDCM},
		Awake:   awake,
		Setup: []probe.Setting{
			awake,
			{Index: regWCCR, Value: wccrARI | wccrDirect | wccrAdvance},
			{Index: regDWRR, Value: twopage.ProbeRight},
			{Index: regDWBR, Value: twopage.ProbeBottom},
		},
	}, true)
}
