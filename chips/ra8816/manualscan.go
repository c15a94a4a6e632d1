package ra8816

import (
	"errors"
	"time"

	"raiofb/chips"
)

// matrix is the switches as the manual scan last read them, and when each changed.
type matrix struct {
	closed    chips.Keys
	changedAt [keyStrobes * keyInputs]time.Duration
}

// wrongStrobe is a value of KSDR that names another strobe than KEYR has chosen.
type wrongStrobe byte

func (wrongStrobe) Error() string { return "KSDR names the wrong strobe" }

var strobeNames = [keyStrobes]string{"KSDR0", "KSDR1", "KSDR2", "KSDR3"}

// scan reads every switch, and returns to the auto scan if none is closed.
func (d *Driver) scan(in *chips.Input) (chips.Keys, error) {
	// Two readings skip the debounce: the first press, which the auto scan has debounced, and
	// the one in Init, which has no earlier reading.
	steady := !d.inManualScan() || d.state == uninitialised
	closed, err := d.readMatrix(in)
	if ksdr, wrong := errors.AsType[wrongStrobe](err); wrong {
		return 0, d.diagnose(regKSDR, byte(ksdr))
	}
	if err != nil {
		return 0, err
	}
	keys := d.debounce(closed)
	if steady {
		keys = closed
	}
	if keys|closed == 0 {
		return 0, d.endScan()
	}
	return keys, nil
}

// debounce returns the held keys, updated with each change that has lasted from the first to
// the last round of the auto scan's debounce. It compares successive readings instead of
// waiting, so the bus is free in between.
func (d *Driver) debounce(closed chips.Keys) chips.Keys {
	m := &d.keypad.matrix
	timing := d.keypad.timing
	now := d.now()
	keys := d.held.keys
	for n := range m.changedAt {
		key := chips.Key(n/keyInputs, n%keyInputs)
		if (closed^m.closed)&key != 0 {
			m.changedAt[n] = now
		}
		if now-m.changedAt[n] >= timing.debounce()-timing.round() {
			keys = keys&^key | closed&key
		}
	}
	m.closed = closed
	return keys
}

// endScan restores KEYR's idle value. It clears any event left by the manual scan, which would
// be taken for one of the auto scan.
func (d *Driver) endScan() error {
	if err := d.set(regKEYR, d.keypad.idleKEYR); err != nil || d.inManualScan() {
		return err
	}
	return d.acknowledge(isrKI)
}

// tryManualScan changes to the manual scan if that agrees with the auto scan: it must show the
// latest key, and only keys that were reported or were held before an Init. The manual scan's
// coding is an assumption, and if that is wrong it gives keys that nobody pressed.
func (d *Driver) tryManualScan(in *chips.Input) (chips.Keys, error) {
	p := &d.keypad.press
	p.tried = p.latest
	// The matrix is read twice, because a switch of the last strobe that still shows on the
	// first strobe appears only in the second reading.
	for range 2 {
		closed, err := d.readMatrix(in)
		if _, wrong := errors.AsType[wrongStrobe](err); err != nil && !wrong {
			return 0, err
		}
		if closed&p.latest == 0 || closed&^(p.reported|d.lastKeys) != 0 {
			p.zeroValidUntil = 0
			p.findDeadline = d.now() + d.keypad.timing.findTime()
			in.Again = true
			return p.latest | p.long, d.endScan()
		}
		d.keypad.matrix.closed = closed
	}
	return d.keypad.matrix.closed, nil
}

// readMatrix reads the switches of each strobe in turn.
func (d *Driver) readMatrix(in *chips.Input) (closed chips.Keys, err error) {
	for strobe := range keyStrobes {
		if err := d.set(regKEYR, manualScan|byte(strobe)); err != nil {
			return 0, err
		}
		d.waitClocks(keySettle.In(d.panel))
		ksdr, err := d.readStrobe(strobe)
		if err != nil {
			return 0, err
		}
		in.Raw.Add(strobeNames[strobe], ksdr)
		ksdr ^= bitIf(keyLevel.In(d.panel) == 1, ksdrKSD)
		closed |= chips.Keys(ksdr&ksdrKSD) << (8 * strobe)
	}
	return closed, nil
}

// readStrobe reads KSDR for the strobe that KEYR has chosen.
func (d *Driver) readStrobe(strobe int) (byte, error) {
	for retries := keyRetries.In(d.panel); ; retries-- {
		ksdr, err := d.read(regKSDR)
		if err != nil || int(ksdr>>ksdrKSTBShift)%keyStrobes == strobe {
			return ksdr, err
		}
		if retries == 0 {
			return 0, wrongStrobe(ksdr)
		}
		if err := d.resendStrobe(); err != nil {
			return 0, err
		}
	}
}

// resendStrobe selects the strobe again, after KSDR has shown another. The write may have been
// lost, or the chip may change strobes only at the end of a pulse or a round. Resending would
// also succeed on a chip that has been reset, so that is ruled out first.
func (d *Driver) resendStrobe() error {
	if err := d.verify(regDRCRA); err != nil {
		return err
	}
	if err := d.send(regKEYR); err != nil {
		return err
	}
	d.waitClocks(keySettle.In(d.panel))
	d.port.Bus.Wait(d.keypad.timing.round())
	return nil
}
