package input

import (
	"fmt"
	"image"
	"time"

	"raiofb/chips"
)

const (
	pinCount = len(Keymap{}.Pins)
	// touchContact comes after the switches of the matrix and the pins.
	touchContact = matrixSize + pinCount
	// minPenMove is the least move, in raw counts, that distinguishes a finger or a pen from a
	// bezel that presses on the panel. It is about ten dots.
	minPenMove = 32
)

// Contacts filters a chip's readings before they reach apps. It removes the contacts that are
// being ignored, each independently of the others, and distinguishes a stuck contact from one
// that is in use. A contact is a switch of the matrix, a key pin, or the touch panel as a
// whole.
type Contacts struct {
	// Settle is how long a chip may take to report a closed contact, after it has
	// woken or been initialised. An ignored contact counts again once it has been
	// open for that long.
	Settle time.Duration
	// StuckAfter is how long a contact must stay closed, and a touch in one place,
	// to be taken for stuck.
	StuckAfter time.Duration

	all            [touchContact + 1]contactState
	touchAt        image.Point // where the touch has been since its closedAt
	settledAt      time.Time   // after the last Restart
	ignoreNewUntil time.Time
	partialSince   time.Time // zero unless the last reading may have lacked keys
	partialStuck   bool      // readings have been partial for StuckAfter
}

type contactState struct {
	closed, ignored, stuck bool
	closedAt, openedAt     time.Time
}

// Change is what a reading means for a panel that sleeps, or may go to sleep.
type Change struct {
	Used  bool // a contact that is not ignored has closed, moved or opened
	Stuck bool // a contact has just been closed for StuckAfter
}

// Step takes a reading, and returns it without the contacts that are ignored.
func (c *Contacts) Step(now time.Time, in chips.Input) (chips.Input, Change) {
	change := Change{Stuck: c.trackPartial(now, in.Partial)}
	for i := range c.all {
		s := &c.all[i]
		closed := isClosed(&in, i)
		if !closed && !s.closed && !s.ignored {
			continue
		}
		hidden := in.Partial && i < matrixSize && s.ignored && s.closed
		closed = closed || hidden
		moved := i == touchContact && closed && c.trackTouch(image.Pt(in.X, in.Y))
		changed := closed != s.closed || moved
		switch {
		case closed && !s.closed && !s.ignored:
			*s = contactState{closedAt: now, ignored: now.Before(c.ignoreNewUntil)}
		case moved:
			s.closedAt = now
			s.stuck = false
		case !closed && s.closed:
			s.openedAt = now
		}
		s.closed = closed
		if closed && !s.stuck && now.Sub(s.closedAt) >= c.StuckAfter {
			s.stuck = true
			change.Stuck = true
		}
		if !s.ignored {
			change.Used = change.Used || changed
			continue
		}
		removeContact(&in, i)
		if !closed && now.Sub(s.openedAt) >= c.Settle && !now.Before(c.settledAt) {
			*s = contactState{}
		}
	}
	return in, change
}

// trackPartial reports whether readings have just been partial for StuckAfter.
func (c *Contacts) trackPartial(now time.Time, partial bool) bool {
	wasStuck := c.partialStuck
	switch {
	case !partial:
		c.partialSince = time.Time{}
	case c.partialSince.IsZero():
		c.partialSince = now
	}
	c.partialStuck = partial && now.Sub(c.partialSince) >= c.StuckAfter
	return c.partialStuck && !wasStuck
}

// trackTouch reports whether the touch has moved by minPenMove or more, and then records its
// new position.
func (c *Contacts) trackTouch(p image.Point) bool {
	d := p.Sub(c.touchAt)
	if max(d.X, -d.X, d.Y, -d.Y) < minPenMove {
		return false
	}
	c.touchAt = p
	return true
}

func isClosed(in *chips.Input, i int) bool {
	switch {
	case i == touchContact:
		return in.Touched
	case i >= matrixSize:
		return in.Pins>>(i-matrixSize)&1 != 0
	}
	return in.Keys>>i&1 != 0
}

func removeContact(in *chips.Input, i int) {
	switch {
	case i == touchContact:
		in.Touched = false
	case i >= matrixSize:
		in.Pins &^= 1 << (i - matrixSize)
	default:
		in.Keys &^= 1 << i
	}
}

// IgnoreClosed ignores each contact that is closed now, until it has opened.
func (c *Contacts) IgnoreClosed() {
	for i := range c.all {
		c.all[i].ignored = c.all[i].ignored || c.all[i].closed
	}
}

// IgnoreWaking is IgnoreClosed for the contact that has woken a chip, which may
// report it only later.
func (c *Contacts) IgnoreWaking(now time.Time) {
	c.IgnoreClosed()
	c.ignoreNewUntil = now.Add(c.Settle)
}

// Restart says that the chip has just been initialised or woken, so that closed
// contacts may be missing from its first readings.
func (c *Contacts) Restart(now time.Time) {
	c.settledAt = now.Add(c.Settle)
	if now.Before(c.ignoreNewUntil) {
		c.ignoreNewUntil = c.settledAt
	}
}

// InUse reports whether a contact is closed that is neither ignored nor stuck.
func (c *Contacts) InUse() bool {
	for i := range c.all {
		if s := &c.all[i]; s.closed && !s.ignored && !s.stuck {
			return true
		}
	}
	return false
}

// AtRest reports whether every contact is known to be open. Until then, Step must
// go on being called.
func (c *Contacts) AtRest(now time.Time) bool {
	for i := range c.all {
		if s := &c.all[i]; s.closed || s.ignored {
			return false
		}
	}
	return c.partialSince.IsZero() && !now.Before(c.settledAt)
}

// Stuck names the closed contacts that are ignored or stuck, with their keys in m,
// which may be nil.
func (c *Contacts) Stuck(m *Keymap) (names []string) {
	for i, s := range c.all {
		if s.closed && (s.ignored || s.stuck) {
			names = append(names, contactName(i, m))
		}
	}
	if c.partialStuck {
		names = append(names, "more keys than the chip can tell apart")
	}
	return names
}

func contactName(i int, m *Keymap) string {
	if i == touchContact {
		return "touch"
	}
	if m == nil {
		m = &Keymap{}
	}
	name := fmt.Sprintf("keys[%d][%d]", i/8, i%8)
	key := m.Keys[i/8%8][i%8]
	if i >= matrixSize {
		name = fmt.Sprintf("io%d", i-matrixSize)
		key = m.Pins[i-matrixSize]
	}
	if key == 0 {
		return name
	}
	return name + " " + key.String()
}
