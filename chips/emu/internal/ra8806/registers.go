package ra8806

import "raiofb/chips/emu/internal/twopage"

// Registers that the RA8803 does not share (§5-1). The specification leaves out
// those for touch, C0h to C4h, which are as public RA8806 drivers use them.
const (
	regINTR  = 0x0f
	regEDSG  = 0x62
	regITCR  = 0x90
	regKSCR1 = 0xa0
	regKSCR2 = 0xa1
	regKSDR0 = 0xa2
	regKSDR1 = 0xa3
	regKSDR2 = 0xa4
	regMWCR  = 0xb0
	regMRCR  = 0xb1
	regTPCR1 = 0xc0
	regTPXR  = 0xc1
	regTPYR  = 0xc2
	regTPZR  = 0xc3
	regTPCR2 = 0xc4
	regPCR   = 0xd0
	regPDCR  = 0xd1
)

// registers is from §5-2.
var registers = [256]twopage.Register{
	twopage.RegWLCR: {Name: "WLCR", Reserved: 0x10, Volatile: twopage.WlcrSRST},
	twopage.RegMISC: {Name: "MISC", Reset: 0x04},
	twopage.RegADSR: {Name: "ADSR", Reserved: 0x70},
	regINTR:         {Name: "INTR", Volatile: 0x8f},
	twopage.RegWCCR: {Name: "WCCR", Reserved: 0x01},
	twopage.RegCHWI: {Name: "CHWI"},
	twopage.RegMAMR: {Name: "MAMR", Reset: 0x11},
	twopage.RegAWRR: {Name: "AWRR", Reset: 0x27, Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegDWWR: {Name: "DWWR", Reset: 0x27, Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegAWBR: {Name: "AWBR", Reset: 0xef, Limit: twopage.LimitRow},
	twopage.RegDWHR: {Name: "DWHR", Reset: 0xef, Limit: twopage.LimitRow},
	twopage.RegAWLR: {Name: "AWLR", Reserved: 0xc0, Limit: twopage.LimitFirstColumn},
	twopage.RegAWTR: {Name: "AWTR", Limit: twopage.LimitFirstRow},
	twopage.RegCURX: {Name: "CURX", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegBGSG: {Name: "BGSG", Reserved: 0xc0, Limit: twopage.LimitFirstColumn},
	regEDSG:         {Name: "EDSG", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegCURY: {Name: "CURY", Limit: twopage.LimitRow},
	twopage.RegBGCM: {Name: "BGCM", Limit: twopage.LimitFirstRow},
	twopage.RegEDCM: {Name: "EDCM", Limit: twopage.LimitRow},
	twopage.RegBTMR: {Name: "BTMR"},
	regITCR:         {Name: "ITCR"},
	regKSCR1:        {Name: "KSCR1"},
	regKSCR2:        {Name: "KSCR2", Reserved: 0x70, Volatile: kscr2KeyNo},
	regKSDR0:        {Name: "KSDR0", Reset: noKey, ReadOnly: true},
	regKSDR1:        {Name: "KSDR1", Reset: noKey, ReadOnly: true},
	regKSDR2:        {Name: "KSDR2", Reset: noKey, ReadOnly: true},
	regMWCR:         {Name: "MWCR", Volatile: 0xff},
	regMRCR:         {Name: "MRCR", ReadOnly: true},
	regTPCR1:        {Name: "TPCR1", Touch: true},
	regTPXR:         {Name: "TPXR", Touch: true, ReadOnly: true},
	regTPYR:         {Name: "TPYR", Touch: true, ReadOnly: true},
	regTPZR:         {Name: "TPZR", Touch: true, ReadOnly: true},
	regTPCR2:        {Name: "TPCR2", Touch: true},
	regPCR:          {Name: "PCR", Reserved: 0x30},
	regPDCR:         {Name: "PDCR"},
	twopage.RegPNTR: {Name: "PNTR"},
	twopage.RegFNCR: {Name: "FNCR", Reserved: 0x70, Volatile: twopage.FncrMCLR},
	twopage.RegFVHT: {Name: "FVHT", Reserved: 0x0f},
}

// Bits that the RA8803 does not share (§5-2).
const (
	statusMBUSY = 1 << 7
	statusSBUSY = 1 << 6
	statusSLEEP = 1 << 5

	wlcrPWR    = 1 << 7 // asleep
	wlcrLinear = 1 << 6
	wlcrGINV   = 1 << 0

	miscNoFlicker = 1 << 7
	miscBusyLev   = 1 << 5 // BUSY is active high
	miscSDIR      = 1 << 1
	miscCDIR      = 1 << 0

	adsrScrPend = 1 << 7
	adsrScrDir  = 1 << 2 // to the left, or up
	adsrScrHV   = 1 << 1 // vertical
	adsrScrEn   = 1 << 0

	// Each event's enable bit is four places above it.
	intrWake    = 1 << 2
	intrKey     = 1 << 1
	intrTouch   = 1 << 0
	intrEvents  = intrWake | intrKey | intrTouch
	intrTouched = 1 << 3 // the pen is down now

	wccrCurInc = 1 << 7 // the cursor stays put
	wccrBitRev = 1 << 5
	wccrT90Deg = 1 << 3

	mamrCurHV = 1 << 7 // the cursor moves down first

	kscr1KeyEn  = 1 << 7
	kscr1Key4x8 = 1 << 6
	kscr1LKeyEn = 1 << 3
	kscr2KWakEn = 1 << 7
	kscr2KeyNo  = 3

	tpcr1Enable = 1 << 7
	tpcr2Manual = 1 << 7

	pcrPWMEn  = 1 << 7
	pcrDisLev = 1 << 6

	fncrISO8859 = 1 << 7
)
