package ra8806

import (
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/chips/internal/probe"
	"raiofb/chips/internal/twopage"
	"raiofb/gpio"
)

const startUp = 10 * time.Millisecond // §6-7-1

// Facts returns what the family's chips need in wiring, supplies and bus tests.
func Facts(chips.Variant) family.Facts {
	return family.Facts{
		UsualClock: 8_000_000,
		ResetClock: func(p chips.Panel) int { return p.Clock },
		StartUp:    startUp,
		SlowPace:   20 * time.Microsecond,
		Supplies:   []family.Supply{{VDD: 5, High: 4}, {VDD: 3.3, High: 2.64}}, // table 8-2
		PinNames: func(chips.Panel) map[gpio.Signals]string { // §4-1
			return map[gpio.Signals]string{gpio.RS: "RS", gpio.Reset: "/RST"}
		},
		Straps: func(p chips.Panel, _ int) string { // §6-1
			return fmt.Sprintf("MI %s, DB %s, CS2 high", family.Level(p.Bus == gpio.Bus6800), family.Level(p.BusBits != 4))
		},
		FlipsMessages: twopage.FlipsMessages,
		UsualContrast: family.MiddleContrast,
		Connections:   connections,
		Unhealed:      func(p chips.Panel, reads bool) []family.Fault { return family.OutOfStep(p.BusBits == 4, reads) },
		Probe:         newProbe,
	}
}

// connections follows §4-3 and §6-8.
func connections(p chips.Panel) []string {
	all := []string{"Contrast: the module's datasheet has the last word. Many have their own potentiometer, or make a positive LCD voltage."}
	if p.Contrast == chips.PWM {
		all = []string{"Contrast: the chip's PWM_OUT sets it, on a module whose booster is wired to that pin. Other modules need a potentiometer."}
	}
	if p.Backlight == chips.PWM {
		all = append(all, "Backlight: the chip's PWM_OUT dims it, through the module's own transistor.")
	}
	if p.Keypad != (chips.Matrix{}) {
		all = append(all, "Keys: each switch joins a KOUT pin (a row of keys in the config) to a KIN pin (a column). The chip has the pull-ups.")
	}
	if p.Touch {
		all = append(all, "Touch: the film's four wires go to the chip's converter, by the socket on the module, and not to the Pi.")
	}
	return all
}

// touchProbe is a bus test that also tells an RA8806 from an RA8806A, which has no touch
// registers.
type touchProbe struct{ probe.Registers }

func newProbe(p chips.Panel) family.Probe {
	r := twopage.Probe(probe.Registers{
		IndexRS: true, StartUp: startUp,
		Scratch: []byte{regPNTR, regCHWI, regBTMR, regITCR, regEDCM},
		Awake:   probe.Setting{Index: regWLCR},
		Setup:   []probe.Setting{{Index: regWCCR}},
	}, false)
	if p.Touch {
		return touchProbe{r}
	}
	return r
}

func (t touchProbe) Inspect(b family.Bus) []family.Finding {
	var found []family.Finding
	if !t.Cell(b, regTPCR1).Holds(tpcr1Enable, 0) {
		found = append(found, family.Finding{
			Subject: "chip", Text: "the wrong chip: it has no touch registers, like an ra8806a",
			Fix: `set chip = "ra8806a" in [panel], and take out [touch]`,
		})
	}
	return append(found, t.Registers.Inspect(b)...)
}
