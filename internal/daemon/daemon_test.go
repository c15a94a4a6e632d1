package daemon_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/calibrate"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/input"
)

type (
	rig     = daemontest.Rig
	setup   = daemontest.Setup
	request = control.Request
)

const moment = 200 * time.Millisecond

// small returns the config of a small panel with all of its chip's input.
func small(chip, more string) string {
	m := daemontest.Usual(chip, gpio.Reset|gpio.Int)
	m.Size, m.More = "128x64", more
	return m.Config()
}

func wantEvents(r *rig, want string) {
	r.Helper()
	r.Pass(moment)
	if got := r.Events.Take(); got != want {
		r.Fatalf("events: %q, want %q", got, want)
	}
}

func wantError(r *rig, err error, part string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		r.Fatalf("got %v, want an error with %q", err, part)
	}
}

func wantSleep(r *rig, reason string) {
	r.Helper()
	if got := r.Status().Sleep; got != reason || r.Module.State().On == (reason != "") {
		r.Fatalf("sleep is %q with the chip %+v, want %q", got, r.Module.State(), reason)
	}
}

func noise(r *rig) *image.Gray {
	picture := r.NewArtist(1).Noise()
	r.Show(picture)
	return picture
}

func tap(r *rig) {
	for _, down := range []bool{true, false} {
		r.Press(0, 0, down)
		r.Pass(2 * moment)
	}
}

func TestFastAppBuildsNoLag(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8835a", ""), PinCost: 34 * time.Microsecond}, func(r *rig) {
		artist, began := r.NewArtist(1), time.Now()
		picture := artist.Noise()
		r.Show(picture)
		frameTime := time.Since(began)
		for range 200 {
			picture = artist.Noise()
			r.App.Draw(picture)
			time.Sleep(frameTime / 20)
		}
		time.Sleep(2*frameTime + frameTime/5)
		if r.WantGlass(picture); r.Status().Frames > 20 {
			r.Errorf("%d frames were shown in the time of 13", r.Status().Frames)
		}
	})
}

func TestChangeStartsAtOnce(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806", "")}, func(r *rig) {
		r.Pass(1234 * time.Millisecond)
		picture, began := r.NewArtist(1).Touched(), time.Now()
		if r.Show(picture); time.Since(began) > time.Millisecond {
			r.Errorf("one character took %v", time.Since(began))
		}
		r.WantGlass(picture)
	})
}

// The bus is as slow as a Pi Zero's character device, and busy with full frames.
func TestInputDuringAnUpdate(t *testing.T) {
	const limit, debounce = 20 * time.Millisecond, 8 * time.Millisecond
	var modules []daemontest.Module
	for _, lines := range []gpio.Signals{gpio.Reset | gpio.Int, gpio.Reset} {
		serial := daemontest.Usual("ra8816", lines)
		serial.Bus = gpio.ThreeWire
		modules = append(modules, daemontest.Usual("ra8806", lines), daemontest.Usual("ra8803", lines), daemontest.Usual("ra8816", lines), serial)
		serial.Keypad = `scan = "manual"`
		modules = append(modules, serial)
	}
	for _, m := range modules {
		t.Run(m.String(), func(t *testing.T) {
			s, keyLimit := setup{Config: m.Config(), PinCost: 34 * time.Microsecond}, limit
			if !m.Bus.Parallel() {
				// A serial bus needs the register path, and meets the limit only from the
				// moment that the chip has debounced the key.
				s.PinCost, keyLimit = 0, limit+debounce
			}
			daemontest.Run(t, s, func(r *rig) {
				watch, err := r.Daemon.Lend(context.Background(), false)
				r.Must(err)
				artist := r.NewArtist(1)
				var slowestKey, slowestTouch time.Duration
				// delay returns how long after a change the daemon has read it.
				delay := func(seen func(chips.Input) bool) time.Duration {
					ctx, cancel := context.WithTimeout(context.Background(), time.Second)
					defer cancel()
					for began := time.Now(); ; {
						in, err := watch.Next(ctx)
						if r.Must(err); seen(in) {
							return time.Since(began)
						}
					}
				}
				for i := range 40 {
					r.App.Draw(artist.Noise())
					time.Sleep(30*time.Millisecond + time.Duration(i)*730*time.Microsecond)
					if down := i%2 == 0; i%4 < 2 || !m.HasTouch() {
						r.Press(3, 3, down)
						slowestKey = max(slowestKey, delay(func(in chips.Input) bool { return in.Keys != 0 == down }))
					} else if down {
						r.TouchDot(image.Pt(9, 9))
						slowestTouch = max(slowestTouch, delay(func(in chips.Input) bool { return in.Touched }))
					} else {
						r.Must(r.Module.Lift())
					}
				}
				if r.Logf("%v: a key takes %v and a touch %v", m, slowestKey, slowestTouch); slowestKey > keyLimit || slowestTouch > limit {
					r.Fail()
				}
			})
		})
	}
}

func TestIdleSleep(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806a", "[sleep]\nafter = \"1m\"\n[backlight]\npin = 50")}, func(r *rig) {
		artist := r.NewArtist(1)
		r.Pass(50 * time.Second)
		tap(r)
		wantEvents(r, "KEY_A 1, KEY_A 0")
		r.Pass(50 * time.Second)
		r.Show(artist.Noise())
		r.Pass(50 * time.Second)
		wantSleep(r, "")
		r.App.Repeat() // no change, so no use
		r.Pass(11 * time.Second)
		if wantSleep(r, "idle"); !r.Module.State().Asleep || r.Module.State().BacklightLine {
			r.Errorf("the chip is %+v", r.Module.State())
		}
		picture := artist.Touched()
		r.Show(picture)
		if r.WantGlass(picture); !r.Module.State().BacklightLine {
			r.Error("the light is still off")
		}
	})
}

func TestClockDoesNotKeepItAwake(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806", "[sleep]\nafter = \"10s\"\ndrawing_wakes = false")}, func(r *rig) {
		artist := r.NewArtist(1)
		var picture *image.Gray
		for range 15 {
			picture = artist.Touched()
			r.Show(picture)
			r.Pass(time.Second)
		}
		wantSleep(r, "idle")
		r.TouchDot(image.Pt(5, 5))
		wantEvents(r, "")
		r.Must(r.Module.Lift())
		wantEvents(r, "")
		r.WantGlass(picture)
		tap(r)
		wantEvents(r, "KEY_A 1, KEY_A 0")
	})
}

func TestBlanking(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8803", "")}, func(r *rig) {
		picture := noise(r)
		r.Press(0, 0, true)
		wantEvents(r, "KEY_A 1")
		r.App.Blank(true)
		wantEvents(r, "KEY_A 0")
		r.Pass(time.Second) // a key that was held already does not wake it
		r.Press(0, 0, false)
		wantEvents(r, "")
		wantSleep(r, "blanked")

		tap(r)
		wantEvents(r, "")
		r.WantGlass(picture)
		r.Pass(31 * time.Second)
		wantSleep(r, "idle")
		r.App.Blank(false)
		r.Settle()
		r.WantGlass(picture)
	})
}

func TestMissingAtTheStart(t *testing.T) {
	ready, inits := 0, 0
	s := setup{Config: small("ra8806", ""), Before: func(r *rig) { r.Must(r.Module.Inject(emu.Unplug{Reads: emu.IdleNoise})) }}
	s.Options.Ready = func() { ready++ }
	var told []string
	s.Options.Missing = func(missing bool) { told = append(told, fmt.Sprint(missing, " after ready ", ready)) }
	s.Options.Tap = func(p chips.Port) chips.Port {
		reset := p.Reset
		p.Reset = func(d time.Duration) error { inits++; return reset(d) }
		return p
	}
	daemontest.Run(t, s, func(r *rig) {
		picture := noise(r)
		r.Pass(time.Minute)
		if status := r.Status(); ready != 1 || status.Panel != "missing" || !strings.Contains(status.PanelError, "no chip answers") {
			r.Errorf("ready %d times, status %+v", ready, status)
		}
		if logged := r.Log.Count("level=ERROR") + r.Log.Count("level=WARN"); logged != 1 || inits < 25 || inits > 40 {
			r.Errorf("%d complaints and %d resets in a minute", logged, inits)
		}
		_, err := r.Do(request{Op: control.OpMessage, Message: &chips.Message{Text: "x"}})
		wantError(r, err, "not answering")
		wantEvents(r, "")

		r.Must(r.Module.Inject(emu.Plug{}))
		r.Pass(3 * time.Second)
		if r.WantGlass(picture); r.Status().Panel != "ok" || r.Log.Count("the panel is back") != 1 {
			r.Errorf("status %+v", r.Status())
		}
		if got := strings.Join(told, ", "); got != "true after ready 0, false after ready 1" {
			r.Errorf("missing was told as %s", got)
		}
		r.Module.ForgetViolations()
	})
}

func TestAnEarlierFaultDoesNotDelayRepair(t *testing.T) {
	daemontest.Run(t, setup{Config: daemontest.Usual("ra8835a", gpio.Reset).Config()}, func(r *rig) {
		picture := r.NewArtist(1).Noise()
		r.Show(picture)
		r.Must(r.Module.Inject(emu.Unplug{}))
		r.Pass(20 * time.Second) // the back-off is at its longest
		r.Must(r.Module.Inject(emu.Plug{}))
		r.Pass(2500 * time.Millisecond)
		r.WantGlass(picture)
		r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
		r.Pass(3500 * time.Millisecond) // a round, and an init
		r.WantGlass(picture)
		r.Module.ForgetViolations()
	})
}

// The reset falls due in the middle of an update, behind which something waits.
// Which of the two the loop takes first is chance, so each is tried many times.
func TestPeriodicResetIsNoOutage(t *testing.T) {
	for name, next := range map[string]func(r *rig, picture *image.Gray){
		"request": func(r *rig, picture *image.Gray) {
			r.Ask(request{Op: control.OpMessage})
			r.Settle()
			r.WantGlass(picture)
		},
		"stop": func(r *rig, _ *image.Gray) {
			if r.Stop(); !r.Dark() {
				r.Fatal("the picture is still there after the stop")
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range 20 {
				s := setup{Config: small("ra8835a", "[repair]\nreset_every = \"10s\""), PinCost: 100 * time.Microsecond}
				daemontest.Run(t, s, func(r *rig) {
					resets := r.Module.Stats().Resets
					r.Pass(9900 * time.Millisecond)
					picture := r.NewArtist(1).Noise()
					r.App.Draw(picture)
					time.Sleep(150 * time.Millisecond)
					if next(r, picture); r.Module.Stats().Resets == resets {
						r.Fatal("there was no reset")
					}
				})
			}
		})
	}
}

func TestAllStateSurvivesABrownOut(t *testing.T) {
	config := small("ra8816", "[backlight]\n[pins]\nio2 = \"output\"\nio5 = \"KEY_F1\"")
	daemontest.Run(t, setup{Config: config}, func(r *rig) {
		for _, req := range []request{
			{Op: control.OpContrast, Level: 100}, {Op: control.OpIcon, Index: 77, On: true}, {Op: control.OpPin, Index: 2, On: true},
			{Op: control.OpMessage, Message: &chips.Message{Text: "Hello"}}, {Op: control.OpEffects, Effects: chips.Effects{Invert: true}},
		} {
			r.Ask(req)
		}
		glass := r.Module.Glass()
		r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
		r.Pass(5 * time.Second)
		r.Module.ForgetViolations()
		r.WantGlass(glass)
		if s := r.Module.State(); s.Contrast != 1 || !s.Icons[77] || s.PinOutputs != 4 || s.PinLevels&4 == 0 || !s.EL {
			r.Errorf("the chip is %+v", s)
		}
		r.Must(r.Module.SetPin(5, false))
		wantEvents(r, "KEY_F1 1")
	})
}

func TestELStaysLitWithoutRepair(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8816", "[backlight]\n[repair]\nenabled = false")}, func(r *rig) {
		if r.Within(2*time.Minute, func() bool { return !r.Module.State().EL }) {
			r.Error("the light went out")
		}
		if r.Ask(request{Op: control.OpBacklight}); r.Module.State().EL {
			r.Error("the light is still on")
		}
	})
}

func TestRequests(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806", "[backlight]\ninvert = true")}, func(r *rig) {
		picture := noise(r)
		r.Ask(request{Op: control.OpSleep})
		for want, req := range map[string]request{
			"[contrast]":  {Op: control.OpContrast, Level: 5},
			"0 to 100":    {Op: control.OpBacklight, Level: 101},
			"no icon row": {Op: control.OpIcon},
			"☃":           {Op: control.OpMessage, Message: &chips.Message{Text: "☃"}},
			"unknown op":  {Op: "dance"},
		} {
			_, err := r.Do(req)
			wantError(r, err, want)
			wantSleep(r, "asked")
		}
		r.Ask(request{Op: control.OpBacklight, Level: 25})
		if duty := r.Module.State().PWM; duty < 0.74 || duty > 0.76 || *r.Status().Backlight != 25 {
			r.Errorf("the duty is %v", duty)
		}
		r.Ask(request{Op: control.OpMessage, Message: &chips.Message{Text: "Hi", Mix: chips.Xor}, For: 7 * time.Second})
		if r.Pass(6900 * time.Millisecond); r.Differs(picture) == nil || r.Status().Message != "Hi" {
			r.Error("the message has gone early")
		}
		r.Pass(moment)
		r.WantGlass(picture)
		shot := r.Ask(request{Op: control.OpSnapshot}).Picture
		for i, shade := range picture.Pix {
			if shot.Dot(i%128, i/128) != (shade == 0) {
				r.Fatalf("the snapshot differs at dot %d", i)
			}
		}
	})
}

func TestOnStop(t *testing.T) {
	for stop, want := range map[string][3]bool{"off": {}, "keep": {true, true, false}, "sleep": {false, false, true}} {
		m := daemontest.Usual("ra8806a", gpio.Reset|gpio.Int)
		m.Size, m.Panel, m.More = "128x64", "on_stop = \""+stop+"\"", "[backlight]\npin = 50"
		daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
			if stop != "sleep" {
				r.Press(0, 0, true)
				wantEvents(r, "KEY_A 1")
			}
			r.Stop()
			idle, _ := r.Module.Sense(gpio.CS | gpio.WR | gpio.RD | gpio.Reset)
			if s := r.Module.State(); [3]bool{s.On, s.BacklightLine, s.Asleep} != want || r.Events.Down() != 0 || idle != gpio.CS|gpio.WR|gpio.RD|gpio.Reset {
				r.Errorf("%s leaves %+v, %d keys down and %v high", stop, s, r.Events.Down(), idle)
			}
		})
	}
}

func TestSourceFails(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8835a", "")}, func(r *rig) {
		picture := noise(r)
		r.App.Fail(fs.ErrNotExist)
		r.Pass(10 * time.Second)
		if r.WantGlass(picture); r.Log.Count("no frames") != 1 || r.Status().SourceError == "" {
			r.Errorf("status %+v", r.Status())
		}
		picture = r.NewArtist(2).Noise()
		r.App.Fail(nil)
		r.App.Draw(picture)
		r.Pass(1100 * time.Millisecond)
		if r.WantGlass(picture); r.Status().SourceError != "" {
			r.Errorf("status %+v", r.Status())
		}
	})
}

func TestWatchdogIsFedInALongUpdate(t *testing.T) {
	var last time.Time
	var longest time.Duration
	s := setup{Config: small("ra8806", ""), PinCost: time.Millisecond}
	s.Options.AliveEvery, s.Options.Alive = moment, func() { last, longest = time.Now(), max(longest, time.Since(last)) }
	daemontest.Run(t, s, func(r *rig) {
		r.Pass(time.Second)
		longest = 0
		noise(r)
		r.Ask(request{Op: control.OpSleep})
		if r.Pass(5 * time.Second); longest < moment || longest > 2*moment || time.Since(last) > moment {
			r.Errorf("the longest gap is %v", longest)
		}
	})
}

func TestReload(t *testing.T) {
	first := small("ra8806", "[contrast]\nlevel = 10")
	daemontest.Run(t, setup{Config: first}, func(r *rig) {
		picture, resets := noise(r), r.Module.Stats().Resets
		wantError(r, r.Rewrite(first+"lvel = 3"), "did you mean level?")

		// Levels and the calibration change in place.
		r.Must(calibrate.Save(r.Config.CalibrationPath, input.Calibration{0.001, 0, 100, 0, 0.001, 50}))
		r.Must(r.Rewrite(strings.Replace(first, "level = 10", "level = 100", 1)))
		r.Must(r.Module.Touch(200, 200))
		wantEvents(r, "touch 100 50")
		if r.WantGlass(picture); r.Module.State().PWM != 1 || r.Module.Stats().Resets != resets || r.Events.Created() != 2 {
			r.Errorf("the chip is %+v, and %d devices were made", r.Module.State(), r.Events.Created())
		}
		r.Must(os.WriteFile(r.Config.CalibrationPath, []byte("junk"), 0o600))
		wantError(r, r.Rewrite(first), "calibration")
		r.Must(os.Remove(r.Config.CalibrationPath))

		// A new keymap needs new devices.
		r.Must(r.Module.Lift())
		r.Press(0, 0, true)
		r.Pass(moment)
		r.Events.Take()
		r.Must(r.Rewrite(strings.Replace(first, `"A"`, `"Q"`, 1)))
		r.Press(0, 0, false)
		wantEvents(r, "KEY_A 0")
		tap(r)
		wantEvents(r, "KEY_Q 1, KEY_Q 0")

		// If they cannot be had, the running config comes back.
		refusals := []error{errors.New("no room")}
		r.Events.Refuse = func(string) (err error) {
			err, refusals = errors.Join(refusals...), nil
			return err
		}
		wantError(r, r.Rewrite(first), "no room")
		r.Settle()
		tap(r)
		wantEvents(r, "KEY_Q 1, KEY_Q 0")
		r.WantGlass(picture)
	})
}

func TestLoans(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806", "[sleep]\nafter = \"5s\"")}, func(r *rig) {
		picture := noise(r)
		lend := func(exclusive bool) daemon.Loan {
			l, err := r.Daemon.Lend(context.Background(), exclusive)
			r.Must(err)
			return l
		}
		watcher, borrower := lend(false), lend(true)
		_, err := r.Daemon.Lend(context.Background(), true)
		wantError(r, err, "another command")
		wantError(r, watcher.Show(chips.NewBitmap(128, 64)), "not been borrowed")
		wantError(r, borrower.Show(chips.NewBitmap(64, 128)), "128x64")
		r.Must(borrower.Show(chips.NewBitmap(128, 64)))
		if r.Pass(10 * time.Second); !r.Dark() || r.Status().Sleep != "" {
			r.Error("the borrower's picture is not shown")
		}
		r.Press(1, 0, true)
		wantEvents(r, "")
		for _, l := range []daemon.Loan{watcher, borrower} {
			if in, err := l.Next(context.Background()); err != nil || in.Keys != chips.Key(1, 0) || in.Raw.String() == "" {
				r.Errorf("the reading is %+v, %v", in, err)
			}
		}
		r.Must(borrower.Close())
		r.WantGlass(picture)
		r.Pass(moment)
		r.Press(1, 0, false)
		wantEvents(r, "")
		tap(r)
		wantEvents(r, "KEY_A 1, KEY_A 0")
		r.Must(watcher.Close())
	})
}
