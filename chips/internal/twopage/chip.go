// Package twopage drives what the RA8806 and RA8803 have in common: two pages of
// display memory behind a cursor and a window, a font ROM, keys and touch. The
// package of each chip supplies its register values and its input.
//
// Section numbers refer to the RA8806A specification, version 1.0.
package twopage

import (
	"image"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/chips/internal/text"
	"raiofb/gpio"
)

// The registers and bits that mean the same on both chips, §5-2.
const (
	regWLCR byte = 0x00
	regMAMR byte = 0x12
	regAWRR byte = 0x20
	regAWBR byte = 0x30
	regAWLR byte = 0x40
	regAWTR byte = 0x50
	regCURX byte = 0x60
	regCURY byte = 0x70
	regBTMR byte = 0x80
	regMWCR byte = 0xb0 // RA8806 only
	regPNTR byte = 0xe0
	regFNCR byte = 0xf0

	wlcrSRST byte = 1 << 5
	fncrMCLR byte = 1 << 3

	mamrCursor byte = 1 << 7
	mamrGray   byte = 0 << 4
	mamrShow1  byte = 1 << 4 // and 2 << 4 for the second page
	mamrMixed  byte = 3 << 4
	mamrWide   byte = 6 << 4
	mamrTall   byte = 7 << 4
	mamrXor    byte = 1 << 2
	mamrNor    byte = 2 << 2
	mamrAnd    byte = 3 << 2
	mamrAccess byte = 3
	mamrGlyphs byte = 0 // and 1 or 2 for a page
)

// What is assumed of both chips.
var (
	// FillClocks has a default that is, at any crystal, at least the 3 ms that other drivers
	// give an RA8806 to clear a page.
	FillClocks = chips.Assumption{
		Name: "fill_clocks", About: "the most clocks that a hardware fill takes for a byte; 0 never uses it", Default: 4, Max: 100,
	}
	// CharacterClocks defaults to twice the 48 clocks of §6-9-3. The RA8803's datasheet gives
	// no time.
	CharacterClocks = chips.Assumption{
		Name: "character_clocks", About: "the most clocks that the chip takes to write a plain half-width character", Default: 96, Max: 12_000,
	}
	ExtensionPages = chips.Assumption{
		Name: "extension_pages", About: "how an extension mode shares the glass between its pages", Choices: []string{"halves", "first-full"},
	}
	// ScrollRefresh follows §5-2, BGSG: the window is set before a scroll starts.
	ScrollRefresh = chips.Assumption{
		Name: "scroll_refresh", About: "whether repair may rewrite the registers of a running scroll", Choices: []string{"no", "yes"},
	}
)

// BusTiming follows tables 6-1 and 6-2. The strobe needs only 50 ns, but §6-1-1 adds
// capacitors to it, so it gets half of the cycle, which costs no time.
func BusTiming(clock int) gpio.Timing {
	return gpio.Timing{
		Setup:  10 * time.Nanosecond,   // tAS8 is 0; this keeps the edges in order
		Strobe: limit.Clocks(1, clock), // tCC8; also covers tDS8 and tACC8
		Hold:   20 * time.Nanosecond,   // tAH8 and tDH8; also covers tOH8
		Cycle:  limit.Clocks(2, clock), // tCYC8
	}
}

// KeyDelay returns Chip.KeyDelay: the debounce and one more scan (§6-7-1), and
// another for the scan under way.
func KeyDelay(s chips.KeyScan) time.Duration {
	if s.Rate == 0 {
		return 0
	}
	return s.Debounce + time.Duration(2*float64(time.Second)/s.Rate)
}

// Page returns the size in dots of the page that the window registers describe,
// and whether the glass extends over both pages.
func Page(p chips.Panel) (size image.Point, extended bool) {
	size = image.Pt(p.Width, p.Height)
	largest := image.Pt(p.Chip.MaxWidth, p.Chip.MaxHeight)
	first := size.Div(2)
	if ExtensionPages.In(p) == 1 {
		first = largest
	}
	switch {
	case size.X > largest.X:
		return image.Pt(first.X, size.Y), true
	case size.Y > largest.Y:
		return image.Pt(size.X, first.Y), true
	}
	return size, false
}

// Chip describes what is specific to one of the two chips.
type Chip struct {
	Model
	FrameRate float64
	Timing    gpio.Timing // of the bus, at the default pace
	// Paired says that cycles with RS low alternate between a register's index and its value,
	// and that RS high is memory. Otherwise RS high carries an index, and memory is reached
	// through MWCR.
	Paired bool
	// RowsFirst is the value of MAMR's bit 7 that moves the cursor to the right.
	RowsFirst bool
	// ResetPulse is how long reset is held. Ready is the wait after any reset, Wake
	// after the end of sleep, and Lock after a write that may have ended a sleep
	// which the host did not ask for.
	ResetPulse, Ready, Wake, Lock time.Duration
	// KeyDelay is the longest that the scanner takes to report a switch that is
	// steady, or 0 without a keypad.
	KeyDelay time.Duration
	// SlowCycle is added to each cycle while the chip may be on its reset clock.
	SlowCycle time.Duration
	// DeepSleep says that every key and touch is noticed with the clock stopped.
	DeepSleep bool
	// ScrubNoSnow says that a scrub sets Mode.NoSnow, whatever the panel asks for.
	ScrubNoSnow bool
	// Registers is the datasheet's list, and PowerBits those of WLCR that stop the clock.
	Registers []Register
	PowerBits byte
	// Signature lists registers that are documented to read back. Neither a chip that has just
	// been reset nor a floating bus gives the expected value for all of them.
	Signature []byte
	// ScrollSetup is the registers that describe a scroll, and ScrollControl those
	// that start and stop it.
	ScrollSetup, ScrollControl []byte

	// Has is what the chip can do with one page on the glass.
	Has  text.Features
	Font text.Font
	// FlipsEachPage says that a flipped scan leaves each page of an extension mode on
	// its side of the glass.
	FlipsEachPage bool
	// GlyphsInOneRun says that the cursor can be set only to the first user glyph, so all
	// glyphs are written in one run.
	GlyphsInOneRun bool
	// PackGray, if not nil, says that gray is a stream of two bits a dot and not
	// two pages, and turns 8 dots into two bytes of it.
	PackGray func(pix, fine byte) (left, right byte)
	// GrayRows allows such a stream to start elsewhere than at 0,0.
	GrayRows bool
}

// Model is the behaviour that is specific to one of the two chips.
type Model interface {
	// Settings appends the value in mode m of each register but MAMR, the active
	// window and the cursor. The clock's comes first, and WLCR last.
	Settings(to []Setting, m Mode) []Setting
	// CheckEffects refuses what Has cannot express.
	CheckEffects(e chips.Effects) error
	// Glyph returns where a user glyph goes in glyph memory, and its bytes there.
	Glyph(g text.Glyph) (x, y int, data []byte)
	// GlyphCode returns the two-byte code of a character of the kind text.User.
	GlyphCode(c text.Char) uint16
	// Busy asks the chip whether a fill, or else a character, is still being written. known is
	// false if the chip cannot be asked.
	Busy(l *Link, fill bool) (busy, known bool)
	// ReadSleep asks a chip whose clock was stopped whether it is still asleep. It must not
	// return Sleeping for a floating bus.
	ReadSleep(l *Link, raw *chips.Registers) SleepState
	// Sense reads keys and touch into in, given the last reading. flagged says that the chip
	// had raised an event, and valid that its registers were plausible.
	Sense(l *Link, in *chips.Input, last *chips.Input) (flagged, valid bool)
}

// Mode is all that the registers are derived from.
type Mode struct {
	On, Stopped bool
	Gray        bool
	Flip        Flip    // of the scan
	IntHigh     bool    // INT is active high
	NoSnow      bool    // writes to memory avoid collisions with the scan
	Level       float64 // of the PWM or the DAC, from 0 to 1

	Filling bool
	Pattern byte

	Text   bool
	Single bool // no byte is a lead byte
	Block  int
	Style
	ScaleX, ScaleY int // less 1
	Cursor         chips.Cursor
	CursorRows     int // less 1

	Invert, Blink bool
	Scroll        chips.Direction
	Rewind        bool            // a scroll goes back to its start
	Area          image.Rectangle // of a scroll, in bytes across and rows down, Max included
	Frames        byte            // of a step of a scroll, or of half a blink
}

// Style is how characters are written.
type Style struct{ Bold, Inverse, Rotate bool }

// Bit returns bits if on is true, and else 0.
func Bit(on bool, bits byte) byte {
	if on {
		return bits
	}
	return 0
}
