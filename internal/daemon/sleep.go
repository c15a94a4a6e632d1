package daemon

import (
	"bytes"
	"cmp"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
)

// The reasons for which a panel sleeps.
const (
	sleepIdle    = "idle"
	sleepBlanked = "blanked"
	sleepAsked   = "asked"
)

// blankedIdleTime is how long a panel that was woken stays awake while its framebuffer
// is still blanked, if it has no idle time of its own.
const blankedIdleTime = 30 * time.Second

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

func (p *sleepPolicy) shouldSleep() bool { return p.reason != "" }

func (p *sleepPolicy) wake() {
	p.reason = ""
	p.lastUse = time.Now()
}

// followFrame updates the reason to sleep for a new frame and its blanking.
func (p *sleepPolicy) followFrame(cfg config.Sleep, b *chips.Bitmap, blank bool) {
	wasBlank := p.blank
	p.blank = blank
	switch {
	case blank && !wasBlank:
		p.reason = sleepBlanked
	case !blank && wasBlank:
		p.wake()
	case !blank && cfg.After != 0 && cfg.DrawingWakes:
		changed := p.storePicture(b)
		if changed && p.reason != sleepAsked {
			p.wake()
		}
	}
}

// storePicture saves a copy of b, and reports whether it differs from the last copy.
func (p *sleepPolicy) storePicture(b *chips.Bitmap) bool {
	n := len(b.Pix)
	if len(p.last) >= n && bytes.Equal(p.last[:n], b.Pix) && bytes.Equal(p.last[n:], b.Fine) {
		return false
	}
	p.last = append(append(p.last[:0], b.Pix...), b.Fine...)
	return true
}

// idleAt returns the time at which the panel is to sleep for being idle, or zero.
func (s *session) idleAt() time.Time {
	after := s.cfg.Sleep.After
	if s.sleep.blank {
		after = cmp.Or(after, blankedIdleTime)
	}
	if after == 0 || s.sleep.shouldSleep() || s.borrower() != nil || s.input.contacts.InUse() {
		return time.Time{}
	}
	return s.sleep.lastUse.Add(after)
}
