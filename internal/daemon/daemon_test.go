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
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", ""), PinCost: 34 * time.Microsecond}, func(r *rig) {
		generator := r.NewPictureGenerator(1)
		began := time.Now()
		picture := generator.Noise()
		r.Show(picture)
		frameTime := time.Since(began)
		for range 200 {
			picture = generator.Noise()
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
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "")}, func(r *rig) {
		r.Advance(1234 * time.Millisecond)
		picture := r.NewPictureGenerator(1).SmallChange()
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
		m := daemontest.DefaultModule("ra8806a", gpio.Reset|gpio.Int)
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
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", "")}, func(r *rig) {
		picture := showNoise(r)
		r.App.Fail(fs.ErrNotExist)
		r.Advance(10 * time.Second)
		r.WantGlass(picture)
		if r.Log.Count("no frames") != 1 || r.Status().SourceError == "" {
			r.Errorf("status %+v", r.Status())
		}
		picture = r.NewPictureGenerator(2).Noise()
		r.App.Fail(nil)
		r.App.Draw(picture)
		r.Advance(1100 * time.Millisecond)
		r.WantGlass(picture)
		if r.Status().SourceError != "" {
			r.Errorf("status %+v", r.Status())
		}
	})
}

func TestWatchdogIsFedInALongUpdate(t *testing.T) {
	var last time.Time
	var longest time.Duration
	s := setup{Config: smallConfig("ra8806", ""), PinCost: time.Millisecond}
	s.Options.AliveEvery = shortWait
	s.Options.Alive = func() {
		longest = max(longest, time.Since(last))
		last = time.Now()
	}
	daemontest.Run(t, s, func(r *rig) {
		r.Advance(time.Second)
		longest = 0
		showNoise(r)
		r.MustDo(request{Op: control.OpSleep})
		r.Advance(5 * time.Second)
		if longest < shortWait || longest > 2*shortWait || time.Since(last) > shortWait {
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
			m := daemontest.DefaultModule(c.chip, gpio.Reset)
			m.Assume = c.assume
			var heartbeats []time.Time
			s := setup{Config: m.Config(), PinCost: expanderCost}
			s.Options.AliveEvery = time.Second
			s.Options.Alive = func() { heartbeats = append(heartbeats, time.Now()) }
			daemontest.Run(t, s, func(r *rig) {
				r.Advance(2 * time.Second)
				r.Stop()
				if len(heartbeats) < 2 {
					r.Fatalf("%d heartbeats", len(heartbeats))
				}
				for i := range heartbeats[1:] {
					if gap := heartbeats[i+1].Sub(heartbeats[i]); gap > 2*time.Second {
						r.Errorf("no heartbeat for %v", gap)
					}
				}
			})
		})
	}
}
