package daemon_test

import (
	"testing"

	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestAnOverdrawnFrameIsNotSent(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", "")}, func(r *rig) {
		shown := showNoise(r)
		frames, cycles := r.Status().Frames, r.Cycles()
		picture := r.NewPictureGenerator(2).Noise()
		r.App.SetOverdrawn(true)
		r.Show(picture)
		r.WantGlass(shown)
		if r.Status().Frames != frames || r.Cycles() != cycles {
			r.Errorf("%d frames and %d cycles were sent", r.Status().Frames-frames, r.Cycles()-cycles)
		}

		// The next frame has one new row, and brings those of the last with it.
		r.App.SetOverdrawn(false)
		picture.Pix[0] ^= 0xff
		r.Show(picture)
		r.WantGlass(picture)
	})
}

func TestTheLastToSetTheBacklightWins(t *testing.T) {
	const config = "[backlight]\npin = 50\nlevel = 70\n"
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", config)}, func(r *rig) {
		for _, step := range []struct {
			name string
			do   func()
			want int
		}{
			{"a frame", func() { showNoise(r) }, 70},
			{"a program", func() { r.App.Dim(new(0)) }, 0},
			{"a client", func() { r.MustDo(request{Op: control.OpBacklight, Level: 20}) }, 20},
			{"a later frame", r.App.Repeat, 20},
			{"a reload", func() { r.Must(r.Rewrite(smallConfig("ra8835a", config+"[picture]\ninvert = true\n"))) }, 20},
			{"the program again", func() { r.App.Dim(new(55)) }, 55},
			{"a new screen", func() { r.App.Dim(nil) }, 70},
		} {
			step.do()
			r.Settle()
			if got, lit := *r.Status().Backlight, r.Module.State().BacklightLine; got != step.want || lit != (step.want > 0) {
				r.Errorf("after %s the level is %d and the line %v, want %d", step.name, got, lit, step.want)
			}
		}
	})
}

func TestAChangeToADRMScreenNeedsARestart(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", "")}, func(r *rig) {
		wantError(r, r.Rewrite(smallConfig("ra8835a", "[framebuffer]\nsource = \"drm\"\n")), "systemctl restart raiofb@lcd")
	})
}
