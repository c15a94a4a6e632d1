// Package probe tests a bus to a chip whose registers are reached by an index.
package probe

import (
	"time"

	"raiofb/chips/family"
)

// softResetWait is far longer than any of the chips needs after a soft reset.
const softResetWait = 10 * time.Millisecond

// Mark returns a test byte to write to memory and read back. It differs for each place and
// round.
func Mark(place, round int) byte { return byte(0x35+0x1d*place) ^ byte(-round) }

// Setting is a register's index and a value for it.
type Setting struct{ Index, Value byte }

// Width is a setting that makes the cursor wrap to the next row after LastColumn.
type Width struct {
	Setting
	LastColumn byte
}

// Registers implements family.Probe for a chip whose registers are written as an index and
// then a value. The value is sent with RS low.
type Registers struct {
	IndexRS, MemoryRS bool // the levels of RS for an index, and for display memory
	// WriteMemory and ReadMemory hold the index that must precede a write or a read of display
	// memory, if the chip needs one.
	WriteMemory, ReadMemory []byte
	CursorX, CursorY        byte
	RowBits                 int
	Scratch                 []byte // the registers that Cells returns, which can safely hold any byte
	Awake, SoftReset        Setting
	StartUp                 time.Duration
	// Setup gives graphics on one layer, and a cursor that moves to the right.
	Setup  []Setting
	Widths [2]Width
}

// Paired implements family.Probe.
func (r Registers) Paired() bool { return !r.IndexRS }

func (r Registers) set(b family.Bus, settings ...Setting) {
	for _, s := range settings {
		if r.Paired() {
			b.Write(false, s.Index, s.Value)
		} else {
			b.Write(r.IndexRS, s.Index)
			b.Write(false, s.Value)
		}
	}
}

// Wake implements family.Probe.
func (r Registers) Wake(b family.Bus) {
	if !b.HasReset() {
		r.set(b, r.Awake)
		b.Wait(r.StartUp)
	}
	r.set(b, r.SoftReset)
	b.Wait(softResetWait)
}

// Cell returns one register as a cell.
func (r Registers) Cell(b family.Bus, index byte) family.Cell {
	path := []byte{index}
	if !b.HasReset() {
		path = []byte{r.Awake.Index, r.Awake.Value, index}
	}
	return family.Cell{
		Path:  path,
		Store: func(value byte) { r.set(b, Setting{index, value}) },
		Fetch: func() byte {
			b.Write(r.IndexRS, index)
			return b.Read(false)
		},
	}
}

// Cells implements family.Probe.
func (r Registers) Cells(b family.Bus) []family.Cell {
	var cells []family.Cell
	for _, index := range r.Scratch {
		cells = append(cells, r.Cell(b, index))
	}
	return cells
}

// Glance implements family.Probe. It makes one read with RS high, which needs no index.
func (Registers) Glance(b family.Bus) { b.Read(true) }

// Counts implements family.Probe. It writes across the end of rows 0, 1, 3, 7 and
// so on, and looks for each write at the start of the next row.
func (r Registers) Counts(b family.Bus) bool {
	r.set(b, r.Setup...)
	for round, w := range r.Widths {
		r.set(b, w.Setting)
		for bit := range r.RowBits {
			r.set(b, Setting{r.CursorX, w.LastColumn}, Setting{r.CursorY, 1<<bit - 1})
			b.Write(r.IndexRS, r.WriteMemory...)
			m := Mark(bit, round)
			b.Write(r.MemoryRS, ^m, m, m)
		}
		for bit := range r.RowBits {
			r.set(b, Setting{r.CursorX, 0}, Setting{r.CursorY, 1 << bit})
			b.Write(r.IndexRS, r.ReadMemory...)
			// No source says whether the first read is a dummy. The second is right either way.
			b.Read(r.MemoryRS)
			if b.Read(r.MemoryRS) != Mark(bit, round) {
				return false
			}
		}
	}
	return true
}

// Inspect implements family.Probe. It tests the reset line.
func (r Registers) Inspect(b family.Bus) []family.Finding {
	if !b.HasReset() {
		return nil
	}
	const value = 0xa5
	cell := r.Cell(b, r.Scratch[0])
	cell.Store(value)
	b.Reset()
	if cell.Fetch() != value {
		return nil
	}
	return []family.Finding{{
		Subject: "reset", Text: "a pulse on the reset line does not reset the chip", Fix: "check that wire, and reset in [bus]",
	}}
}
