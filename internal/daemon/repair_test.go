package daemon_test

import (
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestResetBringsAllBackOnWriteOnlyWiring(t *testing.T) {
	for _, name := range chips.Names() {
		for _, lines := range []gpio.Signals{0, gpio.Reset} {
			m := daemontest.Usual(name, lines)
			m.Reads, m.Size, m.More = false, "128x32", "[repair]\nenabled = false"
			daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
				noise(r)
				r.Ask(request{Op: control.OpMessage, Message: &chips.Message{Text: "kept"}})
				glass := r.Module.Glass()
				r.Must(r.Module.Inject(emu.BrownOut{LoseMemory: true}))
				r.Pass(time.Second)
				r.Module.ForgetViolations()
				r.Ask(request{Op: control.OpReset})
				r.WantGlass(glass)
				r.Module.ForgetViolations()

				r.Ask(request{Op: control.OpSleep})
				r.Ask(request{Op: control.OpReset})
				wantSleep(r, "")
				r.WantGlass(glass)
			})
		}
	}
}

func TestResetOfAMissingPanelSaysSo(t *testing.T) {
	daemontest.Run(t, setup{Config: small("ra8806", "")}, func(r *rig) {
		r.Must(r.Module.Inject(emu.Unplug{}))
		_, err := r.Do(request{Op: control.OpReset})
		wantError(r, err, "no chip answers")
	})
}

// worstBurst returns the most collisions that repair makes within the 200 ms in which
// the glass responds, and their sum over 45 s.
func worstBurst(t *testing.T, repair string) (worst, sum int) {
	m := daemontest.Usual("ra8835a", gpio.Reset)
	m.Reads, m.Size, m.More = false, "320x240", repair
	daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
		noise(r)
		r.Pass(3 * time.Second)
		for range 45 * time.Second / moment {
			before := r.Module.Stats().Collisions
			r.Pass(moment)
			n := r.Module.Stats().Collisions - before
			worst = max(worst, n)
			sum += n
		}
	})
	return worst, sum
}

func TestTheScrubIsSpreadOverItsRound(t *testing.T) {
	spread, spreadSum := worstBurst(t, "")
	burst, burstSum := worstBurst(t, "[repair]\nscrub = \"burst\"")
	t.Logf("at worst %d collisions at a time, of %d; in bursts %d of %d", spread, spreadSum, burst, burstSum)
	if spread > 2*40 || burst < 400 || spreadSum > burstSum*11/10 || spreadSum < burstSum*9/10 {
		t.Fail()
	}
}

func TestALongUpdateDoesNotSlowTheScrub(t *testing.T) {
	m := daemontest.Usual("ra8835a", gpio.Reset)
	m.Reads, m.Size = false, "128x64"
	daemontest.Run(t, setup{Config: m.Config(), PinCost: 500 * time.Microsecond}, func(r *rig) {
		artist := r.NewArtist(1)
		picture := daemontest.White(r.Config.Picture.View())
		top := picture.Pix[:len(picture.Pix)*3/4]
		r.Must(r.Module.Inject(emu.FlipMemory{Bits: 200}))
		for end := time.Now().Add(55 * time.Second); time.Now().Before(end); {
			copy(top, artist.Noise().Pix) // which takes 0.8 s
			r.App.Draw(picture)
			r.Pass(100 * time.Millisecond)
		}
		r.Settle()
		r.WantGlass(picture)
	})
}

func TestNoSnowSaysWhenItCannotHelp(t *testing.T) {
	m := daemontest.Usual("ra8835a", gpio.Reset)
	m.Size, m.Panel = "128x64", "no_snow = true"
	for cost, want := range map[time.Duration]int{0: 0, 34 * time.Microsecond: 1} {
		daemontest.Run(t, setup{Config: m.Config(), PinCost: cost}, func(r *rig) {
			noise(r)
			r.Pass(10 * time.Second)
			if logged := r.Log.Count("no_snow cannot help"); logged != want || min(len(r.Status().Warning), 1) != want {
				r.Errorf("at %v a pin: logged %d times, and the status has %q", cost, logged, r.Status().Warning)
			}
		})
	}
}
