package ra8803

import (
	"cmp"
	"image"
	"math"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/chips/internal/twopage"
	"raiofb/gpio"
)

// pllClocks returns the system clocks that MISC bits 1:0 select, §5-2. The first
// is the one after reset.
func pllClocks() []int { return []int{3e6, 4e6, 8e6, 12e6} }

// resetCycle is the shortest bus cycle until MISC has been written.
func resetCycle() time.Duration { return limit.Clocks(2, pllClocks()[0]) }

// usualPace gives a strobe of 500 ns. A Linux driver for a real RA8822 waits 300 ns
// before it samples a read (github.com/jasonyen62/EKG, IPMS_Driver/ra8822.cpp).
const usualPace = time.Microsecond

// BusTiming returns the bus timing for p. The datasheet gives none, so this is
// the RA8806's, at a pace that leaves a margin.
func BusTiming(p chips.Panel) gpio.Timing {
	clock := p.Clock
	if p.BusBits == 4 { // a driver can wait between bytes, but not between nibbles
		clock = pllClocks()[0]
	}
	return twopage.BusTiming(clock).Paced(usualPace)
}

// Check returns the frame rate in Hz that p will get, or a *chips.LimitError.
func Check(p chips.Panel) (float64, error) {
	s, err := solve(p)
	return s.frameRate, err
}

// grayRate is aimed for in gray mode, which flickers unless the scan is faster
// than usual (§7-10). Its two pages then get 70 frames a second each.
const grayRate = 140

// scan is the settings that follow from the size and the clock.
type scan struct {
	page      image.Point
	extended  bool
	ckb       byte // MISC bits 1:0
	sccr      byte
	frameRate float64
	keys      limit.KeyTiming
}

func solve(p chips.Panel) (scan, error) {
	if err := limit.Check(p, chips.RA8803, 8, Assumptions()...); err != nil {
		return scan{}, err
	}
	var s scan
	s.page, s.extended = twopage.Page(p)
	// Any other clock comes from outside (§6-7-2), and the choice does not matter.
	s.ckb = byte(max(slices.Index(pllClocks(), p.Clock), 0))

	// §5-2, SCCR = SCLK x DW / (Seg x Com x FRM), and at least 16 / DW.
	dots := s.page.X * s.page.Y
	bits := cmp.Or(p.DriverBits, 4)
	if s.extended {
		dots *= 2
	}
	product := float64(p.Clock) * float64(bits) / float64(dots)
	least := float64(16 / bits)
	rate, err := limit.Rate(p, product/math.MaxUint8, product/least)
	if err != nil {
		return scan{}, err
	}
	if p.Gray && p.FrameRate == 0 {
		rate = max(rate, grayRate)
	}
	sccr := min(max(math.Round(product/float64(rate)), least), math.MaxUint8)
	s.sccr = byte(sccr)
	s.frameRate = product / sccr
	s.keys, err = solveKeys(p, s.frameRate)
	return s, err
}
