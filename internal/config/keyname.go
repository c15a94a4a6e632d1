package config

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"raiofb/internal/textfile"
	"raiofb/uinput"
)

// keyName reads the kernel's name for a key, what is printed on it, or "" for no key.
func keyName() syntax[uinput.Key] {
	return syntax[uinput.Key]{parseKey, func(key uinput.Key) string {
		if key == 0 {
			return `""`
		}
		return strconv.Quote(key.String())
	}}
}

var combination = regexp.MustCompile(`(?i)^\s*(ctrl|control|shift|alt|meta|super|win|cmd|fn)\s*[+-]\s*\S`)

func parseKey(text string) (uinput.Key, error) {
	if text == "" {
		return 0, nil
	}
	if combination.MatchString(text) {
		return 0, fmt.Errorf("%q is a combination, but a switch sends one key; give Ctrl, Shift or Alt a switch of its own", textfile.Excerpt(text))
	}
	key, err := uinput.ParseKey(text)
	if err != nil {
		key = keysByLegend()[foldLegend(text)]
	}
	if key == 0 {
		return 0, fmt.Errorf("unknown key %q; %s", textfile.Excerpt(text), keyAdvice(foldLegend(text)))
	}
	if needsPosition(key) {
		return 0, fmt.Errorf("%v tells of a pen or a finger, and a keypad has no position to go with it; "+
			"BTN_LEFT is a click, and BTN_0 to BTN_9 are plain buttons", key)
	}
	return key, nil
}

// needsPosition is true from BTN_TOOL_PEN to BTN_TOOL_QUADTAP.
func needsPosition(key uinput.Key) bool { return key >= 0x140 && key <= 0x14f }

// keyAdvice says what to write in place of a folded legend that is no key.
func keyAdvice(legend string) string {
	if keys, ok := shifted[legend]; ok {
		advice := "no single key types it: on a US layout it is Shift with " + keys[0]
		if len(keys) > 1 {
			advice += ". For a program that reads key codes, write " + keys[1]
		}
		return advice
	}
	if legend == "" {
		return `write "" for no key, or KEY_SPACE`
	}
	if slices.Contains([]string{"none", "unused", "nc", "n/c", "null"}, legend) {
		return `write "" for no key`
	}
	code, err := strconv.ParseUint(legend, 10, 16)
	if err == nil && slices.Contains(uinput.KeyNames(), uinput.Key(code).String()) {
		return fmt.Sprintf("keys go by name, and code %d is %v", code, uinput.Key(code))
	}
	if key := mistypedKey(legend); key != 0 {
		return fmt.Sprintf("did you mean %v?", key)
	}
	if strings.HasPrefix(legend, "btn") {
		return "buttons have the kernel's names, such as BTN_0, BTN_LEFT or BTN_SOUTH"
	}
	return "write a standard legend such as Enter, Page Up or *, or a name from linux/input-event-codes.h. " +
		"KEY_F1 to KEY_F24 suit keys with a purpose of your own"
}

// mistypedKey returns the only key that legend is a typing mistake for, or 0.
func mistypedKey(legend string) uinput.Key {
	var found uinput.Key
	for name, key := range keysByLegend() {
		if needsPosition(key) || !isTypo(legend, name, key) {
			continue
		}
		if found != 0 && found != key {
			return 0
		}
		found = key
	}
	return found
}

var plainName = regexp.MustCompile(`^[a-z0-9]{3,}$`)

// isTypo reports whether typed is a misspelling of a key's name. It is stricter than closest,
// because keypads carry all kinds of short words, and most of those are one edit from one of
// the hundreds of key names: Test from TEXT, and Spare from SPACE.
func isTypo(typed, name string, key uinput.Key) bool {
	const (
		lastCommonKey = 116 // KEY_POWER, where the keys of a PC's keyboard end
		longName      = 10
	)
	if len(typed) > len(name)+1 || !plainName.MatchString(typed) || !plainName.MatchString(name) {
		return false
	}
	if typed[0] != name[0] || digitsOf(typed) != digitsOf(name) || editDistance(typed, name) != 1 {
		return false
	}
	common := key <= lastCommonKey
	long := len(strings.TrimPrefix(name, "btn")) >= longName
	switch {
	case len(typed) > len(name):
		return long || len(name) > 3 && collapseRepeats(typed) == collapseRepeats(name)
	case len(typed) < len(name):
		return long || common && len(name) > 4
	case isAnagram(typed, name):
		return common || len(name) > 3
	}
	return long
}

func collapseRepeats(text string) string { return string(slices.Compact([]byte(text))) }

func isAnagram(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}
