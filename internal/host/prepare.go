package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/fbdev"
	"raiofb/internal/config"
)

const (
	// stateFolder holds what is to be undone. Only root writes there.
	stateFolder = "/run/raiofb-prepare"
	// vfbMark exists if vfb was loaded for a panel.
	vfbMark = stateFolder + "/vfb"
	// lockPatience bounds the wait for other panels.
	lockPatience = 40 * time.Second
)

// login records a terminal that has been put on a panel.
type login struct {
	TTY, Screen int
	Blinked     bool // the cursor did, before
}

func loginFile(panel string) string { return filepath.Join(stateFolder, panel+".login") }

// Prepare does, as root, what a panel's daemon cannot: it loads modules, makes
// the framebuffer, grants devices and applies [console]. It moves no pin, goes
// on after an error, and may be repeated while the daemon runs.
func Prepare(ctx context.Context, cfg *config.Config) error {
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
		if s, ok := screenAt(device); ok {
			errs = append(errs, applyConsole(ctx, cfg, s))
		}
		return errors.Join(errs...)
	})
}

// Undo gives the login terminal of the named panel back to a monitor. The
// framebuffer stays, since programs may have it mapped.
func Undo(ctx context.Context, panel string) error {
	return locked(ctx, func() error { return undoLogin(panel) })
}

// Remove takes back all that Prepare has done. Every daemon must have stopped.
func Remove(ctx context.Context) error {
	if !exists(stateFolder) {
		return nil
	}
	return locked(ctx, func() error {
		errs := []error{revoke(ctx), releaseVFB(ctx)}
		for _, s := range screens(os.DirFS("/")) {
			if s.panel != "" && !s.virtual {
				errs = append(errs, fbdev.DestroyModule(s.panel))
			}
		}
		if exists("/sys/module/raiofb") {
			errs = append(errs, run(ctx, "rmmod", "raiofb"))
		}
		return errors.Join(append(errs, os.RemoveAll(stateFolder))...)
	})
}

// locked runs work while no other panel's does, for they share the console and vfb.
func locked(ctx context.Context, work func() error) error {
	if err := os.MkdirAll(stateFolder, 0o700); err != nil {
		return err
	}
	folder, err := os.Open(stateFolder)
	if err != nil {
		return err
	}
	for start := time.Now(); unix.Flock(int(folder.Fd()), unix.LOCK_EX|unix.LOCK_NB) != nil; time.Sleep(50 * time.Millisecond) {
		if ctx.Err() != nil || time.Since(start) > lockPatience {
			return errors.Join(fmt.Errorf("another raiofb prepare holds %s", stateFolder), folder.Close())
		}
	}
	return errors.Join(work(), folder.Close())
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

// makeScreen returns the panel's framebuffer device, or "" if it has none. It is
// made before the daemon starts so that the first frame has the console, or not.
func makeScreen(ctx context.Context, cfg *config.Config) (string, error) {
	fb, size := cfg.Framebuffer, cfg.Picture.View()
	switch fb.Source {
	case config.Device:
		return fb.Path, nil
	case config.File:
		return "", nil
	}
	own, have := findScreen(func(s screen) bool { return s.panel == fb.Name })
	if err := loadModule(ctx, "raiofb"); err != nil {
		return claimVFB(ctx, cfg, err)
	}
	if have && own.virtual {
		if err := releaseVFB(ctx); err != nil {
			return "", err
		}
	} else if have && own.hasMode(size, fb.Format) {
		return own.path(), nil // to own it for a moment could turn away a daemon that is starting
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

// claimVFB stands in for the module, which did not load because of cause.
func claimVFB(ctx context.Context, cfg *config.Config, cause error) (string, error) {
	if !exists("/sys/module/vfb") {
		if loadModule(ctx, "vfb", "vfb_enable=1") != nil {
			return "", cause
		}
		if err := os.WriteFile(vfbMark, nil, 0o600); err != nil {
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
	s, ok := findScreen(func(s screen) bool { return s.virtual && s.panel != "" })
	if !ok {
		return nil
	}
	if exists(vfbMark) {
		// It stays if a program has it open, and does no harm.
		if s.evictConsole() == nil && run(ctx, "rmmod", "vfb") == nil {
			return errors.Join(os.Remove(vfbMark), os.Remove(linkPath(s.panel)))
		}
	}
	return os.Remove(linkPath(s.panel))
}

func applyConsole(ctx context.Context, cfg *config.Config, s screen) error {
	c := cfg.Console
	old, had := readLogin(cfg.Name)
	if had && (c.Mode != config.ConsoleLogin || old.TTY != c.TTY || old.Screen != s.index) {
		if err := undoLogin(cfg.Name); err != nil {
			return err
		}
		had = false
	}
	switch c.Mode {
	case config.ConsoleOff:
		return s.evictConsole()
	case config.ConsoleLogin:
	default:
		return nil
	}
	if err := s.showTerminal(c.TTY, had); err != nil {
		return err
	}
	var errs []error
	if !had {
		errs = append(errs, writeLogin(cfg.Name, login{c.TTY, s.index, readWord(blinkFile) == "1"}), startLogin(ctx, c.TTY))
	}
	// A blinking cursor would keep the bus busy and the panel awake.
	errs = append(errs, os.WriteFile(blinkFile, []byte("0"), 0))
	switch {
	case c.Font != "":
		errs = append(errs, setFont(ctx, c.TTY, c.Font))
	case s.virtual || s.panel == "":
		// In such a framebuffer the daemon tells text from its background by its cells, which it takes to be 8x8.
		errs = append(errs, setKernelFont(c.TTY, kernelFont))
	default:
		errs = append(errs, setFont(ctx, c.TTY, fontFor(cfg.Picture.View())))
	}
	return errors.Join(errs...)
}

func readLogin(panel string) (l login, ok bool) {
	err := json.Unmarshal([]byte(readWord(loginFile(panel))), &l)
	return l, err == nil
}

func writeLogin(panel string, l login) error {
	data, err := json.Marshal(l)
	if err != nil {
		return err
	}
	return os.WriteFile(loginFile(panel), data, 0o600)
}

// undoLogin leaves the terminal where it is if there is no monitor, so that a
// restart of the daemon does not disturb it.
func undoLogin(panel string) error {
	l, ok := readLogin(panel)
	if !ok {
		return nil
	}
	errs := []error{os.Remove(loginFile(panel))}
	s, ok := findScreen(func(s screen) bool { return s.index == l.Screen })
	if home, found := s.monitor(); ok && found {
		errs = append(errs, home.take(l.TTY), setKernelFont(l.TTY, ""))
		if s.panel != "" {
			errs = append(errs, s.clear())
		}
	}
	if l.Blinked {
		errs = append(errs, os.WriteFile(blinkFile, []byte("1"), 0))
	}
	return errors.Join(errs...)
}
