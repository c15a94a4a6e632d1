package twopage

import (
	"image"

	"raiofb/chips/emu/internal/core"
)

// CGRAMSize is in bytes (§6-10).
const CGRAMSize = 512

const (
	// The length of a clear is assumed: one clock a byte keeps the whole screen
	// at 4 MHz under the 3 ms that other drivers wait.
	clearClocksPerByte = 1
	clearStartClocks   = 16
)

// An axis is one direction of the cursor in the active window.
type axis struct {
	cursor, first, last byte // registers
	dots                int  // in one step
}

// The two axes.
var (
	Rightwards = axis{RegCURX, RegAWLR, RegAWRR, 8}
	Downwards  = axis{RegCURY, RegAWTR, RegAWBR, 1}
)

// Span returns the area between four registers, edges included. It is empty if
// they are in the wrong order.
func (c *Chip) Span(left, top, right, bottom byte) image.Rectangle {
	return image.Rectangle{
		Min: image.Pt(int(c.Reg[left]), int(c.Reg[top])),
		Max: image.Pt(int(c.Reg[right])+1, int(c.Reg[bottom])+1),
	}.Intersect(c.PageArea())
}

func (c *Chip) activeWindow() image.Rectangle { return c.Span(RegAWLR, RegAWTR, RegAWRR, RegAWBR) }
func (c *Chip) cursor() image.Point           { return image.Pt(int(c.Reg[RegCURX]), int(c.Reg[RegCURY])) }

// CheckOrder reports a violation for each register whose value is greater than that of the
// next in regs. The text of the violation starts with when.
func (c *Chip) CheckOrder(when string, regs ...byte) {
	for i, high := range regs[1:] {
		if low := regs[i]; c.Reg[low] > c.Reg[high] {
			c.Reportf(core.Parameter, "%s while %s is greater than %s", when, c.Registers[low].Name, c.Registers[high].Name)
		}
	}
}

// OnAccess starts the text of CheckOrder's violations during an access to memory.
const OnAccess = "memory is accessed"

// checkCursor checks the cursor and the windows against §6-2-1. It runs when they are
// used, since their registers can only be written one at a time.
func (c *Chip) checkCursor() {
	if !c.Checked {
		c.Checked = true
		c.CheckOrder(OnAccess, RegAWLR, RegCURX, RegAWRR, RegDWWR)
		c.CheckOrder(OnAccess, RegAWTR, RegCURY, RegAWBR, RegDWHR)
	}
}

// address returns the DDRAM address under the cursor, or false if there is none.
func (c *Chip) address() (int, bool) {
	c.checkCursor()
	at := c.cursor()
	if at.X >= c.Columns || at.Y >= c.rows {
		c.Report(core.Address, "memory is accessed with the cursor outside it")
		return 0, false
	}
	return at.Y*c.Columns + at.X, true
}

// cgramAddress returns the CGRAM address that the cursor holds (§5-2, CURX and CURY).
func (c *Chip) cgramAddress() int { return int(c.Reg[RegCURY]&15)<<5 | int(c.Reg[RegCURX]&31) }

// Step moves the cursor along one axis of the active window (§5-2, AWRR).
func (c *Chip) Step(a axis) (wrapped bool) {
	if c.Reg[a.cursor] >= c.Reg[a.last] {
		c.Reg[a.cursor] = c.Reg[a.first]
		return true
	}
	c.Reg[a.cursor]++
	return false
}

// Advance moves the cursor past a byte.
func (c *Chip) Advance(downFirst bool) {
	switch {
	case !c.Is(RegMAMR, MamrAccess): // §6-10-1, note 2
		next := (c.cgramAddress() + 1) % CGRAMSize
		c.Reg[RegCURX], c.Reg[RegCURY] = byte(next&31), byte(next>>5)
	case downFirst:
		if wrapped := c.Step(Downwards); wrapped {
			c.Step(Rightwards)
		}
	default:
		if wrapped := c.Step(Rightwards); wrapped {
			c.Step(Downwards)
		}
	}
}

// store writes to the pages that have a bit in pages.
func (c *Chip) store(pages byte, addr int, b byte) {
	if pages&1 != 0 {
		c.DDRAM[0].Store(addr, b)
	}
	if pages&2 != 0 {
		c.DDRAM[1].Store(addr, b)
	}
}

// WriteAtCursor writes the byte under the cursor, in the pages or else in CGRAM.
func (c *Chip) WriteAtCursor(pages, b byte, inverse bool) {
	if pages == 0 {
		c.CGRAM.Store(c.cgramAddress(), b)
	} else if addr, ok := c.address(); ok {
		c.store(pages, addr, b^AllIf(inverse))
	}
}

// ReadAtCursor reads the byte under the cursor. If both pages are selected, it reads the first.
func (c *Chip) ReadAtCursor(pages byte) byte {
	if pages == 0 {
		return c.CGRAM.Data[c.cgramAddress()]
	}
	addr, ok := c.address()
	if !ok {
		return c.NoiseByte()
	}
	return c.DDRAM[^pages&1].Data[addr]
}

// AllIf returns a byte with every bit the same as on.
func AllIf(on bool) byte {
	if on {
		return 0xff
	}
	return 0
}

// WroteFNCR fills the active window with PNTR if asked (§5-2, FNCR).
func (c *Chip) WroteFNCR(old byte) {
	asked := c.Is(RegFNCR, FncrMCLR)
	c.Reg[RegFNCR] |= old & FncrMCLR
	if !asked {
		return
	}
	if c.Busy() {
		c.Report(core.Busy, "a clear is lost while the chip is busy")
		c.Reg[RegFNCR] &= old | ^byte(FncrMCLR)
		return
	}
	c.CheckOrder(OnAccess, RegAWLR, RegAWRR, RegDWWR)
	c.CheckOrder(OnAccess, RegAWTR, RegAWBR, RegDWHR)
	window := c.activeWindow()
	for y := window.Min.Y; y < window.Max.Y; y++ {
		for x := window.Min.X; x < window.Max.X; x++ {
			c.store(c.Reg[RegMAMR], y*c.Columns+x, c.Reg[RegPNTR])
		}
	}
	c.BusyUntil = c.Now + c.Clocks(clearStartClocks+clearClocksPerByte*int64(window.Dx()*window.Dy()))
}
