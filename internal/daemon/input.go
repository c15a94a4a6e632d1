package daemon

import (
	"fmt"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/input"
)

const (
	// pollEvery is the time between readings while a key or touch is in use, and at all times
	// if INT is not wired or not working. With a chip's debounce and the wait for a pause in
	// an update, the latency stays under 20 ms.
	pollEvery = 8 * time.Millisecond
	// minPoll is the shortest time between readings, however often INT falls. It is also the
	// interval while a new touch is being confirmed.
	minPoll = 4 * time.Millisecond
	// stuckPoll is the interval while only stuck or ignored contacts are closed. It catches a
	// 50 ms tap on a chip that raises INT only for the first key.
	stuckPoll = 25 * time.Millisecond
	// contactSettle is how long, beyond its debounce, a chip that has just woken may
	// take to report a closed contact.
	contactSettle = 110 * time.Millisecond
	// stuckAfter is how long a contact must stay closed to count as stuck. The limit is twice
	// the keymap's long press, if that is longer.
	stuckAfter = 10 * time.Second
	// pulseTimeout is how long a test pulse on INT may take to arrive.
	pulseTimeout = 250 * time.Millisecond
	// activityEvery is how often the console is told of a key or touch that is in use.
	activityEvery = time.Second
)

// inputs is the state of a panel's keys and touch panel.
type inputs struct {
	contacts    input.Contacts
	calibration input.Calibration
	activityAt  time.Time // of the last report to the console

	interrupts <-chan struct{} // nil where INT is not wired
	intBroken  bool            // INT is wired, but a test pulse did not arrive

	last     chips.Input
	polledAt time.Time
}

func (in *inputs) polling() bool { return in.interrupts == nil || in.intBroken }
func (in *inputs) atRest() bool  { return in.contacts.AtRest(time.Now()) }

func anyClosed(in *chips.Input) bool { return in.Touched || in.Keys != 0 || in.Pins != 0 }

// configureInput applies the config's timing of contacts and its calibration. The input
// devices are left to openDevices.
func (s *session) configureInput() {
	contacts := &s.input.contacts
	contacts.Settle = contactSettle + s.cfg.KeyScan.Debounce
	contacts.StuckAfter = stuckAfter
	if k := s.cfg.Keypad; k != nil && len(k.Map.Long) != 0 {
		contacts.StuckAfter = max(stuckAfter, 2*k.Map.LongAfter)
	}
	var err error
	s.input.calibration, _, err = s.cfg.Calibration()
	if err != nil {
		s.log.Warn("using the config's calibration; run raiofb calibrate", "cause", err)
	}
}

// releaseInput releases every key and touch. Apps get no more events from a contact that is
// closed now until it has opened.
func (s *session) releaseInput() error {
	s.input.contacts.IgnoreClosed()
	if err := s.devices.release(); err != nil {
		return fatalError{err}
	}
	return nil
}

// restartInput resets the input's timers and schedules a reading, because INT may have fallen
// while the daemon was not watching it.
func (s *session) restartInput() {
	s.timers.intTest = time.Time{}
	s.timers.poll = time.Time{}
	if !s.cfg.HasInput() {
		s.input = inputs{}
		return
	}
	s.input.contacts.Restart(time.Now())
	s.pollSoon()
}

// pollSoon schedules a reading for now, or for minPoll after the last one.
func (s *session) pollSoon() {
	if !s.cfg.HasInput() {
		return
	}
	at := time.Now()
	if soonest := s.input.polledAt.Add(minPoll); at.Before(soonest) {
		at = soonest
	}
	s.timers.poll = earliest(s.timers.poll, at)
}

// scheduleSleepCheck schedules the next periodic reading of a sleeping chip. A chip that has
// lost its settings raises no INT, so without these readings no key could wake it.
func (s *session) scheduleSleepCheck() {
	if s.state == asleep && s.cfg.HasInput() && s.cfg.Repair.Enabled {
		s.timers.poll = earliest(s.timers.poll, time.Now().Add(roundEvery))
	}
}

// handleInterrupt handles an edge of INT or, if open is false, the loss of the line.
func (s *session) handleInterrupt(open bool) {
	in := &s.input
	s.timers.intTest = time.Time{}
	if !open {
		in.interrupts = nil
		s.log.Warn("the INT line is lost; polling instead")
	} else if in.intBroken {
		in.intBroken = false
		s.log.Info("INT works again")
	}
	// Each measurement of a touch raises INT again. So while a contact is closed, an edge is
	// ignored if the next reading is scheduled within pollEvery of the last.
	if !anyClosed(&in.last) || !due(s.timers.poll, in.polledAt.Add(pollEvery)) {
		s.pollSoon()
	}
}

// testInterrupt makes the chip pulse INT. A stuck line gives no edge, and without this test
// would look like a panel that nobody touches.
func (s *session) testInterrupt() error {
	s.pollSoon()
	tester, ok := s.panel.Display.(chips.IntTester)
	if !ok || s.input.interrupts == nil || anyClosed(&s.input.last) {
		return nil
	}
	err := tester.PulseInt()
	s.timers.intTest = time.Now().Add(pulseTimeout)
	return err
}

// checkInterruptTest switches to polling if a test pulse has not arrived in time.
func (s *session) checkInterruptTest(now time.Time) {
	in := &s.input
	if !due(s.timers.intTest, now) || len(in.interrupts) != 0 {
		return
	}
	if !in.intBroken {
		s.log.Warn("INT does not follow the chip; polling instead. Check that wire")
	}
	in.intBroken = true
	s.timers.intTest = time.Time{}
	s.pollSoon()
}

// poll takes one reading, and schedules the next.
func (s *session) poll() error {
	in := &s.input
	began := time.Now()
	reading, err := s.meter.poll(s.panel.Device)
	if err != nil {
		return fmt.Errorf("read keys and touch: %w", err)
	}
	now := time.Now()
	s.sendToLoans(reading)
	in.last = reading
	in.polledAt = now
	passed, err := s.route(reading, now)
	if err != nil {
		return fatalError{err}
	}
	s.timers.poll = time.Time{}
	switch {
	case passed.Touched && !s.devices.inStroke():
		s.timers.poll = now.Add(minPoll)
	case reading.Again || in.polling() || s.devices.inStroke() || in.contacts.InUse():
		// The time of the reading counts towards the interval. On a slow bus that could use
		// all of it, so minPoll is always kept free for the picture.
		s.timers.poll = now.Add(max(pollEvery-now.Sub(began), minPoll))
	case !in.contacts.AtRest(now):
		s.timers.poll = now.Add(stuckPoll)
	default:
		s.scheduleSleepCheck()
	}
	return nil
}

// route passes a reading to apps, unless it only wakes the panel or the panel is borrowed. It
// returns the reading as the apps got it.
func (s *session) route(reading chips.Input, now time.Time) (chips.Input, error) {
	contacts := &s.input.contacts
	reading, change := contacts.Step(now, reading)
	if change.Stuck {
		s.log.Warn("a contact stays closed; look for a jammed switch or a short", "stuck", strings.Join(s.stuck(), ", "))
	}
	if s.state != lit && (anyClosed(&reading) || reading.Woke) {
		contacts.IgnoreWaking(now)
		s.sleep.wake()
		s.input.activityAt = time.Time{}
		return chips.Input{}, s.reportActivity(now)
	}
	if change.Used {
		s.sleep.lastUse = now
	}
	if anyClosed(&reading) && contacts.InUse() {
		if err := s.reportActivity(now); err != nil {
			return chips.Input{}, err
		}
	}
	if s.borrower() != nil {
		return chips.Input{}, nil
	}
	return reading, s.devices.step(now, reading)
}

func (s *session) stuck() []string {
	if s.cfg.Keypad == nil {
		return s.input.contacts.Stuck(nil)
	}
	return s.input.contacts.Stuck(&s.cfg.Keypad.Map)
}

// reportActivity keeps the console from blanking while the panel is in use. A touch does not
// count as console activity, and a key that only wakes the panel never reaches the console.
func (s *session) reportActivity(now time.Time) error {
	activity := s.devices.activity
	if activity == nil || s.cfg.Console.Mode == config.ConsoleOff || now.Sub(s.input.activityAt) < activityEvery {
		return nil
	}
	s.input.activityAt = now
	return activity.Report()
}
