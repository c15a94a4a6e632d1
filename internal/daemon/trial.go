package daemon

import (
	"errors"
	"fmt"
	"slices"

	"raiofb/internal/control"
	"raiofb/internal/pattern"
	"raiofb/internal/textfile"
)

// A trial of a setting has exclusive use of the chip, with an init before it and another after
// it. Keys, touch, levels and pins go on working. Frames, repair, sleep and what clients have
// put on the glass wait until the trial ends.

// TrySetting implements control.Trier.
func (l *loan) TrySetting(name string) error {
	return l.call(func(s *session) error {
		if s.borrower() != l {
			return errors.New("the glass has not been borrowed")
		}
		trial, found := pattern.FindTrial(name)
		if !found {
			return fmt.Errorf("there is no trial of %q", textfile.Excerpt(name))
		}
		show, err := trial.Prepare(s.cfg.Panel.Chip, s.panel.Display, s.cfg.Picture)
		if err != nil {
			return err
		}
		l.trial = show
		return s.resetOnRequest()
	})
}

// inTrial reports whether a trial is running.
func (s *session) inTrial() bool {
	l := s.borrower()
	return l != nil && l.trial != nil
}

// showTrial puts the trial on a chip that has just been initialised.
func (s *session) showTrial() error {
	s.pending.snapshot = true
	return s.borrower().trial(s.pause)
}

// endTrial ends the trial of loan l, if it has one.
func (s *session) endTrial(l *loan) {
	if l.trial != nil {
		l.trial = nil
		s.requireInit()
	}
}

// checkAllowedInTrial refuses a request that would disturb a running trial.
func (s *session) checkAllowedInTrial(op string) error {
	conflicting := []string{control.OpSleep, control.OpIcon, control.OpPicture, control.OpMessage, control.OpEffects, control.OpRegister}
	if s.inTrial() && slices.Contains(conflicting, op) {
		return errors.New("raiofb pattern is trying a setting on the panel; end that first")
	}
	return nil
}
