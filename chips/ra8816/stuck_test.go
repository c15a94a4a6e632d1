package ra8816_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// contacts is a set of matrix keys and key pins.
type contacts struct {
	keys chips.Keys
	pins byte
}

func (c contacts) with(other contacts) contacts {
	return contacts{c.keys | other.keys, c.pins | other.pins}
}

func (r *rig) setContacts(c contacts, closed bool) {
	r.t.Helper()
	for n := range 20 {
		if c.keys&chips.Key(n/5, n%5) != 0 {
			r.must(r.module.SetKey(n/5, n%5, closed))
		}
	}
	for pin := range 8 {
		if c.pins>>pin&1 != 0 {
			r.must(r.module.SetPin(pin, !closed))
		}
	}
}

// watch fails unless each reading has the steady contacts, and no others but the changing ones.
func (h *host) watch(d time.Duration, steady, changing contacts) contacts {
	h.t.Helper()
	for end := h.now() + d; h.now() < end; h.module.Wait(6 * ms) {
		in := h.run(ms)
		if got := (contacts{in.Keys, in.Pins}); got.with(changing) != steady.with(changing) {
			h.t.Fatalf("%#x are closed, want %#x and perhaps %#x (%v)", got, steady, changing, in.Raw)
		}
	}
	return contacts{h.last.Keys, h.last.Pins}
}

// press closes and opens one contact beside a stuck one.
func (h *host) press(c, stuck contacts, asleep bool) {
	h.t.Helper()
	timeout := 60*ms + 3*h.spec.KeyScan.Debounce
	for _, closed := range []bool{true, false} {
		h.woke = false
		h.setContacts(c, closed)
		want := stuck
		if closed {
			want = stuck.with(c)
		}
		if got := h.watch(timeout, stuck, c); got != want || h.woke != (closed && asleep) {
			h.t.Fatalf("%#x closed: %v, asleep: %v; got %#x, woke: %v", c, closed, asleep, got, h.woke)
		}
	}
}

// checkStuck keeps one contact closed through repair, sleep and Init, and works the others.
func (h *host) checkStuck(stuck contacts, others []contacts) {
	h.t.Helper()
	for _, asleep := range []bool{false, true, false} {
		h.must(h.SetSleep(asleep))
		h.woke = false
		for round := range 2 {
			h.repair(round)
			h.last = h.poll()
			h.woke = h.woke || h.last.Woke
			h.watch(1100*ms, stuck, contacts{})
		}
		if h.woke || h.module.State().On == asleep {
			h.t.Fatalf("asleep: %v; woke: %v, %+v", asleep, h.woke, h.module.State())
		}
		for _, c := range others {
			if stuck.with(c) != stuck {
				h.press(c, stuck, asleep)
			}
		}
	}
	h.must(errors.Join(h.Init(), h.SetSleep(true)))
	h.last = h.poll()
	h.woke = h.last.Woke
	h.watch(100*ms, stuck, contacts{})
	if h.woke {
		h.t.Error("it woke the chip after Init")
	}
	h.setContacts(stuck, false)
	if got := h.watch(100*ms+2*h.spec.KeyScan.Debounce, contacts{}, stuck); got != (contacts{}) || h.woke {
		h.t.Errorf("once it is free: %#x, woke: %v", got, h.woke)
	}
	h.wantQuiet()
}

func TestAStuckContactHidesNoOther(t *testing.T) {
	all := []contacts{{pins: 0x02}, {pins: 0x40}}
	for n := range 20 {
		all = append(all, contacts{keys: chips.Key(n/5, n%5)})
	}
	for name, options := range map[string][]option{
		"manual":       {keypad},
		"no watch":     {keypad, assume("key_watch", 1)},
		"auto":         {autoKeys},
		"auto, 3-wire": {autoKeys, bus(gpio.ThreeWire, 0)},
		"auto, slow":   {autoKeys, slowestKeys},
		"auto only":    {autoKeys, assume("key_held", 1)},
	} {
		for _, stuck := range []contacts{{keys: chips.Key(0, 0)}, {keys: chips.Key(2, 3)}, {pins: 0x40}} {
			for _, beforeInit := range []bool{true, false} {
				t.Run(fmt.Sprint(name, stuck, beforeInit), func(t *testing.T) {
					h := host{rig: prepare(t, append(options, keyPins, size(16, 32))...)}
					h.setContacts(stuck, beforeInit)
					h.must(h.Init())
					h.last = h.poll()
					if beforeInit {
						h.press(all[10], stuck, false)
					}
					h.setContacts(stuck, true)
					h.watch(2*time.Second, contacts{}, stuck)
					others := all
					if name != "auto" && name != "manual" {
						others = all[:4]
					}
					if name == "no watch" {
						h.press(all[10], stuck, false)
						h.must(errors.Join(h.Init(), h.SetSleep(true)))
						if in := h.poll(); in.Woke || (contacts{in.Keys, in.Pins}) != stuck {
							t.Errorf("after Init: %+v", in)
						}
						return
					}
					h.checkStuck(stuck, others)
				})
			}
		}
	}
}

func TestATapOfAPinBesideAStuckOneWakes(t *testing.T) {
	r := start(t, keyPins)
	r.must(r.module.SetPin(6, false))
	r.poll()
	r.must(errors.Join(r.SetSleep(true), r.module.SetPin(1, false), r.module.SetPin(1, true)))
	if !r.poll().Woke || r.poll().Woke {
		t.Error("it did not wake the chip just once")
	}
}

// The datasheet does not say that the auto scan names a second key, and this chip's does not.
func TestAStuckKeyIsPassedOnAChipThatNamesOnlyTheFirst(t *testing.T) {
	var spy registers
	h := host{rig: start(t, autoKeys, tap(spy.tap))}
	stuck := contacts{keys: chips.Key(0, 3)}
	h.setContacts(stuck, true)
	h.watch(1100*ms, contacts{}, stuck)
	spy.answer = func(reg, value byte) byte {
		if reg == keyr && spy.last(keyr) == autoScan {
			return 0x23
		}
		return value
	}
	h.press(contacts{keys: chips.Key(3, 1)}, stuck, false)
}

func TestAManualScanThatDisagreesWithTheAutoScanIsNotUsed(t *testing.T) {
	var before byte
	for name, manual := range map[string]func(ksdr byte) byte{
		"inverted":     func(ksdr byte) byte { return ksdr ^ 0x1f },
		"all open":     func(ksdr byte) byte { return ksdr &^ 0x1f },
		"all closed":   func(ksdr byte) byte { return ksdr | 0x1f },
		"wrong strobe": func(ksdr byte) byte { return ksdr ^ 0x20 },
		"slow to settle": func(ksdr byte) byte {
			lingering := before & 0x1f
			before = ksdr
			return ksdr | lingering
		},
	} {
		for _, stuck := range []contacts{{keys: chips.Key(0, 0)}, {keys: chips.Key(3, 3)}} {
			t.Run(fmt.Sprint(name, stuck), func(t *testing.T) {
				var spy registers
				spy.answer = func(reg, value byte) byte {
					if reg == keyr && spy.last(keyr) != autoScan {
						return manual(value)
					}
					return value
				}
				before = 0
				h := host{rig: start(t, autoKeys, tap(spy.tap))}
				h.setContacts(stuck, true)
				h.watch(50*ms, contacts{}, stuck)
				h.checkStuck(stuck, []contacts{{keys: chips.Key(1, 1)}})
			})
		}
	}
}

// The auto scan starts afresh after the manual one, and has nothing to report.
func TestAKeyThatIsLetGoAsTheScanChangesIsNotLeftHeld(t *testing.T) {
	for _, key := range []contacts{{keys: chips.Key(0, 0)}, {keys: chips.Key(1, 4)}} {
		var spy registers
		h := host{rig: start(t, autoKeys, tap(spy.tap))}
		spy.answer = func(reg, value byte) byte {
			if reg == keyr && value&0x20 != 0 { // a long press
				h.setContacts(key, false)
			}
			return value
		}
		h.setContacts(key, true)
		if got := h.watch(1100*ms, contacts{}, key); got != (contacts{}) {
			t.Errorf("%#x is held", got)
		}
	}
}

// The bounce raises KI in the manual scan, and the auto scan then starts with a code of 0.
func TestABounceAtTheEndOfALongPressIsNotKeyZero(t *testing.T) {
	var spy registers
	h := host{rig: start(t, autoKeys, tap(spy.tap))}
	key := contacts{keys: chips.Key(3, 4)}
	h.setContacts(key, true)
	h.watch(1100*ms, contacts{}, key)
	h.setContacts(key, false)
	spy.answer = func(reg, value byte) byte {
		if reg == keyr {
			h.setContacts(key, true)
			h.setContacts(key, false)
		}
		return value
	}
	if got := h.watch(100*ms, contacts{}, key); got != (contacts{}) {
		t.Errorf("%#x is held", got)
	}
}
