package panel

import (
	"errors"
	"fmt"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

// Connect makes a bus with the chip's timing on lines. The port that it returns has only
// the functions that the wiring supports. For I2C, lines must also be a gpio.I2C.
func Connect(lines gpio.Lines, spec chips.Panel, wiring config.Bus) (chips.Port, gpio.Bus, error) {
	adapter, _ := lines.(gpio.I2C)
	return connect(lines, adapter, spec, wiring)
}

func connect(lines gpio.Lines, adapter gpio.I2C, spec chips.Panel, wiring config.Bus) (chips.Port, gpio.Bus, error) {
	bus, err := newBus(lines, adapter, spec, wiring)
	if err != nil {
		return chips.Port{}, nil, err
	}
	port := chips.Port{Bus: bus, Int: wiring.Wired&gpio.Int != 0}
	if wiring.Reads {
		port.Reader = bus
	}
	if clock, ok := bus.(gpio.Clock); ok {
		port.Now = clock.Now
	}
	if timed, ok := bus.(interface{ Times() gpio.Times }); ok {
		port.Times = timed.Times()
	}
	if parallel, ok := bus.(*gpio.Parallel); ok && spec.BusBits == 4 {
		port.Nibble = parallel.WriteNibble
	}
	if wiring.Wired&gpio.Reset != 0 {
		port.Reset = bus.Reset
	}
	if wiring.Wired&gpio.Busy != 0 {
		port.Busy = func() (bool, error) {
			level, err := lines.Sense(gpio.Busy)
			return level != 0, err
		}
	}
	return port, bus, nil
}

func newBus(lines gpio.Lines, adapter gpio.I2C, spec chips.Panel, wiring config.Bus) (gpio.Bus, error) {
	family, err := driver.For(spec.Chip)
	if err != nil {
		return nil, err
	}
	timing := family.BusTiming(spec).Paced(wiring.Pace)
	switch {
	case spec.Bus.Parallel():
		return gpio.NewParallel(lines, gpio.ParallelConfig{
			Protocol: spec.Bus, Bits: spec.BusBits, Wired: wiring.Wired, Timing: timing, Reads: wiring.Reads,
			DirReadHigh: wiring.DirReadHigh, LowNibbleFirst: driver.NibbleOrder.In(spec) == 1,
		})
	case spec.Bus != gpio.BusI2C:
		return gpio.NewSerial(lines, gpio.SerialConfig{
			Protocol: spec.Bus, Wired: wiring.Wired, Timing: timing, Reads: wiring.Reads,
			RSFirst: driver.SerialHeader.In(spec) == 1,
		})
	case adapter == nil:
		return nil, errors.New("an I2C bus needs an adapter, and these lines have none")
	}
	register, memory := addresses(spec, wiring)
	return gpio.NewI2CBus(absentOnNoAck{adapter}, lines, gpio.I2CConfig{
		Register: register, Memory: memory, Wired: wiring.Wired, Timing: timing, Reads: wiring.Reads,
	})
}

// addresses returns the 7-bit addresses that the six straps and RS make.
func addresses(spec chips.Panel, wiring config.Bus) (register, memory int) {
	if driver.I2CSelect.In(spec) == 1 {
		return wiring.Address, 1<<6 + wiring.Address
	}
	return 2 * wiring.Address, 2*wiring.Address + 1
}

// absentOnNoAck makes a missing acknowledgement match chips.ErrAbsent too.
type absentOnNoAck struct{ gpio.I2C }

func (a absentOnNoAck) Transfer(address int, write, read []byte) error {
	err := a.I2C.Transfer(address, write, read)
	if errors.Is(err, gpio.ErrNoAck) {
		return fmt.Errorf("%w: %w", chips.ErrAbsent, err)
	}
	return err
}
