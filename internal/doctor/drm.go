package doctor

import (
	"errors"
	"fmt"
	"io/fs"

	"raiofb/internal/config"
	"raiofb/internal/drm"
	"raiofb/internal/host"
)

func examineDRM(cfg *config.Config) Finding {
	return drmFinding(cfg, drm.SocketPath(cfg.Name), host.CheckDRM())
}

// drmFinding checks the DRM screen behind a socket. kernelFault is why the kernel cannot
// provide one, or nil.
func drmFinding(cfg *config.Config, socket string, kernelFault error) Finding {
	running, err := drm.Ask(socket)
	restart := fmt.Sprintf("end the programs on it, and run sudo systemctl restart raiofb@%s", cfg.Name)
	switch {
	case err != nil && kernelFault != nil:
		return Finding{Fail, "drm", kernelFault.Error(), "take another kernel, or another source in [framebuffer]"}
	case errors.Is(err, drm.ErrNotRunning):
		return Finding{OK, "drm", "the kernel has the drivers; the screen comes when the service starts", ""}
	case errors.Is(err, fs.ErrPermission):
		return Finding{Skip, "drm", "this user may not look at the screen", "use sudo"}
	case err != nil:
		return Finding{Fail, "drm", err.Error(), "sudo systemctl restart raiofb-drm@" + cfg.Name}
	case running.Size != cfg.Picture.View():
		return Finding{Fail, "drm", fmt.Sprintf("the screen is %dx%d, as an earlier config had it", running.Size.X, running.Size.Y), restart}
	case running.Backlight != cfg.Backlight.Present:
		return Finding{Warn, "drm", "/sys/class/backlight is as an earlier config had it", restart}
	}
	return Finding{OK, "drm", "the screen is plugged in", ""}
}
