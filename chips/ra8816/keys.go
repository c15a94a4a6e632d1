package ra8816

import "raiofb/chips"

// readKeys returns the keys that are held. event says that the auto scan has
// reported a change.
func (d *Driver) readKeys(in *chips.Input, event bool) (chips.Keys, error) {
	switch {
	case !d.hasKeypad():
		return 0, nil
	case d.panel.AutoKeys:
		return d.readCode(in, event)
	case event || d.scanning():
		return d.scan(in)
	}
	return 0, nil
}

// readCode takes the one key of the auto scan. KSDR holds the code of key 0 until
// the scan has found a key, so a press counts only with its event, and not with
// the one that woke the chip. A release needs none.
func (d *Driver) readCode(in *chips.Input, event bool) (chips.Keys, error) {
	if !event && d.held.keys == 0 {
		return 0, nil
	}
	code, err := d.readRaw(in, "KSDR", regKSDR)
	if err != nil || code&ksdrAKD == 0 && in.Woke {
		return 0, err
	}
	if code&ksdrAKD != 0 {
		d.keyScan.zeroRounds = 0
	}
	key := d.decode(code)
	if key == 0 || key == d.held.keys && d.keyScan.zeroRounds < stoppedRounds {
		return key, nil
	}
	if event {
		confirmed, err := d.confirm(key)
		if err != nil || confirmed {
			return key, err
		}
	}
	d.keyScan.due = true
	return 0, nil
}

// stoppedRounds of Refresh span more than the second after which a held key has
// its long-press code, §6-6.
const stoppedRounds = 2

// confirm reads a new key's code again. If KEYR has been upset into the manual
// scan that was no code, and KSDR moves on with each strobe. It is read twice, since
// on a serial bus one reading can come a whole turn of the strobes later.
func (d *Driver) confirm(key chips.Keys) (bool, error) {
	if keyRefresh.In(d.panel) == 1 {
		if err := d.resendKEYR(); err != nil {
			return false, err
		}
	}
	for range 2 {
		d.port.Bus.Wait(keyPulse)
		code, err := d.read(regKSDR)
		if err != nil || d.decode(code) != key {
			return false, err
		}
	}
	return true, nil
}

// refreshKEYR sends KEYR unless the auto scan has a key, whose debounce that may
// restart; poll then sends it at the release. A silent scan is always in doubt,
// since one that has lost KSB or IRE reads the same as one with no key.
func (d *Driver) refreshKEYR() error {
	if d.regs[regKEYR]&keyrKAUTO == 0 || keyRefresh.In(d.panel) == 1 {
		return d.resendKEYR()
	}
	d.keyScan.due = true
	if d.held.keys != 0 {
		d.keyScan.zeroRounds++
		return nil
	}
	status, err := d.read(regISR)
	if err != nil || status&isrKI != 0 {
		return err
	}
	return d.resendKEYR()
}

func (d *Driver) resendKEYR() error {
	d.keyScan = keyScan{}
	return d.send(regKEYR)
}

// decode follows table 6-4. A long press is the same key, and the release code,
// like any other, is none.
func (d *Driver) decode(ksdr byte) chips.Keys {
	const keys = keyStrobes * keyInputs
	n := int(ksdr & ksdrAKD)
	if keyCode.In(d.panel) == 0 {
		if n&0xf > 9 {
			return 0
		}
		n = n>>4*10 + n&0xf
	}
	if n >= 2*keys {
		return 0
	}
	return chips.Key(n%keys/keyInputs, n%keyInputs)
}

var strobeNames = [keyStrobes]string{"KSDR0", "KSDR1", "KSDR2", "KSDR3"}

// scan reads each strobe's switches, and hands back to the auto scan if none is closed.
func (d *Driver) scan(in *chips.Input) (keys chips.Keys, err error) {
	wait := bounce
	if !d.scanning() {
		wait = 0 // the auto scan has waited already
	}
	for strobe := range keyStrobes {
		if err := d.set(regKEYR, manualScan|byte(strobe)); err != nil {
			return 0, err
		}
		d.waitClocks(keySettle.In(d.panel))
		raw, closed, err := d.readStrobe(strobe)
		if err != nil {
			return 0, err
		}
		in.Raw.Add(strobeNames[strobe], raw)
		closed, err = d.steady(in, wait, byte(d.held.keys>>(8*strobe)), closed, func() (byte, error) {
			_, closed, err := d.readStrobe(strobe)
			return closed, err
		})
		if err != nil {
			return 0, err
		}
		keys |= chips.Keys(closed) << (8 * strobe)
	}
	if keys != 0 || in.Again {
		return keys, nil
	}
	return 0, d.set(regKEYR, d.restingScan())
}

// readStrobe reads the switches of the strobe that KEYR has chosen.
func (d *Driver) readStrobe(strobe int) (raw, closed byte, err error) {
	for retries := keyRetries.In(d.panel); ; retries-- {
		raw, err = d.read(regKSDR)
		if err != nil {
			return 0, 0, err
		}
		if int(raw>>ksdrKSTBShift)%keyStrobes == strobe {
			return raw, (raw ^ bitIf(keyLevel.In(d.panel) == 1, ksdrKSD)) & ksdrKSD, nil
		}
		if retries == 0 {
			return 0, 0, d.diagnose(regKSDR, raw)
		}
		if err := d.resendStrobe(); err != nil {
			return 0, 0, err
		}
	}
}

// resendStrobe chooses the strobe again, after KSDR has shown another. The write may
// have been lost, or the chip may change strobes only at the end of a pulse or a round.
// A chip that has been reset would obey too, so that is ruled out first.
func (d *Driver) resendStrobe() error {
	if err := d.verify(regDRCRA); err != nil {
		return err
	}
	if err := d.send(regKEYR); err != nil {
		return err
	}
	d.waitClocks(keySettle.In(d.panel))
	d.port.Bus.Wait(keyStrobes * keyPulse)
	return nil
}
