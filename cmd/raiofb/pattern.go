package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"io"
	"slices"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/borrow"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/mono"
	"raiofb/internal/pattern"
	"raiofb/internal/picture"
)

func patternCommand() command {
	var names []string
	for _, p := range pattern.All() {
		names = append(names, p.Name)
	}
	for _, t := range pattern.Trials() {
		names = append(names, t.Setting)
	}
	return command{
		name: "pattern", summary: "show test pictures that make wiring and contrast faults obvious",
		example:  "raiofb pattern",
		operands: "[NAME]",
		details: `NAME is one of these. Without it, the first five take turns.
  frame           a border and an F, for a mirrored or shifted picture
  lines           stairs, for a bad data line
  contrast        four bands; it also sweeps the level, where the chip sets it
  on              every dot on
  off             every dot off
  scroll_offset   whether that setting works on an RA8816 or RA8815, and how to set it
  split_screen    the same for the RA8835A family`,
		define: func(flags *flag.FlagSet) action {
			load := panelFlag(flags)
			each := timeFlag(flags, "each", 5*time.Second, "the `TIME` for each picture")
			duration := timeFlag(flags, "duration", 0, "stop after this `TIME` (default: at Ctrl-C)")
			out := flags.String("o", "", "save what NAME should look like to `FILE`, and leave the panel alone")
			return func(ctx context.Context, c console, operands []string) (err error) {
				chosen := slices.DeleteFunc(pattern.All(), func(p pattern.Pattern) bool {
					return len(operands) > 0 && !strings.EqualFold(p.Name, operands[0])
				})
				trial, isTrial := pattern.FindTrial(strings.Join(operands, ""))
				switch {
				case len(chosen) == 0 && !isTrial:
					return usagef("there is no pattern %q; there are %s", operands[0], strings.Join(names, ", "))
				case *each <= 0 || *duration < 0:
					return usagef("--each and --duration must be positive")
				}
				cfg, err := load(c.err)
				if err != nil {
					return err
				}
				if err := refuseSameFile(cfg.Path, "-o", *out); err != nil {
					return err
				}
				if isTrial {
					return runTrial(ctx, c.out, cfg, trial, *out, *duration)
				}
				if *out != "" {
					return saveBitmap(*out, chosen[0].Draw(cfg.Picture))
				}
				loan, err := borrow.Take(ctx, cfg)
				if err != nil {
					return err
				}
				defer func() { err = errors.Join(err, loan.Close()) }()
				ctx, stop := withOptionalTimeout(ctx, *duration)
				defer stop()
				if dimmer, ok := loan.(control.Dimmer); ok && len(chosen) == 1 && chosen[0].Name == "contrast" && cfg.Contrast.Present {
					if err := loan.Show(chosen[0].Draw(cfg.Picture)); err != nil {
						return err
					}
					return sweepContrast(ctx, c.out, dimmer, safeLevels(cfg), *each/10)
				}
				return showPatterns(ctx, c.out, loan, cfg.Picture, chosen, *each)
			}
		},
	}
}

func saveBitmap(path string, b *chips.Bitmap) error {
	glass := image.NewGray(b.Bounds())
	draw.Draw(glass, glass.Rect, b, image.Point{}, draw.Src)
	return picture.Save(path, glass)
}

// showPatterns cycles through the patterns until ctx ends. A single pattern is also sent
// repeatedly: that costs no bus cycle, and detects a daemon that has exited.
func showPatterns(ctx context.Context, w io.Writer, glass control.Loan, o mono.Options, all []pattern.Pattern, interval time.Duration) error {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for i := 0; ; i++ {
		p := all[i%len(all)]
		if err := glass.Show(p.Draw(o)); err != nil {
			return err
		}
		if i < len(all) {
			printParagraph(w, fmt.Sprintf("%-10s", p.Name+":"), p.Expect+".")
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

// safeLevels lists the contrast levels of a sweep, except those that would exceed the chip's
// highest voltage.
func safeLevels(cfg *config.Config) (levels []int) {
	const step = 5
	for level := 0; level <= 100; level += step {
		if cfg.CheckContrast(level) == nil {
			levels = append(levels, level)
		}
	}
	return levels
}

// sweepContrast cycles through the levels until ctx ends.
func sweepContrast(ctx context.Context, w io.Writer, glass control.Dimmer, levels []int, interval time.Duration) error {
	if len(levels) == 0 {
		return errors.New("every contrast would pass the chip's highest voltage; lower ratio in [lcd_power]")
	}
	printParagraph(w, "contrast: ", "four bands from blank to solid, at each level in turn. Note the one at which the blank band is clear "+
		"and the solid one is full, and put it in [contrast].")
	ticker := time.NewTicker(max(interval, time.Millisecond))
	defer ticker.Stop()
	for i := 0; ; i++ {
		level := levels[i%len(levels)]
		if err := glass.TryContrast(level); err != nil {
			return err
		}
		fmt.Fprintf(w, "level = %d\n", level)
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}
