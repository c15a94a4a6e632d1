package host

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"raiofb/fbdev"
	"raiofb/internal/config"
)

// Prepare does, as root, what a panel's daemon cannot: it loads modules, makes the
// framebuffer, grants devices and applies [console]. It moves no pin, goes on after an
// error, and may be repeated while the daemon runs. If withLogin is false, it puts no login
// on the panel, and leaves that to [KeepConsole].
func Prepare(ctx context.Context, cfg *config.Config, withLogin bool) error {
	return locked(ctx, func() error {
		var errs []error
		if cfg.HasInput() {
			errs = append(errs, loadModule(ctx, "uinput"))
		}
		if cfg.Bus.I2C != "" {
			errs = append(errs, loadModule(ctx, "i2c_dev"))
		}
		device, err := makeScreen(ctx, cfg)
		settle(ctx)
		errs = append(errs, err, grant(ctx, neededDevices(cfg, device)))
		if withLogin || cfg.Console.Mode != config.ConsoleLogin {
			errs = append(errs, applyConsole(ctx, cfg))
		}
		return errors.Join(errs...)
	})
}

// Undo gives the login terminal of the named panel back to a monitor. The
// framebuffer stays, since programs may have it mapped.
func Undo(ctx context.Context, panel string) error {
	return locked(ctx, func() error { return undoLogin(panel) })
}

// Remove takes back all that Prepare has done. Every daemon and DRM screen must have stopped.
func Remove(ctx context.Context) error {
	if !exists(stateFolder) {
		return nil
	}
	return locked(ctx, func() error {
		errs := []error{revoke(ctx), releaseVFB(ctx)}
		for _, s := range screens(os.DirFS("/")) {
			if s.driver == moduleDriver {
				errs = append(errs, fbdev.DestroyModule(s.panel))
			}
		}
		if exists("/sys/module/raiofb") {
			errs = append(errs, run(ctx, "rmmod", "raiofb"))
		}
		return errors.Join(append(errs, os.RemoveAll(stateFolder))...)
	})
}

// neededDevices returns patterns for all that the daemon opens, given its framebuffer.
func neededDevices(cfg *config.Config, framebuffer string) []string {
	var patterns []string
	if cfg.Framebuffer.Source == config.Module {
		patterns = append(patterns, "/dev/raiofb")
	}
	if framebuffer != "" {
		patterns = append(patterns, framebuffer)
	}
	if cfg.HasInput() {
		patterns = append(patterns, "/dev/uinput")
	}
	if cfg.Bus.Emulated {
		return patterns
	}
	if cfg.Bus.I2C != "" {
		patterns = append(patterns, cfg.Bus.I2C)
	}
	if len(cfg.Bus.Pins) != 0 {
		// A chip is found by asking each for its label.
		patterns = append(patterns, "/dev/gpiochip*")
		if cfg.Bus.Access != config.Chardev {
			patterns = append(patterns, "/dev/gpiomem*")
		}
	}
	return patterns
}

// makeScreen makes the framebuffer, and returns the device that the daemon opens, or "" if
// there is none. It runs before the daemon starts, so that the console is already on or off
// the panel in the first frame.
func makeScreen(ctx context.Context, cfg *config.Config) (string, error) {
	fb := cfg.Framebuffer
	size := cfg.Picture.View()
	if fb.Source == config.DRM {
		return "", startDRM(ctx, cfg)
	}
	if err := stopDRM(ctx, cfg.Name); err != nil {
		return "", err
	}
	switch fb.Source {
	case config.Device:
		return fb.Path, nil
	case config.File:
		return "", nil
	}
	own, have := panelScreen(cfg)
	if err := loadModule(ctx, "raiofb"); err != nil {
		return claimVFB(ctx, cfg, err)
	}
	if have && own.driver == vfbDriver {
		if err := releaseVFB(ctx); err != nil {
			return "", err
		}
	} else if have && own.hasMode(size, fb.Format) {
		return own.path(), nil // becoming its owner, even briefly, could make a starting daemon's own attempt fail
	}
	module, err := fbdev.OpenModule(fb.Name, size.X, size.Y, fb.Format)
	if err == nil {
		return module.Path(), module.Close()
	}
	if have && errors.Is(err, unix.EBUSY) {
		return own.path(), nil // the daemon has it, and replaces it on its reload
	}
	return "", err
}

// claimVFB gives the panel vfb in place of the kernel module, which failed to load with
// cause.
func claimVFB(ctx context.Context, cfg *config.Config, cause error) (string, error) {
	if !exists("/sys/module/vfb") {
		if loadModule(ctx, "vfb", "vfb_enable=1") != nil {
			return "", cause
		}
		if err := vfbNote.save(true); err != nil {
			return "", err
		}
	}
	fb := cfg.Framebuffer
	device, err := UseVFB(fb.Name, cfg.Picture.View(), fb.Format)
	if err != nil {
		return "", errors.Join(cause, err)
	}
	if err := os.Symlink(filepath.Base(device), linkPath(fb.Name)); !errors.Is(err, fs.ErrExist) {
		return device, err
	}
	return device, nil
}

// releaseVFB undoes claimVFB.
func releaseVFB(ctx context.Context) error {
	s, ok := findScreen(func(s screen) bool { return s.driver == vfbDriver && s.panel != "" })
	if !ok {
		return nil
	}
	if vfbNote.exists() {
		// rmmod fails if a program has vfb open. It then stays loaded, which does no harm.
		if s.evictConsole() == nil && run(ctx, "rmmod", "vfb") == nil {
			return errors.Join(vfbNote.remove(), os.Remove(linkPath(s.panel)))
		}
	}
	return os.Remove(linkPath(s.panel))
}

// applyConsole does what [console] asks, once.
func applyConsole(ctx context.Context, cfg *config.Config) error {
	s, found := panelScreen(cfg)
	if found && cfg.Console.Mode == config.ConsoleLogin {
		_, err := applyLogin(ctx, cfg, s, func(terminal) {})
		return err
	}
	// The note keeps a KeepConsole that has the old config from putting the login back.
	err := errors.Join(noLoginNote(cfg.Name).save(true), undoLogin(cfg.Name))
	switch {
	case !found:
		return err
	case cfg.Console.Mode == config.ConsoleOff:
		return errors.Join(err, s.evictConsole())
	}
	return errors.Join(err, setNumLock(cfg, s))
}
