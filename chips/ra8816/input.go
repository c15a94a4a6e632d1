package ra8816

import (
	"time"

	"raiofb/chips"
)

// held is the switches that were last reported closed.
type held struct {
	keys chips.Keys
	pins byte
}

// keyScan is what is known of the auto scan, whose KEYR cannot be read.
type keyScan struct {
	due bool // KEYR is to be sent once no key is held
	// zeroRounds counts the calls of Refresh since KSDR was last other than 00h,
	// with a key held. That is key 0 for its first second, or a scan that has stopped.
	zeroRounds int
}

// bounce is the wait before a changed switch is read again. The chip debounces
// only its auto scan.
const bounce = 2 * time.Millisecond

// keyPulse is how long the chip stays on one strobe, table 5-8.
const keyPulse = 256 * time.Microsecond

// The settings of KEYR, §5-2. The auto scan is the fastest, which takes a key
// after 8 rounds of 1 ms.
const (
	autoScan   = keyrKSB | keyrKAUTO | keyrIRE
	manualScan = keyrKSB | keyrKSTBSEL
)

func (d *Driver) hasKeypad() bool { return d.panel.Keypad != chips.Matrix{} }
func (d *Driver) hasInput() bool  { return d.hasKeypad() || d.panel.KeyPins != 0 }

// restingScan returns KEYR for while no key is held. The manual scan sees one
// strobe at a time, so the auto scan keeps watch for it.
func (d *Driver) restingScan() byte {
	switch {
	case !d.hasKeypad():
		return 0
	case d.panel.AutoKeys || keyWatch.In(d.panel) == 0:
		return autoScan
	}
	return manualScan
}

func (d *Driver) scanning() bool { return d.hasKeypad() && d.regs[regKEYR]&keyrKAUTO == 0 }

// mustPoll reports whether a switch could change now without raising INT.
func (d *Driver) mustPoll() bool {
	const falling, never = 1, 2
	edges := pinInterrupt.In(d.panel)
	return d.scanning() || edges == falling && d.held.pins != 0 || edges == never && d.panel.KeyPins != 0
}

// tryISR finds out what writing 1 does to a bit of ISR. §5-2 (KSDR) says only that
// 0 clears one. The scroll's bit serves, since its interrupt is never enabled.
func (d *Driver) tryISR() error {
	if d.keepsISR = false; d.port.Reader == nil {
		return nil
	}
	if err := d.write(regISR, isrSCRI); err != nil {
		return err
	}
	status, err := d.read(regISR)
	if err != nil {
		return err
	}
	d.keepsISR = status&isrSCRI == 0
	return d.write(regISR, 0)
}

// acknowledge clears events from ISR, and no others. Where a 1 would set a bit, only
// those that are set already get one.
func (d *Driver) acknowledge(events byte) (err error) {
	others := bitIf(d.keepsISR, isrEvents)
	if !d.keepsISR && d.port.Reader != nil {
		if others, err = d.read(regISR); err != nil {
			return err
		}
	}
	return d.write(regISR, others&isrEvents&^events)
}

// Poll implements chips.Poller.
func (d *Driver) Poll() (chips.Input, error) {
	if !d.hasInput() {
		return chips.Input{}, nil
	}
	var in chips.Input
	var err error
	switch d.state {
	case unset:
		err = errNoInit
	case stopped:
		err = d.pollStopped(&in)
	default:
		err = d.poll(&in)
	}
	if err != nil {
		d.held = held{}
		return chips.Input{}, err
	}
	return in, nil
}

// pollStopped finds out whether a key or a pin has started the clock. The chip
// takes no command while it does so, §6-10, which may have begun during the wait.
func (d *Driver) pollStopped(in *chips.Input) (err error) {
	var power byte
	for range 2 {
		d.port.Bus.Wait(afterWake)
		if power, err = d.readRaw(in, "PWRR", regPWRR); err != nil || power == d.regs[regPWRR] {
			return err
		}
		if power == d.regs[regPWRR]&^pwrrSLP {
			d.state, d.regs[regPWRR], in.Woke = dark, power, true
			return d.poll(in)
		}
	}
	return d.diagnose(regPWRR, power)
}

func (d *Driver) readRaw(in *chips.Input, name string, reg register) (byte, error) {
	value, err := d.read(reg)
	in.Raw.Add(name, value)
	return value, err
}

func (d *Driver) poll(in *chips.Input) error {
	if err := d.verify(regDRCRA); err != nil {
		return err
	}
	status, err := d.readRaw(in, "ISR", regISR)
	if err != nil {
		return err
	}
	// Events are cleared before the switches are read, so that none falls between.
	events, was, scanned := status&isrEvents, d.held, d.scanning()
	if events != 0 {
		if err := d.acknowledge(events); err != nil {
			return err
		}
	}
	if in.Keys, err = d.readKeys(in, events&isrKI != 0); err != nil {
		return err
	}
	if in.Pins, err = d.readPins(in); err != nil {
		return err
	}
	pressed := in.Keys&^was.keys != 0 || in.Pins&^was.pins != 0
	// A tap may be over by the time that it is asked about.
	tapped := events&isrKI != 0 && was.keys == 0 && !scanned || events&isrIOI != 0 && was.pins == 0 && d.panel.KeyPins != 0
	if pressed || tapped && d.state == dark {
		// The chip must still be there, and no key pin may have become an output.
		if err := d.verify(regIODR, regDRCRA); err != nil {
			return err
		}
		in.Woke = in.Woke || d.state == dark
	}
	d.held = held{in.Keys, in.Pins}
	if d.keyScan.due && in.Keys == 0 {
		if err := d.refreshKEYR(); err != nil {
			return err
		}
		in.Again = in.Again || d.keyScan.due
	}
	if in.Again = in.Again || d.mustPoll(); events != 0 && !in.Again {
		status, err = d.read(regISR)
		in.Again = status&isrEvents != 0
	}
	return err
}

// steady reads switches again after a wait if they differ from the old ones, and
// keeps the old state of any that is still bouncing.
func (d *Driver) steady(in *chips.Input, wait time.Duration, old, first byte, read func() (byte, error)) (byte, error) {
	if first == old {
		return old, nil
	}
	d.port.Bus.Wait(wait)
	second, err := read()
	unsure := first ^ second
	in.Again = in.Again || unsure != 0
	return second&^unsure | old&unsure, err
}

func (d *Driver) readPins(in *chips.Input) (byte, error) {
	keys := d.panel.KeyPins
	if keys == 0 {
		return 0, nil
	}
	levels, err := d.readRaw(in, "IODAR", regIODAR)
	if err != nil {
		return 0, err
	}
	return d.steady(in, bounce, d.held.pins, keys&^levels, func() (byte, error) {
		levels, err := d.read(regIODAR)
		return keys &^ levels, err
	})
}
