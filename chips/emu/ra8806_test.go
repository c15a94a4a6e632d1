package emu_test

import (
	"image"
	"math"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// register reads an RA8806 register.
func (h host) register(index byte) byte {
	h.write(gpio.RS, index)
	return h.read(0)
}

func (h host) moveTo(x, y byte) {
	h.send(0x60, x)
	h.send(0x70, y)
}

func (h host) window(left, top, right, bottom byte) {
	h.send(0x40, left)
	h.send(0x20, right)
	h.send(0x50, top)
	h.send(0x30, bottom)
}

// graphics8806 returns an RA8806 that has both layers clear and shows the first.
func graphics8806(t testing.TB) host {
	h := ready(t, emu.Config{Chip: "ra8806"})
	h.send(0x12, 0x13)
	h.send(0xf0, 0x08)
	h.Wait(3 * ms)
	h.send(0x12, 0x11)
	h.send(0x00, 0x04)
	return h
}

func TestRA8806Violations(t *testing.T) {
	value := func(name string, kind emu.Kind, index, legal, illegal byte) violationCase {
		return violationCase{name, kind, func(h host, bad bool) { h.send(index, pick(bad, legal, illegal)) }}
	}
	waking := func(name string, then func(host)) violationCase {
		return violationCase{name, emu.Asleep, func(h host, bad bool) {
			h.send(0x00, 0x84)
			h.send(0x00, 0x04)
			h.Wait(pick(bad, 4*ms, 3*ms))
			then(h)
		}}
	}
	runViolationCases(t, graphics8806, []violationCase{
		value("CURX", emu.Parameter, 0x60, 0x27, 0x28),
		value("AWBR", emu.Parameter, 0x30, 0xef, 0xf0),
		value("reserved bit", emu.Parameter, 0xf0, 0x80, 0xa0),
		value("display mode", emu.Parameter, 0x12, 0x31, 0x41),
		{"unknown register", emu.Unknown, func(h host, bad bool) { h.send(pick[byte](bad, 0x03, 0x02)) }},
		{"read-only register", emu.Sequence, func(h host, bad bool) { h.send(pick[byte](bad, 0xa1, 0xa2), 0) }},
		{"read after MWCR", emu.Sequence, func(h host, bad bool) { h.register(pick[byte](bad, 0xb1, 0xb0)) }},
		{"window inside out", emu.Parameter, func(h host, bad bool) {
			h.window(0, 0, 1, 1)
			h.window(5, 5, pick[byte](bad, 5, 4), 5)
			h.send(0xf0, 0x08)
		}},
		{"window past the display", emu.Parameter, func(h host, bad bool) {
			h.send(0x21, 0x1d)
			h.send(0x20, pick[byte](bad, 0x1d, 0x1e))
			h.send(0xb0, 0)
		}},
		{"cursor outside the window", emu.Parameter, func(h host, bad bool) {
			h.window(5, 5, 9, 9)
			h.moveTo(5, pick[byte](bad, 9, 10))
			h.send(0xb0, 0)
		}},
		{"clear with anti-flicker", emu.Parameter, func(h host, bad bool) {
			h.send(0x01, pick[byte](bad, 0x04, 0x84))
			h.send(0xf0, 0x08)
		}},
		{"busy", emu.Busy, func(h host, bad bool) {
			h.send(0xf0, 0x08)
			h.Wait(pick(bad, 3*ms, 100*us))
			h.send(0x60, 0)
		}},
		{"asleep", emu.Asleep, func(h host, bad bool) {
			h.send(0x00, 0x84)
			h.read(pick(bad, gpio.RS, 0))
		}},
		waking("index while waking", func(h host) { h.send(0x60) }),
		waking("WLCR while waking", func(h host) { h.write(0, 0x04) }),
		{"write after a reset, with no index", emu.Sequence, func(h host, bad bool) {
			h.send(0x00, pick[byte](bad, 0x04, 0x24))
			h.write(0, 0)
		}},
		{"read after a reset, with no index", emu.Sequence, func(h host, bad bool) {
			h.send(0x00, pick[byte](bad, 0x04, 0x24))
			h.read(0)
		}},
		{"window upside down", emu.Parameter, func(h host, bad bool) {
			h.window(5, 5, 5, pick[byte](bad, 5, 4))
			h.send(0xf0, 0x08)
		}},
		{"scrolled rows upside down", emu.Parameter, func(h host, bad bool) {
			h.send(0x71, 5)
			h.send(0x72, pick[byte](bad, 5, 4))
			h.send(0x03, 0x01)
		}},
		{"cursor outside memory", emu.Address, func(h host, bad bool) {
			h.moveTo(pick[byte](bad, 0x27, 0x28), 0)
			h.send(0xb0, 0)
		}},
		{"after a software reset", emu.NotReady, func(h host, bad bool) {
			h.send(0x00)
			h.must(h.Drive(gpio.Data|gpio.WR, 0x20))
			h.Wait(200)
			h.high(gpio.WR)
			h.Wait(pick[time.Duration](bad, 300, 299))
			h.read(gpio.RS)
		}},
	})
	runViolationCases(t, func(t testing.TB) host { return ready(t, emu.Config{Chip: "ra8806a"}) }, []violationCase{
		{"touch on the RA8806A", emu.Unknown, func(h host, bad bool) { h.send(pick[byte](bad, 0xd0, 0xc0), 0) }},
		{"noise shown", emu.Unwritten, func(h host, bad bool) {
			h.send(0xb0, repeat(0, 9600)...)
			h.send(0x12, pick[byte](bad, 0x11, 0x31))
			h.send(0x00, 0x04)
		}},
	})
}

func TestRA8806LosesAValueForAnotherRegisterAsleep(t *testing.T) {
	h := graphics8806(t)
	h.send(0x00, 0x84)
	h.send(0x60)
	h.ForgetViolations()
	h.write(0, 5)
	h.wantKinds(emu.Asleep)
}

func TestRA8806SoftwareResetKeepsMemory(t *testing.T) {
	h := graphics8806(t)
	h.send(0xb0, 0x5a)
	h.window(1, 1, 2, 2)
	h.send(0x01, 0x08)
	h.send(0x00, 0x24)
	for index, reset := range map[byte]byte{0x00: 0, 0x01: 0x04, 0x12: 0x11, 0x20: 0x27, 0x30: 0xef, 0x40: 0, 0xa2: 0xff} {
		want(t, "register", [2]byte{index, h.register(index)}, [2]byte{index, reset})
	}
	h.wantGlass(nil)
	h.send(0x00, 0x04)
	h.wantGlass(dots{{0, 0}: 0x5a})
	h.wantKinds()
}

func TestRA8806CursorWrapsInTheWindow(t *testing.T) {
	h := graphics8806(t)
	h.window(3, 7, 4, 8)
	h.moveTo(3, 7)
	h.send(0xb0, 1, 2, 3, 4, 5)
	h.wantGlass(dots{{3, 7}: 5, {4, 7}: 2, {3, 8}: 3, {4, 8}: 4})

	h.send(0x12, 0x91)
	h.moveTo(3, 7)
	h.send(0xb0, 1, 2, 3, 4)
	h.wantGlass(dots{{3, 7}: 1, {4, 7}: 3, {3, 8}: 2, {4, 8}: 4})

	h.send(0xb1)
	want(t, "memory", [2]byte{h.read(0), h.read(0)}, [2]byte{1, 2})
	want(t, "cursor, one ahead", [2]byte{h.register(0x60), h.register(0x70)}, [2]byte{4, 8})

	h.send(0x10, 0xa0) // no increment, inverted data
	h.send(0xb0, 0x00, 0x6d)
	h.wantGlass(dots{{3, 7}: 1, {4, 7}: 3, {3, 8}: 2, {4, 8}: 0x92})
	h.wantKinds()
}

func TestRA8806Scan(t *testing.T) {
	h := graphics8806(t)
	h.send(0xb0, 0b11000000)
	h.send(0x12, 0x12)
	h.moveTo(0, 0)
	h.send(0xb0, 0b10100000)
	for mamr, b := range map[byte]byte{0x11: 0xc0, 0x21: 0xa0, 0x31: 0xe0, 0x35: 0x60, 0x39: 0x1f, 0x3d: 0x80} {
		h.send(0x12, mamr)
		want(t, "MAMR and dots", [2]byte{mamr, h.shown()[image.Pt(0, 0)]}, [2]byte{mamr, b})
	}
	h.send(0x12, 0x11)
	h.send(0x01, 0x06)
	h.wantGlass(dots{{39, 0}: 0x03})
	h.send(0x01, 0x05)
	h.wantGlass(dots{{0, 239}: 0xc0})
	h.send(0x21, 1)
	h.send(0x31, 0)
	h.send(0x00, 0x05)
	h.wantGlass(dots{{0, 0}: 0x3f, {1, 0}: 0xff})
	h.wantKinds()
}

// The window of §6-2-2, figure 6-13.
func TestRA8806Clear(t *testing.T) {
	h := graphics8806(t)
	h.window(0, 0, 0x0e, 0x77)
	h.send(0xe0, 0xaa)
	h.send(0xf0, 0x08)
	want(t, "BUSY", h.sense(gpio.Busy), 0)
	want(t, "status", h.read(gpio.RS)&0x80, 0x80)
	h.Wait(ms)
	want(t, "BUSY", h.sense(gpio.Busy), gpio.Busy)
	want(t, "status", h.read(gpio.RS)&0x80, 0)
	want(t, "FNCR", h.register(0xf0), 0)
	h.send(0x01, 0x24)
	want(t, "BUSY, active high", h.sense(gpio.Busy), 0)
	d := dots{}
	for i := range 15 * 120 {
		d[image.Pt(i%15, i/15)] = 0xaa
	}
	h.wantGlass(d)
	h.wantKinds()
}

// The example of §6-2-4.
func TestRA8806FrameRate(t *testing.T) {
	for driverBits, hz := range map[int]float64{0: 69.4, 8: 83.3} {
		h := ready(t, emu.Config{Chip: "ra8806a", Clock: 8e6, DriverBits: driverBits})
		h.send(0x01, 0x08)
		h.send(0x90, 0xa0)
		want(t, "frame rate", math.Round(h.Stats().FrameRate*10)/10, hz)
	}
}

func TestRA8806Sleep(t *testing.T) {
	h := graphics8806(t)
	h.send(0xb0, 0xff)
	h.send(0x0f, 0x40)
	h.send(0x00, 0x84)
	h.wantGlass(nil)
	want(t, "status asleep", h.read(gpio.RS), 0x20)
	h.send(0x00, 0x00)
	h.Wait(4 * ms)
	want(t, "status awake", h.read(gpio.RS)&^0x40, 0x04)
	want(t, "interrupt", h.interrupted(), true)
	h.wantGlass(dots{{0, 0}: 0xff})
	h.wantKinds()
}

// §6-5-3 counts the pulse in clocks, and §6-7-1 gives a stopped crystal 3.5 ms.
func TestRA8806ResetInSleepWaitsForTheCrystal(t *testing.T) {
	for pulse, kinds := range map[time.Duration][]emu.Kind{3 * ms: {emu.ResetPulse}, 4 * ms: nil} {
		h := graphics8806(t)
		h.send(0x00, 0x84)
		h.pulseReset(pulse)
		h.wantKinds(kinds...)
	}
}

// §5-2: these must be less than 27h or EFh, and their opposites may be equal.
func TestRA8806WindowsCannotStartAtTheEnd(t *testing.T) {
	for reg, end := range map[byte]byte{0x40: 0x27, 0x61: 0x27, 0x50: 0xef, 0x71: 0xef} {
		h := graphics8806(t)
		h.send(reg, end-1)
		h.wantKinds()
		h.send(reg, end)
		h.wantKinds(emu.Parameter)
	}
}
