package daemon_test

import (
	"io/fs"
	"testing"
	"time"

	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestFastAppBuildsNoLag(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8835a", ""), PinCost: 34 * time.Microsecond}, func(r *rig) {
		artist := r.NewArtist(1)
		began := time.Now()
		picture := artist.Noise()
		r.Show(picture)
		frameTime := time.Since(began)
		for range 200 {
			picture = artist.Noise()
			r.App.Draw(picture)
			time.Sleep(frameTime / 20)
		}
		time.Sleep(2*frameTime + frameTime/5)
		r.WantGlass(picture)
		if r.Status().Frames > 20 {
			r.Errorf("%d frames were shown in the time of 13", r.Status().Frames)
		}
	})
}

func TestChangeStartsAtOnce(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806", "")}, func(r *rig) {
		r.Pass(1234 * time.Millisecond)
		picture := r.NewArtist(1).Touched()
		began := time.Now()
		r.Show(picture)
		if time.Since(began) > time.Millisecond {
			r.Errorf("one character took %v", time.Since(began))
		}
		r.WantGlass(picture)
	})
}

func TestOnStop(t *testing.T) {
	for stop, want := range map[string][3]bool{"off": {}, "keep": {true, true, false}, "sleep": {false, false, true}} {
		m := daemontest.Usual("ra8806a", gpio.Reset|gpio.Int)
		m.Size = "128x64"
		m.Panel = "on_stop = \"" + stop + "\""
		m.More = "[backlight]\npin = 50"
		daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
			if stop != "sleep" {
				r.Press(0, 0, true)
				wantEvents(r, "KEY_A 1")
			}
			r.Stop()
			idle, _ := r.Module.Sense(gpio.CS | gpio.WR | gpio.RD | gpio.Reset)
			if s := r.Module.State(); [3]bool{s.On, s.BacklightLine, s.Asleep} != want || r.Events.Down() != 0 || idle != gpio.CS|gpio.WR|gpio.RD|gpio.Reset {
				r.Errorf("%s leaves %+v, %d keys down and %v high", stop, s, r.Events.Down(), idle)
			}
		})
	}
}

func TestSourceFails(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8835a", "")}, func(r *rig) {
		picture := noise(r)
		r.App.Fail(fs.ErrNotExist)
		r.Pass(10 * time.Second)
		r.WantGlass(picture)
		if r.Log.Count("no frames") != 1 || r.Status().SourceError == "" {
			r.Errorf("status %+v", r.Status())
		}
		picture = r.NewArtist(2).Noise()
		r.App.Fail(nil)
		r.App.Draw(picture)
		r.Pass(1100 * time.Millisecond)
		r.WantGlass(picture)
		if r.Status().SourceError != "" {
			r.Errorf("status %+v", r.Status())
		}
	})
}

func TestWatchdogIsFedInALongUpdate(t *testing.T) {
	var last time.Time
	var longest time.Duration
	s := setup{Config: small("ra8806", ""), PinCost: time.Millisecond}
	s.Options.AliveEvery = moment
	s.Options.Alive = func() {
		longest = max(longest, time.Since(last))
		last = time.Now()
	}
	daemontest.Run(t, s, func(r *rig) {
		r.Pass(time.Second)
		longest = 0
		noise(r)
		r.Ask(request{Op: control.OpSleep})
		r.Pass(5 * time.Second)
		if longest < moment || longest > 2*moment || time.Since(last) > moment {
			r.Errorf("the longest gap is %v", longest)
		}
	})
}

// expanderCost is a change of the pins of a GPIO expander on I2C at 100 kHz.
const expanderCost = 400 * time.Microsecond

func TestWatchdogIsFedInALongInit(t *testing.T) {
	for _, c := range []struct{ chip, assume string }{
		{"ra8835a", ""}, {"ra8806", ""}, {"ra8806", "fill_clocks = 0"}, {"ra8803", ""}, {"ra8816", ""},
	} {
		t.Run(c.chip+" "+c.assume, func(t *testing.T) {
			m := daemontest.Usual(c.chip, gpio.Reset)
			m.Assume = c.assume
			var beats []time.Time
			s := setup{Config: m.Config(), PinCost: expanderCost}
			s.Options.AliveEvery = time.Second
			s.Options.Alive = func() { beats = append(beats, time.Now()) }
			daemontest.Run(t, s, func(r *rig) {
				r.Pass(2 * time.Second)
				r.Stop()
				if len(beats) < 2 {
					r.Fatalf("%d heartbeats", len(beats))
				}
				for i := range beats[1:] {
					if gap := beats[i+1].Sub(beats[i]); gap > 2*time.Second {
						r.Errorf("no heartbeat for %v", gap)
					}
				}
			})
		})
	}
}
