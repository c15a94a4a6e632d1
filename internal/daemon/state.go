package daemon

import (
	"errors"
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
)

// state is what the panel is doing. Only the functions in this file change it.
//
//	from               to       when                                        in
//	down, missing      lit      an init succeeds                            initialise
//	down, missing      missing  an init fails; the next one is scheduled    fail
//	lit                dark     there is a reason to sleep                  darken
//	dark               asleep   there still is, and every contact is open   enterSleep
//	asleep             dark     the reason has gone, or a request has come  wakeChip
//	dark               lit      the reason has gone, and the picture is up  light
//	lit, dark, asleep  down     the chip fails                              fail
//	lit, dark, asleep  down     it is to be reset                           initialise
//	lit                down     the trial of a setting ends                 requireInit
//	lit, dark, asleep  down     a stop or a reload gives the pins back      shutDown
//
// The sleepPolicy decides whether there is a reason to sleep, in every state. After each
// event, advance makes the transitions that this decision calls for.
type state int

const (
	down    state = iota // the chip needs an init
	missing              // its last init has failed
	lit                  // the glass shows the picture
	dark                 // the display and the backlight are off, and the chip runs
	asleep               // the chip is in its sleep mode too
)

// initialised reports whether the chip has had its init, and has not failed since.
func (st state) initialised() bool { return st != down && st != missing }

// timers holds the time at which each kind of background work is next due. The zero time means
// that none is scheduled.
type timers struct {
	alive time.Time // in every state
	retry time.Time // of an init, while down or missing
	poll  time.Time // while initialised

	// The timers below are served only while the panel is lit.
	intTest   time.Time // the deadline for a test pulse on INT
	repair    time.Time
	reset     time.Time
	elRefresh time.Time
	ticker    time.Time // the ticker's next step
	message   time.Time // the end of the message
	picture   time.Time // the end of the shown picture
}

// nextDue returns when advance next has work without an event, or zero.
func (s *session) nextDue() time.Time {
	t := &s.timers
	switch s.state {
	case down, missing:
		return earliest(t.alive, t.retry)
	case dark, asleep:
		return earliest(t.alive, t.poll)
	}
	if s.inTrial() {
		return earliest(t.alive, t.poll, t.elRefresh)
	}
	return earliest(t.alive, t.poll, s.idleAt(), t.intTest, t.repair, t.reset, t.elRefresh, t.ticker, t.message, t.picture)
}

// advance does all that is due, and brings the panel to the state that it should be in.
func (s *session) advance() error {
	if !s.state.initialised() {
		if time.Now().Before(s.timers.retry) {
			return nil
		}
		if err := s.initialise(); err != nil {
			return err
		}
	}
	if err := s.runUrgent(); err != nil {
		return err
	}
	if s.inTrial() {
		return s.updateLevels()
	}
	if due(s.idleAt(), time.Now()) {
		s.sleep.reason = sleepIdle
	}
	if s.sleep.shouldSleep() {
		return s.enterSleep()
	}
	if err := s.light(); err != nil {
		return err
	}
	if err := s.stepTicker(); err != nil {
		return err
	}
	return s.runRepair()
}

// requireInit marks a working chip as needing an init before its next use.
func (s *session) requireInit() {
	if s.state.initialised() {
		s.state = down
	}
}

// initialise runs the chip's init and restores its settings. The caller draws the picture.
func (s *session) initialise() error {
	if err := s.releaseInput(); err != nil {
		return err
	}
	s.requireInit()
	err := s.panel.Start(func() error {
		s.heartbeat(time.Now())
		return nil
	})
	if err == nil {
		err = s.checkChip() // the call also tells the driver that repair is enabled
	}
	s.repair.triedAt = time.Now()
	if err != nil {
		return err
	}
	s.recordRecovery()
	s.state = lit
	s.pending.draw = true
	s.pending.contrast = true
	s.pending.backlight = true
	s.scheduleRepair()
	s.restartInput()
	if s.inTrial() {
		return s.showTrial()
	}
	if s.sleep.shouldSleep() {
		if err := s.darken(); err != nil {
			return err
		}
	}
	if err := s.restoreSettings(); err != nil {
		return err
	}
	if s.state != lit || !s.cfg.Repair.Enabled {
		return nil
	}
	return s.testInterrupt()
}

// fail handles an error of the panel. It returns an error only if the session must end.
// Otherwise it releases every key and schedules an init.
func (s *session) fail(err error) error {
	switch {
	case errors.As(err, new(fatalError)):
		return err
	case linesGone(err):
		return fmt.Errorf("use the panel: %w", err)
	}
	s.recordFailure(err)
	if s.state.initialised() {
		s.state = down
	} else {
		s.state = missing
	}
	return s.releaseInput()
}

// darken switches the display and the backlight off.
func (s *session) darken() error {
	if s.state != lit {
		return nil
	}
	s.state = dark
	s.pending.snapshot = true
	if err := s.releaseInput(); err != nil {
		return err
	}
	if err := s.sendBacklight(0); err != nil {
		return err
	}
	return s.panel.SetDisplay(false)
}

// enterSleep darkens the glass at once. It leaves the chip running while a contact
// is closed, which would wake it again.
func (s *session) enterSleep() error {
	if err := s.darken(); err != nil {
		return err
	}
	if s.state == asleep || !s.input.atRest() {
		return nil
	}
	// The chip is checked first, because one that has just lost its settings would go to sleep
	// normally and then detect no key.
	if err := s.checkChip(); err != nil {
		return err
	}
	err := s.sleepChip()
	s.scheduleSleepCheck()
	return err
}

func (s *session) sleepChip() error {
	sleeper, ok := s.panel.Display.(chips.Sleeper)
	if !ok || s.state != dark {
		return nil
	}
	s.state = asleep
	return sleeper.SetSleep(true)
}

// wakeChip takes the chip out of its sleep mode, with the display still off. It also checks
// the chip, because no repair runs during sleep.
func (s *session) wakeChip() error {
	if s.state != asleep {
		return nil
	}
	s.state = dark
	if err := s.panel.Display.(chips.Sleeper).SetSleep(false); err != nil {
		return err
	}
	s.restartInput()
	return s.checkChip()
}

// wakeAndUpdateLayers wakes the chip, removes a message or a picture that has expired, and
// sends a mixed picture again if that is pending.
func (s *session) wakeAndUpdateLayers() error {
	if s.inTrial() {
		return nil
	}
	if err := s.wakeChip(); err != nil {
		return err
	}
	if err := s.expire(); err != nil {
		return err
	}
	return s.restoreLayer()
}

// light sends the picture, and only then lights the glass.
func (s *session) light() error {
	if err := s.wakeAndUpdateLayers(); err != nil {
		return err
	}
	if err := s.draw(); err != nil {
		return err
	}
	if s.state == dark {
		s.state = lit
		s.pending.backlight = true
		s.pending.snapshot = true
		s.timers.intTest = time.Time{}
		s.scheduleRepair()
		if err := s.panel.SetDisplay(true); err != nil {
			return err
		}
	}
	return s.updateLevels()
}

// reset initialises a working chip and lights the glass again in a single step, so that no
// request and no stop finds the panel down.
func (s *session) reset() error {
	if err := s.initialise(); err != nil || s.inTrial() {
		return err
	}
	return s.light()
}

// shutDown leaves the chip as on_stop asks. The chip's next user must initialise it.
func (s *session) shutDown() error {
	if !s.state.initialised() {
		return nil
	}
	var err error
	if s.cfg.OnStop != config.StopKeep {
		err = s.darken()
	}
	if err == nil && s.cfg.OnStop == config.StopSleep {
		err = s.sleepChip()
	}
	s.state = down
	if errors.Is(err, chips.ErrAbsent) { // a chip that has already gone needs no shutdown
		return nil
	}
	return err
}
