package emu_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

func TestNewRefusesWhatTheChipCannotDo(t *testing.T) {
	for _, c := range []struct {
		config emu.Config
		want   string
	}{
		{emu.Config{Chip: "t6963"}, "ra8806a"},
		{emu.Config{Chip: "ra8835", Clock: 8e6}, "640x256"},
		{emu.Config{Chip: "ra8806", Width: 328, Height: 248, Clock: 8e6}, "640x240 or 320x480"},
		{emu.Config{Chip: "ra8806a", Width: 320, Height: 240}, "4 to 12 MHz"},
		{emu.Config{Chip: "sed1330", Width: 320, Height: 240, Clock: 12e6}, "1 to 10 MHz"},
		{emu.Config{Chip: "ra8835a", Width: 320, Height: 240, Clock: 8e6, Memory: 32}, "8192 to 65536"},
		{emu.Config{Chip: "ra8806", Width: 320, Height: 240, Clock: 8e6, DriverBits: 2}, "4 or 8"},
		{emu.Config{Chip: "ra8835a", Width: 8, Height: 8, Clock: 8e6, BusBits: 4}, "no 4-bit 8080 bus; it has 8-bit 8080, 8-bit 6800"},
		{emu.Config{Chip: "ra8803", Width: 8, Height: 8, Bus: gpio.Bus6800, BusBits: 4}, "no 4-bit 6800 bus"},
		{emu.Config{Chip: "ra8806", Width: 8, Height: 8, Clock: 8e6, Bus: gpio.ThreeWire}, "no 3-wire bus"},
		{emu.Config{Chip: "ra8815", Width: 8, Height: 8, Bus: gpio.BusI2C}, "no i2c bus"},
		{emu.Config{Chip: "ra8815", Width: 8, Height: 8, Turn: -us}, "-1µs to turn the bus"},
		{emu.Config{Chip: "s1d13700", Width: 320, Height: 256, Clock: 40e6}, "640x240"},
		{emu.Config{Chip: "s1d13700", Width: 320, Height: 240, Clock: 61e6}, "1 to 60 MHz"},
		{emu.Config{Chip: "s1d13700", Width: 320, Height: 240, Clock: 40e6, ClockDivide: 2}, "4, 8 or 16"},
		{emu.Config{Chip: "ra8815", Width: 144, Height: 32}, "128x32"},
		{emu.Config{Chip: "ra8816", Width: 8, Height: 8, Bus: gpio.BusI2C, Address: 64}, "0 to 63"},
	} {
		if _, err := emu.New(c.config); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want an error with %q", c.config, err, c.want)
		}
	}
}

func TestInputThatTheChipLacksIsRefused(t *testing.T) {
	ra8835 := graphics8835(t)
	ra8806 := graphics8806(t)
	ra8806a := ready(t, emu.Config{Chip: "ra8806a"})
	ra8816 := ready(t, emu.Config{Chip: "ra8816"})
	for i, err := range []error{
		ra8835.SetKey(0, 0, true), ra8835.Touch(1, 1), ra8835.Lift(), ra8806a.Touch(1, 1), ra8806a.Lift(),
		ra8806.SetPin(0, true), ra8816.SetPin(8, true), ra8816.SetKey(4, 0, true), ra8816.SetKey(0, 5, true), ra8816.Lift(),
		ra8806.SetKey(8, 0, true), ra8806.SetKey(0, -1, true), ra8806.Touch(1024, 0), ra8806.Touch(0, -1),
	} {
		if err == nil {
			t.Errorf("call %d: no error", i)
		}
	}
}

func TestReset(t *testing.T) {
	for _, c := range []struct {
		chip        string
		pulse, wait time.Duration
	}{
		{"ra8835a", us, 3 * ms},
		{"sed1330", ms, 3 * ms},
		{"sed1335", 200 * us, 3 * ms},
		{"s1d13700", ms, 3 * ms},
		{"ra8806", 102400, ms},
		{"ra8806a", 102400, ms},
		{"ra8816", 30 * ms, 150 * ms},
		{"ra8815", 30 * ms, 150 * ms},
	} {
		t.Run(c.chip, func(t *testing.T) {
			runViolationCases(t, func(t testing.TB) host { return powerOn(t, emu.Config{Chip: c.chip}) }, []violationCase{
				{"short pulse", emu.ResetPulse, func(h host, bad bool) { h.pulseReset(pick(bad, c.pulse, c.pulse-1)) }},
				{"held for seconds", emu.ResetPulse, func(h host, bad bool) {
					h.low(gpio.Reset)
					h.Wait(pick(bad, time.Second, 3*time.Second))
				}},
				{"wait after power-on", emu.NotReady, func(h host, bad bool) {
					h.Wait(pick(bad, c.wait, c.wait-31)) // the host may take 30 ns to set RS up
					h.write(gpio.RS, 0x40)
				}},
				{"wait after a pulse", emu.NotReady, func(h host, bad bool) {
					h.pulseReset(50 * ms)
					h.Wait(pick(bad, c.wait, c.wait-31)) // the host may take 30 ns to set RS up
					h.write(gpio.RS, 0x40)
				}},
				{"cycle in reset", emu.InReset, func(h host, bad bool) {
					h.low(gpio.Reset)
					h.Wait(50 * ms)
					h.float(pick(bad, gpio.Reset, 0))
					h.Wait(c.wait)
					h.send(0x40)
				}},
			})
		})
	}
}

func TestViolationsAreMergedAndBounded(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8835a"})
	h.write(gpio.RS, 0x80, 0x80, 0x80)
	want(t, "first", h.Violations()[0].String(), "unknown: there is no command 80h (3 times, first at 3.0002ms)")
	for op := 0x81; op <= 0xff; op++ {
		h.send(byte(op))
	}
	h.write(0, 0)
	total := 0
	for _, v := range h.Violations() {
		total += v.Count
	}
	want(t, "total", total, 3+127+1)
	want(t, "entries", len(h.Violations()), 32+1+1)
	h.wantKinds(emu.Unknown, emu.Sequence)

	h.ForgetViolations()
	h.wantKinds()
	h.send(0x80)
	want(t, "count after forgetting", h.count(emu.Unknown), 1)
}

func TestSeedChoosesTheNoise(t *testing.T) {
	noise := func(seed uint64) []byte {
		h := ready(t, emu.Config{Chip: "ra8806", Seed: seed})
		h.send(0x00, 0x04)
		return h.Glass().Pix
	}
	want(t, "same seed, same noise", bytes.Equal(noise(1), noise(1)), true)
	want(t, "other seed, same noise", bytes.Equal(noise(1), noise(2)), false)
}

func TestClockNeitherRunsBackNorOverflows(t *testing.T) {
	h := graphics8806(t)
	h.send(0xa0, 0x88)
	h.send(0xc0, 0x80)
	h.must(h.SetKey(0, 0, true))
	h.must(h.Touch(1, 1))
	before := h.Stats().Elapsed
	h.Wait(-time.Hour)
	h.Wait(1000 * time.Hour)
	want(t, "elapsed", h.Stats().Elapsed-before, 1000*time.Hour)
	h.Wait(math.MaxInt64)
	h.Wait(math.MaxInt64)
	want(t, "elapsed is positive", h.Stats().Elapsed > 0, true)
}

// Nothing that two goroutines do to the pins may panic, hang or race.
func TestRandomTraffic(t *testing.T) {
	ops := []byte("\x00\x00\x01\x0f\x10\x12\x20\x21\x30\x31\x40\x42\x43\x44\x46\x47\x4e\x50\x53\x59\x59" +
		"\x5a\x5b\x5c\x5d\x60\x70\xa0\xa1\xb0\xb1\xc0\xc4\xf0")
	for _, chip := range []string{"ra8835a", "s1d13700", "ra8806"} {
		h := ready(t, emu.Config{Chip: chip, Width: 75, Height: 33, Memory: 24 << 10, Shifter: true})
		var wg sync.WaitGroup
		for seed := range uint64(2) {
			wg.Go(func() {
				r := rand.New(rand.NewPCG(seed, 0))
				for i := range 4000 {
					h.send(ops[r.IntN(len(ops))])
					for range r.IntN(11) {
						h.write(0, byte(r.Uint32()))
					}
					h.read(gpio.Signals(r.Uint32()) & gpio.RS)
					h.Wait(time.Duration(r.IntN(2000)) * us)
					_ = h.SetKey(r.IntN(8), r.IntN(8), r.IntN(4) == 0)
					_ = h.Touch(r.IntN(1024), r.IntN(1024))
					if i%50 == 0 {
						_ = h.Lift()
						_ = h.Drive(gpio.Signals(r.Uint32()), gpio.Signals(r.Uint32()))
						_ = h.Float(^gpio.Signals(0))
						h.Stats()
						h.Violations()
					}
					h.Glass()
				}
			})
		}
		wg.Wait()
	}
}
