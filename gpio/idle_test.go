package gpio_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

func openBus(lines gpio.Lines, protocol gpio.Protocol, wired gpio.Signals) (gpio.Bus, error) {
	switch {
	case protocol.Parallel():
		return gpio.NewParallel(lines, gpio.ParallelConfig{Protocol: protocol, Wired: wired, Reads: true})
	case protocol == gpio.BusI2C:
		return gpio.NewI2CBus(&messages{}, lines, gpio.I2CConfig{Memory: 1, Wired: wired, Reads: true})
	}
	return gpio.NewSerial(lines, gpio.SerialConfig{Protocol: protocol, Wired: wired, Reads: true})
}

// A line that is left floating picks up noise, and a chip that is left in reset harms its glass.
func TestTheLevelsOfABusAtRest(t *testing.T) {
	const parallel, serial = gpio.CS | gpio.Reset | gpio.Dir, gpio.CS | gpio.Reset | gpio.SCK
	for protocol, c := range map[gpio.Protocol]struct{ high, low gpio.Signals }{
		gpio.Bus8080:   {parallel | gpio.WR | gpio.RD, gpio.Data | gpio.RS},
		gpio.Bus6800:   {parallel, gpio.Data | gpio.RS | gpio.E | gpio.RW},
		gpio.ThreeWire: {serial, gpio.SDA},
		gpio.FourWireA: {serial, gpio.SDA | gpio.RS},
		gpio.FourWireB: {serial, gpio.SDI},
		gpio.BusI2C:    {gpio.Reset, 0},
	} {
		p := &probe{levels: allSignals &^ c.high}
		bus, err := openBus(p, protocol, allSignals)
		must(t, err)
		if p.driven != c.high|c.low || p.levels&p.driven != c.high {
			t.Errorf("%s starts with %v driven, and %v high", protocol, p.driven, p.levels&p.driven)
		}
		must(t, errors.Join(bus.Write(false, []byte{7}), bus.Read(false, make([]byte, 1)), bus.Idle()))
		if p.driven != c.high|c.low || p.levels&c.high != c.high {
			t.Errorf("%s rests with %v driven, and %v high", protocol, p.driven, p.levels&p.driven)
		}
		p.calls = 0
		must(t, bus.Idle())
		if p.calls != 0 {
			t.Errorf("%s makes %d calls to stay at rest", protocol, p.calls)
		}
	}
}

func TestEachLineThatABusNeedsIsAskedFor(t *testing.T) {
	for protocol, needed := range map[gpio.Protocol]gpio.Signals{
		gpio.Bus8080:   gpio.Data | gpio.RS | gpio.WR | gpio.RD,
		gpio.Bus6800:   gpio.Data | gpio.RS | gpio.E | gpio.RW,
		gpio.ThreeWire: gpio.CS | gpio.SCK | gpio.SDA,
		gpio.FourWireA: gpio.CS | gpio.SCK | gpio.SDA | gpio.RS,
		gpio.FourWireB: gpio.CS | gpio.SCK | gpio.SDI | gpio.SDO,
	} {
		_, err := openBus(&probe{}, protocol, allSignals&^needed)
		if want := fmt.Sprintf("%s bus needs %v", protocol, needed); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// A daemon that was killed in a read leaves the chip and the shifter driving. An
// RA8835A does so for 55 ns after the strobe, or 75 ns on a 6800 bus (tOH).
func TestAnInheritedReadEndsWithNoContention(t *testing.T) {
	for protocol, lines := range map[gpio.Protocol]struct{ all, before, strobe gpio.Signals }{
		gpio.Bus8080: {gpio.WR | gpio.RD, gpio.WR | gpio.RD, gpio.RD},
		gpio.Bus6800: {gpio.E | gpio.RW, gpio.RW, gpio.E},
	} {
		for _, readHigh := range []bool{false, true} {
			m, err := emu.New(emu.Config{
				Chip: "ra8835a", Width: 32, Height: 32, Clock: 10e6, Bus: protocol,
				Shifter: true, ShifterReadHigh: readHigh, ShifterTiming: true,
			})
			must(t, err)
			m.Wait(time.Second)
			levels := lines.before
			if readHigh {
				levels |= gpio.Dir
			}
			must(t, m.Drive(lines.all|gpio.RS|gpio.Dir, levels))
			m.Wait(us)
			must(t, m.Drive(lines.strobe, ^levels))
			m.Wait(us)
			// With no timing and no CS, the bus's own least wait is all that there is.
			_, err = gpio.NewParallel(m, gpio.ParallelConfig{
				Protocol: protocol, Wired: lines.all | gpio.Data | gpio.RS | gpio.Dir, DirReadHigh: readHigh,
			})
			if err != nil || len(m.Violations()) != 0 {
				t.Errorf("%s, read high %v: %v, %v", protocol, readHigh, err, m.Violations())
			}
		}
	}
}

func TestAnInheritedAccessGetsItsRest(t *testing.T) {
	timing := gpio.Timing{Gap: 5 * us, Margin: gpio.Margin{RegisterGap: 8 * us}}
	for kind, c := range map[string]struct {
		first, second edge
		rest          time.Duration
	}{
		"parallel": {rise(gpio.WR), rise(gpio.CS), 5 * us},
		"serial":   {rise(gpio.CS), rise(gpio.SCK), 8 * us},
	} {
		p := &probe{}
		times := record(p)
		_, err := buses(timing, false)[kind](p)
		must(t, err)
		times.want(t, kind, c.first, c.second, c.rest)
	}
}

func TestAFrameThatBreaksOffLeavesTheSerialBusAtRest(t *testing.T) {
	p := &probe{}
	bus, err := buses(gpio.Timing{Hold: 100}, false)["serial"](p)
	must(t, err)
	must(t, bus.Write(true, []byte{0}))
	times := record(p)
	p.failAt = p.calls + 3 // after CS and SCK have fallen
	err = bus.Write(true, []byte{0})
	if want := gpio.CS | gpio.SCK; !errors.Is(err, errBroken) || p.levels&want != want {
		t.Fatalf("%v are high after %v", p.levels, err)
	}
	must(t, bus.Write(true, []byte{0}))
	times.want(t, "SCK high", rise(gpio.SCK), fall(gpio.SCK), 100)
}

// If an index were kept, the next index would be sent as its value, and every later
// register would be out of step.
func TestAnIndexIsForgottenAfterAResetOrARefusedRead(t *testing.T) {
	for name, interrupt := range map[string]func(gpio.Bus) error{
		"a reset":        func(b gpio.Bus) error { return b.Reset(0) },
		"a refused read": func(b gpio.Bus) error { return b.Read(false, make([]byte, 1)) },
	} {
		for _, kind := range []string{"serial", "i2c"} {
			p := &probe{}
			bus, err := buses(gpio.Timing{Gap: us}, false)[kind](p)
			must(t, err)
			must(t, bus.Write(false, []byte{7}))
			if err := interrupt(bus); (err == nil) != (name == "a reset") {
				t.Errorf("%s, %s: %v", kind, name, err)
			}
			p.now = 0
			must(t, bus.Write(false, []byte{7}))
			if p.now != 0 {
				t.Errorf("%s: after %s, an index is sent as a value", kind, name)
			}
		}
	}
}

func TestHalfAByteIsAWriteAtItsOwnRS(t *testing.T) {
	p := &probe{}
	bus, err := gpio.NewParallel(p, gpio.ParallelConfig{Protocol: gpio.Bus6800, Bits: 4, Wired: allSignals})
	must(t, err)
	var latched []gpio.Signals
	p.onEdge = func(p *probe, _, fell gpio.Signals) {
		if fell&gpio.E != 0 {
			latched = append(latched, p.levels&^gpio.Reset)
		}
	}
	must(t, errors.Join(bus.WriteNibble(true, 9), bus.WriteNibble(false, 6)))
	if want := []gpio.Signals{gpio.Dir | gpio.RS | 9, gpio.Dir | 6}; !slices.Equal(latched, want) {
		t.Errorf("the chip latches %v, want %v", latched, want)
	}
}
