package core

import (
	"encoding/binary"
	"image"
	"time"
)

// A Cycle is one access of a whole byte, whichever bus carried it.
type Cycle struct {
	RS    bool // level of the register select pin
	Start time.Duration
}

// A Device is what a bus delivers its cycles to.
type Device interface {
	Write(c Cycle, b byte)
	Read(c Cycle) byte
	// CycleTime is the least time from the start of the strobe just made to the
	// start of the next. On a 4-bit bus it applies to each nibble.
	CycleTime() time.Duration
}

// A Model is one command set. The Panel holds its lock around every call. A
// model keeps the board up to date through SetLit, SetOutput and Collisions,
// and gets its memory from NewRAM.
type Model interface {
	Device
	// Reset does what the reset pin does.
	Reset()
	// OnAlarm is called when the clock reaches the board's alarm, which is then unset.
	OnAlarm()
	// Draw switches dots on, in an image that starts blank.
	Draw(glass *image.Gray)
	FrameRate() float64
	Inspectable
}

// An Inspectable is what State, TakeWritten and the faults see of a model.
type Inspectable interface {
	// State fills in what the chip has. Contrast starts negative.
	State(s *State)
	// VisitShown calls visit for each byte of memory that the scan reads, with the dots that
	// the byte controls. They may lie beyond the glass. It is called only while the display is
	// lit.
	VisitShown(visit func(r *RAM, addr int, dots image.Rectangle))
	// LiveRegisters lists the registers that hold a setting.
	LiveRegisters() []LiveRegister
}

// State is the fields of emu.State that a model decides, under the same names.
type State struct {
	Asleep                bool
	Contrast, PWM         float64
	EL                    bool
	Icons                 []bool
	PinOutputs, PinLevels byte
}

// A LiveRegister is a register that a fault can change.
type LiveRegister struct {
	Name string
	Bits byte // those that exist and keep their value
	// Flip inverts a bit, and updates the model's pins and alarm to match. Violations that it
	// reports are dropped.
	Flip func(bit byte)
}

// A Keypad is a model with a key matrix.
type Keypad interface {
	SetKey(out, in int, down bool) error
}

// A Touchscreen is a model whose variants may have a touch panel.
type Touchscreen interface {
	Touch(x, y int) error
	Lift()
}

// A Port is a model with general-purpose pins.
type Port interface {
	SetPin(n int, high bool) error
}

// Shades of a dot in the image of the glass.
const (
	DotOn    = 0
	DotDark  = 85
	DotLight = 170
	DotOff   = 255
)

// ShadesOf holds the eight shades that a byte of dots gives, leftmost in the low byte.
var ShadesOf = func() (table [256]uint64) {
	for dots := range table {
		for x := range 8 {
			if dots&(0x80>>x) == 0 {
				table[dots] |= DotOff << (8 * x)
			}
		}
	}
	return table
}()

// Paint switches on the dots of a byte, with bit 7 at line[x]. Those that fall
// outside the line are left out.
func Paint(line []byte, x int, dots byte) {
	if x >= 0 && x+8 <= len(line) {
		binary.LittleEndian.PutUint64(line[x:], binary.LittleEndian.Uint64(line[x:])&ShadesOf[dots])
		return
	}
	for ; dots != 0; x, dots = x+1, dots<<1 {
		if dots&0x80 != 0 && x >= 0 && x < len(line) {
			line[x] = DotOn
		}
	}
}
