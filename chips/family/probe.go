package family

import "time"

// Bus is a connection to a chip that may not respond. Its methods return no errors: after
// an error they do nothing, and Read returns 0.
type Bus interface {
	Write(rs bool, data ...byte)
	Read(rs bool) byte
	Wait(d time.Duration)
	// HasReset reports whether the reset line is wired.
	HasReset() bool
	// Reset pulses that line, if it is wired, and waits for the chip to start.
	Reset()
}

// Probe is the few commands of a chip that a test of the bus needs. It is separate from
// the driver, because the driver stops at the first wrong answer.
type Probe interface {
	// Wake ends sleep, and leaves the display off.
	Wake(b Bus)
	// Cells lists registers that can hold any byte without harm. A faulty data line corrupts
	// the commands that reach some of them, but not those that reach others.
	Cells(b Bus) []Cell
	// Counts reports whether the chip's cursor carries from each bit to the next as it
	// increments. This detects swapped data lines. Writing a value and reading it back does
	// not, since the read swaps them back.
	Counts(b Bus) bool
	// Glance makes one read that needs no command first, such as a status read, and discards
	// the result. It does nothing if the chip has no such read.
	Glance(b Bus)
	// Paired reports whether the chip tells a register's index from its value only by counting cycles.
	Paired() bool
	// Inspect makes the remaining checks, once the bus is known to work.
	Inspect(b Bus) []Finding
}

// Cell is a register that gives back what is stored in it.
type Cell struct {
	// Path is the command or index bytes that must reach the chip intact for Store and Fetch to work.
	Path  []byte
	Store func(value byte)
	Fetch func() byte
}

// Holds reports whether the cell gives back each of the values.
func (c Cell) Holds(values ...byte) bool {
	for _, v := range values {
		c.Store(v)
		if c.Fetch() != v {
			return false
		}
	}
	return true
}

// Finding is the result of one check of Inspect.
type Finding struct {
	Subject, Text string
	Fix           string // empty if all is well
}
