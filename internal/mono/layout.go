package mono

import (
	"fmt"
	"image"
)

// orientation maps the view to the glass: flip first, then swap the axes.
type orientation struct {
	view               image.Point
	flipX, flipY, swap bool
}

func newOrientation(o Options) orientation {
	return orientation{
		view:  o.View(),
		flipX: (o.Rotate >= 180) != (o.Mirror == Horizontal),
		flipY: (o.Rotate == 90 || o.Rotate == 180) != (o.Mirror == Vertical),
		swap:  o.Rotate%180 != 0,
	}
}

func (o orientation) flip(p image.Point) image.Point {
	if o.flipX {
		p.X = o.view.X - 1 - p.X
	}
	if o.flipY {
		p.Y = o.view.Y - 1 - p.Y
	}
	return p
}

func (o orientation) toView(p image.Point) image.Point {
	if o.swap {
		p.X, p.Y = p.Y, p.X
	}
	return o.flip(p)
}

// layout says which part of a frame is shown, and where in the view.
type layout struct {
	frame    image.Point
	from, to image.Rectangle
}

func newLayout(o Options, frame image.Point) (layout, error) {
	l := layout{frame: frame, from: image.Rectangle{Max: frame}}
	if l.from.Empty() {
		return l, fmt.Errorf("a %dx%d source has no pixels", frame.X, frame.Y)
	}
	if !o.Crop.Empty() {
		l.from = l.from.Intersect(o.Crop)
	}
	if l.from.Empty() {
		return l, fmt.Errorf("the crop %dx%d+%d+%d lies outside the %dx%d source",
			o.Crop.Dx(), o.Crop.Dy(), o.Crop.Min.X, o.Crop.Min.Y, frame.X, frame.Y)
	}
	view, size := o.View(), l.from.Size()
	if !o.Scale {
		l.to.Max = image.Pt(min(view.X, size.X), min(view.Y, size.Y))
		l.from.Max = l.from.Min.Add(l.to.Max)
		return l, nil
	}
	fit := view
	if size.X*view.Y > size.Y*view.X {
		fit.Y = max((size.Y*view.X+size.X/2)/size.X, 1)
	} else {
		fit.X = max((size.X*view.Y+size.Y/2)/size.Y, 1)
	}
	l.to = image.Rectangle{Max: fit}.Add(view.Sub(fit).Div(2))
	return l, nil
}

func (l layout) scaled() bool { return l.from.Size() != l.to.Size() }

// span returns the source pixels that make up scaled pixel i, when a length of from pixels is
// scaled to a length of to. The span is never empty.
func span(i, to, from int) (start, end int) {
	start = i * from / to
	return start, max((i+1)*from/to, start+1)
}

// rows returns the rows of the frame that make up row y of the view.
func (l layout) rows(y int) (top, bottom int) {
	top, bottom = span(y-l.to.Min.Y, l.to.Dy(), l.from.Dy())
	return top + l.from.Min.Y, bottom + l.from.Min.Y
}

// toFrame returns the pixel that is shown at, or nearest to, a point of the view.
func (l layout) toFrame(p image.Point) image.Point {
	p = p.Sub(l.to.Min)
	middle := func(i, to, from int) int {
		start, end := span(min(max(i, 0), to-1), to, from)
		return (start + end - 1) / 2
	}
	return l.from.Min.Add(image.Pt(middle(p.X, l.to.Dx(), l.from.Dx()), middle(p.Y, l.to.Dy(), l.from.Dy())))
}

// Flips reports whether the viewer sees the glass mirrored from left to right, and from
// top to bottom. Neither holds for a glass that is on its side.
func (o Options) Flips() (x, y bool) {
	orient := newOrientation(o)
	return orient.flipX && !orient.swap, orient.flipY && !orient.swap
}

// ToGlass returns the dot that shows a point of the view.
func (o Options) ToGlass(p image.Point) image.Point {
	orient := newOrientation(o)
	p = orient.flip(p)
	if orient.swap {
		p.X, p.Y = p.Y, p.X
	}
	return p
}
