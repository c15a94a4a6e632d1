package gpio

import "time"

// A store is one write to a register and the wait after it. A script is a linked list of
// stores, which is run once for each byte of a transfer. Everything but the byte is
// computed in advance, because a Pi Zero's CPU is slower than the bus.
//
// The assembly loads the fields in this order.
type store struct {
	offset uint32 // of the register
	// The value is the byte's pins & mask ^ flip. If writes are posted, the register is
	// the one that toggles, and the byte's pins are those that differ from the last byte's.
	mask, flip uint32
	ticks      uint32 // accesses that change nothing, after the write
	next       *store
}

// A phase is a change of some lines, which is then held for a time.
type phase struct {
	mask, levels Signals
	data         Signals // further lines, whose levels are those of the byte
	hold         time.Duration
}

// ticksIn returns the number of accesses that take at least d, which is below countTicksBelow.
func (r *Registers) ticksIn(d time.Duration) uint32 {
	if d <= 0 {
		return 0
	}
	return uint32(d+r.tick-1) / uint32(r.tick)
}

// compile returns a script that moves the pins as Drive and Wait would for p, and goes
// on with next. Every line of the mask must change. A phase with no line is left out.
func (r *Registers) compile(p phase, next *store) *store {
	high, low := r.bitsOf(p.mask&p.levels), r.bitsOf(p.mask&^p.levels)
	data := r.bitsOf(p.data)
	ticks := r.ticksIn(p.hold)
	if r.posted && ticks > 0 {
		ticks-- // the next write is a tick away
	}
	if r.posted && high|data != 0 && low|data != 0 {
		return &store{uint32(r.toggle), data, high | low, ticks, next}
	}
	if low|data != 0 {
		next = &store{uint32(r.clear), data, low | data, ticks, next}
		ticks = 0
	}
	if high|data != 0 {
		next = &store{uint32(r.set), data, high, ticks, next}
	}
	return next
}

// A runFunc runs scripts on r's registers. See runInGo.
type runFunc func(r *Registers, first, again *store, data []byte)

// runInGo runs first for the first byte of data, which is not empty, and again for each
// of the others. It is the reference for runMapped.
func runInGo(r *Registers, first, again *store, data []byte) {
	last := r.pins[0][byte(r.levels)]
	for _, b := range data {
		pins := r.pins[0][b]
		if r.posted {
			pins, last = pins^last, pins
		}
		for s := first; s != nil; s = s.next {
			r.file.store(int(s.offset), pins&s.mask^s.flip)
			for range s.ticks {
				if r.posted {
					r.file.store(r.set, 0)
				} else {
					r.file.load(r.level)
				}
			}
		}
		first = again
	}
}
