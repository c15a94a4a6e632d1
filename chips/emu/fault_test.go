package emu_test

import (
	"bytes"
	"errors"
	"image"
	"math/bits"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

func (h host) inject(f emu.Fault) {
	h.t.Helper()
	h.must(h.Inject(f))
}

func isParallel(c emu.Config) bool { return c.Bus.Parallel() }
func isPlain(c emu.Config) bool    { return c.Bus == gpio.Bus8080 && c.BusBits == 8 }

func TestBrownOut(t *testing.T) {
	onEveryModule(t, isPlain, func(t *testing.T, h host) {
		for _, lose := range []bool{false, true} {
			h.seek(1, 1)
			h.writeMemory(0x12, 0x34)
			h.inject(emu.BrownOut{LoseMemory: lose})
			h.wantGlass(nil)
			want(t, "on", h.State().On, false)
			h.Wait(150 * ms)
			if h.config.Chip == "ra8803" {
				h.write(0, 0x00, 0xc1)
			}
			if h.config.Chip == "s1d13700" {
				h.systemSet13700()
			}
			kept := h.fetch(1, 1) == 0x12 && h.fetch(2, 1) == 0x34
			want(t, "memory kept", kept, !lose)
			h.switchOn()
			h.wantGlass(nil)
		}
		want(t, "resets", h.Stats().Resets, 0)
	})
}

func TestFlipMemoryShows(t *testing.T) {
	onEveryModule(t, isPlain, func(t *testing.T, h host) {
		h.inject(emu.FlipMemory{Bits: 40})
		on := 0
		for _, b := range h.shown() {
			on += bits.OnesCount8(b)
		}
		want(t, "dots on", on, 40)
		h.wantKinds()
	})
}

func TestFlipRegister(t *testing.T) {
	onEveryModule(t, isPlain, func(t *testing.T, h host) {
		flipped, changes := map[string]bool{}, 0
		for range 200 {
			h.seek(0, 0)
			h.writeMemory(0x12, 0x34)
			before := h.Glass().Pix
			h.ForgetViolations()
			h.inject(emu.FlipRegister{})
			h.wantKinds()
			flipped[h.LastFault()] = true
			if !bytes.Equal(before, h.Glass().Pix) {
				changes++
			}
			h.inject(emu.BrownOut{})
			h.Wait(150 * ms)
			h.switchOn()
		}
		if len(flipped) < 80 || changes < 5 {
			t.Errorf("200 flips hit %d bits, and changed the glass %d times", len(flipped), changes)
		}
	})
}

func TestFaultsFollowTheSeed(t *testing.T) {
	faultsFor := func(seed uint64) (s string) {
		h := ready(t, emu.Config{Chip: "ra8816", Seed: seed})
		h.switchOn()
		for _, f := range []emu.Fault{emu.FlipMemory{}, emu.FlipRegister{}, emu.FlipRegister{}} {
			h.inject(f)
			s += h.LastFault()
		}
		return s
	}
	want(t, "same seed", faultsFor(1), faultsFor(1))
	want(t, "other seed, same faults", faultsFor(1) == faultsFor(2), false)
}

func TestLostAndDoubledStrobes(t *testing.T) {
	onEveryModule(t, func(c emu.Config) bool { return c.Bus != gpio.BusI2C && c.Chip != "ra8815" }, func(_ *testing.T, h host) {
		// The fault hits the second strobe of a byte-wide bus, the third nibble, or a frame's last clock.
		after := 1
		lost := []byte{0x12, 0x56}
		doubled := []byte{0x12, 0x34, 0x34, 0x56}
		if h.config.BusBits == 4 {
			after = 2
			lost = []byte{0x12, 0x45}
			doubled = []byte{0x12, 0x33, 0x45}
		} else if !h.config.Bus.Parallel() {
			after = pick(h.config.Bus == gpio.FourWireA, 12, 10) // its first bit of data
			doubled = []byte{0x12, 0x1a, 0x56}
		}
		for f, row := range map[emu.Fault][]byte{emu.LostStrobe{After: after}: lost, emu.DoubledStrobe{After: after}: doubled} {
			h.seek(0, 0)
			h.inject(f)
			h.writeMemory(0x12, 0x34, 0x56)
			d := dots{}
			for x, b := range row {
				d[image.Pt(x, 0)] = b
			}
			h.wantGlass(d)

			h.pulseReset(100 * ms)
			h.Wait(150 * ms)
			h.ForgetViolations()
			h.switchOn()
			h.wantKinds()
		}
	})
}

func TestLostIndexPutsPairsOutOfStep(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8816"})
	h.inject(emu.LostStrobe{})
	h.set16(0x00, 0x10, 0x1f, 0x10) // taken as 10h 1Fh, and the index 10h
	want(t, "contrast", h.State().Contrast, 1)
	h.writeMemory(0)
	h.write(0, 0x00)
	want(t, "contrast after a memory cycle and a value", h.State().Contrast, 0)
}

func TestStuckOutputs(t *testing.T) {
	h := graphics8806(t)
	for _, pin := range []gpio.Signals{gpio.Busy, gpio.Int} {
		h.inject(emu.Stuck{Pin: pin})
		want(t, "stuck low", h.sense(gpio.Busy|gpio.Int), (gpio.Busy|gpio.Int)&^pin)
		want(t, "edge", h.interrupted(), pin == gpio.Int)
		h.inject(emu.Unstuck{Pin: pin})
	}
	h.inject(emu.Stuck{Pin: gpio.Busy, High: true})
	h.send(0xf0, 0x08)
	want(t, "BUSY stuck high in a clear", h.sense(gpio.Busy), gpio.Busy)
	h.inject(emu.Unstuck{Pin: gpio.Busy})
	want(t, "BUSY freed in a clear", h.sense(gpio.Busy), 0)
}

func TestUnplug(t *testing.T) {
	onEveryModule(t, func(c emu.Config) bool { return c.Bus != gpio.BusI2C }, func(t *testing.T, h host) {
		for idle, b := range map[emu.Idle]byte{emu.IdleOnes: 0xff, emu.IdleZeros: 0} {
			h.inject(emu.Unplug{Reads: idle})
			want(t, "read", h.fetch(0, 0), b)
			want(t, "INT is high", h.sense(gpio.Int) != 0, b != 0)
		}
		h.inject(emu.Unplug{Reads: emu.IdleNoise})
		seen := map[byte]bool{}
		for range 16 {
			seen[h.fetch(0, 0)] = true
		}
		want(t, "noise varies", len(seen) > 8, true)
		h.switchOn()
		want(t, "on while unplugged", h.State().On, false)

		h.inject(emu.Plug{})
		h.Wait(150 * ms)
		h.switchOn()
		h.seek(1, 2)
		h.writeMemory(0x81)
		h.wantGlass(dots{{1, 2}: 0x81})
		h.wantKinds()
	})

	h := graphics8806(t)
	h.inject(emu.Unplug{})
	want(t, "the level last driven", h.register(0x21), 0x21)
	h.inject(emu.Plug{})
	h.send(0x00, 0x04)
	h.wantKinds(emu.NotReady, emu.Unwritten)

	h = ready(t, emu.Config{Chip: "ra8816", Bus: gpio.BusI2C})
	h.inject(emu.Unplug{})
	want(t, "I2C is not acknowledged", errors.Is(h.Transfer(0, []byte{0, 0}, nil), gpio.ErrNoAck), true)
}

func TestImpossibleFaultsAreRefused(t *testing.T) {
	ra8835, i2c := setUp8835(t), ready(t, emu.Config{Chip: "ra8816", Bus: gpio.BusI2C})
	nibbles := ready(t, emu.Config{Chip: "ra8816", BusBits: 4})
	nibbles.low(gpio.Reset)
	for cause, err := range map[string]error{
		"no fault":       ra8835.Inject(nil),
		`"INT"`:          ra8835.Inject(emu.Stuck{Pin: gpio.Int}),
		`"BUSY"`:         i2c.Inject(emu.Unstuck{Pin: gpio.Busy}),
		"no strobe":      i2c.Inject(emu.LostStrobe{}),
		"-1 strobes":     ra8835.Inject(emu.DoubledStrobe{After: -1}),
		"no memory":      ra8835.Inject(emu.FlipMemory{}),
		"-1 bits":        ra8835.Inject(emu.FlipMemory{Bits: -1}),
		"in reset":       nibbles.Inject(emu.FlipRegister{}),
		"not unplugged":  ra8835.Inject(emu.Plug{}),
		"idle level":     ra8835.Inject(emu.Unplug{Reads: 9}),
		"of the i2c bus": i2c.Miswire(emu.Miswiring{StuckLow: 1}),
		"D4":             nibbles.Miswire(emu.Miswiring{StuckLow: 0x10}),
		"high and low":   ra8835.Miswire(emu.Miswiring{StuckLow: 1, StuckHigh: 1}),
		"cannot swap":    ra8835.Miswire(emu.Miswiring{Swapped: 7}),
		"cannot short":   ra8835.Miswire(emu.Miswiring{Shorted: 2}),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func TestMiswiringActsBothWays(t *testing.T) {
	onEveryModule(t, isParallel, func(t *testing.T, h host) {
		for m, got := range map[emu.Miswiring]byte{
			{StuckHigh: 0b0010}: 0b0111, {StuckLow: 0b0100}: 0b0001, {Swapped: 0b1100}: 0b1001,
			{Swapped: 0b0101}: 0b0101, {Shorted: 0b0011}: 0b0100, {Shorted: 0b0101}: 0b0101,
		} {
			got |= pick(h.config.BusBits == 4, 0x50, got<<4)
			h.seek(0, 0)
			h.writeMemory(0x55, 0x55, 0x55)
			h.seek(0, 0)
			h.must(h.Miswire(m))
			h.writeMemory(0x55)
			h.must(h.Miswire(emu.Miswiring{}))
			want(t, "written", h.fetch(0, 0), got)

			h.must(h.Miswire(m))
			want(t, "read", h.read(pick(h.config.Chip == "ra8806", gpio.RS, 0)), got)
			h.must(h.Miswire(emu.Miswiring{}))
			h.Wait(40 * us)
		}
		h.wantKinds()
	})
}

func TestDarkAndResets(t *testing.T) {
	onEveryModule(t, isPlain, func(t *testing.T, h host) {
		h.Wait(time.Second)
		want(t, "on", h.State().On, true)
		want(t, "dark before the first picture", h.Stats().Dark, 0)
		h.pulseReset(100 * ms)
		h.Wait(150 * ms)
		want(t, "dark", h.Stats().Dark, 250*ms)
		h.switchOn()
		dark := h.Stats().Dark
		h.Wait(time.Second)
		want(t, "dark while on again", h.Stats().Dark, dark)
		want(t, "resets", h.Stats().Resets, 1)
	})
}

func TestTakeWritten(t *testing.T) {
	onEveryModule(t, isPlain, func(t *testing.T, h host) {
		take := func(want ...image.Rectangle) {
			t.Helper()
			if got := h.TakeWritten(); !slices.Equal(got, want) {
				t.Errorf("written: got %v, want %v", got, want)
			}
		}
		take(image.Rect(0, 0, 64, 32))
		take()
		for _, y := range []byte{3, 4, 9} {
			h.seek(1, y)
			h.writeMemory(0, 0)
		}
		take(image.Rect(8, 3, 24, 5), image.Rect(8, 9, 24, 10))
	})
}

func TestBacklightLine(t *testing.T) {
	h := graphics8835(t)
	h.high(gpio.Backlight)
	h.poke(0, 1)
	want(t, "driven high", h.State().BacklightLine, true)
	want(t, "contrast is negative", h.State().Contrast < 0, true)
	h.float(gpio.Backlight)
	want(t, "floating", h.State().BacklightLine, false)
}
