package gpio_test

import (
	"testing"
	"time"

	"github.com/warthog618/go-gpiocdev/uapi"

	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

// slowKernel takes time for each ioctl.
type slowKernel struct {
	*scope
	ioctl       time.Duration
	ioctls      int
	interrupted int // the number of an ioctl that takes far longer
}

func (k *slowKernel) take(d time.Duration) error {
	k.ioctls++
	if k.ioctls == k.interrupted {
		k.now += time.Millisecond
	}
	k.now += d
	return nil
}

func (k *slowKernel) Set(uapi.LineValues) error                    { return k.take(k.ioctl) }
func (k *slowKernel) Get(uapi.LineBitmap) (uapi.LineBitmap, error) { return 0, k.take(k.ioctl) }
func (k *slowKernel) Configure(uapi.LineConfig) error              { return k.take(8 * k.ioctl) }
func (k *slowKernel) Delay(d time.Duration)                        { k.now += d + k.ioctl/4 }
func (k *slowKernel) Now() time.Duration                           { return k.now }

// slowBoard returns the lines of a controller whose accesses take three times the fastest
// known.
func slowBoard(t *testing.T, s soc, registers bool, wired gpio.Signals) (gpio.Lines, *slowKernel) {
	s.read *= 3
	s.write *= 3
	if s.write == 0 {
		s.write = s.read * 2 / 3
	}
	k := &slowKernel{scope: &scope{soc: s}, ioctl: 25 * us}
	c, _ := gpio.ChardevOn(k, s.label, wire(wired))
	c.MeasureOn(k)
	if !registers {
		return c, k
	}
	r := registersOn(t, k, s.label, c, wire(wired))
	r.MeasureOn(k)
	return r, k
}

func slowBus(t *testing.T, s soc, registers bool, timing gpio.Timing) (*gpio.Parallel, *slowKernel) {
	const wired = gpio.Data | gpio.RS | gpio.WR | gpio.RD | gpio.CS
	lines, k := slowBoard(t, s, registers, wired)
	bus, err := gpio.NewParallel(lines, gpio.ParallelConfig{Wired: wired, Timing: timing, Reads: true})
	must(t, err)
	return bus, k
}

func TestTimesFollowTheSpeedOfTheBoard(t *testing.T) {
	usual := gpio.Timing{Setup: 20, Strobe: 150, Hold: 55, Cycle: 580}
	deselecting := usual
	deselecting.Deselect = true
	for _, s := range socs {
		for _, registers := range []bool{false, true} {
			for _, timing := range []gpio.Timing{usual, deselecting, usual.Paced(1200)} {
				bus, k := slowBus(t, s, registers, timing)
				data := make([]byte, 100)
				start := k.now
				must(t, bus.Write(true, data))
				took := (k.now - start) / time.Duration(len(data))
				k.interrupted = k.ioctls + 1
				got := bus.Times()
				if got.Data < took*9/10 || got.Data > took*11/10 || got.Turn != 8*k.ioctl {
					t.Errorf("%s, registers %v, %+v: the bus says %+v, and a byte takes %v", s.label, registers, timing, got, took)
				}
			}
		}
	}
}

func TestATurnOfTheRegistersIsOneIoctl(t *testing.T) {
	for _, s := range socs {
		bus, k := slowBus(t, s, true, gpio.Timing{})
		must(t, bus.Write(true, []byte{0x5a}))
		k.ioctls = 0
		must(t, bus.Read(false, make([]byte, 2)))
		must(t, bus.Write(true, []byte{1, 2}))
		if k.ioctls != 2 {
			t.Errorf("%s: two turns take %d ioctls", s.label, k.ioctls)
		}
	}
}

// The kernel puts back the levels that it knows whenever directions are set.
func TestMeasuringMovesNoPin(t *testing.T) {
	spec := module(t, "ra8816", 16, 32, 0, gpio.Bus8080, 0)
	for _, s := range socs {
		wiring := config.EmulatedBus(spec, false)
		m, err := panel.NewEmulator(spec, wiring)
		must(t, err)
		b := &board{soc: s, t: t, module: m, pins: wire(wiring.Wired)}
		c := b.claim()
		r := registersOn(t, b, s.label, c, b.pins)
		must(t, r.Drive(gpio.Data|gpio.RS, 0))
		must(t, r.Drive(gpio.Data|gpio.RS, 0x5a|gpio.RS))
		c.MeasureOn(m)
		r.MeasureOn(m)
		r.Delays()
		b.flush()
		if got := b.signals(b.latch); got != 0x5a|gpio.RS {
			t.Errorf("%s: %v are high", s.label, got)
		}
	}
}

// Registers must not change a line that only the character device has driven.
func TestRegistersLeaveTheKernelsOwnOutputsAlone(t *testing.T) {
	spec := module(t, "ra8816", 16, 32, 0, gpio.Bus8080, 0)
	for _, s := range socs {
		wiring := config.EmulatedBus(spec, false)
		m, err := panel.NewEmulator(spec, wiring)
		must(t, err)
		b := &board{soc: s, t: t, module: m, pins: wire(wiring.Wired)}
		c := b.claim()
		must(t, c.Drive(gpio.RS, gpio.RS))
		r := registersOn(t, b, s.label, c, b.pins)
		must(t, r.Drive(gpio.Data, 0))
		must(t, r.Float(gpio.Data))
		c.MeasureOn(m)
		r.Delays()
		b.flush()
		if got := b.signals(b.latch); got != gpio.RS {
			t.Errorf("%s: %v are high", s.label, got)
		}
	}
}

// stoppedClock is one whose step is longer than any measurement.
type stoppedClock struct{}

func (stoppedClock) Now() time.Duration { return 0 }

func TestWaitsAreLongEnoughOnAFasterBoard(t *testing.T) {
	const wait = 600 * time.Nanosecond
	for _, s := range socs {
		for _, c := range []struct {
			name    string
			speed   time.Duration // as a multiple of the fastest known
			stopped bool
		}{{"twice as fast", 2, false}, {"a coarse clock", 1, true}} {
			m := &scope{soc: s}
			m.read /= c.speed
			m.write /= c.speed
			r := registersOn(t, m, s.label, m, wire(gpio.WR))
			if c.stopped {
				r.MeasureOn(stoppedClock{})
			} else {
				r.MeasureOn(&slowKernel{scope: m})
			}
			start := m.now
			r.Wait(wait)
			if took := m.now - start; took < wait || took > 2*wait {
				t.Errorf("%s, %s: a wait of %v takes %v", s.label, c.name, wait, took)
			}
		}
	}
}
