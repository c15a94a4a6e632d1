package legible

import (
	"image"
	"math/bits"

	"raiofb/internal/mask"
)

const (
	// runLength is the greatest distance between the backgrounds to the left and right of text.
	runLength = 32
	// textContrast is the least contrast of a foreground pixel that counts as text.
	textContrast = 56
	// border is how many pixels without contrast surround the picture.
	border = 2
)

// foreground describes each pixel that is not background, by comparison with the background
// near it.
type foreground struct {
	contrasts  []uint8 // for each pixel and the border; 0 for background
	stride     int
	remeasured image.Rectangle // where contrasts have changed in this update

	blank                *mask.Mask // background, or foreground that is treated as background
	contrasting          *mask.Mask // foreground that has a contrast
	noBackground         *mask.Mask // foreground with no background in reach
	enclosed             *mask.Mask // foreground with the same background on both sides
	onDark               *mask.Mask // the pixel's background is dark
	brightText, darkText *mask.Mask // strong foreground with the same background to its left and right
}

func (fg *foreground) index(x, y int) int { return (y+border)*fg.stride + x + border }

// foregroundFinder measures the foreground one word at a time.
type foregroundFinder struct {
	foreground
	picture                  *Picture
	background, photos, dark *mask.Mask

	x, y      int // of the word's first pixel
	pixels    *[32]uint32
	contrasts *[32]uint8
	word      foregroundWord
}

// foregroundWord is one word of each of the masks in foreground.
type foregroundWord struct{ blank, contrasting, noBackground, enclosed, onDark, brightText, darkText uint32 }

func (p *Picture) findForeground(l links, background, photos *mask.Mask) *foreground {
	f := &foregroundFinder{picture: p, background: background, photos: photos, dark: l.dark}
	f.stride = p.stride + 2*border
	f.foreground.contrasts = make([]uint8, f.stride*(p.opts.Size.Y+2*border))
	p.grid.Step(
		[]**mask.Mask{&f.blank, &f.contrasting, &f.noBackground, &f.enclosed, &f.onDark, &f.brightText, &f.darkText},
		[]mask.Input{p.within(runLength, sideReach), background.Within(runLength, sideReach), photos.Here()},
		f.measure)
	return &f.foreground
}

func (f *foregroundFinder) measure(part mask.Part, out [][]uint32) {
	blank := out[0]
	contrasting := out[1][:len(out[0])]
	for _, words := range out[2:] {
		clear(words)
	}
	f.x = 32 * part.Strip
	backgrounds := part.Of(f.background)[:len(blank)]
	darks := part.Of(f.dark)[:len(blank)]
	wasContrasting := part.Of(f.contrasting)[:len(blank)]
	onDark := out[4][:len(blank)]
	for i, background := range backgrounds {
		pending := (wasContrasting[i] | ^background) & part.Columns // read first: wasContrasting may alias contrasting
		blank[i] = background
		contrasting[i] = 0
		onDark[i] = background & darks[i]
		if pending != 0 {
			f.y = part.Top + i
			f.word = foregroundWord{}
			f.remeasure(part.Columns, background)
			f.word.addTo(out, i)
		}
	}
}

// remeasure measures some columns of a word, and notes whether their contrasts change.
func (f *foregroundFinder) remeasure(columns, background uint32) {
	f.contrasts = (*[32]uint8)(f.foreground.contrasts[f.index(f.x, f.y):])
	if image.Pt(f.x, f.y).In(f.remeasured) {
		f.measureWord(columns, background)
		return
	}
	before := *f.contrasts
	f.measureWord(columns, background)
	if before != *f.contrasts {
		f.remeasured = f.remeasured.Union(image.Rect(f.x, f.y, f.x+32, f.y+1))
	}
}

// begin starts an update after pixels have changed in an area. It assumes that the contrasts
// change in every word of the area, which saves comparing them.
func (fg *foreground) begin(area image.Rectangle) {
	area.Min.X &^= 31
	area.Max.X = (area.Max.X + 31) &^ 31
	fg.remeasured = area
}

func (w *foregroundWord) addTo(out [][]uint32, i int) {
	out = out[:7]
	out[0][i] |= w.blank
	out[4][i] |= w.onDark
	out[1][i] = w.contrasting
	out[2][i] = w.noBackground
	out[3][i] = w.enclosed
	out[5][i] = w.brightText
	out[6][i] = w.darkText
}

// measureWord measures each run of foreground pixels in the given columns of the current word.
func (f *foregroundFinder) measureWord(columns, background uint32) {
	strip := f.x / 32
	before, after := f.background.Word(strip-1, f.y), f.background.Word(strip+1, f.y)
	row := f.picture.pixels[f.picture.index(0, f.y):]
	f.pixels = (*[32]uint32)(row[f.x:])
	clear(f.contrasts[bits.LeadingZeros32(columns) : 33-bits.Len32(columns&-columns)])
	for todo := columns &^ background; todo != 0; {
		x, bit := leftmost(todo)
		// Find the nearest background on each side, counted from the word's first pixel.
		left := x - 1 - bits.TrailingZeros32(background>>1>>(31-x)|before<<x)
		right := bits.LeadingZeros32(background & bitsFrom(bit))
		run := todo
		if right < 32 {
			run &^= allBits >> (right & 31)
		} else {
			right += bits.LeadingZeros32(after)
		}
		todo ^= run
		if right-left <= runLength && f.picture.tolerances.sameBackground(row[f.x+left], row[f.x+right], right-left) {
			f.measureText(run, row[f.x+left], f.dark.Has(f.x+left, f.y))
			continue
		}
		run &^= f.photos.Word(strip, f.y)
		if run != 0 {
			f.measureBySides(run, left, right)
		}
	}
}

// sameBackground reports whether two background pixels, a distance apart, can belong to the
// same background.
func (t *tolerances) sameBackground(a, b uint32, distance int) bool {
	if a == b {
		return true
	}
	if distance <= thinGap {
		return t.near.allows(difference(a, b))
	}
	return t.steep.allows(difference(a, b))
}

// measureText measures a run of foreground pixels that has the same background at both ends.
func (f *foregroundFinder) measureText(run, background uint32, dark bool) {
	lastBit := run & -run
	first, _ := leftmost(run)
	last, _ := leftmost(lastBit)
	differ, strong, bright := measureAgainst(background, f.pixels[first:last+1], f.contrasts[first:])
	differ *= lastBit
	strong *= lastBit
	bright *= lastBit
	w := &f.word
	w.enclosed |= run
	w.blank |= run &^ differ
	w.contrasting |= differ
	w.brightText |= bright
	w.darkText |= strong &^ bright
	if dark {
		w.onDark |= run
	}
}

// measureAgainst writes the contrast of each pixel with a background. It returns the pixels
// that differ from it, those that reach textContrast, and those of the latter that are brighter
// than it. The last pixel is in the lowest bit.
func measureAgainst(background uint32, pixels []uint32, contrasts []uint8) (differ, strong, bright uint32) {
	contrasts = contrasts[:len(pixels)]
	for i, colour := range pixels {
		differ <<= 1
		strong <<= 1
		bright <<= 1
		if same(colour, background) {
			continue
		}
		differ++
		red, green, blue := channelDiffs(colour, background)
		c := weightedSum(abs(red), abs(green), abs(blue))
		contrasts[i] = uint8(c)
		if c >= textContrast {
			strong++
			bright += uint32(-weightedSum(red, green, blue)) >> 31
		}
	}
	return differ, strong, bright
}
