package main

import (
	"context"
	"errors"
	"flag"
	"fmt"

	"raiofb/internal/fontfile"
	"raiofb/internal/wiring"
)

func checkCommand() command {
	return command{
		name: "check", summary: "validate a config and print the settings in effect and any warnings, touching no hardware",
		example: "raiofb check --config /etc/raiofb/panel.toml",
		define: func(flags *flag.FlagSet) action {
			load := panelFlag(flags)
			return func(_ context.Context, c console, _ []string) error {
				cfg, err := load(c.err)
				if err != nil {
					return err
				}
				if _, err := cfg.FontFile(); errors.Is(err, fontfile.ErrNoFonts) {
					fmt.Fprintf(c.err, "warning: %v\n", err)
				} else if err != nil {
					return fileLineError{err}
				}
				if _, err := fmt.Fprint(c.out, cfg); err != nil {
					return err
				}
				// A damaged saved calibration does not fail the check, because the daemon can
				// start without it.
				if matrix, saved, err := cfg.Calibration(); err != nil {
					fmt.Fprintf(c.err, "raiofb check: the saved calibration will not be used: %v\n", err)
				} else if saved {
					fmt.Fprintf(c.out, "\n# touch uses the saved calibration instead: %.6g\n", matrix)
				}
				for _, warning := range wiring.Warnings(cfg) {
					fmt.Fprintf(c.err, "warning: %s\n", warning)
				}
				return nil
			}
		},
	}
}
