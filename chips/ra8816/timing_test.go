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

// framesAtThePins returns the rests after a register's frame and after one of data, the
// periods of those frames, and the period of SCK.
func framesAtThePins(t *testing.T, protocol gpio.Protocol, timing gpio.Timing) (rests, periods [2]time.Duration, sck time.Duration) {
	t.Helper()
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
	rests = [2]time.Duration{a.cs[2] - a.cs[1], a.cs[6] - a.cs[5]}
	periods = [2]time.Duration{a.cs[2] - a.cs[0], a.cs[6] - a.cs[4]}
	return rests, periods, a.sck[2] - a.sck[0]
}

func TestEachPaceChangesOnlyItsOwnPart(t *testing.T) {
	const twoClocks = 37364 // of 55 kHz, and 1 µs
	type times struct{ register, data, sck time.Duration }
	for name, c := range map[string]struct {
		setting        int
		pace           time.Duration
		paces          gpio.Paces
		rests, periods times // 0 is not looked at
	}{
		"fast graphics":  {paces: gpio.Paces{Graphics: 1}, rests: times{500 * us, twoClocks, 0}, periods: times{sck: 2 * us}},
		"slow graphics":  {paces: gpio.Paces{Graphics: 900 * us}, rests: times{register: 500 * us}, periods: times{0, 900 * us, 2 * us}},
		"fast registers": {paces: gpio.Paces{Register: 1}, rests: times{twoClocks, 350 * us, 0}, periods: times{sck: 2 * us}},
		"a fast clock":   {paces: gpio.Paces{Clock: 1}, rests: times{500 * us, 350 * us, 0}, periods: times{sck: 200}},
		"a slow clock":   {paces: gpio.Paces{Clock: 50 * us}, rests: times{500 * us, 350 * us, 0}, periods: times{sck: 50 * us}},
		"with periods":   {setting: 1, paces: gpio.Paces{Graphics: 100 * us}, periods: times{500 * us, 100 * us, 2734}},
		"with a pace":    {pace: 512 * us, paces: gpio.Paces{Graphics: 100 * us}, periods: times{512 * us, 100 * us, 4 * us}},
		"all, and a pace": {
			pace: 512 * us, paces: gpio.Paces{Register: 200 * us, Graphics: 100 * us, Clock: us}, periods: times{200 * us, 100 * us, us},
		},
	} {
		for _, protocol := range []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB} {
			p := describe(bus(protocol, 0), assume("serial_wait", c.setting), paces(c.paces)).Panel
			rests, periods, sck := framesAtThePins(t, protocol, ra8816.BusTiming(p).Paced(c.pace))
			got := []time.Duration{rests[0], rests[1], periods[0], periods[1], sck}
			for i, want := range []time.Duration{c.rests.register, c.rests.data, c.periods.register, c.periods.data, c.periods.sck} {
				if want != 0 && got[i] != want {
					t.Errorf("%s on %s: the rests, periods and SCK are %v, want %v at %d", name, protocol, got, want, i)
				}
			}
		}
	}
}

func TestEveryBusTakesWhatItsTimesSay(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		var graphics []time.Duration
		for _, each := range []gpio.Paces{{}, {Graphics: 1}, {Register: 900 * us, Clock: 10 * us}} {
			r := start(t, bus, paces(each))
			second := func(rs bool, data ...byte) time.Duration {
				r.must(r.port.Bus.Write(rs, data))
				began := r.now()
				r.must(r.port.Bus.Write(rs, data))
				return r.now() - began
			}
			data, register := second(true, 0), second(false, 5, 0)
			if says := r.port.Times; says.Data != data || says.Register != register/2 {
				t.Errorf("%+v: the bus says %+v, and takes %v and %v", each, says, data, register/2)
			}
			graphics = append(graphics, data)
		}
		if faster := graphics[1] < graphics[0]; faster == describe(bus).Bus.Parallel() {
			t.Errorf("a byte of graphics takes %v", graphics)
		}
	})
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
			rests, frames, sck := framesAtThePins(t, protocol, timing)
			if c.gaps {
				frames = rests
			}
			got := [3]time.Duration{frames[0], frames[1], sck}
			want := [3]time.Duration{c.register, c.data, c.sck}
			if got != want {
				t.Errorf("%s on %s: a register, data and SCK take %v, want %v", name, protocol, got, want)
			}
		}
	}
}
