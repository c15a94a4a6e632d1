// Package mask computes pictures of one bit a pixel from one another, 32 pixels
// at a time. After a change it computes again only what the change can reach.
package mask

import (
	"image"
	"math/bits"
)

// MaxReach is how far a step may look in each direction.
const MaxReach = 24

// Mask has a bit for each pixel. It is stored as strips 32 pixels wide: a word is
// one row of a strip, with its leftmost pixel highest. Outside the picture it is 0.
type Mask struct {
	// Changed holds all that the last Update changed.
	Changed image.Rectangle
	grid    *Grid
	words   []uint32
}

// Rows returns rows top to bottom of a strip. They may lie up to MaxReach
// outside the picture, and the strip may be the one next to it.
func (m *Mask) Rows(strip, top, bottom int) []uint32 {
	if strip < 0 || strip >= m.grid.strips {
		return m.grid.zeros[:bottom-top]
	}
	start := strip*m.grid.pitch + MaxReach
	return m.words[start+top : start+bottom]
}

// Word returns row y of a strip of the picture.
func (m *Mask) Word(strip, y int) uint32 { return m.words[strip*m.grid.pitch+MaxReach+y] }

// Has reports whether a pixel of the picture is set.
func (m *Mask) Has(x, y int) bool { return int32(m.Word(x>>5, y)<<(x&31)) < 0 }

// Part is what a step has to compute: some columns of some rows of one strip.
type Part struct {
	Strip, Top, Bottom int
	Columns            uint32
}

// Of returns the rows of m that lie in the part.
func (p Part) Of(m *Mask) []uint32 { return m.Rows(p.Strip, p.Top, p.Bottom) }

// Moved returns the part that lies so many strips to the right and rows down.
func (p Part) Moved(strips, rows int) Part {
	return Part{p.Strip + strips, p.Top + rows, p.Bottom + rows, p.Columns}
}

// Taller returns the part with so many more rows above and below.
func (p Part) Taller(rows int) Part { return Part{p.Strip, p.Top - rows, p.Bottom + rows, p.Columns} }

// Input is something that a step reads, and how far from a pixel it does so.
type Input struct {
	Changed      *image.Rectangle
	Across, Down int
}

// Within makes m the input of a step that looks so far across and down.
func (m *Mask) Within(across, down int) Input { return Input{&m.Changed, across, down} }

// Here makes m the input of a step that reads it only at the pixel being computed.
func (m *Mask) Here() Input { return m.Within(0, 0) }

// Compute fills one slice for each mask that its step makes, with a word for each
// row of the part. Bits outside the part's columns are ignored.
type Compute func(part Part, out [][]uint32)

type step struct {
	inputs  []Input
	outputs []*Mask
	compute Compute
	area    *image.Rectangle
}

// Grid holds the steps that make masks of one size, in the order they were added.
type Grid struct {
	bounds image.Rectangle
	strips int
	pitch  int // words from one strip to the next
	zeros  []uint32
	steps  []step
	spare  [][]uint32 // a strip for each output of the step that has most
	out    [][]uint32 // the rows of spare in use
}

// NewGrid returns a grid without steps.
func NewGrid(size image.Point) *Grid {
	return &Grid{
		bounds: image.Rectangle{Max: size}, strips: (size.X + 31) / 32, pitch: size.Y + MaxReach,
		zeros: make([]uint32, size.Y+2*MaxReach),
	}
}

// Step adds a step that makes a mask for each of outputs. For a step that also keeps
// results of its own, it returns the area that an Update has computed again.
func (g *Grid) Step(outputs []**Mask, inputs []Input, compute Compute) *image.Rectangle {
	s := step{inputs: inputs, compute: compute, area: new(image.Rectangle)}
	for _, output := range outputs {
		*output = &Mask{grid: g, words: make([]uint32, g.strips*g.pitch+MaxReach)}
		s.outputs = append(s.outputs, *output)
	}
	for len(g.spare) < len(outputs) {
		g.spare = append(g.spare, make([]uint32, g.bounds.Dy()))
		g.out = append(g.out, nil)
	}
	g.steps = append(g.steps, s)
	return s.area
}

// Make adds a step that makes one mask.
func (g *Grid) Make(compute func(part Part, out []uint32), inputs ...Input) *Mask {
	var m *Mask
	g.Step([]**Mask{&m}, inputs, func(part Part, out [][]uint32) { compute(part, out[0]) })
	return m
}

// Update brings every mask up to date with the changes of the inputs, and sets
// its Changed. The first call has to cover the whole picture.
func (g *Grid) Update() {
	for i := range g.steps {
		g.run(&g.steps[i])
	}
}

func (g *Grid) run(s *step) {
	var area image.Rectangle
	for _, in := range s.inputs {
		if r := *in.Changed; !r.Empty() {
			reach := image.Pt(in.Across, in.Down)
			area = area.Union(image.Rectangle{r.Min.Sub(reach), r.Max.Add(reach)})
		}
	}
	area = area.Intersect(g.bounds)
	*s.area = area
	// Finding out what changed would cost more than it saves.
	whole := area == g.bounds
	for _, m := range s.outputs {
		m.Changed = image.Rectangle{}
		if whole {
			m.Changed = area
		}
	}
	out := g.out[:len(s.outputs)]
	for x := area.Min.X &^ 31; x < area.Max.X; x += 32 {
		part := Part{x / 32, area.Min.Y, area.Max.Y, Columns(area.Min.X-x, area.Max.X-x)}
		inPlace := whole && part.Columns == ^uint32(0)
		for i, m := range s.outputs {
			out[i] = g.spare[i][:area.Dy()]
			if inPlace {
				out[i] = part.Of(m)
			}
		}
		s.compute(part, out)
		for i := 0; i < len(out) && !inPlace; i++ {
			s.outputs[i].store(part, out[i])
		}
	}
}

// Columns returns the word that has the bits from left up to right, as far as it has them.
func Columns(left, right int) uint32 {
	return ^uint32(0) >> uint(max(left, 0)) &^ (^uint32(0) >> uint(max(right, 0)))
}

// store writes a part, and adds what that changes to m.Changed.
func (m *Mask) store(part Part, words []uint32) {
	old := part.Of(m)[:len(words)]
	first, last := 0, 0
	var columns uint32
	for y, word := range words {
		differ := (old[y] ^ word) & part.Columns
		if differ == 0 {
			continue
		}
		if columns == 0 {
			first = y
		}
		last = y
		columns |= differ
		old[y] ^= differ
	}
	if columns != 0 {
		x := 32 * part.Strip
		m.Changed = m.Changed.Union(image.Rectangle{
			image.Pt(x+bits.LeadingZeros32(columns), part.Top+first),
			image.Pt(x+32-bits.TrailingZeros32(columns), part.Top+last+1),
		})
	}
}
