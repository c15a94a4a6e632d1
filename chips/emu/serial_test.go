package emu_test

import (
	"errors"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

var serialBuses = []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB}

// set16 writes RA8816 registers, each given as an index and a value.
func (h host) set16(pairs ...byte) {
	for i := 0; i < len(pairs); i += 2 {
		h.access16(0, pairs[i], pairs[i+1], false)
	}
}

func (h host) get16(index byte) byte { return h.access16(0, index, 0, true) }

// access16 makes one access to an RA8816 on any bus, and waits 2 clocks of 50 kHz.
func (h host) access16(rs gpio.Signals, index, b byte, read bool) byte {
	defer h.Wait(40 * us)
	switch {
	case h.config.Bus == gpio.BusI2C:
		both := [2]byte{index, b}
		from, to := pick(rs == 0, 1, 0), pick(read, 2, 1)
		h.must(h.Transfer(2*h.config.Address+from, both[from:to], both[to:]))
		return both[1]
	case !h.config.Bus.Parallel():
		return h.frame(rs, index, b, read)
	case rs == 0:
		h.write(0, index)
	}
	if read {
		return h.read(rs)
	}
	h.write(rs, b)
	return b
}

// serialLines returns the line that goes to the chip, and the one that comes back.
func (h host) serialLines() (out, in gpio.Signals) {
	if h.config.Bus == gpio.FourWireB {
		return gpio.SDI, gpio.SDO
	}
	return gpio.SDA, gpio.SDA
}

// shift sends the low n bits, each in the shortest time.
func (h host) shift(bits, n int) {
	out, _ := h.serialLines()
	for n--; n >= 0; n-- {
		h.must(h.Drive(gpio.SCK|out, pick(bits>>n&1 != 0, 0, out)))
		h.Wait(100)
		h.high(gpio.SCK)
		h.Wait(100)
	}
}

// header begins a frame, and sends all but its data.
func (h host) header(rs gpio.Signals, index byte, read bool) {
	h.low(gpio.CS)
	h.Wait(20)
	if h.config.Bus == gpio.FourWireA {
		h.must(h.Drive(gpio.RS, rs))
		h.shift(pick(read, 0, 1), 1)
	} else {
		h.shift(pick(read, 0, 2)|pick(rs != 0, 0, 1), 2)
	}
	if rs == 0 {
		h.shift(int(index), 8)
	}
	if read {
		h.float(gpio.SDA)
		h.low(gpio.Dir)
	}
}

func (h host) frame(rs gpio.Signals, index, b byte, read bool) byte {
	defer h.high(gpio.Dir)
	defer h.high(gpio.CS)
	h.header(rs, index, read)
	if !read {
		h.shift(int(b), 8)
		return b
	}
	_, in := h.serialLines()
	for range 8 {
		h.low(gpio.SCK)
		h.Wait(100)
		b = b<<1 | pick[byte](h.sense(in) != 0, 0, 1)
		h.high(gpio.SCK)
		h.Wait(100)
	}
	return b
}

func TestSerialLimits(t *testing.T) {
	for _, bus := range serialBuses {
		out, in := host{config: emu.Config{Bus: bus}}.serialLines()
		inWrite := func(h host) { h.header(gpio.RS, 0, false) }
		inRead := func(h host) { h.header(gpio.RS, 0, true) }
		clockLow := func(h host) {
			inWrite(h)
			h.low(gpio.SCK)
			h.Wait(100)
		}
		cases := []violationCase{
			edgesApart("CS set-up", emu.Timing, func(host) {}, gpio.CS, 20, gpio.SCK),
			edgesApart("low pulse", emu.Timing, inWrite, gpio.SCK, 100, gpio.SCK),
			edgesApart("high pulse", emu.Timing, clockLow, gpio.SCK, 100, gpio.SCK),
			edgesApart("data set-up", emu.Timing, clockLow, out, 20, gpio.SCK),
			edgesApart("data hold", emu.Timing, clockLow, gpio.SCK, 10, out),
			edgesApart("CS with the last clock", emu.Timing, func(h host) {
				inWrite(h)
				h.shift(0, 7)
				h.low(gpio.SCK)
				h.Wait(100)
			}, gpio.SCK, 0, gpio.CS),
			edgesApart("frame time", emu.Timing, func(h host) { h.low(gpio.CS) },
				gpio.CS, pick[time.Duration](bus == gpio.FourWireA, 3600, 3400), gpio.CS),
			{"access time", emu.Timing, func(h host, bad bool) {
				inRead(h)
				h.low(gpio.SCK)
				h.Wait(short(80, bad))
				h.sense(in)
			}},
			{"sampling late", emu.Timing, func(h host, bad bool) {
				inRead(h)
				h.low(gpio.SCK)
				h.Wait(100)
				h.sense(pick(bad, in, gpio.Int))
				h.high(gpio.SCK)
				h.sense(in)
			}},
			{"driving against the answer", emu.Contention, func(h host, bad bool) {
				inRead(h)
				h.low(gpio.SCK)
				h.low(pick(bad, gpio.Backlight, in))
			}},
			{"floating data", emu.Floating, func(h host, bad bool) {
				clockLow(h)
				h.float(pick(bad, 0, out))
				h.Wait(100)
				h.high(gpio.SCK)
			}},
			{"floating CS", emu.Floating, func(h host, bad bool) {
				h.high(pick(bad, gpio.CS, 0))
				h.shift(0, 2)
			}},
			{"short frame", emu.Sequence, func(h host, bad bool) {
				inWrite(h)
				h.shift(0, pick(bad, 8, 7))
				h.high(gpio.CS)
			}},
			{"long frame", emu.Sequence, func(h host, bad bool) {
				inWrite(h)
				h.shift(0, pick(bad, 8, 9))
			}},
		}
		if bus == gpio.FourWireA {
			cases = append(cases, violationCase{"RS changes", emu.Timing, func(h host, bad bool) {
				inWrite(h)
				h.low(pick(bad, 0, gpio.RS))
				h.shift(0, 1)
			}}, violationCase{"floating RS", emu.Floating, func(h host, bad bool) {
				inWrite(h)
				h.float(pick(bad, 0, gpio.RS))
				h.shift(0, 1)
			}})
		}
		t.Run(string(bus), func(t *testing.T) {
			runViolationCases(t, func(t testing.TB) host { return ready(t, emu.Config{Chip: "ra8816", Bus: bus}) }, cases)
		})
	}
}

func TestShifterOnSDA(t *testing.T) {
	runViolationCases(t, func(t testing.TB) host {
		return ready(t, emu.Config{Chip: "ra8816", Bus: gpio.ThreeWire, Shifter: true})
	}, []violationCase{
		{"write", emu.Direction, func(h host, bad bool) {
			h.low(pick(bad, 0, gpio.Dir))
			h.set16(0x10, 0x5a)
			want(t, "CSTR", h.get16(0x10), 0x5a)
		}},
		{"read", emu.Direction, func(h host, bad bool) {
			h.header(gpio.RS, 0, true)
			h.high(pick(bad, 0, gpio.Dir))
			h.low(gpio.SCK)
		}},
		{"turned against the host", emu.Contention, func(h host, bad bool) {
			h.high(gpio.SDA)
			h.float(pick(bad, gpio.SDA, 0))
			h.low(gpio.Dir)
			h.low(gpio.CS)
		}},
		{"turned early", emu.Contention, func(h host, bad bool) {
			h.header(gpio.RS, 0, true)
			h.low(gpio.SCK)
			h.high(pick(bad, 0, gpio.Dir))
		}},
	})
}

// The frames are written out as in the one public driver for each bus.
func TestSerialFrames(t *testing.T) {
	for bus, frame := range map[gpio.Protocol]struct{ bits, n int }{
		gpio.ThreeWire: {0b0_0_00010000_00011111, 18},
		gpio.FourWireA: {0b0_00010000_00011111, 17},
	} {
		h := ready(t, emu.Config{Chip: "ra8816", Bus: bus})
		h.low(gpio.CS | gpio.RS)
		h.Wait(20)
		h.shift(frame.bits, frame.n)
		h.high(gpio.CS)
		want(t, "contrast", h.State().Contrast, 1)
		h.wantKinds()
	}
}

func TestI2C(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8816", Bus: gpio.BusI2C, Address: 0x1e})
	for address := range 128 {
		err := h.Transfer(address, nil, nil)
		want(t, "no acknowledgement", errors.Is(err, gpio.ErrNoAck), address != 0x3c && address != 0x3d)
	}
	want(t, "address 128 is refused", h.Transfer(128, nil, nil) != nil, true)

	start := h.Stats().Elapsed
	h.must(h.Transfer(0x3c, []byte{0x10, 0x5a}, nil))
	want(t, "time for 29 bits", h.Stats().Elapsed-start, 290*us)
	var value [1]byte
	h.must(h.Transfer(0x3c, []byte{0x10}, value[:]))
	want(t, "CSTR", value[0], 0x5a)
	h.wantKinds()

	for _, c := range [][3]int{{0x3c, 1, 0}, {0x3c, 0, 1}, {0x3c, 3, 0}, {0x3c, 1, 2}, {0x3d, 2, 0}, {0x3d, 0, 2}, {0x3d, 1, 1}} {
		h.ForgetViolations()
		h.must(h.Transfer(c[0], make([]byte, c[1]), make([]byte, c[2])))
		h.wantKinds(emu.Sequence)
		want(t, "CSTR afterwards", h.get16(0x10), 0x5a)
	}

	h.ForgetViolations()
	h.low(gpio.Reset)
	want(t, "in reset", errors.Is(h.Transfer(0x3c, nil, nil), gpio.ErrNoAck), true)
	h.wantKinds(emu.InReset)
	parallel := ready(t, emu.Config{Chip: "ra8816"})
	want(t, "on another bus", errors.Is(parallel.Transfer(0, nil, nil), gpio.ErrNoAck), true)
}
