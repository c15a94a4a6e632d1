package ra8816

import (
	"time"

	"raiofb/chips"
)

// keypad is the driver's record of the key scan, since KEYR cannot be read.
type keypad struct {
	timing     keyTiming
	idleKEYR   byte // KEYR while the manual scan has no key to follow
	refreshDue bool // KEYR is to be sent once no key is held
	press      press
	matrix     matrix
}

// press is what the auto scan has reported since the last time that no key was held. The auto
// scan reports one key at a time.
type press struct {
	first, latest, reported chips.Keys
	// long is the first key, once its long-press code has been read. It counts as held while
	// other keys are reported. Otherwise a stuck key would seem to be pressed again after each
	// of them.
	long  chips.Keys
	tried chips.Keys // the latest key for which the manual scan was tried
	// A code of 00h means either key 0 during its first second, or that the scan has found
	// nothing. It is taken as key 0 until zeroValidUntil.
	zeroValidUntil time.Duration
	// findDeadline is the time by which a restarted auto scan must have found the held keys
	// again.
	findDeadline time.Duration
}

// longPress is the time by which a held key must show its long-press code: the one second of
// §6-6, with a margin for a slow oscillator.
const longPress = 2500 * time.Millisecond

// newKeypad returns the key scan's state after Init. The manual scan sees only one strobe at a
// time, so by default the auto scan is used to detect the first press.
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

// readAutoScan returns the key that the auto scan reports. A key that stays closed may hide
// all others from that scan, so after a long press the manual scan takes over if it can.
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

// confirm reads a new key's code again. If KEYR has been upset into the manual scan, the first
// reading was not a key code, and KSDR changes with each strobe. It reads twice, since on a
// serial bus one reading can come exactly a full round of the strobes later.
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

// dropWakeEvent clears the event of a key that has restarted the clock, unless the scan has
// found a key since. The event would otherwise be taken for a press of key 0.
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

// awaitWakeKey gives the auto scan time to find the key that has restarted the clock. If a
// later reading found that key, it would look like a second press.
func (d *Driver) awaitWakeKey() error {
	err := d.dropWakeEvent()
	if err == nil && d.panel.AutoKeys && d.hasKeypad() {
		d.port.Bus.Wait(d.keypad.timing.findTime())
	}
	return err
}

// refreshKEYR resends KEYR. While the auto scan has a key, the write could restart the
// debounce, so it is left for poll to do at the release. A scan that reports nothing always
// gets the write, since one that has lost KSB or IRE reads the same as one with no key.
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
