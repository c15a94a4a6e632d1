package ra8816

import (
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/chips/internal/probe"
	"raiofb/gpio"
)

const startUp = 260 * time.Millisecond // §9-3-3 and §6-10

// Facts returns what the family's chips need in wiring, supplies and bus tests, for the chip
// v.
func Facts(v chips.Variant) family.Facts {
	return family.Facts{
		UsualClock:    v.OwnClock,
		ResetClock:    func(p chips.Panel) int { return p.Clock },
		StartUp:       startUp,
		SlowPace:      time.Millisecond,
		Supplies:      []family.Supply{{VDD: 3.3, High: 2.64}}, // §2, table 9-2
		PinNames:      pinNames,
		Straps:        straps,
		FlipsMessages: family.TurnsScan,
		UsualContrast: func(p chips.Panel) float64 {
			_, level := UsualPower(p)
			return level
		},
		Connections: connections,
		Unhealed:    func(p chips.Panel, reads bool) []family.Fault { return family.OutOfStep(p.Bus.Parallel(), reads) },
		Probe:       newProbe,
	}
}

// pinNames follows table 4-5.
func pinNames(p chips.Panel) map[gpio.Signals]string {
	if p.Bus.Parallel() {
		return map[gpio.Signals]string{gpio.RS: "D/C", gpio.Reset: "/RST"}
	}
	return map[gpio.Signals]string{
		gpio.SCK: "SCK (DB0)", gpio.SDA: "SDA (DB1)", gpio.SDO: "SDO (DB1)",
		gpio.SDI: "SDI (DB2)", gpio.RS: "RS (DB2)", gpio.CS: "/CS (DB3)", gpio.Reset: "/RST",
	}
}

// straps follows table 4-5.
func straps(p chips.Panel, address int) string {
	if p.Bus.Parallel() {
		return fmt.Sprintf("P/S high, C86 %s, BIT4 %s", family.Level(p.Bus == gpio.Bus6800), family.Level(p.BusBits == 4))
	}
	db7 := p.Bus == gpio.FourWireA || p.Bus == gpio.FourWireB
	db6 := p.Bus == gpio.ThreeWire || p.Bus == gpio.FourWireB
	pins := fmt.Sprintf("P/S low, DB7 %s, DB6 %s", family.Level(db7), family.Level(db6))
	if p.Bus == gpio.BusI2C {
		pins += fmt.Sprintf(", and the address %06b on /WR, /RD, DB5, DB4, DB3 and DB2", address)
	} else {
		pins += ", /WR and /RD high"
	}
	return pins + ". The chip's own pins /CS, D/C, C86 and BIT4 are tied high too; the bus uses only its DB pins"
}

func connections(p chips.Panel) []string {
	all := []string{"Contrast: the chip makes the LCD voltage, and [contrast] sets it. Its pins VLCD and V0 to V4 carry up to 12 V: keep them from the Pi."}
	if p.Bus == gpio.FourWireB { // §6-1-2
		all = append(all, "Pull SCK up to VDD with 10 kOhm.")
	}
	if p.Keypad != (chips.Matrix{}) { // §6-6, question 1
		all = append(all, "Keys: each switch joins a KST pin (a row of keys in the config) to a KIN pin (a column), through a diode if two may be held at once.")
	}
	if p.KeyPins != 0 { // §6-7
		all = append(all, "Keys on IO pins: each switch goes to GND, with 10 kOhm to VDD.")
	}
	return all
}

func newProbe(chips.Panel) family.Probe {
	// The row addresses do not reach data bits D5 and D6, so those are located by setting SYSR
	// for glasses of 48x32 and 80x32 dots.
	width := func(dots byte) probe.Width {
		return probe.Width{Setting: probe.Setting{Index: byte(regSYSR), Value: (dots/segmentStep - 1) << 4}, LastColumn: dots/8 - 1}
	}
	return probe.Registers{
		MemoryRS: true, StartUp: startUp,
		CursorX: byte(regXCUR), CursorY: byte(regYCUR), RowBits: 5,
		Scratch:   []byte{byte(regASCR), byte(regSCOR), byte(regCSTR)},
		Awake:     probe.Setting{Index: byte(regPWRR)},
		SoftReset: probe.Setting{Index: byte(regPWRR), Value: pwrrSRST},
		Setup:     []probe.Setting{{Index: byte(regMWMR), Value: mwmrGraphics}},
		Widths:    [2]probe.Width{width(48), width(80)},
	}
}
