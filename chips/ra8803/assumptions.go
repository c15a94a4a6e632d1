package ra8803

import (
	"raiofb/chips"
	"raiofb/chips/internal/twopage"
)

var (
	// Two working drivers hold reset for 250 ms, and the longest wait after it is
	// 100 ms. Off mode draws under 1 µA (table 9-2), so the 32 kHz crystal is taken
	// to stop, and to need as long to start as a reset gives it.
	resetTime = chips.Assumption{Name: "reset_ms", About: "how long reset is held, in ms", Default: 250, Max: 1000}
	readyTime = chips.Assumption{Name: "ready_ms", About: "the wait after a reset, in ms", Default: 100, Max: 1000}
	wakeTime  = chips.Assumption{Name: "wake_ms", About: "the wait after the end of off mode, in ms", Default: 250, Max: 2000}
	pllTime   = chips.Assumption{Name: "pll_ms", About: "the wait after the clock is selected, in ms", Default: 10, Max: 250}

	touchWait = chips.Assumption{Name: "touch_wait", About: "the switches SW3 to SW0 while waiting for a touch", Default: 0x8, Max: 0xf}
	touchX    = chips.Assumption{Name: "touch_x", About: "the switches SW3 to SW0 while measuring X", Default: 0x3, Max: 0xf}
	touchY    = chips.Assumption{Name: "touch_y", About: "the switches SW3 to SW0 while measuring Y", Default: 0xc, Max: 0xf}

	keyPolarity = chips.Assumption{
		Name: "key_polarity", About: "the bit in KSDR and KSER of a line with a closed switch", Choices: []string{"one", "zero"},
	}
	keyRelease = chips.Assumption{
		Name: "key_release", About: "what KSDR and KSER hold after a release", Choices: []string{"nothing", "last-key"},
	}

	grayPattern = chips.Assumption{
		Name: "gray_pattern", About: "PNTR in gray mode: a 1 for each of 8 frames that shows the lighter page", Default: 0x92, Max: 0xff,
	}
	halfFont = chips.Assumption{
		Name: "half_font", About: "the coding of the ROM's half-width characters", Choices: []string{"iso-8859", "cp437"},
	}
	glyphCode = chips.Assumption{
		Name: "glyph_code", About: "the code of the first user glyph", Default: 0xfff0, Max: 0xfff0,
	}
	glyphOrder = chips.Assumption{
		Name: "glyph_order", About: "the order of a user glyph's 32 bytes", Choices: []string{"columns", "rows"},
	}
	glyphPlace = chips.Assumption{
		Name: "glyph_place", About: "how the user glyphs after the first are reached", Choices: []string{"by-row", "in-one-run"},
	}
	horizontalScroll = chips.Assumption{Name: "horizontal_scroll", About: "the way that a horizontal scroll goes", Choices: []string{"left", "right"}}
	verticalScroll   = chips.Assumption{Name: "vertical_scroll", About: "the way that a vertical scroll goes", Choices: []string{"up", "down"}}
)

// Assumptions lists the facts about the chips that no source confirms. Panel.Assume can change
// each of them.
func Assumptions() []chips.Assumption {
	return []chips.Assumption{
		resetTime, readyTime, wakeTime, pllTime, twopage.FillClocks, twopage.CharacterClocks, twopage.ExtensionPages,
		touchWait, touchX, touchY, keyPolarity, keyRelease,
		grayPattern, halfFont, glyphCode, glyphOrder, glyphPlace, horizontalScroll, verticalScroll, twopage.ScrollRefresh,
	}
}
