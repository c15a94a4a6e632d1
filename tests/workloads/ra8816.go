package workloads

import (
	"bytes"
	"errors"
	"fmt"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

// RA8816ScrollLimit is for the cycles of console-scroll at 128x64 with ScrollOffset, to RowDiff's.
const RA8816ScrollLimit = 0.25

// RA8816Run is a way to send frames to an emulated RA8816 or RA8815.
type RA8816Run struct {
	Spec chips.Panel
	// Reads allows read cycles, with which the cursor is checked after each run.
	Reads bool
	// Plain sends the runs of RowDiff in place of the driver's.
	Plain bool
}

// Play is Frames.Play for that way.
func (r RA8816Run) Play(f Frames) (gain emu.Stats, err error) {
	lcd, err := panel.Open("workload", r.Spec, config.EmulatedBus(r.Spec, r.Reads), nil)
	if err != nil {
		return gain, err
	}
	defer func() { err = errors.Join(err, lcd.Close()) }()
	if err := errors.Join(lcd.Init(), lcd.Draw(f[0], nil)); err != nil {
		return gain, err
	}
	first := lcd.Emulator.Stats()
	for n := 1; n < len(f); n++ {
		if r.Plain {
			err = sendRowDiff(lcd.Port, f[n-1], f[n])
		} else {
			err = lcd.Draw(f[n], nil)
		}
		if err != nil {
			return gain, err
		}
		if !bytes.HasPrefix(picture.Dots(lcd.Emulator.Glass()).Pix, f[n].Pix) {
			return gain, fmt.Errorf("frame %d is wrong on the glass", n+1)
		}
	}
	if v := lcd.Emulator.Violations(); len(v) != 0 {
		return gain, fmt.Errorf("the datasheet is broken: %v", v)
	}
	last := lcd.Emulator.Stats()
	return emu.Stats{Writes: last.Writes - first.Writes, Reads: last.Reads - first.Reads, Elapsed: last.Elapsed - first.Elapsed}, nil
}

// sendRowDiff sends to an RA8816 the cycles that RowDiff counts.
func sendRowDiff(port chips.Port, before, after *chips.Bitmap) error {
	const move = 4
	for y := range after.Height {
		have, want := before.Pix[y*after.Stride:], after.Pix[y*after.Stride:][:after.Stride]
		for x := 0; x < len(want); x++ {
			if have[x] == want[x] {
				continue
			}
			end := x + 1
			for next := end; next < len(want) && next-end <= move; next++ {
				if have[next] != want[next] {
					end = next + 1
				}
			}
			if err := sendRun(port, x, y, want[x:end]); err != nil {
				return err
			}
			x = end
		}
	}
	return nil
}

func sendRun(port chips.Port, x, y int, data []byte) error {
	const xCur, yCur = 0x05, 0x06 // table 5-1
	err := errors.Join(port.Bus.Write(false, []byte{xCur, byte(x), yCur, byte(y)}), port.Bus.Write(true, data))
	if port.Reader == nil {
		return err
	}
	for _, index := range []byte{xCur, yCur} {
		err = errors.Join(err, port.Bus.Write(false, []byte{index}), port.Reader.Read(false, make([]byte, 1)))
	}
	return err
}
