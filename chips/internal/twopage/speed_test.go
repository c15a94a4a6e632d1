package twopage_test

import (
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
	"raiofb/tests/workloads"
)

func TestAPageIsFilledOnlyWhereThatIsQuicker(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, data := range []time.Duration{250, 700, 900, 1500, 5000} {
			r := startAt(t, gpio.Times{Data: data}, p, rig.WriteOnly)
			r.Show(r.Noise(1))
			r.Must(errors.Join(r.SetMessage(&chips.Message{}), r.SetMessage(nil))) // takes the blank page away
			r.Waited = 0
			cycles := r.Cost(func() { r.Show(r.Blank()) })
			took, plain := time.Duration(cycles)*data+r.Waited, 970*data
			if took > min(plain, 1100*time.Microsecond) {
				t.Errorf("at %v a byte, clearing takes %v, and would take %v without a fill", data, took, plain)
			}
		}
	})
}

func TestAQuickBusPausesAboutEveryMillisecond(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 320, 240
		r := startAt(t, quickBus, p, rig.Reads)
		var total, longest time.Duration
		pauses := 0
		pause := func() error {
			gap := time.Duration(r.Cycles)*quickBus.Data + time.Duration(2*r.Reads)*quickBus.Turn
			total += gap
			longest = max(longest, gap)
			r.Cycles, r.Reads = 0, 0
			pauses++
			return nil
		}
		r.Cycles, r.Reads = 0, 0
		b := r.Noise(1)
		r.Must(r.Draw(b, pause))
		if mean := total / time.Duration(pauses); longest > time.Millisecond || mean < 400*time.Microsecond {
			t.Errorf("pauses come after %v on average, and %v at most", mean, longest)
		}
		// Under a message each run is read back, and bus turnarounds take most of the time.
		r.Must(r.SetMessage(&chips.Message{}))
		repairRound(r)
		speckle(b, 300, rand.New(rand.NewPCG(1, 1)))
		r.Cycles, r.Reads = 0, 0
		r.Must(r.Draw(b, pause))
		r.Must(pause())
		if longest > 3*time.Millisecond {
			t.Errorf("with read-backs, %v pass without a pause", longest)
		}
	})
}

func TestReadBacksMakeRunsLonger(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := startAt(t, slowBus, p, rig.Reads)
		repairRound(r)
		b := r.Blank()
		for _, at := range []int{0, 5, 10} {
			b.Pix[at] = 1
		}
		runs := 0
		r.Memory = func([]byte) { runs++ }
		r.Show(b)
		if runs != 1 {
			t.Errorf("gaps of four bytes leave %d runs", runs)
		}
	})
}

// The spare page differs in fewer bytes than the visible one, but each of them would be a run.
func TestScatteredBytesAreNotTakenForCheap(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 320, 240
		r := start(t, p, rig.WriteOnly)
		dots := r.Blank()
		for i := range 100 {
			dots.Pix[500+i*83] = 0x10
		}
		block := r.Blank()
		copy(block.Pix, dots.Pix)
		copy(block.Pix, r.Noise(1).Pix[:200])
		r.Show(block)
		cycles, plain := r.Cost(func() { r.Show(dots) }), workloads.Frames{block, dots}.RowDiff(p.Chip.Family)
		if cycles > plain+4 {
			t.Errorf("%d cycles, and a plain diff takes %d", cycles, plain)
		}
	})
}

func TestLinesAcrossTheBorderOfThePages(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 480, 48
		atEachSpeed(t, func(t *testing.T, times gpio.Times) {
			h, random := startHostAt(t, times, p, rig.Reads), rand.New(rand.NewPCG(2, 2))
			repairRound(h.Rig)
			for n := range 100 {
				// Bands of ragged rows, down to the last, each of which starts on the first page.
				for y, end := 0, 0; y < p.Height; y++ {
					if y%8 == 0 {
						end = 30 + random.IntN(30)
					}
					for x := 25; x < end+random.IntN(2); x++ {
						h.picture.Pix[y*h.picture.Stride+x]++
					}
				}
				if n%4 != 0 {
					flipAtRun(h.Rig, 1+random.IntN(90))
				}
				h.Must(h.Draw(h.picture, nil))
				h.Memory = nil
				if n%4 == 0 {
					h.Want(h.picture)
					if bytes := repairRound(h.Rig); times == slowBus && bytes >= len(h.picture.Pix) {
						t.Fatal("a read-back has found fault with a healthy cursor")
					}
				}
				h.tick(random)
				h.Want(h.picture)
			}
		})
	})
}
