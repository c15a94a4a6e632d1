package config

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"raiofb/uinput"
)

func TestLegends(t *testing.T) {
	for want, legends := range map[string]string{
		"KEY_ESC":           "Escape|ESCAPE|KEY_ESCAPE|Esc.|⎋",
		"KEY_ENTER":         "Return|Ret|Ent|↵|⏎|KEY_RETURN|key enter",
		"KEY_KPASTERISK":    "*| * |Star|Asterisk|×|＊|Num *|KP_Multiply",
		"KEY_NUMERIC_POUND": "#|Hash|Pound|＃",
		"KEY_KPPLUS":        "+|Plus|KEY_PLUS|Numpad +",
		"KEY_KPMINUS":       "-|−|–|KP-|Num -",
		"KEY_KPSLASH":       "/|÷",
		"KEY_DOT":           ".|Period|Full stop",
		"KEY_COMMA":         ",",
		"KEY_EQUAL":         "=|Equals",
		"KEY_LEFTBRACE":     "[",
		"KEY_BACKSLASH":     `\`,
		"KEY_UP":            "↑|▲|⬆️|Up Arrow|ArrowUp|cursor-up",
		"KEY_DOWN":          "↓|▼|Dn|Arrow down",
		"KEY_LEFT":          "←|◀|◄|Left arrow",
		"KEY_RIGHT":         "→|▶|►|arrow_right",
		"KEY_DELETE":        "Del|⌦",
		"KEY_BACKSPACE":     "Back Space|BkSp|⌫",
		"KEY_INSERT":        "Ins",
		"KEY_PAGEUP":        "PgUp|Pg Up|Page Up|page-up|KEY_PAGE_UP",
		"KEY_PAGEDOWN":      "PgDn|Page Down|Pg Down",
		"KEY_LEFTCTRL":      "Ctrl|Control|Left Ctrl|LCtrl|Control_L|Strg",
		"KEY_RIGHTCTRL":     "Right Ctrl|RCtrl|Right Control",
		"KEY_LEFTSHIFT":     "Shift|⇧|Shift_L",
		"KEY_RIGHTSHIFT":    "Right Shift|ShiftRight|Shift_R",
		"KEY_LEFTALT":       "Alt",
		"KEY_RIGHTALT":      "AltGr|Alt Gr",
		"KEY_LEFTMETA":      "Win|Super|Meta|⌘",
		"KEY_CAPSLOCK":      "Caps|Caps Lock",
		"KEY_SYSRQ":         "PrtSc|Print Screen",
		"KEY_SPACE":         "Space bar|␣",
		"KEY_VOLUMEUP":      "Vol+|VOL +|Volume+|Vol Up|Volume Up|Vol.+",
		"KEY_VOLUMEDOWN":    "Vol-|Vol −|Volume down|Vol Dn",
		"KEY_CHANNELUP":     "CH+",
		"KEY_PLAYPAUSE":     "Play/Pause|⏯",
		"KEY_POWER":         "On/Off|PWR|⏻",
		"KEY_KP7":           "Num 7|Numpad7|KP_7|Keypad 7",
		"KEY_KPENTER":       "Num Enter|KP_Enter",
		"KEY_CLEAR":         "CLR",
		"BTN_LEFT":          "BTN_LEFT|btn left|BTN_MOUSE",
		"BTN_SOUTH":         "BTN_A",
	} {
		for legend := range strings.SplitSeq(legends, "|") {
			key, err := keyName().parse(legend)
			if key.String() != want || err != nil {
				t.Errorf("%q is %v (%v), want %s", legend, key, err, want)
			}
		}
	}
}

func TestTheKernelsNamesKeepTheirMeaning(t *testing.T) {
	for _, name := range uinput.KeyNames() {
		want, _ := uinput.ParseKey(name)
		short := strings.ToLower(strings.TrimPrefix(name, "KEY_"))
		for _, text := range []string{name, short, strings.ReplaceAll(short, "_", " ")} {
			key, err := keyName().parse(text)
			if want >= 0x140 && want <= 0x14f {
				if err == nil || !strings.Contains(err.Error(), "has no position") {
					t.Errorf("%q, of a pen or a finger, gives %v", text, err)
				}
			} else if key != want || err != nil {
				t.Errorf("%q is %v (%v), want %v", text, key, err, want)
			}
		}
	}
}

func TestEveryLegendLeadsToItsKey(t *testing.T) {
	for name, list := range legends {
		for legend := range strings.FieldsSeq(list) {
			key, err := keyName().parse(legend)
			if key.String() != name || err != nil {
				t.Errorf("%q is %v (%v), but is listed for %s", legend, key, err, name)
			}
		}
	}
}

func TestALegendWithNoKeyOfItsOwnIsRefusedWithTheChoices(t *testing.T) {
	for text, want := range map[string]string{
		"!":          "Shift with KEY_1",
		"_":          "Shift with KEY_MINUS",
		"?":          "Shift with KEY_SLASH.*KEY_QUESTION",
		"<":          "Shift with KEY_COMMA.*KEY_LEFT$",
		"(":          "Shift with KEY_9.*KEY_KPLEFTPAREN",
		" ":          `"" for no key.*KEY_SPACE`,
		"none":       `"" for no key`,
		"Ctrl+C":     "one key",
		"Ctrl-R":     "one key",
		"Shift-Left": "one key",
		"28":         "code 28 is KEY_ENTER",
		"BTN_ENTER":  "such as BTN_0",
	} {
		key, err := keyName().parse(text)
		if err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%q is %v (%v), want an error with %s", text, key, err, want)
		}
	}
}

func TestAHintForAKeyNameIsRightOrAbsent(t *testing.T) {
	hint := regexp.MustCompile(`did you mean (\w+)\?|$`)
	for want, typed := range map[string]string{
		"KEY_ENTER":      "KEY_ENTRE Entr Etner Entter Retrun Retun",
		"KEY_ESC":        "Ecs Escpae Escap Esacpe",
		"KEY_SPACE":      "Spcae Spce",
		"KEY_BACKSPACE":  "Backspacce Bakspace KEY_BACKSAPCE",
		"KEY_DELETE":     "Delte Deleet",
		"KEY_LEFT":       "Lfet KEY_LETF",
		"KEY_RIGHT":      "Rigth Rght",
		"KEY_PAGEDOWN":   "Pagedwon Page_Dwn",
		"KEY_VOLUMEDOWN": "Volumdown Volumedoen",
		"KEY_LEFTSHIFT":  "Shfit Leftshft",
		"KEY_MENU":       "Meun",
		"BTN_LEFT":       "BTN_LFET",
		"BTN_START":      "BTN_SATRT",
		"": "Set Reset Start Run Test Fire Feed Tare Zero Lamp Light Night Call Hold Fast Step Scan Cal Timer Temp Pump Heat " +
			"Store Load Spare Invert Pulse Micro Lower Sort Sale Font Spot Ten Yes No On Off Auto Manual Alarm Lock Func Entry " +
			"Volume Page Arrow Brightness Contrast Backlight Sta Let Mod Prog Prog5 F0 F25 F111 KP10 00 AA Ä é § ☃ C-d -1 " +
			"KEY_ BTN_ BTN_10 BTN_D BTN_UP BTN_TOUHC KEY_BTN KEY_RESERVED KEY_MAX Macro31 Inch Home2 Shaft Speed Mate " +
			"Powder Splash Gravel Multiple Compute Commuter Director Numerical Divider",
	} {
		for text := range strings.FieldsSeq(typed) {
			key, err := keyName().parse(text)
			if err == nil || hint.FindStringSubmatch(err.Error())[1] != want {
				t.Errorf("%q is %v (%v), want the hint %q", text, key, err, want)
			}
		}
	}
}

func TestLegendsPrintAsAConfigWithTheSameKeys(t *testing.T) {
	grid := `["*", "#", "+", "-", ".", "Page Up"], ["Escape", "↑", "Vol+", "Vol-", "BTN_A", '\']`
	long := "[keypad.long]\n\"#\" = \"Return\"\n\"Vol-\" = \"BTN_LEFT\"\nBTN_A = \"*\"\n"
	first := parse(t, edit(withKeys, `["KEY_ENTER", "KEY_A"]`, grid)+long)
	second := parse(t, first.String())
	if !reflect.DeepEqual(first.Keypad, second.Keypad) || len(first.Keypad.Map.All()) != 14 {
		t.Errorf("%+v came back as %+v", first.Keypad, second.Keypad)
	}
}

func FuzzKeyName(f *testing.F) {
	for _, seed := range []string{"", "Vol+", "num 7", "Ctrl+C", "\xff", "Entr", "btn a", "＃"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		key, err := keyName().parse(text)
		if err != nil {
			return
		}
		var printed string
		if _, err := fmt.Sscanf(keyName().format(key), "%q", &printed); err != nil {
			t.Fatal(err)
		}
		again, err := keyName().parse(printed)
		if again != key || err != nil || (key == 0) != (text == "") {
			t.Errorf("%q is %v, which comes back as %v (%v)", text, key, again, err)
		}
	})
}
