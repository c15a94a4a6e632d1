package mono

import (
	"image"
	"math/bits"

	"raiofb/fbdev"
	"raiofb/internal/legible"
	"raiofb/internal/mask"
)

// bandGap is the number of unchanged rows between two changes at which it is cheaper to update
// them separately.
const bandGap = 48

// autoDrawer is the drawer for the Dither Auto.
type autoDrawer struct {
	colours *colourReader
	picture *legible.Picture
	cells   *cells // nil unless the frames can be a console in colour
	out     *planes
	gray    bool
	invert  uint32   // all ones if the dots are inverted
	dots    []uint32 // one row of the view
}

func newAutoDrawer(o Options, s source, out *planes) *autoDrawer {
	options := legible.Options{Size: o.View(), Steps: s.decoder.steps()}
	for _, matrix := range newMatrices(o) {
		options.Matrices = append(options.Matrices, matrix)
	}
	o.Dither = Threshold
	for _, matrix := range newMatrices(o) {
		options.Thresholds = append(options.Thresholds, int(matrix[0][0]))
	}
	picture := legible.New(options)
	a := &autoDrawer{
		colours: newColourReader(s), picture: picture,
		out: out, gray: o.Gray, dots: make([]uint32, (options.Size.X+31)/32),
	}
	if o.Cell != (image.Point{}) && s.scaler == nil {
		a.cells = newCells(o, s, picture, options.Thresholds[len(options.Thresholds)/2])
	}
	if o.Invert {
		a.invert = ^uint32(0)
	}
	return a
}

func (a *autoDrawer) draw(f fbdev.Frame, whole bool) {
	var band image.Rectangle
	if whole {
		band.Max = a.out.pix.view
	}
	top, bottom := a.colours.rowsOf(f)
	for y := top; y < bottom; y++ {
		if !band.Empty() && y == band.Max.Y+bandGap {
			a.update(band)
			band = image.Rectangle{}
		}
		left, right := a.colours.read(a.picture.Row(y), &f, y)
		if left < right {
			band = band.Union(image.Rectangle{image.Pt(left, y), image.Pt(right, y+1)})
		}
	}
	if !band.Empty() {
		a.update(band)
	}
}

// update brings the planes up to date after the pixels in an area have changed.
func (a *autoDrawer) update(area image.Rectangle) {
	changed := a.picture.Update(area)
	var high, low []uint32
	if a.cells != nil {
		changed = changed.Union(a.cells.update(area))
		high, low = a.cells.high, a.cells.low
	}
	for y := changed.Min.Y; y < changed.Max.Y; y++ {
		a.put(&a.out.pix, a.picture.High, high, y, changed)
		if a.gray {
			a.put(&a.out.fine, a.picture.Low, low, y, changed)
		}
	}
}

func (a *autoDrawer) put(p *plane, m *mask.Mask, characters []uint32, y int, area image.Rectangle) {
	m.Row(a.dots, y)
	if a.cells != nil {
		a.cells.overlay(a.dots, characters, y)
	}
	for i, word := range a.dots {
		a.dots[i] = bits.ReverseBytes32(word ^ a.invert)
	}
	p.put(y, bytesOf(a.dots)[:p.stride], area.Min.X, area.Max.X)
}
