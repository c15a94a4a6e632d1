package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"maps"
	"strings"
	"text/tabwriter"
	"time"

	"raiofb/internal/borrow"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/panel"
	"raiofb/internal/pattern"
	"raiofb/internal/picture"
)

// runTrial shows a trial for the duration. If out is set, it saves the expected picture there
// instead.
func runTrial(ctx context.Context, w io.Writer, cfg *config.Config, trial pattern.Trial, out string, duration time.Duration) (err error) {
	// Emulating first also rejects a trial that the panel cannot show, before a pin moves.
	expected, err := emulateTrial(cfg, trial)
	if err != nil {
		return err
	}
	if out != "" {
		return picture.Save(out, expected)
	}
	loan, err := borrow.Take(ctx, cfg)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, loan.Close()) }()
	if err := loan.(control.Trier).TrySetting(trial.Setting); err != nil {
		return err
	}
	if err := explainTrial(w, trial, cfg.Path); err != nil {
		return err
	}
	ctx, stop := withOptionalTimeout(ctx, duration)
	defer stop()
	for err == nil {
		_, err = loan.Next(ctx)
	}
	if ctx.Err() != nil {
		return nil
	}
	return fmt.Errorf("the daemon has ended the pattern, as it does at a stop, or at a reload that starts the chip again: %w", err)
}

// emulateTrial returns what the glass shows for a trial if cfg's assumptions are right.
func emulateTrial(cfg *config.Config, trial pattern.Trial) (_ *image.Gray, err error) {
	spec := cfg.Panel
	spec.Assume = maps.Clone(spec.Assume)
	maps.DeleteFunc(spec.Assume, func(name string, _ int) bool { return !panel.Modelled(name) })
	lcd, err := panel.Open(cfg.Name, spec, config.EmulatedBus(spec, cfg.Bus.Reads), nil)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, lcd.Close()) }()
	show, err := trial.Prepare(spec.Chip, lcd.Display, cfg.Picture)
	if err != nil {
		return nil, err
	}
	if err := lcd.Init(); err != nil {
		return nil, err
	}
	if err := show(nil); err != nil {
		return nil, err
	}
	return lcd.Emulator.Glass(), nil
}

// explainTrial says what to look for, and gives the lines of the config for each outcome.
func explainTrial(w io.Writer, trial pattern.Trial, path string) error {
	printParagraph(w, trial.Setting+": ", trial.Expect+".")
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	fmt.Fprintf(table, "\n  %s\tIn [panel]\tIn [assume]\n", trial.Heading)
	for _, o := range trial.Outcomes {
		fmt.Fprintf(table, "  %s\t%s = true\t%s\n", o.Shows, trial.Setting, strings.Join(o.Assume, "\n\t\t"))
	}
	fmt.Fprintf(table, "  anything else\t%s = false\n", trial.Setting)
	fmt.Fprintf(table, "\nPut those lines in %s. A running daemon takes them at raiofb ctl reload.\n", path)
	return table.Flush()
}
