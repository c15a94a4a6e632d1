package daemon_test

import (
	"fmt"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestResetBringsAllBackOnWriteOnlyWiring(t *testing.T) {
	for _, name := range chips.Names() {
		for _, lines := range []gpio.Signals{0, gpio.Reset} {
			m := daemontest.DefaultModule(name, lines)
			m.Reads = false
			m.Size = "128x32"
			m.More = "[repair]\nenabled = false"
			daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
				showNoise(r)
				r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "kept"}})
				glass := r.Module.Glass()
				r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
				r.Advance(time.Second)
				r.Module.ForgetViolations()
				r.MustDo(request{Op: control.OpReset})
				r.WantGlass(glass)
				r.Module.ForgetViolations()

				r.MustDo(request{Op: control.OpSleep})
				r.MustDo(request{Op: control.OpReset})
				wantSleep(r, "")
				r.WantGlass(glass)
			})
		}
	}
}

func TestResetOfAMissingPanelSaysSo(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "")}, func(r *rig) {
		r.Must(r.Module.Inject(emu.Unplug{}))
		_, err := r.Do(request{Op: control.OpReset})
		wantError(r, err, "no chip answers")
	})
}

// worstBurst returns the most collisions that repair makes within the 200 ms in which
// the glass responds, and their sum over 45 s.
func worstBurst(t *testing.T, repair string) (worst, sum int) {
	m := daemontest.DefaultModule("ra8835a", gpio.Reset)
	m.Reads = false
	m.Size = "320x240"
	m.More = "[repair]\nspare_memory = \"drop\"\n" + repair
	daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
		showNoise(r)
		r.Advance(3 * time.Second)
		for range 45 * time.Second / shortWait {
			before := r.Module.Stats().Collisions
			r.Advance(shortWait)
			n := r.Module.Stats().Collisions - before
			worst = max(worst, n)
			sum += n
		}
	})
	return worst, sum
}

func TestTheScrubIsSpreadOverItsRound(t *testing.T) {
	spread, spreadSum := worstBurst(t, "")
	burst, burstSum := worstBurst(t, `scrub = "burst"`)
	t.Logf("at worst %d collisions at a time, of %d; in bursts %d of %d", spread, spreadSum, burst, burstSum)
	if spread > 2*40 || burst < 400 || spreadSum > burstSum*11/10 || spreadSum < burstSum*9/10 {
		t.Fail()
	}
}

func TestALongUpdateDoesNotSlowTheScrub(t *testing.T) {
	m := daemontest.DefaultModule("ra8835a", gpio.Reset)
	m.Reads = false
	m.Size = "128x64"
	daemontest.Run(t, setup{Config: m.Config(), PinCost: 500 * time.Microsecond}, func(r *rig) {
		generator := r.NewPictureGenerator(1)
		picture := daemontest.White(r.Config.Picture.View())
		top := picture.Pix[:len(picture.Pix)*3/4]
		r.Must(r.Module.Inject(emu.FlipMemory{Bits: 200}))
		for end := time.Now().Add(55 * time.Second); time.Now().Before(end); {
			copy(top, generator.Noise().Pix) // which takes 0.8 s
			r.App.Draw(picture)
			r.Advance(100 * time.Millisecond)
		}
		r.Settle()
		r.WantGlass(picture)
	})
}

func TestNoSnowSaysWhenItCannotHelp(t *testing.T) {
	m := daemontest.DefaultModule("ra8835a", gpio.Reset)
	m.Size = "128x64"
	m.Panel = "no_snow = true"
	for cost, want := range map[time.Duration]int{0: 0, 34 * time.Microsecond: 1} {
		daemontest.Run(t, setup{Config: m.Config(), PinCost: cost}, func(r *rig) {
			showNoise(r)
			r.Advance(10 * time.Second)
			if logged := r.Log.Count("no_snow cannot help"); logged != want || min(len(r.Status().Warning), 1) != want {
				r.Errorf("at %v a pin: logged %d times, and the status has %q", cost, logged, r.Status().Warning)
			}
		})
	}
}

func TestMissingAtTheStart(t *testing.T) {
	ready, inits := 0, 0
	s := setup{Config: smallConfig("ra8806", ""), Before: func(r *rig) { r.Must(r.Module.Inject(emu.Unplug{Reads: emu.IdleNoise})) }}
	s.Options.Ready = func() { ready++ }
	var calls []string
	s.Options.Missing = func(missing bool) { calls = append(calls, fmt.Sprint(missing, " after ready ", ready)) }
	s.Options.Tap = func(p chips.Port) chips.Port {
		reset := p.Reset
		p.Reset = func(d time.Duration) error {
			inits++
			return reset(d)
		}
		return p
	}
	daemontest.Run(t, s, func(r *rig) {
		picture := showNoise(r)
		r.Advance(time.Minute)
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
		r.Advance(3 * time.Second)
		r.WantGlass(picture)
		if r.Status().Panel != "ok" || r.Log.Count("the panel is back") != 1 {
			r.Errorf("status %+v", r.Status())
		}
		if got := strings.Join(calls, ", "); got != "true after ready 0, false after ready 1" {
			r.Errorf("missing was told as %s", got)
		}
		r.Module.ForgetViolations()
	})
}

func TestAnEarlierFaultDoesNotDelayRepair(t *testing.T) {
	daemontest.Run(t, setup{Config: daemontest.DefaultModule("ra8835a", gpio.Reset).Config()}, func(r *rig) {
		picture := r.NewPictureGenerator(1).Noise()
		r.Show(picture)
		r.Must(r.Module.Inject(emu.Unplug{}))
		r.Advance(20 * time.Second) // the back-off is at its longest
		r.Must(r.Module.Inject(emu.Plug{}))
		r.Advance(2500 * time.Millisecond)
		r.WantGlass(picture)
		r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
		r.Advance(3500 * time.Millisecond) // a round, and an init
		r.WantGlass(picture)
		r.Module.ForgetViolations()
	})
}

// The reset falls due in the middle of an update, behind which something waits.
// Which of the two the loop takes first is chance, so each is tried many times.
func TestPeriodicResetIsNoOutage(t *testing.T) {
	for name, next := range map[string]func(r *rig, picture *image.Gray){
		"request": func(r *rig, picture *image.Gray) {
			r.MustDo(request{Op: control.OpMessage})
			r.Settle()
			r.WantGlass(picture)
		},
		"stop": func(r *rig, _ *image.Gray) {
			r.Stop()
			if !r.GlassEmpty() {
				r.Fatal("the picture is still there after the stop")
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range 20 {
				s := setup{Config: smallConfig("ra8835a", "[repair]\nreset_every = \"10s\""), PinCost: 100 * time.Microsecond}
				daemontest.Run(t, s, func(r *rig) {
					resets := r.Module.Stats().Resets
					r.Advance(9900 * time.Millisecond)
					picture := r.NewPictureGenerator(1).Noise()
					r.App.Draw(picture)
					time.Sleep(150 * time.Millisecond)
					next(r, picture)
					if r.Module.Stats().Resets == resets {
						r.Fatal("there was no reset")
					}
				})
			}
		})
	}
}

func TestAllStateSurvivesABrownOut(t *testing.T) {
	config := smallConfig("ra8816", "[backlight]\n[pins]\nio2 = \"output\"\nio5 = \"KEY_F1\"")
	daemontest.Run(t, setup{Config: config}, func(r *rig) {
		for _, req := range []request{
			{Op: control.OpContrast, Level: 100}, {Op: control.OpIcon, Index: 77, On: true}, {Op: control.OpPin, Index: 2, On: true},
			{Op: control.OpMessage, Message: &chips.Message{Text: "Hello"}}, {Op: control.OpEffects, Effects: chips.Effects{Invert: true}},
		} {
			r.MustDo(req)
		}
		glass := r.Module.Glass()
		r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
		r.Advance(5 * time.Second)
		r.Module.ForgetViolations()
		r.WantGlass(glass)
		if s := r.Module.State(); s.Contrast != 1 || !s.Icons[77] || s.PinOutputs != 4 || s.PinLevels&4 == 0 || !s.EL {
			r.Errorf("the chip is %+v", s)
		}
		r.Must(r.Module.SetPin(5, false))
		wantEvents(r, "KEY_F1 1")
	})
}
