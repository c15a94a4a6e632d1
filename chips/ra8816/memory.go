package ra8816

import (
	"errors"
	"image"

	"raiofb/chips/internal/plan"
)

// memory is display memory as a plan.Chip. Where the cursor can be read, it makes
// sure that each run has ended where it should. A cursor that was upset on the
// way has put data in the wrong place, and the next move would hide that.
type memory struct {
	d *Driver
	// follows says that the cursor reads back, and wraps at the end of a row.
	follows bool
	across  int         // the bytes at which it does
	rows    int         // that the chip scans
	home    image.Point // where it goes after the last of them
	origin  image.Point // of the planner's places
	at      image.Point
	// staleX and staleY say that data has been stored since that half was looked at.
	staleX, staleY bool
}

// tryCursor finds out how the cursor moves, in memory that must be blank.
func (d *Driver) tryCursor() error {
	scan := scanSize(d.panel)
	d.memory = memory{d: d, across: scan.X / 8, rows: scan.Y}
	m := &d.memory
	if !d.readsBack {
		return nil
	}
	next, err := m.afterRow(0)
	m.follows = next == image.Pt(0, 1)
	if m.follows {
		m.home, err = m.afterRow(m.rows - 1)
	}
	return err
}

// newPlanner prices the cursor. wraps says that it goes on from the end of the scan's row.
func (d *Driver) newPlanner(wraps bool) {
	p, m := d.panel, &d.memory
	// A pause comes every few frames of a serial bus, which may take 1 ms each.
	c := plan.Costs{Low: 2, High: 2, Both: 4, Pause: 32}
	if !p.Bus.Parallel() {
		c.Both, c.Pause = 3, 6
	}
	if m.follows {
		c.Low *= 2
		c.High *= 2
		c.Both *= 2
	}
	c.Wrap = wraps && m.across == d.stride
	d.planner = plan.New(m, c, d.stride, p.Height)
}

// afterRow blanks the last byte of a row, and returns where that leaves the cursor.
func (m *memory) afterRow(y int) (image.Point, error) {
	if err := errors.Join(m.d.move(m.across-1, y), m.d.store([]byte{0})); err != nil {
		return image.Point{}, err
	}
	x, errX := m.d.read(regXCUR)
	row, errY := m.d.read(regYCUR)
	return image.Pt(int(x), int(row)), errors.Join(errX, errY)
}

// Move implements plan.Chip.
func (m *memory) Move(x, y int) error {
	if err := m.check(x != plan.Keep, y != plan.Keep); err != nil {
		return err
	}
	if x != plan.Keep {
		x += m.origin.X
		m.at.X = x
	}
	if y != plan.Keep {
		y += m.origin.Y
		m.at.Y = y
	}
	return m.d.move(x, y)
}

// Turn implements plan.Chip. The cursor only ever goes right.
func (m *memory) Turn(bool) error { return nil }

// Store implements plan.Chip.
func (m *memory) Store(data []byte) error {
	end := m.at.X + len(data)
	m.at = image.Pt(end%m.across, m.at.Y+end/m.across)
	if m.at.Y == m.rows {
		m.at = m.home
	}
	m.staleX, m.staleY = m.follows, m.follows
	return m.d.store(data)
}

// check compares the named halves of the cursor with where they should be.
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

// planned runs calls of the planner, which starts from an unknown cursor.
func (d *Driver) planned(send func() error) error {
	d.planner.Lost()
	d.memory.origin = image.Point{}
	if d.message != nil {
		d.memory.origin = d.turnedOrigin()
	}
	d.memory.staleX, d.memory.staleY = false, false
	return errors.Join(send(), d.memory.check(true, true))
}

// update sends what differs from want.
func (d *Driver) update(want []byte, pause func() error) error {
	return d.planned(func() error { return d.planner.Update(d.page, 0, want, pause) })
}
