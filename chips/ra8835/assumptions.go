package ra8835

import "raiofb/chips"

// An assumption's value is the index of its choice.
var (
	// §7-7 gives both levels. Version 3.0's flow chart writes while D6 is low.
	statusBlanking = chips.Assumption{
		Name: "status_blanking", About: "the level of the status flag between lines, for no_snow", Choices: []string{"low", "high"},
	}
	// §6-2-1-1: SYSTEM SET restarts the scan and switches the display off. No other
	// driver repeats it while the glass is lit.
	systemSet = chips.Assumption{
		Name: "system_set", About: "whether repeating SYSTEM SET can be seen; if it flickers, repair leaves it out",
		Default: 1, Choices: []string{"unseen", "flickers"},
	}
	// §6-1, note 1 allows it, and the S1D13700's table 11-1 does not. No other driver
	// is known to do it.
	halfCursor = chips.Assumption{
		Name: "half_cursor", About: "whether CSRW may set the cursor's low byte alone; by the chip, not on the S1D13700", Choices: []string{"chip", "no", "yes"},
	}
	// No datasheet asks for it, but Cafe Logic's library for the S1D13700 needed it.
	csPulse = chips.Assumption{
		Name: "cs_pulse", About: "whether /CS must rise after each cycle; by the chip, only on the S1D13700", Choices: []string{"chip", "no", "yes"},
	}
	// §7-14-1 says "JIS"; the table of figure 8-14 is lost.
	romSigns = chips.Assumption{
		Name: "rom_signs", About: "whether codes 5Ch, 7Eh and 7Fh of the font are a yen sign and two arrows, or as in ASCII",
		Choices: []string{"jis", "ascii"},
	}
	// §7-8 gives 3 ms after a reset, and the drivers that are known to work wait 4 to
	// 6. §10-3-5 gives no figure for the crystal's start after sleep, tOSS.
	startWait = chips.Assumption{
		Name: "start_wait", About: "the milliseconds that the crystal needs after a reset or deep sleep", Default: 6, Max: 500,
	}
	// §6-3-2-2 and tables 2 and 11 give SL1 as one less than the lines of block 1;
	// tables 12 and 13 and every example give the lines.
	splitRow = chips.Assumption{
		Name: "split_row", About: "whether the second screen block starts after line SL1 or at it, for split_screen",
		Choices: []string{"after", "at"},
	}
)

// splitAtSL is the choice "at" of splitRow.
const splitAtSL = 1

// assumed reports whether an assumption with the choices "chip", "no" and "yes" is true for p.
// byChip is the answer for "chip".
func assumed(a chips.Assumption, p chips.Panel, byChip bool) bool {
	choice := a.In(p)
	return choice == 2 || choice == 0 && byChip
}

// Assumptions lists what the driver assumes where the datasheets are unclear. Each can be
// changed in the Assume field of a [chips.Panel].
func Assumptions() []chips.Assumption {
	return []chips.Assumption{statusBlanking, systemSet, halfCursor, csPulse, romSigns, startWait, splitRow}
}
