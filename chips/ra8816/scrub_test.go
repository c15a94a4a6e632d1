package ra8816_test

import (
	"reflect"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

// scrubRound returns the time that a round of so many parts takes, and how many
// of the parts sent anything.
func (r *rig) scrubRound(parts int) (took time.Duration, used int) {
	r.t.Helper()
	for part := range parts {
		began := r.now()
		r.must(r.Scrub(part, parts, nil))
		if r.now() != began {
			took += r.now() - began
			used++
		}
	}
	return took, used
}

func TestAnyNumberOfPartsMendsEverything(t *testing.T) {
	for _, m := range []*chips.Message{nil, {Text: "a中\nb", Y: 3, Cursor: chips.Steady, Pattern: 0x11}} {
		for _, parts := range []int{1, 7, 120, 5000} {
			r := start(t, size(132, 48), writeOnly)
			r.draw(r.noise(1))
			r.must(r.SetIcon(131, true))
			r.must(r.SetMessage(m))
			glass, state := r.module.Glass(), r.module.State()
			r.must(r.module.Inject(emu.BrownOut{LoseMemory: true}))
			r.module.Wait(time.Second)
			r.must(r.Refresh())
			_, used := r.scrubRound(parts)
			if !reflect.DeepEqual(r.module.Glass(), glass) || !reflect.DeepEqual(r.module.State(), state) {
				t.Errorf("%d parts leave damage; with a message: %v", parts, m != nil)
			}
			if rows, iconBytes := 48, 17; used > rows+iconBytes {
				t.Errorf("%d of %d parts used the bus; with a message: %v", used, parts, m != nil)
			}
			r.module.ForgetViolations()
		}
	}
}

func TestManyPartsCostLittleMoreThanFew(t *testing.T) {
	r := start(t, bus(gpio.ThreeWire, 0), size(132, 64), writeOnly) // each row needs a move anyway
	r.draw(r.noise(1))
	few, _ := r.scrubRound(15)
	many, _ := r.scrubRound(120)
	if many > few+few/50 {
		t.Errorf("120 parts take %v, and 15 take %v", many, few)
	}
}
