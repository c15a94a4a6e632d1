package picture

import (
	"compress/lzw"
	"image"
	"image/color"
	"image/draw"
	"io"
)

// The disposal methods say what happens to a frame before the next is drawn, GIF89a §23. With
// any other method the frame stays.
const (
	disposeToBackground = 2 // which is transparent, as in browsers
	disposeToPrevious   = 3
)

type gifFrame struct {
	bounds      image.Rectangle
	palette     []byte // red, green, blue
	transparent int    // an index, or -1
	interlaced  bool
	disposal    byte
	codeSize    byte
	dataSize    int
}

// animation draws the frames of a GIF, one after another, on one canvas.
type animation struct {
	size   image.Point
	frames []gifFrame
	data   blockBuffer // of the frames not yet drawn
	pixels int64       // the number of pixels processed to draw and show all frames

	drawn            int
	canvas, previous *image.RGBA
}

// next returns the canvas with one more frame on it, or errNoMore.
func (a *animation) next() (Picture, error) {
	if a.drawn == len(a.frames) {
		return Picture{}, errNoMore
	}
	if a.drawn == 0 {
		a.canvas = image.NewRGBA(image.Rectangle{Max: a.size})
	} else {
		a.dispose(a.frames[a.drawn-1])
	}
	f := a.frames[a.drawn]
	a.drawn++
	if f.disposal == disposeToPrevious {
		if a.previous == nil {
			a.previous = image.NewRGBA(a.canvas.Rect)
		}
		draw.Draw(a.previous, f.bounds, a.canvas, f.bounds.Min, draw.Src)
	}
	if err := a.draw(f); err != nil {
		return Picture{}, damaged("%v", err) // not wrapped: the file is known not to be cut short
	}
	return Picture{image: a.canvas, frames: len(a.frames)}, nil
}

func (a *animation) dispose(f gifFrame) {
	switch f.disposal {
	case disposeToBackground:
		draw.Draw(a.canvas, f.bounds, image.Transparent, image.Point{}, draw.Src)
	case disposeToPrevious:
		draw.Draw(a.canvas, f.bounds, a.previous, f.bounds.Min, draw.Src)
	}
}

func (a *animation) draw(f gifFrame) error {
	data := io.LimitReader(&a.data, int64(f.dataSize))
	indexes := lzw.NewReader(data, lzw.LSB, int(f.codeSize))
	type pass struct{ first, step int }
	passes := []pass{{0, 1}}
	if f.interlaced {
		passes = []pass{{0, 8}, {4, 8}, {2, 4}, {1, 2}} // appendix E
	}
	row := make([]byte, f.bounds.Dx())
	for _, p := range passes {
		for y := f.bounds.Min.Y + p.first; y < f.bounds.Max.Y; y += p.step {
			if _, err := io.ReadFull(indexes, row); err != nil {
				return err
			}
			for x, index := range row {
				if at := 3 * int(index); int(index) != f.transparent && at < len(f.palette) {
					a.canvas.SetRGBA(f.bounds.Min.X+x, y, color.RGBA{f.palette[at], f.palette[at+1], f.palette[at+2], 0xff})
				}
			}
		}
	}
	_, err := io.Copy(io.Discard, data)
	return err
}
