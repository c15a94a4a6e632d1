// Package mask computes binary images from one another, 32 pixels at a time, by logical and
// morphological operations.
//
// An operation does not compute its result at once: it adds a step to a Grid. Grid.Update runs
// the steps in order, and recomputes only the area that the changes of each step's inputs can
// affect.
package mask

import (
	"cmp"
	"image"
	"math/bits"
	"slices"
)

// MaxReach is how far a step may look in each direction.
const MaxReach = 24

// Mask has a bit for each pixel. It is stored as strips 32 pixels wide: a word is
// one row of a strip, with its leftmost pixel highest. Outside the picture it is 0.
type Mask struct {
	// Changed bounds the pixels that the last Update changed.
	Changed  image.Rectangle
	grid     *Grid
	words    []uint32
	pitch    int
	maybeSet bool // false only if no pixel is set
}

// Rows returns the rows of a strip from top up to bottom. The rows may lie up to MaxReach
// outside the picture, and the strip may be one to the left or right of it.
func (m *Mask) Rows(strip, top, bottom int) []uint32 {
	if strip < 0 || strip >= m.grid.strips {
		return m.grid.zeros[:bottom-top]
	}
	start := strip*m.pitch + MaxReach
	return m.words[start+top : start+bottom]
}

// Word returns row y of a strip, which may lie outside the picture as for Rows.
func (m *Mask) Word(strip, y int) uint32 {
	if i := uint(strip*m.pitch + MaxReach + y); i < uint(len(m.words)) {
		return m.words[i]
	}
	return 0
}

// Row copies row y of each strip to words.
func (m *Mask) Row(words []uint32, y int) {
	all := m.words
	i := MaxReach + y
	for strip := range words {
		words[strip] = all[i]
		i += m.pitch
	}
}

// Has reports whether a pixel of the picture is set.
func (m *Mask) Has(x, y int) bool { return int32(m.Word(x>>5, y)<<(x&31)) < 0 }

// Part is what a step has to compute: some columns of some rows of one strip.
type Part struct {
	Strip, Top, Bottom int
	Columns            uint32
}

// Of returns the rows of m that lie in the part.
func (p Part) Of(m *Mask) []uint32 { return m.Rows(p.Strip, p.Top, p.Bottom) }

// Moved returns the part shifted right by strips and down by rows.
func (p Part) Moved(strips, rows int) Part {
	return Part{p.Strip + strips, p.Top + rows, p.Bottom + rows, p.Columns}
}

// Taller returns the part extended by the given number of rows, both above and below.
func (p Part) Taller(rows int) Part { return Part{p.Strip, p.Top - rows, p.Bottom + rows, p.Columns} }

// Input is something that a step reads, and how far from the computed pixel it reads.
type Input struct {
	Changed      *image.Rectangle
	Across, Down int
	needs        *Mask // the step sets no pixel while this mask is empty
	orNeeds      *Mask // if not nil, this mask has to be empty too for that to hold
	gate         *Mask // the step is deferred while this mask is empty
}

func (in *Input) lacksNeededMask() bool {
	return in.needs != nil && !in.needs.maybeSet && (in.orNeeds == nil || !in.orNeeds.maybeSet)
}

// Within makes m the input of a step that reads it up to the given distances across and down.
func (m *Mask) Within(across, down int) Input {
	return Input{Changed: &m.Changed, Across: across, Down: down}
}

// Here makes m the input of a step that reads it only at the pixel being computed.
func (m *Mask) Here() Input { return m.Within(0, 0) }

// Needs is like Within, for a step that sets no pixel while m is empty. The step is then
// skipped, unless it has pixels to clear.
func (m *Mask) Needs(across, down int) Input {
	return Input{Changed: &m.Changed, Across: across, Down: down, needs: m}
}

// DeferWhileEmpty makes a step leave its outputs out of date while m is empty, and catch up
// afterwards. Only steps whose results do not depend on those outputs while m is empty may read
// them.
func (m *Mask) DeferWhileEmpty() Input { return Input{Changed: new(image.Rectangle), gate: m} }

// Compute fills one slice for each mask that its step makes, with a word for each
// row of the part. Bits outside the part's columns are ignored.
type Compute func(part Part, out [][]uint32)

type step struct {
	inputs   []Input
	outputs  []*Mask
	compute  Compute
	gate     *Mask           // the gate of one of the inputs, or nil
	deferred image.Rectangle // the area to compute once the gate is not empty
}

// Grid holds the steps that make masks of one size, in the order they were added.
type Grid struct {
	bounds  image.Rectangle
	strips  int
	pitch   int // words from one strip to the next
	zeros   []uint32
	steps   []step
	updated bool       // there has been an Update
	scratch [][]uint32 // a strip for each output of the step that has the most
	out     [][]uint32 // the rows of scratch in use
}

// NewGrid returns a grid without steps.
func NewGrid(size image.Point) *Grid {
	return &Grid{
		bounds: image.Rectangle{Max: size}, strips: (size.X + 31) / 32, pitch: size.Y + MaxReach,
		zeros: make([]uint32, size.Y+2*MaxReach),
	}
}

// Step adds a step that makes a mask for each of outputs.
func (g *Grid) Step(outputs []**Mask, inputs []Input, compute Compute) {
	s := step{inputs: inputs, compute: compute}
	for _, in := range inputs {
		s.gate = cmp.Or(in.gate, s.gate)
	}
	for _, output := range outputs {
		*output = &Mask{grid: g, pitch: g.pitch, words: make([]uint32, g.strips*g.pitch+MaxReach)}
		s.outputs = append(s.outputs, *output)
	}
	for len(g.scratch) < len(outputs) {
		g.scratch = append(g.scratch, make([]uint32, g.bounds.Dy()))
		g.out = append(g.out, nil)
	}
	g.steps = append(g.steps, s)
}

// Make adds a step that makes one mask.
func (g *Grid) Make(compute func(part Part, out []uint32), inputs ...Input) *Mask {
	var m *Mask
	g.Step([]**Mask{&m}, inputs, func(part Part, out [][]uint32) { compute(part, out[0]) })
	return m
}

// Update brings every mask up to date with the changes of the inputs, and sets
// its Changed. The first call computes all of them.
func (g *Grid) Update() {
	for i := range g.steps {
		g.run(&g.steps[i])
	}
	g.updated = true
}

// dirtyArea returns the area that a step has to compute in this update.
func (g *Grid) dirtyArea(s *step) image.Rectangle {
	area := s.deferred
	if !g.updated {
		area = g.bounds
	}
	s.deferred = image.Rectangle{}
	for i := range s.inputs {
		in := &s.inputs[i]
		if in.lacksNeededMask() && !slices.ContainsFunc(s.outputs, (*Mask).isMaybeSet) {
			return image.Rectangle{}
		}
		if r := in.Changed; !r.Empty() {
			area = area.Union(image.Rectangle{
				image.Pt(r.Min.X-in.Across, r.Min.Y-in.Down), image.Pt(r.Max.X+in.Across, r.Max.Y+in.Down),
			})
		}
	}
	if s.gate != nil && !s.gate.maybeSet {
		s.deferred = area
		return image.Rectangle{}
	}
	return area.Intersect(g.bounds)
}

func (g *Grid) run(s *step) {
	area := g.dirtyArea(s)
	// When the whole picture is dirty, finding out what changed would cost more than it saves.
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
			out[i] = g.scratch[i][:area.Dy()]
			if inPlace {
				out[i] = part.Of(m)
			}
		}
		s.compute(part, out)
		if !inPlace {
			for i := range out {
				s.outputs[i].store(part, out[i])
			}
		}
	}
	if whole {
		for _, m := range s.outputs {
			m.maybeSet = anySet(m.words)
		}
	}
}

func anySet(words []uint32) bool {
	for ; len(words) >= 8; words = words[8:] {
		if words[0]|words[1]|words[2]|words[3]|words[4]|words[5]|words[6]|words[7] != 0 {
			return true
		}
	}
	return false // the last few words are padding below the picture
}

func (m *Mask) isMaybeSet() bool { return m.maybeSet }

// Columns returns a word with the bits of the columns from left up to right. Columns outside 0
// to 31 are ignored.
func Columns(left, right int) uint32 {
	return ^uint32(0) >> uint(max(left, 0)) &^ (^uint32(0) >> uint(max(right, 0)))
}

// store writes a part, and adds what that changes to m.Changed.
func (m *Mask) store(part Part, words []uint32) {
	old := part.Of(m)[:len(words)]
	first, last := 0, 0
	var columns uint32
	for y, word := range words {
		if word == old[y] {
			continue
		}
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
		m.maybeSet = true
		x := 32 * part.Strip
		m.Changed = m.Changed.Union(image.Rectangle{
			image.Pt(x+bits.LeadingZeros32(columns), part.Top+first),
			image.Pt(x+32-bits.TrailingZeros32(columns), part.Top+last+1),
		})
	}
}
