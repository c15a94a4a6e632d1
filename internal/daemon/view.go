package daemon

import (
	"context"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/input"
)

// View is the state of a panel between two updates, for the viewer.
type View struct {
	Config      *config.Config
	Calibration input.Calibration // the one in effect
	Asleep      bool
	Missing     bool
	// Contrast and Backlight are the settings, in percent.
	Contrast, Backlight int

	// Emulator is nil for a real panel. Picture then holds the picture that was sent.
	Emulator *emu.Panel
	Picture  *chips.Bitmap
	// Costs is the bus cycles of an emulator's latest updates, oldest first.
	Costs []int
}

// View returns the panel's current state. Before it returns, the daemon does all the work that
// is due, such as a reading of the keys.
func (d *Daemon) View(ctx context.Context) (View, error) {
	var v View
	err := d.call(ctx, func(s *session) error {
		v = View{
			Config: s.cfg, Calibration: s.input.calibration, Asleep: s.sleep.shouldSleep(), Missing: s.repair.failure != nil,
			Contrast: s.settings.contrast, Backlight: s.settings.backlight,
			Emulator: s.panel.Emulator, Costs: s.meter.latest(),
		}
		if v.Emulator == nil {
			v.Picture = s.sentPicture()
		}
		return nil
	})
	if err != nil {
		return View{}, err
	}
	return v, nil
}
