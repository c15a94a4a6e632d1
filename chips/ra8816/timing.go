package ra8816

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/gpio"
)

const (
	// Table 9-8 asks for 150 ms after a reset, at 100 kHz.
	afterReset       = 150 * time.Millisecond
	afterResetClocks = 15_000
	// §6-10 gives "around 250 ms" for the oscillator to start.
	afterWake = 300 * time.Millisecond
	// §5-2 asks for this after SRST or MCLR.
	afterCommand = 50 * time.Microsecond
	// Question 8 asks for more than 17 and 33 clocks after a character. These
	// leave room for an oscillator that is a quarter slower than the config says.
	halfWidthClocks, fullWidthClocks = 24, 45
	// Question 8 asks for more than this between any two accesses.
	accessClocks = 2
	// At the datasheet's speed, real chips lose serial writes. These delays are the only known
	// fix (github.com/7om-Balancist/Wheel_Robot, luby_lcd.c).
	afterData, afterRegister = 350 * time.Microsecond, 500 * time.Microsecond
	serialClock              = 2 * time.Microsecond
)

// BusTiming returns the bus timing for p.
func BusTiming(p chips.Panel) gpio.Timing {
	gap := limit.Clocks(accessClocks, p.Clock) + time.Microsecond
	switch {
	case p.Bus.Parallel():
		// Tables 9-3 and 9-4.
		t := gpio.Timing{
			Setup: 10 * time.Nanosecond, Strobe: 90 * time.Nanosecond, Hold: 10 * time.Nanosecond,
			Cycle: 400 * time.Nanosecond, RegisterCycle: 200 * time.Nanosecond,
		}
		if p.Chip.LongStrobe { // only the FAQ's timing is known for it
			t.Gap = gap
		}
		return t
	case p.Bus == gpio.BusI2C:
		// Together with the time of the I2C transfer at 100 kHz, these paces add up to
		// afterData and afterRegister.
		return gpio.Timing{Gap: gap, Pace: 150 * time.Microsecond, RegisterPace: 210 * time.Microsecond, Paces: p.Paces}
	}
	// Tables 9-5 to 9-7A.
	t := gpio.Timing{
		Setup: 20 * time.Nanosecond, Strobe: 100 * time.Nanosecond, Hold: 100 * time.Nanosecond, Cycle: 3600 * time.Nanosecond,
		Gap: gap, Paces: p.Paces,
	}
	if serialWait.In(p) == 1 {
		t.Pace, t.RegisterPace = afterData, afterRegister
	} else {
		t.Margin = gpio.Margin{Gap: afterData, RegisterGap: afterRegister, Clock: serialClock}
	}
	return t
}

// Check returns the frame rate in Hz that p will get, or a *chips.LimitError.
func Check(p chips.Panel) (float64, error) {
	if err := limit.Check(p, chips.RA8816, 1, Assumptions()...); err != nil {
		return 0, err
	}
	if _, err := chooseKeyTiming(p); err != nil {
		return 0, err
	}
	rate := frameRate(p)
	if p.FrameRate != 0 && p.FrameRate != rate {
		near := p
		near.FrameRate = 0
		return 0, limit.Refuse(chips.FrameRate, near,
			"the %s has no choice of frame rate: its oscillator gives about %d Hz; leave frame_rate out", p.Chip.Name, rate)
	}
	return float64(rate), nil
}

func frameRate(p chips.Panel) int { return max(scanRate.In(p), 1) }
