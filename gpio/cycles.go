package gpio

// maxRunCycles limits the cycles in one run of a script, so that a run takes a few
// milliseconds at most.
const maxRunCycles = 128

// cycles holds the bus cycles of a Parallel, compiled into scripts for its Registers. The
// scripts move the pins exactly as Parallel does through Drive and Wait. The arrays of two
// are indexed by the level of RS.
type cycles struct {
	registers *Registers
	// run is a copy of registers.runner.run, which saves a load in each transfer. Closed
	// registers have no outputs, so a Parallel never calls it once they are unmapped.
	run      runFunc
	uses     Signals // the lines that writing moves
	write    [2]writeScripts
	deselect *store
	// A read cycle is startRead, a sample of the data lines, and endRead. restartRead is
	// startRead preceded by the pulse of CS that Timing.Deselect asks for.
	startRead, restartRead *store
	endRead                [2]*store
	nibbles                [maxRunCycles]byte
	noByte                 [1]byte // the data for a script that carries none
}

// writeScripts is the write cycles at one level of RS.
type writeScripts struct {
	from  [4]*store // for the first byte; indexed by addressIndex of the previous address
	again *store    // for each later byte
}

// rsIndex returns the level of RS in an address.
func rsIndex(address Signals) int { return int(address / RS & 1) }

// addressIndex returns the levels of RS and CS as a number.
func addressIndex(address Signals) int { return int(address/RS&1 | address/(CS/2)&2) }

// compileCycles returns nil if a part of a cycle is so long that it is timed by the clock.
func compileCycles(p *Parallel, r *Registers) *cycles {
	if max(p.setup, p.strobe, p.rests[0], p.rests[1]) >= countTicksBelow {
		return nil
	}
	address := func(mask, levels Signals, next *store) *store {
		return r.compile(phase{mask: mask & p.wired, levels: levels, hold: p.setup}, next)
	}
	reselect := func(next *store) *store {
		pulsed := levelIf(p.timing.Deselect, CS)
		return address(pulsed, CS, address(pulsed, 0, next))
	}
	c := &cycles{registers: r, run: r.runner.run, uses: (p.data | p.wr | RS | CS) & p.wired, deselect: address(CS, CS, nil)}
	c.startRead = r.compile(phase{mask: p.rd, levels: p.active, hold: p.strobe}, nil)
	c.restartRead = reselect(c.startRead)
	for rs, to := range [...]Signals{0, RS} {
		c.endRead[rs] = r.compile(phase{mask: p.rd, levels: ^p.active, hold: p.rests[rs]}, nil)
		end := r.compile(phase{mask: p.wr, levels: ^p.active, hold: p.rests[rs]}, nil)
		cycle := r.compile(phase{mask: p.wr, levels: p.active, data: p.data, hold: p.strobe}, end)
		w := &c.write[rs]
		w.again = reselect(cycle)
		for _, from := range [...]Signals{0, RS} {
			w.from[addressIndex(from)] = address(from^to, to, w.again)
			w.from[addressIndex(from|CS)] = address(from^to|CS, to, cycle)
		}
	}
	return c
}

// canRunScripts reports whether the scripts can be used to write and to deselect. They
// cannot while the data lines float, because only the kernel turns a line into an output.
// Nor can they between the fall of CS and the first cycle after it.
func (p *Parallel) canRunScripts() bool {
	c := p.cycles
	return c != nil && c.uses&^c.registers.outputs == 0 && (p.strobed || p.address&CS != 0)
}

// runBytes sends any number of bytes.
func (p *Parallel) runBytes(rs bool, data []byte) {
	for len(data) > 0 {
		part := data[:min(len(data), maxRunCycles/2)]
		data = data[len(part):]
		if p.data == Nibble {
			part = p.nibblesOf(part)
		}
		p.runCycles(levelIf(rs, RS), part)
	}
}

func (p *Parallel) nibblesOf(data []byte) []byte {
	nibbles := p.cycles.nibbles[:2*len(data)]
	first, second := p.shifts[0]&7, p.shifts[1]&7
	for i, b := range data {
		nibbles[2*i], nibbles[2*i+1] = b>>first, b>>second
	}
	return nibbles
}

// runCycles writes from 1 to maxRunCycles values, with one cycle each.
func (p *Parallel) runCycles(address Signals, values []byte) {
	c := p.cycles
	r := c.registers
	w := &c.write[rsIndex(address)]
	last := Signals(values[len(values)-1])
	c.run(r, w.from[addressIndex(p.address)], w.again, values)
	r.levels = r.levels&^(p.data|RS|CS) | last&p.data | address
	r.justChanged = false
	p.address = address
	p.strobed = true
}

// runDeselect raises CS.
func (p *Parallel) runDeselect() {
	c := p.cycles
	if c.deselect != nil && p.address&CS == 0 {
		r := c.registers
		c.run(r, c.deselect, nil, c.noByte[:])
		r.levels |= CS
		r.justChanged = false
	}
	p.address |= CS
	p.strobed = false
}

// runRead is one read cycle.
func (p *Parallel) runRead() (Signals, error) {
	c := p.cycles
	start := c.startRead
	if p.strobed {
		start = c.restartRead
	}
	p.strobed = true
	c.run(c.registers, start, nil, c.noByte[:])
	levels, err := p.lines.Sense(p.data)
	c.run(c.registers, c.endRead[rsIndex(p.address)], nil, c.noByte[:])
	return levels, err
}
