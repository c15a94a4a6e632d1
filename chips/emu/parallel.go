package emu

import (
	"time"

	"raiofb/gpio"
)

// busTiming is a chip's limits on a parallel bus.
type busTiming struct {
	strobe       time.Duration // tCC, tEW
	addressSetup time.Duration // tAW: of RS and CS, and on a 6800 bus of R/W
	addressHold  time.Duration // tAH: the same
	dataSetup    time.Duration // tDS
	dataHold     time.Duration // tDH
	access       time.Duration // tACC
	disable      time.Duration // tOH

	rwMargin time.Duration    // set-up and hold of R/W, where they are longer than the address's
	cycle    [2]time.Duration // tCYC with RS low and high, where it does not depend on the model

	// The least time from the end of a strobe to the start of the next.
	afterRead, writeToWrite, writeToRead time.Duration

	clocks busClocks
}

// busClocks is the periods of the crystal that add to the limits of the same names.
type busClocks struct {
	strobe, dataSetup, access            int64
	afterRead, writeToWrite, writeToRead int64
}

// addClocks turns the limits into those at the board's clock.
func (t *busTiming) addClocks(b *board) {
	t.strobe += b.clocks(t.clocks.strobe)
	t.dataSetup += b.clocks(t.clocks.dataSetup)
	t.access += b.clocks(t.clocks.access)
	t.afterRead += b.clocks(t.clocks.afterRead)
	t.writeToWrite += b.clocks(t.clocks.writeToWrite)
	t.writeToRead += b.clocks(t.clocks.writeToRead)
}

const (
	strobePins  = gpio.RD | gpio.WR
	addressPins = gpio.RS | gpio.CS
	// A 6800 bus uses the same two pins of the chip.
	pinE  = gpio.RD
	pinRW = gpio.WR
)

// A parallelBus is an 8080 or 6800 bus, 4 or 8 bits wide.
type parallelBus struct {
	*board
	chip     device
	nibbles  *nibbler // the same as chip on a 4-bit bus, and else nil
	cable    *cable
	timing   busTiming
	motorola bool
	shifter  shifter
	lines    gpio.Signals // the data lines that there are
	tiedHigh gpio.Signals

	wires wires

	start     time.Duration // of the latest cycle
	data      gpio.Signals  // what that cycle carried
	answered  bool          // the chip saw it, and it was a read
	unsampled bool          // it was a read, and the host has not looked at the data

	// The earliest legal times for a strobe to begin and to end.
	nextCycle, addressReady, dataReady time.Duration
	// The same for what follows a strobe.
	addressFree, rwFree, dataFree, chipOff time.Duration
	// The same for the next write and the next read, by the end of the last strobe.
	nextWrite, nextRead time.Duration
}

func newParallelBus(b *board, chip device, wiring *cable, c Config, f *family) *parallelBus {
	p := &parallelBus{
		board: b, chip: chip, cable: wiring, timing: f.timing, shifter: newShifter(c),
		lines: gpio.Data, tiedHigh: strobePins | gpio.Dir,
	}
	if c.Bus == gpio.Bus6800 {
		p.motorola, p.timing, p.tiedHigh = true, f.timing6800, gpio.Dir
	}
	p.timing.addClocks(b)
	if c.BusBits == 4 {
		p.nibbles = &nibbler{board: b, device: chip, lowFirst: c.LowNibbleFirst}
		p.chip, p.lines = p.nibbles, gpio.Nibble
	}
	p.wires.level = p.tiedHigh
	return p
}

func (b *parallelBus) restart() {
	if b.nibbles != nil {
		b.nibbles.begun = false
	}
}

func (b *parallelBus) loose() gpio.Signals { return b.lines &^ b.wires.driven }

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
	case !b.motorola:
		return low&gpio.WR != 0, low&gpio.RD != 0
	case high&pinE == 0:
		return false, false
	}
	return low&pinRW != 0, high&pinRW != 0
}

// change moves the wires to a new state, and checks the worst order of doing so.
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
	b.shifter.follow(from, to, b.now)
	wrote, read := b.strobes(from, from)
	writes, reads := b.strobes(to, to)
	mayWrite, mayRead := b.strobes(from, to)

	if changed&addressPins != 0 || b.motorola && changed&pinRW != 0 {
		b.changeAddress(changed, mayWrite || mayRead)
	}
	if !b.motorola && mayWrite && mayRead && (!wrote || !read) {
		b.report(Strobes, "RD and WR are low together")
	}

	// On a 6800 bus R/W alone latches nothing: a write that turns into a read is lost.
	latches := wrote && !writes && (!b.motorola || !reads)
	if latches {
		b.endWrite(from)
	}
	if read && !reads {
		b.endStrobe()
		b.chipOff = b.now + b.timing.disable
		b.nextWrite = b.now + b.timing.afterRead
		b.nextRead = b.nextWrite
	}
	if changed&(gpio.Data|gpio.Dir) != 0 {
		if latches || b.now < b.dataFree {
			b.reportf(Timing, "the data lines change with the end of a write, or within %v of it (tDH)", b.timing.dataHold)
		}
		b.dataReady = max(b.now, b.shifter.ready) + b.timing.dataSetup
	}
	if writes && !wrote {
		b.beginCycle(b.nextWrite)
	}
	if reads && !read {
		b.beginRead()
	}
	if chip := mayRead || b.now < b.chipOff; chip || b.shifter.fitted {
		b.checkDrivers(from, to, chip)
	}
}

func (b *parallelBus) changeAddress(changed gpio.Signals, inStrobe bool) {
	names, setup, free := changed&addressPins, b.timing.addressSetup, b.addressFree
	if b.motorola && changed&pinRW != 0 {
		names, setup, free = names|gpio.RW, max(setup, b.timing.rwMargin), max(free, b.rwFree)
	}
	if inStrobe {
		b.reportf(Timing, "%v changes during a strobe, or together with its edge", names)
	} else if b.now < free {
		b.reportf(Timing, "%v changes %v too soon after a strobe (tAH)", names, free-b.now)
	}
	b.addressReady = max(b.addressReady, b.now+setup)
}

func (b *parallelBus) beginCycle(earliest time.Duration) {
	if b.now < earliest {
		b.reportf(Timing, "a strobe begins %v too soon after the end of the last", earliest-b.now)
	}
	if b.now < b.nextCycle {
		b.reportf(Timing, "a cycle takes %v, and needs %v (tCYC)", b.now-b.start, b.nextCycle-b.start)
	}
	if b.now < b.addressReady {
		b.reportf(Timing, "a strobe begins %v too soon after its address (tAW)", b.addressReady-b.now)
	}
	if b.wires.driven&gpio.RS == 0 {
		b.report(Floating, "RS floats during a cycle")
	}
	b.start, b.answered, b.unsampled = b.now, false, false
}

func (b *parallelBus) planNextCycle(rs bool) {
	least := b.timing.cycle[0]
	if rs {
		least = b.timing.cycle[1]
	}
	b.nextCycle = b.start + max(least, b.chip.cycleTime())
}

func (b *parallelBus) beginRead() {
	b.beginCycle(b.nextRead)
	if b.shifter.blocksReads(b.wires) {
		b.report(Direction, "the shifter points to the chip during a read")
	}
	cy := cycle{rs: b.wires.high(gpio.RS), start: b.start}
	for range b.cable.strobe() {
		b.data, b.answered = gpio.Signals(b.chip.read(cy)), !b.cable.unplugged
	}
	b.unsampled = true
	b.planNextCycle(cy.rs)
}

// endWrite latches the data as it was before the edge.
func (b *parallelBus) endWrite(w wires) {
	b.endStrobe()
	if b.shifter.blocksWrites(w) {
		b.report(Direction, "the shifter points to the host during a write")
	} else {
		if loose := b.lines &^ w.driven; loose != 0 {
			b.reportf(Floating, "a write with %v floating", loose)
		} else if b.now < b.dataReady {
			b.reportf(Timing, "the data is set up for %v, and needs %v (tDS)", b.now-b.dataReady+b.timing.dataSetup, b.timing.dataSetup)
		}
		b.data = b.cable.toChip(w.level & b.lines)
	}
	cy := cycle{rs: w.high(gpio.RS), start: b.start}
	for range b.cable.strobe() {
		b.chip.write(cy, byte(b.data))
	}
	b.dataFree = b.now + b.timing.dataHold
	b.nextWrite = b.now + b.timing.writeToWrite
	b.nextRead = b.now + b.timing.writeToRead
	b.planNextCycle(cy.rs)
}

func (b *parallelBus) endStrobe() {
	if d := b.now - b.start; d < b.timing.strobe {
		b.reportf(Timing, "a strobe lasts %v, and needs %v (tCC)", d, b.timing.strobe)
	}
	b.addressFree, b.rwFree = b.now+b.timing.addressHold, b.now+b.timing.rwMargin
}

// checkDrivers looks for two outputs on the data bus, on either side of a shifter.
func (b *parallelBus) checkDrivers(from, to wires, chip bool) {
	host := (from.driven|to.driven)&gpio.Data != 0
	if !b.shifter.fitted {
		if host && chip {
			b.report(Contention, "the host drives the data bus during a read, or within tOH of its end")
		}
		return
	}
	if host && b.shifter.drivesHost(from, to, b.now) {
		b.report(Contention, "the host and the shifter both drive the data bus")
	}
	if chip && b.shifter.drivesChip(from, to, b.now) {
		b.report(Contention, "the shifter drives the data bus during a read, or within tOH of its end")
	}
}

func (b *parallelBus) sense(mask gpio.Signals) gpio.Signals {
	w := b.wires
	levels := w.level
	if inputs := mask & b.loose(); inputs != 0 {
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
	switch _, reading := b.strobes(w, w); {
	case !reading:
		if b.unsampled {
			b.report(Timing, "the data is sampled after the read has ended")
		}
	case b.now-b.start < b.timing.access:
		b.reportf(Timing, "the data is sampled %v into a read, and needs %v (tACC)", b.now-b.start, b.timing.access)
	case !b.shifter.blocksReads(w) && b.shifter.checkSample(b.board):
		b.unsampled = false
		if b.answered {
			return b.cable.toHost(b.data)
		}
	}
	return b.cable.pull(w.level)
}
