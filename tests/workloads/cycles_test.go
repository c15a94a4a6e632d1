package workloads

import (
	"slices"
	"testing"

	"raiofb/chips"
)

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func recordings(t *testing.T) []Recording {
	t.Helper()
	all, _, err := Recordings()
	if err != nil || len(all) != len(caps) {
		t.Fatalf("%d recordings, %v", len(all), err)
	}
	return all
}

func ra8835(t *testing.T, width, height, kilobytes int) chips.Panel {
	spec := must(Spec("ra8835a", width, height))(t)
	spec.Memory = kilobytes << 10
	return spec
}

// ratio returns the RA8835A's cycles over those of a plain row-run diff.
func ratio(t *testing.T, f Frames, spec chips.Panel) float64 {
	return float64(must(f.Cycles(spec))(t)) / float64(f.RowDiff(chips.RA8835))
}

func TestTheRA8835AMeetsItsCaps(t *testing.T) {
	spec := ra8835(t, 320, 240, 32)
	for _, r := range recordings(t) {
		delta, err := r.Frames.Play(spec)
		if err != nil || delta.Writes > min(r.Cap, r.BestPeer()) {
			t.Errorf("%s: %d cycles, cap %d, best other driver %d; %v", r.Name, delta.Writes, r.Cap, r.BestPeer(), err)
		}
		if counted := must(r.Frames.Cycles(spec))(t); counted != delta.Writes {
			t.Errorf("%s: %d cycles were sent and %d arrived", r.Name, counted, delta.Writes)
		}
	}
}

// The tests below can then use the diff in place of the other drivers.
func TestAPlainDiffIsAsGoodAsTheBestOtherDriver(t *testing.T) {
	for _, r := range recordings(t) {
		if plain := r.Frames.RowDiff(chips.RA8835); plain > r.BestPeer() || plain < r.BestPeer()*9/10 {
			t.Errorf("%s: %d cycles, best other driver %d", r.Name, plain, r.BestPeer())
		}
	}
}

func TestTheTwoPageChipsBeatAPlainDiff(t *testing.T) {
	all := recordings(t)
	for _, chip := range []string{"ra8806", "ra8803"} {
		spec := must(Spec(chip, 320, 240))(t)
		var ratios []float64
		for _, r := range all {
			delta := must(r.Frames.Play(spec))(t) // which looks at the glass after each frame
			ratios = append(ratios, float64(delta.Writes)/float64(r.Frames.RowDiff(spec.Chip.Family)))
		}
		if Mean(ratios) > TwoPageLimit {
			t.Errorf("%s: a mean of %.3f, from %.2f", chip, Mean(ratios), ratios)
		}
	}
}

func TestOtherContentNeverCostsMoreThanAPlainDiff(t *testing.T) {
	for seed, c := range []struct {
		width, height, kilobytes int
		holdsThree               bool // memory holds three pictures
	}{
		{320, 240, 32, true}, {320, 240, 64, true}, {320, 240, 16, false}, {320, 200, 8, false},
		{240, 128, 8, false}, {240, 64, 8, true}, {157, 101, 32, true}, {640, 200, 64, true},
	} {
		var ratios []float64
		for _, kind := range must(NewGenerator(c.width, c.height, uint64(seed)))(t).Kinds() {
			r := ratio(t, kind.Frames, ra8835(t, c.width, c.height, c.kilobytes))
			if r > 1 {
				t.Errorf("%+v, %s: %.4f of a plain diff", c, kind.Name, r)
			}
			ratios = append(ratios, r)
		}
		if c.holdsThree && Mean(ratios) > PeerLimit {
			t.Errorf("%+v: a mean of %.3f", c, Mean(ratios))
		}
	}
}

func TestALongScrollCostsAQuarterOfAPlainDiff(t *testing.T) {
	frames := must(NewGenerator(320, 240, 1))(t).LongScroll()
	backwards := slices.Clone(frames)
	slices.Reverse(backwards)
	for _, kilobytes := range []int{16, 32} {
		spec := ra8835(t, 320, 240, kilobytes)
		up, down := ratio(t, frames, spec), ratio(t, backwards, spec)
		if max(up, down) > ScrollLimit {
			t.Errorf("%d KB: %.3f up, %.3f down", kilobytes, up, down)
		}
	}
}

func TestLinesThatDifferLittleScrollCheaplyToo(t *testing.T) {
	g := must(NewGenerator(320, 240, 4))(t)
	for _, common := range []int{0, 36} {
		if r := ratio(t, g.Log(2000, common), ra8835(t, 320, 240, 32)); r > ScrollLimit {
			t.Errorf("%d characters in common: %.3f of a plain diff", common, r)
		}
	}
}

func TestScrollsOfAnyDistanceAreFound(t *testing.T) {
	g, spec := must(NewGenerator(320, 240, 2))(t), ra8835(t, 320, 240, 64)
	for _, step := range [][2]int{{0, 1}, {0, 3}, {0, 8}, {0, 37}, {0, 120}, {0, 200}, {0, 224}, {1, 0}, {7, 0}, {3, 11}} {
		for _, direction := range []int{1, -1} {
			// The first step up from the start of memory has to make room.
			s := [2]int{direction * step[0], direction * step[1]}
			frames := g.Pan(s, s, s)
			cycles := must(frames.Cycles(spec))(t) - must(frames[:3].Cycles(spec))(t)
			if fresh := step[0]*240 + step[1]*40; cycles > fresh+fresh/8+16 {
				t.Errorf("a step of %v takes %d cycles for %d new bytes", s, cycles, fresh)
			}
		}
	}
}

func TestEarlierScreensCostOnlyTheMove(t *testing.T) {
	g := must(NewGenerator(320, 240, 3))(t)
	noise := g.Noise(2)
	for name, frames := range map[string]Frames{
		"pages":               g.Pages(40, 3, false),
		"pages after slides":  slices.Concat(g.Slides(10), g.Pages(40, 3, false)),
		"pages after others":  slices.Concat(g.Pages(20, 3, false), g.Pages(40, 3, false)),
		"wholly unlike pages": slices.Repeat(noise, 10),
	} {
		spec := ra8835(t, 320, 240, 32)
		if cycles := must(frames.Cycles(spec))(t) - must(frames[:len(frames)-10].Cycles(spec))(t); cycles != 10*3 {
			t.Errorf("%s: the last 10 frames take %d cycles", name, cycles)
		}
	}
}
