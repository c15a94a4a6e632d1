package mono

import (
	"image"
	"image/color"
	"math/rand/v2"
	"testing"
)

// page is a console whose every character has its own pair of colours, and its own glyph.
type page struct {
	cell image.Point
	seed uint64
}

func (p page) inked(x, y int) bool {
	return x%p.cell.X != p.cell.X-1 && (x+y+int(p.seed))%3 == 0
}

func (p page) colour(x, y int) color.RGBA {
	r := rand.NewPCG(p.seed, uint64(y/p.cell.Y<<16|x/p.cell.X))
	background := r.Uint64() % 8
	if p.inked(x, y) {
		return consolePalette[(background+1+r.Uint64()%15)%16]
	}
	return consolePalette[background]
}

var cellSizes = []image.Point{{4, 6}, {5, 8}, {6, 10}, {8, 8}, {8, 13}}

func TestEachCharacterOfAConsoleMayHaveItsOwnColours(t *testing.T) {
	for _, cell := range cellSizes {
		for _, name := range []string{"XRGB8888", "BGR888", "RGB565"} {
			p, corner := page{cell, 1}, cell.Mul(3)
			o := Options{Width: 120, Height: 130, Cell: cell, Crop: image.Rectangle{corner, image.Pt(999, 999)}}
			b := convert(t, New(o), paint(formats[name], 200, 200, 0, p.colour))
			wantLevels(t, []any{name, cell}, b, func(x, y int) int {
				background := b.Level(x-x%cell.X+cell.X-1, y)
				if p.inked(x+corner.X, y+corner.Y) {
					return 3 - background
				}
				return background
			})
		}
	}
}

func TestAConsoleIsUpdatedAsItChanges(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for i := range 100 {
		o := Options{
			Width: 30 + r.IntN(50), Height: 30 + r.IntN(50), Cell: cellSizes[r.IntN(len(cellSizes))],
			Gray: r.IntN(2) == 0, Crop: image.Rect(r.IntN(9), r.IntN(9), 70, 70),
		}
		c, f := New(o), xrgb(70, 70, flat(0))
		for step := range 8 {
			area := image.Rect(r.IntN(70), r.IntN(70), r.IntN(70), r.IntN(70))
			repaint(f, area, []painter{page{o.Cell, 1}.colour, page{o.Cell, 1}.colour, flat(0), flat(100)}[r.IntN(4)])
			wantLevels(t, []any{i, step, o}, convert(t, c, f), convert(t, New(o), f).Level)
		}
	}
}

func TestCellsLeaveOtherPicturesAlone(t *testing.T) {
	for _, sample := range samples(t) {
		f := xrgb(320, 240, sample.RGBAAt)
		with, without := Options{Width: 320, Height: 240, Cell: image.Pt(8, 8)}, Options{Width: 320, Height: 240}
		wantLevels(t, sample.Name, convert(t, New(with), f), convert(t, New(without), f).Level)
	}
}
