package workloads

import (
	"errors"
	"iter"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

// write is a part of what a plain diff sends: a number of cycles with RS at one level.
type write struct {
	rs     bool
	cycles int
}

// cursorMoves is how each family sets its whole cursor and starts a run. Data follows with
// dataRS.
var cursorMoves = map[chips.Family]struct {
	writes []write
	dataRS bool
}{
	chips.RA8835: {[]write{{true, 1}, {false, 2}, {true, 1}}, false},
	chips.RA8806: {[]write{{true, 1}, {false, 1}, {true, 1}, {false, 1}, {true, 1}}, false},
	chips.RA8803: {[]write{{false, 4}}, true},
	chips.RA8816: {[]write{{false, 4}}, true},
}

func moveCycles(family chips.Family) (cycles int) {
	for _, w := range cursorMoves[family].writes {
		cycles += w.cycles
	}
	return cycles
}

// diffRuns yields the length of each run of a plain diff, for all frames but the first. It joins
// runs wherever that is cheaper, also from one row to the next, except on the RA8816.
func (f Frames) diffRuns(family chips.Family) iter.Seq[int] {
	move := moveCycles(family)
	return func(yield func(int) bool) {
		for n := 1; n < len(f); n++ {
			start, end := 0, 0
			for i, b := range f[n].Pix {
				if b == f[n-1].Pix[i] {
					continue
				}
				newRow := family == chips.RA8816 && i/f[n].Stride != start/f[n].Stride
				if end == 0 || newRow || i-end > move {
					if end != 0 && !yield(end-start) {
						return
					}
					start = i
				}
				end = i + 1
			}
			if end != 0 && !yield(end-start) {
				return
			}
		}
	}
}

// RowDiff returns the cycles of a plain row-run diff for all frames but the first. It sets
// the whole cursor for each run. No other RA8835 driver that we know of does better.
func (f Frames) RowDiff(family chips.Family) (cycles int) {
	for length := range f.diffRuns(family) {
		cycles += moveCycles(family) + length
	}
	return cycles
}

// DiffTime returns how long the cycles of RowDiff take on a bus. Their values do not affect the
// time, so they are all 0, and the emulator serves only as a clock.
func (f Frames) DiffTime(spec chips.Panel, wiring config.Bus) (took time.Duration, err error) {
	link, err := panel.Claim("plain diff", spec, wiring)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, link.Close()) }()
	move := cursorMoves[spec.Chip.Family]
	zeros := make([]byte, len(f[0].Pix)+moveCycles(spec.Chip.Family))
	began := link.Emulator.Now()
	for length := range f.diffRuns(spec.Chip.Family) {
		for _, w := range move.writes {
			err = errors.Join(err, link.Bus.Write(w.rs, zeros[:w.cycles]))
		}
		if err := errors.Join(err, link.Bus.Write(move.dataRS, zeros[:length])); err != nil {
			return 0, err
		}
	}
	return link.Emulator.Now() - began, nil
}
