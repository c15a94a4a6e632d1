package daemon

import (
	"cmp"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

// relightEvery is within what chips.Dimmer allows an EL backlight.
const relightEvery = 10 * time.Second

// screen is what a panel should show besides the picture, and how far the chip
// has got. It can bring all of it back after an init.
type screen struct {
	cfg   *config.Config
	panel *panel.Panel

	contrast, backlight int  // percent
	trialContrast       *int // a borrower's, in place of contrast
	message             *chips.Message
	messageEnds         time.Time
	effects             chips.Effects
	icons, pins         []int // those that are on, in order

	up        bool // initialised, and not known to have failed since
	dark      bool // the display and the backlight are off
	halted    bool // the chip sleeps
	drawDue   bool
	levelsDue bool
	unsaved   bool // the glass has changed since record
	relightAt time.Time
}

// restore initialises the chip and gives it all but the picture.
func (s *screen) restore(first bool) error {
	if first {
		// The glass never gets the chip's default contrast.
		if err := s.setLevels(); err != nil {
			return err
		}
	}
	s.halted = false
	if err := s.panel.Init(); err != nil {
		return err
	}
	s.up, s.dark, s.drawDue, s.levelsDue = true, false, true, !first
	if w, ok := s.panel.Display.(chips.Writer); ok {
		if s.message != nil {
			if err := w.SetMessage(s.message); err != nil {
				return err
			}
		}
		if s.effects != (chips.Effects{}) {
			if err := w.SetEffects(s.effects); err != nil {
				return err
			}
		}
	}
	if indicator, ok := s.panel.Display.(chips.Indicator); ok {
		for _, column := range s.icons {
			if err := indicator.SetIcon(column, true); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *screen) setLevels() error {
	s.levelsDue = false
	if dimmer, ok := s.panel.Display.(chips.Dimmer); ok && s.cfg.Panel.Contrast != "" {
		if err := dimmer.SetContrast(s.cfg.Contrast.Drive(*cmp.Or(s.trialContrast, &s.contrast))); err != nil {
			return err
		}
	}
	return s.light(s.backlight)
}

func (s *screen) light(percent int) error {
	s.relightAt = time.Time{}
	if s.cfg.Bus.Wired&gpio.Backlight != 0 {
		return s.panel.SetBacklightLine(percent > 0)
	}
	dimmer, ok := s.panel.Display.(chips.Dimmer)
	if !ok || s.cfg.Panel.Backlight == "" {
		return nil
	}
	if s.cfg.Panel.Backlight == chips.EL && percent > 0 {
		s.relightAt = time.Now().Add(relightEvery)
	}
	return dimmer.SetBacklight(s.cfg.Backlight.Drive(percent))
}

func (s *screen) darken() error {
	if s.dark {
		return nil
	}
	s.dark, s.unsaved = true, true
	if err := s.light(0); err != nil {
		return err
	}
	return s.panel.SetDisplay(false)
}

func (s *screen) halt() error {
	sleeper, ok := s.panel.Display.(chips.Sleeper)
	if !ok || s.halted {
		return nil
	}
	s.halted = true
	return sleeper.SetSleep(true)
}

// resume starts the chip again, with its display still off.
func (s *screen) resume() error {
	if !s.halted {
		return nil
	}
	s.halted = false
	return s.panel.Display.(chips.Sleeper).SetSleep(false)
}

// show brings the picture up to date, and only then lights the glass.
func (s *screen) show(b *chips.Bitmap, pause func() error, now time.Time) error {
	if s.drawDue && b != nil {
		s.drawDue, s.unsaved = false, true
		if err := s.panel.Draw(b, pause); err != nil {
			return err
		}
	}
	if s.dark {
		s.dark, s.levelsDue, s.unsaved = false, true, true
		if err := s.panel.SetDisplay(true); err != nil {
			return err
		}
	}
	switch {
	case s.levelsDue:
		return s.setLevels()
	case due(s.relightAt, now):
		return s.light(s.backlight)
	}
	return nil
}

// record keeps an emulator's snapshot file up to date.
func (s *screen) record() error {
	if !s.unsaved || s.cfg.Bus.Snapshot == "" {
		return nil
	}
	s.unsaved = false
	return picture.Save(s.cfg.Bus.Snapshot, s.panel.Emulator.Glass())
}
