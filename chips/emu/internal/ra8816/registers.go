package ra8816

import (
	"time"
)

const (
	resetTime = 50 * time.Microsecond  // after SRST or MCLR, §5-2
	wakeTime  = 250 * time.Millisecond // §6-10

	// The waits of question 8 in the FAQ, in clocks.
	accessClocks = 2
	halfClocks   = 17
	fullClocks   = 33

	frameClocks = 1667   // §9-2 pairs 100 kHz with 60 frames a second
	elClocks    = 45_000 // in a second of table 5-19
)

// The memory of §2 and §5-2 is kept as one grid: the display, with the scroll
// buffers to its right and below it, and then the icons.
const (
	displayColumns = 18
	displayRows    = 64
	bufferDots     = 16 // dots in either scroll buffer
	pitch          = displayColumns + bufferDots/8
	bufferX        = 0x20 // X-CUR of the horizontal buffer
	iconRow        = 0x50
	cgramCode      = 0xfff0 // table 5-20
	cgramCount     = 8
	glyphBytes     = 32
)

// Registers (§5-1).
const (
	regDWFR = iota
	regPWRR
	regSYSR
	regMWMR
	regCURCR
	regXCUR
	regYCUR
	regKEYR // KSDR when read
	regSWSXR
	regSWSYR
	regSWRXR
	regSWRYR
	regSCOR
	regASCR
	regSCCR
	regISR
	regCSTR
	regDRCRA
	regDRCRB
	regBLTR
	regIODR
	regIODAR
	regELCR
	regCGMI
	regCGMD
	regCount

	regIndexBits = 0x1f
)

// registers gives each register's name, its bits, and those of them that hold no setting.
var registers = [regCount]struct {
	name           string
	bits, volatile byte
}{
	regDWFR: {"DWFR", 0xbf, 0}, regPWRR: {"PWRR", 0xdf, bitSRST | bitMCLR}, regSYSR: {"SYSR", 0xfb, 0},
	regMWMR: {"MWMR", 0xff, 0}, regCURCR: {"CURCR", 0xf7, bitCR}, regXCUR: {"X-CUR", 0x3f, 0},
	regYCUR: {"Y-CUR", 0x7f, 0}, regKEYR: {"KEYR", 0xff, 0}, regSWSXR: {"SWSXR", 0x1f, 0},
	regSWSYR: {"SWSYR", 0x3f, 0}, regSWRXR: {"SWRXR", 0x1f, 0}, regSWRYR: {"SWRYR", 0xbf, 0},
	regSCOR: {"SCOR", 0xff, 0}, regASCR: {"ASCR", 0xff, 0}, regSCCR: {"SCCR", 0xff, 0},
	regISR: {"ISR", 0x8f, 0x8f}, regCSTR: {"CSTR", 0xff, 0}, regDRCRA: {"DRCR_A", 0xfb, 0},
	regDRCRB: {"DRCR_B", 0xff, 0}, regBLTR: {"BLTR", 0xdf, 0}, regIODR: {"IODR", 0xff, 0},
	regIODAR: {"IODAR", 0xff, 0}, regELCR: {"ELCR", 0x8f, 0}, regCGMI: {"CGMI", 0x07, 0},
	regCGMD: {"CGMD", 0xff, 0xff},
}

// Their bits (§5-2).
const (
	bitSRST  = 1 << 7 // PWRR
	bitMCLR  = 1 << 6
	bitIOIEN = 1 << 4
	bitKWK   = 1 << 3
	bitIOWK  = 1 << 2
	bitDOFFZ = 1 << 1
	bitSLP   = 1 << 0 // 1 sleeps; §6-10 has it backwards

	bitGBEN = 1 << 3 // SYSR

	bitBMOD1   = 1 << 7 // MWMR
	bitBMOD0   = 1 << 6
	bitBIEN    = 1 << 5
	bitASCS    = 1 << 4
	bitBOLD    = 1 << 3
	bitFontINV = 1 << 2

	bitBLK   = 1 << 2 // CURCR
	bitCR    = 1 << 1
	bitCUREN = 1 << 0

	bitKSB     = 1 << 7 // KEYR
	bitKSTBSEL = 1 << 4
	bitKAUTO   = 1 << 3
	bitIRE     = 1 << 2
	bitSIRQ    = 1 << 7 // KSDR

	bitPINV = 1 << 7 // SWRYR

	bitSR = 0x3f // SCOR: the bits of a vertical offset

	bitSCRMD    = 1 << 5 // SCCR
	bitSBUF     = 1 << 4
	bitVertical = 1 << 3 // SCR_DIR1
	bitBackward = 1 << 2 // SCR_DIR0: leftwards or upwards
	bitSCRINTEN = 1 << 1
	bitAUTOSCR  = 1 << 0

	bitBF   = 1 << 7 // ISR
	bitIOI  = 1 << 3
	bitSCRI = 1 << 2
	bitKI   = 1 << 1
	bitBI   = 1 << 0

	bitCT = 0x1f // CSTR

	bitIDIR = 1 << 3 // DRCR_A
	bitCDIR = 1 << 1
	bitSDIR = 1 << 0

	bitBLKEN = 1 << 7 // BLTR
	bitPBKEN = 1 << 6
	bitINV   = 1 << 4

	bitELEN = 1 << 7 // ELCR
)

// The MD field of MWMR (table 5-5).
const (
	modeGraphics = iota
	modeSmall
	modeBig
	modeFull
)

// supplies marks the high nibbles of DRCR_A that are rows of table 6-2.
var supplies = [16]bool{0b1111: true, 0b0111: true, 0b1011: true, 0b0011: true, 0b0001: true, 0b0000: true}
