package twopage_test

import (
	"errors"
	"fmt"
	"image"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/chips/ra8806"
	"raiofb/gpio"
)

// twins is a flipped panel and an unflipped one, which get the same operations.
type twins struct {
	t              *testing.T
	flipped, plain *rig.Rig
}

func inEachFlip(t *testing.T, p chips.Panel, test func(t *testing.T, p chips.Panel)) {
	for _, flip := range [][2]bool{{true, false}, {false, true}, {true, true}} {
		p.FlipX, p.FlipY = flip[0], flip[1]
		t.Run(fmt.Sprintf("%s %dx%d gray %v flip %v", p.Chip.Name, p.Width, p.Height, p.Gray, flip), func(t *testing.T) { test(t, p) })
	}
}

func startTwins(t *testing.T, p chips.Panel, lines gpio.Signals) twins {
	plain := p
	plain.FlipX, plain.FlipY = false, false
	return twins{t, start(t, p, lines), start(t, plain, lines)}
}

// flip returns the picture that looks like level to the viewer of r.
func flip(r *rig.Rig, level func(x, y int) int) *chips.Bitmap {
	return paint(r, func(x, y int) int {
		if r.Panel.FlipX {
			x = r.Panel.Width - 1 - x
		}
		if r.Panel.FlipY {
			y = r.Panel.Height - 1 - y
		}
		return level(x, y)
	})
}

// do runs an operation on both, and compares what their viewers see.
func (w twins) do(operation func(r *rig.Rig) error) {
	w.t.Helper()
	w.plain.Must(operation(w.plain))
	w.flipped.Must(operation(w.flipped))
	glass := w.plain.Emu.Glass()
	w.flipped.Want(flip(w.flipped, func(x, y int) int { return 3 - int(glass.GrayAt(x, y).Y)/85 }))
}

func draw(seed uint64) func(*rig.Rig) error {
	return func(r *rig.Rig) error { return r.Draw(flip(r, r.Noise(seed).Level), nil) }
}

func write(m *chips.Message) func(*rig.Rig) error {
	return func(r *rig.Rig) error { return r.SetMessage(m) }
}

func repair(r *rig.Rig) error {
	return errors.Join(r.Check(), r.Refresh(), r.Scrub(0, 2, nil), r.Scrub(1, 2, nil), r.Check())
}

func wantPlainScan(t *testing.T, r *rig.Rig) {
	t.Helper()
	if misc := r.Registers[0x01]; misc&3 != 0 {
		t.Errorf("with no message, MISC is %02Xh", misc)
	}
}

func TestMessagesOnAFlippedGlass(t *testing.T) {
	for chip, lines := range map[string]gpio.Signals{"ra8806": rig.AllLines, "ra8806a": rig.WriteOnly} {
		p := rig.Panel(t, chip, 96, 80)
		gray := p
		wide := rig.Panel(t, chip, 352, 48)
		tall := rig.Panel(t, chip, 48, 288)
		gray.Gray = true
		for _, p := range []chips.Panel{p, gray, wide, tall} {
			inEachFlip(t, p, func(t *testing.T, p chips.Panel) {
				w := startTwins(t, p, lines)
				glyph := chips.NewBitmap(8, 16)
				copy(glyph.Pix, w.plain.Noise(9).Pix)
				messages := []*chips.Message{
					{Text: "世é*1\n2", X: p.Width/16*8 - 16, Y: p.Height/2 - 16, Pattern: 0x13, Glyphs: map[rune]*chips.Bitmap{'*': glyph}},
					{Text: "R", Align: chips.Right, ScaleX: 2, Bold: true, Inverse: true},
				}
				if p.Width == 96 {
					messages = append(messages,
						&chips.Message{Text: "ab", Y: 3, Cursor: chips.Steady, CursorHeight: 3},
						&chips.Message{Text: "Ré\nj", X: 8, Y: 3, Rotate: true, Cursor: chips.Steady, Pattern: 0x01})
				}
				if p.Width == 96 && !p.Gray {
					for _, mix := range []chips.Mix{chips.Xor, chips.And, chips.Nor, chips.Alone} {
						messages = append(messages, &chips.Message{Text: "F", Mix: mix})
					}
				}
				w.do(draw(0))
				wantPlainScan(t, w.flipped)
				for n, m := range append(messages, nil) {
					w.do(write(m))
					w.do(draw(uint64(n + 1)))
					w.flipped.Must(w.flipped.Emu.Inject(emu.FlipMemory{Bits: 20}))
					w.do(repair)
					w.do(func(r *rig.Rig) error { return errors.Join(r.SetSleep(true), r.SetSleep(false)) })
				}
				wantPlainScan(t, w.flipped)
			})
		}
	}
}

func TestRepairTurnsTheScanAgain(t *testing.T) {
	inEachFlip(t, rig.Panel(t, "ra8806", 96, 80), func(t *testing.T, p chips.Panel) {
		for _, lines := range []gpio.Signals{rig.WriteOnly, rig.Reads} {
			w := startTwins(t, p, lines)
			w.do(draw(1))
			w.do(write(&chips.Message{Text: "F"}))
			r := w.flipped
			r.Must(errors.Join(r.Write(true, []byte{0x01}), r.Write(false, []byte{r.Registers[0x01] &^ 3})))
			w.do(func(r *rig.Rig) error { return r.Refresh() })
		}
	})
}

func TestThePictureHoldsStillWhileTheScanTurns(t *testing.T) {
	inEachFlip(t, rig.Panel(t, "ra8806", 96, 80), func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		b := r.Noise(1)
		r.Show(b)
		for _, m := range []*chips.Message{{Text: " "}, {Text: " "}, {Text: " ", Rotate: true}, nil} {
			r.Must(r.SendMessage(m, func() error {
				r.Want(b)
				return nil
			}))
			if cost := r.Cost(func() { r.Show(b) }); cost != 0 {
				t.Errorf("after %+v the same picture costs %d cycles", m, cost)
			}
		}
	})
}

func TestAMessageThatIsCutShortLeavesThePlainScan(t *testing.T) {
	p := rig.Panel(t, "ra8806", 96, 80)
	p.FlipX, p.FlipY = true, true
	r := start(t, p, rig.Reads)
	for _, before := range []*chips.Message{nil, {Text: "a"}, {Text: "a", Rotate: true}} {
		for n := 1; ; n++ {
			r.Show(r.Noise(1))
			r.Must(r.SetMessage(before))
			calls := 0
			if r.SendMessage(&chips.Message{Text: "b"}, stopAt(n, &calls)) == nil {
				r.Must(r.SetMessage(nil))
				break
			}
			wantPlainScan(t, r)
		}
	}
}

func TestALayerOnAFlippedGlassIsInItsDots(t *testing.T) {
	inEachFlip(t, rig.Panel(t, "ra8806", 96, 80), func(t *testing.T, p chips.Panel) {
		w := startTwins(t, p, rig.Reads)
		w.do(draw(1))
		w.do(write(&chips.Message{Text: "F"}))
		w.do(func(r *rig.Rig) error { return r.SetLayer(flip(r, r.Noise(2).Level), chips.Xor, nil) })
		wantPlainScan(t, w.flipped)
		w.do(repair)
		w.do(write(&chips.Message{Text: "G"}))
	})
}

func TestEffectsOnAFlippedGlass(t *testing.T) {
	area := image.Rect(8, 3, 72, 50)
	for _, c := range []struct {
		p     chips.Panel
		area  image.Rectangle
		ways  []chips.Direction
		first *chips.Message
	}{
		{rig.Panel(t, "ra8806", 96, 80), area, []chips.Direction{chips.ToLeft, chips.ToRight, chips.Up, chips.Down}, &chips.Message{Text: "F", X: 32, Rotate: true}},
		{rig.Panel(t, "ra8806a", 352, 48), image.Rectangle{}, []chips.Direction{chips.Up, chips.Down}, nil},
		{rig.Panel(t, "ra8806a", 48, 288), image.Rectangle{}, []chips.Direction{chips.ToLeft, chips.ToRight}, nil},
	} {
		inEachFlip(t, c.p, func(t *testing.T, p chips.Panel) {
			w := startTwins(t, p, rig.Reads)
			for _, m := range []*chips.Message{c.first, {Text: "F", X: 16, Y: 8}, nil} {
				w.do(write(m))
				w.do(draw(1))
				for _, way := range c.ways {
					w.do(func(r *rig.Rig) error {
						err := r.SetEffects(chips.Effects{Scroll: way, Area: c.area, Period: time.Second})
						r.Emu.Wait(2500 * time.Millisecond)
						return errors.Join(err, repair(r))
					})
				}
				w.do(func(r *rig.Rig) error { return r.SetEffects(chips.Effects{}) })
			}
		})
	}
}

// §5-2: BGCM must be less than EFh, with the scan turned or not.
func TestAFlippedGlassCannotScrollItsFirstRowAlone(t *testing.T) {
	p := rig.Panel(t, "ra8806", 320, 240)
	p.FlipY = true
	r := start(t, p, rig.WriteOnly)
	for _, area := range []image.Rectangle{image.Rect(0, 0, 320, 1), image.Rect(0, 239, 320, 240)} {
		wantRefusal(t, r, "make the area larger", func() error { return r.SetEffects(chips.Effects{Scroll: chips.ToLeft, Area: area}) })
	}
}

func TestTextStaysUnflippedAcrossPagesOfUnequalSize(t *testing.T) {
	for _, p := range []chips.Panel{rig.Panel(t, "ra8806", 352, 48), rig.Panel(t, "ra8806", 48, 288)} {
		p.Assume = map[string]int{"extension_pages": 1}
		inEachFlip(t, p, func(t *testing.T, p chips.Panel) {
			across := p.FlipX && p.Width > 320 || p.FlipY && p.Height > 240
			if ra8806.Facts(p.Chip).FlipsMessages(p) == across {
				t.Errorf("FlipsMessages gives %v", across)
			}
			r := start(t, p, rig.Reads)
			r.Must(r.SetMessage(&chips.Message{Text: "F", X: 8, Y: 3}))
			want := r.Blank()
			letter(want, "F", image.Pt(8, 3), unscaled)
			if !across {
				want = flip(r, want.Level)
			}
			r.Want(want)
		})
	}
}

// The emulator assumes the other choice of extension_flip, and so shows the text on the other
// page.
func TestExtensionFlip(t *testing.T) {
	p := rig.Panel(t, "ra8806", 352, 48)
	p.Assume = map[string]int{"extension_flip": 1}
	inEachFlip(t, p, func(_ *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		r.Must(errors.Join(r.SetMessage(&chips.Message{Text: "F", X: 8}), repair(r)))
		want, at := r.Blank(), image.Pt(8, 0)
		if p.FlipX {
			at.X += 176
		}
		letter(want, "F", at, unscaled)
		r.Want(flip(r, want.Level))
	})
}
