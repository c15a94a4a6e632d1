package gpio_test

import (
	"testing"
	"time"

	"github.com/warthog618/go-gpiocdev/uapi"

	"raiofb/gpio"
)

// slowKernel takes time for each ioctl, and far more for its first.
type slowKernel struct {
	*scope
	ioctl  time.Duration
	ioctls int
}

func (k *slowKernel) take(d time.Duration) error {
	if k.ioctls == 0 {
		k.now += time.Millisecond
	}
	k.ioctls++
	k.now += d
	return nil
}

func (k *slowKernel) Set(uapi.LineValues) error                    { return k.take(k.ioctl) }
func (k *slowKernel) Get(uapi.LineBitmap) (uapi.LineBitmap, error) { return 0, k.take(k.ioctl) }
func (k *slowKernel) Configure(uapi.LineConfig) error              { return k.take(2 * k.ioctl) }
func (k *slowKernel) Pass(d time.Duration)                         { k.now += d + k.ioctl/4 }
func (k *slowKernel) Now() time.Duration                           { return k.now }

// slowBus returns a bus on a controller whose registers take three times their least.
func slowBus(t *testing.T, s soc, registers bool, timing gpio.Timing) (*gpio.Parallel, *slowKernel) {
	const wired = gpio.Data | gpio.RS | gpio.WR | gpio.RD | gpio.CS
	s.read *= 3
	s.write *= 3
	if s.write == 0 {
		s.write = s.read * 2 / 3
	}
	k := &slowKernel{scope: &scope{soc: s}, ioctl: 25 * us}
	c, _ := gpio.ChardevOn(k, s.label, wire(wired))
	c.MeasureOn(k)
	var lines gpio.Lines = c
	if registers {
		r := registersOn(t, k, s.label, c, wire(wired))
		r.MeasureOn(k)
		lines = r
	}
	if len(k.changes) != 0 {
		t.Errorf("%s: measuring has moved pins: %v", s.label, k.changes)
	}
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
				got := bus.Times()
				if got.Data < took*9/10 || got.Data > took*11/10 || got.Turn != 2*k.ioctl {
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
