package pattern

import (
	"image"
	"strings"

	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"raiofb/chips"
	"raiofb/internal/mono"
)

// Trial is a pattern that shows whether a setting of [panel] works on a module.
type Trial struct {
	Setting string
	// Expect says what to look for. Heading is the heading for the outcomes' Shows values.
	Expect, Heading string
	Outcomes        []Outcome // those in which the setting works

	chips     string
	supported func(chips.Variant) bool
}

// Outcome is something that a trial may show, and the lines of [assume] that suit it.
type Outcome struct {
	Shows  string
	Assume []string
}

// Trials lists the trials.
func Trials() []Trial {
	const up, down = `offset_direction = "up"`, `offset_direction = "down"`
	const fixed, moving = `offset_writes = "fixed"`, `offset_writes = "moving"`
	return []Trial{{
		Setting: string(chips.ScrollOffset),
		Expect: "three lines of text, or of initials on a narrow glass. Read the middle one. " +
			"If it is NO MOVING, or there are stray dots or a gap in place of a line, the setting does not work",
		Heading: "Middle line",
		Outcomes: []Outcome{
			{"UP FIXED", []string{up, fixed}}, {"UP MOVING", []string{up, moving}},
			{"DOWN FIXED", []string{down, fixed}}, {"DOWN MOVING", []string{down, moving}},
		},
		chips: "the RA8816 and RA8815", supported: func(v chips.Variant) bool { return v.ScrollOffset },
	}, {
		Setting: string(chips.SplitScreen),
		Expect: "the words AFTER (or AF) and AT, and a thin line next to one of them. The line may be at the very edge of the glass. " +
			"If there are checks or stray dots, a word is missing, or both or neither have a line, the setting does not work",
		Heading:  "Word with the line",
		Outcomes: []Outcome{{"AFTER", []string{`split_row = "after"`}}, {"AT", []string{`split_row = "at"`}}},
		chips:    "the RA8835A family", supported: func(v chips.Variant) bool { return v.SplitScreen },
	}}
}

// FindTrial looks up a setting's name, in any letter case and with hyphens too.
func FindTrial(name string) (Trial, bool) {
	for _, t := range Trials() {
		if strings.EqualFold(t.Setting, strings.ReplaceAll(name, "-", "_")) {
			return t, true
		}
	}
	return Trial{}, false
}

// Prepare calls the driver's chips.Trier.Trial, with text that is turned and mirrored as o
// says. It refuses a chip that lacks the setting.
func (t Trial) Prepare(chip chips.Variant, driver chips.Display, o mono.Options) (show func(pause func() error) error, err error) {
	trier, ok := driver.(chips.Trier)
	if !ok || !t.supported(chip) {
		return nil, chips.Refusef("%s is for %s, and this panel has the %s", t.Setting, t.chips, chip.Name)
	}
	return trier.Trial(lettering(o))
}

// capHeight is the rows of a capital letter.
const capHeight = 9

// lettering returns a chips.Lettering that writes the first text that fits, as large as it can.
// On a glass that is on its side, a text that does not fit upright runs along the rows.
func lettering(o mono.Options) chips.Lettering {
	return func(width, height int, texts ...string) *chips.Bitmap {
		if width < 1 || height < 1 {
			return nil
		}
		for _, text := range texts {
			for _, rotate := range []int{o.Rotate, o.Rotate / 180 * 180} {
				c := newCanvas(mono.Options{Width: width, Height: height, Rotate: rotate, Mirror: o.Mirror})
				if scale := min(c.size.X/(cellWidth*len(text)), c.size.Y/capHeight); scale > 0 {
					c.capitals(text, scale)
					return c.Bitmap
				}
			}
		}
		return nil
	}
}

// capitals writes text in the middle, with a square of scale dots for each dot of the font.
func (c canvas) capitals(text string, scale int) {
	size := image.Pt(cellWidth*len(text), capHeight).Mul(scale)
	at := c.size.Sub(size).Div(2)
	for i, char := range text {
		box, mask, from, _, _ := basicfont.Face7x13.Glyph(fixed.P(cellWidth*i, capHeight), char)
		dots := image.Rectangle{box.Min.Mul(scale), box.Max.Mul(scale)}.Add(at)
		c.paint(dots.Intersect(c.bounds()), func(x, y int) int {
			_, _, _, alpha := mask.At(from.X+(x-dots.Min.X)/scale, from.Y+(y-dots.Min.Y)/scale).RGBA()
			return onIf(alpha != 0)
		})
	}
}
