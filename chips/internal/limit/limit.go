// Package limit holds the checks of a panel that every command set shares.
package limit

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"raiofb/chips"
)

// Refuse returns a *chips.LimitError for the setting s. nearest is the panel with the nearest
// valid value of that setting.
func Refuse(s chips.Setting, nearest chips.Panel, format string, args ...any) error {
	return &chips.LimitError{Setting: s, Nearest: nearest, Reason: fmt.Sprintf(format, args...)}
}

// MHz formats a frequency as a config would give it; below 1 MHz, in kHz.
func MHz(hz int) string {
	if hz < 1e6 {
		return strconv.FormatFloat(float64(hz)/1e3, 'f', -1, 64) + "kHz"
	}
	return strconv.FormatFloat(float64(hz)/1e6, 'f', -1, 64) + "MHz"
}

// Check tests every field of p, except the frame rate, against the table of variants. The
// other arguments describe the driver: its family, the number that widths must be a multiple
// of, and its assumptions.
func Check(p chips.Panel, family chips.Family, widthStep int, assumptions ...chips.Assumption) error {
	if p.Chip.Family != family {
		return fmt.Errorf("chip %q does not have the %s command set", p.Chip.Name, family)
	}
	if err := checkSize(p, widthStep); err != nil {
		return err
	}
	for _, check := range []func(chips.Panel) error{checkModule, checkBus, checkDisplay, checkRoutes, checkPower, checkInput} {
		if err := check(p); err != nil {
			return err
		}
	}
	return checkAssumptions(p, assumptions)
}

// Both datasheets use 70 Hz in their examples, so that is the default frame rate. If the
// crystal cannot give it, the default is the nearest rate that it can give, provided that this
// is from lowestDefault to highestDefault.
const (
	usualRate      = 70
	lowestDefault  = 50
	highestDefault = 150
)

// Rate returns the frame rate to aim for, given the range that p's size and
// crystal allow. A rate within half a hertz of the range counts as inside it.
func Rate(p chips.Panel, slowest, fastest float64) (int, error) {
	lo, hi := max(int(math.Round(slowest)), 1), max(int(math.Round(fastest)), 1)
	want := p.FrameRate
	if want == 0 {
		want = usualRate
	}
	near := p
	near.FrameRate = min(max(want, lo), hi)
	if near.FrameRate == want || p.FrameRate == 0 && near.FrameRate >= lowestDefault && near.FrameRate <= highestDefault {
		return near.FrameRate, nil
	}
	return 0, Refuse(chips.FrameRate, near,
		"the %s cannot scan %dx%d at %d Hz with a %s clock: it does %d to %d Hz; the nearest is frame_rate = %d",
		p.Chip.Name, p.Width, p.Height, want, MHz(p.Clock), lo, hi, near.FrameRate)
}

// Clocks returns how long n periods of a clock last, rounded up to whole
// nanoseconds.
func Clocks(n, hz int) time.Duration {
	period := (time.Second + time.Duration(hz) - 1) / time.Duration(max(hz, 1))
	return time.Duration(n) * period
}
