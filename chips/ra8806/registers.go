package ra8806

import "time"

// Registers, §5-2. Those of the cursor, the active window and MAMR are
// the same on the RA8803, and are in package twopage.
const (
	regWLCR  byte = 0x00
	regMISC  byte = 0x01
	regADSR  byte = 0x03
	regINTR  byte = 0x0f
	regWCCR  byte = 0x10
	regCHWI  byte = 0x11
	regDWWR  byte = 0x21
	regDWHR  byte = 0x31
	regBGSG  byte = 0x61
	regEDSG  byte = 0x62
	regBGCM  byte = 0x71
	regEDCM  byte = 0x72
	regBTMR  byte = 0x80
	regITCR  byte = 0x90
	regKSCR1 byte = 0xa0
	regKSCR2 byte = 0xa1
	regKSDR0 byte = 0xa2 // KSDR1 and KSDR2 follow
	regMWCR  byte = 0xb0
	regMRCR  byte = 0xb1
	regPCR   byte = 0xd0
	regPDCR  byte = 0xd1
	regPNTR  byte = 0xe0
	regFNCR  byte = 0xf0
	regFVHT  byte = 0xf1
)

// Their bits, §5-2.
const (
	statusMBusy byte = 1 << 7
	statusSleep byte = 1 << 5
	statusWake  byte = 1 << 2
	statusKey   byte = 1 << 1

	wlcrSleep  byte = 1 << 7
	wlcrText   byte = 1 << 3
	wlcrZDOFF  byte = 1 << 2 // 1 is display on
	wlcrBlink  byte = 1 << 1
	wlcrInvert byte = 1 << 0

	miscNoFlicker byte = 1 << 7
	miscIntHigh   byte = 1 << 4 // BUSY stays active low
	miscXCKShift       = 2      // XCK = CLK / (8 >> field)
	miscSDIR      byte = 1 << 1
	miscCDIR      byte = 1 << 0

	adsrBitOrder  byte = 1 << 3
	adsrBackwards byte = 1 << 2 // SCR_DIR: to the left, or up
	adsrVertical  byte = 1 << 1
	adsrScroll    byte = 1 << 0

	intrWakeEnable byte = 1 << 6
	intrKeyEnable  byte = 1 << 5
	intrWakeStatus byte = 1 << 2
	intrKeyStatus  byte = 1 << 1

	wccrBitRev      byte = 1 << 5
	wccrBold        byte = 1 << 4
	wccrT90Deg      byte = 1 << 3
	wccrCursor      byte = 1 << 2
	wccrCursorBlink byte = 1 << 1

	kscr1Enable       byte = 1 << 7
	kscr1Key4x8       byte = 1 << 6
	kscr1SamplesShift      = 4

	kscr2Wake     byte = 1 << 7
	kscr2KeyCount byte = 0x03

	pcrEnable    byte = 1 << 7
	pcrRestHigh  byte = 1 << 6
	pcrMaxDivide      = 15

	fncrISO8859 byte = 1 << 7
	fncrASC     byte = 1 << 2
	fncrBlock   byte = 0x03
)

// Touch registers and bits, from other RA8806 drivers.
const (
	regTPCR1 byte = 0xc0
	regTPXR  byte = 0xc1 // bits 9..2 of X
	regTPYR  byte = 0xc2 // bits 9..2 of Y
	regTPZR  byte = 0xc3 // bits 1..0 of X, and above them of Y
	regTPCR2 byte = 0xc4

	tpcr1Enable byte = 0x80

	tpcr2Wait   byte = 0x81 // manual mode, waiting for a touch
	tpcr2LatchX byte = 0x82
	tpcr2LatchY byte = 0x83

	intrTouchEnable byte = 1 << 4
	intrTouched     byte = 1 << 3
	intrTouchStatus byte = 1 << 0
)

// BGSG and BGCM must stay below the last column and row of memory, §5-2.
const lastColumn, lastRow = 0x27, 0xef

// CGRAM, table 6-28.
const (
	halfGlyphs            = 32
	firstHalfGlyph uint16 = 0x8f00
	firstFullGlyph uint16 = 0x9f00
)

const (
	// stabilise covers tRH (1 ms, §6-5-3) and the end of sleep (3.5 ms and 1024
	// clocks, §6-7-1).
	stabilise = 5 * time.Millisecond

	// touchSettle is assumed: no minimum is documented, and one working driver
	// waits about 0.2 ms. Panel.TouchSettle changes it.
	touchSettle = 500 * time.Microsecond
)
