package emu

import (
	"math/bits"

	"raiofb/chips/emu/internal/core"
)

const (
	noKey   = 0xff // an empty KSDR, §5-2
	longKey = 0x80 // §6-4, table 6-11

	ra8806KeyRegisters  = 3         // §6-4
	ra8806KOUTClocks    = 160       // 16 µs at 10 MHz with KF = 0, §5-2 KSCR1
	ra8806LongKeyClocks = 5_000_000 // 0.625 s at 8 MHz for each step of LKEY_T, §5-2 KSCR2
)

func (c *ra8806) SetKey(out, in int, down bool) error {
	changed, err := c.keys.set(out, in, down, c.scanned())
	if changed {
		c.debounceKeys()
		c.update()
	}
	return err
}

// scannedLines is the number of KOUT lines in use.
func (c *ra8806) scannedLines() int {
	switch {
	case !c.is(regKSCR1, kscr1KeyEn):
		return 0
	case c.is(regKSCR1, kscr1Key4x8):
		return 4
	}
	return matrixLines
}

func (c *ra8806) scanned() uint64     { return ^(^uint64(0) << (c.scannedLines() * matrixLines)) }
func (c *ra8806) scannedKeys() uint64 { return c.keys.closed & c.scanned() }

// debounceKeys starts the wait for the matrix to be steady: the programmed
// number of scans and one more (§6-7-1).
func (c *ra8806) debounceKeys() {
	if !c.is(regKSCR1, kscr1KeyEn) {
		c.keys.forget()
		c.listKeys(0)
		return
	}
	kscr1 := c.reg[regKSCR1]
	scans := int64(4)<<(kscr1>>4&3) + 1
	scan := int64(c.scannedLines()) * ra8806KOUTClocks << (kscr1 & 7)
	c.keys.settleAt = c.Now + c.Clocks(scans*scan)
	if c.asleep() {
		c.keys.settleAt += ra8806CrystalStart
	}
}

func (c *ra8806) keysSettled() {
	keys := c.scannedKeys()
	if c.asleep() {
		if keys == 0 || !c.is(regKSCR2, kscr2KWakEn) { // §6-4
			c.keys.settleAt = core.Never
			return
		}
		c.wake()
	}
	c.keys.settleAt = core.Never
	if keys == c.keys.reported {
		return
	}
	c.keys.reported, c.keys.longAt = keys, core.Never
	c.listKeys(0)
	c.reg[regINTR] |= intrKey
	if keys != 0 {
		steps := int64(c.reg[regKSCR2]>>2&3) + 1
		c.keys.longAt = c.Now + c.Clocks(steps*ra8806LongKeyClocks)
	}
}

func (c *ra8806) keysHeldLong() {
	c.keys.longAt = core.Never
	if c.is(regKSCR1, kscr1LKeyEn) && c.scannedKeys() == c.keys.reported {
		c.listKeys(longKey)
		c.reg[regINTR] |= intrKey
	}
}

// listKeys puts the lowest codes in KSDR0 to KSDR2, and their number in KSCR2.
func (c *ra8806) listKeys(flag byte) {
	keys := c.keys.reported
	c.reg[regKSCR2] = c.reg[regKSCR2]&^kscr2KeyNo | byte(min(bits.OnesCount64(keys), ra8806KeyRegisters))
	for i := range ra8806KeyRegisters {
		c.reg[regKSDR0+i] = noKey
		if keys != 0 {
			n := byte(bits.TrailingZeros64(keys))
			c.reg[regKSDR0+i] = flag | n/matrixLines<<4 | n%matrixLines
			keys &= keys - 1
		}
	}
}
