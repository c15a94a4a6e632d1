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
