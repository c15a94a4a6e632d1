package emu_test

import (
	"image"
	"math"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// blank8803 returns an RA8803 at 8 MHz whose INT and BUSY are active low.
func blank8803(t testing.TB) twoPageHost { return blankTwoPage(t, emu.Config{Chip: "ra8803"}) }

func TestRA8803Violations(t *testing.T) {
	steps := func(name string, kind emu.Kind, run func(p twoPageHost, bad bool)) violationCase {
		return violationCase{name, kind, func(h host, bad bool) { run(twoPageHost{h, true}, bad) }}
	}
	value := func(name string, index, legal, illegal byte) violationCase {
		return steps(name, emu.Parameter, func(p twoPageHost, bad bool) {
			p.set(index, pick(bad, legal, illegal))
			p.put(0)
		})
	}
	rom := func(name string, fncr byte) violationCase {
		return steps(name, emu.Parameter, func(p twoPageHost, bad bool) {
			p.set(0xf0, pick(bad, 0x90, fncr))
			p.print("\xa5\x40")
		})
	}
	runViolationCases(t, func(t testing.TB) host { return blank8803(t).host }, []violationCase{
		value("reserved bit", 0x02, 0x30, 0x31),
		value("power mode", 0x00, 0xc5, 0x85),
		value("display mode", 0x12, 0xb1, 0xd1),
		value("SCCR", 0x90, 4, 3),
		value("FVHT", 0xf1, 0x0f, 0x00),
		value("active window outside the display window", 0x41, 0, 1),
		steps("active window above the display window", emu.Parameter, func(p twoPageHost, bad bool) {
			p.set(0x51, 1, 0x50, pick[byte](bad, 1, 0), 0x70, 1)
			p.put(0)
		}),
		value("display window too short", 0x31, 0xef, 0xee),
		rom("the other ROM", 0xa0),
		rom("no code conversion", 0x10),
		steps("extension without SGCM", emu.Parameter, func(p twoPageHost, bad bool) {
			p.set(0x03, pick[byte](bad, 0x81, 0x80), 0x12, 0xe1)
			p.put(0)
		}),
		steps("TPSR not set up", emu.Parameter, func(p twoPageHost, bad bool) { p.set(0xc1, pick[byte](bad, 0x3a, 0x0a), 0xc0, 0xc3) }),
		steps("unknown register", emu.Unknown, func(p twoPageHost, bad bool) { p.set(pick[byte](bad, 0x61, 0x62), 0) }),
		steps("read-only register", emu.Sequence, func(p twoPageHost, bad bool) { p.set(pick[byte](bad, 0xa1, 0xa2), 0) }),
		steps("read with no index", emu.Sequence, func(p twoPageHost, bad bool) { p.read(pick(bad, gpio.RS, 0)) }),
		steps("memory after an index", emu.Sequence, func(p twoPageHost, bad bool) {
			p.write(0, repeat(0x60, pick(bad, 0, 1))...)
			p.put(0)
		}),
		steps("memory while busy", emu.Busy, func(p twoPageHost, bad bool) {
			p.set(0xf0, 0x98, 0x60, 0)
			p.Wait(pick(bad, 1200*us, 1100*us))
			p.put(0)
		}),
		steps("fill while busy", emu.Busy, func(p twoPageHost, bad bool) {
			p.set(0xf0, 0x98)
			p.Wait(pick(bad, 1300*us, 100*us))
			p.set(0xf0, 0x98)
		}),
		steps("off mode", emu.Asleep, func(p twoPageHost, bad bool) {
			p.set(0x00, 0x05)
			p.get(pick[byte](bad, 0x00, 0xa0))
		}),
		steps("still waking", emu.Asleep, func(p twoPageHost, bad bool) {
			p.set(0x00, 0x05, 0x00, 0xc5)
			p.Wait(pick(bad, 10*ms, 9*ms))
			p.put(0)
		}),
	})
	runViolationCases(t, func(t testing.TB) host {
		return blankTwoPage(t, emu.Config{Chip: "ra8822", Width: 240, Height: 160}).host
	}, []violationCase{
		value("RA8822 width", 0x21, 0x1d, 0x1e),
		value("RA8822 height", 0x31, 0x9f, 0xa0),
	})
}

// Table 5-1, after a software reset, which keeps memory.
func TestRA8803Defaults(t *testing.T) {
	p := blank8803(t)
	p.put(0x5a)
	p.set(0x00, 0xe5)
	for index, b := range map[byte]byte{
		0x00: 0xc9, 0x01: 0xf0, 0x02: 0x10, 0x03: 0x80, 0x10: 0x6f, 0x11: 0x22, 0x12: 0x91, 0x20: 0x27, 0x21: 0x27,
		0x30: 0xef, 0x31: 0xef, 0x40: 0, 0x41: 0, 0x50: 0, 0x51: 0, 0x60: 0, 0x61: 0, 0x70: 0, 0x71: 0, 0x72: 0xef,
		0x80: 0x33, 0x81: 0, 0x90: 0x04, 0x91: 0, 0xa0: 0, 0xa1: 0, 0xa2: 0, 0xa3: 0, 0xb0: 0x27, 0xb1: 0xef,
		0xc0: 0, 0xc1: 0x0f, 0xc8: 0, 0xc9: 0, 0xca: 0, 0xd0: 0x8f, 0xe0: 0, 0xf0: 0x92, 0xf1: 0x0f,
	} {
		want(t, "register", [2]byte{index, p.get(index)}, [2]byte{index, b})
	}
	want(t, "INT and BUSY, active high", p.sense(gpio.Int|gpio.Busy), 0)
	p.wantGlass(nil)
	p.set(0x10, 0x28, 0x00, 0xc5)
	p.wantGlass(dots{{0, 0}: 0x5a})
	p.wantKinds()
}

func TestRA8803PairsByCounting(t *testing.T) {
	p := blank8803(t)
	p.write(0, 0xe0) // whose value is lost
	p.put(0)
	p.set(0x80, 0x91, 0x12)
	want(t, "PNTR, which took an index", p.get(0xe0), 0x80)
	want(t, "FRCB, which took the next", p.get(0x91), 0x12)
	p.read(0)
	p.write(0, 0x00) // not an index
	want(t, "WLCR", p.get(0x00), 0xc5)
}

func TestRA8803ReadsAndCursorMoves(t *testing.T) {
	p := blank8803(t)
	p.put(1, 2, 3)
	p.at(0, 0)
	want(t, "without ARI", [2]byte{p.read(gpio.RS), p.read(gpio.RS)}, [2]byte{1, 1})
	p.set(0x10, 0xa0)
	want(t, "with ARI", [2]byte{p.read(gpio.RS), p.read(gpio.RS)}, [2]byte{1, 2})
	p.put(7, 8)
	p.wantGlass(dots{{0, 0}: 1, {1, 0}: 2, {2, 0}: 8})
	p.set(0x40, 1, 0x41, 1)
	p.wantGlass(dots{{0, 0}: 2, {1, 0}: 8})
	p.wantKinds()
}

// Table 5-2 and its note.
func TestRA8803With128Rows(t *testing.T) {
	for _, c := range []struct {
		dwbr, frca byte
		right      bool
	}{{0x80, 0, true}, {0x7f, 0x0c, true}, {0x7f, 0, false}} {
		p := twoPageHost{powerOn(t, emu.Config{Chip: "ra8822", Width: 240, Height: 128}), true}
		p.Wait(30 * ms)
		p.set(0x00, 0xc1, 0x10, 0x28, 0x20, 0x1d, 0x21, 0x1d, 0x30, 0x7f, 0x31, c.dwbr, 0x81, c.frca)
		p.fill(0)
		p.at(0, 127)
		p.put(0x18)
		p.control(0x04)
		picture := dots{{0, 127}: 0x18}
		if c.right {
			p.wantGlass(picture)
			p.wantKinds()
		} else {
			p.wantGlass(picture.flipped(image.Rect(0, 127, 30, 128), 0xff))
			p.wantKinds(emu.Parameter)
		}
	}
}

func TestRA8803ClockAndFrameRate(t *testing.T) {
	for _, c := range []struct {
		config     emu.Config
		misc, sccr byte
		hz         float64
	}{
		{emu.Config{}, 0, 4, 39.1},
		{emu.Config{}, 1, 4, 52.1},
		{emu.Config{}, 2, 6, 69.4},
		{emu.Config{DriverBits: 8}, 3, 2, 625},
		{emu.Config{ExternalClock: true}, 0, 6, 69.4},
		{emu.Config{Clock: 6e6}, 3, 4, 78.1},
	} {
		c.config.Chip = "ra8803"
		p := blankTwoPage(t, c.config)
		p.set(0x01, c.misc, 0x90, c.sccr)
		want(t, "frame rate", math.Round(p.Stats().FrameRate*10)/10, c.hz)
		p.wantKinds()
	}
}

func TestRA8803CycleFollowsTheClock(t *testing.T) {
	for misc, shortest := range []time.Duration{667, 500, 250, 167} {
		for _, cycle := range []time.Duration{shortest, shortest - 1} {
			p := blank8803(t)
			p.set(0x01, byte(misc))
			p.high(gpio.RS)
			for range 2 {
				p.low(gpio.WR)
				p.Wait(80)
				p.high(gpio.WR)
				p.Wait(cycle - 80)
			}
			p.wantKinds(pick(cycle < shortest, nil, []emu.Kind{emu.Timing})...)
		}
	}
}

func TestRA8803Gray(t *testing.T) {
	p := blank8803(t)
	p.put(0b01010000)
	p.layers(0x02)
	p.at(0, 0)
	p.put(0b00110000)
	for pntr, shades := range map[byte][]byte{0x92: {255, 170, 85, 0}, 0x6d: {255, 85, 170, 0}, 0x00: {255, 255, 0, 0}} {
		p.set(0xe0, pntr)
		p.wantShades(0, 0, shades...)
	}
	p.wantKinds()
}

func TestRA8803Scrolls(t *testing.T) {
	p := blank8803(t)
	p.at(3, 0)
	p.put(0x01)
	p.at(3, 5)
	p.put(0x02)
	still := dots{{3, 0}: 0x01, {3, 5}: 0x02}
	p.set(0x61, 2, 0x71, 4, 0x72, 9, 0x80, 3, 0x03, 0x83)
	p.waitFrames(7)
	p.wantGlass(dots{{3, 0}: 0x01, {39, 5}: 0x02})
	p.set(0x02, 0x12)
	p.waitFrames(7)
	p.wantGlass(still)
	p.set(0x02, 0x10, 0x03, 0x84)
	p.waitFrames(7)
	p.wantGlass(dots{{3, 238}: 0x01, {3, 3}: 0x02})
	p.set(0x03, 0x82) // enabled, but not selected
	p.waitFrames(7)
	p.wantGlass(still)
	p.wantKinds()
}

func TestRA8803UserGlyphsAndCursorWidth(t *testing.T) {
	p := blank8803(t)
	p.layers(0x10)
	p.at(0, 15)
	p.put(exampleFullFont...)
	p.layers(0x11)
	p.at(0, 0)
	p.set(0x10, 0x2d)
	p.print("\xff\xff")
	p.wantGlass(columns(0, 0, exampleFullFont).flipped(image.Rect(2, 15, 4, 16), 0xff))
	p.print(" ")
	p.wantGlass(columns(0, 0, exampleFullFont).flipped(image.Rect(3, 15, 4, 16), 0xff))
	p.wantKinds()
}

func TestRA8803ASCLastsForOneCharacter(t *testing.T) {
	p := blank8803(t)
	p.set(0xf0, 0x94)
	p.print("\xa5\xa5\x40")
	p.wantGlass(glassWith(placedGlyph{r: '¥'}, placedGlyph{r: '世', x: 8, wide: true}))
	p.wantKinds()
}

func TestRA8803FontROMCanBeRead(t *testing.T) {
	p := blank8803(t)
	p.set(0x02, 0x18)
	p.print("\xa5\x40")
	p.wantGlass(nil)
	var font []byte
	for range 32 {
		font = append(font, p.read(gpio.RS))
	}
	p.set(0x02, 0x10)
	p.print("\xa5\x40")
	p.wantGlass(columns(0, 0, font))
	want(t, "the character is drawn", len(p.shown()) > 16, true)
	p.wantKinds()
}

func TestRA8803DAC(t *testing.T) {
	p := blank8803(t)
	for lccr, contrast := range map[byte]float64{0x00: 0, 0x0f: 15. / 31, 0x1f: 1, 0x9f: -1} {
		p.set(0xd0, lccr)
		want(t, "contrast", p.State().Contrast, contrast)
	}
}

func TestRA8803BusyNeedsAnInterruptEnabled(t *testing.T) {
	p := blank8803(t)
	p.set(0xf0, 0x98)
	want(t, "BUSY, disabled", p.sense(gpio.Busy), gpio.Busy)
	p.set(0xa0, 0x08)
	want(t, "BUSY, active low", p.sense(gpio.Busy), 0)
	p.set(0x01, 0x52)
	want(t, "BUSY, active high", p.sense(gpio.Busy), gpio.Busy)
	want(t, "FNCR", p.get(0xf0), 0x98)
	p.Wait(1200 * us)
	want(t, "BUSY afterwards", p.sense(gpio.Busy), 0)
	want(t, "FNCR afterwards", p.get(0xf0), 0x90)
	p.wantKinds()
}
