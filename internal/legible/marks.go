package legible

import (
	"image"
	"math/bits"

	"raiofb/internal/mask"
)

const (
	// runLength is the furthest apart that the ground on both sides of text can be.
	runLength = 32
	// textContrast is the least contrast of a mark that counts as text.
	textContrast = 56
	// border is how many pixels without contrast surround the picture.
	border = 2
)

// marks says how each pixel that is not ground stands out from the ground near it.
type marks struct {
	contrasts  []uint8 // for each pixel and the border; 0 where there is no mark
	stride     int
	remeasured image.Rectangle // where contrasts have changed in this update

	plain                *mask.Mask // ground, or a mark that passes for more of it
	standing             *mask.Mask // a mark with a contrast
	lost                 *mask.Mask // a mark with no ground in reach
	inside               *mask.Mask // a mark with one ground on both sides
	onDark               *mask.Mask // the pixel's ground is dark
	brightText, darkText *mask.Mask // a strong mark with one ground to its left and right
}

func (m *marks) index(x, y int) int { return (y+border)*m.stride + x + border }

// markFinder measures the marks of one word at a time.
type markFinder struct {
	marks
	picture              *Picture
	ground, photos, dark *mask.Mask

	x, y      int // of the word's first pixel
	pixels    *[32]uint32
	contrasts *[32]uint8
	word      markWord
}

// markWord is one word of each of the masks in marks.
type markWord struct{ plain, standing, lost, inside, onDark, brightText, darkText uint32 }

func (p *Picture) findMarks(l links, ground, photos *mask.Mask) *marks {
	f := &markFinder{picture: p, ground: ground, photos: photos, dark: l.dark}
	f.stride = p.stride + 2*border
	f.marks.contrasts = make([]uint8, f.stride*(p.opts.Size.Y+2*border))
	p.grid.Step(
		[]**mask.Mask{&f.plain, &f.standing, &f.lost, &f.inside, &f.onDark, &f.brightText, &f.darkText},
		[]mask.Input{p.within(runLength, sideReach), ground.Within(runLength, sideReach), photos.Here()},
		f.measure)
	return &f.marks
}

func (f *markFinder) measure(part mask.Part, out [][]uint32) {
	plain := out[0]
	standing := out[1][:len(out[0])]
	for _, words := range out[2:] {
		clear(words)
	}
	f.x = 32 * part.Strip
	grounds := part.Of(f.ground)[:len(plain)]
	darks := part.Of(f.dark)[:len(plain)]
	stood := part.Of(f.standing)[:len(plain)]
	onDark := out[4][:len(plain)]
	for i, ground := range grounds {
		due := (stood[i] | ^ground) & part.Columns // read first: stood and standing can be the same words
		plain[i] = ground
		standing[i] = 0
		onDark[i] = ground & darks[i]
		if due != 0 {
			f.y = part.Top + i
			f.word = markWord{}
			f.remeasure(part.Columns, ground)
			f.word.addTo(out, i)
		}
	}
}

// remeasure measures some columns of a word, and notes whether their contrasts change.
func (f *markFinder) remeasure(columns, ground uint32) {
	f.contrasts = (*[32]uint8)(f.marks.contrasts[f.index(f.x, f.y):])
	if image.Pt(f.x, f.y).In(f.remeasured) {
		f.measureWord(columns, ground)
		return
	}
	before := *f.contrasts
	f.measureWord(columns, ground)
	if before != *f.contrasts {
		f.remeasured = f.remeasured.Union(image.Rect(f.x, f.y, f.x+32, f.y+1))
	}
}

// begin starts an update after pixels have changed in an area. Contrasts are taken
// to change in all of its words, which saves comparing them.
func (m *marks) begin(area image.Rectangle) {
	area.Min.X &^= 31
	area.Max.X = (area.Max.X + 31) &^ 31
	m.remeasured = area
}

func (w *markWord) addTo(out [][]uint32, i int) {
	out = out[:7]
	out[0][i] |= w.plain
	out[4][i] |= w.onDark
	out[1][i] = w.standing
	out[2][i] = w.lost
	out[3][i] = w.inside
	out[5][i] = w.brightText
	out[6][i] = w.darkText
}

// measureWord goes through the runs of marks that the ground of a word leaves.
func (f *markFinder) measureWord(columns, ground uint32) {
	strip := f.x / 32
	before, after := f.ground.Word(strip-1, f.y), f.ground.Word(strip+1, f.y)
	row := f.picture.pixels[f.picture.index(0, f.y):]
	f.pixels = (*[32]uint32)(row[f.x:])
	clear(f.contrasts[bits.LeadingZeros32(columns) : 33-bits.Len32(columns&-columns)])
	for todo := columns &^ ground; todo != 0; {
		x, bit := leftmost(todo)
		// The nearest ground on each side, counted from the word's first pixel.
		left := x - 1 - bits.TrailingZeros32(ground>>1>>(31-x)|before<<x)
		right := bits.LeadingZeros32(ground & from(bit))
		run := todo
		if right < 32 {
			run &^= all >> (right & 31)
		} else {
			right += bits.LeadingZeros32(after)
		}
		todo ^= run
		if right-left <= runLength && f.picture.tolerances.agree(row[f.x+left], row[f.x+right], right-left) {
			f.measureText(run, row[f.x+left], f.dark.Has(f.x+left, f.y))
			continue
		}
		run &^= f.photos.Word(strip, f.y)
		if run != 0 {
			f.measureBySides(run, left, right)
		}
	}
}

// agree reports whether two pixels of ground, a distance apart, can be of one ground.
func (t *tolerances) agree(a, b uint32, distance int) bool {
	if a == b {
		return true
	}
	if distance <= thinGap {
		return t.near.allows(difference(a, b))
	}
	return t.steep.allows(difference(a, b))
}

// measureText measures a run of marks that has one ground at both ends.
func (f *markFinder) measureText(run, ground uint32, dark bool) {
	lastBit := run & -run
	first, _ := leftmost(run)
	last, _ := leftmost(lastBit)
	differ, strong, bright := measureAgainst(ground, f.pixels[first:last+1], f.contrasts[first:])
	differ = differ * lastBit
	strong = strong * lastBit
	bright = bright * lastBit
	w := &f.word
	w.inside |= run
	w.plain |= run &^ differ
	w.standing |= differ
	w.brightText |= bright
	w.darkText |= strong &^ bright
	if dark {
		w.onDark |= run
	}
}

// measureAgainst writes the contrasts of pixels with a ground. It says which
// differ, which are strong, and which of those are brighter; the last pixel is lowest.
func measureAgainst(ground uint32, pixels []uint32, contrasts []uint8) (differ, strong, bright uint32) {
	contrasts = contrasts[:len(pixels)]
	for i, colour := range pixels {
		differ = differ << 1
		strong = strong << 1
		bright = bright << 1
		if same(colour, ground) {
			continue
		}
		differ++
		red, green, blue := gaps(colour, ground)
		c := weigh(abs(red), abs(green), abs(blue))
		contrasts[i] = uint8(c)
		if c >= textContrast {
			strong++
			bright += uint32(-weigh(red, green, blue)) >> 31
		}
	}
	return differ, strong, bright
}
