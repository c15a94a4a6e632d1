package main

import (
	"errors"
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/tests/workloads"
)

// zeroIoctl is an estimate for a Pi Zero, from go-gpiocdev's published benchmarks.
const zeroIoctl = 34 * time.Microsecond

// chardev counts the calls for which gpio.Chardev makes an ioctl, and charges
// each some virtual time.
type chardev struct {
	*emu.Panel
	ioctlTime       time.Duration
	ioctls          int
	selects         int // those that only move RS or CS, which must settle before a strobe
	outputs, levels gpio.Signals
}

func (c *chardev) ioctl() {
	c.ioctls++
	c.Wait(c.ioctlTime)
}

func (c *chardev) Delays() (change, turn time.Duration) {
	_, turn = c.Panel.Delays()
	return c.ioctlTime, max(turn, c.ioctlTime)
}

func (c *chardev) Drive(mask, levels gpio.Signals) error {
	if mask&^c.outputs != 0 || (levels^c.levels)&mask != 0 {
		c.ioctl()
		if (levels^c.levels)&mask&^(gpio.RS|gpio.CS) == 0 {
			c.selects++
		}
	}
	c.outputs |= mask
	c.levels = c.levels&^mask | levels&mask
	return c.Panel.Drive(mask, levels)
}

func (c *chardev) Float(mask gpio.Signals) error {
	c.ioctl()
	c.outputs &^= mask
	return c.Panel.Float(mask)
}

func (c *chardev) Sense(mask gpio.Signals) (gpio.Signals, error) {
	c.ioctl()
	return c.Panel.Sense(mask)
}

// fullFrame is what one wholly changed frame takes.
type fullFrame struct {
	cycles, ioctls, selects int
	time, gap               time.Duration // in all, and the longest between pauses
}

func drawFullFrame(spec chips.Panel, pace, ioctlTime time.Duration) (f fullFrame, err error) {
	wiring := config.EmulatedBus(spec, false)
	wiring.Pace = pace
	module, err := panel.NewEmulator(spec, wiring)
	if err != nil {
		return f, err
	}
	lines := &chardev{Panel: module, ioctlTime: ioctlTime}
	lcd, err := panel.OpenOn(module, lines, spec, wiring, nil)
	if err != nil {
		return f, err
	}
	defer func() { err = errors.Join(err, lcd.Close()) }()
	if err := lcd.Init(); err != nil {
		return f, err
	}
	b := chips.NewBitmap(spec.Width, spec.Height)
	for i := range b.Pix {
		b.Pix[i] = byte(1 + i%255)
	}
	lines.ioctls, lines.selects = 0, 0
	before := module.Stats()
	last := before.Elapsed
	pause := func() error {
		now := module.Stats().Elapsed
		f.gap = max(f.gap, now-last)
		last = now
		return nil
	}
	err = errors.Join(lcd.Draw(b, pause), pause())
	f.cycles = module.Stats().Writes - before.Writes
	f.ioctls = lines.ioctls
	f.time = last - before.Elapsed
	f.selects = lines.selects
	return f, err
}

func bus(r *report) error {
	r.table("A full frame on the 8080 bus", "chip", "cycles", "ioctls a cycle", "limit", "more for RS", "bus time",
		"at the datasheet's pace", "of the minimum", "limit",
		"on a Zero's chardev (estimate)", "between pauses", "limit")
	for _, c := range []struct {
		chip          string
		width, height int
		cycle         time.Duration // the datasheet's shortest for memory; 0 if it gives none
	}{
		{"ra8835a", 320, 240, 535}, // §10-3-1 at 10 MHz and 3.3 V: 2 tC + tCC + tCEA + 75 ns
		{"ra8806", 320, 240, 250},  // table 6-1 at 8 MHz: 2 tc
		{"ra8803", 320, 240, 0},
		{"ra8816", 144, 64, 400}, // table 9-3
	} {
		spec, err := workloads.Spec(c.chip, c.width, c.height)
		if err != nil {
			return err
		}
		usual, errUsual := drawFullFrame(spec, 0, 0)
		fast, errFast := drawFullFrame(spec, config.DatasheetPace, 0)
		slow, errSlow := drawFullFrame(spec, 0, zeroIoctl)
		if err := errors.Join(errUsual, errFast, errSlow); err != nil {
			return fmt.Errorf("%s: %w", c.chip, err)
		}
		var ratio, verdict any = "", ""
		if c.cycle != 0 {
			over := float64(fast.time) / float64(c.cycle*time.Duration(c.width/8*c.height))
			ratio, verdict = over, within(r, over, 1.15)
		}
		ioctls := float64(fast.ioctls-fast.selects) / float64(fast.cycles)
		r.row(c.chip, fast.cycles, ioctls, within(r, ioctls, 2), fast.selects,
			usual.time.Round(time.Microsecond), fast.time.Round(time.Microsecond), ratio, verdict,
			slow.time.Round(time.Millisecond), slow.gap.Round(10*time.Microsecond), within(r, slow.gap, 10*time.Millisecond))
	}
	return snow(r)
}

func snow(r *report) error {
	frames, err := workloads.Load("clock")
	if err != nil {
		return err
	}
	r.table("Writes that collide with the scan, in the clock workload", "chip", "no_snow", "writes", "reads", "bus time", "collisions", "limit")
	for _, chip := range []string{"ra8835a", "ra8806"} {
		spec, err := workloads.Spec(chip, 320, 240)
		if err != nil {
			return err
		}
		for _, noSnow := range []bool{false, true} {
			spec.NoSnow = noSnow
			delta, err := frames.Play(spec)
			if err != nil {
				return fmt.Errorf("%s: %w", chip, err)
			}
			verdict := ""
			if spec.NoSnow {
				verdict = within(r, delta.Collisions, 0)
			}
			r.row(chip, spec.NoSnow, delta.Writes, delta.Reads, delta.Elapsed.Round(time.Microsecond), delta.Collisions, verdict)
		}
	}
	return nil
}
