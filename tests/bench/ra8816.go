package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/tests/workloads"
)

// The size to which every recording is cropped.
const ra8816Width, ra8816Height = 128, 64

// ra8816Buses has one of each speed.
var ra8816Buses = []struct {
	name     string
	protocol gpio.Protocol
	bits     int
}{
	{"8080", gpio.Bus8080, 8}, {"6800, 4 bits", gpio.Bus6800, 4}, {"3-wire", gpio.ThreeWire, 0},
	{"4-wire-a", gpio.FourWireA, 0}, {"4-wire-b", gpio.FourWireB, 0}, {"i2c", gpio.BusI2C, 0},
}

func ra8816(r *report) error {
	spec, err := workloads.Spec("ra8816", ra8816Width, ra8816Height)
	if err != nil {
		return err
	}
	all, err := workloads.All()
	if err != nil {
		return err
	}
	for i := range all {
		all[i].Frames = all[i].Frames.Crop(spec.Width, spec.Height)
	}
	all = slices.DeleteFunc(all, func(w workloads.Named) bool { return w.Frames.RowDiff(chips.RA8816) == 0 })
	for _, table := range []func(*report, chips.Panel, []workloads.Named) error{ra8816Cycles, ra8816Scroll, ra8816Clear, ra8816Time} {
		if err := table(r, spec, all); err != nil {
			return err
		}
	}
	return ra8816Instructions(r)
}

func ra8816Instructions(r *report) error {
	names := []string{"keystrokes", "console-scroll", "programs/log-128x64", "noise"}
	r.table("RA8816, 128x64, 8080: instructions to plan a frame, on average and without the pins",
		"core", "workload", "raiofb", "with scroll_offset", "ratio", "limit")
	for _, core := range []processor{armv6, arm64} {
		output, err := core.count("./tests/bench/ring", names...)
		if err != nil {
			return err
		}
		counts := strings.NewReader(output)
		for _, name := range names {
			var frames, off, on int
			if _, err := fmt.Fscan(counts, &frames, &off, &frames, &on); err != nil {
				return fmt.Errorf("%s in %q: %w", name, output, err)
			}
			ratio := float64(on) / float64(off)
			verdict := ""
			if name == "keystrokes" {
				verdict = within(r, ratio, 1.05)
			}
			r.row(core.name, name, off/frames, on/frames, ratio, verdict)
		}
	}
	return nil
}

func framesOf(all []workloads.Named, name string) workloads.Frames {
	return all[slices.IndexFunc(all, func(w workloads.Named) bool { return w.Name == name })].Frames
}

func ra8816Cycles(r *report, spec chips.Panel, all []workloads.Named) error {
	r.table("RA8816, 128x64, 8080: cycles over a plain diff's", "workload", "row diff", "raiofb", "with scroll_offset", "limit")
	ring := spec
	ring.ScrollOffset = true
	for _, w := range all {
		off, errOff := w.Frames.Play(spec)
		on, errOn := w.Frames.Play(ring)
		if err := errors.Join(errOff, errOn); err != nil {
			return fmt.Errorf("%s: %w", w.Name, err)
		}
		plain := w.Frames.RowDiff(chips.RA8816)
		ratio := float64(on.Writes) / float64(plain)
		verdict := ""
		if w.Name == "console-scroll" {
			verdict = within(r, ratio, 0.25)
		}
		r.row(w.Name, plain, float64(off.Writes)/float64(plain), ratio, verdict)
	}
	return nil
}

func ra8816Scroll(r *report, spec chips.Panel, all []workloads.Named) error {
	const fastest = config.DatasheetPace
	r.table("RA8816, 128x64, write-only 3-wire: the mean bus time of a frame",
		"workload", "at the datasheet's pace", "row diff", "raiofb", "with scroll_offset")
	spec.Bus = gpio.ThreeWire
	for _, name := range []string{"console-scroll", "programs/log-128x64"} {
		frames := framesOf(all, name)
		for _, c := range []struct {
			name  string
			paces gpio.Paces
		}{
			{"nothing", gpio.Paces{}},
			{"graphics", gpio.Paces{Graphics: fastest}},
			{"registers", gpio.Paces{Register: fastest}},
			{"the clock", gpio.Paces{Clock: fastest}},
			{"all three", gpio.Paces{Graphics: fastest, Register: fastest, Clock: fastest}},
		} {
			spec.Paces = c.paces
			times, err := ra8816Times(spec, false, frames)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			mean := func(total time.Duration) time.Duration {
				return (total / time.Duration(len(frames)-1)).Round(100 * time.Microsecond)
			}
			r.row(name, c.name, mean(times.plain), mean(times.usual), mean(times.ring))
		}
	}
	return nil
}

// ra8816BusTimes is the bus times of a plain diff, of the driver, and of the driver with ScrollOffset.
type ra8816BusTimes struct{ plain, usual, ring time.Duration }

func ra8816Times(spec chips.Panel, reads bool, frames workloads.Frames) (ra8816BusTimes, error) {
	wiring := config.EmulatedBus(spec, reads)
	plain, errPlain := frames.DiffTime(spec, wiring)
	usual, errUsual := frames.PlayOn(spec, wiring)
	spec.ScrollOffset = true
	ring, errRing := frames.PlayOn(spec, wiring)
	return ra8816BusTimes{plain, usual.Elapsed, ring.Elapsed}, errors.Join(errPlain, errUsual, errRing)
}

func ra8816Clear(r *report, spec chips.Panel, all []workloads.Named) error {
	r.table("RA8816, 128x64, write-only: the bus time to blank a full picture", "bus", "row diff", "raiofb", "limit")
	frames := workloads.Frames{framesOf(all, "noise")[0], chips.NewBitmap(spec.Width, spec.Height)}
	for _, bus := range ra8816Buses {
		spec.Bus, spec.BusBits = bus.protocol, bus.bits
		times, err := ra8816Times(spec, false, frames)
		if err != nil {
			return fmt.Errorf("%s: %w", bus.name, err)
		}
		limit := min((times.plain * 101 / 100).Round(time.Microsecond), 7*time.Millisecond) // command_wait and two registers
		r.row(bus.name, times.plain.Round(time.Microsecond), times.usual.Round(time.Microsecond), within(r, times.usual, limit))
	}
	return nil
}

func ra8816Time(r *report, spec chips.Panel, all []workloads.Named) error {
	r.table("RA8816, 128x64: bus time over a plain diff's, on the workloads and programs",
		"bus", "reads", "mean", "worst", "limit", "with scroll_offset: mean", "worst", "limit", "worst over that without", "limit")
	for _, bus := range ra8816Buses {
		spec.Bus, spec.BusBits = bus.protocol, bus.bits
		for _, reads := range []bool{false, true} {
			var usual, ring, loss []float64
			for _, w := range all {
				times, err := ra8816Times(spec, reads, w.Frames)
				if err != nil {
					return fmt.Errorf("%s on %s: %w", w.Name, bus.name, err)
				}
				usual = append(usual, float64(times.usual)/float64(times.plain))
				ring = append(ring, float64(times.ring)/float64(times.plain))
				loss = append(loss, float64(times.ring)/float64(times.usual))
			}
			limit := timeLimit(bus.protocol, reads)
			r.row(bus.name, reads, workloads.Mean(usual), slices.Max(usual), within(r, slices.Max(usual), limit),
				workloads.Mean(ring), slices.Max(ring), within(r, slices.Max(ring), limit), slices.Max(loss), within(r, slices.Max(loss), 1))
		}
	}
	return nil
}
