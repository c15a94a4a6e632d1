package twopage

import "cmp"

// SleepState is the result of asking a chip whose clock was stopped whether it still sleeps.
type SleepState int

// The states.
const (
	Sleeping SleepState = iota // its clock is still stopped
	Woken                      // by a key, unless its signature shows a reset
	Unsure                     // only waking it and reading its events can tell
)

// SetSleep implements chips.Sleeper.
func (d *Driver) SetSleep(asleep bool) error {
	if !d.started {
		return d.ready()
	}
	d.asleep = asleep
	if !asleep {
		d.woke = false
		if d.mode.Stopped {
			d.wake()
		}
		return d.update()
	}
	if d.mode.Stopped {
		return nil
	}
	d.verifyAndRestore()
	var err error
	if d.needsPoll() {
		// A pending event holds INT low, so the next event would give no edge.
		err = d.readInput()
	}
	if err == nil {
		d.stopClockIfIdle()
	}
	return cmp.Or(d.finish(), err)
}

// stopClockIfIdle stops the clock of a sleeping chip once nothing is held. Before
// that, the release would go unseen, or the key would wake the chip at once.
func (d *Driver) stopClockIfIdle() {
	in := &d.reading
	switch {
	case d.mode.Stopped || !d.chip.DeepSleep || d.panel.LightSleep:
	case d.hasInput() && (Active(in) || in.Woke || d.woke):
		in.Again = true
	default:
		d.mode.Stopped = true
		d.apply()
	}
}

// wake ends any sleep, and waits. The chip accepts nothing else until its clock is steady.
func (d *Driver) wake() {
	wait := d.chip.Lock
	if d.mode.Stopped {
		wait = d.chip.Wake
	}
	d.link.Write(regWLCR, d.awakeWLCR())
	d.link.Wait(wait)
	d.link.forget(regWLCR) // a sleeping chip may take only the power bits
}
