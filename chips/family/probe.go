package family

import "time"

// Bus is the way to a chip that may not be listening. It keeps its errors to
// itself: after one it does nothing, and reads give 0.
type Bus interface {
	Write(rs bool, data ...byte)
	Read(rs bool) byte
	Wait(d time.Duration)
	// HasReset reports whether the reset line is wired.
	HasReset() bool
	// Reset pulses that line, if it is wired, and waits for the chip to start.
	Reset()
}

// Probe is the little of a chip's commands that a test of the bus needs. It is
// apart from the driver, which rightly gives up on a chip that answers wrongly.
type Probe interface {
	// Wake ends sleep, and leaves the display off.
	Wake(b Bus)
	// Cells lists places that hold any byte and do no harm. A bad line garbles the
	// way to some of them, and spares others.
	Cells(b Bus) []Cell
	// Counts reports whether the chip's cursor carries from each bit to the next.
	// Swapped lines pass any echo, since reading swaps them back, but not this.
	Counts(b Bus) bool
	// Glance reads what needs no command, if anything does.
	Glance(b Bus)
	// Paired reports whether only counting cycles tells an index from a value.
	Paired() bool
	// Inspect checks what is left once the bus is known to work.
	Inspect(b Bus) []Finding
}

// Cell is a register that gives back what is stored in it.
type Cell struct {
	// Path is the bytes that must arrive unharmed for the cell to answer.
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
