package emu

import (
	"cmp"
	"fmt"
	"math/bits"
	"time"

	"raiofb/chips/emu/internal/core"
)

// The key matrix (§6-6). A key's number is 5*KST + KIN, and its code is that in BCD.
const (
	ra8816Strobes  = 4
	ra8816Returns  = 5
	ra8816LongKey  = 20   // added to the number, table 6-4
	ra8816Released = 0x42 // table 5-9
	ra8816LongTime = time.Second
	ra8816KeyPulse = 256 * time.Microsecond // with KF = 0, table 5-8
	ra8816Pins     = 8                      // §6-7
)

// ra8816Keys is the state of the automatic key scan.
type ra8816Keys struct {
	steady           uint32 // the switches, after debounce
	number           int    // of the key in code
	code             byte
	settleAt, longAt time.Duration
}

func (c *ra8816) autoKeys() bool { return c.is(r16KEYR, k16KSB) && c.is(r16KEYR, k16KAUTO) }

func (c *ra8816) SetKey(out, in int, down bool) error {
	if out < 0 || out >= ra8816Strobes || in < 0 || in >= ra8816Returns {
		return fmt.Errorf("emu: there is no key at KST%d and KIN%d; the matrix is %dx%d", out, in, ra8816Strobes, ra8816Returns)
	}
	key := uint32(1) << (out*ra8816Returns + in)
	if down == (c.closed&key != 0) {
		return nil
	}
	c.closed ^= key
	switch {
	case c.asleep():
		if down && c.is(r16PWRR, k16KWK) {
			c.startWaking(k16KI)
		}
	case c.autoKeys():
		c.debounceKeys()
	case down && c.is(r16KEYR, k16KSB) && (!c.is(r16KEYR, k16KSTBSEL) || out == c.strobe()):
		c.reg[r16ISR] |= k16KI
	}
	c.update()
	return nil
}

func (c *ra8816) keyPulse() time.Duration { return ra8816KeyPulse << (c.reg[r16KEYR] & 3) }

// strobe returns the KST line that is active in manual mode: the one that the
// host chose, or else each in turn.
func (c *ra8816) strobe() int {
	if c.is(r16KEYR, k16KSTBSEL) {
		return int(c.reg[r16KEYR] & 3)
	}
	return int((c.Now - c.scanStart) / c.keyPulse() % ra8816Strobes)
}

func (c *ra8816) wroteKEYR(old byte) {
	if !c.autoKeys() {
		c.keys = ra8816Keys{settleAt: core.Never, longAt: core.Never}
	} else if (old^c.reg[r16KEYR])&^k16IRE != 0 {
		c.debounceKeys()
	}
}

// debounceKeys starts the wait of table 5-7 again.
func (c *ra8816) debounceKeys() {
	if c.keys.settleAt = core.Never; c.autoKeys() && !c.asleep() && c.closed != c.keys.steady {
		c.keys.settleAt = c.Now + (8*ra8816Strobes*c.keyPulse())<<(c.reg[r16KEYR]>>5&3)
	}
}

func (c *ra8816) ringKeys() {
	k := &c.keys
	if c.Now >= k.settleAt {
		named := cmp.Or(c.closed&^k.steady, c.closed) // a new key before those still held
		k.steady, k.settleAt, k.longAt, k.code = c.closed, core.Never, core.Never, ra8816Released
		if named != 0 {
			k.number = bits.TrailingZeros32(named)
			k.code, k.longAt = bcd(k.number), c.Now+ra8816LongTime
		}
		c.reg[r16ISR] |= k16KI
	}
	if c.Now >= k.longAt {
		k.code, k.longAt = bcd(k.number+ra8816LongKey), core.Never
		c.reg[r16ISR] |= k16KI
	}
}

func bcd(n int) byte { return byte(n/10<<4 | n%10) }

// keyData is KSDR.
func (c *ra8816) keyData() byte {
	data := c.keys.code
	if c.is(r16KEYR, k16KSB) && !c.autoKeys() {
		n := c.strobe()
		data = byte(n)<<ra8816Returns | byte(c.closed>>(n*ra8816Returns))&(1<<ra8816Returns-1)
	}
	if c.is(r16ISR, k16KI) {
		data |= k16SIRQ
	}
	return data
}

func (c *ra8816) pinLevels() byte {
	return c.reg[r16IODAR]&c.reg[r16IODR] | c.outside&^c.reg[r16IODR]
}

func (c *ra8816) SetPin(n int, high bool) error {
	if n < 0 || n >= ra8816Pins {
		return fmt.Errorf("emu: there is no pin IO%d; the pins are IO0 to IO%d", n, ra8816Pins-1)
	}
	pin := byte(1) << n
	if high == (c.outside&pin != 0) {
		return nil
	}
	switch c.outside ^= pin; {
	case c.is(r16IODR, pin):
	case !c.asleep():
		c.reg[r16ISR] |= k16IOI
	case c.is(r16PWRR, k16IOWK):
		c.startWaking(k16IOI)
	}
	c.update()
	return nil
}
