package ra8816

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
)

// The settings of KEYR, §5-2. The auto scan's timing is added to autoScan, and a
// strobe to manualScan.
const (
	autoScan   = keyrKSB | keyrKAUTO | keyrIRE
	manualScan = keyrKSB | keyrKSTBSEL
)

// The smallest values in tables 5-7 and 5-8. Each step of KDB doubles the rounds, and each
// step of KF the pulse.
const (
	minRounds     = 8
	shortestPulse = 256 * time.Microsecond
)

// keyTiming is the KDB and KF bits of KEYR.
type keyTiming byte

// pulse is how long the chip stays on one strobe.
func (t keyTiming) pulse() time.Duration { return shortestPulse << (t & keyrKF) }

// round is one scan of the matrix. The 9.182 ms in table 5-8 is a misprint of 8.192.
func (t keyTiming) round() time.Duration { return keyStrobes * t.pulse() }

func (t keyTiming) rounds() int             { return minRounds << (t & keyrKDB >> keyrKDBShift) }
func (t keyTiming) debounce() time.Duration { return time.Duration(t.rounds()) * t.round() }

// findTime is how long the auto scan is given to report a key that is closed as it
// starts. It allows for a slow oscillator.
func (t keyTiming) findTime() time.Duration { return 2 * t.debounce() }

// chooseKeyTiming returns the timing that is nearest to what p asks for, or refuses it.
func chooseKeyTiming(p chips.Panel) (keyTiming, error) {
	var scanner limit.KeyScanner
	for code := range keyTiming(4) {
		scanner.Rates = append(scanner.Rates, 1/code.round().Seconds())
		scanner.Samples = append(scanner.Samples, (code << keyrKDBShift).rounds())
	}
	chosen, err := scanner.Choose(p)
	return keyTiming(chosen.SamplesCode<<keyrKDBShift | chosen.RateCode), err
}

// KeyScan returns the timing in effect for a panel that has a keypad and has passed Check.
func KeyScan(p chips.Panel) chips.KeyScan {
	t, _ := chooseKeyTiming(p)
	return chips.KeyScan{Rate: 1 / t.round().Seconds(), Debounce: t.debounce()}
}
