package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// cost is the ARMv6 instructions, in thousands, that a screen takes to convert.
type cost struct {
	setting, kind, screen string
	whole                 int
	characters            []int // one for each label
}

// The limits for a whole frame and for a character, in thousands of instructions.
type costLimits struct{ whole, character int }

// limits returns those that hold for c, if any do.
func (c cost) limits() (costLimits, bool) {
	if c.setting != "XRGB" {
		return costLimits{}, false
	}
	limits, ok := map[string]costLimits{
		"black and white":  {1200, 50},
		"colour interface": {6000, 400},
		// Nearly every pixel of a browser's gradient differs from those next to it.
		"dithered gradients": {14000, 400},
	}[c.kind]
	return limits, ok
}

func instructions(r *report) error {
	output, err := armv6.count("./tests/bench/converter")
	if err != nil {
		return err
	}
	costs, err := parseCosts(output)
	if err != nil {
		return err
	}
	r.table("Converting 320x240 pixels, in thousands of ARMv6 instructions",
		"source", "kind", "screen", "whole frame", "limit", "a character, at most", "on average", "limit")
	for _, c := range costs {
		if c.setting != tenfold {
			c.print(r)
		}
	}
	return tenfoldGrowth(r, costs)
}

func (c cost) print(r *report) {
	if len(c.characters) == 0 {
		r.row(c.setting, c.kind, c.screen, c.whole, "", "", "", "")
		return
	}
	mean := meanOf(c.characters)
	var wholeLimit, characterLimit string
	if limits, ok := c.limits(); ok {
		wholeLimit, characterLimit = within(r, c.whole, limits.whole), within(r, mean, limits.character)
	}
	r.row(c.setting, c.kind, c.screen, c.whole, wholeLimit, slices.Max(c.characters), mean, characterLimit)
}

// tenfold is the setting in which the converter repeats a screen ten times.
const tenfold = "XRGB, ten times"

func tenfoldGrowth(r *report, costs []cost) error {
	const limit = 11.0
	r.table("Converting ten times the pixels", "screen", "times the instructions", "limit")
	for _, large := range costs {
		if large.setting != tenfold {
			continue
		}
		i := slices.IndexFunc(costs, func(c cost) bool { return c.setting == "XRGB" && c.screen == large.screen })
		if i < 0 {
			return fmt.Errorf("%s was not converted at its own size", large.screen)
		}
		ratio := float64(large.whole) / float64(costs[i].whole)
		r.row(large.screen, ratio, within(r, ratio, limit))
	}
	return nil
}

// parseCosts reads pairs of lines: what the converter is about to do, and the plugin's count.
func parseCosts(output string) (costs []cost, err error) {
	for pair := range slices.Chunk(strings.Split(strings.TrimSpace(output), "\n"), 2) {
		what := strings.Split(pair[0], "\t")
		count, err := strconv.Atoi(pair[len(pair)-1])
		switch {
		case err == nil && len(what) == 4 && what[3] == "whole":
			costs = append(costs, cost{setting: what[0], kind: what[1], screen: what[2], whole: count / 1000})
		case err == nil && len(what) == 4 && len(costs) != 0:
			last := &costs[len(costs)-1]
			last.characters = append(last.characters, count/1000)
		default:
			return nil, fmt.Errorf("the converter printed %q", pair)
		}
	}
	return costs, nil
}
