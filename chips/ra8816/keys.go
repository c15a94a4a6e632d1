package ra8816

import (
	"time"

	"raiofb/chips"
)

// keypad is what is known of the key scan, whose KEYR cannot be read.
type keypad struct {
	timing     keyTiming
	idleKEYR   byte // KEYR while the manual scan has no key to follow
	refreshDue bool // KEYR is to be sent once no key is held
	press      press
	matrix     matrix
}

// press is what the auto scan has said since no key was held. It names one key at a time.
type press struct {
	first, latest, reported chips.Keys
	// long is the first key, once it has had its long-press code. It counts as held
	// while others are named, or a stuck key would seem pressed anew after each.
	long  chips.Keys
	tried chips.Keys // the latest key for which the manual scan was tried
	// A code of 00h is key 0 for its first second, or a scan that has found nothing.
	// It is believed until zeroValidUntil.
	zeroValidUntil time.Duration
	// findDeadline is when an auto scan that has started afresh must have found the keys again.
	findDeadline time.Duration
}

// longPress is when a held key must have its long-press code: the second of §6-6,
// with room for a slow oscillator.
const longPress = 2500 * time.Millisecond

// newKeypad returns the scan as Init sets it. The manual scan sees one strobe at a
// time, so the auto scan keeps watch for it.
func (d *Driver) newKeypad() keypad {
	if !d.hasKeypad() {
		return keypad{}
	}
	timing, _ := chooseKeyTiming(d.panel) // New has checked it
	if d.panel.AutoKeys || keyWatch.In(d.panel) == 0 {
		return keypad{timing: timing, idleKEYR: autoScan | byte(timing)}
	}
	return keypad{timing: timing, idleKEYR: manualScan}
}

// readKeys returns the keys that are held. event says that the auto scan has
// reported a change.
func (d *Driver) readKeys(in *chips.Input, event bool) (chips.Keys, error) {
	switch {
	case !d.hasKeypad():
		return 0, nil
	case d.inManualScan():
		return d.scan(in)
	case d.panel.AutoKeys:
		return d.readAutoScan(in, event)
	case event:
		return d.scan(in)
	}
	return 0, nil
}

// readAutoScan takes the key of the auto scan. A key that stays closed may hide all
// the others from it, so the manual scan takes over from a long press if it can.
func (d *Driver) readAutoScan(in *chips.Input, event bool) (chips.Keys, error) {
	p := &d.keypad.press
	if d.held.keys == 0 {
		*p = press{}
	}
	switch {
	case event:
		p.zeroValidUntil = d.now() + longPress
		p.findDeadline = 0
	case d.held.keys == 0:
		return 0, nil
	case d.now() < p.findDeadline:
		in.Again = true
		return d.held.keys, nil
	}
	key, long, err := d.readCode(in, event)
	if err != nil || key == 0 {
		return 0, err
	}
	if p.first == 0 {
		p.first = key
	}
	p.latest = key
	p.reported |= key
	// A key that Init finds may have been closed for any time.
	long = long || d.state == uninitialised
	if long && key == p.first {
		p.long = key
	}
	if long && key != p.tried && keyHeld.In(d.panel) == 0 {
		return d.tryManualScan(in)
	}
	return key | p.long, nil
}

// readCode reads KSDR, which holds the code of key 0 until the scan has found a
// key. So a press counts only with its event, though a release needs none.
func (d *Driver) readCode(in *chips.Input, event bool) (key chips.Keys, long bool, err error) {
	code, err := d.readRaw(in, "KSDR", regKSDR)
	if err != nil {
		return 0, false, err
	}
	p := &d.keypad.press
	key, long = d.decode(code)
	stale := code&ksdrAKD == 0 && d.now() > p.zeroValidUntil
	if key == 0 || key == p.latest && !stale {
		return key, long, nil
	}
	if event {
		confirmed, err := d.confirm(key)
		if err != nil || confirmed {
			return key, long, err
		}
	}
	d.keypad.refreshDue = true
	return 0, false, nil
}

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
		d.port.Bus.Wait(d.keypad.timing.pulse())
		code, err := d.read(regKSDR)
		if err != nil {
			return false, err
		}
		if again, _ := d.decode(code); again != key {
			return false, nil
		}
	}
	return true, nil
}

// decode follows table 6-4. The release code, like any other, is no key.
func (d *Driver) decode(ksdr byte) (key chips.Keys, long bool) {
	const keys = keyStrobes * keyInputs
	n := int(ksdr & ksdrAKD)
	if keyCode.In(d.panel) == 0 {
		if n&0xf > 9 {
			return 0, false
		}
		n = n>>4*10 + n&0xf
	}
	if n >= 2*keys {
		return 0, false
	}
	return chips.Key(n%keys/keyInputs, n%keyInputs), n >= keys
}

// dropWakeEvent clears the event of a key that has started the clock, unless the
// scan has found a key since. It would pass for a press of key 0.
func (d *Driver) dropWakeEvent() error {
	if !d.panel.AutoKeys || !d.hasKeypad() {
		return nil
	}
	code, err := d.read(regKSDR)
	if err != nil || code&ksdrAKD != 0 {
		return err
	}
	return d.acknowledge(isrKI)
}

// awaitWakeKey gives the auto scan time to find the key that has started the clock.
// Found by a later reading, it would seem to be a second press.
func (d *Driver) awaitWakeKey() error {
	err := d.dropWakeEvent()
	if err == nil && d.panel.AutoKeys && d.hasKeypad() {
		d.port.Bus.Wait(d.keypad.timing.findTime())
	}
	return err
}

// refreshKEYR sends KEYR unless the auto scan has a key, whose debounce that may
// restart; poll then sends it at the release. A silent scan is always in doubt,
// since one that has lost KSB or IRE reads the same as one with no key.
func (d *Driver) refreshKEYR() error {
	if !d.hasKeypad() || d.inManualScan() || keyRefresh.In(d.panel) == 1 {
		return d.resendKEYR()
	}
	d.keypad.refreshDue = true
	if d.held.keys != 0 {
		return nil
	}
	status, err := d.read(regISR)
	if err != nil || status&isrKI != 0 {
		return err
	}
	return d.resendKEYR()
}

func (d *Driver) resendKEYR() error {
	d.keypad.refreshDue = false
	return d.send(regKEYR)
}
