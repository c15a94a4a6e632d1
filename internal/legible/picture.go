// Package legible binarises a colour picture, or reduces it to four grays, so that text and
// shapes stay readable and photographs keep their tones.
//
// It works in these steps:
//
//  1. Link each pixel to its neighbours of like colour (links.go).
//  2. Segment the picture by those links into backgrounds, the smooth areas that programs
//     draw on (background.go, console.go, fringes.go), and photographs (photo.go, ramp.go).
//  3. Measure the contrast of every other pixel, the foreground, against its background
//     (foreground.go, sides.go).
//  4. Give each background a polarity, solid dark or solid light (polarity.go, ends.go).
//  5. Choose the ink: the foreground pixels that stand out enough to be drawn, in the
//     opposite of their background's polarity (ink.go).
//  6. Draw an edge between two backgrounds that would look alike (edges.go).
//  7. Combine all these into dots, and dither the photographs (dots.go).
//
// With four grays, each dot gets a second bit (gray.go). A picture of only black and white
// skips all the steps (bilevel.go).
//
// Each step is a mask of package mask, so a word is 32 pixels of a row, and a strip is a column
// of words. Each step reads only nearby pixels, and only the dither depends on the position in
// the picture.
package legible

import (
	"image"

	"raiofb/internal/mask"
)

// DitherMatrix holds, for each place in an 8x8 tile, the brightness below which a dot is one
// level darker.
type DitherMatrix = [8][8]uint8

// Options describes the pixels and the dots.
type Options struct {
	Size image.Point
	// Matrices dither photographs, and Thresholds are the brightnesses below which a background
	// is one level darker. There is one of each for two levels, and three of each for four
	// levels, darkest first.
	Matrices   []DitherMatrix
	Thresholds []int
	// Steps is the quantisation step of the source's red, green and blue, on a scale to 255.
	Steps [3]int
}

// Picture keeps dots up to date with pixels.
type Picture struct {
	// High and Low are the bits of each dot's darkness. With two levels they are the same.
	High, Low *mask.Mask

	opts            Options
	tolerances      tolerances
	middleThreshold int
	pixels          []uint32 // each row is whole words, and has ditherPeriod black pixels before and after it
	stride          int
	grid            *mask.Grid
	foreground      *foreground
	changed         image.Rectangle // where pixels have changed since the grid was updated
	coloured        int             // the index of a pixel that is neither black nor white, or -1
}

// New returns a picture whose pixels are black.
func New(o Options) *Picture {
	p := &Picture{
		opts:            o,
		tolerances:      newTolerances(o.Steps),
		middleThreshold: o.Thresholds[len(o.Thresholds)/2],
		stride:          (o.Size.X+31)&^31 + ditherPeriod,
		grid:            mask.NewGrid(o.Size),
		coloured:        -1,
	}
	p.pixels = make([]uint32, p.stride*o.Size.Y+ditherPeriod)
	links := p.findLinks()
	backgrounds := p.findBackgrounds(links)
	photos := p.findPhotos(links, backgrounds.all, backgrounds.console)
	p.foreground = p.findForeground(links, backgrounds.all, photos)
	polarity := p.findPolarity(links, backgrounds, photos, p.foreground)
	var shades shades
	if p.gray() {
		shades = p.findShades(links)
		polarity.dithered = polarity.dithered.Or(shades.passThrough)
	}
	ink := p.findInk(p.foreground, polarity.dithered)
	edges := p.findEdges(links, p.foreground, polarity)
	p.High = p.makeDots(links, polarity, ink, edges)
	p.Low = p.High
	if p.gray() {
		p.Low = p.makeLowBits(links, shades, p.foreground, polarity, ink, edges)
	}
	return p
}

// Row returns the pixels of row y, as 0xXXRRGGBB, for the caller to change.
func (p *Picture) Row(y int) []uint32 { return p.pixels[p.index(0, y):][:p.opts.Size.X] }

// Update recomputes the dots after the pixels in an area have changed, and returns where dots
// may have changed. The first area has to be the whole picture.
func (p *Picture) Update(area image.Rectangle) image.Rectangle {
	p.changed = p.changed.Union(area)
	if !p.hasColour(area) {
		p.packBilevel(area)
		return area
	}
	p.foreground.begin(p.changed)
	p.grid.Update()
	area = p.changed
	p.changed = image.Rectangle{}
	return area.Union(p.High.Changed).Union(p.Low.Changed)
}

func (p *Picture) gray() bool { return len(p.opts.Thresholds) > 1 }

// within makes the pixels the input of a step that reads them up to the given distances across
// and down.
func (p *Picture) within(across, down int) mask.Input {
	return mask.Input{Changed: &p.changed, Across: across, Down: down}
}

func (p *Picture) index(x, y int) int { return y*p.stride + ditherPeriod + x }

// word returns the pixels of row y of a strip.
func (p *Picture) word(strip, y int) *[32]uint32 {
	return (*[32]uint32)(p.pixels[p.index(32*strip, y):])
}

func (p *Picture) window(strip, y int) *window {
	return (*window)(p.pixels[p.index(32*strip-ditherPeriod, y):])
}
