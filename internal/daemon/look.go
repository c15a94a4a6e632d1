package daemon

import (
	"context"
	"slices"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/input"
)

// keptCosts is how many updates a View has the cost of.
const keptCosts = 120

// View is a panel between two updates, for the viewer.
type View struct {
	Config      *config.Config
	Calibration input.Calibration // the one in effect
	Asleep      bool
	Missing     bool
	// Contrast and Backlight are the settings, in percent.
	Contrast, Backlight int

	// Emulator is nil for a real panel, which has the Picture that was sent instead.
	Emulator *emu.Panel
	Picture  *chips.Bitmap
	// Costs is the bus cycles of an emulator's latest updates, oldest first.
	Costs []int
}

// Look returns the panel as it is now. By then the daemon has done all that was
// due, such as a reading of the keys.
func (d *Daemon) Look(ctx context.Context) (View, error) {
	var v View
	err := d.call(ctx, func(s *session) error {
		v = View{
			Config: s.cfg, Calibration: s.input.calibration, Asleep: s.sleep.wanted(), Missing: s.repair.trouble != nil,
			Contrast: s.settings.contrast, Backlight: s.settings.backlight,
			Emulator: s.panel.Emulator, Costs: slices.Clone(s.meter.costs[:s.meter.count]),
		}
		if v.Emulator == nil {
			v.Picture = s.sent()
		}
		return nil
	})
	if err != nil {
		return View{}, err
	}
	return v, nil
}

// meter keeps the cost of an emulator's latest updates.
type meter struct {
	costs    [keptCosts]int
	count    int
	forInput int // cycles so far that read keys and touch, which can come in mid-update
}

func (m *meter) add(cycles int) {
	if m.count == len(m.costs) {
		m.count = copy(m.costs[:], m.costs[1:])
	}
	m.costs[m.count] = cycles
	m.count++
}

// cycles returns an emulator's bus cycles so far, and 0 for a real panel.
func (s *session) cycles() int {
	module := s.panel.Emulator
	if module == nil {
		return 0
	}
	stats := module.Stats()
	return stats.Writes + stats.Reads
}

// draw sends the picture if that is due, and meters the update.
func (s *session) draw() error {
	if !s.pending.draw {
		return nil
	}
	s.pending.draw = false
	s.pending.snapshot = true
	before := s.cycles() - s.meter.forInput
	err := s.panel.Draw(s.wanted(), s.pause)
	if s.panel.Emulator != nil {
		s.meter.add(s.cycles() - s.meter.forInput - before)
	}
	return err
}

// read takes a reading, and keeps it out of the cost of an update.
func (s *session) read() (chips.Input, error) {
	before := s.cycles()
	reading, err := s.panel.Poll()
	s.meter.forInput += s.cycles() - before
	return reading, err
}
