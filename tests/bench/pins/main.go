//go:build bench

// Command pins uses buses on the register path for the benchmark, which runs it in
// qemu-user with count.c. It prints a line about each bus, and then brackets each use of
// that bus with two system calls that make the plugin print its count.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

// repeats is how often each use is made between two brackets.
const repeats = 1000

type bus struct {
	name, chip string
	protocol   gpio.Protocol
	bits       int
	pace       time.Duration
}

var buses = []bus{
	{"RA8835A, datasheet's pace", "ra8835a", gpio.Bus8080, 8, config.DatasheetPace},
	{"RA8835A, default pace", "ra8835a", gpio.Bus8080, 8, 0},
	{"RA8835A, 6800", "ra8835a", gpio.Bus6800, 8, config.DatasheetPace},
	{"S1D13700", "s1d13700", gpio.Bus8080, 8, config.DatasheetPace},
	{"RA8806, 4 bits", "ra8806", gpio.Bus8080, 4, config.DatasheetPace},
}

func main() {
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "pins:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	memory, err := os.CreateTemp("", "raiofb-registers")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, memory.Close(), os.Remove(memory.Name())) }()
	if err := memory.Truncate(1 << 20); err != nil {
		return err
	}
	for _, controller := range []string{"bcm2835", "bcm2711", "rp1"} {
		for _, b := range buses {
			fmt.Printf("%s\t%s\n", controller, b.name)
			if err := b.measure(memory.Name(), "pinctrl-"+controller); err != nil {
				return err
			}
		}
	}
	return nil
}

// noKernel takes no instructions for what the kernel would do.
type noKernel struct{}

func (noKernel) Drive(_, _ gpio.Signals) error            { return nil }
func (noKernel) Float(gpio.Signals) error                 { return nil }
func (noKernel) Sense(gpio.Signals) (gpio.Signals, error) { return 0, nil }
func (noKernel) Wait(time.Duration)                       {}

// measure makes the uses in the order of the benchmark's columns.
func (b bus) measure(path, label string) error {
	chip, err := chips.Lookup(b.chip)
	if err != nil {
		return err
	}
	spec := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 10e6, Bus: b.protocol, BusBits: b.bits}
	wiring := config.EmulatedBus(spec, true)
	wiring.Pace = b.pace
	wiring.Wired |= gpio.Busy
	pins := gpio.Pins{}
	for s := wiring.Wired; s != 0; s &= s - 1 {
		pins[s&-s] = len(pins) * 11 % 28
	}
	registers, err := gpio.RegistersInMemory(path, label, noKernel{}, pins)
	if err != nil {
		return err
	}
	port, bus, err := panel.Connect(registers, spec, wiring)
	if err != nil {
		return err
	}
	data := make([]byte, repeats)
	for i := range data {
		data[i] = byte(i * 37)
	}
	each := func(use func(i int) error) error {
		return count(func() error {
			for i := range repeats {
				if err := use(i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return errors.Join(
		bus.Write(true, data[:1]),
		count(func() error { return bus.Write(true, data) }),
		each(func(i int) error { return bus.Write(i&1 != 0, data[i:i+1]) }),
		each(func(i int) error {
			if err := bus.Idle(); err != nil {
				return err
			}
			return bus.Write(true, data[i:i+1])
		}),
		count(func() error { return bus.Read(true, data) }),
		each(func(int) error {
			_, err := port.Busy()
			return err
		}),
		registers.Close(),
	)
}

func count(use func() error) error {
	os.Getppid()
	defer os.Getppid()
	return use()
}
