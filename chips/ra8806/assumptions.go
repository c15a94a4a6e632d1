package ra8806

import (
	"raiofb/chips"
	"raiofb/chips/internal/twopage"
)

var (
	grayOrder = chips.Assumption{
		Name: "gray_order", About: "which two bits of a gray byte are its leftmost dot", Choices: []string{"high-first", "low-first"},
	}
	grayUpdate = chips.Assumption{
		Name: "gray_update", About: "whether a gray update may start elsewhere than at the top left", Choices: []string{"frames", "rows"},
	}
	keyCode = chips.Assumption{
		Name: "key_code", About: "which lines the two digits of a key code count", Choices: []string{"out-in", "in-out"},
	}
	rotatedScale = chips.Assumption{
		Name: "rotated_scale", About: "whose axes the enlargement of rotated text follows", Choices: []string{"text", "glass"},
	}
	mirrorBits = chips.Assumption{
		Name: "mirror_bits", About: "what SDIR, which rotated and flipped text use, does to the dots within a byte", Choices: []string{"reversed", "kept"},
	}
	// §6-2-3 describes SDIR and CDIR only for one page.
	extensionFlip = chips.Assumption{
		Name: "extension_flip", About: "what SDIR and CDIR, which flipped text uses, turn round in an extension mode", Choices: []string{"glass", "each-page"},
	}
	// §6-14: a write that collides with the scan spoils dots.
	scrubNoFlicker = chips.Assumption{
		Name: "scrub_no_flicker", About: "whether NO_FLICKER is on while repair rewrites the picture", Choices: []string{"yes", "no"},
	}
)

// Assumptions lists the facts about the chips that no source confirms. Panel.Assume can change
// each of them.
func Assumptions() []chips.Assumption {
	return []chips.Assumption{
		twopage.FillClocks, twopage.CharacterClocks, twopage.ExtensionPages, grayOrder, grayUpdate, keyCode, rotatedScale, mirrorBits,
		extensionFlip, scrubNoFlicker, twopage.ScrollRefresh,
	}
}
