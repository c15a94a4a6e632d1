package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"raiofb/internal/config"
	"raiofb/internal/daemon"
	"raiofb/internal/host"
)

// systemd restarts the service 3 s after a failure, and cannot back off before version 254. So
// the daemon itself delays its start after repeated failures.
const (
	immediateStarts = 3 // consecutive starts that are not delayed
	firstDelay      = 3 * time.Second
	maxDelay        = 27 * time.Second
	// stableAfter is how long a daemon must have run for the failures before it to be forgotten.
	stableAfter = time.Minute
)

// notifier returns a function that sends a state to systemd, if systemd started us.
func notifier(log *slog.Logger, state string) func() {
	return func() {
		if _, err := systemd.SdNotify(false, state); err != nil {
			log.Warn("cannot reach systemd", "cause", err)
		}
	}
}

// serviceOptions returns options with which the daemon reports readiness to systemd and feeds
// its watchdog.
func serviceOptions(log *slog.Logger) daemon.Options {
	opts := daemon.Options{Log: log, Ready: notifier(log, systemd.SdNotifyReady)}
	if limit, err := systemd.SdWatchdogEnabled(false); err == nil && limit > 0 {
		opts.Alive = notifier(log, systemd.SdNotifyWatchdog)
		opts.AliveEvery = limit / 4
	}
	return opts
}

// missingNotifier returns a function that tells raiofb console whether the panel answers, by
// creating or removing a file.
func missingNotifier(folder string, log *slog.Logger) func(bool) {
	path := filepath.Join(folder, host.MissingFile)
	return func(missing bool) {
		var err error
		if missing {
			err = os.WriteFile(path, nil, 0o644)
		} else {
			err = os.Remove(path)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			log.Warn("the console cannot follow the panel's health", "cause", err)
		}
	}
}

// startCount is the path of a file that counts the starts since the daemon last ran for
// stableAfter or was stopped.
type startCount string

// add counts a start, and returns its delay. A change of settings resets the count. If the
// file cannot be read or written, every start counts as the first.
func (s startCount) add(settings string) time.Duration {
	sum := fmt.Sprintf("%x", sha256.Sum256([]byte(settings)))
	text, _ := os.ReadFile(string(s))
	var before int
	_, _ = fmt.Sscanf(string(text), sum+" %d", &before)
	_ = os.WriteFile(string(s), fmt.Appendln(nil, sum, before+1), 0o600)
	if before < immediateStarts {
		return 0
	}
	return min(firstDelay<<min(before-immediateStarts, 8), maxDelay)
}

func (s startCount) reset() { _ = os.Remove(string(s)) }

// backOff calls run, after a delay if recent starts have failed. If ctx ends during the delay,
// run is not called.
func backOff(ctx context.Context, folder string, cfg *config.Config, log *slog.Logger, run func() error) error {
	starts := startCount(filepath.Join(folder, "starts"))
	if delay := starts.add(cfg.String()); delay != 0 {
		log.Info("it keeps failing, so this start waits; systemctl restart tries at once", "wait", delay)
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			starts.reset()
			return nil
		}
	}
	stable := time.AfterFunc(stableAfter, starts.reset)
	defer stable.Stop()
	err := run()
	if ctx.Err() != nil {
		starts.reset()
	}
	return err
}
