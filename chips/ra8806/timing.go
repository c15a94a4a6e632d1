package ra8806

import (
	"cmp"
	"image"
	"math"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/chips/internal/twopage"
	"raiofb/gpio"
)

// BusTiming returns the bus timing for p, from tables 6-1 and 6-2.
func BusTiming(p chips.Panel) gpio.Timing { return twopage.BusTiming(p.Clock) }

// Check returns the frame rate in Hz that p will get, or a *chips.LimitError.
func Check(p chips.Panel) (float64, error) {
	s, err := solve(p)
	return s.frameRate, err
}

// scan is the settings that follow from the size and the crystal, §6-2-4 and §6-8.
type scan struct {
	page      image.Point
	pwmDivide byte // PCR bits 3:0
	xck       byte // MISC bits 3:2
	itcr      byte
	frameRate float64
	keys      limit.KeyTiming
}

// The tables of appendix B use no ITCR below 1.
const minITCR, maxITCR = 1, 255

// xckOrder is the shift clocks to try: CLK/2, /4 and /8 as in appendix B, and
// CLK itself last. The fastest that fits leaves the longest idle time on each
// line, in which a write causes no flicker (§6-14).
var xckOrder = [...]byte{2, 1, 0, 3}

// line is the scan of one panel with one shift clock.
type line struct {
	perSecond float64 // shift clocks that each line gets in a second
	shifts    int     // COM_SCAN
}

func newLine(p chips.Panel, xck byte) line {
	page, extended := twopage.Page(p)
	l := line{
		perSecond: float64(p.Clock) / float64(int(8>>xck)*page.Y),
		shifts:    page.X / cmp.Or(p.DriverBits, 4),
	}
	if extended {
		l.shifts *= 2
	}
	return l
}

func (l line) rate(itcr int) float64 { return l.perSecond / float64(l.shifts+itcr) }
func (l line) itcr(rate int) int     { return int(math.Round(l.perSecond/float64(rate))) - l.shifts }

func solve(p chips.Panel) (scan, error) {
	if err := limit.Check(p, chips.RA8806, 8, Assumptions()...); err != nil {
		return scan{}, err
	}
	s, err := solveRate(p)
	if err != nil {
		return scan{}, err
	}
	s.page, _ = twopage.Page(p)
	s.pwmDivide, err = solvePWM(p)
	if err != nil {
		return scan{}, err
	}
	s.keys, err = solveKeys(p)
	return s, err
}

// The default PWM rates, in Hz. A contrast circuit filters the PWM, and needs it as fast as in
// §6-8's example. A backlight's transistor should switch no faster than the eye needs.
const contrastRate, backlightRate = 20_000, 500

// solvePWM returns the divider that comes nearest to the rate asked for.
func solvePWM(p chips.Panel) (byte, error) {
	setting, rate := chips.Backlight, backlightRate
	if p.Contrast == chips.PWM {
		setting, rate = chips.Contrast, contrastRate
	}
	near := p
	fastest := p.Clock / 256
	near.PWMRate = min(max(p.PWMRate, 1), fastest)
	if p.PWMRate != 0 && p.PWMRate != near.PWMRate {
		return 0, limit.Refuse(setting, near, "with a %s clock the PWM runs at 1 to %d Hz, not %d; the nearest is pwm_rate = %d",
			limit.MHz(p.Clock), fastest, p.PWMRate, near.PWMRate)
	}
	divide := math.Round(math.Log2(float64(fastest) / float64(cmp.Or(p.PWMRate, rate))))
	return byte(min(max(divide, 0), pcrMaxDivide)), nil
}

func solveRate(p chips.Panel) (scan, error) {
	rate, err := limit.Rate(p, newLine(p, 0).rate(maxITCR), newLine(p, 3).rate(minITCR))
	if err != nil {
		return scan{}, err
	}
	var best scan
	for _, xck := range xckOrder {
		l := newLine(p, xck)
		exact := l.itcr(rate)
		itcr := min(max(exact, minITCR), maxITCR)
		s := scan{xck: xck, itcr: byte(itcr), frameRate: l.rate(itcr)}
		if itcr == exact {
			return s, nil
		}
		// At either end of the range, the rounded rate can lie just outside it.
		if best.itcr == 0 || math.Abs(s.frameRate-float64(rate)) < math.Abs(best.frameRate-float64(rate)) {
			best = s
		}
	}
	return best, nil
}
