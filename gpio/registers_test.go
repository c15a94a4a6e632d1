package gpio_test

import (
	"errors"
	"testing"
	"time"

	"raiofb/gpio"
)

// countedMemory is registers that count their writes.
type countedMemory struct{ stores int }

func (m *countedMemory) Load(int) uint32   { return 0 }
func (m *countedMemory) Store(int, uint32) { m.stores++ }

// The Chardev outlives its Registers, and restores the levels that it knows whenever a
// direction changes.
func TestClosedRegistersLeaveTheKernelKnowingTheLevels(t *testing.T) {
	kernel := &probe{}
	r, err := gpio.RegistersOn(&countedMemory{}, "", "pinctrl-bcm2835", kernel, gpio.Pins{gpio.Reset: 5, gpio.CS: 13, gpio.Int: 40})
	must(t, err)
	must(t, errors.Join(r.Drive(gpio.Reset|gpio.CS, gpio.CS), r.Drive(gpio.Reset|gpio.CS, gpio.Reset), r.Close()))
	if kernel.levels != gpio.Reset {
		t.Errorf("the kernel takes %v to be high", kernel.levels)
	}
}

// Queued writes reach an RP1 25 ns apart, and a read follows the last of them at once.
func TestAPi5SamplesAWholeWaitAfterAnEdge(t *testing.T) {
	const tick, synchroniser = 25 * time.Nanosecond, 25 * time.Nanosecond
	for _, waits := range [][]time.Duration{{25}, {130}, {50, 50}} {
		m := &countedMemory{}
		r, err := gpio.RegistersOn(m, "", "pinctrl-rp1", nullLines{}, gpio.Pins{gpio.RD: 12, 1: 4})
		must(t, err)
		must(t, errors.Join(r.Drive(gpio.RD, gpio.RD), r.Drive(gpio.RD, 0)))
		m.stores = 0
		want := synchroniser
		for _, d := range waits {
			r.Wait(d)
			want += d
		}
		_, err = r.Sense(1)
		if got := time.Duration(m.stores) * tick; err != nil || got < want {
			t.Errorf("after waits of %v it samples at %v, want %v; %v", waits, got, want, err)
		}
	}
}
