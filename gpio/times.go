package gpio

import "time"

// Times estimates how long each part of a transfer takes, including the host's own delays.
type Times struct {
	Data     time.Duration // a byte with RS high
	Register time.Duration // a byte with RS low; a register's index and value are two
	Turn     time.Duration // a change of the data lines' direction, before a read or after it
}

// Delayer is implemented by Lines whose calls take a significant time.
type Delayer interface {
	// Delays returns about how long it takes to change levels, and to change directions.
	Delays() (change, turn time.Duration)
}

func delaysOf(lines Lines) (change, turn time.Duration) {
	if d, ok := lines.(Delayer); ok {
		return d.Delays()
	}
	return 0, 0
}

// Times returns the speed of the bus.
func (p *Parallel) Times() Times {
	change, turn := delaysOf(p.lines)
	active := waitTimeOf(p.lines, p.strobe) + 2*change
	if p.timing.Deselect && p.wired&CS != 0 {
		active += 2 * (change + waitTimeOf(p.lines, p.setup))
	}
	cycles := time.Duration(len(p.shifts))
	return Times{
		Data:     cycles * (active + waitTimeOf(p.lines, p.rests[1])),
		Register: cycles * (active + waitTimeOf(p.lines, p.rests[0])),
		Turn:     turn,
	}
}
