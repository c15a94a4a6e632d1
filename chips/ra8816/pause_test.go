package ra8816_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// longestStretch returns the longest bus time that an operation takes without a pause.
func (r *rig) longestStretch(operation func(pause func() error) error) (longest time.Duration) {
	r.t.Helper()
	last := r.now()
	pause := func() error {
		longest = max(longest, r.now()-last)
		last = r.now()
		return nil
	}
	r.must(operation(pause))
	r.must(pause())
	return longest
}

// busyMessage has a little of everything that takes time to send.
func busyMessage() *chips.Message {
	heart := chips.NewBitmap(16, 16)
	stamp(heart, 0, 0, 16, "文")
	return &chips.Message{
		Text: "♥中a" + strings.Repeat("x", 20), Pattern: 0x11, Cursor: chips.Steady, Glyphs: map[rune]*chips.Bitmap{'♥': heart},
	}
}

func TestMessagesPauseOften(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus, keypad)
		r.must(r.SetEffects(chips.Effects{Scroll: chips.Up}))
		for name, operation := range map[string]func(func() error) error{
			"a message": func(pause func() error) error { return r.SendMessage(busyMessage(), pause) },
			"clearing":  func(pause func() error) error { return r.SendMessage(nil, pause) },
			"a scrub":   func(pause func() error) error { return r.Scrub(0, 1, pause) },
		} {
			r.must(r.SetMessage(busyMessage()))
			longest := r.longestStretch(operation)
			t.Logf("%s: %v", name, longest)
			if longest > 10*time.Millisecond {
				t.Errorf("%s keeps the bus for %v", name, longest)
			}
		}
	})
}

func TestATapDuringAMessageIsRead(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for _, scan := range []option{keypad, autoKeys} {
			r := start(t, bus, scan)
			r.must(r.SetMessage(busyMessage()))
			want := r.module.Glass()
			r.must(r.module.SetKey(3, 4, true))
			r.module.Wait(4 * time.Millisecond)
			began := r.now()
			var seen chips.Keys
			r.must(r.SendMessage(busyMessage(), func() error {
				r.must(r.module.SetKey(3, 4, r.now()-began < 46*time.Millisecond))
				seen |= r.poll().Keys
				return nil
			}))
			if seen != chips.Key(3, 4) || !reflect.DeepEqual(r.module.Glass(), want) {
				t.Errorf("the keys were %#x, or the message is spoilt", seen)
			}
		}
	})
}

func TestDrawFinishesAMessageThatAPauseEnded(t *testing.T) {
	stop := errors.New("stop")
	for _, m := range []*chips.Message{busyMessage(), nil} {
		r := start(t, bus(gpio.ThreeWire, 0), size(128, 32), keypad)
		r.draw(r.noise(1))
		r.must(errors.Join(r.SetIcon(100, true), r.SetMessage(m)))
		r.draw(r.shown)
		glass, state := r.module.Glass(), r.module.State()
		for last := 0; ; last += 1 + last/4 {
			r.must(r.SetMessage(&chips.Message{Text: "old", Cursor: chips.Blinking, Blink: true}))
			pauses := 0
			err := r.SendMessage(m, func() error {
				pauses++
				if pauses > last {
					return stop
				}
				return nil
			})
			if err == nil && last > 0 {
				break
			}
			if !errors.Is(err, stop) {
				t.Fatalf("pause %d: %v", last, err)
			}
			r.must(r.Check())
			r.poll()
			r.draw(r.shown)
			if !reflect.DeepEqual(r.module.Glass(), glass) || !reflect.DeepEqual(r.module.State(), state) {
				t.Fatalf("ended at pause %d, the glass stays wrong; with a message: %v", last, m != nil)
			}
		}
	}
}
