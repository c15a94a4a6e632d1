package gpio_test

import (
	"testing"
	"time"

	"raiofb/gpio"
)

// slowLines adds up the time that its calls take.
type slowLines struct {
	gpio.Lines
	change, spent time.Duration
}

func (l *slowLines) Drive(_, _ gpio.Signals) error {
	l.spent += l.change
	return nil
}

func (l *slowLines) Wait(d time.Duration)                 { l.spent += d }
func (l *slowLines) Delays() (change, turn time.Duration) { return l.change, 3 * l.change }

func TestTimesAreWhatAParallelBusTakes(t *testing.T) {
	usual := gpio.Timing{Setup: 20, Strobe: 100, Hold: 10, Cycle: 500, RegisterCycle: 250}
	deselecting := usual
	deselecting.Deselect = true
	for _, timing := range []gpio.Timing{usual, deselecting, usual.Paced(time.Microsecond)} {
		for _, bits := range []int{4, 8} {
			lines := &slowLines{change: 34 * time.Microsecond}
			bus, err := gpio.NewParallel(lines, gpio.ParallelConfig{Bits: bits, Wired: gpio.Data | gpio.RS | gpio.WR | gpio.CS, Timing: timing})
			if err != nil {
				t.Fatal(err)
			}
			secondByte := func(rs bool) time.Duration {
				for range 2 {
					lines.spent = 0
					if err := bus.Write(rs, []byte{0x5a}); err != nil {
						t.Fatal(err)
					}
				}
				return lines.spent
			}
			want := gpio.Times{Data: secondByte(true), Register: secondByte(false), Turn: 3 * lines.change}
			if got := bus.Times(); got != want {
				t.Errorf("%d bits with %+v: the bus says %+v, and takes %+v", bits, timing, got, want)
			}
		}
	}
}
