package twopage_test

import (
	"errors"
	"image"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

var ticker = chips.Effects{Scroll: chips.ToLeft, Area: image.Rect(8, 3, 96, 50), Period: time.Second}

// watchScroll returns a list, which grows, of the scroll registers that are written
// while ADSR has a scroll running (§5-2 of both chips). Stopping it does not count.
func watchScroll(r *rig.Rig) *[]byte {
	const adsr = 0x03
	running := byte(0x01)
	if r.Panel.Chip.Family == chips.RA8803 {
		running = 0x06
	}
	var written []byte
	r.Register = func(reg, value byte) {
		setup := slices.Contains([]byte{0x61, 0x62, 0x71, 0x72, 0x80}, reg)
		if r.Registers[adsr]&running != 0 && (setup || reg == adsr && value&running != 0) {
			written = append(written, reg)
		}
	}
	return &written
}

func TestRefreshLeavesARunningScrollAlone(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for setting, rewrites := range []bool{false, true} {
			p.Assume = map[string]int{"scroll_refresh": setting}
			r := start(t, p, rig.WriteOnly)
			written := watchScroll(r)
			r.Must(errors.Join(r.SetEffects(ticker), r.Refresh()))
			if (len(*written) > 0) != rewrites {
				t.Errorf("setting %d: written during the scroll: % X", setting, *written)
			}
			if rewrites {
				r.Emu.ForgetViolations()
			}
		}
	})
}

func TestAScrollIsStoppedForANewWindow(t *testing.T) {
	onLines(t, func(t *testing.T, lines gpio.Signals) {
		r := start(t, rig.Panel(t, "ra8806", 96, 80), lines)
		written := watchScroll(r)
		r.Must(errors.Join(r.SetEffects(chips.Effects{Scroll: chips.Up}), r.SetEffects(ticker)))
		r.Must(errors.Join(r.SetMessage(&chips.Message{Rotate: true}), r.SetMessage(nil))) // these mirror the window
		if len(*written) > 0 || r.Registers[0x03]&0x01 == 0 {
			t.Errorf("written during the scroll: % X; ADSR is %02X", *written, r.Registers[0x03])
		}
	}, rig.WriteOnly, rig.Reads)
}

func TestAWrongScrollRegisterIsMendedWithTheScrollStopped(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		r.Must(r.SetEffects(ticker))
		adsr := r.Registers[0x03]
		r.Must(errors.Join(r.Write(p.Chip.Family == chips.RA8806, []byte{0x71}), r.Write(false, []byte{7})))
		r.Emu.ForgetViolations()
		written := watchScroll(r)
		r.Must(errors.Join(r.Refresh(), r.Check()))
		if len(*written) > 0 || r.Registers[0x71] != 3 || r.Registers[0x03] != adsr {
			t.Errorf("written during the scroll: % X; BGCM is %d and ADSR %02X", *written, r.Registers[0x71], r.Registers[0x03])
		}
	})
}
