package emu_test

import (
	"image"
	"math"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// poke writes RA8835 display memory.
func (h host) poke(addr uint16, data ...byte) {
	h.send(0x46, byte(addr), byte(addr>>8))
	h.send(0x42, data...)
}

// setUp8835 programs 320x240 graphics with the blocks at 0000h, 2580h and 4B00h.
func setUp8835(t testing.TB) host {
	h := ready(t, emu.Config{Chip: "ra8835a"})
	h.send(0x40, 0x30, 0x87, 0x07, 0x27, 0x2f, 0xef, 0x28, 0x00)
	h.send(0x44, 0x00, 0x00, 0xf0, 0x80, 0x25, 0xf0, 0x00, 0x4b, 0x00, 0x00)
	h.send(0x5a, 0x00)
	h.send(0x5b, 0x0c)
	h.send(0x4c)
	return h
}

// graphics8835 also clears the three blocks and shows the first.
func graphics8835(t testing.TB) host {
	h := setUp8835(t)
	h.poke(0, repeat(0, 3*9600)...)
	h.send(0x59, 0x04)
	return h
}

func TestRA8835Violations(t *testing.T) {
	command := func(name string, op byte, legal, illegal string) violationCase {
		return violationCase{name, emu.Parameter, func(h host, bad bool) {
			h.send(op, []byte(pick(bad, legal, illegal))...)
			h.send(0x4c)
		}}
	}
	runViolationCases(t, setUp8835, []violationCase{
		command("TC/R", 0x40, "\x30\x87\x07\x27\x2b", "\x30\x87\x07\x27\x2a"),
		command("C/R against the old TC/R", 0x40, "\x30\x87\x07\x2b", "\x30\x87\x07\x2c"),
		command("C/R", 0x40, "\x30\x87\x07\xef\xff", "\x30\x87\x07\xf0\xff"),
		command("dual panel L/F", 0x40, "\x38\x87\x07\x27\x2f\xef", "\x38\x87\x07\x27\x2f\xf0"),
		command("L/F", 0x40, "\x30\x87\x07\x27\x2f\x01", "\x30\x87\x07\x27\x2f\x00"),
		command("P1 bit 4", 0x40, "\x30", "\x20"),
		command("DM1 and DM2", 0x5b, "\x0c", "\x04"),
		command("three text layers", 0x5b, "\x1c", "\x10"),
		command("HDOT SCR", 0x5a, "\x07", "\x08"),
		command("CRX", 0x5d, "\x07\x81", "\x08\x81"),
		command("CRY", 0x5d, "\x07\x81", "\x07\x80"),
		{"unknown command", emu.Unknown, func(h host, bad bool) { h.send(pick[byte](bad, 0x4d, 0x41)) }},
		{"stray data", emu.Sequence, func(h host, bad bool) { h.send(0x46, repeat(0, pick(bad, 2, 3))...) }},
		{"stray read", emu.Sequence, func(h host, bad bool) {
			h.send(pick[byte](bad, 0x47, 0x46))
			h.read(gpio.RS)
		}},
		{"memory cycle time", emu.Timing, func(h host, bad bool) {
			h.poke(0)
			h.low(gpio.WR)
			h.Wait(150)
			h.high(gpio.WR)
			h.Wait(pick[time.Duration](bad, 535, 534) - 150)
			h.low(gpio.WR)
		}},
		{"command asleep", emu.Asleep, func(h host, bad bool) {
			h.send(0x53)
			h.send(0x40, repeat(0x30, pick(bad, 1, 0))...)
			h.send(0x4c)
		}},
		{"data asleep", emu.Asleep, func(h host, bad bool) { h.send(0x53, repeat(0, pick(bad, 0, 1))...) }},
		{"read asleep", emu.Asleep, func(h host, bad bool) {
			h.send(pick[byte](bad, 0x4c, 0x53))
			h.read(0)
		}},
		{"line cursor in graphics", emu.Parameter, func(h host, bad bool) {
			h.poke(0, repeat(0, 9600)...)
			h.send(0x5d, 0x07, pick[byte](bad, 0x87, 0x07))
			h.send(0x59, 0x05)
		}},
		{"on before HDOT SCR", emu.Unwritten, func(h host, bad bool) {
			h.poke(0, repeat(0, 9600)...)
			h.pulseReset(ms)
			h.Wait(3 * ms)
			h.send(0x40, 0x30, 0x87, 0x07, 0x27, 0x2f, 0xef, 0x28, 0x00)
			h.send(0x44, 0x00, 0x00, 0xf0, 0x80, 0x25, 0xf0, 0x00, 0x4b, 0x00, 0x00)
			h.send(0x5b, 0x0c)
			h.send(0x5a, repeat(0, pick(bad, 1, 0))...)
			h.send(0x59, 0x04)
		}},
		{"cursor past memory", emu.Address, func(h host, bad bool) { h.poke(0x7fff, repeat(0, pick(bad, 1, 2))...) }},
		{"scan past memory", emu.Address, func(h host, bad bool) {
			h.poke(0, repeat(0, 9600)...)
			h.send(0x59, 0x04)
			h.send(0x44, pick[byte](bad, 0x80, 0x81), 0x5a)
			h.send(0x4c)
		}},
		{"noise shown", emu.Unwritten, func(h host, bad bool) {
			h.poke(0, repeat(0, pick(bad, 9600, 9599))...)
			h.send(0x59, 0x04)
		}},
		{"noise shown with no parameter", emu.Unwritten, func(h host, bad bool) {
			h.poke(0, repeat(0, 9600)...)
			h.send(0x58, pick[byte](bad, 0x04, 0x14))
			h.send(0x59)
			h.Wait(time.Second)
		}},
		{"setting lost in reset", emu.Unwritten, func(h host, bad bool) {
			if bad {
				h.pulseReset(ms)
				h.Wait(3 * ms)
			}
			h.poke(0, 0)
		}},
	})
}

// §8-1-2, with the second block at 2580h, where its SCROLL puts it.
func TestRA8835InitialisationExample(t *testing.T) {
	h := setUp8835(t)
	h.send(0x5b, 0x01)
	h.send(0x58, 0x56)
	h.poke(0, repeat(' ', 1200)...)
	h.poke(0x2580, repeat(0, 9600)...)
	h.send(0x46, 0, 0)
	h.send(0x5d, 0x04, 0x86)
	h.send(0x59)
	cursor := func(x int) dots {
		d := dots{}
		for y := range 7 {
			d[image.Pt(x, y)] = 0xf8
		}
		return d
	}
	h.untilShown(1)
	h.wantGlass(cursor(0))

	h.send(0x59, 0x54)
	h.send(0x42, []byte(" RAIO")...)
	text := h.shown()
	for at, b := range text {
		if at.X < 1 || at.X > 4 || at.Y > 6 || b&7 != 0 {
			t.Fatalf("dots %08b at %v are outside the 5x7 letters", b, at)
		}
	}
	want(t, "bar of the A", text[image.Pt(2, 4)], 0xf8)

	h.send(0x4f)
	for x := range 5 {
		h.poke(0x2580+uint16(x), repeat(0xff, 9)...)
		for y := range 9 {
			text[image.Pt(x, y)] ^= 0xff
		}
	}
	h.wantGlass(text)

	// Steps 30 to 32. With an AP of 40, 0100h is column 16 of line 7, not line three.
	h.send(0x4c)
	h.poke(0x0100, []byte("Dot Matrix LCD")...)
	for i, r := range "Dot Matrix LCD" {
		for at, shade := range emu.Glyph(r, 8, 8).Pix {
			if shade == 0 {
				text[image.Pt(16+i, 6*8+at/8)] |= 0x80 >> (at % 8)
			}
		}
	}
	h.wantGlass(text)
	h.wantKinds()
}

func TestSED1330NeedsALongerStrobe(t *testing.T) {
	ready := func(t testing.TB) host { return ready(t, emu.Config{Chip: "sed1330"}) }
	command := func(h host, setup, strobe time.Duration) {
		h.must(h.Drive(gpio.Data|gpio.RS, 0x4c|gpio.RS))
		h.Wait(setup)
		h.low(gpio.WR)
		h.Wait(strobe)
		h.high(gpio.WR)
	}
	runViolationCases(t, ready, []violationCase{
		{"strobe", emu.Timing, func(h host, bad bool) { command(h, 30, pick[time.Duration](bad, 220, 219)) }},
		{"address set-up", emu.Timing, func(h host, bad bool) { command(h, pick[time.Duration](bad, 30, 29), 220) }},
	})
}

// untilShown waits until at least n bytes of the glass have a dot on.
func (h host) untilShown(n int) {
	for i := 0; i < 100 && len(h.shown()) < n; i++ {
		h.Wait(10 * ms)
	}
}

// §7-16-2, and the same glyph through CG RAM2.
func TestRA8835CGRAMExample(t *testing.T) {
	h := graphics8835(t)
	h.send(0x58)
	h.send(0x40, 0x36, 0x87, 0x0f)
	h.send(0x5b, 0x00)
	h.send(0x5c, 0x00, 0x40)
	glyph := []byte{0x70, 0x88, 0x88, 0x88, 0xf8, 0x88, 0x88}
	h.poke(0x4800, glyph...)
	h.poke(0x4a00, glyph...)
	h.poke(41, 0x80, 0xe0)
	h.send(0x59, 0x04)
	d := dots{}
	for y, b := range glyph {
		d[image.Pt(1, 16+y)], d[image.Pt(2, 16+y)] = b, b
	}
	h.wantGlass(d)
	h.wantKinds()
}

// §8-1-4 and §8-1-5.
func TestRA8835Composition(t *testing.T) {
	h := graphics8835(t)
	h.poke(0x0000, 0b11110000)
	h.poke(0x2580, 0b11001100)
	h.poke(0x4b00, 0b10101010)
	h.send(0x59, 0x54)
	for ovlay, b := range map[byte]byte{
		0x0c: 0b11111100, 0x0d: 0b00111100, 0x0e: 0b11000000, 0x0f: 0b11111100,
		0x1c: 0b11111110, 0x1d: 0b10111110, 0x1e: 0b11101010, 0x1f: 0b11111110,
	} {
		h.send(0x5b, ovlay)
		h.wantGlass(dots{{0, 0}: b})
	}

	h.send(0x5b, 0x0f)
	h.send(0x59, 0x1c)
	seen := map[byte]bool{}
	for range 8 {
		seen[h.shown()[image.Pt(0, 0)]] = true
		h.Wait(10 * ms)
	}
	want(t, "a flashing layer 1 hides layer 2", len(seen) == 2 && seen[0b11111100] && seen[0b00001100], true)
	h.wantKinds()
}

func TestRA8835Scan(t *testing.T) {
	for _, c := range []struct {
		name  string
		setUp func(host)
		want  dots
	}{
		{"plain", func(host) {}, dots{{0, 0}: 0xc3, {1, 0}: 0xff, {0, 1}: 0x81}},
		{"scrolled a row", func(h host) { h.send(0x44, 40, 0) }, dots{{0, 0}: 0x81, {0, 239}: 0x22}},
		{"half an address", func(h host) { h.send(0x44, 40) }, dots{{0, 0}: 0xc3, {1, 0}: 0xff, {0, 1}: 0x81}},
		{"split", func(h host) { h.send(0x44, 0, 0, 0) }, dots{{0, 0}: 0xc3, {1, 0}: 0xff, {0, 1}: 0x33}},
		{"HDOT SCR", func(h host) { h.send(0x5a, 2) }, dots{{0, 0}: 0x0f, {1, 0}: 0xfc, {0, 1}: 0x04}},
		{"FX of 6", func(h host) { h.send(0x40, 0x30, 0x85) }, dots{{0, 0}: 0xc3, {1, 0}: 0xf0, {0, 1}: 0x80}},
		{"FX of 10", func(h host) { h.send(0x40, 0x30, 0x89) }, dots{{0, 0}: 0xc3, {1, 0}: 0xc0, {0, 1}: 0x81}},
		{"dual panel", func(h host) { h.send(0x40, 0x38) }, dots{{0, 0}: 0xc3, {1, 0}: 0xff, {0, 1}: 0x81, {0, 120}: 0x33}},
	} {
		t.Run(c.name, func(t *testing.T) {
			h := graphics8835(t)
			h.poke(0, 0xc3, 0xff)
			h.poke(40, 0x81)
			h.poke(0x2580, 0x22)
			h.poke(0x4b00, 0x33)
			h.send(0x58)
			c.setUp(h)
			h.send(0x59, 0x44)
			h.wantGlass(c.want)
			h.wantKinds()
		})
	}
}

func TestRA8835CursorMovesAndReads(t *testing.T) {
	h := graphics8835(t)
	h.send(0x46, 41, 0)
	for i, dir := range []byte{0x4c, 0x4f, 0x4d, 0x4e} {
		h.send(dir)
		h.send(0x42, byte(i+1))
	}
	h.wantGlass(dots{{1, 1}: 1, {2, 1}: 2, {2, 2}: 3, {1, 2}: 4})
	h.send(0x4c)
	h.send(0x43)
	want(t, "MREAD", [2]byte{h.read(gpio.RS), h.read(gpio.RS)}, [2]byte{1, 2})
	h.send(0x47)
	want(t, "CSRR", [2]byte{h.read(gpio.RS), h.read(gpio.RS)}, [2]byte{43, 0})
	h.wantKinds()
}

func TestRA8835MemoryMirrors(t *testing.T) {
	h := graphics8835(t)
	h.poke(0x8001, 0x5a)
	h.wantGlass(dots{{1, 0}: 0x5a})
	h.wantKinds(emu.Address)
}

func TestRA8835GoesBlank(t *testing.T) {
	h := graphics8835(t)
	h.poke(0, 0xff)
	h.send(0x58, 0x04)
	h.wantGlass(nil)
	h.send(0x59, 0x04)
	h.send(0x53)
	h.wantGlass(nil)
	h.send(0x40, 0x30)
	h.wantGlass(nil)
	h.send(0x59, 0x04)
	h.wantGlass(dots{{0, 0}: 0xff})
	h.low(gpio.Reset)
	h.wantGlass(nil)
	h.wantKinds()
}

func TestRA8835FrameRateAndStatus(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8835a", Width: 320, Height: 200, Clock: 6e6})
	want(t, "frame rate before SYSTEM SET", h.Stats().FrameRate, 0)
	h.send(0x40, 0x30, 0x87, 0x07, 0x27, 0x2f, 0xc7, 0x28, 0x00) // §8-1-3, "70 Hz"
	want(t, "frame rate", math.Round(h.Stats().FrameRate), 69)
	scanning := 0
	for range 4800 {
		scanning += int(h.read(0) >> 6 & 1)
	}
	want(t, "byte times of 48 with D6 set", (scanning+50)/100, 40)
	h.wantKinds()
}

func TestSystemSetWhileLitRestartsTheScan(t *testing.T) {
	for _, chip := range []string{"ra8835a", "sed1330", "sed1335", "s1d13700"} {
		t.Run(chip, func(t *testing.T) {
			h := ready(t, emu.Config{Chip: chip, Width: 64, Height: 32})
			h.switchOn()
			h.send(0x58, 0x04)
			h.switchOn()
			h.send(0x53)
			h.switchOn()
			h.wantKinds()
			want(t, "restarts while dark", h.Stats().ScanRestarts, 0)

			h.switchOn()
			h.switchOn()
			h.wantKinds(emu.Restart)
			want(t, "violations", h.count(emu.Restart), 2)
			h.pulseReset(ms)
			want(t, "restarts", h.Stats().ScanRestarts, 2)
		})
	}
	want(t, "name", emu.Restart.String(), "restart")
	want(t, "value", emu.Restart, emu.Unwritten+1)
}
