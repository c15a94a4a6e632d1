package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/tests/workloads"
)

// overDiffLimit is the limit on the ratio of the bus time to that of a plain diff.
const overDiffLimit = 1.01

// timeLimit returns overDiffLimit, except for a serial bus with reads. There the driver checks
// the cursor before each move, since writing everything again in each round of repair would
// take longer still.
func timeLimit(bus gpio.Protocol, reads bool) float64 {
	if reads && !bus.Parallel() {
		return 1.75
	}
	return overDiffLimit
}

// timedModule is a column of the table of bus times.
type timedModule struct {
	chip  string
	bus   gpio.Protocol
	reads bool
	pace  time.Duration
}

func (m timedModule) String() string {
	name := m.chip
	if m.bus != "" {
		name += " " + string(m.bus)
	}
	if m.reads {
		name += " reads"
	}
	if m.pace != 0 {
		name += " fast"
	}
	return name
}

// overDiff returns the bus time of some frames over that of a plain diff, or 0 if nothing
// happens in the part of them that the chip can show.
func (m timedModule) overDiff(frames workloads.Frames) (float64, error) {
	v, err := chips.Lookup(m.chip)
	if err != nil {
		return 0, err
	}
	width, height := frames[0].Width, frames[0].Height
	if v.Family == chips.RA8816 {
		width, height = 128, 64
	}
	frames = frames.Crop(width, height)
	spec, err := workloads.Spec(m.chip, width, height)
	if err != nil || frames.RowDiff(v.Family) == 0 {
		return 0, err
	}
	spec.Bus = m.bus
	wiring := config.EmulatedBus(spec, m.reads)
	wiring.Pace = m.pace
	delta, errPlay := frames.PlayOn(spec, wiring)
	plain, errDiff := frames.DiffTime(spec, wiring)
	return float64(delta.Elapsed) / float64(plain), errors.Join(errPlay, errDiff)
}

func busTimes(r *report) error {
	all, err := workloads.All()
	if err != nil {
		return err
	}
	modules := []timedModule{
		{chip: "ra8835a"}, {chip: "ra8835a", reads: true}, {chip: "s1d13700"},
		{chip: "ra8806"}, {chip: "ra8806", reads: true},
		{chip: "ra8803"}, {chip: "ra8803", reads: true}, {chip: "ra8803", pace: config.DatasheetPace},
		{chip: "ra8816"}, {chip: "ra8816", reads: true},
		{chip: "ra8816", bus: gpio.ThreeWire}, {chip: "ra8816", bus: gpio.BusI2C},
	}
	r.table("Bus time over a plain diff's; up to 7.5 at 619d086, for chart on the RA8806. An RA8816 shows the top left 128x64",
		join([]any{"recording"}, modules, "limit")...)
	for _, w := range all {
		ratios := make([]float64, len(modules))
		for i, m := range modules {
			ratios[i], err = m.overDiff(w.Frames)
			if err != nil {
				return fmt.Errorf("%s on the %v: %w", w.Name, m, err)
			}
		}
		r.row(join([]any{w.Name}, ratios, within(r, slices.Max(ratios), overDiffLimit))...)
	}
	return nil
}
