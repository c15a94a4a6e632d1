package daemon

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"time"

	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

// Reload reads the config and the calibration again, and applies only the differences. If
// either file is invalid, or something that it names cannot be opened, nothing changes.
func (d *Daemon) Reload(ctx context.Context) error {
	if d.path == "" {
		return errors.New("this panel has no config to read again")
	}
	cfg, err := config.Load(d.path)
	if err == nil {
		_, _, err = cfg.Calibration()
	}
	if err == nil {
		err = d.switchConfig(ctx, cfg)
	}
	if err != nil {
		d.opts.Log.Error("not reloaded; the running config stays", "cause", err)
		return err
	}
	d.opts.Log.Info("reloaded")
	return nil
}

func (d *Daemon) switchConfig(ctx context.Context, cfg *config.Config) error {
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

// reloadParts is what a reload has opened. Its frames and panel are nil if the session keeps its own.
type reloadParts struct {
	frames  *frames
	devices devices
	panel   *openedPanel
	newFile string // the path of a source file that the reload creates
}

// reload opens what cfg needs while the running parts stay open, and only then switches to the
// new ones.
func (s *session) reload(cfg *config.Config) error {
	last, found := s.fetcher.stop()
	defer func() { s.fetcher = startFetcher(s.frames.source) }()
	if found {
		if _, err := s.receiveFrame(last); err != nil {
			return fatalError{err}
		}
	}
	next, openErr := s.openParts(cfg)
	if openErr != nil {
		return errors.Join(openErr, s.rollBack(next))
	}
	return s.applyConfig(cfg, next)
}

// openParts opens the parts that cfg changes. Even with an error, it returns those that it has
// opened, for the caller to close.
func (s *session) openParts(cfg *config.Config) (next reloadParts, err error) {
	if (cfg.Framebuffer.Source == config.DRM) != (s.cfg.Framebuffer.Source == config.DRM) {
		// The input devices have to be made anew, on another seat.
		return next, fmt.Errorf(`a change to or from source = "drm" needs "sudo systemctl restart raiofb@%s"`, cfg.Name)
	}
	newPanel := !reflect.DeepEqual(cfg.Panel, s.cfg.Panel) || !reflect.DeepEqual(cfg.Bus, s.cfg.Bus)
	if newPanel {
		if err := panel.CheckFree(cfg.Panel, cfg.Bus, s.cfg.Panel, s.cfg.Bus); err != nil {
			return next, err
		}
	}
	size := s.frames.size
	if !s.sameFrames(cfg) {
		if _, err := os.Lstat(cfg.Framebuffer.Path); cfg.Framebuffer.Source == config.File && errors.Is(err, fs.ErrNotExist) {
			next.newFile = cfg.Framebuffer.Path
		}
		next.frames, err = s.openNewFrames(cfg)
		if err != nil {
			return next, err
		}
		size = next.frames.size
	}
	next.devices, err = s.openDevices(cfg, size)
	if err == nil && newPanel {
		next.panel, err = s.openNewPanel(cfg)
	}
	return next, err
}

func (s *session) sameFrames(cfg *config.Config) bool {
	old := s.cfg
	source := s.frames.source
	return cfg.Framebuffer == old.Framebuffer && pictureOptions(cfg, source) == pictureOptions(old, source) &&
		cfg.StartPicture == old.StartPicture && cfg.Panel.Chip.Name == old.Panel.Chip.Name // the start picture shows the chip's name
}

// openNewFrames opens cfg's source. If both configs use the kernel module, it first closes the
// old source, because the module's framebuffer has one owner at a time. The framebuffer keeps
// its picture and its programs meanwhile.
func (s *session) openNewFrames(cfg *config.Config) (*frames, error) {
	if cfg.Framebuffer.Source == config.Module && s.cfg.Framebuffer.Source == config.Module {
		if err := s.frames.close(); err != nil {
			return nil, err
		}
	}
	return openFrames(cfg, s.opts)
}

// openNewPanel opens cfg's panel. If both panels are real, it first closes the old one,
// because pins have one owner at a time.
func (s *session) openNewPanel(cfg *config.Config) (*openedPanel, error) {
	if !cfg.Bus.Emulated && !s.cfg.Bus.Emulated {
		s.logCloseError(s.detach())
	}
	p, err := openPanel(cfg, s.opts)
	if err != nil || cfg.Bus.Snapshot == "" {
		return p, err
	}
	// The snapshot is tried here, because a later failure to save it would end the daemon.
	if err := picture.Save(cfg.Bus.Snapshot, p.Emulator.Glass()); err != nil {
		return nil, errors.Join(err, p.close())
	}
	return p, nil
}

func (s *session) logCloseError(err error) {
	if err != nil {
		s.log.Warn("a device did not close cleanly", "cause", err)
	}
}

// rollBack closes what a refused reload has opened, and reopens what it has closed.
func (s *session) rollBack(next reloadParts) error {
	s.logCloseError(errors.Join(next.devices.closeExcept(s.devices), next.frames.close()))
	if next.frames != nil && next.newFile != "" {
		s.logCloseError(os.Remove(next.newFile))
	}
	if err := s.reopen(); err != nil {
		return fatalError{fmt.Errorf("go back to the running config: %w", err)}
	}
	return nil
}

func (s *session) reopen() error {
	if s.frames.closed {
		f, err := openFrames(s.cfg, s.opts)
		if err != nil {
			return err
		}
		s.useFrames(f)
	}
	if s.panel != nil {
		return nil
	}
	p, err := openPanel(s.cfg, s.opts)
	if err != nil {
		return err
	}
	return s.attach(p)
}

// applyConfig switches the session to cfg, and to the parts that have been opened for it.
func (s *session) applyConfig(cfg *config.Config, next reloadParts) error {
	if next.devices != s.devices {
		if err := s.releaseInput(); err != nil {
			return err
		}
		s.logCloseError(s.devices.closeExcept(next.devices))
		s.devices = next.devices
	}
	if next.panel != nil {
		s.logCloseError(s.detach())
	}
	old := s.cfg
	s.cfg = cfg
	if next.frames != nil {
		s.useFrames(next.frames)
	}
	s.applyTimes(old)
	s.applyLevels(old)
	s.applyGlass(old)
	s.configureInput()
	if cfg.Control != old.Control {
		s.log.Warn("changes to [control] take effect at the next start")
	}
	if next.panel == nil {
		return nil
	}
	if err := s.attach(next.panel); err != nil {
		return busError{err}
	}
	return nil
}

// useFrames replaces the session's source with f. The start picture does not come back on a
// framebuffer that has been drawn in.
func (s *session) useFrames(f *frames) {
	old := s.frames
	s.logCloseError(old.close())
	if f.path == old.path && old.drawn {
		f.start = nil
		f.drawn = true
	}
	s.frames = f
	if old.startCleared {
		s.clearStartPicture()
	}
	s.newPicture()
}

// applyTimes applies a change of [sleep] or [repair].
func (s *session) applyTimes(old *config.Config) {
	if s.cfg.Repair != old.Repair {
		s.scheduleRepair()
		s.scheduleSleepCheck()
	}
	if s.cfg.Sleep == old.Sleep {
		return
	}
	s.sleep.storePicture(s.frames.picture)
	switch s.sleep.reason {
	case "":
		s.sleep.lastUse = time.Now()
	case sleepIdle:
		s.sleep.reason = "" // advance decides again, by the new idle time
	}
}

// applyLevels keeps a level that a client has set, unless the config has a new one.
func (s *session) applyLevels(old *config.Config) {
	cfg := s.cfg
	set := &s.settings
	differs := func(a, b config.Level) bool { return a.Present != b.Present || a.Percent != b.Percent }
	if differs(cfg.Backlight, old.Backlight) {
		set.backlight = cfg.Backlight.Percent
	}
	if differs(cfg.Contrast, old.Contrast) {
		set.contrast = cfg.Contrast.Percent
	}
	if err := cfg.CheckContrast(set.contrast); err != nil && set.contrast != cfg.Contrast.Percent {
		s.logDropped("contrast", err)
		set.contrast = cfg.Contrast.Percent
	}
	if set.trialContrast != nil && cfg.CheckContrast(*set.trialContrast) != nil {
		set.trialContrast = nil
	}
	s.pending.contrast = s.pending.contrast || cfg.Contrast != old.Contrast
	s.pending.backlight = s.pending.backlight || cfg.Backlight != old.Backlight
}

// applyGlass fits a shown picture to the glass, and ends a loan whose pictures or trial no longer fit.
func (s *session) applyGlass(old *config.Config) {
	if p := s.settings.shown; p != nil && s.cfg.Picture != old.Picture {
		s.pending.layer = true
		if err := s.convertPicture(p); err != nil {
			s.logDropped("show", err)
			s.forgetPicture()
		}
	}
	newPanel, oldPanel := s.cfg.Panel, old.Panel
	driverGone := s.panel == nil
	glassChanged := newPanel.Width != oldPanel.Width || newPanel.Height != oldPanel.Height || newPanel.Gray != oldPanel.Gray
	if glassChanged || driverGone && s.inTrial() {
		s.endLoans(func(l *loan) bool { return l.exclusive })
	}
}
