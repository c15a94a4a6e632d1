package ra8835

import (
	"cmp"
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/chips/internal/limit"
	"raiofb/gpio"
)

// traits holds what differs between the chips that have this command set.
type traits struct {
	busTiming func(chips.Panel) gpio.Timing
	// lineClocks returns the clocks of a byte time, and the extra clocks of each line.
	lineClocks    func(p chips.Panel, stride int) (perByte, extra int)
	maxLineLength int // in byte times
	usualClock    int
	high5V        float64 // the lowest voltage that an input takes as high, at a VDD of 5 V
	high3V        float64 // the same at 3.3 V
	straps        func(chips.Panel) string

	needsAllParams bool // a list of parameters may not be cut short
	joinsBanks     bool // M1 puts the two banks of user glyphs side by side
	hasGrayScale   bool // it has the command GRAYSCALE
	hasStatus      bool // it has a status flag
	pulsesCS       bool // a driver that is known to work had to raise /CS after each cycle
}

func traitsOf(v chips.Variant) traits {
	if v.Name == "s1d13700" {
		// Sections are those of Epson's specification: see doc.go.
		return traits{
			busTiming: s1d13700Timing, lineClocks: s1d13700LineClocks, straps: s1d13700Straps,
			maxLineLength: 255, // §10.3.1, REG[04h]
			usualClock:    32_000_000,
			high5V:        4, high3V: 2.4, // §6, the strobes' Schmitt inputs
			needsAllParams: true, // table 11-1
			hasGrayScale:   true, // §11.1.12
			pulsesCS:       true, // Cafe Logic's library
		}
	}
	return traits{
		busTiming: ra8835Timing, straps: ra8835Straps,
		lineClocks:    func(chips.Panel, int) (int, int) { return clocksPerByte, 1 }, // §8-1-1
		maxLineLength: maxLineLength,
		usualClock:    10_000_000,
		// Version 3.0, §10-2, note 3: the control pins are Schmitt inputs, which rise
		// at typically 0.75 VDD.
		high5V: 3.75, high3V: 2.48,
		joinsBanks: true, hasStatus: true,
	}
}

// ra8835Timing is the stricter column of §10-3-1 or §10-3-2, with the longer of its
// two cycle times.
func ra8835Timing(p chips.Panel) gpio.Timing {
	tCC := 150 * time.Nanosecond // and tEW; also covers tDS and tACC
	tAW := 10 * time.Nanosecond  // tAW6; tAW8 is 0, but this keeps the edges in order
	if p.Chip.LongStrobe {
		// U8g2 has these from the datasheet of Seiko's G242C, an SED1330 module.
		tCC, tAW = 220*time.Nanosecond, 30*time.Nanosecond
	}
	t := gpio.Timing{
		Setup:  tAW,
		Strobe: tCC,
		Hold:   55 * time.Nanosecond, // tOH8; also covers tAH8 and tDH8
		Cycle:  limit.Clocks(4, p.Clock) + tCC + 30*time.Nanosecond,
	}
	if p.Bus == gpio.Bus6800 {
		t.Hold = 75 * time.Nanosecond // tOH6
	}
	return t
}

// s1d13700Timing is the stricter column of §7.3.2 and §7.3.5.
func s1d13700Timing(p chips.Panel) gpio.Timing {
	const ns = time.Nanosecond
	return gpio.Timing{
		Setup:  10 * ns,                                                       // t1, t2
		Strobe: max(limit.Clocks(5, p.Clock), limit.Clocks(4, p.Clock)+20*ns), // t11, t9
		Hold:   55 * ns,                                                       // t8
		Gap:    limit.Clocks(5, p.Clock) + 2*ns,                               // t12, from a write to a read
	}
}

// s1d13700LineClocks follows §15.1.1, which pads a line to a multiple of 16 bytes.
func s1d13700LineClocks(p chips.Panel, stride int) (perByte, extra int) {
	divide := clockDivide(p)
	padding := (16 - stride%16) % 16
	return 2 * divide, divide * padding
}

func clockDivide(p chips.Panel) int { return cmp.Or(p.ClockDivide, chips.UsualClockDivide) }

// minParams returns the fewest of params that the chip accepts: the first alone, or all of
// them.
func (t traits) minParams(params []byte) []byte {
	if t.needsAllParams {
		return params
	}
	return params[:1]
}

func ra8835Straps(p chips.Panel) string { // §5-1-1
	return "SEL1 " + family.Level(p.Bus == gpio.Bus6800) + ", SEL2 low"
}

func s1d13700Straps(p chips.Panel) string { // §5.3
	divide := clockDivide(p)
	return fmt.Sprintf("CNF4 high, CNF3 %s, CNF2 low; CNF1 %s and CNF0 %s for clock_divide = %d",
		family.Level(p.Bus == gpio.Bus6800), family.Level(divide == 16), family.Level(divide == 8), divide)
}
