package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/mono"
	"raiofb/internal/panel"
	"raiofb/internal/play"
	"raiofb/tests/workloads"
)

// turnCounter counts the changes of the data lines' direction, both ways.
type turnCounter struct {
	*chardev
	turns int
}

func (c *turnCounter) Drive(mask, levels gpio.Signals) error {
	if mask&gpio.Data&^c.outputs != 0 {
		c.turns++
	}
	return c.chardev.Drive(mask, levels)
}

func (c *turnCounter) Float(mask gpio.Signals) error {
	if mask&gpio.Data&c.outputs != 0 {
		c.turns++
	}
	return c.chardev.Float(mask)
}

// turnsCase is a way to draw a recording with reads.
type turnsCase struct {
	name      string
	recording string
	ioctl     time.Duration // 0 on the register path
	repair    bool
}

// framesPerRound is the frames in a round of repair: 3 s at three frames a second.
const framesPerRound = 9

// measure returns the turns of a frame, and the cycles of a round of repair, on average.
func (c turnsCase) measure(chip string) (turns float64, repairCycles int, err error) {
	frames, err := workloads.Load(c.recording)
	if err != nil {
		return 0, 0, err
	}
	spec, err := workloads.Spec(chip, frames[0].Width, frames[0].Height)
	if err != nil {
		return 0, 0, err
	}
	wiring := config.EmulatedBus(spec, true)
	module, err := panel.NewEmulator(spec, wiring)
	if err != nil {
		return 0, 0, err
	}
	lines := &turnCounter{chardev: &chardev{Panel: module, ioctlTime: c.ioctl}}
	lcd, err := panel.OpenOn(module, lines, spec, wiring, nil)
	if err != nil {
		return 0, 0, err
	}
	defer func() { err = errors.Join(err, lcd.Close()) }()
	if err := lcd.Init(); err != nil {
		return 0, 0, err
	}
	if c.repair {
		if err := repairRound(lcd, 0); err != nil {
			return 0, 0, err
		}
	}
	left := frames
	source := play.NewBitmaps(spec.Width, spec.Height, func() (*chips.Bitmap, error) {
		if len(left) == 0 {
			return nil, io.EOF
		}
		next := left[0]
		left = left[1:]
		return next, nil
	})
	total := 0
	err = play.Run(context.Background(), lcd, mono.Options{Width: spec.Width, Height: spec.Height}, source, func(n int) (err error) {
		if n > 1 {
			total += lines.turns
		}
		if c.repair && n%framesPerRound == 0 {
			before := module.Stats()
			err = repairRound(lcd, n/framesPerRound)
			after := module.Stats()
			repairCycles += after.Writes + after.Reads - before.Writes - before.Reads
		}
		lines.turns = 0
		return err
	})
	return float64(total) / float64(len(frames)-1), repairCycles / (len(frames) / framesPerRound), err
}

// repairRound does what the daemon does every 3 s, in one step.
func repairRound(lcd *panel.Device, round int) error {
	const parts = 15
	chip, ok := lcd.Display.(chips.Repairer)
	if !ok {
		return errors.New("the driver has no repair")
	}
	return errors.Join(chip.Check(), chip.Refresh(), chip.Scrub(round%parts, parts, nil), lcd.Idle())
}

func turns(r *report) error {
	const limit = 10.0
	r.table("Turns of the bus, either way, for a frame with reads; about 280 for the log at 619d086",
		"chip", "recording", "path", "turns", "limit", "cycles of a round of repair")
	for _, chip := range []string{"ra8806", "ra8803"} {
		for _, c := range []turnsCase{
			{recording: "programs/log", name: "as in play"},
			{recording: "programs/log", name: "with repair", repair: true},
			{recording: "programs/log", name: "with repair, on a Zero's chardev", repair: true, ioctl: zeroIoctl},
			{recording: "typing", name: "with repair", repair: true},
		} {
			count, cycles, err := c.measure(chip)
			if err != nil {
				return fmt.Errorf("%s, %s: %w", chip, c.name, err)
			}
			verdict := "" // on a slow bus, reads take less time than the repair that they save
			if c.ioctl == 0 && c.recording == "programs/log" {
				verdict = within(r, count, limit)
			}
			r.row(chip, c.recording, c.name, count, verdict, cycles)
		}
	}
	return nil
}
