package ra8816_test

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

func flip(x, y bool) option { return func(s *setup) { s.FlipX, s.FlipY = x, y } }

// onGlass returns the dot of the glass that a viewer sees at x, y, and the other way round.
func (r *rig) onGlass(x, y int) (_, _ int) {
	if r.spec.FlipX {
		x = r.spec.Width - 1 - x
	}
	if r.spec.FlipY {
		y = r.spec.Height - 1 - y
	}
	return x, y
}

// wantSeen is want for the dots as the viewer sees them.
func (r *rig) wantSeen(dots func(x, y int) bool) {
	r.t.Helper()
	r.want(func(x, y int) bool { return dots(r.onGlass(x, y)) })
}

// twins are a plain panel and a flipped one, which must look the same to their viewers.
type twins struct{ plain, flipped *rig }

func (w twins) do(step func(r *rig) error) {
	w.plain.t.Helper()
	w.plain.must(errors.Join(step(w.plain), step(w.flipped)))
}

func (w twins) drawNoise(seed uint64) {
	b, turned := w.plain.noise(seed), w.plain.noise(seed)
	for i := range b.Width * b.Height {
		turned.SetDot(i%b.Width, i/b.Width, b.Dot(w.flipped.onGlass(i%b.Width, i/b.Width)))
	}
	w.plain.draw(b)
	w.flipped.draw(turned)
}

func (w twins) wantAlike() {
	w.plain.t.Helper()
	glass := w.plain.module.Glass()
	w.flipped.wantSeen(func(x, y int) bool { return glass.GrayAt(x, y).Y == 0 })
	icons := w.flipped.module.State().Icons
	if w.flipped.spec.FlipX {
		slices.Reverse(icons)
	}
	if !slices.Equal(icons, w.plain.module.State().Icons) {
		w.plain.t.Fatal("the icons differ")
	}
}

// wantAlikeForASecond looks at both at the same instants, through blinks and steps of a scroll.
func (w twins) wantAlikeForASecond() {
	w.plain.t.Helper()
	for range 3 {
		w.wantAlike()
		then := max(w.plain.now(), w.flipped.now()) + 370*ms
		w.plain.module.Wait(then - w.plain.now())
		w.flipped.module.Wait(then - w.flipped.now())
	}
}

func everyFlip(t *testing.T, test func(t *testing.T, w twins)) {
	for name, options := range map[string][]option{
		"144x64": {}, "120x40": {size(120, 40)}, "132x64": {size(132, 64), writeOnly}, "101x50": {size(101, 50)},
		"128x40": {size(128, 40), writeOnly, assume("row_wrap", 1)}, "96x60": {size(96, 60)},
		"ra8815": {chip("ra8815"), size(122, 32)}, "sdir_span": {size(96, 32), assume("sdir_span", 1)},
	} {
		for _, axes := range [][2]bool{{true, false}, {false, true}, {true, true}} {
			t.Run(fmt.Sprint(name, axes), func(t *testing.T) {
				test(t, twins{start(t, options...), start(t, append(options, flip(axes[0], axes[1]))...)})
			})
		}
	}
}

// mirroredOffBytes reports whether the viewer's columns of 8 dots are not the chip's.
func (r *rig) mirroredOffBytes() bool { return r.spec.FlipX && r.spec.Width%8 != 0 }

func TestFlippedMessagesAndIcons(t *testing.T) {
	everyFlip(t, func(t *testing.T, w twins) {
		messages := []*chips.Message{
			{Text: "A中♥\nb", X: 8, Align: chips.Right, Pattern: 0x31, Bold: true, Glyphs: busyMessage().Glyphs},
			{Text: "small and long text", Small: true, Y: 5, LineGap: 3, Align: chips.Center, Inverse: true},
			nil,
		}
		if !w.flipped.mirroredOffBytes() {
			messages = append(messages, &chips.Message{Text: "ab", Y: 9, Cursor: chips.Steady, CursorHeight: 3}, nil)
		}
		w.do(func(r *rig) error { return errors.Join(r.SetIcon(0, true), r.SetIcon(13, true)) })
		for _, m := range messages {
			w.do(func(r *rig) error { return r.SetMessage(m) })
			w.drawNoise(1)
			w.wantAlike()
			w.do(func(r *rig) error { return errors.Join(r.Check(), r.SetSleep(true), r.SetSleep(false)) })
			w.wantAlike()
			w.flipped.must(w.flipped.module.Inject(emu.BrownOut{LoseMemory: true}))
			w.flipped.module.Wait(time.Second)
			if violations := w.flipped.module.Violations(); len(violations) != 0 {
				t.Fatal(violations)
			}
			w.flipped.must(w.flipped.Refresh())
			w.flipped.module.ForgetViolations() // of showing the noise
			w.flipped.scrubRound(parts)
			w.wantAlike()
		}
	})
}

func TestFlippedEffects(t *testing.T) {
	everyFlip(t, func(t *testing.T, w twins) {
		band, box := image.Rect(0, 3, w.plain.spec.Width, 20), image.Rect(8, 5, 40, 30)
		for _, m := range []*chips.Message{nil, {Text: "A中\nbcd", Pattern: 0x31}} {
			for _, area := range []image.Rectangle{{}, band, box} {
				for _, e := range []chips.Effects{
					{Invert: true}, {Scroll: chips.ToLeft}, {Scroll: chips.ToRight}, {Scroll: chips.Up}, {Scroll: chips.Down, Blink: true},
				} {
					e.Area = area
					if w.flipped.mirroredOffBytes() && area == box {
						if err := w.flipped.SetEffects(e); !errors.Is(err, chips.ErrRefused) {
							t.Fatalf("%+v: %v", e, err)
						}
						continue
					}
					if w.flipped.mirroredOffBytes() && m != nil && (area == band || e.Scroll == chips.Up || e.Scroll == chips.Down) {
						continue // as with a cursor, below
					}
					w.do(func(r *rig) error { return errors.Join(r.SetMessage(nil), r.SetEffects(e), r.SetMessage(m)) })
					w.drawNoise(1)
					w.do((*rig).Refresh)
					w.wantAlikeForASecond()
				}
			}
		}
	})
}

func TestAMirroredMessageThatCannotBeShiftedIsWholeButFurtherRight(t *testing.T) {
	const text, spare = "0123456789abcde", 132 % 8
	for name, c := range map[string]struct {
		option  option
		cursor  chips.Cursor
		effects chips.Effects
	}{
		"cursor":  {option: noInput, cursor: chips.Steady},
		"band":    {option: noInput, effects: chips.Effects{Invert: true, Area: image.Rect(0, 4, 132, 9)}},
		"scroll":  {option: noInput, effects: chips.Effects{Scroll: chips.Up}},
		"setting": {option: assume("flip_shift", 1)},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, size(132, 64), flip(true, true), c.option)
			r.must(errors.Join(r.SetEffects(c.effects), r.SetMessage(&chips.Message{Text: text, Cursor: c.cursor})))
			want := chips.NewBitmap(132, 64)
			stamp(want, spare, 0, 16, text)
			r.wantSeen(func(x, y int) bool {
				cursor := c.cursor != "" && inside(image.Rect(120+spare, 15, 132, 16), x, y)
				return (want.Dot(x, y) || cursor) != inside(c.effects.Area, x, y)
			})
		})
	}
}

func TestTheScanIsTurnedOnlyForAMessage(t *testing.T) {
	var spy registers
	r := start(t, flip(true, true), keypad, bus(gpio.ThreeWire, 0), tap(spy.tap))
	poll := func() error {
		_, err := r.Poll()
		return err
	}
	for _, end := range []func() error{r.Init, func() error { return r.SendMessage(nil, poll) }} {
		r.must(errors.Join(r.SendMessage(busyMessage(), poll), end()))
		clear(spy.written)
		r.must(errors.Join(r.SetEffects(chips.Effects{Scroll: chips.Up}), r.SetIcon(3, true), r.Refresh()))
		if got := spy.written[0x11]; !slices.Equal(got, []byte{0xf8}) {
			t.Errorf("DRCR_A was given % X", got)
		}
	}
}

// With all 144 segments scanned, both readings of SDIR come to the same.
func TestSDIRMayMirrorEverySegment(t *testing.T) {
	var spy registers
	start(t, size(96, 32), flip(true, false), assume("sdir_span", 1), tap(spy.tap))
	if sysr := spy.last(0x02); sysr != 0x80 { // table 5-2
		t.Errorf("SYSR is %02Xh", sysr)
	}
}
