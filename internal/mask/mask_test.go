package mask

import (
	"image"
	"math/rand/v2"
	"testing"
)

// drawing is a mask whose pixels a test sets.
type drawing struct {
	set     map[image.Point]bool
	changed image.Rectangle
	mask    *Mask
}

func newDrawing(g *Grid) *drawing {
	d := &drawing{set: map[image.Point]bool{}, changed: g.bounds}
	d.mask = g.Make(func(part Part, out []uint32) {
		for y := range out {
			out[y] = ^part.Columns // has to be ignored
			for x := range 32 {
				if d.at(32*part.Strip+x, part.Top+y) {
					out[y] |= 1 << 31 >> x
				}
			}
		}
	}, Input{Changed: &d.changed})
	return d
}

func (d *drawing) at(x, y int) bool { return d.set[image.Pt(x, y)] }

func (d *drawing) randomise(r *rand.Rand, bounds image.Rectangle) {
	x, y := r.IntN(bounds.Dx()), r.IntN(bounds.Dy())
	d.changed = image.Rect(x-r.IntN(40), y-r.IntN(30), x+1+r.IntN(40), y+1+r.IntN(30)).Intersect(bounds)
	share := []float64{0, 0.02, 0.5, 0.95, 1}[r.IntN(5)]
	for y := d.changed.Min.Y; y < d.changed.Max.Y; y++ {
		for x := d.changed.Min.X; x < d.changed.Max.X; x++ {
			d.set[image.Pt(x, y)] = r.Float64() < share
		}
	}
}

func (d *drawing) inRun(x, y, dx, dy, n int) bool {
	length := -1
	for _, sign := range []int{-1, 1} {
		for i := 0; i < n && d.at(x+sign*i*dx, y+sign*i*dy); i++ {
			length++
		}
	}
	return length >= n
}

func (d *drawing) reaches(x, y, dx, dy, n int, linked func(x, y int) bool) bool {
	for i := 0; i <= n && (i == 0 || linked(x+i*dx, y+i*dy)); i++ {
		if d.at(x+i*dx, y+i*dy) {
			return true
		}
	}
	for i := 1; i <= n && linked(x-(i-1)*dx, y-(i-1)*dy); i++ {
		if d.at(x-i*dx, y-i*dy) {
			return true
		}
	}
	return false
}

func (d *drawing) hasNeighbour(x, y, across, down int) bool {
	for i := range (2*across + 1) * (2*down + 1) {
		if dx, dy := i%(2*across+1)-across, i/(2*across+1)-down; (dx != 0 || dy != 0) && d.at(x+dx, y+dy) {
			return true
		}
	}
	return false
}

// rowByRow makes a mask whose words depend on m within two pixels.
func rowByRow(m *Mask, word func(part Part, around *Around, i int) uint32) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		around := part.Around(m)
		for i := range out {
			out[i] = word(part, &around, i)
		}
	}, m.Within(2, 2))
}

func TestMasksFollowTheirDefinitionsThroughChanges(t *testing.T) {
	always := func(int, int) bool { return true }
	for n := 1; n <= MaxReach; n++ {
		r := rand.New(rand.NewPCG(1, uint64(n)))
		g := NewGrid(image.Pt(1+r.IntN(110), 1+r.IntN(60)))
		a, b := newDrawing(g), newDrawing(g)
		next := func(read func(*Around, int) uint32) *Mask {
			return rowByRow(a.mask, func(_ Part, around *Around, i int) uint32 { return read(around, i) })
		}
		neighbours := rowByRow(a.mask, func(part Part, _ *Around, i int) uint32 { return a.mask.Neighbours(part.Strip, part.Top+i, 1+n%2, n%3) })
		cases := map[string]struct {
			mask *Mask
			want func(x, y int) bool
		}{
			"And":          {a.mask.And(b.mask), func(x, y int) bool { return a.at(x, y) && b.at(x, y) }},
			"Or":           {a.mask.Or(b.mask), func(x, y int) bool { return a.at(x, y) || b.at(x, y) }},
			"Without":      {a.mask.Without(b.mask), func(x, y int) bool { return a.at(x, y) && !b.at(x, y) }},
			"Not":          {a.mask.Not(), func(x, y int) bool { return !a.at(x, y) }},
			"OpenAcross":   {a.mask.OpenAcross(n), func(x, y int) bool { return a.inRun(x, y, 1, 0, n) }},
			"OpenDown":     {a.mask.OpenDown(n), func(x, y int) bool { return a.inRun(x, y, 0, 1, n) }},
			"DilateAcross": {a.mask.DilateAcross(n), func(x, y int) bool { return a.reaches(x, y, 1, 0, n, always) }},
			"DilateDown":   {a.mask.DilateDown(n), func(x, y int) bool { return a.reaches(x, y, 0, 1, n, always) }},
			"SpreadAcross": {a.mask.SpreadAcross(b.mask, n), func(x, y int) bool { return a.reaches(x, y, 1, 0, n, b.at) }},
			"SpreadDown":   {a.mask.SpreadDown(b.mask, n), func(x, y int) bool { return a.reaches(x, y, 0, 1, n, b.at) }},
			"At":           {next((*Around).At), a.at},
			"Left":         {next((*Around).Left), func(x, y int) bool { return a.at(x-1, y) }},
			"Right":        {next((*Around).Right), func(x, y int) bool { return a.at(x+1, y) }},
			"Above":        {next((*Around).Above), func(x, y int) bool { return a.at(x, y-1) }},
			"Below":        {next((*Around).Below), func(x, y int) bool { return a.at(x, y+1) }},
			"Neighbours":   {neighbours, func(x, y int) bool { return a.hasNeighbour(x, y, 1+n%2, n%3) }},
		}
		for range 12 {
			g.Update()
			for name, c := range cases {
				for y := range g.bounds.Dy() {
					for x := range 32 * g.strips {
						if want := x < g.bounds.Dx() && c.want(x, y); c.mask.Has(x, y) != want {
							t.Fatalf("%s(%d) in %v: pixel %d,%d is not %t", name, n, g.bounds, x, y, want)
						}
					}
				}
			}
			a.randomise(r, g.bounds)
			b.randomise(r, g.bounds)
		}
	}
}

func TestChangedIsNoLargerThanTheChange(t *testing.T) {
	g := NewGrid(image.Pt(100, 100))
	d := newDrawing(g)
	dilated := d.mask.DilateAcross(3).DilateDown(2)
	runs := d.mask.OpenAcross(2)
	g.Update()
	d.set[image.Pt(63, 50)] = true
	d.changed = image.Rect(10, 10, 90, 90)
	g.Update()
	if want := image.Rect(60, 48, 67, 53); dilated.Changed != want {
		t.Errorf("a dilated pixel changed %v, want %v", dilated.Changed, want)
	}
	if !runs.Changed.Empty() {
		t.Errorf("a lone pixel changed the runs in %v", runs.Changed)
	}
}

func (d *drawing) add(x, y int) {
	d.set[image.Pt(x, y)] = true
	d.changed = image.Rect(x, y, x+1, y+1)
}

func TestStepsAreSkippedWhileAMaskIsEmptyAndThenCatchUp(t *testing.T) {
	g := NewGrid(image.Pt(64, 20))
	busy, rare := newDrawing(g), newDrawing(g)
	runs := 0
	copyBusy := func(part Part, out []uint32) {
		runs++
		copy(out, part.Of(busy.mask))
	}
	g.Make(copyBusy, busy.mask.Here(), rare.mask.Needs(0, 0))
	deferred := g.Make(copyBusy, rare.mask.DeferWhileEmpty(), busy.mask.Here())
	g.Update()
	busy.add(40, 3)
	g.Update()
	if runs != 0 {
		t.Errorf("steps ran %d times for an empty mask", runs)
	}
	busy.changed = image.Rectangle{}
	rare.add(1, 1)
	g.Update()
	row := make([]uint32, 2)
	deferred.Row(row, 3)
	if row[0] != 0 || row[1] != 1<<31>>8 {
		t.Errorf("the deferred step has the row %08x, want only pixel 40", row)
	}
}
