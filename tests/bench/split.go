package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"raiofb/chips"
	"raiofb/tests/workloads"
)

func splitScreen(r *report) error {
	if err := splitCycles(r); err != nil {
		return err
	}
	return splitInstructions(r)
}

func splitCycles(r *report) error {
	const (
		meanBefore = 0.469 // at 619d086
		limit      = 1.01  // for each recording
	)
	programs, err := workloads.Programs()
	if err != nil {
		return err
	}
	r.table("RA8835A, 32 KB: cycles for real programs, without and with split_screen",
		"program", "row diff", "without", "ratio", "with", "ratio", "limit")
	var withouts, withs []float64
	for _, p := range programs {
		without, with, err := playSplit(p.Frames)
		if err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
		plain := p.Frames.RowDiff(chips.RA8835)
		off, on := float64(without)/float64(plain), float64(with)/float64(plain)
		r.row(p.Name, plain, without, off, with, on, within(r, on, limit))
		if b := p.Frames[0]; b.Width == 320 && b.Height == 240 {
			withouts = append(withouts, off)
			withs = append(withs, on)
		}
	}
	mean := workloads.Mean(withs)
	r.row("geometric mean at 320x240", "", "", workloads.Mean(withouts), "", mean, within(r, mean, workloads.SplitLimit))
	r.row("the same at 619d086", "", "", meanBefore, "", "", "")
	return nil
}

// playSplit returns the cycles without split_screen, and the larger of the counts with it under
// the two values of split_row.
func playSplit(frames workloads.Frames) (without, with int, err error) {
	spec, err := workloads.Spec("ra8835a", frames[0].Width, frames[0].Height)
	if err != nil {
		return 0, 0, err
	}
	delta, err := frames.Play(spec)
	without = delta.Writes
	spec.SplitScreen = true
	for reading := 0; reading < 2 && err == nil; reading++ {
		spec.Assume = map[string]int{"split_row": reading}
		delta, err = frames.Play(spec)
		with = max(with, delta.Writes)
	}
	return without, with, err
}

func splitInstructions(r *report) error {
	// The limits with the setting, in thousands.
	const scroll, keystroke = 2400, 100
	cases := []struct {
		name  string
		limit int
	}{
		{"programs/log", scroll}, {"programs/tmux-log", scroll}, {"programs/ticker", scroll}, {"programs/vim", scroll},
		{"programs/dialog", scroll}, {"programs/video", 0}, {"typing", keystroke},
	}
	var names []string
	for _, c := range cases {
		names = append(names, c.name)
	}
	output, err := armv6.count("./tests/bench/planner", names...)
	if err != nil {
		return err
	}
	var runs [][]int
	for _, line := range strings.Fields(output) {
		if n, err := strconv.Atoi(line); err != nil {
			runs = append(runs, nil)
		} else if last := len(runs) - 1; last >= 0 {
			runs[last] = append(runs[last], n/1000)
		}
	}
	if len(runs) != 2*len(cases) || slices.ContainsFunc(runs, func(counts []int) bool { return len(counts) == 0 }) {
		return fmt.Errorf("the planner printed %q", output)
	}
	r.table("The RA8835A's driver for a frame, with no bus, in thousands of ARMv6 instructions",
		"recording", "without split_screen", "the costliest", "with it", "the costliest", "limit")
	for i, c := range cases {
		without, with := runs[2*i], runs[2*i+1]
		verdict := ""
		if c.limit != 0 {
			verdict = within(r, meanOf(with), c.limit)
		}
		r.row(c.name, meanOf(without), slices.Max(without), meanOf(with), slices.Max(with), verdict)
	}
	return nil
}
