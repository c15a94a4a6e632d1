package twopage

import "raiofb/chips/internal/probe"

// The window in which a bus is tested fits the smallest chip, the RA8822.
const (
	ProbeRight   byte = 240/8 - 1
	ProbeBottom  byte = 160 - 1
	probeNarrow  byte = 80/8 - 1
	regMRCR      byte = 0xb1 // RA8806 only
	mamrAccess1  byte = 1
	probeRowBits      = 8
)

// Probe adds the registers that both chips share to a bus test. r.Awake must already be set,
// to a value of WLCR. rowsFirst is as in Chip.
func Probe(r probe.Registers, rowsFirst bool) probe.Registers {
	if r.IndexRS {
		r.WriteMemory = []byte{regMWCR}
		r.ReadMemory = []byte{regMRCR}
	}
	r.CursorX = regCURX
	r.CursorY = regCURY
	r.RowBits = probeRowBits
	r.SoftReset = probe.Setting{Index: regWLCR, Value: r.Awake.Value | wlcrSRST}
	r.Setup = append(r.Setup,
		probe.Setting{Index: regMAMR, Value: Bit(rowsFirst, mamrCursor) | mamrShow1 | mamrAccess1},
		probe.Setting{Index: regAWLR}, probe.Setting{Index: regAWTR}, probe.Setting{Index: regAWBR, Value: ProbeBottom})
	for i, right := range [...]byte{ProbeRight, probeNarrow} {
		r.Widths[i] = probe.Width{Setting: probe.Setting{Index: regAWRR, Value: right}, LastColumn: right}
	}
	return r
}
