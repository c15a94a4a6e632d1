package daemon_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestELStaysLitWithoutRepair(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8816", "[backlight]\n[repair]\nenabled = false")}, func(r *rig) {
		if r.Within(2*time.Minute, func() bool { return !r.Module.State().EL }) {
			r.Error("the light went out")
		}
		r.MustDo(request{Op: control.OpBacklight})
		if r.Module.State().EL {
			r.Error("the light is still on")
		}
	})
}

func TestRequests(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "[backlight]\ninvert = true")}, func(r *rig) {
		picture := showNoise(r)
		r.MustDo(request{Op: control.OpSleep})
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
		r.MustDo(request{Op: control.OpBacklight, Level: 25})
		if duty := r.Module.State().PWM; duty < 0.74 || duty > 0.76 || *r.Status().Backlight != 25 {
			r.Errorf("the duty is %v", duty)
		}
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "Hi", Mix: chips.Xor}, For: 7 * time.Second})
		r.Advance(6900 * time.Millisecond)
		if r.Differs(picture) == nil || r.Status().Message != "Hi" {
			r.Error("the message has gone early")
		}
		r.Advance(shortWait)
		r.WantGlass(picture)
		shot := r.MustDo(request{Op: control.OpSnapshot}).Picture
		for i, shade := range picture.Pix {
			if shot.Dot(i%128, i/128) != (shade == 0) {
				r.Fatalf("the snapshot differs at dot %d", i)
			}
		}
	})
}

func TestATickerMovesUntilItIsCleared(t *testing.T) {
	const period = 50 * time.Millisecond
	daemontest.Run(t, setup{Config: smallConfig("ra8816", "")}, func(r *rig) {
		picture := showNoise(r)
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: strings.Repeat("A long line. ", 20), Ticker: true, Period: period}})
		wantMoving := func() {
			r.Helper()
			r.Advance(150 * period) // the glass is full
			before := r.Module.Glass()
			r.Advance(40 * period)
			after := r.Module.Glass()
			movedBy := func(dots int) bool {
				for y := range 16 {
					if !bytes.Equal(after.Pix[y*128:][:128-dots], before.Pix[y*128+dots:][:128-dots]) {
						return false
					}
				}
				return true
			}
			if r.GlassEmpty() || !slices.ContainsFunc([]int{39, 40, 41}, movedBy) {
				r.Fatal("the text has not moved by 40 dots in 40 periods")
			}
		}
		wantMoving()
		r.MustDo(request{Op: control.OpSleep})
		r.Advance(time.Second)
		tap(r)
		wantMoving()
		r.MustDo(request{Op: control.OpReset})
		wantMoving()
		tap(r)
		wantEvents(r, "KEY_A 1, KEY_A 0")
		r.MustDo(clearAll)
		r.Advance(time.Second)
		r.WantGlass(picture)
	})
}

func TestAWrittenRegisterLastsUntilAReset(t *testing.T) {
	for chip, write := range map[string]request{
		"ra8816": {Op: control.OpRegister, Register: "CSTR", Values: []int{0x80}},
		"ra8803": {Op: control.OpRegister, Register: "LCCR", Values: []int{0x00}},
	} {
		daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) {
			usual := r.Module.State().Contrast
			r.MustDo(write)
			r.MustDo(request{Op: control.OpSleep})
			r.Advance(time.Second)
			tap(r)
			loan, err := r.Daemon.Lend(r.Context(), true)
			r.Must(err)
			r.Must(loan.Close())
			r.MustDo(request{Op: control.OpReload})
			picture := showNoise(r)
			r.Advance(time.Minute)
			r.WantGlass(picture)
			read := r.MustDo(request{Op: control.OpRegister, Register: write.Register}).Register
			if !slices.Equal(read.Values, write.Values) || r.Module.State().Contrast != 0 || r.Status().Recoveries != 0 {
				r.Errorf("the %s has %+v, and a contrast of %v", chip, read, r.Module.State().Contrast)
			}
			r.MustDo(request{Op: control.OpReset})
			if got := r.Module.State().Contrast; got != usual || usual == 0 {
				r.Errorf("after a reset, the %s has a contrast of %v, and had %v", chip, got, usual)
			}
		})
	}
}

func TestARefusedRegisterAccessDoesNotFlashTheGlass(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "")}, func(r *rig) {
		r.MustDo(request{Op: control.OpSleep})
		_, err := r.Do(request{Op: control.OpRegister, Register: "WXYZ"})
		wantError(r, err, "neither a name")
		wantSleep(r, "asked")
		_, err = r.Do(request{Op: control.OpRegister, Register: "ITCR", Values: []int{1, 2}})
		wantError(r, err, "")
		wantSleep(r, "") // the chip had to be lit to be asked
	})
}

// An RA8835A has one spare layer, for a message, a mixed picture or an effect.
func TestARequestInSleepMeetsWhatTheStatusShows(t *testing.T) {
	invert := request{Op: control.OpEffects, Effects: chips.Effects{Invert: true}}
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", "")}, func(r *rig) {
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "brief"}, For: time.Second})
		r.MustDo(request{Op: control.OpSleep})
		r.Advance(time.Minute)
		r.MustDo(invert)
	})
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", "")}, func(r *rig) {
		r.MustDo(showRequest(r.NewPictureGenerator(1).Noise(), chips.Xor))
		r.MustDo(request{Op: control.OpSleep})
		r.Must(r.Rewrite(smallConfig("ra8835a", "[backlight]\npin = 50")))
		if _, err := r.Do(invert); err == nil || r.Status().Picture == nil {
			r.Errorf("the effect gives %v, and the picture is %v", err, r.Status().Picture)
		}
	})
}
