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

// pinBounce is the wait before a changed key pin is read again.
const pinBounce = 2 * time.Millisecond

func (d *Driver) hasKeypad() bool { return d.panel.Keypad != chips.Matrix{} }
func (d *Driver) hasInput() bool  { return d.hasKeypad() || d.panel.KeyPins != 0 }

// inManualScan reports whether the manual scan is on.
func (d *Driver) inManualScan() bool {
	return d.hasKeypad() && d.regs[regKEYR]&(keyrKSB|keyrKAUTO) == keyrKSB
}

// mustPoll reports whether a switch could change now without raising INT.
func (d *Driver) mustPoll() bool {
	const falling, never = 1, 2
	edges := pinInterrupt.In(d.panel)
	return d.inManualScan() || edges == falling && d.held.pins != 0 || edges == never && d.panel.KeyPins != 0
}

// probeISR finds out what writing 1 does to a bit of ISR. §5-2 (KSDR) says only that 0 clears
// one. It tests the scroll bit, whose interrupt is never enabled.
func (d *Driver) probeISR() error {
	d.keepsISR = false
	if d.port.Reader == nil {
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

// acknowledge clears the given events in ISR, and no others. On a chip where writing 1 sets a
// bit, it reads ISR first and writes 1 only to the bits that are set already.
func (d *Driver) acknowledge(events byte) (err error) {
	others := bitIf(d.keepsISR, isrEvents)
	if !d.keepsISR && d.port.Reader != nil {
		others, err = d.read(regISR)
		if err != nil {
			return err
		}
	}
	return d.write(regISR, others&isrEvents&^events)
}

// findHeld ends Init with a reading, so that a switch which is closed already is
// not taken for a press that wakes the chip.
func (d *Driver) findHeld() error {
	if !d.hasInput() {
		return nil
	}
	if d.hasKeypad() {
		d.port.Bus.Wait(d.keypad.timing.findTime())
	}
	return d.poll(&chips.Input{})
}

// Poll reads the keypad and the key pins. It also checks a sleeping chip that has no input.
// See [chips.Poller].
func (d *Driver) Poll() (chips.Input, error) {
	asleep := d.state == lightSleep || d.state == deepSleep
	if !d.hasInput() && (!asleep || !d.readsBack) {
		return chips.Input{}, nil
	}
	var in chips.Input
	var err error
	switch d.state {
	case uninitialised:
		err = errNoInit
	case deepSleep:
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

// pollStopped finds out whether a key or a pin has restarted the clock. The chip may ignore
// commands while its clock starts, §6-10, so an unexpected reading is repeated after a wait.
func (d *Driver) pollStopped(in *chips.Input) error {
	asleep := d.regs[regPWRR]
	running := asleep &^ pwrrSLP
	power, events, err := d.readPower(in)
	if err != nil || power != running && (power != asleep || events != 0) {
		d.port.Bus.Wait(afterWake)
		power, events, err = d.readPower(in)
	}
	switch {
	case err != nil:
		return err
	case power == asleep && events == 0:
		return nil
	case power == asleep: // the event came as the clock stopped, and holds INT low
		err = d.startClock()
	case power == running:
		d.state = lightSleep
		d.regs[regPWRR] = running
		err = d.awaitWakeKey()
	default:
		return d.diagnose(regPWRR, power)
	}
	if err != nil {
		return err
	}
	in.Woke = d.hasInput()
	return d.poll(in)
}

// readPower reads PWRR and the events in ISR, which show whether the chip has left deep sleep.
func (d *Driver) readPower(in *chips.Input) (power, events byte, err error) {
	power, err = d.readSetting(regPWRR)
	if err != nil {
		return 0, 0, err
	}
	in.Raw.Add("PWRR", power)
	status, err := d.read(regISR)
	return power, status & isrEvents, err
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
	// Events are cleared before the switches are read, so that a change in between is not
	// lost.
	events := status & isrEvents
	was := d.held
	scanned := d.inManualScan()
	if events != 0 {
		if err := d.acknowledge(events); err != nil {
			return err
		}
	}
	in.Keys, err = d.readKeys(in, events&isrKI != 0)
	if err != nil {
		return err
	}
	pins, bouncing, err := d.readPins(in)
	if err != nil {
		return err
	}
	in.Pins = pins
	in.Again = in.Again || bouncing != 0
	pressed := in.Keys&^was.keys != 0 || pins&^was.pins != 0
	// A tap may be over before the switches are read. It shows as an event that no release
	// accounts for.
	keyTapped := events&isrKI != 0 && was.keys == 0 && !scanned
	pinTapped := events&isrIOI != 0 && d.panel.KeyPins != 0 && was.pins&(^pins|bouncing) == 0
	if pressed || (keyTapped || pinTapped) && d.state == lightSleep {
		// The chip must still be there, and no key pin may have become an output.
		if err := d.verify(regIODR, regDRCRA); err != nil {
			return err
		}
		in.Woke = in.Woke || d.state == lightSleep
	}
	d.held = held{in.Keys, in.Pins}
	in.Partial = in.Keys != 0 && !d.inManualScan()
	if d.state != uninitialised {
		d.lastKeys = in.Keys
	}
	if d.keypad.refreshDue && in.Keys == 0 {
		if err := d.refreshKEYR(); err != nil {
			return err
		}
		in.Again = in.Again || d.keypad.refreshDue
	}
	in.Again = in.Again || d.mustPoll()
	if events != 0 && !in.Again {
		status, err = d.read(regISR)
		in.Again = status&isrEvents != 0
	}
	return err
}

// readPins reads the key pins, and again after a wait if they have changed. One that
// is still bouncing keeps its old state.
func (d *Driver) readPins(in *chips.Input) (closed, bouncing byte, err error) {
	keys := d.panel.KeyPins
	old := d.held.pins
	if keys == 0 {
		return 0, 0, nil
	}
	first, err := d.readRaw(in, "IODAR", regIODAR)
	if err != nil || keys&^first == old {
		return old, 0, err
	}
	d.port.Bus.Wait(pinBounce)
	second, err := d.read(regIODAR)
	bouncing = keys & (first ^ second)
	return keys&^second&^bouncing | old&bouncing, bouncing, err
}
