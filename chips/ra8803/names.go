package ra8803

import "raiofb/chips/internal/twopage"

// listRegisters follows table 5-1.
func listRegisters() []twopage.Register {
	return append(twopage.MemoryRegisters("CPXR", "CPYR"), []twopage.Register{
		{Name: "WLCR", Address: regWLCR, Switched: wlcrText | wlcrOn},
		{Name: "MISC", Address: regMISC, Switched: miscHigh},
		{Name: "APSR", Address: regAPSR},
		{Name: "ADSR", Address: regADSR},
		{Name: "WCCR", Address: regWCCR, Switched: wccrDirect | wccrBold | wccrCursor | wccrCursorBlink},
		{Name: "DWLR", Address: regDWLR},
		{Name: "DWRR", Address: regDWRR},
		{Name: "DWBR", Address: regDWBR},
		{Name: "DWLR", Address: regLeft},
		{Name: "DWTR", Address: regDWTR},
		{Name: "BGSG", Address: regBGSG},
		{Name: "BGCM", Address: regBGCM},
		{Name: "EDCM", Address: regEDCM},
		{Name: "BTMR", Address: regBTMR},
		{Name: "FRCA", Address: regFRCA},
		{Name: "SCCR", Address: regSCCR},
		{Name: "FRCB", Address: regFRCB},
		{Name: "INTR", Address: regINTR},
		{Name: "KSCR", Address: regKSCR},
		{Name: "KSDR", Address: regKSDR, ReadOnly: true},
		{Name: "KSER", Address: regKSER, ReadOnly: true},
		{Name: "INTX", Address: regINTX},
		{Name: "INTY", Address: regINTY},
		{Name: "TPCR", Address: regTPCR},
		{Name: "TPSR", Address: regTPSR},
		{Name: "TPXR", Address: regTPXR, ReadOnly: true},
		{Name: "TPYR", Address: regTPYR, ReadOnly: true},
		{Name: "TPZR", Address: regTPZR, ReadOnly: true},
		{Name: "LCCR", Address: regLCCR},
		{Name: "PNTR", Address: regPNTR},
		{Name: "FNCR", Address: regFNCR, Switched: fncrASC | fncrBlock},
		{Name: "FVHT", Address: regFVHT},
	}...)
}
