package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// pinUses are what tests/bench/pins does with each bus, pinRepeats times.
var pinUses = []any{"a byte", "a write of one byte that moves RS", "one from idle and back", "a byte read", "BUSY"}

const pinRepeats = 1000

// pins counts the instructions of the register path, with the reads and writes that make up its waits.
func pins(r *report) error {
	const byteLimit = 150
	for _, p := range []processor{armv6, arm64} {
		output, err := p.count("./tests/bench/pins")
		if err != nil {
			return err
		}
		r.table("The register path in "+p.name+" instructions, waits included; the first figure was 1,225 on ARMv6 at 619d086",
			slices.Concat([]any{"controller", "bus"}, pinUses, []any{"limit for a byte"})...)
		first := true
		for lines := range slices.Chunk(strings.Split(strings.TrimSpace(output), "\n"), 1+len(pinUses)) {
			row, perByte, err := parsePinRow(lines)
			if err != nil {
				return err
			}
			if first {
				row = append(row, within(r, perByte, byteLimit))
			}
			first = false
			r.row(row...)
		}
	}
	return nil
}

// parsePinRow reads the line about a bus, and the plugin's counts that follow it.
func parsePinRow(lines []string) (row []any, perByte int, err error) {
	controller, bus, ok := strings.Cut(lines[0], "\t")
	if !ok || len(lines) != 1+len(pinUses) {
		return nil, 0, fmt.Errorf("the command printed %q", lines)
	}
	row = []any{controller, bus}
	for i, line := range lines[1:] {
		count, err := strconv.Atoi(line)
		if err != nil {
			return nil, 0, fmt.Errorf("the command printed %q", lines)
		}
		if i == 0 {
			perByte = count / pinRepeats
		}
		row = append(row, count/pinRepeats)
	}
	return row, perByte, nil
}
