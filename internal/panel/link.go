package panel

import (
	"errors"
	"fmt"
	"io"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	circuit "raiofb/internal/wiring"
)

// Link is a module's claimed lines and its bus, without a driver.
type Link struct {
	// Lines is nil on an I2C bus with no GPIO line beside it.
	Lines gpio.Lines
	// I2C is the adapter, if the bus is I2C.
	I2C  gpio.I2C
	Bus  gpio.Bus
	Port chips.Port
	// Interrupts signals each fall of the chip's INT pin. It is nil if that is not wired.
	Interrupts <-chan struct{}
	// Emulator is the module, if it is not a real one.
	Emulator *emu.Panel
	// Access says, for people, how the module is reached, as in
	// "registers /dev/gpiomem" or "emulator".
	Access string

	wiring  config.Bus
	devices []io.Closer
}

// Claim takes the pins and any I2C addresses, or makes the emulator, and leaves the bus
// idle. If another daemon has any of them, the error names that daemon.
func Claim(name string, spec chips.Panel, wiring config.Bus) (*Link, error) {
	if wiring.Emulated {
		module, err := NewEmulator(spec, wiring)
		if err != nil {
			return nil, err
		}
		return ClaimOn(module, nil, spec, wiring)
	}
	if err := circuit.CheckHeader(wiring, ""); err != nil {
		return nil, err
	}
	return claimDevices(linux{}, name, spec, wiring)
}

func claimDevices(k kernel, name string, spec chips.Panel, wiring config.Bus) (*Link, error) {
	l := &Link{wiring: wiring}
	err := l.openDevices(k, "raiofb "+name, spec)
	if err == nil {
		l.Port, l.Bus, err = connect(l.Lines, l.I2C, spec, wiring)
	}
	if err != nil {
		return nil, errors.Join(err, l.release())
	}
	return l, nil
}

// ClaimOn is like Claim, but uses an emulator that the caller has made. See OpenOn for
// lines.
func ClaimOn(module *emu.Panel, lines gpio.Lines, spec chips.Panel, wiring config.Bus) (*Link, error) {
	l := &Link{Lines: lines, Emulator: module, Access: "emulator", wiring: wiring}
	if lines == nil {
		l.Lines = module
	}
	if spec.Bus == gpio.BusI2C {
		l.I2C, _ = l.Lines.(gpio.I2C)
		if l.I2C == nil {
			l.I2C = module
		}
	}
	if wiring.Wired&gpio.Int != 0 {
		l.Interrupts = module.Interrupts()
	}
	var err error
	l.Port, l.Bus, err = connect(l.Lines, l.I2C, spec, wiring)
	if err != nil {
		return nil, err
	}
	l.Port.Now = module.Now
	return l, nil
}

// SetBacklightLine switches the light by its GPIO line.
func (l *Link) SetBacklightLine(on bool) error {
	if l.wiring.Wired&gpio.Backlight == 0 {
		return chips.Refusef("the backlight has no GPIO line; give pin in [backlight]")
	}
	var level gpio.Signals
	if on != l.wiring.BacklightLow {
		level = gpio.Backlight
	}
	return l.Lines.Drive(gpio.Backlight, level)
}

// Idle leaves the bus idle until its next use.
func (l *Link) Idle() error { return l.Bus.Idle() }

// Close leaves the bus idle and the reset line high, and gives the pins back.
func (l *Link) Close() error {
	err := l.Idle()
	if l.wiring.Wired&gpio.Reset != 0 {
		err = errors.Join(err, l.Lines.Drive(gpio.Reset, gpio.Reset))
	}
	if err := errors.Join(err, l.release()); err != nil {
		return fmt.Errorf("release the bus: %w", err)
	}
	return nil
}

func (l *Link) release() (err error) {
	for i := len(l.devices) - 1; i >= 0; i-- {
		err = errors.Join(err, l.devices[i].Close())
	}
	l.devices = nil
	return err
}
