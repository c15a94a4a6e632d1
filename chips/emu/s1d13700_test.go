package emu_test

import (
	"image"
	"math"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// systemSet13700 sends the whole of SYSTEM SET: the parameters given, and then those for 320x240.
func (h host) systemSet13700(first ...byte) {
	params := []byte{0x30, 0x87, 0x07, 0x27, 0x2f, 0xef, 0x28, 0x00}
	copy(params, first)
	h.send(0x40, params...)
}

// awake13700 returns an S1D13700 at 40 MHz that has had nothing but SYSTEM SET.
func awake13700(t testing.TB) host {
	h := ready(t, emu.Config{Chip: "s1d13700"})
	h.systemSet13700()
	return h
}

// blank13700 also clears the memory, and puts the blocks at 0000h, 2580h and 4B00h.
func blank13700(t testing.TB) host {
	h := awake13700(t)
	h.send(0x44, 0x00, 0x00, 0xef, 0x80, 0x25, 0xef, 0x00, 0x4b)
	h.poke(0, repeat(0, 32<<10)...)
	return h
}

// Tables 7-4 and 7-7, with a Ts of 25 ns.
func TestS1D13700BusTiming(t *testing.T) {
	for bus, disable := range map[gpio.Protocol]time.Duration{gpio.Bus8080: 14, gpio.Bus6800: 55} {
		pulse := func(h host, pin gpio.Signals, d time.Duration) {
			h.strobe(pin, true)
			h.Wait(d)
			h.strobe(pin, false)
		}
		// prepare sets the lines up for a write or read of memory.
		prepare := func(h host, pin gpio.Signals) {
			h.send(pick[byte](pin == gpio.RD, 0x42, 0x43))
			h.float(pick(pin == gpio.RD, 0, gpio.Data))
			h.address(pin, pick(pin == gpio.RD, 0, gpio.RS))
			h.Wait(us)
		}
		limit := func(name string, kind emu.Kind, pin gpio.Signals, least time.Duration, run func(host, time.Duration)) violationCase {
			return violationCase{string(bus) + "/" + name, kind, func(h host, bad bool) {
				prepare(h, pin)
				run(h, pick(bad, least, least-1))
			}}
		}
		start := func(t testing.TB) host {
			h := ready(t, emu.Config{Chip: "s1d13700", Bus: bus})
			h.systemSet13700()
			return h
		}
		runViolationCases(t, start, []violationCase{
			limit("strobe", emu.Timing, gpio.WR, 125, func(h host, d time.Duration) { pulse(h, gpio.WR, d) }),
			limit("address set-up", emu.Timing, gpio.WR, 5, func(h host, d time.Duration) {
				h.high(gpio.RS)
				h.Wait(d)
				pulse(h, gpio.WR, 125)
			}),
			limit("address hold", emu.Timing, gpio.WR, 7, func(h host, d time.Duration) {
				pulse(h, gpio.WR, 125)
				h.Wait(d)
				h.high(gpio.CS)
			}),
			limit("data set-up", emu.Timing, gpio.WR, 55, func(h host, d time.Duration) {
				h.strobe(gpio.WR, true)
				h.Wait(us)
				h.high(gpio.Data)
				h.Wait(d)
				h.strobe(gpio.WR, false)
			}),
			limit("data hold", emu.Timing, gpio.WR, 5, func(h host, d time.Duration) {
				pulse(h, gpio.WR, 125)
				h.Wait(d)
				h.high(gpio.Data)
			}),
			limit("write to write", emu.Timing, gpio.WR, 52, func(h host, d time.Duration) {
				pulse(h, gpio.WR, us)
				h.Wait(d)
				pulse(h, gpio.WR, 125)
			}),
			limit("write to read", emu.Timing, gpio.WR, 127, func(h host, d time.Duration) {
				h.must(h.Drive(gpio.Data|gpio.RS, 0x43|gpio.RS))
				h.Wait(us)
				pulse(h, gpio.WR, us)
				h.Wait(10)
				h.float(gpio.Data)
				h.high(pick(bus == gpio.Bus6800, 0, gpio.RW))
				h.Wait(d - 10)
				pulse(h, gpio.RD, 125)
			}),
			limit("read to read", emu.Timing, gpio.RD, 25, func(h host, d time.Duration) {
				pulse(h, gpio.RD, us)
				h.Wait(d)
				pulse(h, gpio.RD, 125)
			}),
			limit("access", emu.Timing, gpio.RD, 120, func(h host, d time.Duration) {
				h.strobe(gpio.RD, true)
				h.Wait(d)
				h.sense(gpio.Data)
			}),
			limit("output disable", emu.Contention, gpio.RD, disable, func(h host, d time.Duration) {
				pulse(h, gpio.RD, 125)
				h.Wait(d)
				h.low(gpio.Data)
			}),
			limit("shortest cycles", emu.Timing, gpio.WR, 177, func(h host, d time.Duration) {
				pulse(h, gpio.WR, 125)
				h.Wait(d - 125)
				pulse(h, gpio.WR, 125)
			}),
		})
	}
}

func TestS1D13700Violations(t *testing.T) {
	system := func(name, legal, illegal string) violationCase {
		return violationCase{name, emu.Parameter, func(h host, bad bool) { h.systemSet13700([]byte(pick(bad, legal, illegal))...) }}
	}
	command := func(name string, op byte, legal, illegal string) violationCase {
		return violationCase{name, emu.Parameter, func(h host, bad bool) { h.send(op, []byte(pick(bad, legal, illegal))...) }}
	}
	length := func(name string, op byte, legal, illegal int) violationCase {
		return violationCase{name + " cut short", emu.Sequence, func(h host, bad bool) {
			h.send(op, repeat(0, pick(bad, legal, illegal))...)
			h.send(0x4c)
		}}
	}
	runViolationCases(t, awake13700, []violationCase{
		system("M1", "\x20", "\x32"),
		system("least TC/R", "\x30\x87\x07\x27\x29", "\x30\x87\x07\x27\x28"),
		system("most TC/R", "\x30\x87\x07\x27\xfe", "\x30\x87\x07\x27\xff"),
		system("C/R", "\x30\x87\x07\xef\xfe", "\x30\x87\x07\xf0\xfe"),
		system("AP", "\x30\x87\x07\x27\x2f\xef\xff\x7f", "\x30\x87\x07\x27\x2f\xef\x00\x80"),
		command("MX", 0x5b, "\x06", "\x0f"),
		command("three layers with text", 0x5b, "\x1c", "\x14"),
		command("CRX", 0x5d, "\x07\x80", "\x08\x80"),
		command("CRY", 0x5d, "\x07\x87", "\x07\x88"),
		command("2 bpp", 0x60, "\x00", "\x01"),
		command("reserved depth", 0x60, "\x00", "\x03"),
		length("CSRW", 0x46, 2, 1),
		length("SCROLL after P2", 0x44, 8, 2),
		length("SCROLL after P9", 0x44, 10, 9),
		length("CSRFORM", 0x5d, 2, 1),
		length("OVLAY", 0x5b, 1, 0),
		{"SYSTEM SET cut short", emu.Sequence, func(h host, bad bool) {
			h.send(0x53)
			h.send(0x40, []byte("\x30\x87\x07\x27\x2f\xef\x28\x00")[:pick(bad, 8, 1)]...)
			h.send(0x58)
			h.send(0x4c)
		}},
		{"CSRR cut short", emu.Sequence, func(h host, bad bool) {
			h.send(0x47)
			for range pick(bad, 2, 1) {
				h.read(gpio.RS)
			}
			h.send(0x4c)
		}},
		{"status read", emu.Sequence, func(h host, bad bool) {
			h.send(0x43)
			h.read(pick(bad, gpio.RS, 0))
		}},
		{"cursor past memory", emu.Address, func(h host, bad bool) { h.poke(0x7fff, repeat(0, pick(bad, 1, 2))...) }},
		{"CG RAM address without the ROM", emu.Parameter, func(h host, bad bool) {
			h.systemSet13700(0x31)
			h.poke(0, repeat(0, 40)...)
			h.send(0x5c, 0, pick[byte](bad, 0, 0x40))
			h.send(0x59, 0x04)
		}},
	})

	h := setUp8835(t)
	h.send(0x60)
	h.wantKinds(emu.Unknown)
}

func TestS1D13700StartsAsleep(t *testing.T) {
	h := ready(t, emu.Config{Chip: "s1d13700"})
	for _, sleep := range []func(){
		func() {},
		func() { h.send(0x53) },
		func() { h.pulseReset(ms) },
		func() { h.inject(emu.BrownOut{}) },
	} {
		sleep()
		h.Wait(3 * ms)
		want(t, "asleep", h.State().Asleep, true)
		h.send(0x59)
		want(t, "on", h.State().On, false)
		h.wantKinds(emu.Asleep)
		h.ForgetViolations()
		h.systemSet13700()
		want(t, "asleep after SYSTEM SET", h.State().Asleep, false)
	}
}

// After reset the cursor is at 0 and moves right, and block 1 is one line of text at 0 (§10.3).
func TestS1D13700ResetValues(t *testing.T) {
	h := awake13700(t)
	h.send(0x42, repeat(0x10, 2)...)
	h.send(0x42, repeat(' ', 38)...)
	h.send(0x59, 0x04)
	h.wantGlass(dots{{0, 0}: 0xfc, {1, 0}: 0xfc})
	h.wantKinds()
}

func TestS1D13700HasItsOwnMemory(t *testing.T) {
	for _, size := range []int{1, 8 << 10, 64 << 10} {
		h := ready(t, emu.Config{Chip: "s1d13700", Memory: size})
		h.systemSet13700()
		h.poke(0x7fff, 0)
		h.wantKinds()
		h.write(0, 0)
		h.wantKinds(emu.Address)
	}
}

func TestS1D13700TakesHalfACursorAddress(t *testing.T) {
	h := blank13700(t)
	h.send(0x5b, 0x0c)
	h.send(0x59, 0x04)
	h.send(0x46, 0x00, 0x05)
	h.send(0x46, 0x01)
	h.send(0x42, 0x81)
	h.wantGlass(dots{{1, 32}: 0x81})
	h.wantKinds(emu.Sequence)
}

// Table 15-1, whose clocks are for 70 Hz, and 320 dots, which the formula pads by 4 byte times.
func TestS1D13700FrameRate(t *testing.T) {
	for _, c := range []struct {
		clock, divide   int
		fx, cr, tcr, lf byte // one more than the registers
		rate            float64
	}{
		{1.66e6, 4, 6, 42, 46, 64, 70},
		{3.52e6, 4, 6, 85, 98, 64, 70},
		{8.6e6, 4, 10, 102, 120, 128, 70},
		{32e6, 4, 8, 40, 96, 200, 200},
		{32e6, 0, 8, 40, 96, 200, 100},
		{32e6, 16, 8, 40, 96, 200, 50},
	} {
		h := ready(t, emu.Config{Chip: "s1d13700", Clock: c.clock, ClockDivide: c.divide})
		h.systemSet13700(0x30, c.fx-1, 7, c.cr-1, c.tcr-1, c.lf-1)
		want(t, "frame rate", math.Round(h.Stats().FrameRate), c.rate)
	}
}

// §13.2: both ranges of CG RAM are at their own codes, and with M0 set so is every code.
func TestS1D13700Text(t *testing.T) {
	h := blank13700(t)
	h.send(0x5c, 0x00, 0x70)
	h.poke(0x7400, 0x11)
	h.poke(0x7700, 0x22)
	h.poke(0, 0x80, 0xe0, 'A')
	h.send(0x59, 0x04)
	d := dots{{0, 0}: 0x11, {1, 0}: 0x22}
	for at, shade := range emu.Glyph('A', 8, 8).Pix {
		if shade == 0 {
			d[image.Pt(2, at/8)] |= 0x80 >> (at % 8)
		}
	}
	h.wantGlass(d)

	h = blank13700(t)
	h.systemSet13700(0x31)
	h.send(0x44, 0x00, 0x10, 0xef, 0x80, 0x25, 0xef, 0x00, 0x4b)
	h.poke('A'*8, 0x33)
	h.poke(0x1000, 'A')
	h.send(0x59, 0x04)
	h.wantGlass(dots{{0, 0}: 0x33})
	h.wantKinds()
}

func TestS1D13700CollidesOnlyWithText(t *testing.T) {
	h := blank13700(t)
	h.systemSet13700(0x30, 0x87, 0x07, 0x27, 0x5a)
	h.send(0x59, 0x14)
	h.poke(0, repeat(0, 9500)...)
	// A line has 95 byte times, and half of 91 - 40 - 3 are free (§7.3.6).
	want(t, "byte times that collide", (h.Stats().Collisions+50)/100, 95-24)

	before := h.Stats().Collisions
	h.send(0x59, 0x10)
	h.poke(0, repeat(0, 1000)...)
	h.send(0x5b, 0x0c)
	h.send(0x59, 0x14)
	h.poke(0, repeat(0, 1000)...)
	want(t, "collisions with graphics", h.Stats().Collisions, before)
	h.wantKinds()
}

func TestS1D13700FlippedDepthNeedsGRAYSCALE(t *testing.T) {
	h := ready(t, emu.Config{Chip: "s1d13700", Width: 64, Height: 32})
	for i := 0; !strings.Contains(h.LastFault(), "GRAYSCALE"); i++ {
		if i == 1000 {
			t.Fatal("no fault struck GRAYSCALE")
		}
		h.pulseReset(ms)
		h.Wait(3 * ms)
		h.switchOn()
		h.poke(0, 0x81)
		h.inject(emu.FlipRegister{})
	}
	h.wantGlass(nil)
	h.send(0x60, 0)
	h.wantGlass(dots{{0, 0}: 0x81})
	h.wantKinds()
}
