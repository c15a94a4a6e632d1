package daemon

import (
	"bytes"
	"cmp"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
)

// Why a panel sleeps.
const (
	idle    = "idle"
	blanked = "blanked"
	asked   = "asked"
)

// blankAgain is how long a panel that was woken stays awake while its framebuffer
// is still blanked, if it has no idle time of its own.
const blankAgain = 30 * time.Second

// sleepPolicy decides whether the panel should sleep, and touches no hardware.
//
//	reason   begins with                  ends with
//	idle     the idle time                a change of picture, or a new [sleep]
//	blanked  a blanking of the source
//	asked    ctl sleep
//
// A key, a touch, an unblanking, a loan and a request that changes the panel end each of them.
type sleepPolicy struct {
	reason  string // empty while it should be awake
	lastUse time.Time
	blank   bool   // the framebuffer is blanked
	last    []byte // the picture's planes, kept only to see whether it changes
}

func (p *sleepPolicy) wanted() bool { return p.reason != "" }

func (p *sleepPolicy) wake() {
	p.reason = ""
	p.lastUse = time.Now()
}

// frame follows the framebuffer.
func (p *sleepPolicy) frame(cfg config.Sleep, b *chips.Bitmap, blank bool) {
	wasBlank := p.blank
	p.blank = blank
	switch {
	case blank && !wasBlank:
		p.reason = blanked
	case !blank && wasBlank:
		p.wake()
	case !blank && cfg.After != 0 && cfg.DrawingWakes:
		changed := p.remember(b)
		if changed && p.reason != asked {
			p.wake()
		}
	}
}

// remember keeps a picture, and reports whether it differs from the last.
func (p *sleepPolicy) remember(b *chips.Bitmap) bool {
	n := len(b.Pix)
	if len(p.last) >= n && bytes.Equal(p.last[:n], b.Pix) && bytes.Equal(p.last[n:], b.Fine) {
		return false
	}
	p.last = append(append(p.last[:0], b.Pix...), b.Fine...)
	return true
}

// idleAt returns when the panel will have been left alone for long enough, or zero.
func (s *session) idleAt() time.Time {
	after := s.cfg.Sleep.After
	if s.sleep.blank {
		after = cmp.Or(after, blankAgain)
	}
	if after == 0 || s.sleep.wanted() || s.borrower() != nil || s.input.contacts.InUse() {
		return time.Time{}
	}
	return s.sleep.lastUse.Add(after)
}
