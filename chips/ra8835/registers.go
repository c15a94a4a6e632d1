package ra8835

// Levels of A0, §7-1-1.
const (
	a0Command = true
	a0Data    = false
	a0Read    = true
	a0Status  = false
)

// Commands, §6-1. A list of parameters may be cut short (note 1).
const (
	cmdSystemSet   byte = 0x40 // SYSTEM SET, §6-2-1
	cmdMWrite      byte = 0x42 // MWRITE, §6-5-1
	cmdMRead       byte = 0x43 // MREAD, §6-5-2
	cmdScroll      byte = 0x44 // SCROLL, §6-3-2
	cmdCSRW        byte = 0x46 // CSRW, §6-4-1; low byte first
	cmdCSRR        byte = 0x47 // CSRR, §6-4-2
	cmdCSRDirRight byte = 0x4c // CSRDIR, §6-3-4
	cmdCSRDirDown  byte = 0x4f
	cmdSleepIn     byte = 0x53 // SLEEP IN, §6-2-2
	cmdDispOff     byte = 0x58 // DISP OFF, §6-3-1
	cmdDispOn      byte = 0x59 // DISP ON, §6-3-1
	cmdHDotScr     byte = 0x5a // HDOT SCR, §6-3-7
	cmdOvlay       byte = 0x5b // OVLAY, §6-3-5
	cmdCGRAMAdr    byte = 0x5c // CGRAM ADR, §6-3-6
	cmdCSRForm     byte = 0x5d // CSRFORM, §6-3-3
	cmdGrayScale   byte = 0x60 // GRAYSCALE, S1D13700 §11.1.12
)

// The lengths of the two long lists, §6-1.
const systemParams, scrollParams = 8, 10

// How many parameters of SCROLL reach SL1, and SAD3; figure 6-11.
const sl1Params, splitParams = 3, 8

// Parameters of SYSTEM SET.
const (
	systemP1       byte = 0x30 // §6-2-1-6: IV = 1, and bit 4 is always 1; internal ROM
	systemM1       byte = 0x02 // §6-2-1-3: 64 user glyphs, side by side in memory
	systemM2       byte = 0x04 // §6-2-1-4: user glyphs have 16 rows
	systemWS       byte = 0x08 // §6-2-1-5: dual panel
	systemReserved byte = 0xc0 // figure 6-1: always 0 in P1
	systemWF       byte = 0x80 // §6-2-1-8: two-frame AC drive
	systemFX       byte = 7    // §6-2-1-7: all 8 bits of a byte are shown
)

// Parameters of OVLAY, §6-3-5.
const (
	ovlayOr       byte = 0x00
	ovlayXor      byte = 0x01
	ovlayAnd      byte = 0x02
	ovlayGraphics byte = 0x0c // DM1 and DM2; without them layer 1 is text
)

// The parameter of DISP ON/OFF has two bits for the cursor and for each block,
// tables 9 and 10.
const (
	dispCursor = 0 // FC
	dispBlock1 = 2 // FP1 and FP0
	dispBlock2 = 4 // FP3 and FP2, for block 4 too
	dispBlock3 = 6 // FP5 and FP4

	dispCursorBits byte = 3 << dispCursor

	showOff    byte = 0
	showSteady byte = 1
	showFlash  byte = 2 // once in 32 frames
	showFast   byte = 3 // once in 4 frames; for a block only

	// flashThreshold is the period in frames below which showFast is nearer than showFlash. It
	// is the geometric mean of theirs.
	flashThreshold = 11
)

// Parameters of CSRFORM, §6-3-3.
const (
	csrFormCM byte = 0x80 // a block, which graphics mode needs; else an underscore
	// The widths of the examples: §8-1-4 for graphics, §8-1-3 for text.
	csrFormCRXGraphics, csrFormCRXText byte = 7, 4
)

const statusD6 byte = 0x40 // §7-7

// Characters, §7-14-1 and §7-16.
const (
	fontHeight   = 8
	maxRowHeight = 16
	codeSpace    = 0x20
	codeCGRAM1   = 0x80
	codeCGRAM2   = 0xe0
	bankGlyphs   = 32 // in each of those two
)

// Scan timing. A byte time is 9 clocks.
const (
	clocksPerByte = 9   // §7-10-3
	minBlanking   = 4   // §6-2-1-11: TC/R >= C/R + 4
	maxStride     = 240 // §6-2-1-10
	minLines      = 2   // §2: the least duty is 1/2
	maxLineLength = 256 // §6-2-1-11
	// §7-7: memory may be written from 5 byte times into the blanking, for 7 fewer
	// than it lasts.
	blankingLead, blankingTail = 5, 2
	// noSnowBlanking is the shortest blanking with no_snow. It leaves time between the lead
	// and the tail to see the flag and write a few bytes.
	noSnowBlanking = blankingLead + blankingTail + 4
	// sleepFrames is tWRL of §10-3-5, 36 clocks for each byte time of a frame.
	// §6-2-2 says one or two.
	sleepFrames = 4
)

// Display memory, §8-2. Modules commonly fit 32 KB.
const (
	minMemory   = 8 << 10
	usualMemory = 32 << 10
	maxMemory   = 64 << 10
)
