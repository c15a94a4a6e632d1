package daemon_test

import (
	"testing"
	"time"

	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestTheContrastDACIsOnByDefault(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8803", "")}, func(r *rig) {
		if r.Module.State().Contrast != 15./31 || r.Status().Contrast == nil {
			r.Fatalf("the DAC is at %v", r.Module.State().Contrast)
		}
		r.MustDo(request{Op: control.OpContrast, Level: 100})
		r.Advance(10 * time.Second) // repair must keep the level
		if r.Module.State().Contrast != 1 || *r.Status().Contrast != 100 {
			r.Errorf("after a request, the DAC is at %v", r.Module.State().Contrast)
		}
	})
}

func TestTheContrastDACCanBeSwitchedOff(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8803", "[contrast]\nby = \"none\"")}, func(r *rig) {
		_, err := r.Do(request{Op: control.OpContrast, Level: 100})
		wantError(r, err, "no way to set its contrast")
		if r.Module.State().Contrast >= 0 || r.Status().Contrast != nil {
			r.Errorf("the DAC is at %v", r.Module.State().Contrast)
		}
	})
}
