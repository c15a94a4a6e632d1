package daemon_test

import (
	"image"
	"strings"
	"time"

	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

type (
	rig     = daemontest.Rig
	setup   = daemontest.Setup
	request = control.Request
)

const shortWait = 200 * time.Millisecond

// smallConfig returns the config of a small panel with all of its chip's input.
func smallConfig(chip, more string) string {
	m := daemontest.DefaultModule(chip, gpio.Reset|gpio.Int)
	m.Size = "128x64"
	m.More = more
	return m.Config()
}

func wantEvents(r *rig, want string) {
	r.Helper()
	r.Advance(shortWait)
	if got := r.Events.Take(); got != want {
		r.Fatalf("events: %q, want %q", got, want)
	}
}

func wantError(r *rig, err error, part string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		r.Fatalf("got %v, want an error with %q", err, part)
	}
}

func wantSleep(r *rig, reason string) {
	r.Helper()
	if got := r.Status().Sleep; got != reason || r.Module.State().On == (reason != "") {
		r.Fatalf("sleep is %q with the chip %+v, want %q", got, r.Module.State(), reason)
	}
}

func showNoise(r *rig) *image.Gray {
	picture := r.NewPictureGenerator(1).Noise()
	r.Show(picture)
	return picture
}

func tap(r *rig) {
	for _, down := range []bool{true, false} {
		r.Press(0, 0, down)
		r.Advance(2 * shortWait)
	}
}
