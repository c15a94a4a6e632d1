package emu_test

import (
	"fmt"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// limits is a row of a datasheet's timing table, in nanoseconds.
type limits struct {
	chip string
	bus  gpio.Protocol
	bits []int

	strobe, cycle, setup, hold, access, disable time.Duration
	addressSetup, addressHold, rwSetup, rwHold  time.Duration
}

// The cycle times are for a command or index at the tests' clocks.
var busLimits = []limits{
	{"ra8835a", gpio.Bus8080, []int{8}, 150, 580, 120, 5, 80, 55, 0, 10, 0, 0},
	{"ra8835a", gpio.Bus6800, []int{8}, 150, 580, 120, 0, 130, 75, 10, 0, 10, 0},
	{"ra8806", gpio.Bus8080, []int{8, 4}, 50, 200, 30, 20, 20, 10, 0, 20, 0, 0},
	{"ra8806", gpio.Bus6800, []int{8, 4}, 50, 200, 30, 20, 20, 10, 0, 20, 0, 20},
	{"ra8803", gpio.Bus8080, []int{8, 4}, 50, 200, 30, 20, 20, 10, 0, 20, 0, 0},
	{"ra8803", gpio.Bus6800, []int{8}, 50, 200, 30, 20, 20, 10, 0, 20, 0, 20},
	{"ra8816", gpio.Bus8080, []int{8, 4}, 90, 200, 10, 10, 50, 10, 10, 10, 0, 0},
	{"ra8816", gpio.Bus6800, []int{8, 4}, 90, 200, 10, 10, 50, 10, 0, 0, 10, 10},
}

// The legal form of each case is exactly at a limit of the datasheet, and the illegal
// form is one nanosecond short of it.
func TestBusLimits(t *testing.T) {
	for _, l := range busLimits {
		for _, bits := range l.bits {
			t.Run(fmt.Sprintf("%s/%s/%d", l.chip, l.bus, bits), func(t *testing.T) {
				c := emu.Config{Chip: l.chip, Bus: l.bus, BusBits: bits}
				runViolationCases(t, func(t testing.TB) host { return ready(t, c) }, append(l.timingCases(), l.wiringCases()...))
				c.Shifter = true
				runViolationCases(t, func(t testing.TB) host { return ready(t, c) }, l.shifterCases())
			})
		}
	}
}

// harmless gives a write and the RS of a read that the chip takes at any time.
func (l limits) harmless() (write, read gpio.Signals) {
	switch l.chip {
	case "ra8835a":
		return gpio.RS | 0x4c, 0
	case "ra8806":
		return gpio.RS, gpio.RS
	}
	return 0, gpio.RS
}

func (l limits) prepareWrite(h host) {
	op, _ := l.harmless()
	h.address(gpio.WR, op)
	h.must(h.Drive(h.dataLines(), op))
	h.Wait(us)
}

func (l limits) prepareRead(h host) {
	_, rs := l.harmless()
	h.low(gpio.Dir)
	h.address(gpio.RD, rs)
}

func (l limits) beginWrite(h host) {
	l.prepareWrite(h)
	h.strobe(gpio.WR, true)
}

func (l limits) beginRead(h host) {
	l.prepareRead(h)
	h.strobe(gpio.RD, true)
}

func (l limits) write(h host) {
	l.beginWrite(h)
	h.Wait(l.strobe)
	h.strobe(gpio.WR, false)
}

func (l limits) read(h host) {
	l.beginRead(h)
	h.Wait(l.strobe)
	h.strobe(gpio.RD, false)
}

// flip inverts lines, all in one call.
func (h host) flip(lines gpio.Signals) { h.must(h.Drive(lines, ^h.sense(lines))) }

// edgesApart is a case that flips two sets of lines d apart. Its illegal form is 1 ns
// quicker, or flips both in one call if d is 0.
func edgesApart(name string, kind emu.Kind, before func(host), first gpio.Signals, d time.Duration, second gpio.Signals) violationCase {
	return violationCase{name, kind, func(h host, bad bool) {
		before(h)
		if bad && d == 0 {
			h.flip(first | second)
			return
		}
		h.flip(first)
		h.Wait(short(d, bad))
		h.flip(second)
	}}
}

func short(d time.Duration, bad bool) time.Duration { return pick(bad, d, d-1) }

func (l limits) timingCases() []violationCase {
	wr, rd := gpio.WR, gpio.RD
	if l.bus == gpio.Bus6800 {
		wr, rd = gpio.E, gpio.E
	}
	inWrite := func(h host) {
		l.beginWrite(h)
		h.Wait(us)
	}
	prepareWith := func(line gpio.Signals) func(host) {
		return func(h host) {
			l.prepareWrite(h)
			h.flip(line)
		}
	}
	cases := []violationCase{
		edgesApart("RS set-up", emu.Timing, prepareWith(gpio.RS), gpio.RS, l.addressSetup, wr),
		edgesApart("CS set-up", emu.Timing, prepareWith(gpio.CS), gpio.CS, l.addressSetup, wr),
		edgesApart("RS hold", emu.Timing, inWrite, wr, l.addressHold, gpio.RS),
		edgesApart("CS hold", emu.Timing, inWrite, wr, l.addressHold, gpio.CS),
		edgesApart("write strobe", emu.Timing, l.prepareWrite, wr, l.strobe, wr),
		edgesApart("read strobe", emu.Timing, l.prepareRead, rd, l.strobe, rd),
		edgesApart("data hold", emu.Timing, inWrite, wr, l.hold, 1),
		edgesApart("data set-up", emu.Timing, func(h host) {
			inWrite(h)
			h.flip(1)
		}, 1, l.setup, wr),
		{"cycle time", emu.Timing, func(h host, bad bool) {
			l.write(h)
			h.Wait(short(l.cycle-l.strobe, bad))
			h.flip(wr)
		}},
		{"data floated early", emu.Timing, func(h host, bad bool) {
			inWrite(h)
			h.float(pick[gpio.Signals](bad && l.hold == 0, 0, wr|1))
			h.strobe(gpio.WR, false)
			h.Wait(short(l.hold, bad))
			h.float(gpio.Data)
		}},
		{"access time", emu.Timing, func(h host, bad bool) {
			l.beginRead(h)
			h.Wait(short(l.access, bad))
			h.sense(gpio.Data)
		}},
		{"sampling late", emu.Timing, func(h host, bad bool) {
			l.beginRead(h)
			h.Wait(us)
			h.sense(pick(bad, gpio.Data, gpio.Busy))
			h.flip(rd)
			h.sense(gpio.Data)
		}},
	}
	if l.bus == gpio.Bus6800 {
		cases = append(cases,
			edgesApart("R/W set-up", emu.Timing, prepareWith(gpio.RW), gpio.RW, l.rwSetup, gpio.E),
			edgesApart("R/W hold", emu.Timing, inWrite, gpio.E, l.rwHold, gpio.RW))
	}
	return cases
}

func (l limits) wiringCases() []violationCase {
	cases := []violationCase{
		{"output disable", emu.Contention, func(h host, bad bool) {
			l.read(h)
			h.Wait(short(l.disable, bad))
			h.low(gpio.Data)
		}},
		{"read against the host", emu.Contention, func(h host, bad bool) {
			h.low(gpio.Data)
			h.float(pick(bad, gpio.Data, 0xfe))
			l.read(h)
		}},
		{"driving INT", emu.Contention, func(h host, bad bool) { h.high(pick(bad, gpio.Dir, gpio.Int)) }},
		{"floating data", emu.Floating, func(h host, bad bool) {
			l.beginWrite(h)
			h.float(pick[gpio.Signals](bad, 0, 0x08))
			h.Wait(us)
			h.strobe(gpio.WR, false)
		}},
		{"floating RS", emu.Floating, func(h host, bad bool) {
			l.prepareRead(h)
			h.float(pick(bad, 0, gpio.RS))
			h.strobe(gpio.RD, true)
		}},
		{"in reset", emu.InReset, func(h host, bad bool) {
			h.low(pick(bad, 0, gpio.Reset))
			op, _ := l.harmless()
			h.write(op&gpio.RS, byte(op))
		}},
	}
	if l.bus == gpio.Bus8080 {
		cases = append(cases, violationCase{"both strobes", emu.Strobes, func(h host, bad bool) {
			h.must(h.Drive(gpio.CS, pick(bad, gpio.CS, 0)))
			h.low(gpio.RD | gpio.WR)
		}})
	}
	return cases
}

func (l limits) shifterCases() []violationCase {
	return []violationCase{
		{"read with the shifter inwards", emu.Direction, func(h host, bad bool) {
			l.prepareRead(h)
			h.high(pick(bad, 0, gpio.Dir))
			h.strobe(gpio.RD, true)
		}},
		{"write with the shifter outwards", emu.Direction, func(h host, bad bool) {
			h.must(h.Drive(gpio.Dir, pick(bad, gpio.Dir, 0)))
			l.write(h)
		}},
		{"shifter against the host", emu.Contention, func(h host, bad bool) {
			h.low(gpio.Data)
			h.float(pick(bad, gpio.Data, 0))
			h.low(gpio.Dir)
		}},
		edgesApart("shifter turned with the data", emu.Contention, func(h host) { h.low(gpio.Dir) }, gpio.Dir, 0, 1),
		{"shifter against the chip", emu.Contention, func(h host, bad bool) {
			l.read(h)
			h.Wait(short(l.disable, bad))
			h.high(gpio.Dir)
		}},
	}
}

func TestRA8816MemoryCyclesAreLonger(t *testing.T) {
	runViolationCases(t, func(t testing.TB) host { return ready(t, emu.Config{Chip: "ra8816", BusBits: 4}) }, []violationCase{
		edgesApart("first nibble", emu.Timing, func(h host) {
			h.address(gpio.WR, gpio.RS)
			h.low(gpio.Nibble | gpio.WR)
			h.Wait(90)
		}, gpio.WR, 400-90, gpio.WR),
	})
}

func TestHighNibbleGoesFirst(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8806", BusBits: 4})
	h.address(gpio.WR, gpio.RS)
	h.writeStrobe(0xe) // PNTR
	h.writeStrobe(0x0)
	h.write(0, 0x5a)
	h.float(gpio.Data)
	want(t, "nibbles", [2]byte{h.readStrobe(), h.readStrobe()}, [2]byte{0x5, 0xa})
	want(t, "byte cycles", [2]int{h.Stats().Writes, h.Stats().Reads}, [2]int{2, 1})
	h.wantKinds()

	h.writeStrobe(0)
	h.address(gpio.WR, gpio.RS)
	h.writeStrobe(0)
	h.wantKinds(emu.Sequence)
}

// With the wrong bus type, nothing that is written can be read back.
func TestWrongBusType(t *testing.T) {
	for _, c := range []struct {
		strapped, driven gpio.Protocol
		idle             gpio.Signals
	}{{gpio.Bus6800, gpio.Bus8080, gpio.RD | gpio.WR}, {gpio.Bus8080, gpio.Bus6800, 0}} {
		h := ready(t, emu.Config{Chip: "ra8806", Bus: c.strapped})
		h.config.Bus = c.driven
		h.must(h.Drive(pick(c.idle == 0, gpio.RD|gpio.WR, gpio.E|gpio.RW), c.idle))
		h.send(0xe0, 0x5a)
		want(t, "PNTR read back", h.register(0xe0) == 0x5a, false)
		want(t, "contention", h.count(emu.Contention) > 0, true)
	}
}

func TestCyclesNeedChipSelect(t *testing.T) {
	h := ready(t, emu.Config{Chip: "ra8806", Shifter: true})
	h.send(0xe0, 0x5a)
	h.high(gpio.CS)
	h.write(0, 0xff)
	h.low(gpio.CS)
	want(t, "PNTR", h.read(0), 0x5a)
	want(t, "writes", h.Stats().Writes, 2)
	want(t, "reads", h.Stats().Reads, 1)
	h.wantKinds()
}
