package ra8816_test

import (
	"errors"
	"testing"
	"time"

	"raiofb/chips/ra8816"
	"raiofb/gpio"
)

// analyser notes when CS and SCK change.
type analyser struct {
	gpio.Lines
	now     time.Duration
	levels  gpio.Signals
	cs, sck []time.Duration
}

func (a *analyser) Wait(d time.Duration) { a.now += d }

func (a *analyser) Drive(mask, levels gpio.Signals) error {
	changed := (a.levels ^ levels) & mask
	a.levels ^= changed
	if changed&gpio.CS != 0 {
		a.cs = append(a.cs, a.now)
	}
	if changed&gpio.SCK != 0 {
		a.sck = append(a.sck, a.now)
	}
	return nil
}

func TestSerialFramesAtThePins(t *testing.T) {
	for name, c := range map[string]struct {
		setting             int
		pace                time.Duration
		gaps                bool // the times count from the end of a frame, and not from its start
		register, data, sck time.Duration
	}{
		"default":   {0, 0, true, 500 * us, 350 * us, 2 * us},
		"periods":   {1, 0, false, 500 * us, 350 * us, 2734},
		"paced":     {0, 128 * us, false, 128 * us, 128 * us, us},
		"datasheet": {0, 1, true, 37364, 37364, 200}, // two clocks of 55 kHz and 1 µs; table 9-5
	} {
		for _, protocol := range []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB} {
			timing := ra8816.BusTiming(describe(bus(protocol, 0), assume("serial_wait", c.setting)).Panel).Paced(c.pace)
			a := &analyser{}
			serial, err := gpio.NewSerial(a, gpio.SerialConfig{Protocol: protocol, Wired: gpio.CS | gpio.SCK | gpio.SDA | gpio.SDI | gpio.RS, Timing: timing})
			if err != nil {
				t.Fatal(err)
			}
			a.cs = nil
			a.sck = nil
			if err := errors.Join(serial.Write(false, []byte{5, 0, 6, 0}), serial.Write(true, []byte{0, 0})); err != nil {
				t.Fatal(err)
			}
			from := 0
			if c.gaps {
				from = 1
			}
			got := [3]time.Duration{a.cs[2] - a.cs[from], a.cs[6] - a.cs[4+from], a.sck[2] - a.sck[0]}
			want := [3]time.Duration{c.register, c.data, c.sck}
			if got != want {
				t.Errorf("%s on %s: a register, data and SCK take %v, want %v", name, protocol, got, want)
			}
		}
	}
}
