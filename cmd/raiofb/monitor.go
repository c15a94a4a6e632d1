package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/borrow"
	"raiofb/internal/control"
	"raiofb/internal/input"
	"raiofb/uinput"
)

func monitorCommand() command {
	return command{
		name: "monitor", summary: "show keys and touches as they happen, with the chip's registers",
		example: "raiofb monitor",
		details: "A key's place is given as keys[ROW][COLUMN] of [keypad], counted from 0.",
		define: func(flags *flag.FlagSet) action {
			load := panelFlag(flags)
			duration := timeFlag(flags, "duration", 0, "stop after this `TIME` (default: at Ctrl-C)")
			grab := flags.Bool("grab", false, "keep the keys and touches from apps meanwhile")
			return func(ctx context.Context, c console, _ []string) (err error) {
				if *duration < 0 {
					return usagef("--duration must be positive")
				}
				cfg, err := load(c.err)
				if err != nil {
					return err
				}
				if !cfg.HasInput() {
					return fmt.Errorf(`%s has no input to show; add [touch], or to start a keymap add [keypad] with keys = [["KEY_ENTER"]]`, cfg.Path)
				}
				m := monitor{}
				if cfg.Keypad != nil {
					m.keymap = cfg.Keypad.Map
				}
				m.calibration, _, err = cfg.Calibration()
				if err != nil {
					fmt.Fprintf(c.err, "raiofb monitor: %v; using the config's edges\n", err)
				}
				acquire := borrow.Watch
				if *grab {
					acquire = borrow.Take
				}
				loan, err := acquire(ctx, cfg)
				if err != nil {
					return err
				}
				defer func() { err = errors.Join(err, loan.Close()) }()
				ctx, stop := withOptionalTimeout(ctx, *duration)
				defer stop()
				return m.run(ctx, c, loan)
			}
		},
	}
}

// A monitor prints key and touch readings as events.
type monitor struct {
	keymap      input.Keymap
	calibration input.Calibration
	last        chips.Input
}

func (m *monitor) run(ctx context.Context, c console, readings control.Loan) error {
	fmt.Fprintln(c.err, "Press keys or touch the glass. Ctrl-C stops.")
	start := time.Now()
	for {
		in, err := readings.Next(ctx)
		if err != nil && errors.Is(err, ctx.Err()) {
			return nil
		} else if err != nil {
			return err
		}
		for _, event := range m.events(in) {
			line := fmt.Sprintf("%8.3f  %-42s %v", time.Since(start).Seconds(), event, in.Raw)
			if _, err := fmt.Fprintln(c.out, strings.TrimRight(line, " ")); err != nil {
				return err
			}
		}
	}
}

// events lists how a reading differs from the one before.
func (m *monitor) events(in chips.Input) (events []string) {
	change := func(was, is bool, place string, key uinput.Key) {
		name := "(no key)"
		if key != 0 {
			name = key.String()
		}
		if is && !was {
			events = append(events, fmt.Sprintf("key down    %s %s", place, name))
		} else if was && !is {
			events = append(events, fmt.Sprintf("key up      %s %s", place, name))
		}
	}
	for out, row := range m.keymap.Keys {
		for line, key := range row {
			bit := chips.Key(out, line)
			change(m.last.Keys&bit != 0, in.Keys&bit != 0, fmt.Sprintf("keys[%d][%d]", out, line), key)
		}
	}
	for pin, key := range m.keymap.Pins {
		change(m.last.Pins>>pin&1 != 0, in.Pins>>pin&1 != 0, fmt.Sprintf("io%d", pin), key)
	}
	dot := m.calibration.Dot(image.Pt(in.X, in.Y))
	where := fmt.Sprintf("raw %d,%d  dot %d,%d", in.X, in.Y, dot.X, dot.Y)
	switch {
	case in.Touched && !m.last.Touched:
		events = append(events, "touch down  "+where)
	case in.Touched && (in.X != m.last.X || in.Y != m.last.Y):
		events = append(events, "touch move  "+where)
	case m.last.Touched && !in.Touched:
		events = append(events, "touch up")
	}
	m.last = in
	return events
}
