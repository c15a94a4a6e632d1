package emu_test

import (
	"image"
	"slices"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// frame16 is a frame of the RA8816 at the tests' 50 kHz.
const frame16 = 1667 * 20 * us

// graphics8816 returns a 128x32 RA8816 on the 8080 bus that shows a blank picture.
func graphics8816(t testing.TB) host {
	h := ready(t, emu.Config{Chip: "ra8816"})
	h.switchOn()
	return h
}

func (h host) put16(x, y byte, data ...byte) {
	h.seek(x, y)
	h.writeMemory(data...)
}

func is8816(c emu.Config) bool { return c.Chip == "ra8816" || c.Chip == "ra8815" }

func TestRA8816Violations(t *testing.T) {
	value := func(name string, index, legal, illegal byte) violationCase {
		return violationCase{name, emu.Parameter, func(h host, bad bool) { h.set16(index, pick(bad, legal, illegal)) }}
	}
	code := func(name string, kind emu.Kind, x byte, legal, illegal string) violationCase {
		return violationCase{name, kind, func(h host, bad bool) {
			h.set16(0x03, 0x03)
			h.put16(x, 0, []byte(pick(bad, legal, illegal))...)
			h.seek(0, 0)
		}}
	}
	runViolationCases(t, graphics8816, []violationCase{
		value("segments", 0x02, 0x83, 0x93), value("X-CUR", 0x05, 0x11, 0x12), value("X-CUR in the buffer", 0x05, 0x21, 0x22),
		value("Y-CUR", 0x06, 0x50, 0x51), value("SWRXR", 0x0a, 0x11, 0x12), value("reserved bit", 0x16, 0x8f, 0x9f),
		code("code not in the ROM", emu.Parameter, 0, "\xa4\x40", "\xa4\x20"),
		code("last column", emu.Parameter, 15, "A", "\xa4\x40"),
		code("half a code", emu.Sequence, 0, "\xa4\x40", "\xa4"),
		code("CGRAM not written", emu.Unwritten, 0, "\xa4\x40", "\xff\xf0"),
		{"wrong ROM", emu.Parameter, func(h host, bad bool) {
			h.set16(0x03, 0x03, 0x02, pick[byte](bad, 0x70, 0x78))
			h.writeMemory(0xb0, 0xa1)
		}},
		{"cursor outside", emu.Address, func(h host, bad bool) { h.put16(0, pick[byte](bad, 0x50, 0x51), 0) }},
		{"read with no index", emu.Sequence, func(h host, bad bool) {
			h.write(0, repeat(0, pick(bad, 1, 0))...)
			h.read(0)
		}},
		{"SCOR", emu.Parameter, func(h host, bad bool) {
			h.set16(0x0c, pick[byte](bad, 16, 17), 0x0a, 1)
			h.Wait(frame16)
		}},
		{"SCOR with the buffer", emu.Parameter, func(h host, bad bool) {
			h.set16(0x0e, 0x14, 0x0c, pick[byte](bad, 16, 17), 0x0a, 1)
			h.Wait(frame16)
		}},
		{"scroll window", emu.Parameter, func(h host, bad bool) {
			h.set16(0x0c, 1, 0x0b, pick[byte](bad, 31, 32))
			h.Wait(frame16)
		}},
		{"noise shown", emu.Unwritten, func(h host, bad bool) {
			h.inject(emu.BrownOut{LoseMemory: true})
			h.Wait(150 * ms)
			h.writeMemory(repeat(0, 2*32)...)
			h.put16(0, 0x50, repeat(0, pick(bad, 2, 1))...)
			h.set16(0x01, 0x02)
		}},
	})
}

func TestRA8816StatesOnEveryBus(t *testing.T) {
	// An I2C message takes 290 µs, and is early only if all of it is.
	after := func(name string, kind emu.Kind, wait time.Duration, first func(host)) violationCase {
		return violationCase{name, kind, func(h host, bad bool) {
			first(h)
			h.Wait(wait - 40*us - pick(bad, 0, pick(h.config.Bus == gpio.BusI2C, 5*us, 300*us)))
			h.set16(0x10, 0x1f)
			want(t, name+": the write is taken", h.State().Contrast == 1, !bad || kind == emu.NotReady && wait > ms)
		}}
	}
	text := func(mode byte, code ...byte) func(host) {
		return func(h host) {
			h.set16(0x03, mode)
			h.writeMemory(code...)
		}
	}
	for _, c := range slices.DeleteFunc(everyModule(), func(c emu.Config) bool { return !is8816(c) }) {
		cases := []violationCase{
			after("reset", emu.NotReady, 150*ms, func(h host) {
				h.pulseReset(30 * ms)
				h.Wait(40 * us)
			}),
			after("waking", emu.Asleep, 250*ms, func(h host) { h.set16(0x01, 0x01, 0x01, 0x00) }),
			{"asleep", emu.Asleep, func(h host, bad bool) {
				h.set16(0x01, 0x01)
				h.get16(pick[byte](bad, 0x0f, 0x10))
			}},
			{"unknown register", emu.Unknown, func(h host, bad bool) { h.set16(pick[byte](bad, 0x18, 0x19), 0) }},
			{"illegal supply", emu.Parameter, func(h host, bad bool) { h.set16(0x11, pick[byte](bad, 0xb0, 0xd0)) }},
		}
		if c.Bus != gpio.BusI2C {
			cases = append(cases,
				after("SRST", emu.NotReady, 50*us, func(h host) { h.set16(0x01, 0x80) }),
				after("MCLR", emu.Busy, 50*us, func(h host) { h.set16(0x01, 0x40) }))
		}
		if c.Chip == "ra8815" || !c.Bus.Parallel() {
			cases = append(cases,
				after("half-size", emu.Busy, 17*20*us, text(2, 'A')), after("full-size", emu.Busy, 33*20*us, text(3, 0xa4, 0x40)))
		}
		t.Run(moduleName(c), func(t *testing.T) { runViolationCases(t, func(t testing.TB) host { return ready(t, c) }, cases) })
	}
}

// At 48 kHz the host's 40 µs are less than 2 clocks.
func TestRA8816WaitBetweenAccesses(t *testing.T) {
	for _, c := range everyModule() {
		c.Clock = 48e3
		if is8816(c) {
			h := ready(t, c)
			h.set16(0x10, 0, 0x10, 0x1f)
			tooSoon := c.Bus != gpio.BusI2C && (c.Chip == "ra8815" || !c.Bus.Parallel())
			want(t, moduleName(c)+" violations", h.count(emu.Busy), pick(tooSoon, 0, 1))
			want(t, moduleName(c)+" contrast", h.State().Contrast, pick(tooSoon, 1.0, 0))
		}
	}
}

func TestRA8816EveryWidthAndDuty(t *testing.T) {
	for ls := range 9 {
		for rs, rows := range []int{32, 48, 54, 64} {
			h := ready(t, emu.Config{Chip: "ra8816", Width: 144, Height: 64})
			h.switchOn()
			columns := 2 * (ls + 1)
			h.set16(0x02, byte(ls<<4|rs))
			h.put16(byte(columns-1), byte(rows-2), 0x01, 0x03)
			h.put16(byte(columns-1), byte(rows-1), 0x07, 0x0f)
			h.wantGlass(dots{{columns - 1, rows - 2}: 0x01, {0, rows - 1}: 0x03, {columns - 1, rows - 1}: 0x07, {0, 0}: 0x0f})
			h.set16(0x11, 0xf3)
			h.wantGlass(dots{{0, 1}: 0x80, {columns - 1, 0}: 0xc0, {0, 0}: 0xe0, {columns - 1, rows - 1}: 0xf0})
			h.wantKinds()
		}
	}
	h := ready(t, emu.Config{Chip: "ra8815"})
	h.set16(0x02, 0x71)
	h.wantKinds(emu.Parameter)
}

func TestRA8816Icons(t *testing.T) {
	h := graphics8816(t)
	h.put16(1, 0x50, 0x40)
	h.wantGlass(nil)
	for drcr, lit := range map[byte]int{0xf0: 9, 0xf1: 9, 0xf8: 9, 0xf9: 118} {
		h.set16(0x11, drcr)
		want(t, "lit icon", slices.Index(h.State().Icons, true), lit)
	}
	h.set16(0x01, 0)
	want(t, "lit icon with the display off", slices.Index(h.State().Icons, true), -1)
	h.wantKinds()
}

// standIn16 gives a glyph's bytes at a place on the glass, each passed through style.
func standIn16(d dots, r rune, x, y, width, height int, style func(byte) byte) dots {
	g := emu.Glyph(r, width, height)
	for row := range height {
		for column := range width / 8 {
			var b byte
			for _, shade := range g.Pix[row*width+column*8:][:8] {
				b = b<<1 | ^shade&1
			}
			d[image.Pt(x+column, y+row)] = style(b)
		}
	}
	return d
}

func TestRA8816Text(t *testing.T) {
	plain := func(b byte) byte { return b }
	for mwmr, d := range map[byte]dots{
		0x01: standIn16(standIn16(dots{}, 'A', 15, 0, 8, 8, plain), 'B', 0, 8, 8, 8, plain),
		0x12: standIn16(standIn16(dots{}, 'A', 15, 0, 8, 16, plain), 'B', 0, 16, 8, 16, plain),
	} {
		h := graphics8816(t)
		h.set16(0x03, mwmr)
		h.put16(15, 0, 'A', 'B')
		h.wantGlass(d)
	}
	for mwmr, style := range map[byte]func(byte) byte{
		0x0a: func(b byte) byte { return b | b>>1 }, 0x06: func(b byte) byte { return ^b },
	} {
		h := graphics8816(t)
		h.set16(0x03, mwmr)
		h.put16(2, 3, 'H')
		h.wantGlass(standIn16(dots{}, 'H', 2, 3, 8, 16, style))
	}
	for gb, code := range map[bool][]byte{false: {0xa4, 0xa4}, true: {0xd6, 0xd0}} {
		h := ready(t, emu.Config{Chip: "ra8816", GB: gb})
		h.switchOn()
		h.set16(0x03, 0x03, 0x02, pick[byte](gb, 0x70, 0x78))
		h.put16(4, 16, append(code, 'x')...)
		h.wantGlass(standIn16(standIn16(dots{}, '中', 4, 16, 16, 16, plain), 'x', 6, 16, 8, 16, plain))
		h.wantKinds()
	}
}

func TestRA8816CGRAMAndReadingText(t *testing.T) {
	h := graphics8816(t)
	h.set16(0x17, 5)
	d := dots{}
	for i := range 32 {
		h.set16(0x18, byte(i+1))
		d[image.Pt(2+i/16, 1+i%16)] = byte(i + 1)
	}
	h.set16(0x03, 0x03)
	h.put16(2, 1, 0xff, 0xf5)
	h.wantGlass(d)
	h.seek(2, 1)
	for i := range 32 {
		want(t, "memory", h.read(gpio.RS), byte(i+1))
		want(t, "CGMD", h.get16(0x18), byte(i+1))
	}
	want(t, "X-CUR", h.get16(0x05), 4)
	h.wantKinds()
}

func TestRA8816CursorBlinkAndInverse(t *testing.T) {
	h := graphics8816(t)
	h.put16(0, 0, 0x0f, 0x0f)
	picture := dots{{0, 0}: 0x0f, {1, 0}: 0x0f}
	// phases checks the glass in both halves of a blink of 16 frames.
	phases := func(first, second dots) {
		t.Helper()
		h.Wait(32*frame16 - h.Stats().Elapsed%(32*frame16))
		h.wantGlass(first)
		h.Wait(16 * frame16)
		h.wantGlass(second)
	}
	h.set16(0x13, 0x81)
	phases(picture, nil)
	h.set16(0x08, 1, 0x0b, 0x81, 0x13, 0xc1)
	phases(picture, dots{{0, 0}: 0x0f})
	h.set16(0x13, 0x11)
	h.wantGlass(dots{{0, 0}: 0x0f, {1, 0}: 0xf0, {1, 1}: 0xff})
	h.set16(0x0b, 0x01)
	want(t, "bytes lit when all is inverse", len(h.shown()), 16*32)

	h.set16(0x13, 0x01, 0x03, 0x01, 0x04, 0x11)
	cursor := dots{{0, 0}: 0x0f, {1, 0}: 0x0f, {2, 6}: 0xff, {2, 7}: 0xff}
	phases(cursor, cursor)
	h.set16(0x04, 0x15)
	phases(cursor, picture)
	h.set16(0x04, 0x02)
	want(t, "X-CUR and CURCR after a return", [2]byte{h.get16(0x05), h.get16(0x04)}, [2]byte{})
	h.wantKinds()
}

func TestRA8816Supplies(t *testing.T) {
	h := graphics8816(t)
	h.put16(0, 0, 0xff)
	var lit []byte
	for supplies := range byte(16) {
		h.set16(0x11, supplies<<4)
		if len(h.shown()) > 0 {
			lit = append(lit, supplies)
		}
	}
	want(t, "rows of table 6-2", string(lit), "\x00\x01\x03\x07\x0b\x0f")
	want(t, "violations", h.count(emu.Parameter), 10)
}

func TestRA8816SoftResetKeepsMemory(t *testing.T) {
	h := graphics8816(t)
	h.put16(1, 1, 0x42)
	h.set16(0x01, 0x82)
	h.Wait(50 * us)
	want(t, "PWRR and SYSR", [2]byte{h.get16(0x01), h.get16(0x02)}, [2]byte{})
	h.set16(0x01, 0x02)
	h.wantGlass(dots{{1, 1}: 0x42})
	h.wantKinds()
}

func TestRA8816ELTimer(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8816", Clock: 45e3})
	for elcr, lasts := range map[byte]time.Duration{0x80: time.Second, 0x83: 6 * time.Second, 0x8f: 30 * time.Second} {
		for range 2 { // the second write starts the time again
			h.set16(0x16, elcr)
			h.Wait(lasts - ms)
			want(t, "EL", h.State().EL, true)
		}
		h.Wait(ms)
		want(t, "EL after its time", h.State().EL, false)
	}
	h.set16(0x16, 0x8f, 0x16, 0x0f)
	want(t, "EL switched off", h.State().EL, false)
	h.set16(0x16, 0x8f, 0x01, 0x01)
	want(t, "EL in sleep", h.State().EL, false)
}
