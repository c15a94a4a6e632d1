package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"golang.org/x/sys/unix"

	"raiofb/internal/config"
	"raiofb/internal/drm"
	"raiofb/internal/host"
	"raiofb/internal/notify"
)

// defaultWatchdog is used in place of the unit's WatchdogSec when systemd did not start us.
const defaultWatchdog = 10 * time.Second

func drmCommand() command {
	return command{
		name: "drm", summary: `keep the DRM screen of a panel with source = "drm", as the service does`,
		example: "sudo raiofb drm --config /etc/raiofb/panel.toml",
		details: "SIGTERM and SIGINT unplug the screen. It is killed if it is stopped, since that freezes terminals.",
		define: func(flags *flag.FlagSet) action {
			load := configFlag(flags)
			hold := flags.String("hold", "", "only leave the framebuffer `DEVICE` open until the next boot")
			return func(ctx context.Context, c console, _ []string) error {
				switch {
				case *hold != "" && flags.NFlag() > 1:
					return usagef("--hold goes with no other flag")
				case *hold != "":
					return host.Hold(*hold)
				}
				cfg, err := load()
				if errors.As(err, new(usageError)) {
					return err
				}
				if err == nil {
					err = checkDRM(cfg)
				}
				if err != nil && os.Getenv("NOTIFY_SOCKET") != "" {
					return statusError{err, exitConfig}
				} else if err != nil {
					return err
				}
				return serveDRM(ctx, c, cfg)
			}
		},
	}
}

func checkDRM(cfg *config.Config) error {
	switch {
	case cfg.Framebuffer.Source != config.DRM:
		return fmt.Errorf(`%s does not have source = "drm" in [framebuffer]`, cfg.Path)
	case os.Geteuid() != 0:
		return errNotRoot
	}
	return host.CheckDRM()
}

func serveDRM(ctx context.Context, c console, cfg *config.Config) (err error) {
	reduceMemoryUse()
	// Job control, a closed terminal or a closed log must not stop or end this process.
	signal.Ignore(unix.SIGTSTP, unix.SIGTTOU, unix.SIGHUP, unix.SIGPIPE)
	log := newLog(console{err: newLossyWriter(c.err)}, os.Getenv("JOURNAL_STREAM") != "")
	var last string
	opts := drm.Options{Alive: func() {}, AliveEvery: defaultWatchdog / 3, Refused: func(err error) {
		if err.Error() != last {
			last = err.Error()
			log.Warn("a request is refused", "cause", err)
		}
	}}
	manager, err := notify.Open()
	if err != nil {
		return err
	}
	if manager != nil {
		defer func() { err = errors.Join(err, manager.Close()) }()
		limit, _ := systemd.SdWatchdogEnabled(false) // 0 if there is no watchdog
		opts.Alive = manager.Alive
		opts.AliveEvery = limit / 3
	}
	return host.ServeDRM(ctx, cfg, opts, func(framebuffer string) {
		log.Info("the DRM screen is plugged in", "framebuffer", framebuffer)
		if manager == nil {
			return
		}
		if err := manager.Ready(); err != nil {
			log.Warn("cannot say that it is ready", "cause", err)
		}
	})
}

// lossyWriter never blocks. It drops lines when its queue is full.
type lossyWriter chan []byte

func newLossyWriter(w io.Writer) lossyWriter {
	lines := make(lossyWriter, 16)
	go func() {
		for line := range lines {
			_, _ = w.Write(line) // a failure to log cannot be logged
		}
	}()
	return lines
}

func (w lossyWriter) Write(line []byte) (int, error) {
	select {
	case w <- bytes.Clone(line):
	default:
	}
	return len(line), nil
}
