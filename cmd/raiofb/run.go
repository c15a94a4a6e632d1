package main

import (
	"context"
	"errors"
	"flag"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/unix"

	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/trace"
	"raiofb/internal/viewer"
	"raiofb/internal/wiring"
)

// exitConfig is EX_CONFIG, after which a service manager should not restart us.
const exitConfig = 78

const exposedWarning = "other machines can reach it, and nothing is encrypted"

func runCommand() command {
	return command{
		name: "run", summary: "drive a panel, in the foreground",
		example: "raiofb run --config /etc/raiofb/panel.toml",
		details: "SIGHUP reads the config again; SIGTERM and SIGINT stop.",
		define: func(flags *flag.FlagSet) action {
			load := configFlag(flags)
			service := flags.Bool("service", false, "for systemd: log without times, back off after failures, and exit with 78 if the config is wrong")
			tracePath := flags.String("trace", "", "record the bus in `FILE`; it will hold what is shown and typed")
			traceLimit := sizeFlag(trace.DefaultLimit)
			flags.Var(&traceLimit, "trace-limit", "stop recording at this `SIZE`")
			return func(ctx context.Context, c console, _ []string) (err error) {
				reduceMemoryUse()
				// SIGHUP is caught from here on, so that a reload during start-up does not
				// kill the process.
				reloads := make(chan os.Signal, 1)
				signal.Notify(reloads, unix.SIGHUP)
				defer signal.Stop(reloads)

				cfg, err := load()
				if err != nil && *service {
					return statusError{err, exitConfig}
				} else if err != nil {
					return err
				}
				opts := serviceOptions(newLog(c, *service))
				if *tracePath != "" {
					recording, traceErr := startTrace(*tracePath, int64(traceLimit), cfg, opts.Log)
					if traceErr != nil {
						return traceErr
					}
					defer func() { err = errors.Join(err, recording.Close()) }()
					opts.Tap = recording.Wrap
				}
				if folder := os.Getenv("RUNTIME_DIRECTORY"); *service && folder != "" {
					opts.Missing = missingNotifier(folder, opts.Log)
					err = backOff(ctx, folder, cfg, opts.Log, func() error { return runDaemon(ctx, c, cfg, opts, reloads) })
				} else {
					err = runDaemon(ctx, c, cfg, opts, reloads)
				}
				if *service && errors.Is(err, wiring.ErrOffHeader) {
					return statusError{err, exitConfig}
				}
				return err
			}
		},
	}
}

// reduceMemoryUse keeps the resident size down, for a process that runs for years.
func reduceMemoryUse() {
	// With Go's default, control requests could leave 4 MB of garbage. Frames allocate
	// nothing, so collecting more often does not slow them.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50)
	}
	// With huge pages, a small heap would grow in steps of 2 MB. The call may fail on a kernel
	// without them, which does no harm.
	_ = unix.Prctl(unix.PR_SET_THP_DISABLE, 1, 0, 0, 0)
}

func newLog(c console, service bool) *slog.Logger {
	return slog.New(slog.NewTextHandler(c.err, &slog.HandlerOptions{
		ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
			if service && a.Key == slog.TimeKey { // the journal adds its own timestamps
				return slog.Attr{}
			}
			return a
		},
	}))
}

func startTrace(path string, limit int64, cfg *config.Config, log *slog.Logger) (*trace.File, error) {
	if control.SameFile(path, cfg.Path) {
		return nil, usagef("--trace would overwrite the config, %s", cfg.Path)
	}
	recording, err := trace.Create(path, limit)
	if err != nil {
		return nil, err
	}
	recording.OnStop(func(reason error) { log.Warn("the trace has ended", "cause", reason) })
	recording.Comment("%s\n%s", buildDescription(), cfg)
	return recording, nil
}

// followViewer returns a function that starts, moves or stops the viewer to match a config,
// and logs its address.
func followViewer(page *viewer.Service, log *slog.Logger) func(*daemon.Daemon, *config.Config) (func(), error) {
	return func(d *daemon.Daemon, cfg *config.Config) (func(), error) {
		return page.Apply(d, cfg.Viewer, func(address string, exposed bool) {
			d.SetViewer(address)
			switch {
			case address == "":
				log.Info("the viewer is off")
			case exposed:
				log.Warn("the viewer is on; "+exposedWarning, "address", address)
			default:
				log.Info("the viewer is on", "address", address)
			}
		})
	}
}

func runDaemon(ctx context.Context, c console, cfg *config.Config, opts daemon.Options, reloads <-chan os.Signal) error {
	var page viewer.Service
	defer page.Close()
	follow := followViewer(&page, opts.Log)
	opts.Configure = func(d *daemon.Daemon, cfg *config.Config) (func(), error) {
		// Claiming the pins checks this too, but only after the framebuffer is made.
		if err := wiring.CheckHeader(cfg.Bus, ""); err != nil {
			return nil, err
		}
		for _, warning := range wiring.Warnings(cfg) {
			opts.Log.Warn(warning)
		}
		return follow(d, cfg)
	}
	d, err := daemon.Open(cfg, opts)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	var reloader sync.WaitGroup
	reloader.Go(func() {
		for {
			select {
			case <-reloads:
				_ = d.Reload(ctx) // Reload logs its own result
			case <-ctx.Done():
				return
			}
		}
	})
	err = d.Run(ctx)
	stop()
	reloader.Wait()
	err = errors.Join(err, d.Close())
	module := d.Emulator()
	if module == nil {
		return err
	}
	violations := printViolations(c.out, module)
	if violations == 0 {
		return err
	}
	unmodelled := printUnmodelled(c.out, cfg.Panel)
	if unmodelled {
		return err
	}
	return errors.Join(err, errViolations)
}
