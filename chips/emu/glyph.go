package emu

import (
	"image"

	"raiofb/chips/emu/internal/font"
)

// Glyph returns the stand-in that the emulated font ROMs have for a character,
// shaded like [Panel.Glass]. The sizes are 8x8, 8x16 and 16x16; any other gives
// nil. Apart from spaces, which are blank, no two characters look the same.
func Glyph(r rune, width, height int) *image.Gray { return font.Image(r, width, height) }
