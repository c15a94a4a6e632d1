package emu_test

import (
	"bytes"
	"cmp"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

const (
	us = time.Microsecond
	ms = time.Millisecond
)

// A host drives a panel's pins, slowly enough for any chip.
type host struct {
	*emu.Panel
	t      testing.TB
	config emu.Config
}

// powerOn returns a panel at time 0: 320x240 at 10 MHz unless c says otherwise,
// or for an RA8816 or RA8815 128x32 at 50 kHz. An S1D13700 runs at 40 MHz.
func powerOn(t testing.TB, c emu.Config) host {
	t.Helper()
	if strings.HasPrefix(c.Chip, "ra881") {
		c.Width = cmp.Or(c.Width, 128)
		c.Height = cmp.Or(c.Height, 32)
		c.Clock = cmp.Or(c.Clock, 50e3)
	}
	if c.Width == 0 {
		c.Width, c.Height = 320, 240
	}
	if c.Clock == 0 {
		c.Clock = pick[int](c.Chip == "s1d13700", 10e6, 40e6)
	}
	p, err := emu.New(c)
	if err != nil {
		t.Fatal(err)
	}
	return host{p, t, c}
}

// ready returns a panel whose wait after power-on is over.
func ready(t testing.TB, c emu.Config) host {
	t.Helper()
	h := powerOn(t, c)
	switch {
	case strings.HasPrefix(c.Chip, "ra881"):
		h.Wait(150 * ms)
	case c.Chip == "ra8803" || c.Chip == "ra8822":
		h.Wait(30 * ms)
	default:
		h.Wait(3 * ms)
	}
	return h
}

func (h host) must(err error) {
	if err != nil {
		h.t.Helper()
		h.t.Fatal(err)
	}
}

func (h host) high(pins gpio.Signals)  { h.must(h.Drive(pins, pins)) }
func (h host) low(pins gpio.Signals)   { h.must(h.Drive(pins, 0)) }
func (h host) float(pins gpio.Signals) { h.must(h.Float(pins)) }

func (h host) sense(pins gpio.Signals) gpio.Signals {
	levels, err := h.Sense(pins)
	h.must(err)
	return levels
}

// strobe begins or ends a strobe. On an 8080 bus it is on pin.
func (h host) strobe(pin gpio.Signals, on bool) {
	if h.config.Bus == gpio.Bus6800 {
		h.must(h.Drive(gpio.E, pick(on, 0, gpio.E)))
	} else {
		h.must(h.Drive(pin, pick(on, pin, 0)))
	}
}

// address sets RS, and on a 6800 bus also R/W, for a strobe on pin.
func (h host) address(pin, rs gpio.Signals) {
	if h.config.Bus == gpio.Bus6800 {
		h.must(h.Drive(gpio.RW, pick(pin == gpio.RD, 0, gpio.RW)))
	}
	h.must(h.Drive(gpio.RS, rs))
	if h.config.Bus == gpio.Bus6800 || strings.HasPrefix(h.config.Chip, "ra881") {
		h.Wait(10)
	}
	h.Wait(pick[time.Duration](h.epson(), 0, 30))
}

// epson reports whether the chip needs a longer set-up and strobe than RAiO's do.
func (h host) epson() bool { return strings.HasPrefix(h.config.Chip, "s") }

func (h host) dataLines() gpio.Signals { return pick(h.config.BusBits == 4, gpio.Data, gpio.Nibble) }

// write makes a cycle of a parallel bus for each byte; rs is gpio.RS or 0.
func (h host) write(rs gpio.Signals, data ...byte) {
	h.address(gpio.WR, rs)
	for _, b := range data {
		if h.config.BusBits == 4 {
			h.writeStrobe(b >> 4)
		}
		h.writeStrobe(b)
	}
}

func (h host) writeStrobe(b byte) {
	h.must(h.Drive(h.dataLines(), gpio.Signals(b)))
	h.strobe(gpio.WR, true)
	h.Wait(pick[time.Duration](h.epson(), 200, 220))
	h.strobe(gpio.WR, false)
	h.Wait(us)
}

func (h host) read(rs gpio.Signals) byte {
	h.float(gpio.Data)
	h.low(gpio.Dir)
	h.address(gpio.RD, rs)
	b := h.readStrobe()
	if h.config.BusBits == 4 {
		b = b<<4 | h.readStrobe()
	}
	h.high(gpio.Dir)
	return b
}

func (h host) readStrobe() byte {
	h.strobe(gpio.RD, true)
	h.Wait(pick[time.Duration](h.epson(), 200, 220))
	b := byte(h.sense(h.dataLines()))
	h.strobe(gpio.RD, false)
	h.Wait(us)
	return b
}

// send writes an RA8835 command or an RA8806 index, and then its data.
func (h host) send(op byte, data ...byte) {
	h.write(gpio.RS, op)
	h.write(0, data...)
}

func (h host) pulseReset(d time.Duration) {
	h.low(gpio.Reset)
	h.Wait(d)
	h.high(gpio.Reset)
}

// wantKinds checks which kinds of violation there have been; none, if none is given.
func (h host) wantKinds(want ...emu.Kind) {
	h.t.Helper()
	var got []emu.Kind
	for _, v := range h.Violations() {
		got = append(got, v.Kind)
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(slices.Compact(got), want) {
		h.t.Errorf("violations: got %v, want the kinds %v", h.Violations(), want)
	}
}

// count returns how many violations of a kind there have been.
func (h host) count(kind emu.Kind) (n int) {
	for _, v := range h.Violations() {
		if v.Kind == kind {
			n += v.Count
		}
	}
	return n
}

// dots maps a byte column and a row to the eight dots there.
type dots map[image.Point]byte

// shown returns the bytes of the glass that have a dot on.
func (h host) shown() dots {
	glass, d := h.Glass(), dots{}
	for i, shade := range glass.Pix {
		if shade == 0 {
			x, y := i%glass.Stride, i/glass.Stride
			d[image.Pt(x/8, y)] |= 0x80 >> (x % 8)
		}
	}
	return d
}

// wantGlass checks the whole glass, which is blank where want has no entry.
func (h host) wantGlass(want dots) {
	h.t.Helper()
	got := h.shown()
	for _, d := range []dots{want, got} {
		for at := range d {
			if got[at] != want[at] {
				h.t.Errorf("glass at byte %d of row %d: got %08b, want %08b", at.X, at.Y, got[at], want[at])
				return
			}
		}
	}
}

func want[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

func repeat(b byte, n int) []byte { return bytes.Repeat([]byte{b}, n) }

// A violationCase is one piece of traffic in a legal and an illegal form.
type violationCase struct {
	name string
	kind emu.Kind
	run  func(h host, bad bool)
}

// pick chooses between the legal and the illegal value.
func pick[T any](bad bool, legal, illegal T) T {
	if bad {
		return illegal
	}
	return legal
}

func runViolationCases(t *testing.T, start func(testing.TB) host, cases []violationCase) {
	for _, vc := range cases {
		t.Run(vc.name, func(t *testing.T) {
			h := start(t)
			vc.run(h, false)
			h.wantKinds()

			h = start(t)
			vc.run(h, true)
			if h.count(vc.kind) == 0 {
				t.Errorf("violations: got %v, want one of kind %v", h.Violations(), vc.kind)
			}
		})
	}
}
