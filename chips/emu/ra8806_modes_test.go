package emu_test

import (
	"maps"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

func TestRA8806TextViolations(t *testing.T) {
	text := func(name string, kind emu.Kind, run func(p twoPageHost, bad bool)) violationCase {
		return violationCase{name, kind, func(h host, bad bool) { run(twoPageHost{host: h}, bad) }}
	}
	code := func(name, legal, illegal string) violationCase {
		return text(name, emu.Parameter, func(p twoPageHost, bad bool) { p.print(pick(bad, legal, illegal)) })
	}
	setting := func(name string, index, legal, illegal byte, codes string) violationCase {
		return text(name, emu.Parameter, func(p twoPageHost, bad bool) {
			p.set(index, pick(bad, legal, illegal))
			p.print(codes)
		})
	}
	runViolationCases(t, graphics8806, []violationCase{
		code("no such character", "\xa5\x40", "\xa5\x20"),
		code("past the half-size characters in DDRAM", "\x8e\x27", "\x8e\x28"),
		code("past the full-size characters in DDRAM", "\x9e\x13", "\x9e\x14"),
		code("past the characters in CGRAM", "A", "\x9f\x10"),
		setting("anti-flicker", 0x01, 0x04, 0x84, "A"),
		setting("gray", 0x12, 0x21, 0x01, "A"),
		setting("no hidden page", 0x12, 0x21, 0x31, "\x80\x00"),
		setting("past the bottom", 0x70, 224, 225, "A"),
		text("linear decoding", emu.Parameter, func(p twoPageHost, bad bool) {
			p.control(pick[byte](bad, 0x0c, 0x4c))
			p.put(0xa5, 0x40)
		}),
		text("noise in CGRAM", emu.Unwritten, func(p twoPageHost, bad bool) {
			p.layers(0x10)
			p.put(repeat(0, pick(bad, 16, 15))...)
			p.layers(0x11)
			p.print("\x8f\x00")
		}),
		text("half a code", emu.Sequence, func(p twoPageHost, bad bool) {
			p.print(pick(bad, "\xa5\x40", "\xa5"))
			p.at(0, 0)
		}),
		text("scroll window inside out", emu.Parameter, func(p twoPageHost, bad bool) {
			p.set(0x61, 5, 0x62, pick[byte](bad, 5, 4), 0x03, 0x01)
		}),
	})
}

// Tables 6-16 and 6-26, at 4 MHz.
func TestRA8806CharacterTime(t *testing.T) {
	for _, c := range []struct {
		fvht byte
		code string
		busy time.Duration
	}{{0x00, "A", 12 * us}, {0x00, "\xa5\x40", 24 * us}, {0x50, "A", 36 * us}, {0xa0, "\xa5\x40", 76 * us}, {0xf0, "A", 132 * us}} {
		p := blankTwoPage(t, emu.Config{Chip: "ra8806a", Clock: 4e6})
		p.set(0xf1, c.fvht, 0x00, 0x0c)
		p.put([]byte(c.code)...) // and waits 1 µs
		want(t, "MBUSY", p.read(gpio.RS)&0x80, 0x80)
		p.Wait(c.busy - 2200 - 1)
		want(t, "BUSY just before the end", p.sense(gpio.Busy), 0)
		p.Wait(1)
		want(t, "BUSY at the end", p.sense(gpio.Busy), gpio.Busy)
		p.wantKinds()
	}
	p := example8806(t)
	p.control(0x0c)
	p.put('A', 'B')
	p.wantGlass(glassWith(placedGlyph{r: 'A'}))
	p.wantKinds(emu.Busy)
}

func TestRA8806OwnBlocksAreNotISO8859(t *testing.T) {
	p := example8806(t)
	p.set(0xf0, 0x04)
	p.print("A")
	p.wantGlass(glassWith(placedGlyph{r: 'A'}))
	p.at(0, 0)
	p.print("\xe9")
	want(t, "E9h looks like é", maps.Equal(p.shown(), glassWith(placedGlyph{r: 'é'})), false)
}

func TestRA8806GrayOrder(t *testing.T) {
	p := example8806(t)
	p.layers(0x01)
	p.put(0b00011011, 0b11100100, 0b01000000)
	p.wantShades(0, 0, 255, 170, 85, 0, 0, 85, 170, 255, 170, 255)
	p.at(0, 0)
	p.send(0xb1)
	want(t, "read back", [3]byte{p.read(0), p.read(0), p.read(0)}, [3]byte{0b00011011, 0b11100100, 0b01000000})
	p.control(0x05)
	p.wantShades(0, 0, 0, 85, 170, 255)

	p.control(0x04)
	p.layers(0x81) // figure 6-41
	p.at(0, 0)
	p.put(repeat(0x55, 240)...)
	p.write(0, repeat(0xaa, 240)...)
	p.write(0, repeat(0xff, 240)...)
	p.wantShades(3, 239, 170, 85, 85, 85, 85, 0, 0, 0, 0, 255)
	p.wantKinds()
}

// §5-2, the note to BGSG.
func TestRA8806ScrollWindowIsSetBeforeScrolling(t *testing.T) {
	for _, chip := range []string{"ra8806", "ra8806a"} {
		for _, index := range []byte{0x61, 0x62, 0x71, 0x72} {
			for adsr, reports := range map[byte]int{0x00: 0, 0x80: 0, 0x01: 1, 0x81: 1} {
				h := ready(t, emu.Config{Chip: chip})
				h.send(0x03, adsr)
				h.send(index, 0) // the value that it has
				want(t, "reports", h.count(emu.Sequence), reports)
				h.send(index, 5)
				want(t, "the value taken", h.register(index), 5)
			}
		}
	}
}

func TestRA8806ScrollPausesAndStops(t *testing.T) {
	p := example8806(t)
	p.put(0x80)
	p.set(0x62, 9, 0x80, 4, 0x03, 0x01)
	p.waitFrames(9)
	p.set(0x80, 4, 0x03, 0x01) // the same again changes nothing
	p.waitFrames(4)
	p.wantGlass(dots{{3, 0}: 0x80})
	p.set(0x03, 0x81)
	p.Wait(time.Hour)
	p.wantGlass(dots{{3, 0}: 0x80})
	p.set(0x03, 0x05)
	p.waitFrames(17)
	p.wantGlass(dots{{9, 0}: 0x80})
	p.set(0x03, 0x00)
	p.wantGlass(dots{{0, 0}: 0x80})
	p.wantKinds()
}

// The examples of §6-8, and the level while PWM is off.
func TestRA8806PWM(t *testing.T) {
	p := example8806(t)
	for _, c := range []struct {
		pcr, pdcr byte
		duty      float64
	}{{0x81, 0x0f, 1. / 16}, {0x82, 0x7f, 0.5}, {0x80, 0xff, 1}, {0x40, 0x0f, 1}, {0x00, 0x7f, 0}, {0xc0, 0x00, 1. / 256}} {
		p.set(0xd0, c.pcr, 0xd1, c.pdcr)
		want(t, "duty", p.State().PWM, c.duty)
	}
	p.control(0x84)
	s := p.State()
	want(t, "asleep, on and duty", [3]any{s.Asleep, s.On, s.PWM}, [3]any{true, false, 1.0})
}

func TestRA8806CountsCollisions(t *testing.T) {
	p := example8806(t)
	p.set(0x90, 240) // the scan takes a quarter of each line
	count := func() int {
		before := p.Stats().Collisions
		p.put(repeat(0, 4000)...)
		return p.Stats().Collisions - before
	}
	if n := count(); n < 960 || n > 1040 {
		t.Errorf("got %d collisions, want about 1000", n)
	}
	p.set(0x01, 0x84)
	want(t, "collisions with NO_FLICKER", count(), 0)
	p.set(0x01, 0x04, 0x00, 0x00)
	want(t, "collisions with the display off", count(), 0)

	p.control(0x04) // figure 6-70
	before := p.Stats().Collisions
	for range 20 {
		for _, level := range []byte{0x40, 0} {
			for tries := 0; p.read(gpio.RS)&0x40 != level && tries < 1000; {
				tries++
			}
		}
		p.put(1, 2, 3)
	}
	want(t, "collisions after waiting for the idle time", p.Stats().Collisions-before, 0)
}

func TestRA8806PolarityMakesAnEdge(t *testing.T) {
	p := example8806(t)
	p.set(0x01, 0x14)
	want(t, "edge", p.interrupted(), true)
	p.set(0x01, 0x04)
	want(t, "edge on the way back", p.interrupted(), false)
	want(t, "INT", p.sense(gpio.Int), gpio.Int)
}
