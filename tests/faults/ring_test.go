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

// ringModules returns so many RA8816s and RA8815s with scroll_offset, and each pair of its readings.
func ringModules(count int) (all []daemontest.Module) {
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

// scroll moves a picture of noise up, so that the ring has turned.
func (v *victim) scroll() {
	picture := v.artist.Noise()
	v.Show(picture)
	copy(picture.Pix, picture.Pix[(1+v.random.IntN(16))*picture.Stride:])
	v.draw(picture)
	v.Settle()
}

func TestFaultsHealWithTheScrollOffset(t *testing.T) {
	for n, m := range ringModules(max(*faultCount/20, 4)) {
		t.Run(fmt.Sprint(n, ",", m), func(t *testing.T) {
			t.Parallel()
			seed := *firstSeed + uint64(n)
			daemontest.Run(t, daemontest.Setup{Config: m.Config(), Seed: seed}, func(r *daemontest.Rig) {
				v := &victim{Rig: r, module: m, random: rand.New(rand.NewPCG(seed, 9)), artist: r.NewArtist(seed)}
				for range 2 {
					v.scroll()
					v.suffer()
				}
			})
		})
	}
}

func TestAStillPictureOutlastsAnEffectThatTakesTheScrollWindow(t *testing.T) {
	m := ringModules(1)[0]
	daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) {
		v := &victim{Rig: r, module: m, random: rand.New(rand.NewPCG(1, 9)), artist: r.NewArtist(1)}
		v.scroll()
		for _, e := range []chips.Effects{{Invert: true, Area: image.Rect(0, 0, 8, 8)}, {}} {
			r.Ask(control.Request{Op: control.OpEffects, Effects: e})
		}
		r.Settle()
		r.WantGlass(v.picture)
	})
}
