package twopage

import (
	"bytes"
	"time"

	"raiofb/chips/internal/limit"
)

// fillRows returns the most rows that the chip may fill between two pauses, or 0 if the
// hardware fill is not to be used.
func (d *Driver) fillRows() int {
	if row := d.fillTime(1); row != 0 && !d.link.hasOverrides() {
		return max(int((pauseWait-busySetup)/row), 1)
	}
	return 0
}

func (d *Driver) fillTime(rows int) time.Duration {
	const startUp = 8 // in bytes; it matters for a narrow page
	return limit.Clocks(FillClocks.In(d.panel)*(d.mem.stride+startUp)*rows, d.panel.Clock)
}

// estimateFillCost returns the bytes that could be sent in the longest time that filling a
// page takes.
func (d *Driver) estimateFillCost() int {
	const bandCycles = 12 // for the window, the cursor and FNCR
	rows := d.fillRows()
	if rows == 0 {
		return 0
	}
	s := d.link.speed
	bands := (d.page.Y + rows - 1) / rows
	band := busySetup + bandCycles*s.data
	if d.link.reads() {
		band += awaitSteps * s.read
	}
	return bandCycles + s.cycles(d.fillTime(d.page.Y)+time.Duration(bands)*band)
}

// mayFill reports whether a fill may be used while the glass is showing. A fill ignores the
// scan, which causes snow (§6-14), and the RA8803 needs PNTR for gray.
func (d *Driver) mayFill() bool { return d.fillRows() != 0 && !d.mode.NoSnow && !d.mode.Gray }

// minFillRows is the fewest rows of a fill, since AWTR must stay below EFh (§5-2).
const minFillRows = 2

// fill makes the chip set the rows top <= y < end of a page to a pattern.
func (d *Driver) fill(page, top, end int, pattern byte) {
	l := &d.link
	band := d.fillRows()
	d.mem.selectPage(page)
	d.mode.Filling = true
	d.mode.Pattern = pattern
	for y := top; y < end && l.abortErr() == nil; y += band {
		d.mem.top = min(y, end-minFillRows)
		d.mem.bottom = min(y+band, end) - 1
		d.mem.down = false
		rows := d.mem.bottom + 1 - d.mem.top
		d.apply()
		d.mem.setCursor(0, d.mem.top)
		l.pauseIfDue(2+awaitCycles, busySetup+d.fillTime(rows))
		fncr := l.regs[regFNCR].value
		l.Write(regFNCR, fncr|fncrMCLR)
		l.stores++
		l.regs[regFNCR].value = fncr // the bit clears itself
		d.await(d.fillTime(rows), true)
	}
	d.enterGraphics()
}

// fillPage sets a whole page to a pattern.
func (d *Driver) fillPage(page int, pattern byte) {
	shadow := d.mem.pages[page]
	shadow.InvalidateAll()
	if d.fillRows() == 0 {
		d.mem.update(page, bytes.Repeat([]byte{pattern}, d.mem.size()))
		return
	}
	d.fill(page, 0, d.page.Y, pattern)
	if d.link.abortErr() == nil {
		shadow.Filled(pattern)
	}
}

// clearPages clears both pages, outside gray mode, in which no fill is documented.
func (d *Driver) clearPages() {
	d.mode.Gray = false
	if !d.extended() {
		d.mem.view = mamrShow1
	}
	d.enterGraphics()
	d.fillPage(0, 0)
	d.fillPage(1, 0)
	if d.gray != nil {
		clear(d.gray.sent)
		d.gray.known = d.link.abortErr() == nil
	}
}

const (
	busySetup   = time.Microsecond // table 6-16, tBST
	awaitSteps  = 4                // polls of a busy chip within the worst-case time
	awaitCycles = 2 * awaitSteps
)

// await waits for a fill or a character that takes no longer than safe. The BUSY pin can only
// shorten the wait, and only after it has been seen active, so a pin that is stuck at either
// level does no harm.
func (d *Driver) await(safe time.Duration, fill bool) {
	l := &d.link
	step := safe / awaitSteps
	l.Wait(busySetup)
	pin := d.busyPin()
	for n := 1; n <= 4*awaitSteps; n++ {
		l.Wait(step)
		if pin && !d.busyPin() {
			return
		}
		busy := n < awaitSteps
		if l.reads() && (!pin || !busy) {
			if answer, known := d.chip.Busy(l, fill); known {
				busy = answer
			}
		}
		if !busy {
			return
		}
	}
	l.rewriteDue = true
}

// busyPin reports whether BUSY is wired and active, which is low.
func (d *Driver) busyPin() bool {
	if d.link.port.Busy == nil {
		return false
	}
	high, err := d.link.port.Busy()
	return err == nil && !high
}
