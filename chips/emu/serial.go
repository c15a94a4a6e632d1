package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// The limits of the serial buses (RA8816 §9-3-2, tables 9-5 to 9-7A).
const (
	serialSelectSetup = 20 * time.Nanosecond  // tCSH
	serialPulse       = 100 * time.Nanosecond // tCKL, tCKH
	serialDataSetup   = 20 * time.Nanosecond  // tDS
	serialDataHold    = 10 * time.Nanosecond  // tDH
	// The chip's data is ready tOS4B before the end of the shortest low pulse.
	serialAccess = serialPulse - 20*time.Nanosecond

	serialCycle     = 3600 * time.Nanosecond // tCYC, from one fall of CS to the next
	serialCycleWire = 3400 * time.Nanosecond // the same with RS on a wire of its own
)

// Two of the chip's pins have two names each (RA8816 table 4-5).
const (
	pinDB1 = gpio.SDA // or SDO
	pinDB2 = gpio.RS  // or SDI
)

// A serialBus is the RA8816's 3-wire or 4-wire bus. A frame is one pulse of CS.
// The chip takes a bit on each rise of SCK: RW, RS unless it has a wire, the
// index if RS is low, and the data.
type serialBus struct {
	*core.Board
	chip    core.Device
	cable   *cable
	shifter shifter
	input   gpio.Signals // the pin that carries the host's bits
	rsWire  gpio.Signals // pinDB2 on 4-wire A, and else nothing
	rsFirst bool         // RS comes before RW
	period  time.Duration

	wires wires
	frame serialFrame

	// When SCK last changed, and the earliest legal times for the next frame, for latching the
	// data and for changing it.
	clockAt, nextFrame, dataReady, dataFree time.Duration
}

// A serialFrame is the state of one access.
type serialFrame struct {
	core.Cycle
	clocks        int // rises of SCK that the chip has seen
	read          bool
	bits          uint32 // the bits shifted in from the host
	answer        byte
	driving       bool // the chip drives pinDB1
	out, previous bool // the bit that the chip drives, and the one before
	unsampled     bool
}

const serialTiedHigh = gpio.CS | gpio.SCK | gpio.Dir

func newSerialBus(b *core.Board, chip core.Device, wiring *cable, c Config) *serialBus {
	s := &serialBus{
		Board: b, chip: chip, cable: wiring, shifter: newShifter(c), input: pinDB1, period: serialCycle, rsFirst: c.RSFirst,
		wires: wires{level: serialTiedHigh}, clockAt: -serialPulse,
	}
	switch c.Bus {
	case gpio.FourWireA:
		s.rsWire = pinDB2
		s.period = serialCycleWire
	case gpio.FourWireB:
		s.input = pinDB2
		s.shifter = shifter{} // no line turns round
	}
	return s
}

func (s *serialBus) restart() { s.frame = serialFrame{Cycle: core.Cycle{Start: s.frame.Start}} }

func (s *serialBus) floating() gpio.Signals {
	if s.wires.driven&pinDB1 != 0 {
		return 0
	}
	return gpio.SDA | gpio.SDO
}

// pinsOf gives the chip's pins for some of the host's lines.
func (s *serialBus) pinsOf(mask, levels gpio.Signals) (_, _ gpio.Signals) {
	mask, levels = alias(mask, levels, gpio.SDO, pinDB1)
	mask, levels = alias(mask, levels, gpio.SDI, pinDB2)
	return mask & (serialTiedHigh | pinDB1 | pinDB2), levels
}

func (s *serialBus) drive(mask, levels gpio.Signals) {
	s.change(s.wires.drive(s.pinsOf(mask, levels)))
}

func (s *serialBus) float(mask gpio.Signals) {
	mask, _ = s.pinsOf(mask, 0)
	s.change(s.wires.float(mask, pinDB1|pinDB2, serialTiedHigh))
}

func (s *serialBus) change(to wires) {
	from := s.wires
	s.wires = to
	changed := (from.level ^ to.level) | (from.driven^to.driven)&(pinDB1|pinDB2)
	wasDriving := s.frame.driving
	s.shifter.trackDir(from, to, s.Now)

	if changed&gpio.CS != 0 && changed&gpio.SCK != 0 {
		s.Report(core.Timing, "CS changes together with SCK")
	}
	if changed&gpio.CS != 0 && to.low(gpio.CS) {
		s.beginFrame()
	}
	if changed&gpio.SCK != 0 {
		if from.low(gpio.CS) || to.low(gpio.CS) {
			s.clock(from, to.high(gpio.SCK))
		} else if to.driven&gpio.CS == 0 && from.driven&to.driven&gpio.SCK != 0 {
			s.Report(core.Floating, "CS floats while SCK runs")
		}
		s.clockAt = s.Now
	}
	if changed&(s.input|s.rsWire) != 0 || s.shifter.fitted && changed&gpio.Dir != 0 {
		if s.Now < s.dataFree {
			s.Reportf(core.Timing, "the data changes within %v of the rise of SCK (tDH)", serialDataHold)
		}
		s.dataReady = max(s.Now, s.shifter.ready) + serialDataSetup
	}
	if changed&gpio.CS != 0 && to.high(gpio.CS) {
		s.endFrame()
	}
	s.checkDrivers(from, to, wasDriving || s.frame.driving)
}

func (s *serialBus) beginFrame() {
	if s.Now < s.nextFrame {
		s.Reportf(core.Timing, "a frame takes %v, and needs %v (tCYC)", s.Now-s.frame.Start, s.period)
	}
	s.frame = serialFrame{Cycle: core.Cycle{Start: s.Now}}
	s.nextFrame = s.Now + s.period
}

func (s *serialBus) endFrame() {
	if n := s.frame.clocks; n > 0 && n < s.header()+8 {
		s.Reportf(core.Sequence, "a frame ends after %d clocks, before its data does", n)
	}
	s.frame.driving = false
}

// header is the number of clocks in this frame before its data.
func (s *serialBus) header() int {
	n := 2
	if s.rsWire != 0 {
		n = 1
	}
	if !s.frame.RS {
		n += 8
	}
	return n
}

// clock handles an edge of SCK inside a frame. The lines in w are as they were before the edge.
func (s *serialBus) clock(w wires, rises bool) {
	f := &s.frame
	if d := s.Now - f.Start; d < serialSelectSetup {
		s.Reportf(core.Timing, "CS is set up for %v, and needs %v (tCSH)", d, serialSelectSetup)
	}
	if d := s.Now - s.clockAt; d < serialPulse {
		s.Reportf(core.Timing, "a pulse of SCK lasts %v, and needs %v (tCKL, tCKH)", d, serialPulse)
	}
	if rises {
		s.checkBit(w)
		for range s.cable.countStrobe() {
			s.shiftIn(w)
		}
	} else if n := f.clocks - s.header(); f.read && n >= 0 && n < 8 {
		f.driving = true
		f.unsampled = true
		f.previous = f.out
		f.out = f.answer<<n&0x80 != 0
		if s.shifter.blocksReads(s.wires) {
			s.Report(core.Direction, "the shifter points to the chip during a read")
		}
	}
}

// checkBit checks the lines that the chip is about to latch.
func (s *serialBus) checkBit(w wires) {
	if s.frame.driving {
		return
	}
	switch {
	case s.shifter.blocksWrites(w):
		s.Report(core.Direction, "the shifter points to the host during a write")
	case w.driven&s.input == 0:
		s.Report(core.Floating, "the serial data floats at a rise of SCK")
	case s.rsWire&^w.driven != 0:
		s.Report(core.Floating, "RS floats during a frame")
	case s.Now < s.dataReady:
		s.Reportf(core.Timing, "the data is set up for %v, and needs %v (tDS)", s.Now-s.dataReady+serialDataSetup, serialDataSetup)
	case s.rsWire != 0 && s.frame.clocks > 0 && w.high(s.rsWire) != s.frame.RS:
		s.Report(core.Timing, "RS changes during a frame")
	}
	s.dataFree = s.Now + serialDataHold
}

// shiftIn shifts a bit in, and makes the cycles once their bytes are complete.
func (s *serialBus) shiftIn(w wires) {
	f := &s.frame
	bit := w.high(s.input)
	f.bits <<= 1
	if bit {
		f.bits |= 1
	}
	f.clocks++
	switch {
	case f.clocks == 1:
		f.read = bit
		f.RS = s.rsWire != 0 && w.high(s.rsWire)
	case f.clocks == 2 && s.rsWire == 0 && s.rsFirst:
		f.RS = f.read // the first bit was RS, and this one is RW
		f.read = bit
	case f.clocks == 2 && s.rsWire == 0:
		f.RS = bit
	}
	switch data := f.clocks - s.header(); {
	case data == 0 && f.read:
		if !f.RS {
			s.chip.Write(f.Cycle, byte(f.bits))
		}
		f.answer = s.chip.Read(f.Cycle)
	case data == 8 && !f.read:
		if !f.RS {
			s.chip.Write(f.Cycle, byte(f.bits>>8))
		}
		s.chip.Write(f.Cycle, byte(f.bits))
	case data > 8:
		s.Report(core.Sequence, "a frame goes on after its data")
	}
}

// checkDrivers looks for two outputs on the pin that the chip answers on.
func (s *serialBus) checkDrivers(from, to wires, chip bool) {
	host := (from.driven|to.driven)&pinDB1 != 0
	switch {
	case s.input != pinDB1 && host:
		s.Report(core.Contention, "the host drives SDO, an output of the chip")
	case !s.shifter.fitted && host && chip:
		s.Report(core.Contention, "the host drives SDA while the chip answers, which it does until CS rises")
	case host && s.shifter.drivesHost(from, to, s.Now):
		s.Report(core.Contention, "the host and the shifter both drive SDA")
	case chip && s.shifter.drivesChip(from, to, s.Now):
		s.Report(core.Contention, "the shifter drives SDA while the chip answers, which it does until CS rises")
	}
}

func (s *serialBus) sense(mask gpio.Signals) gpio.Signals {
	levels := s.wires.level
	if mask&s.floating() != 0 && s.frame.driving && !s.cable.unplugged && !s.shifter.blocksReads(s.wires) {
		levels &^= pinDB1
		if s.sample() {
			levels |= pinDB1
		}
	}
	_, levels = alias(pinDB1, levels, pinDB1, gpio.SDO)
	_, levels = alias(pinDB2, levels, pinDB2, gpio.SDI)
	return levels
}

// sample returns the chip's bit, or the one before if the host mistimes it.
func (s *serialBus) sample() bool {
	f := &s.frame
	switch d := s.Now - s.clockAt; {
	case s.wires.high(gpio.SCK):
		if f.unsampled {
			s.Report(core.Timing, "the data is sampled after SCK has risen")
			return f.previous
		}
	case d < serialAccess:
		s.Reportf(core.Timing, "the data is sampled %v after SCK falls, and needs %v (tOS)", d, serialAccess)
		return f.previous
	}
	f.unsampled = false
	return f.out
}
