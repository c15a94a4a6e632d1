package ra8835

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/gpio"
)

const startUp = 10 * time.Millisecond // §7-8

// Facts returns the family's table.
func Facts(chips.Variant) family.Facts {
	return family.Facts{
		UsualClock: 10_000_000,
		ResetClock: func(p chips.Panel) int { return p.Clock },
		StartUp:    startUp,
		SlowPace:   20 * time.Microsecond,
		// Version 3.0, §10-2, note 3: the control pins are Schmitt inputs, which rise
		// at typically 0.75 VDD.
		Supplies: []family.Supply{{VDD: 5, High: 3.75}, {VDD: 3.3, High: 2.48}},
		PinNames: func(chips.Panel) map[gpio.Signals]string { // §5-1
			return map[gpio.Signals]string{gpio.RS: "A0", gpio.Reset: "/RES"}
		},
		Straps: func(p chips.Panel, _ int) string { // §5-1-1
			return "SEL1 " + family.Level(p.Bus == gpio.Bus6800) + ", SEL2 low"
		},
		Connections: func(chips.Panel) []string {
			return []string{"Contrast: a potentiometer, as the module's datasheet shows. Its pins VO and VEE (or VLC) carry up to -25 V: keep them from every other wire."}
		},
		Probe: func(p chips.Panel) family.Probe { return busProbe{p} },
	}
}
