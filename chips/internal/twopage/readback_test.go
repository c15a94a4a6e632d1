package twopage_test

import (
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

// speckle changes so many bytes, each of which will be a run. It leaves out the last row and
// column: a cursor that is upset beyond those wraps to the very place where it should be.
func speckle(b *chips.Bitmap, bytes int, random *rand.Rand) {
	for range bytes {
		b.Pix[random.IntN(b.Height-1)*b.Stride+random.IntN(b.Stride-1)] ^= 0x81
	}
}

// flipAtRun has a register flipped at the nth write to memory from now.
func flipAtRun(r *rig.Rig, n int) {
	r.Memory = func([]byte) {
		n--
		if n == 0 {
			r.Must(r.Emu.Inject(emu.FlipRegister{}))
		}
	}
}

// Each run of such an update is a byte or two, and the next sets the cursor anew.
func TestWithReadsOneRoundCuresAFlipAmongShortRuns(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		atEachSpeed(t, func(t *testing.T, times gpio.Times) {
			h, random := startHostAt(t, times, p, rig.Reads), rand.New(rand.NewPCG(6, 6))
			for n := range 300 {
				speckle(h.picture, []int{4, 12, 150}[n%3], random)
				flipAtRun(h.Rig, 3)
				h.Must(h.Draw(h.picture, nil))
				h.Memory = nil
				h.tick(random)
				h.Want(h.picture)
			}
		})
	})
}

func TestWithReadsOneRoundCuresAKeptScreenToo(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		atEachSpeed(t, func(t *testing.T, times gpio.Times) {
			h, random := startHostAt(t, times, small(p), rig.Reads), rand.New(rand.NewPCG(7, 7))
			screens := [2]*chips.Bitmap{h.Noise(1), h.Noise(2)}
			for n := range 300 {
				hidden := screens[n%2]
				speckle(hidden, 8, random)
				h.Must(h.Draw(screens[1-n%2], nil))
				flipAtRun(h.Rig, 2)
				h.Must(h.Draw(hidden, nil))
				h.Memory = nil
				h.picture = screens[1-n%2]
				h.tick(random)
				h.Want(h.picture)
				h.Show(hidden)
			}
		})
	})
}

// uncountedPoll returns a pause that polls, and leaves its reads out of the count.
func uncountedPoll(r *rig.Rig) func() error {
	return func() error {
		before := r.Reads
		_, err := r.Poll()
		r.Reads = before
		return err
	}
}

func TestOnASlowBusReadBacksTakeNoLongerThanTheRewriteThatTheySave(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		h, random := startHostAt(t, slowBus, withInput(p), rig.Reads), rand.New(rand.NewPCG(8, 8))
		repairRound(h.Rig)
		h.Reads = 0
		for range 40 {
			speckle(h.picture, 30, random)
			h.Must(h.Draw(h.picture, uncountedPoll(h.Rig)))
		}
		readBacks := time.Duration(h.Reads) * 2 * (slowBus.Data + slowBus.Turn)
		if rewrite := time.Duration(2*len(h.picture.Pix)) * slowBus.Data; readBacks > rewrite || readBacks < rewrite/2 {
			t.Errorf("read-backs take %v, and writing both pages %v", readBacks, rewrite)
		}
	})
}

func TestOnAQuickBusALargeChangeReadsNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		h, random := startHostAt(t, quickBus, withInput(p), rig.Reads), rand.New(rand.NewPCG(8, 8))
		for n := range 20 {
			h.tick(random)
			speckle(h.picture, 150+n*n, random)
			h.Reads = 0
			h.Must(h.Draw(h.picture, uncountedPoll(h.Rig)))
			if h.Reads != 0 {
				t.Fatalf("%d changed bytes take %d reads", 150+n*n, h.Reads)
			}
		}
	})
}

// repairRound returns the bytes that a round of repair writes to memory.
func repairRound(r *rig.Rig) (bytes int) {
	r.Memory = func(data []byte) { bytes += len(data) }
	r.Must(errors.Join(r.Check(), r.Refresh(), r.Scrub(1, scrubParts, nil)))
	r.Memory = nil
	return bytes
}

func TestRepairWritesEverythingOnlyAfterReadBacksWereSkipped(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, c := range []struct {
			what   string
			times  gpio.Times
			lines  gpio.Signals
			frames int
			text   bool
			whole  bool
		}{
			{"one small change", quickBus, rig.Reads, 1, false, false},
			{"many on a quick bus", quickBus, rig.Reads, 20, false, true},
			{"a still picture", quickBus, rig.Reads, 0, false, false},
			{"write-only wiring", quickBus, rig.WriteOnly, 20, false, false},
			{"a message", quickBus, rig.Reads, 20, true, false},
			{"a few frames on a slow bus", slowBus, rig.Reads, 3, false, false},
			{"more read-backs than the rewrite is worth", slowBus, rig.Reads, 200, false, true},
		} {
			h, random := startHostAt(t, c.times, p, c.lines), rand.New(rand.NewPCG(9, 9))
			if c.text {
				h.Must(h.SetMessage(&chips.Message{Text: "a"}))
			}
			repairRound(h.Rig)
			for range c.frames {
				speckle(h.picture, 6, random)
				h.Must(h.Draw(h.picture, nil))
			}
			if bytes := repairRound(h.Rig); (bytes >= len(h.picture.Pix)) != c.whole {
				t.Errorf("with %s, a round writes %d bytes", c.what, bytes)
			}
		}
	})
}

func TestFlippingPagesLeavesRepairNothingToMakeUp(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := startAt(t, quickBus, p, rig.Reads)
		screens := [2]*chips.Bitmap{r.Noise(1), r.Noise(2)}
		for n := range 60 { // longer than a kept screen would last if each counted as a whole round
			speckle(screens[0], 1, rand.New(rand.NewPCG(uint64(n), 1)))
			r.Must(errors.Join(r.Draw(screens[0], nil), r.Draw(screens[min(1, max(4-n, 0))], nil)))
			repairRound(r)
		}
		r.Reads = 0
		cycles := r.Cost(func() {
			for n := range 10 {
				r.Show(screens[1-n%2])
			}
		})
		reads := r.Reads
		if bytes := repairRound(r); cycles > 30 || reads > 2 || bytes >= len(screens[0].Pix) {
			t.Errorf("ten flips take %d cycles and %d reads, and the next round writes %d bytes", cycles, reads, bytes)
		}
	})
}

func TestABlinkingCursorDoesNotMakeRepairWriteEverything(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 320, 240
		h := startHostAt(t, gpio.Times{Data: 250, Turn: quickBus.Turn}, p, rig.Reads)
		repairRound(h.Rig)
		for range 15 {
			for _, at := range []int{4000, 4001, 4040, 4041} {
				h.picture.Pix[at] ^= 0x0f
			}
			h.Show(h.picture)
		}
		if bytes := repairRound(h.Rig); bytes >= len(h.picture.Pix) {
			t.Errorf("a round writes %d bytes", bytes)
		}
	})
}
