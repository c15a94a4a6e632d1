package host

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"time"

	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/drm"
)

// drmStartTimeout is longer than the unit's own start timeout.
const drmStartTimeout = 45 * time.Second

func drmUnit(panel string) string { return "raiofb-drm@" + panel }

func needsRestart(change, panel string) error {
	return fmt.Errorf(`%s only with "sudo systemctl restart raiofb@%s"`, change, panel)
}

// startDRM makes sure that a panel has its DRM screen. It replaces one that was made for
// another config, unless the daemon or a program is using it.
func startDRM(ctx context.Context, cfg *config.Config) error {
	running, err := drm.Ask(drm.SocketPath(cfg.Name))
	switch {
	case errors.Is(err, drm.ErrNotRunning):
		if err := CheckDRM(); err != nil {
			return err
		}
		if daemon, err := control.DialConfig(cfg); err == nil { // this is a reload, which the daemon will refuse
			return errors.Join(needsRestart("the DRM screen comes", cfg.Name), daemon.Close())
		}
		if err := removeFramebuffer(ctx, cfg.Name); err != nil {
			return err
		}
		return runWithin(ctx, drmStartTimeout, "systemctl", "start", drmUnit(cfg.Name))
	case err != nil:
		return fmt.Errorf("look at the DRM screen: %w", err)
	case running.Size == cfg.Picture.View() && running.Backlight == cfg.Backlight.Present:
		return nil
	case running.Readers != 0:
		return needsRestart("the DRM screen gets its new size or backlight", cfg.Name)
	}
	if pid := drmUser(cfg.Name); pid != 0 {
		return fmt.Errorf("the DRM screen keeps its size and backlight while process %d has it open", pid)
	}
	return runWithin(ctx, drmStartTimeout, "systemctl", "restart", drmUnit(cfg.Name))
}

// stopDRM unplugs any DRM screen of a panel, unless its daemon is still showing it.
func stopDRM(ctx context.Context, panel string) error {
	running, err := drm.Ask(drm.SocketPath(panel))
	switch {
	case errors.Is(err, drm.ErrNotRunning):
		return nil
	case err == nil && running.Readers != 0:
		return needsRestart("the DRM screen goes", panel)
	}
	if err := run(ctx, "systemctl", "stop", drmUnit(panel)); err != nil {
		return err
	}
	return awaitUnplug(panel)
}

// removeFramebuffer removes a panel's framebuffer of the kernel module or vfb, because its
// stable name is the one that the DRM screen needs.
func removeFramebuffer(ctx context.Context, panel string) error {
	s, _ := findScreen(func(s screen) bool { return s.panel == panel && s.driver != gudDriver })
	switch s.driver {
	case moduleDriver:
		return fbdev.DestroyModule(panel)
	case vfbDriver:
		return releaseVFB(ctx)
	}
	return nil
}

// drmUser returns a process that can draw on a panel's DRM screen, or 0.
func drmUser(panel string) int {
	s, found := drmScreen(panel)
	if !found {
		return 0
	}
	cards, _ := filepath.Glob(fmt.Sprintf("/sys/class/graphics/fb%d/device/drm/card*", s.index)) // the pattern is well formed
	for _, card := range cards {
		if pid := writerOf("/dev/dri/"+filepath.Base(card), 0); pid != 0 {
			return pid
		}
	}
	return writerOf(s.path(), 0)
}

// DRMFramebuffer returns the framebuffer device of a panel's DRM screen, or "".
// That is its stable name if it has one, since the number changes if the screen comes anew.
func DRMFramebuffer(panel string) string {
	if exists(linkPath(panel)) {
		return linkPath(panel)
	}
	if s, found := drmScreen(panel); found {
		return s.path()
	}
	return ""
}

// DRMAdvice says what to do about an error of [drm.Open].
func DRMAdvice(panel string, err error) string {
	switch {
	case errors.Is(err, drm.ErrOtherSize):
		return fmt.Sprintf(`end the programs on it, and run "sudo systemctl restart raiofb@%s"`, panel)
	case errors.Is(err, fs.ErrPermission):
		return "use sudo, or the service"
	}
	if cause := CheckDRM(); cause != nil {
		return fmt.Sprintf(`%v, so take another kernel, or another source in [framebuffer]`, cause)
	}
	return fmt.Sprintf(`the service starts it, and "journalctl -t raiofb" says why that has failed; by hand, run "sudo raiofb drm --config /etc/raiofb/%s.toml" first`, panel)
}
