package ra8803

import "raiofb/chips"

// The methods are written out, and not embedded, so that go doc lists them.

// Init brings the chip from any state to a blank picture. See [chips.Display].
func (d Driver) Init() error { return d.core.Init() }

// Start is Init with pauses. See [chips.Starter].
func (d Driver) Start(pause func() error) error { return d.core.Start(pause) }

// Draw sends what differs between b and the glass. See [chips.Display].
func (d Driver) Draw(b *chips.Bitmap, pause func() error) error { return d.core.Draw(b, pause) }

// SetDisplay shows or hides the picture.
func (d Driver) SetDisplay(on bool) error { return d.core.SetDisplay(on) }

// SetSleep puts the chip to sleep, or wakes it. See [chips.Sleeper].
func (d Driver) SetSleep(asleep bool) error { return d.core.SetSleep(asleep) }

// Poll reads the keys and the touch panel. If the port can read, it also checks a sleeping
// chip that has no input. See [chips.Poller].
func (d Driver) Poll() (chips.Input, error) { return d.core.Poll() }

// SetContrast sets a level from 0 to 1, by the means that Panel.Contrast names. See
// [chips.Dimmer].
func (d Driver) SetContrast(level float64) error { return d.core.SetContrast(level) }

// SetBacklight sets a level from 0 to 1, by the means that Panel.Backlight names.
func (d Driver) SetBacklight(level float64) error { return d.core.SetBacklight(level) }

// SetMessage shows m in the chip's font; nil clears it. See [chips.Writer].
func (d Driver) SetMessage(m *chips.Message) error { return d.core.SetMessage(m) }

// SendMessage is SetMessage with pauses. If pause ends it, there is no message, and the
// next Draw replaces what has been written of it.
func (d Driver) SendMessage(m *chips.Message, pause func() error) error {
	return d.core.SendMessage(m, pause)
}

// SetEffects replaces the effects. See [chips.Writer].
func (d Driver) SetEffects(e chips.Effects) error { return d.core.SetEffects(e) }

// SetLayer shows b over the picture, on the second page. See [chips.Mixer].
func (d Driver) SetLayer(b *chips.Bitmap, mix chips.Mix, pause func() error) error {
	return d.core.SetLayer(b, mix, pause)
}

// Check reports whether the chip needs Init. See [chips.Repairer].
func (d Driver) Check() error { return d.core.Check() }

// Refresh gives every register the value that it should have. If the port can read, it
// rewrites them only when one reads wrong.
func (d Driver) Refresh() error { return d.core.Refresh() }

// Scrub writes one of so many parts of the memory in use again, counted from 0.
func (d Driver) Scrub(part, parts int, pause func() error) error {
	return d.core.Scrub(part, parts, pause)
}

// PulseInt makes a healthy INT line fall once.
func (d Driver) PulseInt() error { return d.core.PulseInt() }

// FindRegister looks up a register by its name in the datasheet. A name that two registers
// share is not found.
func (d Driver) FindRegister(name string) (address byte, found bool) {
	return d.core.FindRegister(name)
}

// ReadRegister reads one register. See [chips.RegisterAccess].
func (d Driver) ReadRegister(address byte) ([]byte, error) { return d.core.ReadRegister(address) }

// WriteRegister sets one register. See [chips.RegisterAccess].
func (d Driver) WriteRegister(address byte, values []byte) error {
	return d.core.WriteRegister(address, values)
}
