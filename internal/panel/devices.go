package panel

import (
	"errors"
	"fmt"
	"io"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
)

// kernel opens the devices behind a real bus.
type kernel interface {
	openI2C(path, consumer string, addresses ...int) (i2cDevice, error)
	openChardev(chip, consumer string, pins gpio.Pins) (chardev, error)
}

type i2cDevice interface {
	gpio.I2C
	io.Closer
}

type lineDevice interface {
	gpio.Lines
	fmt.Stringer
	io.Closer
}

type chardev interface {
	lineDevice
	Interrupts() <-chan struct{}
	openRegisters() (lineDevice, error)
}

// linux is the kernel of this machine.
type linux struct{}

func (linux) openI2C(path, consumer string, addresses ...int) (i2cDevice, error) {
	return gpio.OpenI2C(path, consumer, addresses...)
}

func (linux) openChardev(chip, consumer string, pins gpio.Pins) (chardev, error) {
	c, err := gpio.OpenChardev(chip, consumer, pins)
	return linuxChardev{c}, err
}

type linuxChardev struct{ *gpio.Chardev }

func (c linuxChardev) openRegisters() (lineDevice, error) { return gpio.OpenRegisters(c.Chardev) }

func (l *Link) openDevices(k kernel, consumer string, spec chips.Panel) error {
	if spec.Bus == gpio.BusI2C {
		register, memory := addresses(spec, l.wiring)
		adapter, err := k.openI2C(l.wiring.I2C, consumer, register, memory)
		if err != nil {
			return err
		}
		l.devices = append(l.devices, adapter)
		l.I2C = adapter
		l.Access = fmt.Sprintf("I2C %s, addresses %#02x and %#02x", l.wiring.I2C, register, memory)
		if len(l.wiring.Pins) == 0 {
			return nil
		}
	}
	lines, err := k.openChardev(l.wiring.GPIOChip, consumer, l.wiring.Pins)
	if err != nil {
		return err
	}
	l.devices = append(l.devices, lines)
	l.Lines = lines
	l.Interrupts = lines.Interrupts()
	if l.I2C != nil {
		return nil
	}
	return l.chooseAccess(lines)
}

// chooseAccess takes the registers where it can, unless the wiring says otherwise.
func (l *Link) chooseAccess(lines chardev) error {
	l.Access = "character device " + lines.String()
	if l.wiring.Access == config.Chardev {
		return nil
	}
	registers, err := lines.openRegisters()
	switch {
	case err == nil:
		l.devices = append(l.devices, registers)
		l.Lines = registers
		l.Access = "registers " + registers.String()
	case l.wiring.Access == config.Registers:
		return fmt.Errorf(`%w; access = "auto" would use the character device`, err)
	case !errors.Is(err, errors.ErrUnsupported):
		l.Access += fmt.Sprintf(", as the faster registers cannot be used (%v)", err)
	}
	return nil
}
