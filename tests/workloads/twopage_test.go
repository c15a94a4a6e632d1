package workloads

import (
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
)

const twoPageTimeLimit = 1.01 // over a plain diff

// timedBus is a bus that adds up the time of its bytes and waits.
type timedBus struct{ each, elapsed time.Duration }

func (s *timedBus) Write(_ bool, data []byte) error {
	s.elapsed += time.Duration(len(data)) * s.each
	return nil
}

func (s *timedBus) Wait(d time.Duration) { s.elapsed += d }

// timeOverDiff draws the frames on a write-only bus on which a byte takes the time each.
func timeOverDiff(t *testing.T, f Frames, spec chips.Panel, each time.Duration) float64 {
	bus := &timedBus{each: each}
	family := must(driver.For(spec.Chip))(t)
	d := must(family.New(chips.Port{Bus: bus, Times: gpio.Times{Data: each, Register: each}}, spec))(t)
	err := d.Init()
	for n := 0; err == nil && n < len(f); n++ {
		err = d.Draw(f[n], nil)
		if n == 0 {
			bus.elapsed = 0
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return float64(bus.elapsed) / float64(each) / float64(f.RowDiff(spec.Chip.Family))
}

func TestTheTwoPageChipsAreNeverSlowerThanAPlainDiff(t *testing.T) {
	all := must(All())(t)
	for _, c := range []struct {
		chip string
		each time.Duration
	}{{"ra8806", 250 * time.Nanosecond}, {"ra8803", 2 * time.Microsecond}, {"ra8806", 68 * time.Microsecond}} {
		for _, w := range all {
			spec := must(Spec(c.chip, w.Frames[0].Width, w.Frames[0].Height))(t)
			if r := timeOverDiff(t, w.Frames, spec, c.each); r > twoPageTimeLimit {
				t.Errorf("%s at %v a byte, %s: %.3f of a plain diff's time", c.chip, c.each, w.Name, r)
			}
		}
	}
}

func TestReadsDoNotSlowTheTwoPageChips(t *testing.T) {
	for _, name := range []string{"programs/log", "typing"} {
		frames := must(Load(name))(t)[30:40].Crop(240, 160)
		for _, chip := range []string{"ra8806a", "ra8822"} {
			for _, bits := range []int{8, 4} {
				spec := must(Spec(chip, 240, 160))(t)
				spec.BusBits = bits
				delta := must(frames.PlayOn(spec, config.EmulatedBus(spec, true)))(t)
				plain := must(frames.DiffTime(spec, config.EmulatedBus(spec, false)))(t)
				turns := 2 * delta.Reads * bits / 8 / (len(frames) - 1)
				if r := float64(delta.Elapsed) / float64(plain); !(r <= twoPageTimeLimit) || turns > 6 {
					t.Errorf("%s on %d bits, %s: %.3f of a plain diff's time, and %d turns a frame", chip, bits, name, r, turns)
				}
			}
		}
	}
}
