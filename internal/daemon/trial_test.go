package daemon_test

import (
	"bytes"
	"context"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

var trials = map[string]string{"ra8816": "scroll_offset", "ra8835a": "split_screen"}

// try starts a trial, and returns its loan and its picture.
func try(r *rig, setting string) (control.Loan, *image.Gray) {
	r.Helper()
	before := r.Module.Glass()
	loan, err := r.Daemon.Lend(context.Background(), true)
	r.Must(err)
	r.Must(loan.(control.Trier).TrySetting(setting))
	trial := r.Module.Glass()
	if r.GlassEmpty() || bytes.Equal(trial.Pix, before.Pix) {
		r.Fatal("the trial is not shown")
	}
	return loan, trial
}

func TestATrialHasTheChipToItselfAndPutsEverythingBack(t *testing.T) {
	for chip, setting := range trials {
		for _, on := range []string{"false", "true"} {
			text := strings.Replace(smallConfig(chip, "[sleep]\nafter = 5s\n[repair]\nreset_every = 1m"), "[bus]", setting+" = "+on+"\n[bus]", 1)
			daemontest.Run(t, setup{Config: text}, func(r *rig) {
				generator := r.NewPictureGenerator(1)
				r.Show(generator.Noise())
				r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "Hi"}})
				withMessage := r.Module.Glass()
				loan, _ := try(r, setting)
				r.Must(loan.Close())
				r.WantGlass(withMessage)

				r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "Hi", Ticker: chip == "ra8816"}, For: time.Second})
				r.MustDo(request{Op: control.OpSleep})
				loan, trial := try(r, setting)
				picture := generator.Noise()
				r.Show(picture)
				for _, op := range []string{control.OpSleep, control.OpMessage, control.OpEffects, control.OpRegister} {
					_, err := r.Do(request{Op: op})
					wantError(r, err, "trying a setting")
				}
				for range 10 {
					r.Advance(7 * time.Second)
					r.WantGlass(trial)
				}
				r.MustDo(request{Op: control.OpReset})
				r.Must(r.Rewrite(strings.Replace(text, "5s", "6s", 1)))
				r.WantGlass(trial)
				r.Must(loan.Close())
				r.WantGlass(picture)
				if n := r.Status().Recoveries; n != 0 {
					r.Errorf("%d recoveries", n)
				}
			})
		}
	}
}

func TestKeysAndContrastWorkDuringATrial(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8816", "")}, func(r *rig) {
		loan, trial := try(r, "scroll_offset")
		r.MustDo(request{Op: control.OpContrast, Level: 0})
		r.Press(1, 0, true)
		r.Advance(shortWait)
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		if in, err := loan.Next(ctx); err != nil || in.Keys != chips.Key(1, 0) || r.Module.State().Contrast != 0 {
			r.Errorf("the reading is %+v, %v, and the chip %+v", in, err, r.Module.State())
		}
		r.WantGlass(trial)
		r.Must(loan.Show(chips.NewBitmap(128, 64)))
		if !r.GlassEmpty() {
			r.Error("a picture does not end the trial")
		}
	})
}

func TestAReloadEndsTheTrialAndAppliesItsSetting(t *testing.T) {
	for chip, setting := range trials {
		daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) {
			picture := showNoise(r)
			loan, _ := try(r, setting)
			r.Must(r.Rewrite(strings.Replace(smallConfig(chip, ""), "[bus]", setting+" = true\n[bus]", 1)))
			r.WantGlass(picture)
			wantError(r, loan.(control.Trier).TrySetting(setting), "not been borrowed")
			view, err := r.Daemon.View(context.Background())
			r.Must(err)
			if p := view.Config.Panel; !p.ScrollOffset && !p.SplitScreen {
				r.Errorf("%s is not in effect", setting)
			}
		})
	}
}

func TestARefusedTrialChangesNothing(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "")}, func(r *rig) {
		picture := showNoise(r)
		resets := r.Module.Stats().Resets
		loan, err := r.Daemon.Lend(context.Background(), true)
		r.Must(err)
		wantError(r, loan.(control.Trier).TrySetting("split_screen"), "this panel has the ra8806")
		wantError(r, loan.(control.Trier).TrySetting("gray"), `no trial of "gray"`)
		r.Must(loan.Close())
		r.WantGlass(picture)
		if r.Module.Stats().Resets != resets {
			r.Error("the chip has been reset")
		}
	})
}
