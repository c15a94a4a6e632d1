package plan

// geometry is what stays the same for a chip.
type geometry struct {
	Costs
	stride, rows int
	span         int    // the addresses that share a high half
	perSpan      uint32 // 2^31 / span, rounded up, since ARMv6 cannot divide
	end          int    // of the addresses
}

func newGeometry(c Costs, stride, rows int) *geometry {
	g := &geometry{Costs: c, stride: stride, rows: rows, span: stride, end: stride * rows}
	if c.Linear {
		g.span = 1 << 8
		g.end = 1 << 16
	}
	g.perSpan = uint32((1<<31 + int64(g.span) - 1) / int64(g.span))
	return g
}

// high returns the high half of the cursor for an address. It is exact for any display memory:
// while addr*span is below 2^31.
func (g *geometry) high(addr int) int {
	return int(uint64(2*uint32(addr)) * uint64(g.perSpan) >> 32)
}

// halves splits an address as the chip's cursor does.
func (g *geometry) halves(addr int) (low, high int) {
	high = g.high(addr)
	return addr - high*g.span, high
}

// lost is the address of a cursor that could be anywhere.
const lost = -1

type heading uint8

const (
	unsure heading = iota
	rightward
	downward
)

func headingOf(down bool) heading {
	if down {
		return downward
	}
	return rightward
}

// cursor is a model of the chip's. A copy of it serves to price a plan.
type cursor struct {
	*geometry
	at      int
	heading heading
}

// steps is what must be sent before a run.
type steps struct {
	turn      bool
	low, high int
	cost      int
}

// reach returns the steps before n bytes from addr on. One byte can be written
// in either direction.
func (c *cursor) reach(addr int, down bool, n int) steps {
	s := steps{low: Keep, high: Keep}
	if c.Turn != 0 && c.heading != headingOf(down) && (n > 1 || c.heading == unsure) {
		s.turn = true
		s.cost = c.Turn
	}
	if addr != c.at {
		s.low, s.high = c.halves(addr)
		switch low, high := c.halves(c.at); {
		case c.at != lost && high == s.high && c.Low < c.Both:
			s.high = Keep
			s.cost += c.Low
		case c.at != lost && low == s.low && !c.Linear:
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

// pass follows the cursor through s and n bytes from addr on. Where it goes past
// an edge that the chip is not known to wrap at, it is lost.
func (c *cursor) pass(s steps, addr int, down bool, n int) {
	if s.turn {
		c.heading = headingOf(down)
	}
	if c.heading == downward {
		n *= c.stride
	}
	c.at = addr + n
	if c.at >= c.end || !c.Wrap && c.heading != downward && c.high(c.at)*c.span == c.at {
		c.at = lost
	}
}

// price returns the cost of sending runs in that order.
func (c cursor) price(runs []run, base int) int {
	cost := 0
	for _, r := range runs {
		addr, n := base+int(r.start), int(r.length)
		s := c.reach(addr, r.down, n)
		c.pass(s, addr, r.down, n)
		cost += s.cost + n
	}
	return cost
}
