package twopage_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
)

// largest returns the biggest glass that the chip drives in the mode of p.
func largest(p chips.Panel) chips.Panel {
	width, height := p.Chip.MaxWidth, p.Chip.MaxHeight
	if p.Width > width {
		width *= 2
	}
	if p.Height > height {
		height *= 2
	}
	p.Width, p.Height = width, height
	return p
}

// bigMessages each cover the glass, and the last clears it.
func bigMessages(r *rig.Rig) []*chips.Message {
	width, height := r.Panel.Width, r.Panel.Height
	glyphs := map[rune]*chips.Bitmap{}
	for n := range 16 {
		glyphs['a'+rune(n)] = chips.NewBitmap(16, 16)
		copy(glyphs['a'+rune(n)].Pix, r.Noise(uint64(n)).Pix)
	}
	return []*chips.Message{
		{Text: strings.Repeat("aéłĝ", width/32*(height/16)), Pattern: 0x11},
		{Text: strings.Repeat("世", width/16*(height/16)), Inverse: true},
		{Text: strings.Repeat("世", width/64*3), ScaleX: 4, ScaleY: 4, Bold: true},
		{Text: "abcdefghijklmnop", Glyphs: glyphs},
		nil,
	}
}

func TestKeysAreReadWhileAMessageIsSent(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		p = largest(p)
		p.Clock, p.FrameRate = 4e6, 25
		for _, fillClocks := range []int{4, 0} {
			p.Assume = map[string]int{"fill_clocks": fillClocks}
			r, unpaused := start(t, withInput(p), rig.Reads), start(t, p, rig.WriteOnly)
			var longest, since time.Duration
			var seen chips.Keys
			pause := func() error {
				longest = max(longest, r.Emu.Now()-since)
				in, err := r.Poll()
				seen |= in.Keys
				since = r.Emu.Now()
				return err
			}
			for _, m := range bigMessages(r) {
				since = r.Emu.Now()
				r.Must(r.SendMessage(m, pause))
				r.Must(pause())
				r.Must(unpaused.SetMessage(m))
				if !bytes.Equal(r.Emu.Glass().Pix, unpaused.Emu.Glass().Pix) {
					t.Fatalf("with fill_clocks = %d, pauses change the message %+v", fillClocks, m)
				}
			}
			if longest > 2100*time.Microsecond {
				t.Errorf("with fill_clocks = %d, %v pass without a pause", fillClocks, longest)
			}

			// This key is down only between two pauses of one message.
			pauses := 0
			r.Must(r.SendMessage(bigMessages(r)[0], func() error {
				pauses++
				r.Must(r.Emu.SetKey(1, 2, pauses == 20))
				r.Emu.Wait(15 * time.Millisecond)
				return pause()
			}))
			if seen != chips.Key(1, 2) {
				t.Errorf("a tap during a message gives the keys %x", seen)
			}
		}
	})
}

// stopAt returns a pause that fails at its nth call, and counts the calls.
func stopAt(n int, calls *int) func() error {
	return func() error {
		*calls++
		if *calls == n {
			return errStop
		}
		return nil
	}
}

var errStop = errors.New("stop")

func TestAMessageThatIsCutShortGivesWayToThePicture(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		glyph := chips.NewBitmap(16, 16)
		copy(glyph.Pix, r.Noise(1).Pix)
		m := &chips.Message{Text: "*é世\nb", Pattern: 0x11, Glyphs: map[rune]*chips.Bitmap{'*': glyph}}
		for _, next := range []*chips.Message{m, nil} {
			for n := 1; ; n++ {
				r.Must(r.SetMessage(&chips.Message{Text: "old", Pattern: 0x80}))
				calls := 0
				err := r.SendMessage(next, stopAt(n, &calls))
				if calls < n {
					r.Must(err)
					break
				}
				if !errors.Is(err, errStop) || calls != n {
					t.Fatalf("a stop at pause %d gives %v after %d pauses", n, err, calls)
				}
				// A blank picture is what a shadow that was cleared too early would skip.
				r.Show(r.Blank())
				r.Must(errors.Join(r.Check(), r.Scrub(0, 1, nil)))
				r.Want(r.Blank())
			}
		}
	})
}
