package ra8816

import (
	"cmp"
	"fmt"
	"math/bits"
	"time"

	"raiofb/chips/emu/internal/core"
)

// The key matrix (§6-6). A key's number is 5*KST + KIN, and its code is that in BCD.
const (
	strobes     = 4
	returns     = 5
	longKey     = 20   // added to the number, table 6-4
	released    = 0x42 // table 5-9
	longKeyTime = time.Second
	keyPulse    = 256 * time.Microsecond // with KF = 0, table 5-8
	pins        = 8                      // §6-7
)

// keyScan is the state of the automatic key scan.
type keyScan struct {
	steady           uint32 // the switches, after debounce
	number           int    // of the key in code
	code             byte
	settleAt, longAt time.Duration
}

func (c *model) autoKeys() bool { return c.is(regKEYR, bitKSB) && c.is(regKEYR, bitKAUTO) }

func (c *model) SetKey(out, in int, down bool) error {
	if out < 0 || out >= strobes || in < 0 || in >= returns {
		return fmt.Errorf("emu: there is no key at KST%d and KIN%d; the matrix is %dx%d", out, in, strobes, returns)
	}
	key := uint32(1) << (out*returns + in)
	if down == (c.closed&key != 0) {
		return nil
	}
	c.closed ^= key
	switch {
	case c.asleep():
		if down && c.is(regPWRR, bitKWK) {
			c.startWaking(bitKI)
		}
	case c.autoKeys():
		c.debounceKeys()
	case down && c.is(regKEYR, bitKSB) && (!c.is(regKEYR, bitKSTBSEL) || out == c.strobe()):
		c.reg[regISR] |= bitKI
	}
	c.update()
	return nil
}

func (c *model) keyPulse() time.Duration { return keyPulse << (c.reg[regKEYR] & 3) }

// strobe returns the KST line that is active in manual mode: the one that the
// host chose, or else each in turn.
func (c *model) strobe() int {
	if c.is(regKEYR, bitKSTBSEL) {
		return int(c.reg[regKEYR] & 3)
	}
	return int((c.Now - c.scanStart) / c.keyPulse() % strobes)
}

func (c *model) wroteKEYR(old byte) {
	if !c.autoKeys() {
		c.keys = keyScan{settleAt: core.Never, longAt: core.Never}
	} else if (old^c.reg[regKEYR])&^bitIRE != 0 {
		c.debounceKeys()
	}
}

// debounceKeys starts the wait of table 5-7 again.
func (c *model) debounceKeys() {
	c.keys.settleAt = core.Never
	if c.autoKeys() && !c.asleep() && c.closed != c.keys.steady {
		c.keys.settleAt = c.Now + (8*strobes*c.keyPulse())<<(c.reg[regKEYR]>>5&3)
	}
}

func (c *model) keyAlarms() {
	k := &c.keys
	if c.Now >= k.settleAt {
		candidates := cmp.Or(c.closed&^k.steady, c.closed) // a new key before those still held
		k.steady = c.closed
		k.settleAt = core.Never
		k.longAt = core.Never
		k.code = released
		if candidates != 0 {
			k.number = bits.TrailingZeros32(candidates)
			k.code = bcd(k.number)
			k.longAt = c.Now + longKeyTime
		}
		c.reg[regISR] |= bitKI
	}
	if c.Now >= k.longAt {
		k.code = bcd(k.number + longKey)
		k.longAt = core.Never
		c.reg[regISR] |= bitKI
	}
}

func bcd(n int) byte { return byte(n/10<<4 | n%10) }

// keyData returns the value of KSDR.
func (c *model) keyData() byte {
	data := c.keys.code
	if c.is(regKEYR, bitKSB) && !c.autoKeys() {
		n := c.strobe()
		data = byte(n)<<returns | byte(c.closed>>(n*returns))&(1<<returns-1)
	}
	if c.is(regISR, bitKI) {
		data |= bitSIRQ
	}
	return data
}

func (c *model) pinLevels() byte {
	return c.reg[regIODAR]&c.reg[regIODR] | c.inputLevels&^c.reg[regIODR]
}

func (c *model) SetPin(n int, high bool) error {
	if n < 0 || n >= pins {
		return fmt.Errorf("emu: there is no pin IO%d; the pins are IO0 to IO%d", n, pins-1)
	}
	pin := byte(1) << n
	if high == (c.inputLevels&pin != 0) {
		return nil
	}
	c.inputLevels ^= pin
	switch {
	case c.is(regIODR, pin):
	case !c.asleep():
		c.reg[regISR] |= bitIOI
	case c.is(regPWRR, bitIOWK):
		c.startWaking(bitIOI)
	}
	c.update()
	return nil
}
