package ra8816

// The levels of RS, §5-2.
const (
	rsRegister = false
	rsMemory   = true
)

type register byte

// Table 5-1.
const (
	regDWFR  register = 0x00 // waveform
	regPWRR  register = 0x01 // power
	regSYSR  register = 0x02 // size and font ROM
	regMWMR  register = 0x03 // memory write mode
	regCURCR register = 0x04 // cursor
	regXCUR  register = 0x05
	regYCUR  register = 0x06
	regKEYR  register = 0x07 // key scan, when written
	regKSDR  register = 0x07 // key data, when read
	regSWSXR register = 0x08 // start of the scroll window
	regSWSYR register = 0x09
	regSWRXR register = 0x0a // its size, less one (question 4)
	regSWRYR register = 0x0b
	regSCOR  register = 0x0c // scroll offset
	regASCR  register = 0x0d // scroll speed and step
	regSCCR  register = 0x0e // scroll control
	regISR   register = 0x0f // interrupt status
	regCSTR  register = 0x10 // bias and contrast
	regDRCRA register = 0x11 // power circuits
	regDRCRB register = 0x12 // booster and regulator
	regBLTR  register = 0x13 // blink and invert
	regIODR  register = 0x14 // pin directions
	regIODAR register = 0x15 // pin levels
	regELCR  register = 0x16 // EL backlight
	regCGMI  register = 0x17 // which user's glyph
	regCGMD  register = 0x18 // its dots

	registers  = 0x20 // §5-2: an index has five bits
	glyphBytes = 32   // that CGMD takes
)

// The bits of those registers, §5-2.
const (
	dwfrC = 0x80 // C-type waveform

	pwrrSRST  = 0x80
	pwrrMCLR  = 0x40
	pwrrIOIEN = 0x10
	pwrrKWK   = 0x08
	pwrrIOWK  = 0x04
	pwrrDOFFZ = 0x02 // display on
	pwrrSLP   = 0x01 // 1 sleeps; §6-10 has it the wrong way round

	sysrGBEN = 0x08

	mwmrBMODBoth = 0x40 // table 5-4: the display and the scroll buffer
	mwmrBIEN     = 0x20
	mwmrBOLD     = 0x08
	mwmrINV      = 0x04
	mwmrGraphics = 0x00 // table 5-5
	mwmrSmall    = 0x01
	mwmrBig      = 0x02
	mwmrFull     = 0x03

	curcrBLK   = 0x04
	curcrCR    = 0x02
	curcrCUREN = 0x01

	xcurBuffer = 0x20
	ycurIcons  = 0x50

	keyrKSB      = 0x80
	keyrKDB      = 0x60
	keyrKSTBSEL  = 0x10
	keyrKAUTO    = 0x08
	keyrIRE      = 0x04
	keyrKF       = 0x03
	keyrKDBShift = 5

	ksdrAKD       = 0x7f
	ksdrKSD       = 0x1f
	ksdrKSTBShift = 5

	swryrPINV = 0x80

	sccrSCRMD   = 0x20
	sccrSBUF    = 0x10
	sccrAUTOSCR = 0x01

	isrIOI    = 0x08
	isrSCRI   = 0x04
	isrKI     = 0x02
	isrBI     = 0x01
	isrEvents = 0x0f

	cstrCT = 0x1f

	drcraSupplies   = 0xf0
	drcraENR        = 0x40
	drcraENG        = 0x20
	drcraIDIR       = 0x08
	drcraCDIR       = 0x02
	drcraSDIR       = 0x01
	drcraDirections = drcraIDIR | drcraCDIR | drcraSDIR

	drcrbRR      = 0x38
	drcrbRRShift = 3
	drcrbIRS     = 0x04

	bltrBLKEN = 0x80
	bltrPBKEN = 0x40
	bltrINV   = 0x10

	elcrELEN    = 0x80
	elcrLongest = 0x0f // 30 s at 45 kHz (table 5-19), so 12.8 s at 105 kHz (table 9-2)
)

const allBits = 0xff

// The key matrix, §6-6.
const keyStrobes, keyInputs = 4, 5

// bitIf returns bits if set is true.
func bitIf(set bool, bits byte) byte {
	if set {
		return bits
	}
	return 0
}
