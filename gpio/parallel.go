package gpio

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"time"
)

// ParallelConfig describes a parallel bus.
type ParallelConfig struct {
	Protocol Protocol // Bus8080 or Bus6800
	Bits     int      // 4 or 8; 0 is 8
	// Wired is the lines that reach the module. The data lines, RS and WR or E
	// are needed; any other line is left alone unless it is in the set.
	Wired  Signals
	Timing Timing
	// Reads allows read cycles, which need RD or RW.
	Reads bool
	// DirReadHigh says that the level shifter passes data from the chip to the
	// host while Dir is high. Otherwise it does so while Dir is low.
	DirReadHigh bool
	// LowNibbleFirst makes a 4-bit bus carry bits 3:0 of a byte before bits 7:4.
	LowNibbleFirst bool
}

// shifterTurnaround is the time that a level shifter is given to change direction. The
// 74LVC8T245 and similar parts need under 50 ns.
const shifterTurnaround = 100 * time.Nanosecond

// Parallel is an 8080 or 6800 bus, 8 or 4 bits wide.
type Parallel struct {
	wires
	data          Signals // Data or Nibble
	shifts        []int   // where in a byte each of its cycles starts
	wr, rd        Signals // the strobes
	active        Signals // their level during a cycle
	rw            Signals // RW, if the protocol has it
	dirWrite      Signals // level of Dir while the host drives the data lines
	timing        Timing
	setup, strobe time.Duration
	rests         [2]time.Duration // after a strobe, with RS low and high
	reads         bool
	cycles        *cycles // nil unless the lines are registers, and the cycles short
	opened        time.Time

	address Signals // present levels of RS, CS and RW
	strobed bool    // there has been a cycle since CS was last high
	reading bool    // the data lines are turned towards the host
}

// NewParallel puts the lines in their idle state and returns the bus.
func NewParallel(lines Lines, cfg ParallelConfig) (*Parallel, error) {
	t := cfg.Timing
	p := &Parallel{
		wires: wires{lines, cfg.Wired}, data: Data, shifts: []int{0}, wr: WR, rd: RD,
		dirWrite: levelIf(!cfg.DirReadHigh, Dir), reads: cfg.Reads, address: CS, timing: t, opened: time.Now(),
		setup: max(t.Setup, t.Pace/4), strobe: max(t.Strobe, t.Pace/2),
	}
	registers := registersOf(lines)
	if registers != nil {
		// The strobe is rounded up to whole ticks here, so that the rest after it is
		// shortened by the same amount.
		p.strobe = registers.wholeTicks(p.strobe)
	}
	p.rests = [2]time.Duration{t.rest(p.strobe, true), t.rest(p.strobe, false)}
	if !cfg.Protocol.Parallel() || cfg.Bits != 0 && cfg.Bits != 4 && cfg.Bits != 8 {
		return nil, fmt.Errorf("gpio: a parallel bus is 8080 or 6800 with 4 or 8 bits, not %q with %d", cfg.Protocol, cfg.Bits)
	}
	if cfg.Protocol == Bus6800 {
		p.wr, p.rd = E, E
		p.active = E
		p.rw = RW
	}
	if cfg.Bits == 4 {
		p.data = Nibble
		p.shifts = []int{4, 0}
		if cfg.LowNibbleFirst {
			p.shifts = []int{0, 4}
		}
	}
	name := fmt.Sprintf("the %d-bit %s bus", bits.OnesCount32(uint32(p.data)), cmp.Or(cfg.Protocol, Bus8080))
	if err := p.requireWired(p.data|RS|p.wr|levelIf(cfg.Reads, p.rd|p.rw), name); err != nil {
		return nil, err
	}
	// An earlier process may have left the lines at any levels, even in the middle of a
	// cycle. These steps end that cycle in the proper order, and let the chip release the
	// data lines before the host drives them.
	if err := p.driveSteps(max(p.rests[1], shifterTurnaround),
		step{p.wr | p.rd, ^p.active}, step{CS | Reset, CS | Reset}, step{RS | p.rw | Dir, p.dirWrite}, step{p.data, 0},
	); err != nil {
		return nil, err
	}
	if registers != nil {
		p.cycles = compileCycles(p, registers)
	}
	return p, nil
}

// Now implements [Clock]. It uses the clock of the lines if they have one, and otherwise
// the real time since NewParallel.
func (p *Parallel) Now() time.Duration {
	if clock, ok := p.lines.(Clock); ok {
		return clock.Now()
	}
	return time.Since(p.opened)
}

// setAddress brings RS, CS and RW to the given levels.
func (p *Parallel) setAddress(levels Signals) error {
	if levels == p.address {
		return nil
	}
	if err := p.drive(p.address^levels, levels, p.setup); err != nil {
		return err
	}
	p.address = levels
	if levels&CS != 0 {
		p.strobed = false
	}
	return nil
}

// begin selects the chip and sets the direction of the data lines for a transfer.
func (p *Parallel) begin(rs, reading bool) error {
	if err := p.setDirection(reading); err != nil {
		return err
	}
	return p.setAddress(levelIf(rs, RS) | levelIf(reading, p.rw))
}

// setDirection points the data bus at the host or at the chip. The host never drives
// against the level shifter: it floats its lines before a read, and drives them again only
// with its next write.
func (p *Parallel) setDirection(reading bool) error {
	if reading == p.reading {
		return nil
	}
	if reading {
		if err := p.lines.Float(p.data); err != nil {
			return err
		}
	}
	if err := p.drive(Dir, p.dirWrite^levelIf(reading, Dir), shifterTurnaround); err != nil {
		return err
	}
	p.reading = reading
	return nil
}

// reselect pulses CS high between two cycles if Timing.Deselect is set. The first cycle
// after CS has fallen needs no pulse.
func (p *Parallel) reselect() error {
	if p.strobed && p.timing.Deselect {
		if err := p.setAddress(p.address | CS); err != nil {
			return err
		}
		if err := p.setAddress(p.address &^ CS); err != nil {
			return err
		}
	}
	p.strobed = true
	return nil
}

// writeCycle makes one write cycle. The chip latches the data at the end of the strobe, so
// the data may change together with its start.
func (p *Parallel) writeCycle(data Signals) error {
	if err := p.reselect(); err != nil {
		return err
	}
	if err := p.lines.Drive(p.data|p.wr, data&p.data|p.active); err != nil {
		return err
	}
	p.lines.Wait(p.strobe)
	if err := p.lines.Drive(p.wr, p.wr&^p.active); err != nil {
		return err
	}
	p.lines.Wait(p.rests[rsIndex(p.address)])
	return nil
}

// readCycle makes one read cycle.
func (p *Parallel) readCycle() (Signals, error) {
	if p.cycles != nil && p.cycles.registers.outputs&p.rd != 0 {
		return p.runRead()
	}
	if err := p.reselect(); err != nil {
		return 0, err
	}
	if err := p.drive(p.rd, p.active, p.strobe); err != nil {
		return 0, err
	}
	levels, err := p.lines.Sense(p.data)
	return levels, errors.Join(err, p.drive(p.rd, ^p.active, p.rests[rsIndex(p.address)]))
}

// Write implements Bus, with one cycle a byte, or two on a 4-bit bus.
func (p *Parallel) Write(rs bool, data []byte) error {
	// Most writes are a command or a few bytes, so those take the shortest code path.
	if p.canRunScripts() && p.data == Data && len(data) > 0 && len(data) <= maxRunCycles {
		p.runCycles(levelIf(rs, RS), data)
		return nil
	}
	return p.write(rs, data)
}

func (p *Parallel) write(rs bool, data []byte) error {
	if len(data) == 0 || !p.canRunScripts() {
		if err := p.begin(rs, false); err != nil {
			return err
		}
	}
	for ; len(data) > 0 && !p.canRunScripts(); data = data[1:] {
		for _, shift := range p.shifts {
			if err := p.writeCycle(Signals(data[0] >> shift)); err != nil {
				return err
			}
		}
	}
	p.runBytes(rs, data)
	return nil
}

// WriteNibble sends a single cycle on a 4-bit bus. That resynchronises a chip that has
// missed a strobe or seen an extra one.
func (p *Parallel) WriteNibble(rs bool, nibble byte) error {
	if p.data != Nibble {
		return errors.New("gpio: cannot send half a byte on an 8-bit bus")
	}
	if err := p.begin(rs, false); err != nil {
		return err
	}
	return p.writeCycle(Signals(nibble))
}

// Read implements Bus.
func (p *Parallel) Read(rs bool, data []byte) error {
	if !p.reads {
		return errWriteOnly
	}
	if err := p.begin(rs, true); err != nil {
		return err
	}
	for i := range data {
		data[i] = 0
		for _, shift := range p.shifts {
			levels, err := p.readCycle()
			if err != nil {
				return err
			}
			data[i] |= byte(levels&p.data) << shift
		}
	}
	return nil
}

// Idle implements Bus. It deselects the chip, which then ignores noise on the strobes.
func (p *Parallel) Idle() error {
	if p.canRunScripts() {
		p.runDeselect()
		return nil
	}
	if err := p.setAddress(p.address&RS | CS); err != nil || !p.reading {
		return err
	}
	if err := p.setDirection(false); err != nil {
		return err
	}
	return p.drive(p.data, 0, 0)
}
