package chips

import (
	"fmt"
	"strings"
	"time"
)

// Matrix is the size of a key matrix: the chip drives Outs lines (KOUT) and
// senses Ins lines (KIN).
type Matrix struct{ Outs, Ins int }

// String gives the size as the datasheets do, as in "4x8".
func (m Matrix) String() string { return fmt.Sprintf("%dx%d", m.Outs, m.Ins) }

// KeyScan is the timing with which a chip scans its matrix.
type KeyScan struct {
	Rate     float64       // scans of the whole matrix a second
	Debounce time.Duration // how long a switch must be steady to count
}

// Keys is a set of switches in a matrix of up to 8x8.
type Keys uint64

// Key returns the set that holds only the switch between KOUT out and KIN in,
// or the empty set if there is no such switch.
func Key(out, in int) Keys {
	if uint(out) > 7 || uint(in) > 7 {
		return 0
	}
	return 1 << (out*8 + in)
}

// Input is one reading of the keypad and the touch panel.
type Input struct {
	Keys    Keys // held now
	Pins    byte // those of Panel.KeyPins that are pulled low now
	Touched bool
	X, Y    int // raw converter values, 0 to 1023, if Touched
	// Again asks for another reading soon: the chip has raised an event since
	// this one began, and its INT pin will give no new edge until that is read.
	Again bool
	// Woke says that a key, a pin or a touch has woken the sleeping chip, even if
	// it is no longer held.
	Woke bool
	// Partial says that more keys may be held than the chip can report.
	Partial bool
	// Raw is the registers that this reading was decoded from, for diagnostics.
	Raw Registers
}

// Register is a value as it was read, under the datasheet's name for it.
type Register struct {
	Name  string `json:"name"`
	Value byte   `json:"value"`
}

// Registers is a short list that needs no allocation. It ends at an empty name.
type Registers [12]Register

// Add appends a register, if there is room.
func (r *Registers) Add(name string, value byte) {
	for i := range r {
		if r[i].Name == "" {
			r[i] = Register{name, value}
			return
		}
	}
}

// String lists the registers, as in "INTR=22 KSCR2=01".
func (r Registers) String() string {
	var parts []string
	for _, reg := range r {
		if reg.Name != "" {
			parts = append(parts, fmt.Sprintf("%s=%02X", reg.Name, reg.Value))
		}
	}
	return strings.Join(parts, " ")
}
