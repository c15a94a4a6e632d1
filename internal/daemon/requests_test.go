package daemon_test

import (
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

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
