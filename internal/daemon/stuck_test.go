package daemon_test

import (
	"context"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

// A stuckContact is a contact that stays closed.
type stuckContact struct {
	chip, name string
	set        func(r *rig, closed bool)
}

func setStuckKey(r *rig, closed bool) { r.Press(3, 3, closed) }
func setStuckPin(r *rig, closed bool) { r.Must(r.Module.SetPin(5, !closed)) }
func setStuckTouch(r *rig, closed bool) {
	if closed {
		r.TouchDot(image.Pt(1, 1))
	} else {
		r.Must(r.Module.Lift())
	}
}

// eachStuckContact runs a test with a contact that has just closed, with INT and without.
func eachStuckContact(t *testing.T, more string, test func(r *rig, c stuckContact)) {
	for _, c := range []stuckContact{
		{"ra8806", "keys[3][3] KEY_Z", setStuckKey}, {"ra8806a", "keys[3][3] KEY_Z", setStuckKey}, {"ra8803", "keys[3][3] KEY_Z", setStuckKey},
		{"ra8816", "keys[3][3] KEY_Z", setStuckKey}, {"ra8816", "io5 KEY_F1", setStuckPin}, {"ra8806", "touch", setStuckTouch}, {"ra8803", "touch", setStuckTouch},
	} {
		for _, lines := range []gpio.Signals{gpio.Reset | gpio.Int, gpio.Reset} {
			m := daemontest.DefaultModule(c.chip, lines)
			m.Size = "128x64"
			m.More = more
			if m.Chip.Pins != 0 {
				m.More += "\n[pins]\nio5 = \"KEY_F1\""
			}
			t.Run(m.String()+","+c.name, func(t *testing.T) {
				t.Parallel()
				daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
					c.set(r, true)
					r.Advance(shortWait)
					if r.Events.Take() == "" {
						r.Fatal("the contact gave no event")
					}
					test(r, c)
				})
			})
		}
	}
}

func wantStuck(r *rig, want ...string) {
	r.Helper()
	if got := r.Status().Stuck; !slices.Equal(got, want) {
		r.Fatalf("stuck: %q, want %q", got, want)
	}
}

func TestAStuckContactLeavesTheOthersWorking(t *testing.T) {
	interruptions := map[string]func(r *rig){
		"repair": func(r *rig) {
			r.Must(r.Module.Inject(emu.BrownOut{}))
			r.Advance(4 * time.Second)
			r.Module.ForgetViolations()
		},
		"reset": func(r *rig) { r.MustDo(request{Op: control.OpReset}) },
		"sleep": func(r *rig) {
			r.MustDo(request{Op: control.OpSleep})
			r.Advance(4 * time.Second)
			wantSleep(r, "asked")
			tap(r)
		},
		"blanking": func(r *rig) {
			r.App.Blank(true)
			r.Advance(shortWait)
			wantSleep(r, "blanked")
			r.App.Blank(false)
		},
		"loan": func(r *rig) {
			loan, err := r.Daemon.Lend(context.Background(), true)
			r.Must(err)
			r.Must(loan.Close())
		},
	}
	eachStuckContact(t, "", func(r *rig, c stuckContact) {
		for name, interrupt := range interruptions {
			r.Logf("next is %s", name)
			interrupt(r)
			r.Advance(3 * time.Second)
			if events := r.Events.Take(); r.Events.Down() != 0 || strings.Contains(events, ",") {
				r.Fatalf("events: %q, want at most a release", events)
			}
			wantSleep(r, "")
			wantStuck(r, c.name)
			tap(r)
			wantEvents(r, "KEY_A 1, KEY_A 0")
		}
		c.set(r, false)
		wantEvents(r, "")
		wantStuck(r)
		c.set(r, true)
		r.Advance(shortWait)
		if r.Events.Down() != 1 {
			r.Error("once it has opened, the contact does not work again")
		}
	})
}

func TestAStuckContactDoesNotPreventIdleSleep(t *testing.T) {
	eachStuckContact(t, "[sleep]\nafter = \"2s\"", func(r *rig, c stuckContact) {
		r.Advance(8 * time.Second) // so far it may be a finger
		wantSleep(r, "")
		wantStuck(r)
		r.Advance(3 * time.Second)
		wantSleep(r, "idle")
		wantStuck(r, c.name)
		if logged := r.Log.Count("stays closed"); logged != 1 || r.Events.Down() != 0 {
			r.Errorf("it is logged %d times, and %d keys are down", logged, r.Events.Down())
		}
		tap(r)
		wantSleep(r, "")
		r.Advance(3 * time.Second)
		wantSleep(r, "idle")
	})
}

func TestAStuckContactDoesNotPreventThePeriodicReset(t *testing.T) {
	eachStuckContact(t, "[repair]\nreset_every = \"10s\"", func(r *rig, _ stuckContact) {
		before := r.Module.Stats().Resets
		r.Advance(35 * time.Second)
		if resets := r.Module.Stats().Resets - before; resets != 3 {
			r.Errorf("%d resets in 35 s", resets)
		}
		if events := r.Events.Take(); r.Events.Down() != 0 || strings.Contains(events, ",") {
			r.Errorf("events: %q, want one release", events)
		}
	})
}

func TestThePeriodicResetWaitsForAKeyInUse(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "[repair]\nreset_every = \"10s\"")}, func(r *rig) {
		before := r.Module.Stats().Resets
		r.Advance(9 * time.Second)
		r.Press(0, 0, true)
		r.Advance(4 * time.Second)
		wantEvents(r, "KEY_A 1")
		r.Press(0, 0, false)
		r.Advance(1500 * time.Millisecond)
		if resets := r.Module.Stats().Resets - before; resets != 1 {
			r.Errorf("%d resets after the release", resets)
		}
	})
}

func TestAShortTapArrivesBesideAStuckContact(t *testing.T) {
	eachStuckContact(t, "", func(r *rig, _ stuckContact) {
		r.Advance(11 * time.Second)
		for i := range 10 {
			r.Press(0, 0, true)
			r.Advance(50 * time.Millisecond)
			r.Press(0, 0, false)
			r.Advance(time.Duration(i) * 13 * time.Millisecond)
			wantEvents(r, "KEY_A 1, KEY_A 0")
		}
	})
}

func TestALongPressIsNotTakenForAStuckKey(t *testing.T) {
	m := daemontest.DefaultModule("ra8806a", gpio.Reset|gpio.Int)
	m.Size = "128x64"
	m.Keypad = "long_press = \"15s\"\n[keypad.long]\nA = \"POWER\""
	m.More = "[sleep]\nafter = \"2s\""
	daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
		r.Press(0, 0, true)
		r.Advance(15 * time.Second)
		wantEvents(r, "KEY_POWER 1")
	})
}

// lateKeys is a driver whose chip reports no key for a while after it has started or woken.
type lateKeys struct {
	chips.Display
	chips.Sleeper
	delay time.Duration
	until time.Time
}

func (l *lateKeys) Init() error {
	err := l.Display.Init()
	l.until = time.Now().Add(l.delay)
	return err
}

func (l *lateKeys) Poll() (chips.Input, error) {
	in, err := l.Display.(chips.Poller).Poll()
	if in.Woke {
		l.until = time.Now().Add(l.delay)
	}
	if time.Now().Before(l.until) {
		in.Keys = 0
		in.Again = true
	}
	return in, err
}

func TestAKeyThatTheChipReportsLateIsStillIgnored(t *testing.T) {
	m := daemontest.DefaultModule("ra8806a", gpio.Reset|gpio.Int)
	m.Size = "128x64"
	m.Keypad = `debounce = "160ms"`
	s := setup{Config: m.Config()}
	s.Wrap = func(d chips.Display) chips.Display {
		return &lateKeys{Display: d, Sleeper: d.(chips.Sleeper), delay: 220 * time.Millisecond}
	}
	daemontest.Run(t, s, func(r *rig) {
		r.MustDo(request{Op: control.OpSleep})
		r.Advance(time.Second)
		r.Press(0, 0, true)
		r.Advance(time.Second)
		wantSleep(r, "")
		wantEvents(r, "")
		r.MustDo(request{Op: control.OpReset})
		r.Advance(time.Second)
		wantEvents(r, "")
	})
}

func TestAStuckKeyThatOthersHideStaysIgnored(t *testing.T) {
	for _, chip := range []string{"ra8806", "ra8803", "ra8816"} {
		for name, hide := range map[string]func(r *rig){
			"a key held over a reset": func(r *rig) {
				r.Press(0, 0, true)
				r.Advance(shortWait)
				r.MustDo(request{Op: control.OpReset})
			},
			"three keys": func(r *rig) {
				for in := range 3 {
					r.Press(0, in, true)
					r.Advance(shortWait)
				}
			},
		} {
			t.Run(chip+","+name, func(t *testing.T) {
				daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) {
					setStuckKey(r, true)
					r.Advance(shortWait)
					r.MustDo(request{Op: control.OpReset})
					r.Events.Take()
					hide(r)
					r.Advance(time.Second)
					for in := range 3 {
						r.Press(0, in, false)
					}
					r.Advance(time.Second)
					if events := r.Events.Take(); strings.Contains(events, "KEY_Z") || r.Events.Down() != 0 {
						r.Errorf("events: %q", events)
					}
					wantStuck(r, "keys[3][3] KEY_Z")
				})
			})
		}
	}
}

func TestTwoStuckKeysLeaveTheOthersWorking(t *testing.T) {
	for _, chip := range []string{"ra8806", "ra8816"} {
		t.Run(chip, func(t *testing.T) {
			daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) {
				setStuckKey(r, true)
				r.Advance(3 * time.Second)
				r.Press(0, 1, true)
				r.Advance(3 * time.Second)
				r.Must(r.Module.Inject(emu.BrownOut{}))
				r.Advance(5 * time.Second)
				r.Module.ForgetViolations()
				r.Events.Take()
				wantStuck(r, "keys[0][1] KEY_B", "keys[3][3] KEY_Z")
				tap(r)
				wantEvents(r, "KEY_A 1, KEY_A 0")
			})
		})
	}
}

// An RA8803 reports lines, and these two keys could as well be the other two corners.
func TestKeysThatTheChipCannotTellApartShowInTheStatus(t *testing.T) {
	s := setup{Config: smallConfig("ra8803", "")}
	s.Before = func(r *rig) {
		r.Press(0, 1, true)
		r.Press(3, 3, true)
	}
	daemontest.Run(t, s, func(r *rig) {
		r.Advance(11 * time.Second)
		wantEvents(r, "")
		wantStuck(r, "more keys than the chip can tell apart")
		r.Press(0, 1, false)
		r.Press(3, 3, false)
		r.Advance(shortWait)
		wantStuck(r)
	})
}
