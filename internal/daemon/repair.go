package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/chips"
	"raiofb/internal/config"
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

// After a failure the first init is at once. Further ones wait from firstBackOff,
// doubling, until the panel has been steady again. The wait counts from the end of
// the last init, so it adds nothing to a fault that a round has been needed to find.
const (
	firstBackOff = 125 * time.Millisecond
	lastBackOff  = 2 * time.Second
	steadyAfter  = 10 * time.Second
	// warnEvery keeps a panel that is upset all day from filling the log.
	warnEvery = time.Minute
)

// repair is the timetable of background repair, and of inits after a failure.
type repair struct {
	stepAt, resetAt time.Time
	steps, step     int // of a round, and the next one
	part            int // of the memory, that was last rewritten

	started    bool // an init has been tried
	retryAt    time.Time
	backOff    time.Duration
	triedAt    time.Time // when the last init ended
	failedAt   time.Time
	warnedAt   time.Time
	trouble    error // the failure that the next init is to cure
	missing    bool  // that has been logged as a missing panel
	recoveries int
}

func (r *repair) plan(cfg config.Repair, now time.Time) {
	r.stepAt, r.resetAt = time.Time{}, time.Time{}
	r.steps, r.step = spreadSteps, 0
	if cfg.Burst {
		r.steps = 1
	}
	if cfg.Enabled {
		r.stepAt = now.Add(roundEvery)
	}
	if cfg.ResetEvery > 0 {
		r.resetAt = now.Add(cfg.ResetEvery)
	}
}

// failed takes an error of the panel, and returns only one that ends the session.
// After any other, no key stays down and an init is planned.
func (s *session) failed(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.As(err, new(fatal)):
		return err
	case s.strict || errors.Is(err, unix.ENODEV) || errors.Is(err, unix.EBADF) || errors.Is(err, fs.ErrClosed):
		return fmt.Errorf("use the panel: %w", err) // the lines themselves are gone
	}
	r, now := &s.repair, time.Now()
	switch initFailed := !s.screen.up; {
	case initFailed && !r.missing:
		r.missing = true
		s.log.Error("the panel is missing; trying again until it answers", "cause", err)
		s.tellMissing(true)
	case !initFailed && now.Sub(r.warnedAt) >= warnEvery:
		r.warnedAt = now
		s.log.Warn("the panel has failed; initialising it again", "cause", err)
	}
	if now.Sub(r.failedAt) >= steadyAfter {
		r.backOff = 0
	}
	r.trouble, r.failedAt, r.retryAt = err, now, r.triedAt.Add(r.backOff)
	r.backOff = min(max(2*r.backOff, firstBackOff), lastBackOff)
	s.screen.up = false
	return s.input.mute(s.input.held)
}

func (s *session) tellMissing(missing bool) {
	if s.opts.Missing != nil {
		s.opts.Missing(missing)
	}
}

// revive initialises the chip, if that is needed and its time has come.
func (s *session) revive() error {
	r := &s.repair
	if s.screen.up || time.Now().Before(r.retryAt) {
		return nil
	}
	first := !r.started
	r.started = true
	err := s.screen.restore(first)
	if err == nil {
		err = s.restoreLayer()
	}
	r.triedAt = time.Now()
	if err != nil {
		return err
	}
	if r.missing {
		s.log.Info("the panel is back")
	}
	if r.missing || first {
		s.tellMissing(false)
	}
	if r.trouble != nil {
		r.recoveries++
	}
	r.trouble, r.missing = nil, false
	r.plan(s.cfg.Repair, time.Now())
	s.input.restart()
	if s.cfg.Repair.Enabled {
		return s.testInterrupt()
	}
	return nil
}

// reset starts a healthy chip over. It does so in one go, so that no request and
// no stop finds the panel down.
func (s *session) reset() error {
	s.screen.up, s.repair.retryAt = false, time.Time{}
	if err := s.revive(); err != nil {
		return err
	}
	return s.show(time.Now())
}

// tend does the background repair that is due.
func (s *session) tend() error {
	r, now := &s.repair, time.Now()
	s.judgeInterrupt(now)
	if due(r.resetAt, now) {
		if !s.input.held {
			return s.reset()
		}
		r.resetAt = now.Add(time.Second)
	}
	// Steps that a long update has held up are made good, as far as one round.
	if due(r.stepAt, now.Add(-roundEvery)) {
		r.stepAt = now.Add(-roundEvery)
	}
	for due(r.stepAt, now) {
		r.stepAt = r.stepAt.Add(roundEvery / time.Duration(r.steps))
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
	chip, ok := s.screen.panel.Display.(chips.Repairer)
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
