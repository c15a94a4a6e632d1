package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

const (
	strobePins  = gpio.RD | gpio.WR
	addressPins = gpio.RS | gpio.CS
	// A 6800 bus uses the same two pins of the chip.
	pinE  = gpio.RD
	pinRW = gpio.WR
)

// A parallelBus is an 8080 or 6800 bus, 4 or 8 bits wide.
type parallelBus struct {
	*core.Board
	chip     core.Device
	nibbles  *nibbleAdapter // the same as chip on a 4-bit bus, and else nil
	cable    *cable
	timing   core.BusTiming
	is6800   bool
	shifter  shifter
	lines    gpio.Signals // the data lines: D0 to D7, or D0 to D3
	tiedHigh gpio.Signals

	wires wires

	start     time.Duration // of the latest cycle
	data      gpio.Signals  // what that cycle carried
	answered  bool          // the chip saw it, and it was a read
	unsampled bool          // it was a read, and the host has not looked at the data

	// The earliest legal times for a strobe to begin and to end.
	nextCycle, addressReady, dataReady time.Duration
	// The earliest times after a strobe at which the address, R/W and the data may change, and
	// the time at which the chip stops driving the data.
	addressFree, rwFree, dataFree, chipReleases time.Duration
	// The earliest times for the next write and the next read, counted from the end of the
	// last strobe.
	nextWrite, nextRead time.Duration
}

func newParallelBus(b *core.Board, chip core.Device, wiring *cable, c Config, f *core.Family) *parallelBus {
	p := &parallelBus{
		Board: b, chip: chip, cable: wiring, timing: f.Timing, shifter: newShifter(c),
		lines: gpio.Data, tiedHigh: strobePins | gpio.Dir,
	}
	if c.Bus == gpio.Bus6800 {
		p.is6800 = true
		p.timing = f.Timing6800
		p.tiedHigh = gpio.Dir
	}
	p.timing.AddClocks(b)
	if c.BusBits == 4 {
		p.nibbles = &nibbleAdapter{Board: b, Device: chip, lowFirst: c.LowNibbleFirst}
		p.chip = p.nibbles
		p.lines = gpio.Nibble
	}
	p.wires.level = p.tiedHigh
	return p
}

func (b *parallelBus) restart() {
	if b.nibbles != nil {
		b.nibbles.begun = false
	}
}

func (b *parallelBus) floating() gpio.Signals { return b.lines &^ b.wires.driven }

// pinsOf gives the chip's pins for some of the host's lines.
func (b *parallelBus) pinsOf(mask, levels gpio.Signals) (_, _ gpio.Signals) {
	if mask&(gpio.E|gpio.RW) != 0 {
		mask, levels = alias(mask, levels, gpio.E, pinE)
		mask, levels = alias(mask, levels, gpio.RW, pinRW)
	}
	return mask & (b.lines | strobePins | addressPins | gpio.Dir), levels
}

func (b *parallelBus) drive(mask, levels gpio.Signals) {
	b.change(b.wires.drive(b.pinsOf(mask, levels)))
}

func (b *parallelBus) float(mask gpio.Signals) {
	mask, _ = b.pinsOf(mask, 0)
	b.change(b.wires.float(mask, gpio.Data|gpio.RS, b.tiedHigh))
}

// strobes reports whether the pins ask for a write and for a read, at any moment
// of a change between two states. The lines change in no defined order.
func (b *parallelBus) strobes(from, to wires) (write, read bool) {
	low, high := ^(from.level & to.level), from.level|to.level
	switch {
	case low&gpio.CS == 0:
		return false, false
	case !b.is6800:
		return low&gpio.WR != 0, low&gpio.RD != 0
	case high&pinE == 0:
		return false, false
	}
	return low&pinRW != 0, high&pinRW != 0
}

// change moves the wires to a new state, and checks the timing for the worst order in
// which the lines could change.
func (b *parallelBus) change(to wires) {
	from := b.wires
	b.wires = to
	changed := (from.level ^ to.level) | (from.driven^to.driven)&(gpio.Data|gpio.RS)
	if !b.shifter.fitted {
		changed &^= gpio.Dir
	}
	if changed == 0 {
		return
	}
	b.shifter.trackDir(from, to, b.Now)
	wrote, read := b.strobes(from, from)
	writes, reads := b.strobes(to, to)
	mayWrite, mayRead := b.strobes(from, to)

	if changed&addressPins != 0 || b.is6800 && changed&pinRW != 0 {
		b.changeAddress(changed, mayWrite || mayRead)
	}
	if !b.is6800 && mayWrite && mayRead && (!wrote || !read) {
		b.Report(core.Strobes, "RD and WR are low together")
	}

	// On a 6800 bus R/W alone latches nothing: a write that turns into a read is lost.
	latches := wrote && !writes && (!b.is6800 || !reads)
	if latches {
		b.endWrite(from)
	}
	if read && !reads {
		b.endStrobe()
		b.chipReleases = b.Now + b.timing.Disable
		b.nextWrite = b.Now + b.timing.AfterRead
		b.nextRead = b.nextWrite
	}
	if changed&(gpio.Data|gpio.Dir) != 0 {
		if latches || b.Now < b.dataFree {
			b.Reportf(core.Timing, "the data lines change with the end of a write, or within %v of it (tDH)", b.timing.DataHold)
		}
		b.dataReady = max(b.Now, b.shifter.ready) + b.timing.DataSetup
	}
	if writes && !wrote {
		b.beginCycle(b.nextWrite)
	}
	if reads && !read {
		b.beginRead()
	}
	if chip := mayRead || b.Now < b.chipReleases; chip || b.shifter.fitted {
		b.checkDrivers(from, to, chip)
	}
}

func (b *parallelBus) changeAddress(changed gpio.Signals, inStrobe bool) {
	names := changed & addressPins
	setup := b.timing.AddressSetup
	free := b.addressFree
	if b.is6800 && changed&pinRW != 0 {
		names |= gpio.RW
		setup = max(setup, b.timing.RWMargin)
		free = max(free, b.rwFree)
	}
	if inStrobe {
		b.Reportf(core.Timing, "%v changes during a strobe, or together with its edge", names)
	} else if b.Now < free {
		b.Reportf(core.Timing, "%v changes %v too soon after a strobe (tAH)", names, free-b.Now)
	}
	b.addressReady = max(b.addressReady, b.Now+setup)
}

func (b *parallelBus) beginCycle(earliest time.Duration) {
	if b.Now < earliest {
		b.Reportf(core.Timing, "a strobe begins %v too soon after the end of the last", earliest-b.Now)
	}
	if b.Now < b.nextCycle {
		b.Reportf(core.Timing, "a cycle takes %v, and needs %v (tCYC)", b.Now-b.start, b.nextCycle-b.start)
	}
	if b.Now < b.addressReady {
		b.Reportf(core.Timing, "a strobe begins %v too soon after its address (tAW)", b.addressReady-b.Now)
	}
	if b.wires.driven&gpio.RS == 0 {
		b.Report(core.Floating, "RS floats during a cycle")
	}
	b.start = b.Now
	b.answered = false
	b.unsampled = false
}

func (b *parallelBus) planNextCycle(rs bool) {
	least := b.timing.Cycle[0]
	if rs {
		least = b.timing.Cycle[1]
	}
	b.nextCycle = b.start + max(least, b.chip.CycleTime())
}

func (b *parallelBus) beginRead() {
	b.beginCycle(b.nextRead)
	if b.shifter.blocksReads(b.wires) {
		b.Report(core.Direction, "the shifter points to the chip during a read")
	}
	cy := core.Cycle{RS: b.wires.high(gpio.RS), Start: b.start}
	for range b.cable.countStrobe() {
		b.data = gpio.Signals(b.chip.Read(cy))
		b.answered = !b.cable.unplugged
	}
	b.unsampled = true
	b.planNextCycle(cy.RS)
}

// endWrite latches the data as it was before the edge.
func (b *parallelBus) endWrite(w wires) {
	b.endStrobe()
	if b.shifter.blocksWrites(w) {
		b.Report(core.Direction, "the shifter points to the host during a write")
	} else {
		if floating := b.lines &^ w.driven; floating != 0 {
			b.Reportf(core.Floating, "a write with %v floating", floating)
		} else if b.Now < b.dataReady {
			b.Reportf(core.Timing, "the data is set up for %v, and needs %v (tDS)", b.Now-b.dataReady+b.timing.DataSetup, b.timing.DataSetup)
		}
		b.data = b.cable.toChip(w.level & b.lines)
	}
	cy := core.Cycle{RS: w.high(gpio.RS), Start: b.start}
	for range b.cable.countStrobe() {
		b.chip.Write(cy, byte(b.data))
	}
	b.dataFree = b.Now + b.timing.DataHold
	b.nextWrite = b.Now + b.timing.WriteToWrite
	b.nextRead = b.Now + b.timing.WriteToRead
	b.planNextCycle(cy.RS)
}

func (b *parallelBus) endStrobe() {
	if d := b.Now - b.start; d < b.timing.Strobe {
		b.Reportf(core.Timing, "a strobe lasts %v, and needs %v (tCC)", d, b.timing.Strobe)
	}
	b.addressFree = b.Now + b.timing.AddressHold
	b.rwFree = b.Now + b.timing.RWMargin
}

// checkDrivers looks for two outputs on the data bus, on either side of a shifter.
func (b *parallelBus) checkDrivers(from, to wires, chip bool) {
	host := (from.driven|to.driven)&gpio.Data != 0
	if !b.shifter.fitted {
		if host && chip {
			b.Report(core.Contention, "the host drives the data bus during a read, or within tOH of its end")
		}
		return
	}
	if host && b.shifter.drivesHost(from, to, b.Now) {
		b.Report(core.Contention, "the host and the shifter both drive the data bus")
	}
	if chip && b.shifter.drivesChip(from, to, b.Now) {
		b.Report(core.Contention, "the shifter drives the data bus during a read, or within tOH of its end")
	}
}

func (b *parallelBus) sense(mask gpio.Signals) gpio.Signals {
	w := b.wires
	levels := w.level
	if inputs := mask & b.floating(); inputs != 0 {
		levels = levels&^inputs | b.sample()&inputs
	}
	_, levels = alias(pinE, levels, pinE, gpio.E)
	_, levels = alias(pinRW, levels, pinRW, gpio.RW)
	return levels
}

// sample returns the data lines at the host. Unless the chip's answer gets
// there, they keep the level that the host last gave them.
func (b *parallelBus) sample() gpio.Signals {
	w := b.wires
	_, reading := b.strobes(w, w)
	switch {
	case !reading:
		if b.unsampled {
			b.Report(core.Timing, "the data is sampled after the read has ended")
		}
	case b.Now-b.start < b.timing.Access:
		b.Reportf(core.Timing, "the data is sampled %v into a read, and needs %v (tACC)", b.Now-b.start, b.timing.Access)
	case !b.shifter.blocksReads(w) && b.shifter.checkSample(b.Board):
		b.unsampled = false
		if b.answered {
			return b.cable.toHost(b.data)
		}
	}
	return b.cable.applyShorts(w.level)
}
