package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// frameCase is an argument of the command in service/. Figures are thousands of ARMv6
// instructions, or 0 where there is none.
type frameCase struct {
	what, arg     string
	before, limit int
}

var frameCases = []frameCase{
	{"a full frame of noise", "ra8835a:noise", 17_500, 4000},
	{"a full frame of new text", "ra8835a:slides", 17_500, 4000},
	{"a scrolled log", "ra8835a:programs/log", 7200, 3000},
	{"a keystroke", "ra8835a:typing", 370, 150},
	{"a scrolled log", "ra8835a:programs/log:split", 0, 0},
	{"a keystroke", "ra8835a:typing:split", 0, 150},
	{"a full frame of noise", "ra8806:noise", 0, 4000},
	{"a scrolled log", "ra8806:programs/log", 0, 3000},
	{"a keystroke", "ra8806:typing", 0, 150},
	{"a scrolled log", "ra8803:programs/log", 0, 3000},
}

func frames(r *report) error {
	onARMv6, err := countFrames(armv6)
	if err != nil {
		return err
	}
	onARM64, err := countFrames(arm64)
	if err != nil {
		return err
	}
	r.table("The daemon from a black and white frame to the GPIO registers, at the datasheet's pace, in thousands of instructions",
		"frame", "chip and recording", "ARMv6 at 619d086", "ARMv6", "limit", "the costliest", "arm64")
	for _, c := range frameCases {
		var before, verdict any = "", ""
		if c.before != 0 {
			before = c.before
		}
		if c.limit != 0 {
			verdict = within(r, meanOf(onARMv6[c.arg]), c.limit)
		}
		r.row(c.what, c.arg, before, meanOf(onARMv6[c.arg]), verdict, slices.Max(onARMv6[c.arg]), meanOf(onARM64[c.arg]))
	}
	return nil
}

// countFrames returns the thousands of instructions for each frame of each case.
func countFrames(p processor) (map[string][]int, error) {
	var args []string
	for _, c := range frameCases {
		args = append(args, c.arg)
	}
	output, err := p.inAllThreads().count("./tests/bench/service", args...)
	if err != nil {
		return nil, err
	}
	counts := map[string][]int{}
	arg := ""
	for _, line := range strings.Fields(output) {
		if n, err := strconv.Atoi(line); err == nil {
			counts[arg] = append(counts[arg], n/1000)
		} else {
			arg = line
		}
	}
	for _, arg := range args {
		if len(counts[arg]) == 0 {
			return nil, fmt.Errorf("no frame of %s was counted on %s", arg, p.name)
		}
	}
	return counts, nil
}

func meanOf(counts []int) int {
	sum := 0
	for _, n := range counts {
		sum += n
	}
	return sum / len(counts)
}
