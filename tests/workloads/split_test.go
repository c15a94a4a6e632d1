package workloads

import (
	"fmt"
	"slices"
	"testing"

	"raiofb/chips"
)

// splitRatio returns the ratio of the cycles with a split screen to those of a plain diff. The
// split screen must cost no more than the diff, and not much more than drawing without it.
func splitRatio(t *testing.T, name string, f Frames, kilobytes int) float64 {
	t.Helper()
	spec := ra8835(t, f[0].Width, f[0].Height, kilobytes)
	without := ratio(t, f, spec)
	spec.SplitScreen = true
	with := ratio(t, f, spec)
	if with > 1.01 || with > 1.15*without {
		t.Errorf("%s, %d KB: %.3f of a plain diff, and %.3f without the setting", name, kilobytes, with, without)
	}
	return with
}

func TestASplitScreenMeetsItsLimitOnRealPrograms(t *testing.T) {
	var ratios []float64
	for _, p := range must(Programs())(t) {
		r := splitRatio(t, p.Name, p.Frames, 32)
		if p.Frames[0].Width == 320 {
			ratios = append(ratios, r)
		}
	}
	if Mean(ratios) > SplitLimit {
		t.Errorf("a mean of %.3f, from %.2f", Mean(ratios), ratios)
	}
}

func TestASplitScreenDoesOtherContentNoHarm(t *testing.T) {
	for _, r := range recordings(t) {
		splitRatio(t, r.Name, r.Frames, 32)
	}
	for _, kind := range must(NewGenerator(240, 128, 1))(t).Kinds() {
		splitRatio(t, kind.Name, kind.Frames, 8)
	}
}

func TestAHeaderOrAStatusLineStaysWhileTheRestScrolls(t *testing.T) {
	for seed, c := range []struct{ width, height, kilobytes, header, status int }{
		{320, 240, 32, 0, 24}, {320, 240, 32, 100, 0}, {640, 240, 32, 0, 37}, {240, 128, 8, 16, 0}, {240, 128, 8, 0, 50},
	} {
		g := must(NewGenerator(c.width, c.height, uint64(seed)))(t)
		up := g.Framed(g.Console(60, 1), c.header, c.status)
		down := slices.Clone(up)
		slices.Reverse(down)
		for _, frames := range []Frames{up, down} {
			if r := splitRatio(t, fmt.Sprint(c), frames, c.kilobytes); r > ScrollLimit {
				t.Errorf("%+v: %.3f of a plain diff", c, r)
			}
		}
	}
}

func TestATickerOfAnySpeedCostsLittle(t *testing.T) {
	g := must(NewGenerator(240, 128, 1))(t)
	for _, speeds := range [][]int{{1}, {2}, {3}, {4}, {8}, {12}, {-2}, {-8}, {2, 2, 3}} {
		for _, fixed := range [][2]int{{112, 0}, {0, 112}} {
			if r := splitRatio(t, fmt.Sprint(speeds), g.Framed(g.Ticker(100, speeds...), fixed[0], fixed[1]), 8); r > ScrollLimit {
				t.Errorf("%v dots a frame, with %v rows fixed: %.3f of a plain diff", speeds, fixed, r)
			}
		}
	}
}

func TestAScrollWrapsRoundTheMemoryWithoutARedraw(t *testing.T) {
	// The picture leaves 192 bytes of the memory.
	frames, spec := must(NewGenerator(320, 200, 1))(t).Console(60, 1), ra8835(t, 320, 200, 8)
	spec.SplitScreen = true
	for range 2 {
		const line = 8 * 40
		if cycles := must(frames.Cycles(spec))(t); cycles > 60*(line+32) {
			t.Errorf("%d cycles for 60 lines; a plain diff takes %d", cycles, frames.RowDiff(chips.RA8835))
		}
		slices.Reverse(frames)
	}
}

func TestWhatMovesIsNotKeptAsANewScreen(t *testing.T) {
	g := must(NewGenerator(320, 240, 1))(t)
	for _, dots := range []int{1, 4, -3, 8} {
		// The right of each row stays, so the split screen cannot follow the rest.
		frames := g.Framed(g.Ticker(4, dots), 16, 0)
		side := g.Slides(1)[0]
		for _, b := range frames {
			for at := 0; at < len(b.Pix); at += b.Stride {
				copy(b.Pix[at+b.Stride*2/3:at+b.Stride], side.Pix[at:])
			}
		}
		splitRatio(t, fmt.Sprint(dots), frames, 32)
	}
}
