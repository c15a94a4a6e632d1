package config

import (
	"regexp"
	"strings"
	"sync"

	"raiofb/uinput"
)

// legends lists what is printed on keys, beyond the kernel's own names.
//
// The four signs of arithmetic go to the number pad, whose keys type them on every
// layout and need neither Shift nor Num Lock. No key types # on every layout, so it
// is the kernel's code for that key of a telephone.
var legends = map[string]string{
	"KEY_KPASTERISK":    "* × ∗ ✱ star asterisk multiply kp* kpmultiply",
	"KEY_KPPLUS":        "+ plus kp+ kpadd",
	"KEY_KPMINUS":       "- dash hyphen kp- kpsubtract",
	"KEY_KPSLASH":       "/ ÷ divide kp/ kpdivide",
	"KEY_KPPLUSMINUS":   "± +/-",
	"KEY_KPDOT":         "kp. kpdecimal",
	"KEY_NUMERIC_POUND": "# hash pound numbersign",
	"KEY_DOT":           ". period point fullstop",
	"KEY_COMMA":         ",",
	"KEY_EQUAL":         "= equals",
	"KEY_SEMICOLON":     ";",
	"KEY_APOSTROPHE":    "'",
	"KEY_GRAVE":         "` backtick backquote",
	"KEY_LEFTBRACE":     "[ leftbracket bracketleft",
	"KEY_RIGHTBRACE":    "] rightbracket bracketright",
	"KEY_BACKSLASH":     `\`,

	"KEY_UP":       "↑ ▲ △ ▴ ⬆ uparrow arrowup cursorup",
	"KEY_DOWN":     "↓ ▼ ▽ ▾ ⬇ downarrow arrowdown cursordown dn",
	"KEY_LEFT":     "← ◀ ◄ ◁ ◂ ⬅ leftarrow arrowleft cursorleft",
	"KEY_RIGHT":    "→ ▶ ► ▷ ▸ ➡ rightarrow arrowright cursorright",
	"KEY_PAGEUP":   "⇞ pgup",
	"KEY_PAGEDOWN": "⇟ pgdn pgdown pagedn",

	"KEY_ESC":        "⎋ escape",
	"KEY_ENTER":      "↵ ⏎ ↩ ⌤ return ret ent",
	"KEY_SPACE":      "␣ spacebar spc",
	"KEY_TAB":        "⇥ ↹",
	"KEY_BACKSPACE":  "⌫ bksp bkspc bs",
	"KEY_DELETE":     "⌦ del",
	"KEY_INSERT":     "ins",
	"KEY_SYSRQ":      "printscreen prtsc prtscr prtscn",
	"KEY_PAUSE":      "pause/break",
	"KEY_CAPSLOCK":   "⇪ caps",
	"KEY_NUMLOCK":    "numlk",
	"KEY_SCROLLLOCK": "scrlk scrlock",

	"KEY_LEFTSHIFT":  "⇧ shift lshift shift_l shiftleft",
	"KEY_RIGHTSHIFT": "rshift shift_r shiftright",
	"KEY_LEFTCTRL":   "ctrl control ctl strg lctrl leftcontrol ctrlleft control_l controlleft",
	"KEY_RIGHTCTRL":  "rctrl rightcontrol ctrlright control_r controlright",
	"KEY_LEFTALT":    "⌥ alt lalt alt_l altleft",
	"KEY_RIGHTALT":   "altgr ralt alt_r altright",
	"KEY_LEFTMETA":   "⌘ ⊞ meta super win windows cmd",

	"KEY_VOLUMEUP":       "vol+ volume+ volup",
	"KEY_VOLUMEDOWN":     "vol- volume- voldown voldn",
	"KEY_CHANNELUP":      "ch+ channel+ chup",
	"KEY_CHANNELDOWN":    "ch- channel- chdown chdn",
	"KEY_BRIGHTNESSUP":   "bright+ brightness+",
	"KEY_BRIGHTNESSDOWN": "bright- brightness-",
	"KEY_ZOOMIN":         "zoom+",
	"KEY_ZOOMOUT":        "zoom-",
	"KEY_PLAYPAUSE":      "⏯ play/pause",
	"KEY_NEXTSONG":       "⏭ nexttrack",
	"KEY_PREVIOUSSONG":   "⏮ previoustrack prevtrack",
	"KEY_FASTFORWARD":    "⏩ ffwd",
	"KEY_REWIND":         "⏪ rew",
	"KEY_RECORD":         "⏺ rec",
	"KEY_EJECTCD":        "⏏ eject",
	"KEY_POWER":          "⏻ pwr on/off",
	"KEY_PREVIOUS":       "prev",
	"KEY_SELECT":         "sel",
	"KEY_CLEAR":          "clr",
}

// shifted gives the key that types each sign with Shift on a US layout, and
// then any key that the sign may also stand for.
var shifted = map[string][]string{
	"!": {"KEY_1"},
	"@": {"KEY_2"},
	"$": {"KEY_4", "KEY_DOLLAR"},
	"%": {"KEY_5"},
	"^": {"KEY_6", "KEY_UP"},
	"&": {"KEY_7"},
	"(": {"KEY_9", "KEY_KPLEFTPAREN"},
	")": {"KEY_0", "KEY_KPRIGHTPAREN"},
	"_": {"KEY_MINUS"},
	"{": {"KEY_LEFTBRACE"},
	"}": {"KEY_RIGHTBRACE"},
	"|": {"KEY_BACKSLASH"},
	":": {"KEY_SEMICOLON"},
	`"`: {"KEY_APOSTROPHE"},
	"~": {"KEY_GRAVE"},
	"<": {"KEY_COMMA", "KEY_LEFT"},
	">": {"KEY_DOT", "KEY_RIGHT"},
	"?": {"KEY_SLASH", "KEY_QUESTION"},
}

// keysByLegend maps the kernel's names and the legends, after foldLegend, to keys.
var keysByLegend = sync.OnceValue(func() map[string]uinput.Key {
	keys := map[string]uinput.Key{}
	for name, list := range legends {
		for legend := range strings.FieldsSeq(list) {
			keys[foldLegend(legend)], _ = uinput.ParseKey(name)
		}
	}
	for _, name := range uinput.KeyNames() {
		keys[foldLegend(name)], _ = uinput.ParseKey(name)
	}
	return keys
})

var (
	keyPrefix       = regexp.MustCompile(`^key[_ ]+(.)`)
	padPrefix       = regexp.MustCompile(`^(?:numpad|keypad|num)(\d|\W|enter|add|subtract|multiply|divide|decimal)$`)
	hyphenatedWords = regexp.MustCompile(`([a-z]{2})-([a-z]{2})`)
	abbreviation    = regexp.MustCompile(`^(esc|ent|del|ins|vol|ch|pg|prev|sel|clr|rec|rew)\.`)
)

// foldLegend normalizes a legend, so that "Page Up", "page-up" and "KEY_PAGE_UP" are equal.
func foldLegend(text string) string {
	text = strings.ToLower(strings.TrimSpace(strings.Map(toASCII, text)))
	if len(text) == 1 {
		return text
	}
	text = keyPrefix.ReplaceAllString(text, "$1")
	text = normalize(strings.ReplaceAll(text, "_", " "))
	text = hyphenatedWords.ReplaceAllString(text, "$1$2")
	text = abbreviation.ReplaceAllString(text, "$1")
	return padPrefix.ReplaceAllString(text, "kp$1")
}

// toASCII is a strings.Map function that replaces typographic dashes and full-width characters
// with ASCII.
func toASCII(r rune) rune {
	switch {
	case r == '−' || r == '–' || r == '—':
		return '-'
	case r >= '！' && r <= '～': // full-width ASCII
		return r - '！' + '!'
	case r == '\ufe0e' || r == '\ufe0f': // these choose between a sign and its emoji
		return -1
	}
	return r
}
