package gpio_test

import (
	"testing"

	"raiofb/gpio"
)

func TestTimesAreWhatASerialBusTakesOnSlowLines(t *testing.T) {
	timing := gpio.Timing{Setup: 20, Strobe: 100, Hold: 100, Margin: gpio.Margin{Gap: 350 * us, RegisterGap: 500 * us}}
	for _, protocol := range []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB} {
		lines := &slowLines{change: 34 * us}
		bus, err := gpio.NewSerial(lines, gpio.SerialConfig{Protocol: protocol, Wired: allSignals, Timing: timing})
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

func TestTimesAreWhatASerialBusTakesOnSlowRegisters(t *testing.T) {
	timing := gpio.Timing{Setup: 20, Strobe: 400, Hold: 400, Gap: 1500}
	for _, s := range socs {
		r, k := slowBoard(t, s, true, gpio.CS|gpio.SCK|gpio.SDA)
		bus, err := gpio.NewSerial(r, gpio.SerialConfig{Protocol: gpio.ThreeWire, Wired: gpio.CS | gpio.SCK | gpio.SDA, Timing: timing})
		must(t, err)
		start := k.now
		must(t, bus.Write(true, []byte{0}))
		took := k.now - start
		if got := bus.Times().Data; got < took*9/10 || got > took*11/10 {
			t.Errorf("%s: the bus says %v, and a byte takes %v", s.label, got, took)
		}
	}
}
