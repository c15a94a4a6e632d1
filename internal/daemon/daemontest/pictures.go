package daemontest

import (
	"bytes"
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
)

// White returns a picture with every dot off.
func White(size image.Point) *image.Gray {
	return &image.Gray{Pix: bytes.Repeat([]byte{0xff}, size.X*size.Y), Stride: size.X, Rect: image.Rectangle{Max: size}}
}

// PictureGenerator makes a seeded series of pictures. It uses the kinds of change that the
// update planner treats differently: noise, boxes, lines, scrolls and returns to an earlier
// picture.
type PictureGenerator struct {
	random  *rand.Rand
	shades  []byte
	canvas  *image.Gray
	earlier *image.Gray
}

// NewPictureGenerator returns a generator for the rig's framebuffer, in the panel's shades.
func (r *Rig) NewPictureGenerator(seed uint64) *PictureGenerator {
	view := r.Config.Picture.View()
	g := &PictureGenerator{random: rand.New(rand.NewPCG(seed, 1)), shades: []byte{0, 255}, canvas: White(view), earlier: White(view)}
	if r.Config.Panel.Gray {
		g.shades = []byte{0, 85, 170, 255}
	}
	return g
}

// Noise returns a picture in which every dot is random. Like every picture of a generator, it
// is valid only until the next call.
func (g *PictureGenerator) Noise() *image.Gray {
	g.fillRandom(g.canvas.Rect)
	return g.canvas
}

// SmallChange returns the last picture with a change of about one character.
func (g *PictureGenerator) SmallChange() *image.Gray {
	g.fillRandom(g.box(8, 8))
	return g.canvas
}

// Scrolled returns the last picture with the rows from top to bottom moved up a little, as
// by a terminal, and noise in those that come free.
func (g *PictureGenerator) Scrolled(top, bottom int) *image.Gray {
	width := g.canvas.Rect.Dx()
	pix := g.canvas.Pix
	rows := 1 + g.random.IntN(max((bottom-top)/4, 1))
	copy(pix[top*width:], pix[(top+rows)*width:bottom*width])
	g.fillRandom(image.Rect(0, bottom-rows, width, bottom))
	return g.canvas
}

// Next returns the last picture with a change of any kind.
func (g *PictureGenerator) Next() *image.Gray {
	size := g.canvas.Rect.Max
	pix := g.canvas.Pix
	switch g.random.IntN(8) {
	case 0:
		g.fillRandom(g.box(size.X, size.Y))
	case 1:
		g.fill(g.box(size.X, size.Y))
	case 2:
		g.fill(g.box(1, size.Y))
	case 3:
		rows := 1 + g.random.IntN(max(size.Y/3, 1))
		copy(pix, pix[rows*size.X:])
		g.fillRandom(image.Rect(0, size.Y-rows, size.X, size.Y))
	case 4:
		rows := 1 + g.random.IntN(max(size.Y/3, 1))
		copy(pix[rows*size.X:], pix)
		g.fill(image.Rect(0, 0, size.X, rows))
	case 5:
		g.canvas, g.earlier = g.earlier, g.canvas
	case 6:
		pix[len(pix)-1], pix[0] = 255-pix[len(pix)-1], 255-pix[0]
	default:
		g.fillRandom(g.box(8, 8))
	}
	return g.canvas
}

func (g *PictureGenerator) box(width, height int) image.Rectangle {
	all := g.canvas.Rect
	size := image.Pt(width/2+1+g.random.IntN((width+1)/2), height/2+1+g.random.IntN((height+1)/2))
	return image.Rectangle{Max: size}.Add(image.Pt(g.random.IntN(all.Dx()), g.random.IntN(all.Dy())).Sub(size.Div(2))).Intersect(all)
}

func (g *PictureGenerator) paint(r image.Rectangle, shade func() byte) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			g.canvas.Pix[y*g.canvas.Stride+x] = shade()
		}
	}
}

func (g *PictureGenerator) shade() byte { return g.shades[g.random.Uint64()&uint64(len(g.shades)-1)] }

func (g *PictureGenerator) fillRandom(r image.Rectangle) { g.paint(r, g.shade) }

func (g *PictureGenerator) fill(r image.Rectangle) {
	shade := g.shade()
	g.paint(r, func() byte { return shade })
}

// PixelAt returns the pixel of the framebuffer that belongs at a dot of the glass.
func (r *Rig) PixelAt(dot image.Point) image.Point {
	right, bottom := r.Config.Panel.Width-1, r.Config.Panel.Height-1
	switch r.Config.Picture.Rotate {
	case 90:
		return image.Pt(dot.Y, right-dot.X)
	case 180:
		return image.Pt(right-dot.X, bottom-dot.Y)
	case 270:
		return image.Pt(bottom-dot.Y, dot.X)
	}
	return dot
}

// Differs compares the glass with the app's picture, rotated as the config asks. It returns an
// error that names the first wrong dot, or nil.
func (r *Rig) Differs(picture *image.Gray) error {
	glass := r.Module.Glass()
	if r.Config.Picture.Rotate == 0 && bytes.Equal(glass.Pix, picture.Pix) {
		return nil
	}
	for y := range glass.Rect.Dy() {
		for x, got := range glass.Pix[y*glass.Stride:][:glass.Rect.Dx()] {
			p := r.PixelAt(image.Pt(x, y))
			if want := picture.Pix[p.Y*picture.Stride+p.X]; got != want {
				return fmt.Errorf("dot %d,%d of the glass is %d, want %d", x, y, got, want)
			}
		}
	}
	return nil
}

// WantGlass ends the test unless the glass shows the picture.
func (r *Rig) WantGlass(picture *image.Gray) {
	r.Helper()
	r.Must(r.Differs(picture))
}

// GlassEmpty reports whether no dot is on.
func (r *Rig) GlassEmpty() bool {
	return !slices.ContainsFunc(r.Module.Glass().Pix, func(shade byte) bool { return shade != 0xff })
}
