// Package legible makes dots of a colour picture so that text and shapes stay
// readable and photographs keep their tones.
//
// It links each pixel to its neighbours of like colour (links.go), and finds in
// those links the grounds that programs draw on (ground.go, crisp.go, fringes.go)
// and the photographs (photo.go, ramp.go). A ground is solid, dark or light (polarity.go, ends.go).
// Every other pixel is a mark. It is measured against its ground (marks.go,
// sides.go), and gets the opposite of it if it stands out enough (ink.go). Where
// two grounds would look alike, a line parts them (edges.go). Photographs are
// dithered (dots.go). Four grays add a second bit to each dot (gray.go), and a
// picture of only black and white skips all of this (pure.go).
//
// Each step looks only at pixels nearby, and only the dither knows where in the
// picture it is.
package legible

import (
	"image"

	"raiofb/internal/mask"
)

// DitherMatrix holds, for each place in an 8x8 tile, the brightness below which a dot
// is one level darker.
type DitherMatrix = [8][8]uint8

// Options describes the pixels and the dots.
type Options struct {
	Size image.Point
	// Matrices dither photographs, and Cuts are the brightnesses below which a
	// ground is one level darker. There is one of each for two levels and there are
	// three for four, darkest first.
	Matrices   []DitherMatrix
	Thresholds []int
	// Steps has the distance between two values that the source can hold, for
	// red, green and blue, on a scale to 255.
	Steps [3]int
}

// Picture keeps dots up to date with pixels.
type Picture struct {
	// High and Low are the bits of each dot's darkness. With two levels they are the same.
	High, Low *mask.Mask

	opts            Options
	tolerances      tolerances
	middleThreshold int
	pixels          []uint32 // each row is whole words, and has a period of black before and after it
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

// Update follows a change of the pixels in an area, and returns where dots may
// have changed. The first area has to be the whole picture.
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

// within makes the pixels the input of a step that looks so far across and down.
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
