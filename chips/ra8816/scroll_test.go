package ra8816_test

import (
	"errors"
	"image"
	"slices"
	"testing"

	"raiofb/chips"
)

var boxScroll = chips.Effects{Scroll: chips.ToLeft, Area: image.Rect(16, 10, 64, 31)}

// duringScroll returns the registers 08h to 0Eh that were written while SCCR had
// a scroll running. Stopping it does not count.
func (s *registers) duringScroll() (written []byte) {
	const first, sccr = 0x08, 0x0e
	running := false
	for _, w := range s.order {
		reg, value := w[0], w[1]
		if running && reg >= first && reg <= sccr && w != [2]byte{sccr, 0} {
			written = append(written, reg)
		}
		if reg == sccr {
			running = value != 0
		}
	}
	return written
}

func TestRefreshLeavesARunningScrollAlone(t *testing.T) {
	for _, wiring := range []option{writeOnly, keypad} {
		for setting, rewrites := range []bool{false, true} {
			var spy registers
			r := start(t, wiring, assume("scroll_refresh", setting), tap(spy.tap))
			r.must(errors.Join(r.SetEffects(chips.Effects{Scroll: chips.Up}), r.SetEffects(boxScroll)))
			clear(spy.written)
			r.repair(0)
			if written := spy.duringScroll(); (len(written) > 0) != rewrites || slices.Contains(spy.written[0x0e], 0) {
				t.Errorf("setting %d: written during the scroll: % X; SCCR was given % X", setting, written, spy.written[0x0e])
			}
		}
	}
}

func TestAWrongScrollRegisterIsMendedWithTheScrollStopped(t *testing.T) {
	for _, reg := range []byte{0x08, 0x09, 0x0a, 0x0b, 0x0d, 0x0e} {
		var spy registers
		r := start(t, tap(spy.tap))
		r.must(r.SetEffects(boxScroll))
		want, sccr := spy.last(reg), spy.last(0x0e)
		r.must(spy.Bus.Write(false, []byte{reg, want ^ 1}))
		r.must(r.Refresh())
		got := []byte{0}
		r.must(errors.Join(spy.Write(false, []byte{reg}), spy.Read(false, got)))
		if written := spy.duringScroll(); len(written) > 0 || got[0] != want || spy.last(0x0e) != sccr {
			t.Errorf("register %02Xh is %02X, want %02X; written during the scroll: % X", reg, got[0], want, written)
		}
	}
}
