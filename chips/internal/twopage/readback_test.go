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
			k, random := keepAt(t, times, p, rig.Reads), rand.New(rand.NewPCG(6, 6))
			for n := range 300 {
				speckle(k.picture, []int{4, 12, 150}[n%3], random)
				flipAtRun(k.Rig, 3)
				k.Must(k.Draw(k.picture, nil))
				k.Memory = nil
				k.tick(random)
				k.Want(k.picture)
			}
		})
	})
}

func TestWithReadsOneRoundCuresAKeptScreenToo(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		atEachSpeed(t, func(t *testing.T, times gpio.Times) {
			k, random := keepAt(t, times, small(p), rig.Reads), rand.New(rand.NewPCG(7, 7))
			screens := [2]*chips.Bitmap{k.Noise(1), k.Noise(2)}
			for n := range 300 {
				hidden := screens[n%2]
				speckle(hidden, 8, random)
				k.Must(k.Draw(screens[1-n%2], nil))
				flipAtRun(k.Rig, 2)
				k.Must(k.Draw(hidden, nil))
				k.Memory = nil
				k.picture = screens[1-n%2]
				k.tick(random)
				k.Want(k.picture)
				k.Show(hidden)
			}
		})
	})
}

// pollAside returns a pause that polls, and leaves its reads out of the count.
func pollAside(r *rig.Rig) func() error {
	return func() error {
		before := r.Reads
		_, err := r.Poll()
		r.Reads = before
		return err
	}
}

func TestOnASlowBusAuditsTakeNoLongerThanTheRewriteThatTheySave(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		k, random := keepAt(t, slowBus, withInput(p), rig.Reads), rand.New(rand.NewPCG(8, 8))
		round(k.Rig)
		k.Reads = 0
		for range 40 {
			speckle(k.picture, 30, random)
			k.Must(k.Draw(k.picture, pollAside(k.Rig)))
		}
		audits := time.Duration(k.Reads) * 2 * (slowBus.Data + slowBus.Turn)
		if rewrite := time.Duration(2*len(k.picture.Pix)) * slowBus.Data; audits > rewrite || audits < rewrite/2 {
			t.Errorf("audits take %v, and writing both pages %v", audits, rewrite)
		}
	})
}

func TestOnAQuickBusALargeChangeReadsNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		k, random := keepAt(t, quickBus, withInput(p), rig.Reads), rand.New(rand.NewPCG(8, 8))
		for n := range 20 {
			k.tick(random)
			speckle(k.picture, 150+n*n, random)
			k.Reads = 0
			k.Must(k.Draw(k.picture, pollAside(k.Rig)))
			if k.Reads != 0 {
				t.Fatalf("%d changed bytes take %d reads", 150+n*n, k.Reads)
			}
		}
	})
}

// round returns the bytes that a round of repair writes to memory.
func round(r *rig.Rig) (bytes int) {
	r.Memory = func(data []byte) { bytes += len(data) }
	r.Must(errors.Join(r.Check(), r.Refresh(), r.Scrub(1, scrubParts, nil)))
	r.Memory = nil
	return bytes
}

func TestRepairWritesEverythingOnlyAfterAuditsWereLeftOut(t *testing.T) {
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
			{"more audits than the rewrite is worth", slowBus, rig.Reads, 200, false, true},
		} {
			k, random := keepAt(t, c.times, p, c.lines), rand.New(rand.NewPCG(9, 9))
			if c.text {
				k.Must(k.SetMessage(&chips.Message{Text: "a"}))
			}
			round(k.Rig)
			for range c.frames {
				speckle(k.picture, 6, random)
				k.Must(k.Draw(k.picture, nil))
			}
			if bytes := round(k.Rig); (bytes >= len(k.picture.Pix)) != c.whole {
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
			round(r)
		}
		r.Reads = 0
		cycles := r.Cost(func() {
			for n := range 10 {
				r.Show(screens[1-n%2])
			}
		})
		reads := r.Reads
		if bytes := round(r); cycles > 30 || reads > 2 || bytes >= len(screens[0].Pix) {
			t.Errorf("ten flips take %d cycles and %d reads, and the next round writes %d bytes", cycles, reads, bytes)
		}
	})
}

func TestABlinkingCursorDoesNotMakeRepairWriteEverything(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 320, 240
		k := keepAt(t, gpio.Times{Data: 250, Turn: quickBus.Turn}, p, rig.Reads)
		round(k.Rig)
		for range 15 {
			for _, at := range []int{4000, 4001, 4040, 4041} {
				k.picture.Pix[at] ^= 0x0f
			}
			k.Show(k.picture)
		}
		if bytes := round(k.Rig); bytes >= len(k.picture.Pix) {
			t.Errorf("a round writes %d bytes", bytes)
		}
	})
}
