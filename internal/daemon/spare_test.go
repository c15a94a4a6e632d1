package daemon_test

import (
	"image"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/daemon/daemontest"
)

// onChipsWithSpareMemory runs a test on a small write-only panel of each such family.
func onChipsWithSpareMemory(t *testing.T, more string, test func(*rig)) {
	for _, name := range []string{"ra8835a", "ra8806", "ra8803"} {
		m := daemontest.DefaultModule(name, gpio.Reset)
		m.Reads = false
		m.NoInput = true
		m.Size = "160x64"
		m.More = more
		t.Run(name, func(t *testing.T) { daemontest.Run(t, setup{Config: m.Config()}, test) })
	}
}

// flipTwoPages shows two pictures in turn until both are in memory, and returns the hidden one.
func flipTwoPages(r *rig) *image.Gray {
	pages := [2]*image.Gray{r.NewPictureGenerator(1).Noise(), r.NewPictureGenerator(2).Noise()}
	for i := range 10 {
		r.Show(pages[i%2])
	}
	return pages[0]
}

func TestAKeptScreenIsStillCheapAfterAMinuteAndItsDamageIsGone(t *testing.T) {
	for more, kept := range map[string]bool{"": true, "[repair]\nspare_memory = \"drop\"": false} {
		onChipsWithSpareMemory(t, more, func(r *rig) {
			hidden := flipTwoPages(r)
			r.Must(r.Module.Inject(emu.FlipMemory{Bits: 500}))
			r.Advance(time.Minute + 100*time.Millisecond) // which is between two steps
			before := r.Cycles()
			r.Show(hidden)
			r.WantGlass(hidden)
			if cycles := r.Cycles() - before; (cycles < 20) != kept {
				r.Errorf("going back takes %d cycles with %q", cycles, more)
			}
		})
	}
}

func TestRepairOfAPictureThatHasLongBeenStillSendsLittleMoreThanThePicture(t *testing.T) {
	onChipsWithSpareMemory(t, "", func(r *rig) {
		flipTwoPages(r)
		round := func() int {
			before := r.Cycles()
			r.Advance(45 * time.Second)
			return r.Cycles() - before
		}
		early := round()
		r.Advance(10 * time.Minute)
		const picture = 160 / 8 * 64
		if late := round(); late > early-picture {
			r.Errorf("a round takes %d cycles at first, and %d after ten minutes", early, late)
		}
	})
}
