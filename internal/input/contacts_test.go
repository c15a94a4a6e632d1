package input

import (
	"slices"
	"testing"
	"time"

	"raiofb/chips"
)

// contactRig steps a Contacts at times in milliseconds.
type contactRig struct {
	*testing.T
	Contacts
}

func newContactRig(t *testing.T) *contactRig {
	return &contactRig{t, Contacts{Settle: 100 * time.Millisecond, StuckAfter: time.Second}}
}

func atMillisecond(ms int) time.Time { return time.UnixMilli(int64(ms)) }

func (r *contactRig) want(ms int, in, want chips.Input, wantChange Change) {
	r.Helper()
	got, change := r.Step(atMillisecond(ms), in)
	if got != want || change != wantChange {
		r.Fatalf("at %d ms: keys %x, pins %x, touched %v and %+v; want %x, %x, %v and %+v",
			ms, got.Keys, got.Pins, got.Touched, change, want.Keys, want.Pins, want.Touched, wantChange)
	}
}

var (
	allOpen   = chips.Input{}
	firstKey  = chips.Input{Keys: chips.Key(0, 0)}
	lastKey   = chips.Input{Keys: chips.Key(7, 7)}
	lastPin   = chips.Input{Pins: 0x80}
	cornerPen = chips.Input{Touched: true}
	used      = Change{Used: true}
)

func TestOnlyTheContactsThatWereClosedAreIgnored(t *testing.T) {
	each := []chips.Input{firstKey, lastKey, {Pins: 1}, lastPin, cornerPen}
	for _, closed := range each {
		for _, other := range each {
			if other == closed {
				continue
			}
			r := newContactRig(t)
			r.want(0, closed, closed, used)
			r.IgnoreClosed()
			r.want(10, closed, allOpen, Change{})
			both := chips.Input{Keys: closed.Keys | other.Keys, Pins: closed.Pins | other.Pins, Touched: closed.Touched || other.Touched}
			r.want(20, both, other, used)
			r.want(30, closed, allOpen, used)
		}
	}
}

func TestAnIgnoredContactCountsAgainOnceItHasStayedOpen(t *testing.T) {
	r := newContactRig(t)
	r.want(0, lastKey, lastKey, used)
	r.IgnoreClosed()
	r.want(10, allOpen, allOpen, Change{})
	r.want(100, allOpen, allOpen, Change{})
	r.want(105, lastKey, allOpen, Change{}) // a bounce
	r.want(110, allOpen, allOpen, Change{})
	if r.AtRest(atMillisecond(110)) {
		t.Error("at rest, with a contact still ignored")
	}
	r.want(210, allOpen, allOpen, Change{})
	if !r.AtRest(atMillisecond(210)) {
		t.Error("not at rest")
	}
	r.want(220, lastKey, lastKey, used)
}

func TestAChipThatHasRestartedGetsTimeToReportAContact(t *testing.T) {
	r := newContactRig(t)
	r.want(0, lastKey, lastKey, used)
	r.IgnoreClosed()
	r.want(10, allOpen, allOpen, Change{})
	r.Restart(atMillisecond(500))
	r.want(500, allOpen, allOpen, Change{})
	r.want(590, lastKey, allOpen, Change{})
}

func TestTheContactThatWokeTheChipIsIgnoredEvenIfItIsLate(t *testing.T) {
	r := newContactRig(t)
	r.IgnoreWaking(atMillisecond(0))
	r.Restart(atMillisecond(50))
	r.want(140, lastKey, allOpen, Change{})
	r.want(150, chips.Input{Keys: lastKey.Keys | firstKey.Keys}, firstKey, used)
}

func TestAContactThatStaysClosedIsStuckButStillPasses(t *testing.T) {
	r := newContactRig(t)
	var keymap Keymap
	keymap.Pins[7] = 59
	all := chips.Input{Keys: chips.Key(2, 5), Pins: 0x80, Touched: true, X: 500}
	r.want(0, all, all, used)
	all.X += 10 // noise
	r.want(999, all, all, Change{})
	if !r.InUse() || r.Stuck(&keymap) != nil {
		t.Errorf("stuck too soon: %q", r.Stuck(&keymap))
	}
	r.want(1000, all, all, Change{Stuck: true})
	r.want(1010, all, all, Change{})
	if got := r.Stuck(&keymap); r.InUse() || !slices.Equal(got, []string{"keys[2][5]", "io7 KEY_F1", "touch"}) {
		t.Errorf("stuck: %q", got)
	}
	all.X += 50
	r.want(1020, all, all, used)
	if got := r.Stuck(nil); !r.InUse() || !slices.Equal(got, []string{"keys[2][5]", "io7"}) {
		t.Errorf("once the pen has moved, stuck: %q", got)
	}
}
