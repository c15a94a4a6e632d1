// Package plan works out the cheapest way to bring display memory up to date, and sends it.
// Nothing here allocates after New and NewPage.
//
// A Page is the shadow of the memory. A Planner compares it with the wanted picture, and sends
// the bytes that differ as runs, each along a row or down a column. A base is the address in
// the page of the picture's first byte.
package plan

import (
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// Costs describes a chip's cursor. The figures are bus cycles, or any other unit
// in which one byte of data costs 1.
type Costs struct {
	// Low, High and Both are the costs of setting X alone, Y alone, and the two.
	// X alone is set only if that costs less than the two.
	Low, High, Both int
	// Linear says that the cursor is not X and Y but the two bytes of an address,
	// of which the high one cannot be set alone. It implies Wrap.
	Linear bool
	Wrap   bool // a row run goes on from the end of one row to the start of the next
	// Redirect is the cost of changing between row runs and column runs, or 0 if the
	// chip has no column runs.
	Redirect int
	Open     int // the cost of starting to write again after a move, a turn or a pause
	// Pause is the most cycles that are sent between two calls of an update's pause function.
	Pause int
}

// PauseCycles returns a Costs.Pause that lasts about a millisecond, but is not below least.
// More frequent pauses would not get keys polled any sooner, and each pause reads the clock.
func PauseCycles(t gpio.Times, least int) int {
	if t.Data <= 0 {
		return least
	}
	return max(int(time.Millisecond/t.Data), least)
}

// Keep is passed to Chip.Move for a half of the cursor that already has the right value.
const Keep = -1

// Chip carries out a plan.
type Chip interface {
	// Move sets X and Y, or the low and high bytes of the address. One may be Keep.
	Move(low, high int) error
	// SetDirection makes the cursor go down or right. It is not called if Costs.Redirect is 0.
	SetDirection(down bool) error
	// Store writes data from the cursor on. It must first open the write if any
	// other access, its own or the driver's, has closed it.
	Store(data []byte) error
}

// Planner updates the pages of one chip, and follows its cursor.
type Planner struct {
	chip       Chip
	cursor     cursor
	cover      cover
	column     []byte // the data of a column run
	sincePause int    // cycles sent since the last pause
}

// New returns a planner for pictures of at most the given rows, each of stride bytes. Byte x
// of row y has the address y*stride + x.
func New(chip Chip, c Costs, stride, rows int) *Planner {
	c.Wrap = c.Wrap || c.Linear
	c.Pause = max(c.Pause, c.Redirect+c.Both+c.Open+1)
	g := newGeometry(c, stride, rows)
	return &Planner{chip: chip, cursor: cursor{geometry: g, addr: unknownAddr}, cover: newCover(g), column: make([]byte, rows)}
}

// CursorLost tells the planner that the cursor's address and direction may have been changed by
// something else. It may be called during a pause.
func (p *Planner) CursorLost() {
	p.cursor.addr = unknownAddr
	p.cursor.direction = unknownDirection
}

// CursorMoved tells the planner that something else has changed the cursor's address, but not its
// direction.
func (p *Planner) CursorMoved() { p.cursor.addr = unknownAddr }

// Reserve counts cycles that the driver is about to send in the middle of an update. If they
// would exceed Costs.Pause, it first calls pause, unless that is nil.
func (p *Planner) Reserve(cycles int, pause func() error) error {
	if pause == nil {
		return nil
	}
	p.sincePause += cycles
	if p.sincePause <= p.cursor.Pause {
		return nil
	}
	p.sincePause = cycles
	return pause()
}

// Cost returns what Update would spend, apart from reopening after pauses. base
// is 0 unless the cursor is Linear.
func (p *Planner) Cost(page *Page, base int, want []byte) int {
	_, cost := p.cover.best(p.cursor, page, base, want)
	return cost
}

// RowCost returns the cost with row runs alone. It is never below Cost, and takes
// a fraction of the time.
func (p *Planner) RowCost(page *Page, base int, want []byte) int {
	_, cost := p.cover.byRows(p.cursor, page, base, want)
	return cost
}

// Update makes the page hold want from base on. It calls pause, if not nil, between pieces,
// and stops if that returns an error. If the chip returns an error, the whole page becomes
// untrusted.
func (p *Planner) Update(page *Page, base int, want []byte, pause func() error) error {
	runs, _ := p.cover.best(p.cursor, page, base, want)
	for _, r := range runs {
		data := want[r.start:]
		if r.down {
			for i := range r.length {
				p.column[i] = data[int(i)*p.cursor.stride]
			}
			data = p.column
		}
		if err := p.send(page, base+int(r.start), r.down, data[:r.length], pause); err != nil {
			return err
		}
	}
	return nil
}

// Send writes data as one row run from addr on, whatever is there. It may be
// longer than a picture, but must not pass the end of a row unless runs wrap.
func (p *Planner) Send(page *Page, addr int, data []byte, pause func() error) error {
	return p.send(page, addr, false, data, pause)
}

// CheckSize refuses a picture that is not packed for a glass of the given size.
func CheckSize(b *chips.Bitmap, width, height int) error {
	stride := (width + 7) / 8
	if b == nil {
		return fmt.Errorf("there is no picture for the %dx%d panel", width, height)
	}
	if b.Width != width || b.Height != height || b.Stride != stride || len(b.Pix) != stride*height ||
		b.Fine != nil && len(b.Fine) != len(b.Pix) {
		return fmt.Errorf("a %dx%d picture of %d bytes does not fit the %dx%d panel", b.Width, b.Height, len(b.Pix), width, height)
	}
	return nil
}

func (p *Planner) send(page *Page, addr int, down bool, data []byte, pause func() error) error {
	c := &p.cursor
	for len(data) > 0 {
		s := c.setupFor(addr, down, len(data))
		room := c.Pause - p.sincePause - max(s.cost, c.Open)
		if pause == nil {
			room = len(data)
		} else if room < 1 {
			p.sincePause = 0
			if err := pause(); err != nil {
				return err
			}
			continue
		}
		piece := data[:min(room, len(data))]
		if err := p.emit(s, down, piece); err != nil {
			// A failed cycle may have written to any address.
			page.InvalidateAll()
			p.CursorLost()
			return err
		}
		c.advance(s, addr, down, len(piece))
		if pause != nil {
			p.sincePause += max(s.cost, c.Open) + len(piece)
		}
		step := 1
		if down {
			step = c.stride
		}
		page.record(addr, step, piece)
		addr += step * len(piece)
		data = data[len(piece):]
	}
	return nil
}

func (p *Planner) emit(s setup, down bool, data []byte) error {
	if s.turn {
		if err := p.chip.SetDirection(down); err != nil {
			return err
		}
	}
	if s.low != Keep || s.high != Keep {
		if err := p.chip.Move(s.low, s.high); err != nil {
			return err
		}
	}
	return p.chip.Store(data)
}
