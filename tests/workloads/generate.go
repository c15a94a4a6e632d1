package workloads

import (
	"math"
	"math/rand/v2"
	"slices"

	"raiofb/chips"
)

const cell = 8

// glyph is one character of the console's 8x8 font.
type glyph [cell]byte

// Generator makes seeded content for one size of glass. Its text is the words of
// the console recording, shuffled.
type Generator struct {
	*rand.Rand
	width, height int
	words         [][]glyph
}

// NewGenerator returns a generator for a glass of at least 64x32.
func NewGenerator(width, height int, seed uint64) (*Generator, error) {
	frames, err := Load("console-scroll")
	if err != nil {
		return nil, err
	}
	g := &Generator{Rand: rand.New(rand.NewPCG(seed, 0)), width: width, height: height}
	for _, b := range frames {
		var word []glyph
		for x := range b.Stride {
			var c glyph
			for y := range c {
				c[y] = b.Pix[(b.Height-2*cell+y)*b.Stride+x]
			}
			word = append(word, c)
			if c == (glyph{}) {
				if len(word) > 1 {
					g.words = append(g.words, word)
				}
				word = nil
			}
		}
	}
	return g, nil
}

func put(b *chips.Bitmap, column, line int, c glyph) {
	for y, dots := range c {
		if at := line*cell + y; at < b.Height && column < b.Width/cell {
			b.Pix[at*b.Stride+column] = dots
		}
	}
}

func (g *Generator) write(b *chips.Bitmap, column, line, length int) {
	for end := column + length; column < end; {
		for _, c := range g.words[g.IntN(len(g.words))] {
			if column < end {
				put(b, column, line, c)
				column++
			}
		}
	}
}

// document returns lines of text that are from a quarter to all of the width.
func (g *Generator) document(width, height int) *chips.Bitmap {
	b := chips.NewBitmap(width, height)
	for line := 0; line*cell < height; line++ {
		g.write(b, 0, line, b.Stride-g.IntN(b.Stride*3/4))
	}
	return b
}

// Console scrolls a console by the given number of lines, from one to maxStep at a time.
func (g *Generator) Console(lines, maxStep int) Frames {
	return g.scroll(g.document(g.width, g.height+(lines+maxStep)*cell), lines, maxStep)
}

// Log scrolls numbered lines, one to five at a time. After its number, every line has the same
// common characters.
func (g *Generator) Log(lines, common int) Frames {
	const digits, maxStep = 4, 5
	doc := chips.NewBitmap(g.width, g.height+(lines+maxStep)*cell)
	font := slices.Concat(g.words...)
	for line := 0; line*cell < doc.Height; line++ {
		for x, n := digits-1, line; x >= 0; x, n = x-1, n/10 {
			put(doc, x, line, font[n%10])
		}
		for x := range common {
			put(doc, digits+x, line, font[10+x])
		}
	}
	return g.scroll(doc, lines, maxStep)
}

func (g *Generator) scroll(doc *chips.Bitmap, lines, maxStep int) Frames {
	frames := Frames{window(doc, 0, 0, g.width, g.height)}
	for top := 0; top < lines; {
		top += 1 + g.IntN(maxStep)
		frames = append(frames, window(doc, 0, top*cell, g.width, g.height))
	}
	return frames
}

// LongScroll is a console that scrolls 2,000 lines, one to five at a time.
func (g *Generator) LongScroll() Frames { return g.Console(2000, 5) }

// Pan moves over a large document by the given steps, of bytes across and rows down.
func (g *Generator) Pan(steps ...[2]int) Frames {
	var x, y, left, top, right, bottom int
	for _, s := range steps {
		x, y = x+s[0], y+s[1]
		left, top = min(left, x), min(top, y)
		right, bottom = max(right, x), max(bottom, y)
	}
	doc := g.document(g.width+(right-left)*cell, g.height+bottom-top)
	x, y = -left, -top
	frames := Frames{window(doc, x, y, g.width, g.height)}
	for _, s := range steps {
		x, y = x+s[0], y+s[1]
		frames = append(frames, window(doc, x, y, g.width, g.height))
	}
	return frames
}

// Browse scrolls up and down by any number of rows, up to a third of the glass.
func (g *Generator) Browse(n int) Frames {
	steps := make([][2]int, n)
	direction := -1
	for i := range steps {
		if g.IntN(5) == 0 {
			direction = -direction
		}
		steps[i][1] = direction * (1 + g.IntN(g.height/3))
	}
	return g.Pan(steps...)
}

// Pages returns n frames that show a number of screens of one layout, in random order. If live
// is true, a field changes on each visit to a screen, and once more during the visit.
func (g *Generator) Pages(n, screens int, live bool) Frames {
	layout := g.document(g.width, g.height)
	all := Frames{}
	for range screens {
		b := clone(layout)
		for line := 1; line*cell < g.height; line += 2 {
			g.write(b, b.Stride/4, line, b.Stride/2)
		}
		all = append(all, b)
	}
	var frames Frames
	for shown := 0; len(frames) < n; shown = (shown + 1 + g.IntN(screens-1)) % screens {
		frames = append(frames, clone(all[shown]))
		if live {
			g.write(frames[len(frames)-1], 0, 0, 5)
			g.write(all[shown], 0, 0, 5)
			frames = append(frames, clone(all[shown]))
		}
	}
	return frames
}

// edit returns n frames, each made by changing the one before.
func edit(first *chips.Bitmap, n int, change func(b *chips.Bitmap, i int)) Frames {
	frames := Frames{first}
	for i := range n - 1 {
		b := clone(frames[i])
		change(b, i)
		frames = append(frames, b)
	}
	return frames
}

func (g *Generator) blank() *chips.Bitmap { return chips.NewBitmap(g.width, g.height) }

// Typing adds a character and moves a cursor.
func (g *Generator) Typing(n int) Frames {
	columns := g.width / cell
	return edit(g.blank(), n, func(b *chips.Bitmap, i int) {
		g.write(b, i%columns, i/columns, 1)
		put(b, (i+1)%columns, (i+1)/columns, glyph{6: 0xff, 7: 0xff})
	})
}

// Table changes a few short fields in a page of text.
func (g *Generator) Table(n int) Frames {
	return edit(g.document(g.width, g.height), n, func(b *chips.Bitmap, _ int) {
		for range 1 + g.IntN(20) {
			g.write(b, g.IntN(b.Stride/5)*5, g.IntN(g.height/cell), 1+g.IntN(3))
		}
	})
}

// Menu moves a highlight down a list.
func (g *Generator) Menu(n int) Frames {
	list := g.document(g.width, g.height)
	return edit(list, n, func(b *chips.Bitmap, i int) {
		copy(b.Pix, list.Pix)
		for y := range cell {
			row := b.Pix[(i%(g.height/cell)*cell+y)*b.Stride:]
			for x := 1; x < b.Stride/3; x++ {
				row[x] ^= 0xff
			}
		}
	})
}

// Chart moves a curve left by two dots.
func (g *Generator) Chart(n int) Frames {
	curve := []int{g.height / 2}
	for len(curve) <= g.width+2*n {
		curve = append(curve, min(max(curve[len(curve)-1]+g.IntN(15)-7, 0), g.height-1))
	}
	return edit(g.blank(), n, func(b *chips.Bitmap, i int) {
		clear(b.Pix)
		for x := range g.width {
			from, to := curve[2*i+x], curve[2*i+x+1]
			for y := min(from, to); y <= max(from, to); y++ {
				b.SetDot(x, y, true)
			}
		}
	})
}

// Gauge swings a needle.
func (g *Generator) Gauge(n int) Frames {
	angle := 0.0
	return edit(g.blank(), n, func(b *chips.Bitmap, _ int) {
		clear(b.Pix)
		angle += g.Float64() - 0.4
		for r := range min(g.width, g.height) / 2 {
			x, y := g.width/2+int(float64(r)*math.Cos(angle)), g.height/2+int(float64(r)*math.Sin(angle))
			b.SetDot(x, y, true)
			b.SetDot(x+1, y, true)
		}
		g.write(b, 0, 0, 4)
	})
}

// Noise is random dots.
func (g *Generator) Noise(n int) Frames {
	return edit(g.blank(), n+1, func(b *chips.Bitmap, _ int) {
		for i := range b.Pix {
			b.Pix[i] = byte(g.Uint32())
		}
	})[1:].Crop(g.width, g.height)
}

// Slides returns pages of text, none of which is shown twice.
func (g *Generator) Slides(n int) Frames {
	return edit(g.document(g.width, g.height), n, func(b *chips.Bitmap, _ int) { *b = *g.document(g.width, g.height) })
}

// Named is a sequence with a name.
type Named struct {
	Name   string
	Frames Frames
}

// Kinds returns one sequence of each kind.
func (g *Generator) Kinds() []Named {
	return []Named{
		{"chart", g.Chart(40)}, {"gauge", g.Gauge(40)}, {"menu", g.Menu(30)}, {"table", g.Table(20)},
		{"typing", g.Typing(50)}, {"noise", g.Noise(4)}, {"slides", g.Slides(12)}, {"console", g.Console(60, 1)},
		{"browse", g.Browse(40)}, {"3 pages", g.Pages(31, 3, false)}, {"2 live pages", g.Pages(60, 2, true)}, {"5 pages", g.Pages(40, 5, false)},
	}
}
