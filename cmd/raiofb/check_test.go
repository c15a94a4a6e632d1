package main

import (
	"fmt"
	"os"
	"testing"
)

func TestCheckFindsTheFont(t *testing.T) {
	s := newShell(t)
	s.check(os.MkdirAll("etc/fonts", 0o755))
	s.write("etc/fonts/mine.psf", "\x36\x04\x00\x08"+string(make([]byte, 256*8)))
	s.write("etc/fonts/notes.psf", "not a font")
	for font, c := range map[string]struct {
		status int
		part   string
	}{
		"6x10":            {0, `font = "6x10"`},
		"6 × 10":          {0, "font = "},
		"fonts/mine.psf":  {0, `font = "fonts/mine.psf"`},
		"6x12":            {1, "etc/lcd.toml:8: font: no packaged font has the size 6x12; there are 4x6, 5x8, 6x10, 8x13"},
		"fonts/yours.psf": {1, "etc/lcd.toml:8: font: there is no file etc/fonts/yours.psf"},
		"fonts/notes.psf": {1, "notes.psf is not a console font"},
	} {
		s.write("etc/lcd.toml", fmt.Sprintf("[panel]\nchip = \"ra8816\"\nsize = \"128x64\"\n[bus]\ntype = \"emulator\"\n[console]\nmode = \"login\"\nfont = %q\n", font))
		s.run("check --config etc/lcd.toml", c.status, c.part)
	}
}
