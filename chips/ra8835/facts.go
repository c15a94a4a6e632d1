package ra8835

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/gpio"
)

const startUp = 10 * time.Millisecond // §7-8

// Facts returns what the bring-up tools need to know of the chip v: its supplies, pins and
// straps, and how to test a bus to it.
func Facts(v chips.Variant) family.Facts {
	traits := traitsOf(v)
	return family.Facts{
		UsualClock:    traits.usualClock,
		ResetClock:    func(p chips.Panel) int { return p.Clock },
		StartUp:       startUp,
		SlowPace:      20 * time.Microsecond,
		FlipsMessages: family.TurnsScan,
		UsualContrast: family.MiddleContrast,
		Supplies:      []family.Supply{{VDD: 5, High: traits.high5V}, {VDD: 3.3, High: traits.high3V}},
		PinNames: func(chips.Panel) map[gpio.Signals]string { // §5-1
			return map[gpio.Signals]string{gpio.RS: "A0", gpio.Reset: "/RES"}
		},
		Straps: func(p chips.Panel, _ int) string { return traits.straps(p) },
		Connections: func(chips.Panel) []string {
			return []string{"Contrast: the pins for the LCD voltage carry up to -25 V. Keep them from every other wire."}
		},
		Unhealed: unhealed,
		Probe:    func(p chips.Panel) family.Probe { return busProbe{p, traits} },
	}
}

// unhealed lists the faults that repair cannot cure. They arise because Refresh leaves SYSTEM
// SET out, and Check cannot read its registers.
func unhealed(p chips.Panel, reads bool) []family.Fault {
	const repeat = `system_set = "unseen" in [assume] heals it within 5 s, but may blink the glass every 3 s.`
	switch {
	case systemSet.In(p) == 0:
		return nil
	case reads:
		return []family.Fault{{What: "a flipped bit in the scan's settings", OtherCures: repeat}}
	}
	return []family.Fault{{What: "a brown-out or an unplugged module", OtherCures: repeat + " With reads, it heals with no blink."}}
}
