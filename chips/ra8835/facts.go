package ra8835

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/gpio"
)

const startUp = 10 * time.Millisecond // §7-8

// Facts returns the family's table.
func Facts(v chips.Variant) family.Facts {
	own := dialectOf(v)
	return family.Facts{
		UsualClock: own.usualClock,
		ResetClock: func(p chips.Panel) int { return p.Clock },
		StartUp:    startUp,
		SlowPace:   20 * time.Microsecond,
		Supplies:   []family.Supply{{VDD: 5, High: own.high5V}, {VDD: 3.3, High: own.high3V}},
		PinNames: func(chips.Panel) map[gpio.Signals]string { // §5-1
			return map[gpio.Signals]string{gpio.RS: "A0", gpio.Reset: "/RES"}
		},
		Straps: func(p chips.Panel, _ int) string { return own.straps(p) },
		Connections: func(chips.Panel) []string {
			return []string{"Contrast: a potentiometer, as the module's datasheet shows. Its pins VO and VEE (or VLC) carry up to -25 V: keep them from every other wire."}
		},
		Probe: func(p chips.Panel) family.Probe { return busProbe{p, own} },
	}
}
