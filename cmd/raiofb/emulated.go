package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

// emulatedWiring returns a config's wiring with an emulator in place of the module.
func emulatedWiring(spec chips.Panel, wiring config.Bus) config.Bus {
	if !wiring.Emulated || !wiring.Reads { // a config sets Turn only for an emulator that is read
		wiring.Turn = config.EmulatedBus(spec, true).Turn
	}
	wiring.Emulated = true
	return wiring
}

// withReads adds to an emulator's wiring the lines that reading needs.
func withReads(spec chips.Panel, wiring config.Bus) config.Bus {
	wiring.Reads = true
	wiring.Wired |= config.EmulatedBus(spec, true).Wired &^ config.EmulatedBus(spec, false).Wired
	return wiring
}

// printUnmodelled says which of spec's assumptions the emulator does not follow, and
// reports whether there are any.
func printUnmodelled(w io.Writer, spec chips.Panel) bool {
	lines := panel.Unmodelled(spec)
	if len(lines) == 0 {
		return false
	}
	fmt.Fprintf(w, "not modelled: %s\n", strings.Join(lines, ", "))
	printParagraph(w, "  ", "The driver follows [assume], but the emulator keeps its default reading of this. "+
		"A violation or a wrong glass here may not happen on your module.")
	return true
}

// printViolations prints an emulator's violations, and returns their number.
func printViolations(w io.Writer, module *emu.Panel) int {
	total := 0
	violations := module.Violations()
	for _, v := range violations {
		total += v.Count
	}
	fmt.Fprintf(w, "violations: %d\n", total)
	for _, v := range violations {
		fmt.Fprintf(w, "  %v\n", v)
	}
	return total
}

var errViolations = errors.New("the driver broke the datasheet's rules, which is a bug in raiofb")
