//go:build vm

package vm

import (
	"fmt"
	"os/exec"
	"testing"
	"time"
)

// smallKeypad fits a 4x5 matrix, and lacks its closing bracket.
const smallKeypad = `[keypad]
keys = [
  ["KEY_S", "KEY_E"],
  ["", "KEY_Q", "KEY_SPACE"],
  ["KEY_DOWN", "KEY_PAGEDOWN", "KEY_ESC", "KEY_LEFTCTRL"],
  ["KEY_L", "", "", "", "KEY_LEFTSHIFT"],
`

const keypadConfig = smallKeypad + `  [], [], [],
  ["KEY_3", "", "", "", "", "", "", "KEY_ENTER"],
]
`

// Keys that type no character.
const (
	keyDown rune = -1 - iota
	keyPageDown
	keyEsc
	keyCtrl
	keyShift
)

// keypad gives the place in keypadConfig and the Linux code of each key.
var keypad = map[rune]struct {
	out, in int
	code    uint16
}{
	's': {0, 0, 31}, 'e': {0, 1, 18}, 'q': {1, 1, 16}, ' ': {1, 2, 57}, '3': {7, 0, 4}, '\n': {7, 7, 28},
	keyDown: {2, 0, 108}, keyPageDown: {2, 1, 109}, keyEsc: {2, 2, 1}, keyCtrl: {2, 3, 29}, 'l': {3, 0, 38}, keyShift: {3, 4, 42},
}

// setKey presses or releases a key on the panel, and waits for Linux to see it.
func (b board) setKey(t *testing.T, d inputDevice, char rune, value int32) {
	t.Helper()
	b.flip(t, char, value == pressed)
	d.wantKey(t, keypad[char].code, value)
}

// flip closes or opens the switch of a key.
func (b board) flip(t *testing.T, char rune, closed bool) {
	t.Helper()
	must(t, b.panel.SetKey(keypad[char].out, keypad[char].in, closed))
}

// tap presses keys in order and releases them in reverse.
func (b board) tap(t *testing.T, d inputDevice, keys ...rune) {
	t.Helper()
	if len(keys) > 0 {
		b.setKey(t, d, keys[0], pressed)
		b.tap(t, d, keys[1:]...)
		b.setKey(t, d, keys[0], released)
	}
}

// wantIdle waits for a period with no bus cycle.
func (b board) wantIdle(t *testing.T, period time.Duration) {
	t.Helper()
	eventually(t, func() error {
		writes, reads := b.cycles(t)
		time.Sleep(period)
		if w, r := b.cycles(t); w != writes || r != reads {
			return fmt.Errorf("%d writes and %d reads in %v with nothing to do", w-writes, r-reads, period)
		}
		return nil
	})
}

func testKeys(t *testing.T) {
	for _, w := range []wiring{ra8806Int, ra8806Polled} {
		t.Run(w.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, w)
			t.Run("shell", func(t *testing.T) { checkShell(t, b) })
			t.Run("held", func(t *testing.T) { checkHeldKeys(t, b) })
		})
	}
}

func checkShell(t *testing.T, b board) {
	// A slow guest must not turn a press into several.
	b.serve(t, keypadConfig+`repeat_delay = "10s"`)
	d := openInput(t, keypadName)
	c := openConsole(t)
	shell := exec.Command("dash", "-i")
	shell.Env = []string{"PATH=/busybox", "PS1=$ "}
	c.start(t, shell)
	b.wantGlass(t, "", c.render("$"))
	for _, char := range "seq 3\n" {
		b.tap(t, d, char)
	}
	b.wantGlass(t, "typed", c.render("$ seq 3", "1", "2", "3", "$"))
}

func checkHeldKeys(t *testing.T, b board) {
	b.serve(t, keypadConfig+"[touch]")
	d := openInput(t, keypadName)
	// Keys on different lines, so that the matrix shows no ghost.
	for _, char := range "sq\n" {
		b.setKey(t, d, char, pressed)
	}
	for range 3 {
		d.wantKey(t, keypad['\n'].code, repeated)
	}
	for _, char := range "q\ns" {
		b.setKey(t, d, char, released)
	}
	if b.wiring == ra8806Int {
		b.wantIdle(t, 300*time.Millisecond)
		b.tap(t, d, 'e')
	}
}
