package daemon

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"raiofb/internal/config"
)

// Reload reads the config and the calibration again. If either is wrong, or
// what it names cannot be opened, the running config stays.
func (d *Daemon) Reload(ctx context.Context) error {
	if d.path == "" {
		return errors.New("this panel has no config to read again")
	}
	cfg, err := config.Load(d.path)
	if err == nil {
		_, _, err = cfg.Calibration()
	}
	if err == nil {
		err = d.change(ctx, cfg)
	}
	if err != nil {
		d.opts.Log.Error("not reloaded; the running config stays", "cause", err)
		return err
	}
	d.opts.Log.Info("reloaded")
	return nil
}

func (d *Daemon) change(ctx context.Context, cfg *config.Config) error {
	d.reloads.Lock()
	defer d.reloads.Unlock()
	undo, err := d.configure(cfg)
	if err != nil {
		return err
	}
	err = d.call(ctx, func(s *session) error {
		defer d.publishEmulator()
		return s.reload(cfg)
	})
	if err != nil {
		undo()
	}
	return err
}

// reload takes over a config in place if it has the same devices, so that the
// glass does not blink and apps keep their input devices.
func (s *session) reload(cfg *config.Config) error {
	old := s.cfg
	if cfg.Control != old.Control {
		s.log.Warn("changes to [control] take effect at the next start")
	}
	devices := func(c *config.Config) []any {
		return []any{c.Panel, c.Bus, c.Framebuffer, pictureOptions(c, s.frames.source), c.StartPicture, c.Keypad, c.Backlight.Present}
	}
	if !reflect.DeepEqual(devices(old), devices(cfg)) {
		return s.restart(cfg)
	}
	s.cfg = cfg
	s.configureInput()
	s.planRepair()
	if cfg.Contrast != old.Contrast || cfg.Backlight != old.Backlight {
		s.settings.contrast = cfg.Contrast.Percent
		s.settings.backlight = cfg.Backlight.Percent
		s.pending.levels = true
	}
	return nil
}

// restart closes and opens everything. A refusal means that the old config is back.
func (s *session) restart(cfg *config.Config) error {
	s.fetcher.stop()
	old := s.cfg
	refusal := s.reopen(cfg)
	if refusal != nil {
		if err := s.reopen(old); err != nil {
			return fatal{fmt.Errorf("go back to the running config: %w", err)}
		}
	}
	s.fetcher = startFetcher(s.frames.source)
	return refusal
}

func (s *session) reopen(cfg *config.Config) error {
	if err := errors.Join(s.releaseInput(), s.close()); err != nil {
		return err
	}
	s.cfg = cfg
	s.settings = settings{contrast: cfg.Contrast.Percent, backlight: cfg.Backlight.Percent, shown: s.settings.shown}
	s.sleep.wake()
	if p := s.settings.shown; p != nil && s.dropped("show", s.adapt(p)) {
		s.forgetPicture()
	}
	return s.open()
}
