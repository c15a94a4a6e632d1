package faults

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"raiofb/chips"
	"raiofb/internal/daemon/daemontest"
)

// scrollAboveStatus moves a picture of noise up but for its last rows, which splits the screen.
func (f *faultyPanel) scrollAboveStatus() {
	picture := f.generator.Noise()
	f.Show(picture)
	body := picture.Pix[:(picture.Rect.Dy()-20-f.random.IntN(40))*picture.Stride]
	for range 4 {
		copy(body, body[8*picture.Stride:])
		f.draw(picture)
		f.Settle()
	}
}

func TestFaultsHealWithASplitScreen(t *testing.T) {
	random := rand.New(rand.NewPCG(*firstSeed, 10))
	for n := 0; n < max(*faultCount/40, 2); {
		m := moduleFor(random.IntN(1<<16), random)
		if m.Chip.Family != chips.RA8835 {
			continue
		}
		m.Panel = "split_screen = true"
		m.More += fmt.Sprintf("[assume]\nsplit_row = %q\n", []string{"after", "at"}[n%2])
		seed := *firstSeed + uint64(n)
		t.Run(fmt.Sprint(n, ",", m), func(t *testing.T) {
			t.Parallel()
			daemontest.Run(t, daemontest.Setup{Config: m.Config(), Seed: seed}, func(r *daemontest.Rig) {
				f := &faultyPanel{Rig: r, module: m, random: rand.New(rand.NewPCG(seed, 11)), generator: r.NewPictureGenerator(seed)}
				for range 2 {
					f.scrollAboveStatus()
					f.runFault()
				}
			})
		})
		n++
	}
}
