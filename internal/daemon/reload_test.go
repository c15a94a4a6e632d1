package daemon_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"raiofb/internal/calibrate"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/input"
)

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
