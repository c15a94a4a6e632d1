package ra8835

import (
	"cmp"
	"math"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/gpio"
)

// safePace is within §10-3 for any crystal from 4 MHz up, so that a wrong clock in a
// config loses no write. It also lets edges settle on jumper wires.
const safePace = 1200 * time.Nanosecond

// BusTiming returns the bus timing that suits p at any supply voltage: the
// stricter column of §10-3-1 or §10-3-2, with the longer of its two cycle times.
// Its Pace adds a margin.
func BusTiming(p chips.Panel) gpio.Timing {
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
		Pace:   safePace,
	}
	if p.Bus == gpio.Bus6800 {
		t.Hold = 75 * time.Nanosecond // tOH6
	}
	return t
}

// Check returns the frame rate in Hz that p will get, or a *chips.LimitError.
func Check(p chips.Panel) (float64, error) {
	s, err := solve(p)
	return s.frameRate, err
}

// scan is the figures of §8-1-1, as numbers and not as register values.
type scan struct {
	shown     int // [C/R]
	total     int // [TC/R]
	memory    int
	frameRate float64
}

func solve(p chips.Panel) (scan, error) {
	if err := limit.Check(p, chips.RA8835, 1, Assumptions()...); err != nil {
		return scan{}, err
	}
	s := scan{shown: (p.Width + 7) / 8, memory: cmp.Or(p.Memory, usualMemory)}
	page := s.shown * p.Height
	near := p
	for near.Memory = minMemory; near.Memory < maxMemory && near.Memory < max(s.memory, page); {
		near.Memory *= 2
	}
	if near.Memory != s.memory {
		return scan{}, limit.Refuse(chips.Memory, near,
			"display memory is 8, 16, 32 or 64 KB, and must hold the %d bytes of a %dx%d picture; the nearest is %dKB",
			page, p.Width, p.Height, near.Memory>>10)
	}
	shortest := s.shown + minBlanking
	if p.NoSnow {
		shortest = s.shown + quietBlanking
	}
	rateAt := func(total int) float64 { return float64(p.Clock) / float64((total*clocksPerByte+1)*p.Height) }
	rate, err := limit.Rate(p, rateAt(maxLineLength), rateAt(shortest))
	if err != nil {
		return scan{}, err
	}
	s.total = min(max(lineLength(p.Clock, p.Height, rate), shortest), maxLineLength)
	s.frameRate = rateAt(s.total)
	return s, nil
}

// lineLength solves fOSC = ([TC/R] x 9 + 1) x [L/F] x fFR (§8-1-1) for [TC/R].
func lineLength(clock, lines, rate int) int {
	return int(math.Round((float64(clock)/float64(lines*rate) - 1) / clocksPerByte))
}
