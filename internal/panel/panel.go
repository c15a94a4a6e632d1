// Package panel joins lines, a bus and a driver into one panel, real or emulated.
package panel

import (
	"errors"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

// Device is a module on its bus, with its driver. The optional interfaces of
// package chips are found on Display.
type Device struct {
	chips.Display
	*Link
}

// Tap wraps the port that a driver is given, as a trace's recorder does.
type Tap func(chips.Port) chips.Port

// Open claims the pins, or makes the emulator, and leaves the bus idle. The
// chip is not touched until Init. The tap may be nil.
func Open(name string, spec chips.Panel, wiring config.Bus, tap Tap) (*Device, error) {
	return open(spec, tap, func() (*Link, error) { return Claim(name, spec, wiring) })
}

// OpenOn is like Open, but uses an emulator that the caller has made. If lines is not nil,
// the bus drives it in place of the module, and uses it for I2C too if it is a gpio.I2C.
func OpenOn(module *emu.Panel, lines gpio.Lines, spec chips.Panel, wiring config.Bus, tap Tap) (*Device, error) {
	return open(spec, tap, func() (*Link, error) { return ClaimOn(module, lines, spec, wiring) })
}

func open(spec chips.Panel, tap Tap, claim func() (*Link, error)) (*Device, error) {
	family, err := driver.For(spec.Chip)
	if err != nil {
		return nil, err
	}
	if _, err := family.Check(spec); err != nil {
		return nil, err
	}
	link, err := claim()
	if err != nil {
		return nil, err
	}
	port := link.Port
	if tap != nil {
		port = tap(port)
	}
	display, err := family.New(port, spec)
	if err != nil {
		return nil, errors.Join(err, link.Close())
	}
	return &Device{Display: display, Link: link}, nil
}

// Start initialises the chip. If the driver is a chips.Starter, it is given pause.
func (p *Device) Start(pause func() error) error {
	if starter, ok := p.Display.(chips.Starter); ok {
		return starter.Start(pause)
	}
	return p.Init()
}

// Poll reads the keypad and the touch panel, if the chip has any.
func (p *Device) Poll() (chips.Input, error) {
	if poller, ok := p.Display.(chips.Poller); ok {
		return poller.Poll()
	}
	return chips.Input{}, nil
}

// Warning returns the driver's warning that it cannot do all that was asked of it, or nil.
func (p *Device) Warning() error {
	if warner, ok := p.Display.(chips.Warner); ok {
		return warner.Warning()
	}
	return nil
}

// SendMessage shows a message, or clears it. If the driver is a chips.MessageSender, it is
// given pause.
func (p *Device) SendMessage(m *chips.Message, pause func() error) error {
	switch driver := p.Display.(type) {
	case chips.MessageSender:
		return driver.SendMessage(m, pause)
	case chips.Writer:
		return driver.SetMessage(m)
	}
	return errNoText
}

// SetEffects replaces the effects.
func (p *Device) SetEffects(e chips.Effects) error {
	if writer, ok := p.Display.(chips.Writer); ok {
		return writer.SetEffects(e)
	}
	return errNoText
}

const errNoText = chips.Refusal("the chip has no text or effects")
