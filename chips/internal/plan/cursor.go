package plan

// geometry holds a chip's costs and the layout of its addresses, which never change.
type geometry struct {
	Costs
	stride, rows   int
	span           int    // how many addresses share a high half of the cursor
	spanReciprocal uint32 // 2^31 / span, rounded up, since ARMv6 has no divide instruction
	end            int    // one past the last address
}

func newGeometry(c Costs, stride, rows int) *geometry {
	g := &geometry{Costs: c, stride: stride, rows: rows, span: stride, end: stride * rows}
	if c.Linear {
		g.span = 1 << 8
		g.end = 1 << 16
	}
	g.spanReciprocal = uint32((1<<31 + int64(g.span) - 1) / int64(g.span))
	return g
}

// high returns the high half of the cursor for an address, which is addr / span. The result is
// exact while addr*span is below 2^31, which holds for any display memory.
func (g *geometry) high(addr int) int {
	return int(uint64(2*uint32(addr)) * uint64(g.spanReciprocal) >> 32)
}

// halves splits an address as the chip's cursor does.
func (g *geometry) halves(addr int) (low, high int) {
	high = g.high(addr)
	return addr - high*g.span, high
}

// unknownAddr is the address of a cursor that could be anywhere.
const unknownAddr = -1

type direction uint8

const (
	unknownDirection direction = iota
	rightward
	downward
)

func directionOf(down bool) direction {
	if down {
		return downward
	}
	return rightward
}

// cursor models the chip's cursor. Plans are costed on a copy of it.
type cursor struct {
	*geometry
	addr      int
	direction direction
}

// setup is the commands that must be sent before a run's data, and their cost.
type setup struct {
	turn      bool
	low, high int
	cost      int
}

// setupFor returns the setup for a run of n bytes from addr on. A single byte can be written
// in either direction.
func (c *cursor) setupFor(addr int, down bool, n int) setup {
	s := setup{low: Keep, high: Keep}
	if c.Redirect != 0 && c.direction != directionOf(down) && (n > 1 || c.direction == unknownDirection) {
		s.turn = true
		s.cost = c.Redirect
	}
	if addr != c.addr {
		s.low, s.high = c.halves(addr)
		switch low, high := c.halves(c.addr); {
		case c.addr != unknownAddr && high == s.high && c.Low < c.Both:
			s.high = Keep
			s.cost += c.Low
		case c.addr != unknownAddr && low == s.low && !c.Linear:
			s.low = Keep
			s.cost += c.High
		default:
			s.cost += c.Both
		}
	}
	if s.cost != 0 {
		s.cost += c.Open
	}
	return s
}

// advance updates the model for s and a run of n bytes from addr on. The address becomes
// unknown if the cursor passes an edge at which the chip is not known to wrap.
func (c *cursor) advance(s setup, addr int, down bool, n int) {
	if s.turn {
		c.direction = directionOf(down)
	}
	if c.direction == downward {
		n *= c.stride
	}
	c.addr = addr + n
	if c.addr >= c.end || !c.Wrap && c.direction != downward && c.high(c.addr)*c.span == c.addr {
		c.addr = unknownAddr
	}
}

// cost returns the cost of sending runs in the given order.
func (c cursor) cost(runs []run, base int) int {
	cost := 0
	for _, r := range runs {
		addr, n := base+int(r.start), int(r.length)
		s := c.setupFor(addr, r.down, n)
		c.advance(s, addr, r.down, n)
		cost += s.cost + n
	}
	return cost
}
