package daemon

import (
	"errors"
	"io/fs"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/chips"
)

// A round of repair checks the chip, rewrites its registers and rewrites 1/scrubRounds of its
// memory. A register is therefore right again within one round, and the picture within
// scrubRounds+1 rounds, which is 48 s.
const (
	roundEvery  = 3 * time.Second
	scrubRounds = 15
	// spreadSteps is the number of steps over which a round spreads its share of the memory.
	// Writes that collide with the scan then come a few at a time, further apart than the
	// glass takes to respond.
	spreadSteps = 8
)

// After a failure, the first init runs at once. The wait before each further init starts at
// minBackOff and doubles up to maxBackOff, until the panel has worked for backOffResetAfter.
// The wait counts from the end of the last init, so it has already passed when a round of
// repair finds a new fault.
const (
	minBackOff        = 125 * time.Millisecond
	maxBackOff        = 2 * time.Second
	backOffResetAfter = 10 * time.Second
	// warnEvery keeps a panel that fails all day from filling the log.
	warnEvery = time.Minute
)

// repair holds the progress of background repair, and the history of failures.
type repair struct {
	steps, step int // the number of steps in a round, and the index of the next
	part        int // the part of the memory that was last rewritten

	backOff    time.Duration
	triedAt    time.Time // when the last init ended
	failedAt   time.Time
	warnedAt   time.Time
	failure    error // the error that made an init necessary; nil once one succeeds
	recoveries int
}

// scheduleRepair restarts the rounds of repair and the timer of the periodic reset.
func (s *session) scheduleRepair() {
	cfg := s.cfg.Repair
	s.repair.step = 0
	s.repair.steps = spreadSteps
	if cfg.Burst {
		s.repair.steps = 1
	}
	s.timers.reset = deadlineAfter(cfg.ResetEvery)
	s.timers.repair = time.Time{}
	if cfg.Enabled {
		s.timers.repair = time.Now().Add(roundEvery)
	}
}

// linesGone reports whether an error says that the GPIO lines themselves have gone.
func linesGone(err error) bool {
	return errors.Is(err, unix.ENODEV) || errors.Is(err, unix.EBADF) || errors.Is(err, fs.ErrClosed)
}

// recordFailure logs a failure in the present state, and sets the time of the next init.
func (s *session) recordFailure(err error) {
	r := &s.repair
	now := time.Now()
	switch {
	case s.state == down:
		s.log.Error("the panel is missing; trying again until it answers", "cause", err)
		s.notifyMissing(true)
	case s.state != missing && now.Sub(r.warnedAt) >= warnEvery:
		r.warnedAt = now
		s.log.Warn("the panel has failed; initialising it again", "cause", err)
	}
	if now.Sub(r.failedAt) >= backOffResetAfter {
		r.backOff = 0
	}
	r.failure = err
	r.failedAt = now
	s.timers.retry = r.triedAt.Add(r.backOff)
	r.backOff = min(max(2*r.backOff, minBackOff), maxBackOff)
}

// recordRecovery logs and counts a successful init. Call it before the state changes.
func (s *session) recordRecovery() {
	if s.state == missing {
		s.log.Info("the panel is back")
	}
	if s.state == missing || !s.ready {
		s.notifyMissing(false)
	}
	if s.repair.failure != nil {
		s.repair.recoveries++
	}
	s.repair.failure = nil
}

func (s *session) notifyMissing(missing bool) {
	if s.opts.Missing != nil {
		s.opts.Missing(missing)
	}
}

func (s *session) checkChip() error {
	if repairer, ok := s.panel.Display.(chips.Repairer); ok && s.cfg.Repair.Enabled {
		return repairer.Check()
	}
	return nil
}

// runRepair does the background repair that is due on a lit panel.
func (s *session) runRepair() error {
	t := &s.timers
	now := time.Now()
	s.checkInterruptTest(now)
	if due(t.reset, now) {
		if !s.input.contacts.InUse() {
			return s.reset()
		}
		t.reset = now.Add(time.Second)
	}
	// Steps that a long update has delayed are run late, but at most one round of them.
	if due(t.repair, now.Add(-roundEvery)) {
		t.repair = now.Add(-roundEvery)
	}
	for due(t.repair, now) {
		t.repair = t.repair.Add(roundEvery / time.Duration(s.repair.steps))
		if err := s.repairStep(); err != nil {
			return err
		}
	}
	return nil
}

// repairStep rewrites one part of the memory. The first step of a round also checks the chip,
// rewrites its registers and tests INT.
func (s *session) repairStep() error {
	r := &s.repair
	chip, ok := s.panel.Display.(chips.Repairer)
	if !ok {
		return nil
	}
	first := r.step == 0
	r.step = (r.step + 1) % r.steps
	if first {
		for _, do := range [...]func() error{chip.Check, s.pause, chip.Refresh, s.pause} {
			if err := do(); err != nil {
				return err
			}
		}
	}
	parts := scrubRounds * r.steps
	r.part = (r.part + 1) % parts
	if err := chip.Scrub(r.part, parts, s.pause); err != nil || !first {
		return err
	}
	return s.testInterrupt()
}
