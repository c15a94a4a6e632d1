package plan

import (
	"time"

	"raiofb/chips"
)

// CheckPart refuses a part that is not one of so many.
func CheckPart(part, parts int) error {
	const maxParts = 1 << 14 // keeps n*part inside 32 bits
	if part < 0 || part >= parts || parts > maxParts {
		return chips.Refusef("there is no part %d of %d to scrub", part, parts)
	}
	return nil
}

// Span is the addresses From <= addr < To.
type Span struct{ From, To int }

// Scrub is one step of a round, after which no damage in a page can reach the glass.
//
// The page is cut into lengths of Picture bytes, and the step has the same part of each.
// So a byte has its turn once a round however the picture moves, and all steps over a
// still picture are equally long.
type Scrub struct {
	Part, Parts int // as CheckPart allows
	Picture     int
	// Shown is the memory that is on the glass. It is sent again.
	Shown []Span
	// KeepHidden has what is trusted of the rest sent again too. Otherwise that is doubted.
	KeepHidden bool
}

// Scrub takes a step. Pause is as for Update.
func (p *Planner) Scrub(page *Page, s Scrub, pause func() error) error {
	for start := 0; start < len(page.data); start += s.Picture {
		from := start + s.Picture*s.Part/s.Parts
		to := min(start+s.Picture*(s.Part+1)/s.Parts, len(page.data))
		for from < to {
			end, send := s.nextSpan(page, from, to)
			if !send {
				page.Doubt(from, end)
			} else if err := p.Send(page, from, page.data[from:end], pause); err != nil {
				return err
			}
			from = end
		}
	}
	return nil
}

// nextSpan returns how far, up to limit, the bytes from addr on fare alike, and whether
// they are to be sent.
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
	// keptRounds is about ten minutes of the daemon's rounds.
	keptRounds = 14
	// maxHiddenTime is the most bus time that memory out of sight may add to a round.
	maxHiddenTime = 150 * time.Millisecond
)

// Upkeep decides whether repair keeps memory that is out of sight.
//
// Keeping it spares an update the bytes that repair would else have doubted, but costs
// more cycles in all. So it is done only on a quick bus, and only for some rounds after
// that memory has last been of use.
type Upkeep struct {
	allowed    bool
	roundsLeft int // that are left
}

// NewUpkeep is for a panel with so many bytes out of sight.
func NewUpkeep(port chips.Port, p chips.Panel, hidden int) Upkeep {
	return Upkeep{allowed: !p.DropSpare && time.Duration(hidden)*port.Times.Data <= maxHiddenTime}
}

// Used says that memory has been cleared, or that a different part of it is shown.
func (u *Upkeep) Used() { u.roundsLeft = keptRounds }

// Step is called for each step of a round, and returns its KeepHidden.
func (u *Upkeep) Step(part int) bool {
	if part == 0 {
		u.roundsLeft = max(u.roundsLeft-1, 0)
	}
	return u.Keeps()
}

// Keeps reports whether that memory is kept now.
func (u *Upkeep) Keeps() bool { return u.allowed && u.roundsLeft > 0 }
