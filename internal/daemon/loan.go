package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/queue"
)

// loanTimeout bounds a borrower's wait for the bus.
const loanTimeout = 30 * time.Second

// loan is a control.Loan within the daemon's process.
type loan struct {
	daemon    *Daemon
	exclusive bool
	readings  chan chips.Input               // closed when the loan ends
	picture   *chips.Bitmap                  // owned by the session's goroutine, as is trial
	trial     func(pause func() error) error // shows the trial of a setting, if one is on
}

// Lend implements control.Handler.
func (d *Daemon) Lend(ctx context.Context, exclusive bool) (control.Loan, error) {
	l := &loan{daemon: d, exclusive: exclusive, readings: make(chan chips.Input, 256)}
	err := d.call(ctx, func(s *session) error {
		switch {
		case ctx.Err() != nil: // the caller has gone, so nothing would end the loan
			return ctx.Err()
		case s.state == missing:
			return fmt.Errorf("the panel is not answering: %w", s.repair.failure)
		case exclusive && s.borrower() != nil:
			return errors.New("another command has the panel; end that one first")
		}
		s.loans = append(s.loans, l)
		if !exclusive {
			return nil
		}
		s.sleep.wake()
		return s.releaseInput()
	})
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func (l *loan) call(do func(*session) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), loanTimeout)
	defer cancel()
	return l.daemon.call(ctx, do)
}

func (l *loan) Show(b *chips.Bitmap) error {
	return l.call(func(s *session) error {
		if s.borrower() != l {
			return errors.New("the glass has not been borrowed")
		}
		if err := s.checkSize(b); err != nil {
			return err
		}
		s.endTrial(l)
		l.picture = s.toBitmap(b)
		s.pending.draw = true
		s.sleep.wake()
		return nil
	})
}

// TryContrast implements control.Dimmer.
func (l *loan) TryContrast(percent int) error {
	return l.call(func(s *session) error {
		if s.borrower() != l {
			return errors.New("the glass has not been borrowed")
		}
		if err := s.checkLevel(control.OpContrast, percent, s.cfg.Contrast.Present); err != nil {
			return err
		}
		s.settings.trialContrast = &percent
		s.pending.contrast = true
		s.sleep.wake()
		return nil
	})
}

func (l *loan) Next(ctx context.Context) (chips.Input, error) {
	select {
	case in, open := <-l.readings:
		if open {
			return in, nil
		}
	case <-l.daemon.stopped:
	case <-ctx.Done():
		return chips.Input{}, ctx.Err()
	}
	return chips.Input{}, errStopped
}

func (l *loan) Close() error {
	err := l.call(func(s *session) error {
		s.endLoans(func(other *loan) bool { return other == l })
		return nil
	})
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}

// borrower returns the exclusive loan, or nil.
func (s *session) borrower() *loan {
	for _, l := range s.loans {
		if l.exclusive {
			return l
		}
	}
	return nil
}

// sendToLoans queues a reading for each loan, unless it repeats the last one and has no touch.
func (s *session) sendToLoans(in chips.Input) {
	if last := s.input.last; !in.Touched && !last.Touched && in.Keys == last.Keys && in.Pins == last.Pins {
		return
	}
	for _, l := range s.loans {
		queue.Push(l.readings, in)
	}
}

// endLoans ends the loans that match. If the exclusive loan is among them, apps get the glass
// back, and get each closed contact back once it has opened.
func (s *session) endLoans(match func(*loan) bool) {
	if l := s.borrower(); l != nil && match(l) {
		s.endTrial(l)
		s.pending.contrast = s.pending.contrast || s.settings.trialContrast != nil
		s.settings.trialContrast = nil
		s.pending.draw = true
		s.sleep.lastUse = time.Now()
		s.input.contacts.IgnoreClosed()
	}
	for _, l := range s.loans {
		if match(l) {
			close(l.readings)
		}
	}
	s.loans = slices.DeleteFunc(s.loans, match)
}
