package ra8803

import "time"

// Registers, §5-2. Those of the cursor, the active window and memory access are
// the same on the RA8806, and are in package twopage.
const (
	regWLCR byte = 0x00
	regMISC byte = 0x01
	regAPSR byte = 0x02
	regADSR byte = 0x03
	regWCCR byte = 0x10
	regDWLR byte = 0x11 // cursor height and line distance
	regDWRR byte = 0x21
	regDWBR byte = 0x31
	regLeft byte = 0x41 // the display window's left; the datasheet calls this DWLR too
	regDWTR byte = 0x51
	regBGSG byte = 0x61
	regBGCM byte = 0x71
	regEDCM byte = 0x72
	regBTMR byte = 0x80
	regFRCA byte = 0x81
	regSCCR byte = 0x90
	regFRCB byte = 0x91
	regINTR byte = 0xa0
	regKSCR byte = 0xa1
	regKSDR byte = 0xa2
	regKSER byte = 0xa3
	regINTX byte = 0xb0
	regINTY byte = 0xb1
	regTPCR byte = 0xc0
	regTPSR byte = 0xc1
	regTPXR byte = 0xc8
	regTPYR byte = 0xc9
	regTPZR byte = 0xca
	regLCCR byte = 0xd0
	regPNTR byte = 0xe0
	regFNCR byte = 0xf0
	regFVHT byte = 0xf1
)

// Their bits, §5-2. A name that ends in Base is the bits that keep their default.
const (
	wlcrNormal   byte = 3 << 6
	wlcrText     byte = 1 << 3
	wlcrOn       byte = 1 << 2
	wlcrBlink    byte = 1 << 1
	wlcrPositive byte = 1 << 0
	wlcrOff           = wlcrPositive // off mode, with a value that no floating bus gives

	miscBase byte = 0xe0   // with CLK_OUT, which a module may need
	miscHigh byte = 1 << 4 // INT and BUSY are active high

	apsrBase byte = 0x10
	apsrSRFS byte = 1 << 1

	adsrBase byte = 0x80
	adsrAUCM byte = 1 << 2
	adsrAUSG byte = 1 << 1
	adsrSGCM byte = 1 << 0

	wccrDirect      byte = 1 << 5
	wccrBold        byte = 1 << 4
	wccrAdvance     byte = 1 << 3
	wccrCursor      byte = 1 << 2
	wccrCursorBlink byte = 1 << 1

	intrKey       byte = 1 << 7
	intrTouch     byte = 1 << 6
	intrFlags     byte = 0xf0
	intrKeyMask   byte = 1 << 3
	intrTouchMask byte = 1 << 2

	kscrEnable       byte = 1 << 7
	kscr4x4          byte = 1 << 6
	kscrSamplesShift      = 4

	tpcrOn  byte = 0xc0 // AZEN and AZOE, with the scan running
	tpcrOff byte = 0x10

	tpsrARDY  byte = 1 << 7
	tpsrADET  byte = 1 << 6
	tpsrSetup byte = 0x3a // the bits that must be 1, and SCLK/128

	lccrOff  byte = 0x8f
	lccrMost byte = 0x1f

	fncrBig5  byte = 0x90
	fncrGB    byte = 0xa0
	fncrFill  byte = 1 << 3
	fncrASC   byte = 1 << 2
	fncrBlock byte = 0x03

	fvhtBase byte = 0x0f
)

// quirkRows is the one height of glass for which DWBR is not one less, table 5-2.
const quirkRows = 128

const userGlyphs = 16 // §6-14

// markX and markY go into INTX and INTY, whose interrupts are off. No reset and no
// floating bus gives them.
const markX, markY byte = 0x15, 0xca

// The datasheet gives no times for the touch panel.
const (
	// touchSettle is unverified. Panel.TouchSettle changes it.
	touchSettle = 500 * time.Microsecond
	// A conversion of 10 bits at SCLK/128 should take 0.5 ms at the slowest clock.
	convertStep  = 200 * time.Microsecond
	convertSteps = 8
)
