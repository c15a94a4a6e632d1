package gpio_test

import (
	"testing"

	"raiofb/gpio"
)

func TestTimesAreWhatASerialBusTakesOnSlowLines(t *testing.T) {
	timing := gpio.Timing{Setup: 20, Strobe: 100, Hold: 100, Margin: gpio.Margin{Gap: 350 * us, RegisterGap: 500 * us}}
	for _, protocol := range []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB} {
		lines := &slowLines{change: 34 * us}
		bus, err := gpio.NewSerial(lines, gpio.SerialConfig{Protocol: protocol, Wired: everything, Timing: timing})
		must(t, err)
		var want gpio.Times
		lines.spent = 0
		must(t, bus.Write(false, []byte{5, 0}))
		want.Register = lines.spent / 2
		for range 2 { // the first also moves RS
			lines.spent = 0
			must(t, bus.Write(true, []byte{0}))
		}
		want.Data = lines.spent
		if protocol != gpio.FourWireB { // that has a line for each way
			_, want.Turn = lines.Delays()
		}
		if got := bus.Times(); got != want {
			t.Errorf("%s says %+v, and takes %+v", protocol, got, want)
		}
	}
}
