package uinput

import (
	"slices"
	"strings"
	"testing"
)

func TestParseKey(t *testing.T) {
	for name, want := range map[string]Key{
		"KEY_ESC": 1, "enter": 28, " Key_a ": 30, "1": 2, "KEY_KP0": 82, "power": 116,
		"KEY_HANGEUL": 122, "KEY_HANGUEL": 122, "KEY_OK": 0x160, "numeric_pound": 0x20b,
		"BTN_0": 0x100, "btn_left": 0x110, "LEFT": 105, "BTN_A": 0x130, "BTN_TOUCH": 0x14a, "BTN_TRIGGER_HAPPY40": 0x2e7,
	} {
		if got, err := ParseKey(name); got != want || err != nil {
			t.Errorf("%q is %d (%v), want %d", name, got, err, want)
		}
	}
	for _, name := range []string{"", "KEY_", "KEY_RESERVED", "KEY_MAX", "KEY_KEY_A", "28", "BTN_", "KEY_BTN_LEFT", "BTN_ENTER", "SOUTH"} {
		_, err := ParseKey(name)
		wantError(t, err, "unknown key")
	}
}

func TestEveryLineOfTheListIsAKey(t *testing.T) {
	codes := map[Key]bool{}
	for _, name := range KeyNames() {
		key, err := ParseKey(name)
		again, _ := ParseKey(key.String())
		if err != nil || key == 0 || key > keyMax || again != key {
			t.Errorf("%s is %d (%v), whose name is %v", name, key, err, key)
		}
		codes[key] = true
	}
	if lines := strings.Count(keyList, "\n"); len(codes) != lines {
		t.Errorf("%d lines give %d keys", lines, len(codes))
	}
	if got := Key(0x2fe).String(); got != "key 766" {
		t.Errorf("a code with no name prints as %q", got)
	}
}

func TestAButtonPrintsAsItselfAndNotAsItsGroup(t *testing.T) {
	for key, want := range map[Key]string{0x100: "BTN_0", 0x110: "BTN_LEFT", 0x130: "BTN_SOUTH", 0x2c0: "BTN_TRIGGER_HAPPY1"} {
		if key.String() != want {
			t.Errorf("%#x prints as %v, want %s", uint16(key), key, want)
		}
	}
}

func FuzzParseKey(f *testing.F) {
	for _, seed := range []string{"KEY_A", " up\t", "\xff", "key_", "btn_a"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, name string) {
		if key, err := ParseKey(name); (err == nil) != slices.Contains(KeyNames(), key.String()) {
			t.Errorf("%q gives %v and error %v", name, key, err)
		}
	})
}
