package gpio_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"raiofb/gpio"
)

// probe is a logic analyser. It notes something at each edge that a chip acts on.
type probe struct {
	levels, driven gpio.Signals
	onEdge         func(p *probe, rose, fell gpio.Signals)
	log            strings.Builder
	answer         []gpio.Signals // for each Sense in turn
	now            time.Duration
	calls, failAt  int
}

var errBroken = errors.New("broken")

func (p *probe) fail() error {
	p.calls++
	if p.calls == p.failAt {
		return errBroken
	}
	return nil
}

func (p *probe) Drive(mask, levels gpio.Signals) error {
	if err := p.fail(); err != nil {
		return err
	}
	changed := (p.levels ^ levels) & mask
	p.levels ^= changed
	p.driven |= mask
	if p.onEdge != nil {
		p.onEdge(p, changed&levels, changed&^levels)
	}
	return nil
}

func (p *probe) Float(mask gpio.Signals) error {
	p.driven &^= mask
	return p.fail()
}

func (p *probe) Wait(d time.Duration) { p.now += d }

func (p *probe) Sense(mask gpio.Signals) (levels gpio.Signals, _ error) {
	if len(p.answer) > 0 {
		levels, p.answer = p.answer[0], p.answer[1:]
	}
	return levels & mask, p.fail()
}

func (p *probe) bit(s gpio.Signals) int { return int(min(p.levels&s, 1)) }

const allSignals = gpio.Signals(1<<23 - 1)

// access writes a register in two calls, reads one, and writes a byte of memory.
func access(bus gpio.Bus) (byte, error) {
	got := []byte{0xff}
	for _, step := range []func() error{
		func() error { return bus.Write(false, []byte{0x11}) },
		func() error { return bus.Write(false, []byte{0xf8, 0x07}) },
		func() error { return bus.Read(false, got) },
		func() error { return bus.Write(true, []byte{0xa3}) },
		bus.Idle,
	} {
		if err := step(); err != nil {
			return 0, err
		}
	}
	return got[0], nil
}

// A daemon that was killed may have left its strobe active.
func TestAnInheritedCycleEndsBeforeCSRises(t *testing.T) {
	p := &probe{levels: allSignals &^ (gpio.CS | gpio.WR), onEdge: func(p *probe, rose, _ gpio.Signals) {
		rose &= gpio.CS | gpio.WR
		if rose != 0 {
			fmt.Fprint(&p.log, rose, " ")
		}
	}}
	if _, err := gpio.NewParallel(p, gpio.ParallelConfig{Wired: allSignals}); err != nil || p.log.String() != "WR CS " {
		t.Errorf("the lines rise as %q; %v", p.log.String(), err)
	}
}

func TestSerialFrames(t *testing.T) {
	for _, c := range []struct {
		protocol gpio.Protocol
		rsFirst  bool
		want     string // z is a clock with SDA left to the chip
	}{
		{gpio.ThreeWire, false, "[000001000111111000][1000000111zzzzzzzz][0110100011]"},
		{gpio.ThreeWire, true, "[000001000111111000][0100000111zzzzzzzz][1010100011]"},
		{gpio.FourWireA, false, "[00001000111111000][100000111zzzzzzzz]RS[010100011]"},
		{gpio.FourWireB, false, "[000001000111111000][100000011111111111][0110100011]"},
	} {
		p := &probe{answer: []gpio.Signals{allSignals, 0, 0, 0, 0, 0, allSignals, 0}}
		bus, err := gpio.NewSerial(p, gpio.SerialConfig{Protocol: c.protocol, Wired: allSignals, Reads: true, RSFirst: c.rsFirst})
		must(t, err)
		p.onEdge = func(p *probe, rose, fell gpio.Signals) {
			switch {
			case rose == gpio.SCK && p.driven&(gpio.SDA|gpio.SDI) == 0:
				p.log.WriteString("z")
			case rose == gpio.SCK:
				fmt.Fprint(&p.log, p.bit(gpio.SDA|gpio.SDI))
			default:
				p.log.WriteString(map[[2]gpio.Signals]string{{0, gpio.CS}: "[", {gpio.CS, 0}: "]", {gpio.RS, 0}: "RS"}[[2]gpio.Signals{rose, fell}])
			}
		}
		if got, err := access(bus); got != 0x82 || err != nil || p.log.String() != c.want {
			t.Errorf("%s: read %#x, %v; sent\n%s, want\n%s", c.protocol, got, err, &p.log, c.want)
		}
	}
}

func TestParallelCycles(t *testing.T) {
	for _, c := range []struct {
		gpio.ParallelConfig
		want string // RS:data at the end of each write strobe
		read byte
	}{
		{gpio.ParallelConfig{}, "0:11 0:f8 0:7 read 1:a3 ", 0x5c},
		{gpio.ParallelConfig{Protocol: gpio.Bus6800, DirReadHigh: true}, "0:11 0:f8 0:7 read 1:a3 ", 0x5c},
		{gpio.ParallelConfig{Bits: 4}, "0:1 0:1 0:f 0:8 0:0 0:7 read read 1:a 1:3 ", 0xc2},
		{gpio.ParallelConfig{Protocol: gpio.Bus6800, Bits: 4, LowNibbleFirst: true}, "0:1 0:1 0:8 0:f 0:7 0:0 read read 1:3 1:a ", 0x2c},
	} {
		p := &probe{answer: []gpio.Signals{0x5c, 0xf2}}
		c.Wired = allSignals
		c.Reads = true
		bus, err := gpio.NewParallel(p, c.ParallelConfig)
		must(t, err)
		idle := p.levels
		p.onEdge = func(p *probe, rose, fell gpio.Signals) {
			reading := rose&gpio.RD != 0 || fell&gpio.E != 0 && p.levels&gpio.RW != 0
			switch {
			case rose&(gpio.WR|gpio.RD) == 0 && fell&gpio.E == 0:
			case p.levels&gpio.CS != 0 || (p.bit(gpio.Dir) == 1) != (reading == c.DirReadHigh) || reading != (p.driven&gpio.Data == 0):
				t.Errorf("%+v: a cycle with %v high and %v driven", c, p.levels, p.driven)
			case reading:
				p.log.WriteString("read ")
			default:
				fmt.Fprintf(&p.log, "%d:%x ", p.bit(gpio.RS), byte(p.levels))
			}
		}
		if got, err := access(bus); got != c.read || err != nil || p.log.String() != c.want {
			t.Errorf("%+v: read %#x, %v; sent %s", c, got, err, &p.log)
		}
		must(t, errors.Join(bus.Read(true, make([]byte, 1)), bus.Idle(), bus.Reset(time.Second)))
		if p.levels&^gpio.RS != idle || p.driven&gpio.Nibble == 0 || p.now < time.Second {
			t.Errorf("%+v: idle with %v high", c, p.levels)
		}
		p.onEdge = nil
		if err := bus.WriteNibble(false, 9); (err == nil) != (c.Bits == 4) || err == nil && byte(p.levels) != 9 {
			t.Errorf("%+v: half a byte: %v", c, err)
		}
	}
}

type messages struct{ strings.Builder }

func (m *messages) Transfer(address int, write, read []byte) error {
	fmt.Fprintf(m, "%#x:%x+%d ", address, write, copy(read, "\x42"))
	return nil
}

func TestI2CMessages(t *testing.T) {
	var m messages
	bus, err := gpio.NewI2CBus(&m, nil, gpio.I2CConfig{Register: 0x20, Memory: 0x21, Reads: true})
	must(t, err)
	got, err := access(bus)
	must(t, errors.Join(err, bus.Read(true, make([]byte, 2))))
	if want := "0x20:11f8+0 0x20:07+1 0x21:a3+0 0x21:+1 0x21:+1 "; got != 0x42 || m.String() != want {
		t.Errorf("read %#x; sent %s, want %s", got, &m, want)
	}
	if bus.Read(false, make([]byte, 1)) == nil || bus.Reset(0) == nil {
		t.Error("a read with no index, or a reset with no line, was taken")
	}
}

// buses makes one of each kind.
func buses(timing gpio.Timing, reads bool) map[string]func(gpio.Lines) (gpio.Bus, error) {
	return map[string]func(gpio.Lines) (gpio.Bus, error){
		"parallel": func(l gpio.Lines) (gpio.Bus, error) {
			return gpio.NewParallel(l, gpio.ParallelConfig{Wired: allSignals, Timing: timing, Reads: reads})
		},
		"serial": func(l gpio.Lines) (gpio.Bus, error) {
			return gpio.NewSerial(l, gpio.SerialConfig{Protocol: gpio.FourWireA, Wired: allSignals, Timing: timing, Reads: reads})
		},
		"i2c": func(l gpio.Lines) (gpio.Bus, error) {
			return gpio.NewI2CBus(&messages{}, l, gpio.I2CConfig{Memory: 1, Wired: allSignals, Timing: timing, Reads: reads})
		},
	}
}

func TestPaceNeverGoesBelowTheDatasheet(t *testing.T) {
	timing := gpio.Timing{Strobe: 100, Hold: 100, Cycle: 4000, Pace: 350_000}
	for pace, want := range map[time.Duration]time.Duration{0: 350_000, 1: 4000, 50_000: 50_000, 10_000_000: 10_000_000} {
		for name, create := range buses(timing.Paced(pace), false) {
			p := &probe{}
			bus, err := create(p)
			must(t, err)
			must(t, bus.Write(true, []byte{0}))
			p.now = 0
			must(t, bus.Write(true, make([]byte, 10)))
			if p.now != 10*want {
				t.Errorf("%s at pace %v: %v a byte", name, pace, p.now/10)
			}
		}
	}
}

func TestAWriteOnlyBusNeverReads(t *testing.T) {
	for name, create := range buses(gpio.Timing{}, false) {
		p := &probe{}
		bus, err := create(p)
		must(t, err)
		p.calls = 0
		if bus.Read(true, make([]byte, 1)) == nil || p.calls != 0 {
			t.Errorf("%s: %d calls", name, p.calls)
		}
	}
}

func TestNoFailureOfTheLinesIsLost(t *testing.T) {
	for name, create := range buses(gpio.Timing{}, true) {
		for n := 1; ; n++ {
			p := &probe{failAt: n}
			bus, err := create(p)
			if err == nil {
				_, err = access(bus)
			}
			if p.calls < n {
				break
			}
			if !errors.Is(err, errBroken) {
				t.Fatalf("%s: call %d failed, and the error is %v", name, n, err)
			}
		}
	}
}

func TestWrongWiringIsRefusedBeforeAPinMoves(t *testing.T) {
	p := &probe{}
	parallel := func(c gpio.ParallelConfig) error { _, err := gpio.NewParallel(p, c); return err }
	serial := func(c gpio.SerialConfig) error { _, err := gpio.NewSerial(p, c); return err }
	_, address := gpio.NewI2CBus(nil, p, gpio.I2CConfig{Memory: 0x80, Wired: allSignals})
	for says, err := range map[string]error{
		"needs D4+D5+D6+D7": parallel(gpio.ParallelConfig{Wired: gpio.Nibble | gpio.RS | gpio.WR}),
		"needs RW":          parallel(gpio.ParallelConfig{Protocol: gpio.Bus6800, Wired: allSignals &^ gpio.RW, Reads: true}),
		"with 5":            parallel(gpio.ParallelConfig{Bits: 5, Wired: allSignals}),
		"needs SDO":         serial(gpio.SerialConfig{Protocol: gpio.FourWireB, Wired: allSignals &^ gpio.SDO, Reads: true}),
		"not a serial bus":  serial(gpio.SerialConfig{Protocol: gpio.BusI2C, Wired: allSignals}),
		"7-bit":             address,
	} {
		if err == nil || !strings.Contains(err.Error(), says) || p.calls != 0 {
			t.Errorf("want %q, got %v after %d calls", says, err, p.calls)
		}
	}
}
