//go:build browser

package browser

import "testing"

func TestKeysShowTheirLegendsAndAnswerToThem(t *testing.T) {
	p := open(t, start(t, "demo").address(), desktop)
	p.awaitDark("the title bar shows", titleBar)
	eval[any](p, `void import("./keypad.js").then(({Keypad}) => {
		const names = ["KPASTERISK", "NUMERIC_POUND", "KPPLUS", "KPMINUS", "BTN_LEFT"];
		window.pressed = [];
		new Keypad(({key}) => pressed.push(names[key])).show(names.map((name, id) => ({id, name})));
	})`)
	p.until(`"pressed" in window`)
	labels := eval[string](p, `[...document.querySelectorAll("#keypad button")].map((b) => b.textContent + " " + b.title).join()`)
	if labels != "* KEY_KPASTERISK,# KEY_NUMERIC_POUND,+ KEY_KPPLUS,- KEY_KPMINUS,BTN_LEFT BTN_LEFT" {
		t.Errorf("the keys read %s", labels)
	}
	// The page's own keypad would take Digit3 for its 3, so # comes from a British keyboard.
	for _, key := range [][2]string{{"NumpadMultiply", "*"}, {"Backslash", "#"}, {"Minus", "-"}} {
		p.call("Input.dispatchKeyEvent", object{"type": "keyDown", "code": key[0], "key": key[1]})
	}
	if got := eval[string](p, `pressed.join()`); got != "KPASTERISK,NUMERIC_POUND,KPMINUS" {
		t.Errorf("typing *#- pressed %q", got)
	}
}
