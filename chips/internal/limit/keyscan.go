package limit

import (
	"cmp"
	"math"
	"slices"
	"time"

	"raiofb/chips"
)

// keyScanTolerance is the largest factor by which a chip's nearest rate or debounce time may
// differ from the one wanted. Each of a chip's values is twice the one before, so every value
// within their range passes.
const keyScanTolerance = 1.5

// KeyScanner lists the timings that a chip's key scanner supports on one panel.
type KeyScanner struct {
	Rates   []float64 // scans a second, by their code in the register
	Samples []int     // scans for which a switch must be steady, by their code
	// UsualRate and UsualSamples are the default codes, for a panel that sets no timing.
	UsualRate, UsualSamples int
}

// KeyTiming is one timing of a KeyScanner, and its codes.
type KeyTiming struct {
	chips.KeyScan
	RateCode, SamplesCode byte
}

func (s KeyScanner) timing(rate, samples int) KeyTiming {
	debounce := time.Duration(float64(s.Samples[samples]) / s.Rates[rate] * float64(time.Second))
	return KeyTiming{chips.KeyScan{Rate: s.Rates[rate], Debounce: debounce}, byte(rate), byte(samples)}
}

// Choose returns the timing that is nearest to what p asks for, or refuses it. It
// keeps as near to the usual rate as the debounce time allows.
func (s KeyScanner) Choose(p chips.Panel) (KeyTiming, error) {
	want := p.KeyScan
	usual := s.timing(s.UsualRate, s.UsualSamples)
	var timings []KeyTiming
	for rate := range s.Rates {
		for samples := range s.Samples {
			timings = append(timings, s.timing(rate, samples))
		}
	}
	rateOf := func(t KeyTiming) float64 { return t.Rate }
	debounceOf := func(t KeyTiming) float64 { return float64(t.Debounce) }
	near := p
	if want.Rate != 0 {
		timings = keepNearest(timings, want.Rate, rateOf)
		near.KeyScan.Rate = timings[0].Rate
		if factor(want.Rate, near.KeyScan.Rate) > keyScanTolerance {
			return KeyTiming{}, Refuse(chips.ScanRate, near, "the %s cannot scan its keys at %g Hz: it does %.0f to %.0f Hz; the nearest is scan_rate = %.0f",
				p.Chip.Name, want.Rate, slices.Min(s.Rates), slices.Max(s.Rates), near.KeyScan.Rate)
		}
	}
	nearest := keepNearest(timings, float64(cmp.Or(want.Debounce, usual.Debounce)), debounceOf)
	best := keepNearest(nearest, usual.Rate, rateOf)[0]
	if want.Debounce == 0 || factor(float64(want.Debounce), debounceOf(best)) <= keyScanTolerance {
		return best, nil
	}
	slices.SortFunc(timings, func(a, b KeyTiming) int { return cmp.Compare(a.Debounce, b.Debounce) })
	condition := ""
	if want.Rate != 0 {
		condition = " at this scan_rate"
	}
	near.KeyScan.Debounce = best.Debounce
	return KeyTiming{}, Refuse(chips.Debounce, near, `the %s cannot debounce for %v%s: it does %v to %v; the nearest is debounce = "%v"`,
		p.Chip.Name, want.Debounce, condition, rounded(timings[0].Debounce), rounded(timings[len(timings)-1].Debounce), rounded(best.Debounce))
}

func rounded(d time.Duration) time.Duration { return d.Round(10 * time.Microsecond) }

// factor returns the larger of two values divided by the smaller, or +Inf unless both are
// positive.
func factor(a, b float64) float64 {
	if !(a > 0 && b > 0) {
		return math.Inf(1)
	}
	return max(a/b, b/a)
}

// keepNearest returns the timings whose value is nearest to want, with a tolerance of 1% for
// rounding.
func keepNearest(timings []KeyTiming, want float64, value func(KeyTiming) float64) []KeyTiming {
	least := math.Inf(1)
	for _, t := range timings {
		least = min(least, factor(want, value(t)))
	}
	return slices.DeleteFunc(slices.Clone(timings), func(t KeyTiming) bool { return factor(want, value(t)) > 1.01*least })
}
