package twopage

import (
	"cmp"

	"raiofb/chips"
)

// Poll implements chips.Poller. If the port can read, it also checks a sleeping chip that has
// no input.
func (d *Driver) Poll() (chips.Input, error) {
	if !d.needsPoll() {
		return chips.Input{}, nil
	}
	if !d.started {
		return chips.Input{}, d.ready()
	}
	err := d.readInput()
	if err == nil && d.asleep {
		d.reading.Woke = d.woke
		d.woke = false
		d.stopClockIfIdle()
	}
	err = cmp.Or(d.finish(), err)
	if err != nil {
		d.last.Again = true
		return chips.Input{}, err
	}
	return d.reading, nil
}

func (d *Driver) needsPoll() bool { return d.hasInput() || d.asleep && d.link.reads() }

// Active reports whether a reading has something held, or more to come.
func Active(in *chips.Input) bool { return in.Keys != 0 || in.Touched || in.Again }

// readInput reads the keys and the touch panel into d.reading. A floating or faulty bus can
// look like any key, so a reading with anything new counts only if the signature registers are
// correct afterwards.
func (d *Driver) readInput() error {
	in, last := &d.reading, &d.last
	*in = chips.Input{}
	wasStopped := d.mode.Stopped
	woken := false
	if wasStopped {
		d.link.slow = d.chip.SlowCycle // it may have been reset
		state := d.chip.ReadSleep(&d.link, &in.Raw)
		if state == Sleeping {
			return nil
		}
		woken = state == Woken
		// The clock needs as long to settle as after a wake command. A key may also start it
		// before that key has been debounced.
		d.wake()
		d.link.Wait(d.chip.KeyDelay)
	}
	flagged, valid := d.chip.Sense(&d.link, in, last)
	steady := in.Keys == last.Keys && !flagged && !in.Touched && !last.Touched && !in.Again && !last.Again
	needsSignature := wasStopped || !steady || !d.hasInput()
	if !valid || needsSignature && !d.signatureMatches() {
		return d.diagnose("its key and touch registers make no sense")
	}
	pressed := in.Keys&^last.Keys != 0 || in.Touched && !last.Touched || flagged && !Active(last)
	d.woke = d.woke || d.asleep && (woken || pressed)
	*last = *in
	return nil
}

// awaitKeys waits after a write to the key scanner's registers, which may have restarted it
// and cleared an event. Without the wait, a key that stays closed would read as released, and
// then as pressed again.
func (d *Driver) awaitKeys() {
	d.link.Wait(d.chip.KeyDelay)
	d.last.Again = d.hasInput()
}
