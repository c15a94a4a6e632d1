package gpio

import (
	"errors"
	"fmt"
	"math/bits"
	"time"
)

// registerFile is a controller's registers, by byte offset.
type registerFile interface {
	load(offset int) uint32
	store(offset int, value uint32)
	close() error
}

// Registers implements [Lines] on a Raspberry Pi's memory-mapped GPIO registers. It writes
// only the registers in which a 0 bit leaves its pin unchanged. It leaves directions to the
// kernel, because other pins share those registers and only the kernel can lock them. It is
// not safe for concurrent use.
type Registers struct {
	layout
	file registerFile
	base *uint32 // the first register, if file is a mapping
	// runner is a pointer because it holds a func, and Registers must stay comparable.
	runner  *scriptRunner
	kernel  Lines
	wired   Signals
	outputs Signals
	levels  Signals // of the outputs
	// justChanged is true if the last access moved a pin. If writes are posted, the next
	// write then arrives a tick later without any waiting.
	justChanged bool

	accessTime time.Duration // the measured time of one access

	pins    [3][256]uint32  // the register bits for each byte of a Signals
	signals [4][256]Signals // the inverse
}

// scriptRunner runs the scripts of a Registers.
type scriptRunner struct {
	waitScript store   // the script of Wait; as the first field, its address costs nothing
	run        runFunc // runMapped if the Registers has a base, and else runInGo
	noByte     [1]byte // the data for a script that carries none
}

// registersOf returns the Registers that lines are or embed, or else nil.
func registersOf(lines Lines) *Registers {
	if l, ok := lines.(interface{ registers() *Registers }); ok {
		return l.registers()
	}
	return nil
}

func (r *Registers) registers() *Registers { return r }

// OpenRegisters maps the registers behind lines that c has claimed. It fails,
// and c can be used instead, unless the chip is a BCM2835 to BCM2711 or an RP1
// whose gpiomem device may be opened; for another chip the error matches
// errors.ErrUnsupported. Closing the result leaves c open.
func OpenRegisters(c *Chardev) (*Registers, error) {
	l, known := layoutOf(c.label)
	if !known {
		return nil, fmt.Errorf("gpio: the registers of %s are not known: %w", c.name, errors.ErrUnsupported)
	}
	r, err := newRegisters(l, c, c.pins)
	if err != nil {
		return nil, err
	}
	if err := r.mapFile(l.device); err != nil {
		return nil, err
	}
	r.measure(systemClock{})
	return r, nil
}

func (r *Registers) mapFile(path string) error {
	m, err := mapRegisters(path, r.size)
	if err != nil {
		return err
	}
	r.file = m
	r.base = &m.words[0]
	r.runner.run = runMapped
	return nil
}

func newRegisters(l layout, kernel Lines, pins Pins) (*Registers, error) {
	r := &Registers{layout: l, runner: &scriptRunner{run: runInGo}, accessTime: l.tick, kernel: kernel, wired: pins.Wired() &^ Int}
	for s, offset := range pins {
		if s == Int {
			continue
		}
		n := bits.TrailingZeros32(uint32(s))
		if offset < 0 || offset >= l.lines || n/8 >= len(r.pins) {
			return nil, fmt.Errorf("gpio: line %d (%v) is beyond the %d lines of the first bank of registers", offset, s, l.lines)
		}
		for b := range 256 {
			if b>>(n%8)&1 != 0 {
				r.pins[n/8][b] |= 1 << offset
			}
			if b>>(offset%8)&1 != 0 {
				r.signals[offset/8][b] |= s
			}
		}
	}
	return r, nil
}

// String names the device.
func (r *Registers) String() string { return r.device }

func (r *Registers) bitsOf(s Signals) uint32 {
	return r.pins[0][byte(s)] | r.pins[1][byte(s>>8)] | r.pins[2][byte(s>>16)]
}

// Drive implements Lines.
func (r *Registers) Drive(mask, levels Signals) error {
	levels = r.levels&^mask | levels&mask
	if mask&^r.outputs != 0 {
		return r.driveByKernel(r.outputs|mask, levels)
	}
	high, low := r.bitsOf(mask&levels), r.bitsOf(mask&^levels)
	if high != 0 && low != 0 && r.toggle != 0 {
		r.file.store(r.toggle, r.bitsOf(levels^r.levels))
	} else {
		if high != 0 {
			r.file.store(r.set, high)
		}
		if low != 0 {
			r.file.store(r.clear, low)
		}
	}
	r.levels = levels
	r.justChanged = mask != 0
	return nil
}

// driveByKernel makes lines outputs through the kernel. The caller passes every output,
// because whenever a direction changes, the kernel restores the levels that it was last
// given.
func (r *Registers) driveByKernel(outputs, levels Signals) error {
	if err := r.kernel.Drive(outputs, levels); err != nil {
		return err
	}
	r.outputs = outputs
	r.levels = levels
	r.justChanged = false
	return nil
}

// Float implements Lines.
func (r *Registers) Float(mask Signals) error {
	// The change of direction makes the kernel restore the levels that it was last given,
	// so it must be given the present ones. A Chardev sends them in the same ioctl.
	if c, ok := r.kernel.(*Chardev); ok {
		c.recordLevels(r.outputs, r.levels)
	} else if err := r.driveByKernel(r.outputs, r.levels); err != nil {
		return err
	}
	if err := r.kernel.Float(mask); err != nil {
		return err
	}
	r.justChanged = false
	r.outputs &^= mask
	return nil
}

// Sense implements Lines.
func (r *Registers) Sense(mask Signals) (Signals, error) {
	if mask&^r.wired != 0 {
		return 0, fmt.Errorf("gpio: sense %v on %s: %w", mask, r.device, errNoPin)
	}
	if r.posted {
		// A read follows the last write at once, so two dummy writes come first. One
		// supplies the tick that Wait left to the next write, and the other covers the
		// input's synchroniser.
		r.file.store(r.set, 0)
		r.file.store(r.set, 0)
	}
	r.justChanged = false
	word := r.file.load(r.level)
	levels := r.signals[0][byte(word)] | r.signals[1][byte(word>>8)] | r.signals[2][byte(word>>16)] | r.signals[3][word>>24]
	return levels & mask, nil
}

// countTicksBelow is the shortest wait for which reading the clock is cheaper than counting
// ticks.
const countTicksBelow = 2 * time.Microsecond

// Wait implements Lines. It measures d from the moment that earlier writes reach the pins,
// which may be after the CPU has issued them.
func (r *Registers) Wait(d time.Duration) {
	switch {
	case d <= 0:
		return
	case d >= countTicksBelow:
		r.file.load(r.level) // returns once every write has arrived
		r.kernel.Wait(d)
	default:
		r.waitTicks(r.ticksIn(d))
	}
	r.justChanged = false
}

// waitTicks makes a write that changes nothing, and waits for the given number of ticks.
func (r *Registers) waitTicks(ticks uint32) {
	if r.posted && r.justChanged {
		ticks--
	}
	if ticks == 0 {
		return
	}
	if r.posted {
		ticks-- // that write is one of them
	}
	runner := r.runner
	runner.waitScript.offset = uint32(r.set)
	runner.waitScript.ticks = ticks
	runner.run(r, &runner.waitScript, nil, runner.noByte[:])
}

// Close unmaps the registers, and leaves the outputs as they are. Later calls fail.
func (r *Registers) Close() error {
	var err error
	if r.outputs != 0 {
		err = r.driveByKernel(r.outputs, r.levels)
	}
	err = errors.Join(err, r.file.close())
	r.outputs, r.wired = 0, 0
	r.kernel = noLines{}
	r.file = noRegisters{}
	r.base = nil
	r.runner.run = runInGo
	return err
}

// noRegisters replaces the registerFile after Close.
type noRegisters struct{}

func (noRegisters) load(int) uint32   { return 0 }
func (noRegisters) store(int, uint32) {}
func (noRegisters) close() error      { return nil }
