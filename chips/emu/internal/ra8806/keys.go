package ra8806

import (
	"math/bits"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

const (
	noKey   = 0xff // an empty KSDR, §5-2
	longKey = 0x80 // §6-4, table 6-11

	keyRegisters  = 3         // §6-4
	koutClocks    = 160       // 16 µs at 10 MHz with KF = 0, §5-2 KSCR1
	longKeyClocks = 5_000_000 // 0.625 s at 8 MHz for each step of LKEY_T, §5-2 KSCR2
)

func (c *model) SetKey(out, in int, down bool) error {
	changed, err := c.Keys.Set(out, in, down, c.scanned())
	if changed {
		c.debounceKeys()
		c.update()
	}
	return err
}

// scannedLines is the number of KOUT lines in use.
func (c *model) scannedLines() int {
	switch {
	case !c.Is(regKSCR1, kscr1KeyEn):
		return 0
	case c.Is(regKSCR1, kscr1Key4x8):
		return 4
	}
	return twopage.MatrixLines
}

func (c *model) scanned() uint64     { return ^(^uint64(0) << (c.scannedLines() * twopage.MatrixLines)) }
func (c *model) scannedKeys() uint64 { return c.Keys.Closed & c.scanned() }

// debounceKeys starts the wait for the matrix to be steady: the programmed
// number of scans and one more (§6-7-1).
func (c *model) debounceKeys() {
	if !c.Is(regKSCR1, kscr1KeyEn) {
		c.Keys.ResetScan()
		c.setKeyRegisters(0)
		return
	}
	kscr1 := c.Reg[regKSCR1]
	scans := int64(4)<<(kscr1>>4&3) + 1
	scan := int64(c.scannedLines()) * koutClocks << (kscr1 & 7)
	c.Keys.SettleAt = c.Now + c.Clocks(scans*scan)
	if c.asleep() {
		c.Keys.SettleAt += crystalStart
	}
}

func (c *model) keysSettled() {
	keys := c.scannedKeys()
	if c.asleep() {
		if keys == 0 || !c.Is(regKSCR2, kscr2KWakEn) { // §6-4
			c.Keys.SettleAt = core.Never
			return
		}
		c.wake()
	}
	c.Keys.SettleAt = core.Never
	if keys == c.Keys.Reported {
		return
	}
	c.Keys.Reported = keys
	c.Keys.LongAt = core.Never
	c.setKeyRegisters(0)
	c.Reg[regINTR] |= intrKey
	if keys != 0 {
		steps := int64(c.Reg[regKSCR2]>>2&3) + 1
		c.Keys.LongAt = c.Now + c.Clocks(steps*longKeyClocks)
	}
}

func (c *model) keysHeldLong() {
	c.Keys.LongAt = core.Never
	if c.Is(regKSCR1, kscr1LKeyEn) && c.scannedKeys() == c.Keys.Reported {
		c.setKeyRegisters(longKey)
		c.Reg[regINTR] |= intrKey
	}
}

// setKeyRegisters puts the lowest codes in KSDR0 to KSDR2, and their number in KSCR2.
func (c *model) setKeyRegisters(flag byte) {
	keys := c.Keys.Reported
	c.Reg[regKSCR2] = c.Reg[regKSCR2]&^kscr2KeyNo | byte(min(bits.OnesCount64(keys), keyRegisters))
	for i := range keyRegisters {
		c.Reg[regKSDR0+i] = noKey
		if keys != 0 {
			n := byte(bits.TrailingZeros64(keys))
			c.Reg[regKSDR0+i] = flag | n/twopage.MatrixLines<<4 | n%twopage.MatrixLines
			keys &= keys - 1
		}
	}
}
