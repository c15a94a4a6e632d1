package legible

import (
	"image"
	"slices"

	"raiofb/internal/mask"
)

// A pixel is passed through unchanged if all pixels within bilevelReach of it are black or
// white. The stroke of a letter is too thin to hold such an area. A picture of only black and
// white therefore needs none of the steps.
const bilevelReach = blockLinks / 2

// inBilevelArea returns those of the given pixels in a word that have to be passed through
// unchanged.
func (p *Picture) inBilevelArea(pixels uint32, strip, y int) (word uint32) {
	colours := p.word(strip, y)
	for pixels != 0 {
		x, bit := leftmost(pixels)
		pixels ^= bit
		if isColour(colours[x]) {
			pixels &= (bit - 1) >> bilevelReach
		} else if !p.hasColourNear(32*strip+x, y) {
			word |= bit
		}
	}
	return word
}

func (p *Picture) hasColourNear(x, y int) bool {
	for row := max(y-bilevelReach, 0); row <= min(y+bilevelReach, p.opts.Size.Y-1); row++ {
		if slices.ContainsFunc(p.pixels[p.index(x-bilevelReach, row):][:2*bilevelReach+1], isColour) {
			return true
		}
	}
	return false
}

// isColour reports whether a pixel is neither black nor white. Adding 1 turns black into 1 and
// white into 0.
func isColour(pixel uint32) bool { return (pixel+1)&0xfffffe != 0 }

// hasColour reports whether the picture has a pixel that is neither black nor white, or had one
// before area changed.
func (p *Picture) hasColour(area image.Rectangle) bool {
	if p.coloured < 0 {
		p.coloured = p.findColour(area)
		return p.coloured >= 0
	}
	if !isColour(p.pixels[p.coloured]) {
		p.coloured = p.findColour(image.Rectangle{Max: p.opts.Size})
	}
	return true
}

// findColour returns the index of a pixel in or beside the area that is neither black nor white, or -1.
func (p *Picture) findColour(area image.Rectangle) int {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for start, end := p.index(area.Min.X&^31, y), p.index(area.Max.X, y); start < end; start += 32 {
			if word := (*[32]uint32)(p.pixels[start:]); !isBilevel(word) {
				return start + slices.IndexFunc(word[:], isColour)
			}
		}
	}
	return -1
}

func isBilevel(pixels *[32]uint32) bool {
	four := func(x int) uint32 { return (pixels[x] + 1) | (pixels[x+1] + 1) | (pixels[x+2] + 1) | (pixels[x+3] + 1) }
	return (four(0)|four(4)|four(8)|four(12)|four(16)|four(20)|four(24)|four(28))&0xfffffe == 0
}

// packBilevel makes the dots of an area whose pixels are all black or white.
func (p *Picture) packBilevel(area image.Rectangle) {
	for strip := area.Min.X / 32; 32*strip < area.Max.X; strip++ {
		part := mask.Part{Strip: strip, Top: area.Min.Y, Bottom: area.Max.Y}
		inside := mask.Columns(0, p.opts.Size.X-32*strip)
		highs := part.Of(p.High)
		for i := range highs {
			highs[i] = ^whites(p.word(strip, part.Top+i)) & inside
		}
		copy(part.Of(p.Low), highs)
	}
}

// whites returns a bit for each white pixel. The other pixels have to be black.
func whites(pixels *[32]uint32) uint32 {
	eight := func(x int) uint32 {
		p := (*[8]uint32)(pixels[x:])
		return p[0]&0x80 | p[1]&0x40 | p[2]&0x20 | p[3]&0x10 | p[4]&8 | p[5]&4 | p[6]&2 | p[7]&1
	}
	return eight(0)<<24 | eight(8)<<16 | eight(16)<<8 | eight(24)
}
