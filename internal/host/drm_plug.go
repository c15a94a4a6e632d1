package host

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"raiofb/internal/config"
	"raiofb/internal/drm"
	"raiofb/internal/gud"
	"raiofb/internal/usbip"
)

const (
	drmUserName = "raiofb-drm"
	// plugTimeout bounds the kernel's making or removal of a screen, which takes about a second.
	plugTimeout = 15 * time.Second
	// On Linux 6.1, gud flushes in the background unless this says N, and no program is paced.
	asyncFlushFile = "/sys/module/gud/parameters/async_flush"
)

// ServeDRM plugs a panel's DRM screen in, which needs root, and then gives up all
// privilege and calls ready with the framebuffer's path. It unplugs the screen when
// ctx ends. The kernel must have passed [CheckDRM]. Unless opts.AliveEvery is 0, the
// process is killed if it stalls, and must end soon after this has returned.
func ServeDRM(ctx context.Context, cfg *config.Config, opts drm.Options, ready func(framebuffer string)) (err error) {
	if err := loadDRMDrivers(ctx); err != nil {
		return err
	}
	lockMemory()
	opts, err = withKillTimer(opts)
	if err != nil {
		return err
	}
	server, err := listenDRM(cfg, opts)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Close()) }()
	if err := awaitUnplug(cfg.Name); err != nil {
		return err
	}
	kernel, err := usbip.Attach()
	if err != nil {
		return err
	}
	// The end of ctx does not interrupt the set-up, because it is not safe to unplug the
	// screen before startHold has run.
	plugged, unplug := context.WithCancel(context.WithoutCancel(ctx))
	served := make(chan error, 1)
	go func() {
		served <- server.Serve(plugged, kernel)
		unplug()
	}()
	s, err := setUpDRM(plugged, cfg.Name)
	if err == nil {
		ready(s.path())
		select {
		case <-ctx.Done():
		case <-plugged.Done():
		}
	}
	unplug()
	return errors.Join(<-served, err)
}

func loadDRMDrivers(ctx context.Context) error {
	for _, name := range drmDrivers {
		if err := loadModule(ctx, strings.ReplaceAll(name, "-", "_")); err != nil {
			return err
		}
	}
	if readText(asyncFlushFile) == "Y" {
		return os.WriteFile(asyncFlushFile, []byte("N"), 0)
	}
	return nil
}

// listenDRM gives the server's socket to the daemon's user, if there is one.
func listenDRM(cfg *config.Config, opts drm.Options) (*drm.Server, error) {
	path := drm.SocketPath(cfg.Name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	display := gud.Config{Name: cfg.Name, Size: cfg.Picture.View(), Backlight: cfg.Backlight.Present, Brightness: cfg.Backlight.Percent}
	server, err := drm.Listen(path, display, opts)
	if err != nil {
		return nil, err
	}
	if daemon, found := findAccount(serviceUser); found {
		if err := os.Lchown(path, daemon.uid, -1); err != nil {
			return nil, errors.Join(err, server.Close())
		}
	}
	return server, nil
}

// setUpDRM runs while the server does. It leaves all use of the framebuffer to other
// processes: a thread of this process that waited for the server's answer could not be
// killed, and would keep the socket open for ever.
func setUpDRM(ctx context.Context, panel string) (s screen, err error) {
	appeared := await(ctx, func() (found bool) {
		s, found = drmScreen(panel)
		return found && exists(s.blankFile())
	})
	if !appeared {
		return s, errors.New(`the kernel has made no framebuffer for the DRM screen; "dmesg" may say why`)
	}
	if spinningKernels.contain(thisMachine().release) {
		if err := startHold(ctx, panel, s); err != nil {
			return s, fmt.Errorf("keep %s open, which this kernel needs: %w", s.path(), err)
		}
	}
	// Unless the console is on it, the kernel leaves the output off, and sends nothing that is drawn.
	if err := run(ctx, "sh", "-c", `echo 0 >"$0"`, s.blankFile()); err != nil {
		return s, fmt.Errorf("switch the DRM screen on: %w", err)
	}
	return s, dropPrivilege(drmUserName)
}

// blankFile returns the sysfs file that blanks s. It appears later than the device's node.
func (s screen) blankFile() string { return fmt.Sprintf("/sys/class/graphics/fb%d/blank", s.index) }

// awaitUnplug waits until the kernel has removed a screen whose process has ended.
func awaitUnplug(panel string) error {
	removed := await(context.Background(), func() bool {
		_, found := drmScreen(panel)
		return !found
	})
	if !removed {
		return fmt.Errorf("the panel %q still has a DRM screen from before", panel)
	}
	return nil
}

// await polls done until it returns true, and reports whether it did so before plugTimeout
// or the end of ctx.
func await(ctx context.Context, done func() bool) bool {
	deadline := time.Now().Add(plugTimeout)
	for !done() {
		if ctx.Err() != nil || time.Now().After(deadline) {
			return false
		}
		time.Sleep(50 * time.Millisecond)
	}
	return true
}
