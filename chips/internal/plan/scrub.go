package plan

import (
	"time"

	"raiofb/chips"
)

// CheckPart refuses a part outside 0 <= part < parts, and too large a number of parts.
func CheckPart(part, parts int) error {
	const maxParts = 1 << 14 // keeps n*part inside 32 bits
	if part < 0 || part >= parts || parts > maxParts {
		return chips.Refusef("there is no part %d of %d to scrub", part, parts)
	}
	return nil
}

// Span is the addresses From <= addr < To.
type Span struct{ From, To int }

// Scrub describes one step of a round of repair. After a whole round, each byte of the page
// has been rewritten or marked as untrusted, so no earlier damage can reach the glass.
//
// The page is divided into sections of Picture bytes, and a step covers the same part of each
// section. So every byte is covered once a round however the picture moves, and all steps take
// equally long while it stays still.
type Scrub struct {
	Part, Parts int // as CheckPart allows
	Picture     int
	// Shown is the memory that is on the glass. It is sent again.
	Shown []Span
	// KeepHidden makes the step also resend the trusted bytes outside Shown. Without it, they
	// are marked as untrusted.
	KeepHidden bool
}

// Scrub performs the step s. It calls pause as Update does.
func (p *Planner) Scrub(page *Page, s Scrub, pause func() error) error {
	for start := 0; start < len(page.data); start += s.Picture {
		from := start + s.Picture*s.Part/s.Parts
		to := min(start+s.Picture*(s.Part+1)/s.Parts, len(page.data))
		for from < to {
			end, send := s.nextSpan(page, from, to)
			if !send {
				page.Invalidate(from, end)
			} else if err := p.Send(page, from, page.data[from:end], pause); err != nil {
				return err
			}
			from = end
		}
	}
	return nil
}

// nextSpan returns the end, at most limit, of the bytes from addr on that are all treated the
// same way, and whether they are to be sent.
func (s *Scrub) nextSpan(page *Page, addr, limit int) (end int, send bool) {
	end = limit
	for _, shown := range s.Shown {
		if shown.From <= addr && addr < shown.To {
			return min(limit, shown.To), true
		}
		if addr < shown.From {
			end = min(end, shown.From)
		}
	}
	switch {
	case !s.KeepHidden:
		return end, false
	case page.Trusted(addr):
		return min(end, page.untrusted[:end/groupSize+1].next(addr)), true
	}
	return min(end, page.untrusted.nextAbsent(addr)), false
}

const (
	// keptRounds is how many rounds hidden memory is kept for after its last use. That is
	// about ten minutes in the daemon.
	keptRounds = 14
	// maxHiddenTime is the most bus time that rewriting hidden memory may add to a round.
	maxHiddenTime = 150 * time.Millisecond
)

// HiddenPolicy decides whether repair keeps hidden memory, which is not on the glass, by rewriting
// it. The alternative is to mark it as untrusted.
//
// Keeping it saves a later update from resending those bytes, but costs more cycles in total.
// So it is done only on a fast bus, and only for some rounds after that memory was last used.
type HiddenPolicy struct {
	allowed    bool
	roundsLeft int
}

// NewHiddenPolicy returns the HiddenPolicy for a panel with the given bytes of hidden memory.
func NewHiddenPolicy(port chips.Port, p chips.Panel, hidden int) HiddenPolicy {
	return HiddenPolicy{allowed: !p.DropSpare && time.Duration(hidden)*port.Times.Data <= maxHiddenTime}
}

// Used records that memory has been cleared, or that a different part of it is shown.
func (u *HiddenPolicy) Used() { u.roundsLeft = keptRounds }

// Step must be called for each step of a round. It returns the step's Scrub.KeepHidden.
func (u *HiddenPolicy) Step(part int) bool {
	if part == 0 {
		u.roundsLeft = max(u.roundsLeft-1, 0)
	}
	return u.Keeps()
}

// Keeps reports whether hidden memory is being kept.
func (u *HiddenPolicy) Keeps() bool { return u.allowed && u.roundsLeft > 0 }
