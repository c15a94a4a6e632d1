package ra8816

import "raiofb/chips"

var (
	readBack = chips.Assumption{
		Name: "read_back", About: "whether a register can be read back, which is how a missing or upset chip is noticed",
		Choices: []string{"yes", "no"},
	}
	rowWrap = chips.Assumption{
		Name: "row_wrap", About: "whether the cursor goes on from the end of a row to the next, where it cannot be read",
		Choices: []string{"no", "yes"},
	}
	keyCode = chips.Assumption{
		Name: "key_code", About: "how the auto scan numbers its keys", Choices: []string{"bcd", "binary"},
	}
	keyLevel = chips.Assumption{
		Name: "key_level", About: "what a closed switch reads as in the manual scan", Choices: []string{"high", "low"},
	}
	keyWatch = chips.Assumption{
		Name: "key_watch", About: "whether the auto scan notices the first press for the manual one, which saves polling",
		Choices: []string{"yes", "no"},
	}
	keySettle = chips.Assumption{
		Name: "key_settle", About: "the clocks from choosing a key strobe to reading its switches", Default: 4, Max: 100,
	}
	keyRetries = chips.Assumption{
		Name: "key_retries", About: "how often the manual scan chooses a strobe again if another one answers", Default: 2, Max: 10,
	}
	// §5-2 does not say whether writing KEYR restarts the debounce or clears the code.
	keyRefresh = chips.Assumption{
		Name: "key_refresh", About: "when KEYR, which cannot be read, is written again", Choices: []string{"idle", "always"},
	}
	// §5-2 (KEYR) promises several keys at once only of the manual scan.
	keyHeld = chips.Assumption{
		Name: "key_held", About: "which scan looks for other keys once the auto scan has had one for a second",
		Choices: []string{"manual", "auto"},
	}
	pinInterrupt = chips.Assumption{
		Name: "pin_interrupt", About: "when an input pin raises INT", Choices: []string{"any-change", "falling", "never"},
	}
	elRestart = chips.Assumption{
		Name: "el_restart", About: "what restarts the EL backlight's timer", Choices: []string{"any-write", "off-and-on"},
	}
	upperHalf = chips.Assumption{
		Name: "upper_half", About: "the characters from 80h on in the half-width fonts", Choices: []string{"unknown", "cp437"},
	}
	// Table 9-2 has the only figure.
	scanRate = chips.Assumption{
		Name: "scan_rate", About: "the scans of the glass a second, by which blinks and scrolls are timed", Default: 60, Max: 200,
	}
	// §5-2 asks for 50 µs after SRST or MCLR, which is under three clocks for 1170
	// bytes. Working drivers wait up to 5 ms, there and for the booster.
	commandWait = chips.Assumption{
		Name: "command_wait", About: "the milliseconds for a software reset, for clearing memory and for the booster to start",
		Default: 5, Max: 250,
	}
	// §5-2 does not cover this. The RA8806A's note to BGSG forbids it.
	scrollRefresh = chips.Assumption{
		Name: "scroll_refresh", About: "whether repair may rewrite the registers of a running scroll", Choices: []string{"no", "yes"},
	}
	// §5-2 (DRCR_A) has SEG0 become segment 143. A real driver turns 128 segments by SDIR alone.
	sdirSpan = chips.Assumption{
		Name: "sdir_span", About: "the segments among which SDIR mirrors a message", Choices: []string{"scanned", "all"},
	}
	flipShift = chips.Assumption{
		Name: "flip_shift", About: "whether SCOR can bring a mirrored message into place, if the width is no multiple of 8",
		Choices: []string{"yes", "no"},
	}
	// §7-5 refills "the buffer" every 16 dots, and its figure was not available.
	tickerPlaces = chips.Assumption{
		Name: "ticker_places", About: "whether X-CUR names fixed places in a scrolled window and its buffer",
		Choices: []string{"fixed", "moving"},
	}
	// §5-2 (SCOR, SCCR) and question 4 give the directions by name only.
	offsetDirection = chips.Assumption{
		Name: "offset_direction", About: "which way the picture moves as SCOR grows, with scroll_offset",
		Choices: []string{"up", "down"},
	}
	offsetWrites = chips.Assumption{
		Name: "offset_writes", About: "whether Y-CUR names fixed rows of memory, or the rows of the glass, with scroll_offset",
		Choices: []string{"fixed", "moving"},
	}
	serialWait = chips.Assumption{
		Name: "serial_wait", About: "whether the waits of a 3-wire or 4-wire bus come between its frames, or include them",
		Choices: []string{"gaps", "periods"},
	}
	// These three are documented for the RA8816, and assumed of the RA8815.
	sizeCode = chips.Assumption{
		Name: "size_code", About: "the value of SYSR on a chip that codes it unlike the RA8816; 0 works it out", Max: 0xff,
	}
	iconRow = chips.Assumption{
		Name: "icon_row", About: "the value of Y-CUR that selects the icons", Default: ycurIcons, Max: 0x7f,
	}
	v0Limit = chips.Assumption{
		Name: "v0_limit", About: "the volts of V0 above which there is a warning, and ctl contrast refuses", Default: maxV0,
		Max: 14, // more than any setting gives
	}
)

// Assumptions lists the facts about the chips that no source confirms. Panel.Assume can change
// each of them.
func Assumptions() []chips.Assumption {
	return []chips.Assumption{
		readBack, rowWrap, keyCode, keyLevel, keyWatch, keySettle, keyRetries, keyRefresh, keyHeld, pinInterrupt, elRestart,
		upperHalf, scanRate, commandWait, scrollRefresh, sdirSpan, flipShift, tickerPlaces, offsetDirection, offsetWrites,
		serialWait, sizeCode, iconRow, v0Limit,
	}
}
