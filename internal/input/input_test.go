package input

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/uinput"
)

type sink struct{ events []string }

func (s *sink) add(format string, args ...any) error {
	s.events = append(s.events, fmt.Sprintf(format, args...))
	return nil
}

func (s *sink) Key(key uinput.Key, down bool) error {
	return s.add("%s%s", map[bool]string{true: "+", false: "-"}[down], strings.TrimPrefix(key.String(), "KEY_"))
}
func (s *sink) Touch(x, y int) error { return s.add("%d,%d", x, y) }
func (s *sink) Lift() error          { return s.add("lift") }

func at(ms int) time.Time { return time.Unix(1000, 0).Add(time.Duration(ms) * time.Millisecond) }

// A script has a reading every 100 ms. Each is the switches that are closed, "."
// for none, or "!" for Release.
func TestKeypad(t *testing.T) {
	const (
		a     = 30
		b     = 48
		esc   = 1
		power = 116
		shift = 42
		f1    = 59
	)
	keymap := Keymap{Keys: [8][8]uinput.Key{{a, b, esc, a}, 7: {7: shift}}, Pins: [8]uinput.Key{3: f1},
		Long: map[uinput.Key]uinput.Key{esc: power}, LongAfter: 300 * time.Millisecond}
	switches := map[rune]chips.Keys{'a': chips.Key(0, 0), 'b': chips.Key(0, 1), 'e': chips.Key(0, 2), 'A': chips.Key(0, 3), 's': chips.Key(7, 7), 'x': chips.Key(4, 4)}
	for _, c := range []struct{ name, script, want string }{
		{"a long press stays one press", "a a a a a a a a .", "+A -A"},
		{"three keys at once", "a ab abs bs s .", "+A +B +LEFTSHIFT -A -B -LEFTSHIFT"},
		{"a modifier goes first", "as .", "+LEFTSHIFT +A -A -LEFTSHIFT"},
		{"a release goes before a press", "b a", "+B -B +A"},
		{"two switches share a key", "a aA A .", "+A -A"},
		{"a short press of a key with a long one", "e e .", "+ESC -ESC"},
		{"its long press", "e e e e e .", "+POWER -POWER"},
		{"a switch with no key", "x .", ""},
		{"a pin", "p pa a", "+F1 +A -F1"},
		{"release drops an undecided press", "ae ! .", "+A -A"},
	} {
		s := &sink{}
		pad := NewKeypad(keymap, s)
		for i, reading := range strings.Fields(c.script) {
			var keys chips.Keys
			var pins byte
			for _, name := range reading {
				keys |= switches[name]
				if name == 'p' {
					pins = 1 << 3
				}
			}
			step := func() error { return pad.Step(at(100*i), keys, pins) }
			if reading == "!" {
				step = pad.Release
			}
			if err := step(); err != nil {
				t.Fatal(err)
			}
		}
		if got := strings.Join(s.events, " "); got != c.want {
			t.Errorf("%s: %q, want %q", c.name, got, c.want)
		}
	}
}

// Each key sits after a letter in the matrix, and so comes first only if it is a modifier.
func TestTheModifiers(t *testing.T) {
	modifiers := strings.Fields("LEFTCTRL RIGHTCTRL LEFTSHIFT RIGHTSHIFT LEFTALT RIGHTALT LEFTMETA RIGHTMETA")
	const a, keyMax = 30, 0x2ff // KEY_A and KEY_MAX in linux/input-event-codes.h
	var first []string
	for key := uinput.Key(1); key <= keyMax; key++ {
		s := &sink{}
		pad := NewKeypad(Keymap{Keys: [8][8]uinput.Key{{a, key}}}, s)
		if err := pad.Step(at(0), chips.Key(0, 0)|chips.Key(0, 1), 0); err != nil {
			t.Fatal(err)
		}
		if s.events[0] != "+A" {
			first = append(first, strings.TrimPrefix(s.events[0], "+"))
		}
	}
	slices.Sort(first)
	slices.Sort(modifiers)
	if !slices.Equal(first, modifiers) {
		t.Errorf("%v come first, want %v", first, modifiers)
	}
}

func TestAKeymapListsEachKeyOnce(t *testing.T) {
	m := Keymap{Keys: [8][8]uinput.Key{{30, 1}, 7: {7: 30}}, Pins: [8]uinput.Key{3: 59}, Long: map[uinput.Key]uinput.Key{1: 116}}
	if got, want := m.All(), []uinput.Key{1, 30, 59, 116}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A script has a reading every 10 ms: a raw X, "." with the pen up, or "!" for Release.
func TestTouch(t *testing.T) {
	for _, c := range []struct{ name, script, want string }{
		{"a tap", "100 100 100 . .", "100,7 lift"},
		{"a brush is no touch", "100 100 . . 100 . .", ""},
		{"a wild first reading", "900 100 101 100 . .", "101,7 lift"},
		{"a wild reading in a stroke", "100 100 100 900 100 100 100 . .", "100,7 lift"},
		{"noise is no move", "100 101 99 102 101 98 100 . .", "100,7 lift"},
		{"drift at pen-up is not seen", "100 100 100 100 160 400 . .", "100,7 lift"},
		{"a bounce does not end a stroke", "100 100 100 . 100 100 100 . .", "100,7 lift"},
		{"bounces do not add up to a touch", "100 100 . 100 100 . .", ""},
		{"a stroke ends once", "100 100 100 . . . .", "100,7 lift"},
		{"a second tap in the same place", "100 100 100 . . 100 100 100 . .", "100,7 lift 100,7 lift"},
		{"release forgets the readings", "100 100 100 ! 500 500", "100,7 lift"},
		{"a drag", "100 100 100 120 140 160 160 160 . .", "100,7 120,7 140,7 160,7 lift"},
	} {
		s := &sink{}
		touch := NewTouch(func(raw image.Point) image.Point { return raw.Add(image.Pt(0, 7)) }, s)
		for i, reading := range strings.Fields(c.script) {
			var raw image.Point
			_, up := fmt.Sscan(reading, &raw.X)
			step := func() error { return touch.Step(at(10*i), up == nil, raw) }
			if reading == "!" {
				step = touch.Release
			}
			if err := step(); err != nil {
				t.Fatal(err)
			}
		}
		if got := strings.Join(s.events, " "); got != c.want {
			t.Errorf("%s: %q, want %q", c.name, got, c.want)
		}
	}
}

func TestEdges(t *testing.T) {
	e := Edges{Left: 900, Right: 100, Top: 50, Bottom: 950}
	if got := e.Calibration(320, 240).Dot(image.Pt(100, 50)); got != image.Pt(319, 0) {
		t.Errorf("the top right corner is %v", got)
	}
	e.Swap = true
	if got := e.Calibration(320, 240).Dot(image.Pt(950, 900)); got != image.Pt(0, 239) {
		t.Errorf("swapped, the bottom left corner is %v", got)
	}
}
