package ra8835

import (
	"cmp"
	"math"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/gpio"
)

// safePace satisfies §10-3 for any crystal from 4 MHz up, so that no write is lost if the
// config has the wrong clock. It also lets edges settle on jumper wires.
const safePace = 1200 * time.Nanosecond

// BusTiming returns the bus timing that suits p at any supply voltage. Its Pace adds
// a margin to the datasheet's figures.
func BusTiming(p chips.Panel) gpio.Timing {
	traits := traitsOf(p.Chip)
	t := traits.busTiming(p)
	t.Pace = safePace
	t.Deselect = assumed(csPulse, p, traits.pulsesCS)
	return t
}

// Check validates p without touching a chip. It returns the frame rate in Hz that p will get,
// or a [*chips.LimitError].
func Check(p chips.Panel) (float64, error) {
	s, err := newScan(p)
	return s.frameRate, err
}

// scan holds the figures of §8-1-1. They are counts, which are one more than the register
// values.
type scan struct {
	stride     int // [C/R]: the bytes shown in a line, which is also the pitch AP
	lineLength int // [TC/R]: the byte times of a line, with its blanking
	memory     int // the bytes of display memory
	frameRate  float64
}

func newScan(p chips.Panel) (scan, error) {
	if err := limit.Check(p, chips.RA8835, 1, Assumptions()...); err != nil {
		return scan{}, err
	}
	if p.SplitScreen && p.DualPanel {
		near := p
		near.SplitScreen = false
		return scan{}, limit.Refuse(chips.SplitScreen, near, "a dual panel needs the lower screen blocks for its lower half; leave split_screen out")
	}
	s := scan{stride: (p.Width + 7) / 8, memory: cmp.Or(p.Memory, usualMemory)}
	page := s.stride * p.Height
	near := p
	for near.Memory = minMemory; near.Memory < maxMemory && near.Memory < max(s.memory, page); {
		near.Memory *= 2
	}
	if near.Memory != s.memory {
		return scan{}, limit.Refuse(chips.Memory, near,
			"display memory is 8, 16, 32 or 64 KB, and must hold the %d bytes of a %dx%d picture; the nearest is %dKB",
			page, p.Width, p.Height, near.Memory>>10)
	}
	shortest := s.stride + minBlanking
	if p.NoSnow {
		shortest = s.stride + noSnowBlanking
	}
	traits := traitsOf(p.Chip)
	perByte, extra := traits.lineClocks(p, s.stride)
	rateAt := func(lineLength int) float64 { return float64(p.Clock) / float64((lineLength*perByte+extra)*p.Height) }
	s.lineLength = p.LineLength
	if s.lineLength == 0 || p.FrameRate != 0 {
		rate, err := limit.Rate(p, rateAt(traits.maxLineLength), rateAt(shortest))
		if err != nil {
			return scan{}, err
		}
		clocks := float64(p.Clock) / float64(p.Height*rate)
		s.lineLength = int(math.Round((clocks - float64(extra)) / float64(perByte)))
	}
	s.lineLength = min(max(s.lineLength, shortest), traits.maxLineLength)
	s.frameRate = rateAt(s.lineLength)
	return s, nil
}
