package faults

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

// scrollOffsetModules returns count RA8816s and RA8815s with scroll_offset, under each pair of
// its assumptions in turn.
func scrollOffsetModules(count int) (all []daemontest.Module) {
	random := rand.New(rand.NewPCG(*firstSeed, 8))
	for len(all) < count {
		m := moduleFor(random.IntN(1<<16), random)
		n := len(all)
		if m.Chip.Family != chips.RA8816 {
			continue
		}
		m.Panel = "scroll_offset = true"
		m.More += fmt.Sprintf("[assume]\noffset_direction = %q\noffset_writes = %q\n", []string{"up", "down"}[n%2], []string{"fixed", "moving"}[n/2%2])
		all = append(all, m)
	}
	return all
}

// scroll moves a picture of noise up, so that the chip's scroll offset is not zero.
func (f *faultyPanel) scroll() {
	picture := f.generator.Noise()
	f.Show(picture)
	copy(picture.Pix, picture.Pix[(1+f.random.IntN(16))*picture.Stride:])
	f.draw(picture)
	f.Settle()
}

func TestFaultsHealWithTheScrollOffset(t *testing.T) {
	for n, m := range scrollOffsetModules(max(*faultCount/20, 4)) {
		t.Run(fmt.Sprint(n, ",", m), func(t *testing.T) {
			t.Parallel()
			seed := *firstSeed + uint64(n)
			daemontest.Run(t, daemontest.Setup{Config: m.Config(), Seed: seed}, func(r *daemontest.Rig) {
				f := &faultyPanel{Rig: r, module: m, random: rand.New(rand.NewPCG(seed, 9)), generator: r.NewPictureGenerator(seed)}
				for range 2 {
					f.scroll()
					f.runFault()
				}
			})
		})
	}
}

func TestAStillPictureOutlastsAnEffectThatTakesTheScrollWindow(t *testing.T) {
	m := scrollOffsetModules(1)[0]
	daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) {
		f := &faultyPanel{Rig: r, module: m, random: rand.New(rand.NewPCG(1, 9)), generator: r.NewPictureGenerator(1)}
		f.scroll()
		for _, e := range []chips.Effects{{Invert: true, Area: image.Rect(0, 0, 8, 8)}, {}} {
			r.MustDo(control.Request{Op: control.OpEffects, Effects: e})
		}
		r.Settle()
		r.WantGlass(f.picture)
	})
}
