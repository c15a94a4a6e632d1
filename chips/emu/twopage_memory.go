package emu

import (
	"image"

	"raiofb/chips/emu/internal/core"
)

const (
	cgramSize = 512 // §6-10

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

var (
	rightwards = axis{regCURX, regAWLR, regAWRR, 8}
	downwards  = axis{regCURY, regAWTR, regAWBR, 1}
)

// span returns the area between four registers, edges included. It is empty if
// they are in the wrong order.
func (c *twoPage) span(left, top, right, bottom byte) image.Rectangle {
	return image.Rectangle{
		Min: image.Pt(int(c.reg[left]), int(c.reg[top])),
		Max: image.Pt(int(c.reg[right])+1, int(c.reg[bottom])+1),
	}.Intersect(c.page())
}

func (c *twoPage) activeWindow() image.Rectangle { return c.span(regAWLR, regAWTR, regAWRR, regAWBR) }
func (c *twoPage) cursor() image.Point           { return image.Pt(int(c.reg[regCURX]), int(c.reg[regCURY])) }

// checkOrder reports registers whose values do not rise, or stay level.
func (c *twoPage) checkOrder(when string, regs ...byte) {
	for i, high := range regs[1:] {
		if low := regs[i]; c.reg[low] > c.reg[high] {
			c.Reportf(core.Parameter, "%s while %s is greater than %s", when, c.registers[low].name, c.registers[high].name)
		}
	}
}

const accessed = "memory is accessed"

// checkCursor holds the cursor and the windows to §6-2-1. It runs when they are
// used, since their registers can only be written one at a time.
func (c *twoPage) checkCursor() {
	if !c.checked {
		c.checked = true
		c.checkOrder(accessed, regAWLR, regCURX, regAWRR, regDWWR)
		c.checkOrder(accessed, regAWTR, regCURY, regAWBR, regDWHR)
	}
}

// address returns the DDRAM address under the cursor, or false if there is none.
func (c *twoPage) address() (int, bool) {
	c.checkCursor()
	at := c.cursor()
	if at.X >= c.columns || at.Y >= c.rows {
		c.Report(core.Address, "memory is accessed with the cursor outside it")
		return 0, false
	}
	return at.Y*c.columns + at.X, true
}

// cgramAddress returns the CGRAM address that the cursor holds (§5-2, CURX and CURY).
func (c *twoPage) cgramAddress() int { return int(c.reg[regCURY]&15)<<5 | int(c.reg[regCURX]&31) }

// step moves the cursor along one axis of the active window (§5-2, AWRR).
func (c *twoPage) step(a axis) (wrapped bool) {
	if c.reg[a.cursor] >= c.reg[a.last] {
		c.reg[a.cursor] = c.reg[a.first]
		return true
	}
	c.reg[a.cursor]++
	return false
}

// advance moves the cursor past a byte.
func (c *twoPage) advance(downFirst bool) {
	switch {
	case !c.is(regMAMR, mamrAccess): // §6-10-1, note 2
		next := (c.cgramAddress() + 1) % cgramSize
		c.reg[regCURX], c.reg[regCURY] = byte(next&31), byte(next>>5)
	case downFirst:
		if c.step(downwards) {
			c.step(rightwards)
		}
	case c.step(rightwards):
		c.step(downwards)
	}
}

// store writes to the pages that have a bit in pages.
func (c *twoPage) store(pages byte, addr int, b byte) {
	if pages&1 != 0 {
		c.ddram[0].Store(addr, b)
	}
	if pages&2 != 0 {
		c.ddram[1].Store(addr, b)
	}
}

// poke writes the byte under the cursor, in the pages or else in CGRAM.
func (c *twoPage) poke(pages, b byte, inverse bool) {
	if pages == 0 {
		c.cgram.Store(c.cgramAddress(), b)
	} else if addr, ok := c.address(); ok {
		c.store(pages, addr, b^allIf(inverse))
	}
}

// peek reads the byte under the cursor. Of both pages, it reads the first.
func (c *twoPage) peek(pages byte) byte {
	if pages == 0 {
		return c.cgram.Data[c.cgramAddress()]
	}
	addr, ok := c.address()
	if !ok {
		return c.NoiseByte()
	}
	return c.ddram[^pages&1].Data[addr]
}

// allIf returns a byte with every bit the same as on.
func allIf(on bool) byte {
	if on {
		return 0xff
	}
	return 0
}

// wroteFNCR fills the active window with PNTR if asked (§5-2, FNCR).
func (c *twoPage) wroteFNCR(old byte) {
	asked := c.is(regFNCR, fncrMCLR)
	c.reg[regFNCR] |= old & fncrMCLR
	if !asked {
		return
	}
	if c.busy() {
		c.Report(core.Busy, "a clear is lost while the chip is busy")
		c.reg[regFNCR] &= old | ^byte(fncrMCLR)
		return
	}
	c.checkOrder(accessed, regAWLR, regAWRR, regDWWR)
	c.checkOrder(accessed, regAWTR, regAWBR, regDWHR)
	window := c.activeWindow()
	for y := window.Min.Y; y < window.Max.Y; y++ {
		for x := window.Min.X; x < window.Max.X; x++ {
			c.store(c.reg[regMAMR], y*c.columns+x, c.reg[regPNTR])
		}
	}
	c.busyUntil = c.Now + c.Clocks(clearStartClocks+clearClocksPerByte*int64(window.Dx()*window.Dy()))
}
