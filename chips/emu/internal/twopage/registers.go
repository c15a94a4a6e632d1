package twopage

// Registers that the RA8806 and the RA8803 have in the same place, under the
// RA8806's names (§5-1 of both).
const (
	RegWLCR = 0x00
	RegMISC = 0x01
	RegADSR = 0x03
	RegWCCR = 0x10
	RegCHWI = 0x11
	RegMAMR = 0x12
	RegAWRR = 0x20
	RegDWWR = 0x21
	RegAWBR = 0x30
	RegDWHR = 0x31
	RegAWLR = 0x40
	RegAWTR = 0x50
	RegCURX = 0x60
	RegBGSG = 0x61
	RegCURY = 0x70
	RegBGCM = 0x71
	RegEDCM = 0x72
	RegBTMR = 0x80
	RegPNTR = 0xe0
	RegFNCR = 0xf0
	RegFVHT = 0xf1

	RegNone = 0xff // no index since reset, or an unknown one
)

// Bits that mean the same on both (§5-2 of both).
const (
	WlcrSRST   = 1 << 5
	WlcrTextMD = 1 << 3
	WlcrZDOFF  = 1 << 2 // display on
	wlcrGBLK   = 1 << 1

	MiscIntLev = 1 << 4 // INT is active high

	adsrBitInv = 1 << 3

	wccrFullOfs = 1 << 6
	wccrBold    = 1 << 4
	wccrCurEn   = 1 << 2
	wccrCurBlk  = 1 << 1

	MamrAccess = 3 // a bit for each DDRAM; neither means CGRAM

	FncrMCLR  = 1 << 3
	FncrASC   = 1 << 2
	FncrBlock = 3
)

// A Register describes a register.
type Register struct {
	Name     string
	Reset    byte
	Reserved byte // bits that must be written as 0
	Ones     byte // bits that must be written as 1
	Volatile byte // bits that hold no setting
	Limit    limit
	ReadOnly bool
	Touch    bool // only on a chip with a touch panel
}

// A limit confines a register's value to the columns or the rows of a page.
type limit byte

// The limits.
const (
	limitNone limit = iota
	LimitColumn
	LimitRow
	LimitFirstColumn // any but the last
	LimitFirstRow
)
