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

// BusTiming returns the bus timing that suits p at any supply voltage. Its Pace adds
// a margin to the datasheet's figures.
func BusTiming(p chips.Panel) gpio.Timing {
	own := dialectOf(p.Chip)
	t := own.busTiming(p)
	t.Pace = safePace
	t.Deselect = holds(csPulse, p, own.deselects)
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
	if p.SplitScreen && p.DualPanel {
		near := p
		near.SplitScreen = false
		return scan{}, limit.Refuse(chips.SplitScreen, near, "a dual panel needs the lower screen blocks for its lower half; leave split_screen out")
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
	own := dialectOf(p.Chip)
	perByte, extra := own.line(p, s.shown)
	rateAt := func(total int) float64 { return float64(p.Clock) / float64((total*perByte+extra)*p.Height) }
	s.total = p.LineLength
	if s.total == 0 || p.FrameRate != 0 {
		rate, err := limit.Rate(p, rateAt(own.longestLine), rateAt(shortest))
		if err != nil {
			return scan{}, err
		}
		clocks := float64(p.Clock) / float64(p.Height*rate)
		s.total = int(math.Round((clocks - float64(extra)) / float64(perByte)))
	}
	s.total = min(max(s.total, shortest), own.longestLine)
	s.frameRate = rateAt(s.total)
	return s, nil
}
