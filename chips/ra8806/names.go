package ra8806

import (
	"raiofb/chips"
	"raiofb/chips/internal/twopage"
)

// listRegisters follows table 5-2.
func listRegisters(v chips.Variant) []twopage.Register {
	all := append(twopage.MemoryRegisters("CURX", "CURY"), []twopage.Register{
		{Name: "WLCR", Address: regWLCR, Switched: wlcrText | wlcrZDOFF},
		{Name: "MISC", Address: regMISC, Switched: miscNoFlicker | miscIntHigh},
		{Name: "ADSR", Address: regADSR},
		{Name: "INTR", Address: regINTR},
		{Name: "WCCR", Address: regWCCR, Switched: wccrBitRev | wccrBold | wccrT90Deg | wccrCursor | wccrCursorBlink},
		{Name: "CHWI", Address: regCHWI},
		{Name: "DWWR", Address: regDWWR},
		{Name: "DWHR", Address: regDWHR},
		{Name: "BGSG", Address: regBGSG},
		{Name: "EDSG", Address: regEDSG},
		{Name: "BGCM", Address: regBGCM},
		{Name: "EDCM", Address: regEDCM},
		{Name: "BTMR", Address: regBTMR},
		{Name: "ITCR", Address: regITCR},
		{Name: "KSCR1", Address: regKSCR1},
		{Name: "KSCR2", Address: regKSCR2},
		{Name: "KSDR0", Address: regKSDR0, ReadOnly: true},
		{Name: "KSDR1", Address: regKSDR0 + 1, ReadOnly: true},
		{Name: "KSDR2", Address: regKSDR0 + 2, ReadOnly: true},
		{Name: "MWCR", Address: regMWCR},
		{Name: "MRCR", Address: regMRCR},
		{Name: "PCR", Address: regPCR},
		{Name: "PDCR", Address: regPDCR},
		{Name: "PNTR", Address: regPNTR},
		{Name: "FNCR", Address: regFNCR, Switched: fncrASC | fncrBlock},
		{Name: "FVHT", Address: regFVHT},
	}...)
	if !v.Touch {
		return all
	}
	return append(all, []twopage.Register{
		{Name: "TPCR1", Address: regTPCR1},
		{Name: "TPXR", Address: regTPXR, ReadOnly: true},
		{Name: "TPYR", Address: regTPYR, ReadOnly: true},
		{Name: "TPZR", Address: regTPZR, ReadOnly: true},
		{Name: "TPCR2", Address: regTPCR2},
	}...)
}
