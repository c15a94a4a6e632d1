package plan

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"
)

var cursors = map[string]Costs{
	"linear":      {Low: 2, Both: 3, Linear: true, Redirect: 1, Open: 1, Pause: 32},
	"x and y":     {Low: 2, High: 2, Both: 4, Wrap: true, Redirect: 2, Open: 1, Pause: 32},
	"always open": {Low: 2, High: 2, Both: 4, Wrap: true, Redirect: 2, Pause: 32},
	"rows only":   {Low: 2, High: 2, Both: 4, Pause: 8},
}

var errBus = errors.New("bus error")

// model is a chip with the given costs. Its cursor jumps to an invalid address at every edge
// at which the costs do not promise a wrap.
type model struct {
	Costs
	stride     int
	memory     []byte
	low, high  int
	down, open bool
	cycles     int
	failAt     int // the cycle count from which stores fail, if not 0
}

func newModel(c Costs, stride, size int) *model {
	return &model{Costs: c, stride: stride, memory: bytes.Repeat([]byte{0x5a}, size), low: 1 << 20, high: 1 << 10, down: c.Redirect != 0}
}

func (m *model) Move(low, high int) error {
	switch {
	case high == Keep:
		m.low = low
		m.cycles += m.Low
	case low == Keep && !m.Linear:
		m.high = high
		m.cycles += m.High
	default:
		m.low, m.high = low, high
		m.cycles += m.Both
	}
	m.open = false
	return nil
}

func (m *model) SetDirection(down bool) error {
	m.down = down
	m.open = false
	m.cycles += m.Redirect
	return nil
}

func (m *model) Store(data []byte) error {
	if !m.open {
		m.open = true
		m.cycles += m.Open
	}
	if m.failAt != 0 && m.cycles >= m.failAt {
		m.memory[0]++
		return errBus
	}
	split := m.stride
	if m.Linear {
		split = 256
	}
	for _, b := range data {
		addr := m.high*split + m.low
		m.memory[addr] = b
		if m.down {
			addr += m.stride
		} else {
			addr++
			if !m.Wrap && !m.Linear && addr%m.stride == 0 {
				addr = 1 << 20
			}
		}
		m.low, m.high = addr%split, addr/split
		m.cycles++
	}
	return nil
}

// changeRandomly changes a few rectangles of a picture, some densely and some not.
func changeRandomly(r *rand.Rand, pix []byte, stride int) {
	rows := len(pix) / stride
	for range r.IntN(6) {
		x0, y0 := r.IntN(stride), r.IntN(rows)
		density := 1 + r.IntN(4)
		x1, y1 := x0+r.IntN(stride-x0)>>r.IntN(4), y0+r.IntN(rows-y0)>>r.IntN(4)
		for y := y0; y <= y1; y++ {
			for x := x0; x <= x1; x++ {
				if r.IntN(density) == 0 {
					pix[y*stride+x] = byte(r.Uint32())
				}
			}
		}
	}
}

func TestUpdatesAreRightAndCostWhatWasEstimated(t *testing.T) {
	for name, costs := range cursors {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			for range 60 {
				stride, rows := 1+r.IntN(50), 1+r.IntN(70)
				base := 0
				if costs.Linear {
					base = r.IntN(1<<16 - stride*rows + 1)
				}
				want := make([]byte, stride*rows)
				m, page := newModel(costs, stride, base+len(want)), NewPage(base+len(want))
				p := New(m, costs, stride, rows)
				for range 15 {
					changeRandomly(r, want, stride)
					before, changed := m.cycles, page.Changed(base, want)
					cost, byRows := p.Cost(page, base, want), p.RowCost(page, base, want)
					if err := p.Update(page, base, want, nil); err != nil {
						t.Fatal(err)
					}
					if !bytes.Equal(m.memory[base:], want) {
						t.Fatalf("%dx%d: memory is wrong", stride, rows)
					}
					if spent := m.cycles - before; spent != cost || cost > byRows || cost < changed || (cost == 0) != (changed == 0) {
						t.Fatalf("%dx%d: %d changed, spent %d, estimated %d, by rows %d", stride, rows, changed, spent, cost, byRows)
					}
				}
			}
		})
	}
}

func TestShapesGetTheirCheapestRuns(t *testing.T) {
	type box struct{ x, y, w, h int }
	for _, c := range []struct {
		name, cursor string
		boxes        []box
		want         int
	}{
		{"a character", "linear", []box{{5, 8, 1, 8}}, 1 + 3 + 1 + 8},
		{"a character", "x and y", []box{{5, 8, 1, 8}}, 2 + 4 + 1 + 8},
		{"a character", "rows only", []box{{5, 8, 1, 8}}, 8 * (4 + 1)},
		{"a short gap", "linear", []box{{0, 0, 4, 1}, {6, 0, 4, 1}}, 1 + 3 + 1 + 10},
		{"a long gap", "linear", []box{{0, 0, 4, 1}, {20, 0, 4, 1}}, 1 + 3 + 1 + 4 + 2 + 1 + 4},
		{"whole rows", "x and y", []box{{0, 3, 40, 2}}, 2 + 4 + 1 + 80},
		{"whole rows", "rows only", []box{{0, 3, 40, 2}}, 2 * (4 + 40)},
		{"one column twice", "always open", []box{{7, 0, 1, 8}, {7, 30, 1, 8}}, 2 + 4 + 8 + 2 + 8},
		{"a row and a column", "linear", []box{{0, 0, 30, 1}, {9, 10, 1, 30}}, 2 * (1 + 3 + 1 + 30)},
	} {
		want := make([]byte, 40*60)
		for _, b := range c.boxes {
			for y := range b.h {
				fill(want[(b.y+y)*40+b.x:][:b.w], 0xff)
			}
		}
		page := NewPage(len(want))
		page.Filled(0)
		if got := New(nil, cursors[c.cursor], 40, 60).Cost(page, 0, want); got != c.want {
			t.Errorf("%s, %s: %d cycles, want %d", c.name, c.cursor, got, c.want)
		}
	}
}

func TestPausesComeInTimeAndMayDisturbTheCursor(t *testing.T) {
	for name, costs := range cursors {
		r := rand.New(rand.NewPCG(3, 4))
		want := make([]byte, 20*50)
		m, page := newModel(costs, 20, len(want)), NewPage(len(want))
		p := New(m, costs, 20, 50)
		last, longest := 0, 0
		pause := func() error {
			longest = max(longest, m.cycles-last)
			last = m.cycles
			m.open = false
			if r.IntN(4) == 0 {
				m.low, m.high = 1, 1
				m.down = costs.Redirect != 0
				p.CursorLost()
			}
			return nil
		}
		for range 100 {
			changeRandomly(r, want, 20)
			if err := p.Update(page, 0, want, pause); err != nil || !bytes.Equal(m.memory, want) {
				t.Fatalf("%s: memory is wrong, or %v", name, err)
			}
		}
		longest = max(longest, m.cycles-last)
		if longest != costs.Pause {
			t.Errorf("%s: up to %d cycles between pauses, want %d", name, longest, costs.Pause)
		}
	}
}

func TestOnlyWhatWasSentIsTrusted(t *testing.T) {
	costs, want := cursors["x and y"], bytes.Repeat([]byte{1}, 200)
	m, page := newModel(costs, 10, 200), NewPage(200)
	p := New(m, costs, 10, 20)
	stop := errors.New("stop")
	if err := p.Update(page, 0, want, func() error { return stop }); !errors.Is(err, stop) {
		t.Fatalf("got %v from an update that was stopped", err)
	}
	if left := page.Changed(0, want); left != CountDiffering(m.memory, want) || left == 200 {
		t.Errorf("%d bytes are left to send, but %d differ", left, CountDiffering(m.memory, want))
	}
	m.failAt = 1
	if err := p.Update(page, 0, want, nil); !errors.Is(err, errBus) {
		t.Fatalf("got %v from a failing bus", err)
	}
	m.failAt = 0
	if err := p.Update(page, 0, want, nil); err != nil || !bytes.Equal(m.memory, want) {
		t.Errorf("the stray write was not repaired, or %v", err)
	}
}

func TestUpdatesDoNotAllocate(t *testing.T) {
	for name, costs := range cursors {
		r := rand.New(rand.NewPCG(5, 6))
		want := make([]byte, 40*60)
		page := NewPage(len(want))
		p := New(newModel(costs, 40, len(want)), costs, 40, 60)
		if n := testing.AllocsPerRun(50, func() {
			changeRandomly(r, want, 40)
			if err := p.Update(page, 0, want, nil); err != nil {
				t.Fatal(err)
			}
		}); n != 0 {
			t.Errorf("%s: %v allocations an update", name, n)
		}
	}
}

func TestAnAddressIsSplitAsByDivision(t *testing.T) {
	for stride := 1; stride <= 256; stride++ {
		g := newGeometry(Costs{}, stride, 1)
		for addr := 0; addr < 1<<17; addr += stride {
			if first, last := g.high(addr), g.high(addr+stride-1); first != addr/stride || last != first {
				t.Fatalf("the row from %d, of %d bytes, is numbered %d and %d", addr, stride, first, last)
			}
		}
	}
}
