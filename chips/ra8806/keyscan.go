package ra8806

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
)

// §5-2, KSCR1.
const (
	keyPulseClocks = 160 // for each KOUT line, doubled KF times
	maxKF          = 7
	eightSamples   = 1 // KSAMP
)

// longestUsualScan makes 8 scans debounce for 4 to 9 ms at any crystal.
const longestUsualScan = 1100 * time.Microsecond

// KeyScan returns the timing with which the keys of p are scanned. It is zero
// unless p passes Check and has a keypad.
func KeyScan(p chips.Panel) chips.KeyScan {
	s, _ := solve(p) // zero on an error
	return s.keys.KeyScan
}

func solveKeys(p chips.Panel) (limit.KeyTiming, error) {
	if p.Keypad == (chips.Matrix{}) {
		return limit.KeyTiming{}, nil
	}
	scanner := limit.KeyScanner{Samples: []int{4, 8, 16, 32}, UsualSamples: eightSamples}
	for kf := range maxKF + 1 {
		clocks := p.Keypad.Outs * keyPulseClocks << kf
		scanner.Rates = append(scanner.Rates, float64(p.Clock)/float64(clocks))
		if limit.Clocks(clocks, p.Clock) <= longestUsualScan {
			scanner.UsualRate = kf
		}
	}
	return scanner.Choose(p)
}
