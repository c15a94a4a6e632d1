package daemon_test

import (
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

func TestIdleSleep(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806a", "[sleep]\nafter = \"1m\"\n[backlight]\npin = 50")}, func(r *rig) {
		generator := r.NewPictureGenerator(1)
		r.Advance(50 * time.Second)
		tap(r)
		wantEvents(r, "KEY_A 1, KEY_A 0")
		r.Advance(50 * time.Second)
		r.Show(generator.Noise())
		r.Advance(50 * time.Second)
		wantSleep(r, "")
		r.App.Repeat() // an unchanged frame does not count as use
		r.Advance(11 * time.Second)
		wantSleep(r, "idle")
		if !r.Module.State().Asleep || r.Module.State().BacklightLine {
			r.Errorf("the chip is %+v", r.Module.State())
		}
		picture := generator.SmallChange()
		r.Show(picture)
		r.WantGlass(picture)
		if !r.Module.State().BacklightLine {
			r.Error("the light is still off")
		}
	})
}

func TestClockDoesNotKeepItAwake(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "[sleep]\nafter = \"10s\"\ndrawing_wakes = false")}, func(r *rig) {
		generator := r.NewPictureGenerator(1)
		var picture *image.Gray
		for range 15 {
			picture = generator.SmallChange()
			r.Show(picture)
			r.Advance(time.Second)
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
	daemontest.Run(t, setup{Config: smallConfig("ra8803", "")}, func(r *rig) {
		picture := showNoise(r)
		r.Press(0, 0, true)
		wantEvents(r, "KEY_A 1")
		r.App.Blank(true)
		wantEvents(r, "KEY_A 0")
		r.Advance(time.Second) // a key that was held already does not wake it
		r.Press(0, 0, false)
		wantEvents(r, "")
		wantSleep(r, "blanked")

		tap(r)
		wantEvents(r, "")
		r.WantGlass(picture)
		r.Advance(31 * time.Second)
		wantSleep(r, "idle")
		r.App.Blank(false)
		r.Settle()
		r.WantGlass(picture)
	})
}

func TestAKeyWakesAfterABrownOutInSleep(t *testing.T) {
	for _, chip := range []string{"ra8806", "ra8806a", "ra8803", "ra8816"} {
		t.Run(chip, func(t *testing.T) {
			daemontest.Run(t, setup{Config: smallConfig(chip, "[backlight]\npin = 50")}, func(r *rig) {
				showNoise(r)
				r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "kept"}})
				glass := r.Module.Glass()
				r.MustDo(request{Op: control.OpSleep})
				r.Advance(10 * time.Second)
				if !r.Module.State().Asleep && chip != "ra8806" { // the RA8806's touch panel needs the clock
					r.Fatal("a healthy chip does not stay asleep")
				}
				r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
				if r.Within(5*time.Second, func() bool { return r.Module.State().BacklightLine }) {
					r.Fatal("the repair has switched the light on")
				}
				r.Module.ForgetViolations()
				wantSleep(r, "asked")
				tap(r)
				wantEvents(r, "")
				wantSleep(r, "")
				r.WantGlass(glass)
			})
		})
	}
}

// With no keys, nothing looks at a sleeping chip.
func TestTheChipIsCheckedOnWaking(t *testing.T) {
	for _, chip := range []string{"ra8835a", "ra8806", "ra8803", "ra8816"} {
		m := daemontest.DefaultModule(chip, gpio.Reset)
		m.Size = "128x64"
		m.NoInput = true
		t.Run(chip, func(t *testing.T) {
			daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
				picture := showNoise(r)
				r.MustDo(request{Op: control.OpSleep})
				cycles := r.Cycles()
				r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
				r.Advance(time.Minute)
				if r.Cycles() != cycles {
					r.Errorf("%d cycles in sleep", r.Cycles()-cycles)
				}
				r.MustDo(request{Op: control.OpWake})
				r.Advance(time.Second) // less than a round of repair
				r.Module.ForgetViolations()
				r.WantGlass(picture)
			})
		})
	}
}

func TestAMessageEndsOnTimeInSleep(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806a", "")}, func(r *rig) {
		picture := showNoise(r)
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "brief"}, For: time.Second})
		r.MustDo(request{Op: control.OpSleep})
		r.Advance(2 * time.Second)
		if message := r.Status().Message; message != "" {
			r.Errorf("the status still has %q", message)
		}
		r.MustDo(request{Op: control.OpWake})
		r.WantGlass(picture)
	})
}

func TestAKeyWakesAfterABrownOutJustBeforeSleep(t *testing.T) {
	for _, chip := range []string{"ra8806", "ra8806a", "ra8803", "ra8816"} {
		t.Run(chip, func(t *testing.T) {
			daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) {
				picture := showNoise(r)
				r.Advance(time.Second)
				r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
				r.Advance(shortWait)
				r.MustDo(request{Op: control.OpSleep})
				r.Advance(5 * time.Second)
				r.Module.ForgetViolations()
				tap(r)
				r.WantGlass(picture)
			})
		})
	}
}

func TestAnInitInSleepShowsNothing(t *testing.T) {
	m := daemontest.DefaultModule("ra8816", gpio.Reset|gpio.Int)
	m.Bus = gpio.ThreeWire
	m.More = "[backlight]\npin = 50\n"
	daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: strings.Repeat("secret ", 9)}})
		r.MustDo(request{Op: control.OpSleep})
		reloaded := make(chan error)
		go func() { reloaded <- r.Rewrite(m.Config() + "[sleep]\ndeep = false") }()
		for range 1000 {
			time.Sleep(time.Millisecond)
			if r.Module.State().BacklightLine || !r.GlassEmpty() {
				r.Error("the glass is lit")
				break
			}
		}
		r.Must(<-reloaded)
		if resets := r.Module.Stats().Resets; resets != 2 {
			r.Errorf("%d resets", resets)
		}
	})
}
