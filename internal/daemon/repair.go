package daemon

import (
	"errors"
	"io/fs"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/chips"
)

// A round checks the chip, rewrites its registers and rewrites a share of its memory.
// So a register is right again within one round, and the picture within one more
// round than there are shares: 48 s.
const (
	roundEvery  = 3 * time.Second
	scrubRounds = 15
	// spreadSteps is the steps in which a round sends its share. Writes that collide
	// with the scan then come a few at a time, further apart than the glass takes to
	// respond.
	spreadSteps = 8
)

// After a failure the first init is at once. Further ones wait from minBackOff,
// doubling, until the panel has been steady again. The wait counts from the end of
// the last init, so it adds nothing to a fault that a round has been needed to find.
const (
	minBackOff        = 125 * time.Millisecond
	maxBackOff        = 2 * time.Second
	backOffResetAfter = 10 * time.Second
	// warnEvery keeps a panel that is upset all day from filling the log.
	warnEvery = time.Minute
)

// repair is how far background repair has got, and the history of failures.
type repair struct {
	steps, step int // of a round, and the next one
	part        int // of the memory, that was last rewritten

	backOff    time.Duration
	triedAt    time.Time // when the last init ended
	failedAt   time.Time
	warnedAt   time.Time
	failure    error // the failure that the next init is to cure
	recoveries int
}

// scheduleRepair starts the rounds and the time to the periodic reset anew.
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

// recordRecovery takes the news that an init has succeeded, before the state changes.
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
	// Steps that a long update has held up are made good, as far as one round.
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

// repairStep rewrites one part of the memory. The first of a round also sees to the
// registers and to INT.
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
