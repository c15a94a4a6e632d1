package workloads

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

// Spec returns the usual module with the given chip and size.
func Spec(chip string, width, height int) (chips.Panel, error) {
	v, err := chips.Lookup(chip)
	if err != nil {
		return chips.Panel{}, err
	}
	return driver.Emulated(chips.Panel{Chip: v, Width: width, Height: height})
}

// Play draws the frames on an emulated module, and returns how much its counters rise after the
// first frame. It is an error if the glass is ever wrong or a rule of the datasheet is broken.
// The module is write-only unless it has NoSnow.
func (f Frames) Play(spec chips.Panel) (emu.Stats, error) {
	return f.PlayOn(spec, config.EmulatedBus(spec, spec.NoSnow))
}

// PlayOn is Play on any emulated wiring. It idles the bus after each frame, as the daemon does.
func (f Frames) PlayOn(spec chips.Panel, wiring config.Bus) (delta emu.Stats, err error) {
	lcd, err := panel.Open("workload", spec, wiring, nil)
	if err != nil {
		return delta, err
	}
	defer func() { err = errors.Join(err, lcd.Close()) }()
	if err := lcd.Init(); err != nil {
		return delta, err
	}
	var first emu.Stats
	for n, b := range f {
		if err := errors.Join(lcd.Draw(b, nil), lcd.Idle()); err != nil {
			return delta, err
		}
		if !bytes.HasPrefix(picture.Dots(lcd.Emulator.Glass()).Pix, b.Pix) {
			return delta, fmt.Errorf("frame %d is wrong on the glass", n+1)
		}
		if n == 0 {
			first = lcd.Emulator.Stats()
		}
	}
	if v := lcd.Emulator.Violations(); len(v) != 0 {
		return delta, fmt.Errorf("the datasheet is broken: %v", v)
	}
	last := lcd.Emulator.Stats()
	return emu.Stats{
		Writes: last.Writes - first.Writes, Reads: last.Reads - first.Reads,
		Elapsed: last.Elapsed - first.Elapsed, Collisions: last.Collisions - first.Collisions,
	}, nil
}

// Cycles returns the same count of writes as Play, many times faster, with no
// emulator behind the driver.
func (f Frames) Cycles(spec chips.Panel) (int, error) {
	var bus Counter
	d, err := Driver(spec, &bus)
	for n := 0; err == nil && n < len(f); n++ {
		err = d.Draw(f[n], nil)
		if n == 0 {
			bus.Cycles = 0
		}
	}
	return bus.Cycles, err
}

// Driver returns an initialised driver on a write-only bus.
func Driver(spec chips.Panel, bus chips.Bus) (chips.Display, error) {
	family, err := driver.For(spec.Chip)
	if err != nil {
		return nil, err
	}
	d, err := family.New(chips.Port{Bus: bus}, spec)
	if err != nil {
		return nil, err
	}
	return d, d.Init()
}

// Counter is a bus that only counts.
type Counter struct{ Cycles int }

func (c *Counter) Write(_ bool, data []byte) error {
	c.Cycles += len(data)
	return nil
}

// Wait returns at once.
func (c *Counter) Wait(time.Duration) {}
