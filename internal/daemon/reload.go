package daemon

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"raiofb/internal/config"
)

// restart ends a session, for Run to open one with another config.
type restart struct {
	cfg  *config.Config
	done chan<- error
}

func (*restart) Error() string { return "the config has changed" }

// Reload reads the config and the calibration again. If either is wrong, or
// what it names cannot be opened, the daemon goes on as it was.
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
	if err = d.call(ctx, func(s *session) error { return s.adopt(cfg) }); err != nil {
		undo()
	}
	return err
}

// adopt takes over a config in place if it has the same devices, so that the
// glass does not blink and apps keep their input devices.
func (s *session) adopt(cfg *config.Config) error {
	old := s.cfg
	if cfg.Control != old.Control {
		s.log.Warn("changes to [control] take effect at the next start")
	}
	devices := func(c *config.Config) []any {
		return []any{c.Panel, c.Bus, c.Framebuffer, pictureOptions(c, s.source), c.StartPicture, c.Keypad, c.Backlight.Present}
	}
	if !reflect.DeepEqual(devices(old), devices(cfg)) {
		return &restart{cfg: cfg}
	}
	s.cfg, s.screen.cfg = cfg, cfg
	s.loadCalibration()
	s.repair.plan(cfg.Repair, time.Now())
	if cfg.Contrast == old.Contrast && cfg.Backlight == old.Backlight {
		return nil
	}
	s.screen.contrast, s.screen.backlight = cfg.Contrast.Percent, cfg.Backlight.Percent
	s.screen.levelsDue = true
	return nil
}

// restart replaces the session. A refusal means that the old config is back.
func (d *Daemon) restart(cfg *config.Config) (refusal, err error) {
	old := d.session.cfg
	if err := d.session.close(); err != nil {
		return nil, err
	}
	if refusal = d.start(cfg); refusal == nil {
		return nil, nil
	}
	if err := d.start(old); err != nil {
		return refusal, fmt.Errorf("go back to the running config: %w", err)
	}
	return refusal, nil
}
