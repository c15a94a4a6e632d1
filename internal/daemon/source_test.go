package daemon_test

import (
	"testing"

	"raiofb/internal/daemon/daemontest"
)

func TestAnOverdrawnFrameIsNotSent(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8835a", "")}, func(r *rig) {
		shown := noise(r)
		frames, cycles := r.Status().Frames, r.Cycles()
		picture := r.NewArtist(2).Noise()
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
