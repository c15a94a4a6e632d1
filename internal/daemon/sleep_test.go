package daemon_test

import (
	"image"
	"testing"
	"time"

	"raiofb/internal/daemon/daemontest"
)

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
