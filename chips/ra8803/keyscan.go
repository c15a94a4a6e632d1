package ra8803

import (
	"raiofb/chips"
	"raiofb/chips/internal/limit"
)

// §5-2, KSCR.
const (
	maxKF        = 7 // the scan runs at 2 << KF times the frame rate
	eightSamples = 2 // KDT
)

// leastUsualRate, in scans a second, makes 8 of them debounce for 5 to 10 ms.
const leastUsualRate = 800

// KeyScan returns the timing with which the keys of p are scanned. It is zero
// unless p passes Check and has a keypad.
func KeyScan(p chips.Panel) chips.KeyScan {
	s, _ := solve(p) // zero on an error
	return s.keys.KeyScan
}

func solveKeys(p chips.Panel, frameRate float64) (limit.KeyTiming, error) {
	if p.Keypad == (chips.Matrix{}) {
		return limit.KeyTiming{}, nil
	}
	scanner := limit.KeyScanner{Samples: []int{2, 4, 8, 16}, UsualSamples: eightSamples}
	for kf := range maxKF + 1 {
		rate := frameRate * float64(int(2)<<kf)
		scanner.Rates = append(scanner.Rates, rate)
		if rate < leastUsualRate {
			scanner.UsualRate = min(kf+1, maxKF)
		}
	}
	return scanner.Choose(p)
}
