package ra8816

import (
	"errors"
	"image"
	"time"

	"raiofb/chips/internal/plan"
)

// memory is display memory as a plan.Chip. Where the cursor can be read, it checks that each
// run has ended where it should. A cursor that was upset during a run has put data in the
// wrong place, and the next move would hide that.
type memory struct {
	d *Driver
	// tracksCursor says that the cursor reads back, and wraps at the end of a row.
	tracksCursor bool
	// joinsRows says that a run can go on into the next row.
	joinsRows    bool
	rowBytes     int         // the bytes in a scanned row, after which the cursor wraps
	rows         int         // the rows that the chip scans
	afterLastRow image.Point // where the cursor wraps to after the last row
	origin       image.Point // added to the planner's coordinates
	rowOffset    int         // the row of memory that Y-CUR = 0 names
	at           image.Point
	row          [maxColumns]byte // bridgeGap's buffer
	checks       bool             // this run of the planner checks the cursor
	stored       bool             // this run of the planner has stored data
	// staleX and staleY say that data has been stored since X-CUR or Y-CUR was last checked.
	staleX, staleY bool
}

// probeCursor finds out how the cursor wraps. It writes zeros, so memory must be blank.
func (d *Driver) probeCursor() error {
	scan := scanSize(d.panel)
	d.memory = memory{d: d, rowBytes: scan.X / 8, rows: scan.Y}
	m := &d.memory
	if !d.readsBack {
		return nil
	}
	next, err := m.cursorAfterRow(0)
	m.tracksCursor = next == image.Pt(0, 1)
	if m.tracksCursor {
		m.afterLastRow, err = m.cursorAfterRow(m.rows - 1)
	}
	return err
}

// cursorAfterRow blanks the last byte of a row, and returns where that leaves the cursor.
func (m *memory) cursorAfterRow(y int) (image.Point, error) {
	if err := errors.Join(m.d.move(m.rowBytes-1, y), m.d.store([]byte{0})); err != nil {
		return image.Point{}, err
	}
	x, errX := m.d.read(regXCUR)
	row, errY := m.d.read(regYCUR)
	return image.Pt(int(x), int(row)), errors.Join(errX, errY)
}

// Move implements plan.Chip.
func (m *memory) Move(x, y int) error {
	move := m.d.speed.register
	if m.checks {
		move += m.d.speed.check
	}
	to := m.at
	takes := time.Duration(0)
	if x != plan.Keep {
		x += m.origin.X
		to.X = x
		takes += move
	}
	if y != plan.Keep {
		y += m.origin.Y - m.rowOffset
		if y < 0 {
			y += m.d.panel.Height
		}
		to.Y = y
		takes += move
	}
	if gap, ok := m.gapTo(to); ok && time.Duration(gap)*m.d.speed.data <= takes {
		return m.bridgeGap(gap)
	}
	if err := m.check(x != plan.Keep, y != plan.Keep); err != nil {
		return err
	}
	m.at = to
	return m.d.move(x, y)
}

// gapTo returns the number of bytes from the end of the last run to a position, and whether
// bridgeGap can get there. The planner does not know that a run can continue through scanned
// bytes beside the glass, or round the ring, and a checked move can take as long as hundreds
// of bytes.
func (m *memory) gapTo(to image.Point) (gap int, ok bool) {
	if !m.tracksCursor || !m.stored || m.d.message != nil { // the page does not hold a message's characters
		return 0, false
	}
	gap = (to.Y-m.at.Y)*m.rowBytes + to.X - m.at.X
	if gap < 0 {
		return gap + m.rows*m.rowBytes, m.afterLastRow == image.Point{}
	}
	return gap, true
}

// bridgeGap advances the cursor by gap bytes, by rewriting what memory already holds.
func (m *memory) bridgeGap(gap int) error {
	stride, height := m.d.stride, m.d.panel.Height
	for gap > 0 {
		clear(m.row[:])
		if m.at.Y < height {
			copy(m.row[:stride], m.d.page.Bytes()[(m.at.Y+m.rowOffset)%height*stride:])
		}
		piece := m.row[m.at.X:min(m.at.X+gap, m.rowBytes)]
		if err := m.Store(piece); err != nil {
			return err
		}
		gap -= len(piece)
	}
	return nil
}

// SetDirection implements plan.Chip. The cursor only ever goes right.
func (m *memory) SetDirection(bool) error { return nil }

// Store implements plan.Chip.
func (m *memory) Store(data []byte) error {
	end := m.at.X + len(data)
	m.at = image.Pt(end%m.rowBytes, m.at.Y+end/m.rowBytes)
	if m.at.Y == m.rows {
		m.at = m.afterLastRow
	}
	m.stored = true
	m.staleX, m.staleY = m.checks, m.checks
	return m.d.store(data)
}

// check compares X-CUR if x is set, and Y-CUR if y is set, with the expected position.
func (m *memory) check(x, y bool) error {
	if x && m.staleX {
		m.staleX = false
		if err := m.d.expect(regXCUR, byte(m.at.X)); err != nil {
			return err
		}
	}
	if y && m.staleY {
		m.staleY = false
		return m.d.expect(regYCUR, byte(m.at.Y))
	}
	return nil
}

// runPlanner calls send, which uses the planner, with the cursor's position unknown at first.
// If check is set and the cursor reads back, each run is checked.
func (d *Driver) runPlanner(check bool, send func() error) error {
	m := &d.memory
	d.planner.CursorLost()
	m.origin = image.Point{}
	if d.message != nil {
		m.origin = d.messageOrigin()
	}
	m.rowOffset = 0
	if d.writesFollowOffset() {
		m.rowOffset = d.top
	}
	m.checks = check && m.tracksCursor
	m.stored = false
	m.staleX, m.staleY = false, false
	return errors.Join(send(), m.check(true, true))
}

// update is sendPage with the cursor checked.
func (d *Driver) update(want []byte, pause func() error) error {
	return d.runPlanner(true, func() error { return d.sendPage(want, pause) })
}

// sendPage sends what differs from want, which is in memory order. It goes from the top of the
// glass down, so no run wraps from the bottom of the glass to its top.
func (d *Driver) sendPage(want []byte, pause func() error) error {
	top := d.top * d.stride
	if err := d.planner.Update(d.page, top, want[top:], pause); err != nil || top == 0 {
		return err
	}
	return d.planner.Update(d.page, 0, want[:top], pause)
}
