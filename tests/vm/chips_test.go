//go:build vm

package vm

import (
	"image"
	"testing"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// testChips has the other chips and buses show a picture and give input.
func testChips(t *testing.T) {
	for _, c := range []struct {
		wiring
		config string
		chords [][]rune
		touch  bool
	}{
		{ra8803Int, keypadConfig + "[touch]", [][]rune{{'s'}, {keyShift}, {'\n'}}, true},
		{ra8816ThreeWire, smallKeypad + "]\nscan = \"manual\"", [][]rune{{'s'}, {keyShift, 'q', keyDown}}, false},
		{ra8816I2C, smallKeypad + "]\nscan = \"manual\"", [][]rune{{'s'}, {keyShift, 'q', keyDown}}, false},
		{ra8806Nibbles, keypadConfig + "[touch]", [][]rune{{'s', '\n'}}, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, c.wiring)
			b.serve(t, c.config)
			picture := pattern(b.width, b.height, 1)
			b.show(t, picture)
			keys := openInput(t, keypadName)
			for _, chord := range c.chords {
				b.tap(t, keys, chord...)
			}
			if c.touch {
				b.stroke(t, image.Pt(3, 5), image.Pt(300, 41))
				b.stroke(t, image.Pt(117, 236))
			}
			if b.wired&gpio.Backlight != 0 {
				checkBacklight(t, b)
			}
			b.wantGlass(t, "picture", picture)
		})
	}
}

func checkBacklight(t *testing.T, b board) {
	b.wantState(t, "lit", func(s emu.State) bool { return s.BacklightLine })
	for _, step := range []struct {
		args []string
		lit  bool
	}{{[]string{"backlight", "off"}, false}, {[]string{"backlight", "on"}, true}, {[]string{"sleep"}, false}, {[]string{"wake"}, true}} {
		ctl(t, step.args...)
		b.wantState(t, "following "+step.args[0], func(s emu.State) bool { return s.BacklightLine == step.lit })
	}
}
