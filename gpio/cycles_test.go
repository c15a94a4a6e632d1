package gpio_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"raiofb/gpio"
)

// registersOn puts a model of the registers under gpio.Registers. The test of the
// assembly replaces it.
var registersOn = func(t testing.TB, m gpio.Memory, label string, kernel gpio.Lines, pins gpio.Pins) *gpio.Registers {
	r, err := gpio.RegistersOn(m, "", label, kernel, pins)
	must(t, err)
	return r
}

// change is the levels of the pins from some time on.
type change struct {
	at     time.Duration
	levels uint32
}

// scope is a controller and a kernel that record each change of the pins. What is read
// depends on the time.
type scope struct {
	nullLines
	soc
	pins    gpio.Pins
	now     time.Duration
	levels  uint32
	changes []change
}

func (s *scope) show(levels uint32) {
	if levels != s.levels {
		s.levels = levels
		s.changes = append(s.changes, change{s.now, levels})
	}
}

func (s *scope) Load(int) uint32 {
	s.now += s.read
	return uint32(s.now) * 0x9e3779b1
}

func (s *scope) Store(offset int, value uint32) {
	s.now += s.write
	switch offset {
	case s.set:
		s.show(s.levels | value)
	case s.clear:
		s.show(s.levels &^ value)
	case s.toggle:
		s.show(s.levels ^ value)
	}
}

func (s *scope) Drive(mask, levels gpio.Signals) error {
	s.now += us
	var pins, high uint32
	for signal, pin := range s.pins {
		pins |= uint32(min(mask&signal, 1)) << pin
		high |= uint32(min(mask&levels&signal, 1)) << pin
	}
	s.show(s.levels&^pins | high)
	return nil
}

func (s *scope) Wait(d time.Duration) { s.now += d }

func randomBus(random *rand.Rand) gpio.ParallelConfig {
	some := func(most int) time.Duration { return time.Duration(random.IntN(most) * random.IntN(2)) }
	c := gpio.ParallelConfig{
		Protocol: gpio.Bus8080, Bits: 4 << random.IntN(2), Reads: true, LowNibbleFirst: random.IntN(2) == 0,
		Wired: gpio.Data | gpio.RS | gpio.WR | gpio.RD | gpio.Reset | gpio.Signals(random.Uint32())&(gpio.CS|gpio.Dir),
		Timing: gpio.Timing{
			Setup: some(120), Strobe: some(300), Hold: some(100), Cycle: some(700), RegisterCycle: some(400),
			Pace: some(1300), Deselect: random.IntN(2) == 0,
		},
	}
	if random.IntN(2) == 0 {
		c.Protocol = gpio.Bus6800
		c.Wired ^= gpio.WR | gpio.RD | gpio.E | gpio.RW
	}
	return c
}

// randomOperations returns all that it reads.
func randomOperations(t *testing.T, bus *gpio.Parallel, bits int, random *rand.Rand) (read []byte) {
	for range 30 {
		rs, data := random.IntN(2) == 0, make([]byte, random.IntN(4))
		if random.IntN(40) == 0 {
			data = make([]byte, 126+random.IntN(5))
		}
		for i := range data {
			data[i] = []byte{0, 0xff, byte(random.Uint32())}[min(random.IntN(6), 2)]
		}
		switch use := random.IntN(10); {
		case use == 0:
			must(t, bus.Read(rs, data))
			read = append(read, data...)
		case use == 1:
			must(t, bus.Idle())
		case use == 2:
			must(t, bus.Reset(time.Duration(random.IntN(3000))))
		case use == 3 && bits == 4:
			must(t, bus.WriteNibble(rs, byte(random.Uint32())))
		default:
			must(t, bus.Write(rs, data))
		}
	}
	return read
}

func TestScriptsMoveThePinsAsDriveAndWaitDo(t *testing.T) {
	for _, s := range socs {
		for seed := range uint64(60) {
			var changes [2][]change
			var read [2][]byte
			cfg := randomBus(rand.New(rand.NewPCG(seed, 0)))
			for i := range 2 {
				m := &scope{soc: s, pins: wire(cfg.Wired)}
				bus, err := gpio.NewParallel(registersOn(t, m, s.label, m, m.pins), cfg)
				must(t, err)
				if i == 1 && !bus.DropScripts() {
					t.Fatalf("%+v has no scripts", cfg)
				}
				read[i] = randomOperations(t, bus, cfg.Bits, rand.New(rand.NewPCG(seed, 1)))
				changes[i] = m.changes
			}
			if !slices.Equal(changes[0], changes[1]) || !slices.Equal(read[0], read[1]) {
				t.Fatalf("%s, seed %d, %+v: %s; read % x, want % x", s.label, seed, cfg, difference(changes[0], changes[1]), read[0], read[1])
			}
		}
	}
}

func difference[T comparable](got, want []T) string {
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	return fmt.Sprintf("from number %d on there is %+v, want %+v", i, got[i:min(i+3, len(got))], want[i:min(i+3, len(want))])
}

func TestClosedRegistersRunNoScript(t *testing.T) {
	const wired = gpio.Data | gpio.RS | gpio.WR | gpio.RD | gpio.CS
	r, _ := mapped(t, "pinctrl-bcm2835", wire(wired))
	bus, err := gpio.NewParallel(r, gpio.ParallelConfig{Wired: wired, Reads: true})
	must(t, err)
	must(t, bus.Write(true, []byte{1}))
	must(t, r.Close())
	if bus.Write(true, []byte{1}) == nil || bus.Read(true, []byte{1}) == nil || bus.Idle() == nil {
		t.Error("a bus on closed registers can be used")
	}
}
