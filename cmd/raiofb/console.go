package main

import (
	"context"
	"errors"
	"flag"
	"log/slog"
	"os"
	"os/signal"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"golang.org/x/sys/unix"

	"raiofb/internal/config"
	"raiofb/internal/host"
)

var errNotRoot = errors.New("only root may do this; run it with sudo")

func consoleCommand() command {
	return command{
		name: "console", summary: "keep a login on a panel whose daemon is ready, as the service does",
		example: "sudo raiofb console --config /etc/raiofb/panel.toml",
		details: "SIGHUP reads the config again; SIGTERM and SIGINT give the terminal back.",
		define: func(flags *flag.FlagSet) action {
			load := configFlag(flags)
			return func(ctx context.Context, c console, _ []string) error {
				reduceMemoryUse()
				reloads := make(chan os.Signal, 1)
				signal.Notify(reloads, unix.SIGHUP)
				defer signal.Stop(reloads)
				cfg, err := load()
				if err != nil {
					return err
				}
				if os.Geteuid() != 0 {
					return errNotRoot
				}
				err = keepConsole(ctx, cfg, reloads, newLog(c, os.Getenv("JOURNAL_STREAM") != ""))
				return errors.Join(err, host.Undo(context.WithoutCancel(ctx), cfg.Name))
			}
		},
	}
}

// keepConsole keeps the login on the panel, and starts it again at each reload. It returns
// when ctx ends, or when a config asks for no login.
func keepConsole(ctx context.Context, cfg *config.Config, reloads <-chan os.Signal, log *slog.Logger) error {
	for {
		untilReload, stop := context.WithCancel(ctx)
		ended := make(chan error, 1)
		go func(cfg *config.Config) {
			ended <- host.KeepConsole(untilReload, cfg, log, notifier(log, systemd.SdNotifyReady))
		}(cfg)
		select {
		case err := <-ended:
			stop()
			return err
		case <-reloads:
		}
		stop()
		if err := <-ended; err != nil {
			return err
		}
		if next, err := config.Load(cfg.Path); err != nil {
			log.Error("not reloaded; the running config stays", "cause", err)
		} else {
			cfg = next
		}
	}
}
