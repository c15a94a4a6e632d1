package twopage_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
	"raiofb/tests/workloads"
)

// scribble changes a rectangle of b, which may be all of it.
func scribble(b *chips.Bitmap, random *rand.Rand) {
	x0, y0 := 0, 0
	x1, y1 := b.Width, b.Height
	if size := random.IntN(4); size > 0 {
		x0, y0 = random.IntN(b.Width), random.IntN(b.Height)
		x1, y1 = x0+1+random.IntN(b.Width/size/size), y0+1+random.IntN(b.Height/size)
	}
	solid := random.IntN(6)
	for y := y0; y < y1; y++ {
		for x := x0; x < x1; x++ {
			if solid < 4 {
				b.SetLevel(x, y, solid)
			} else {
				b.SetLevel(x, y, random.IntN(4))
			}
		}
	}
}

func TestRandomFramesInEachMode(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			// A fill pays only on a slow bus.
			r, random := startAt(t, slowBus, p, lines), rand.New(rand.NewPCG(uint64(lines), 1))
			r.Want(r.Blank())
			frames := []*chips.Bitmap{r.Blank(), r.Noise(1)}
			for n := range 12 {
				b := frames[n/3%2]
				scribble(b, random)
				r.Show(b)
				if cost := r.Cost(func() { r.Must(r.Draw(b, nil)) }); cost != 0 {
					t.Fatalf("an unchanged frame costs %d cycles", cost)
				}
			}
		}, rig.WriteOnly, rig.AllLines)
	})
}

func TestEachBusAtEachClock(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.Bus = range p.Chip.Buses {
			for _, p.BusBits = range []int{8, 4} {
				if p.BusBits == 4 && p.Bus == gpio.Bus6800 && p.Chip.Family == chips.RA8803 {
					continue
				}
				for _, p.Clock = range []int{p.Chip.MinClock, 7_372_800, p.Chip.MaxClock} {
					for _, lines := range []gpio.Signals{rig.WriteOnly, gpio.Busy | gpio.Reset, rig.Reads} {
						r := start(t, p, lines)
						r.Show(r.Noise(1))
						r.Must(r.SetMessage(&chips.Message{Text: "é世", ScaleX: 4, ScaleY: 4}))
						r.Must(r.SetMessage(nil))
						r.Show(r.Blank())
					}
				}
			}
		}
	})
}

func TestLargestGlass(t *testing.T) {
	for _, c := range []struct {
		chip          string
		width, height int
	}{{"ra8806a", 640, 240}, {"ra8806", 320, 480}, {"ra8803", 640, 240}, {"ra8803", 320, 480}, {"ra8822", 480, 160}, {"ra8822", 240, 320}} {
		r := start(t, rig.Panel(t, c.chip, c.width, c.height), rig.Reads)
		r.Show(r.Noise(1))
	}
}

func TestDrawRefusesAnotherSize(t *testing.T) {
	r := start(t, rig.Panel(t, "ra8803", 96, 80), rig.WriteOnly)
	if err := r.Draw(chips.NewBitmap(80, 96), nil); err == nil {
		t.Error("a picture of another size was drawn")
	}
}

func TestDisplayOffKeepsThePicture(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		r.Must(r.SetDisplay(false))
		r.Must(r.Draw(r.Noise(1), nil))
		r.Must(r.Refresh())
		r.Want(r.Blank())
		r.Must(r.SetDisplay(true))
		r.Want(r.Noise(1))
	})
}

func TestTheSparePageKeepsOneScreen(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		a := paint(r, func(_, y int) int { return 3 * (y / 8 % 3 / 2) })
		b := paint(r, func(_, y int) int { return 3 * ((y + 8) / 8 % 3 / 2) })
		r.Show(a)
		r.Show(b)
		if cost := r.Cost(func() { r.Show(a); r.Show(b) }); cost != 4 {
			t.Errorf("going back and forth costs %d cycles", cost)
		}
		r.Must(r.SetMessage(&chips.Message{Text: " "}))
		r.Show(a)
		r.Must(r.SetMessage(nil))
		r.Show(b)
	})
}

func TestFillClocks(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		clearing := func(clocks int) (cycles int, waited time.Duration) {
			p.Assume = map[string]int{"fill_clocks": clocks}
			r := startAt(t, slowBus, p, rig.WriteOnly)
			r.Show(r.Noise(1))
			r.Must(r.SetMessage(&chips.Message{})) // takes the blank page away
			r.Waited = 0
			return r.Cost(func() { r.Show(r.Blank()) }), r.Waited
		}
		never, _ := clearing(0)
		usual, short := clearing(4)
		_, long := clearing(40)
		if never < 900 || usual > 20 || long < 9*short {
			t.Errorf("clearing takes %d cycles without a fill, and %d and %v with; %v with a slow one", never, usual, short, long)
		}
	})
}

func TestExtensionPages(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 480, 64
		p.Assume = map[string]int{"extension_pages": 1}
		r := start(t, p, rig.WriteOnly)
		b := r.Blank()
		b.Pix[41] = 0xa5
		r.Memory = func(data []byte) {
			if reg := r.Registers; data[0] != 0xa5 || reg[0x12]&3 != 2 || reg[0x60] != 1 || reg[0x21] != 0x27 {
				t.Errorf("%X went to page %d, column %d of %d", data, reg[0x12]&3, reg[0x60], reg[0x21]+1)
			}
		}
		if r.Cost(func() { r.Must(r.Draw(b, nil)) }) == 0 {
			t.Error("nothing was sent")
		}
		r.Emu.ForgetViolations() // the emulator takes the other reading
	})
}

func TestPausesComeOftenAndMayPoll(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		p.Clock = 4e6
		p.Assume = map[string]int{"fill_clocks": 12}
		r := startAt(t, slowBus, withInput(p), rig.Reads)
		r.Must(r.Emu.SetKey(1, 2, true))
		var in chips.Input
		gap := func() {
			t.Helper()
			if r.Cycles > 32 || r.Waited > 2*time.Millisecond {
				t.Fatalf("%d cycles and %v without a pause", r.Cycles, r.Waited)
			}
		}
		pause := func() (err error) {
			gap()
			r.Emu.Wait(time.Millisecond)
			in, err = r.Poll()
			r.Cycles, r.Waited = 0, 0
			return err
		}
		run := func(operation func() error) {
			t.Helper()
			r.Cycles, r.Waited = 0, 0
			r.Must(operation())
			gap()
		}
		for _, b := range []*chips.Bitmap{r.Noise(1), paint(r, func(x, _ int) int { return min(x, 3) }), r.Noise(2)} {
			run(func() error { return r.Draw(b, pause) })
			r.Want(b)
		}
		run(func() error { return r.Scrub(0, 2, pause) })
		r.Want(r.Noise(2))
		m := &chips.Message{Text: "aé世世łé", Pattern: 0x11, Glyphs: map[rune]*chips.Bitmap{'a': chips.NewBitmap(16, 16)}}
		r.Must(r.SetMessage(m))
		before := r.Emu.Glass()
		run(func() error { return r.Scrub(0, 1, pause) })
		if !bytes.Equal(before.Pix, r.Emu.Glass().Pix) || in.Keys != chips.Key(1, 2) {
			t.Errorf("the scrub changed the glass, or the keys are %x", in.Keys)
		}
	})
}

func TestAStartThatAPauseEndsIsMadeGoodByInit(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		p.Assume = map[string]int{"fill_clocks": 0}
		r := startAt(t, slowBus, p, rig.WriteOnly)
		r.Show(r.Noise(1))
		if err := r.Start(func() error { return errStop }); !errors.Is(err, errStop) {
			t.Fatalf("got %v, want the pause's error", err)
		}
		r.Must(r.Init())
		r.Want(r.Blank())
		r.Show(r.Noise(2))
	})
}

func TestAnUpdateThatWasCutShortIsFinishedByTheNext(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		r := startAt(t, slowBus, p, rig.WriteOnly)
		for n, b := range []*chips.Bitmap{r.Noise(1), paint(r, func(x, _ int) int { return 3 * min(x/8, 1) }), r.Noise(2)} {
			pauses := 0
			err := r.Draw(b, func() error {
				pauses++
				if pauses > 2-n {
					return errStop
				}
				return nil
			})
			if !errors.Is(err, errStop) || pauses != 3-n {
				t.Fatalf("got %v after %d pauses", err, pauses)
			}
			r.Show(b)
		}
		r.FailAt = r.Cycles + 500
		if err := r.Draw(r.Noise(3), nil); !errors.Is(err, rig.ErrBus) {
			t.Fatalf("got %v from a failing bus", err)
		}
		r.Show(r.Noise(2))

		// After a failure nothing in the chip can be trusted, whatever was being sent.
		r.FailAt = r.Cycles + 1
		if err := r.Refresh(); !errors.Is(err, rig.ErrBus) {
			t.Fatalf("got %v from a failing bus", err)
		}
		r.Must(r.Emu.Inject(emu.FlipMemory{Bits: 50}))
		r.Show(r.Noise(2))
	})
}

func TestDrawingAndPollingDoNotAllocate(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		r := start(t, withInput(p), rig.Reads)
		frames := []*chips.Bitmap{r.Noise(1), r.Noise(2), r.Blank(), r.Noise(3)}
		d, err := workloads.Driver(p, &workloads.Counter{})
		r.Must(err)
		pause := func() error { return nil }
		r.Must(r.Emu.SetKey(0, 0, true))
		r.Must(r.Emu.Touch(500, 500))
		r.Input()
		if got := testing.AllocsPerRun(1, func() {
			for _, b := range frames {
				r.Must(d.Draw(b, pause))
			}
			r.Input()
		}); got != 0 {
			t.Errorf("%v allocations", got)
		}
	})
}

func TestCyclesAgainstAPlainDiff(t *testing.T) {
	recordings, _, err := workloads.Recordings()
	if err != nil {
		t.Fatal(err)
	}
	generator, err := workloads.NewGenerator(240, 128, 7)
	if err != nil {
		t.Fatal(err)
	}
	var recorded []workloads.Named
	for _, r := range recordings {
		recorded = append(recorded, workloads.Named{Name: r.Name, Frames: r.Frames})
	}
	for _, set := range [][]workloads.Named{recorded, generator.Kinds()} {
		for _, chip := range []string{"ra8806", "ra8803"} {
			var ratios []float64
			for _, w := range set {
				p := rig.Panel(t, chip, w.Frames[0].Width, w.Frames[0].Height)
				cycles, err := w.Frames.Cycles(p)
				ratio := float64(cycles) / float64(w.Frames.RowDiff(p.Chip.Family))
				ratios = append(ratios, ratio)
				if err != nil || ratio > 1.001 {
					t.Errorf("%s, %s: %.3f of a plain diff; %v", chip, w.Name, ratio, err)
				}
			}
			mean := workloads.Mean(ratios)
			t.Logf("%s: %.3f, from %.2f", chip, mean, ratios)
			if mean > workloads.TwoPageLimit {
				t.Errorf("%s: the geometric mean is %.2f", chip, mean)
			}
		}
	}
}

func TestScreensOfOneLayoutComeToBeKept(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		screens, cost := [2]*chips.Bitmap{r.Noise(1), r.Noise(1)}, 0
		copy(screens[1].Pix, r.Noise(2).Pix[:300])
		for n := range 10 {
			cost = r.Cost(func() { r.Show(screens[n%2]) })
		}
		if cost != 2 {
			t.Errorf("the tenth change of screen costs %d cycles", cost)
		}
	})
}

// BenchmarkDraw gives the time to plan a frame over that of copying it as XRGB.
func BenchmarkDraw(b *testing.B) {
	p := rig.Panel(b, "ra8806", 320, 240)
	r := wire(b, p, rig.WriteOnly, 1)
	character := r.Noise(1)
	for row := range 8 {
		character.Pix[(100+row)*40+7] ^= 0xff
	}
	from, to := bytes.Repeat([]byte{1}, 320*240*4), make([]byte, 320*240*4)
	for name, frames := range map[string][]*chips.Bitmap{"character": {r.Noise(1), character}, "noise": {r.Noise(1), r.Noise(2), r.Noise(3)}} {
		b.Run(name, func(b *testing.B) {
			d, err := workloads.Driver(p, &workloads.Counter{})
			r.Must(err)
			for n := 0; b.Loop(); n++ {
				r.Must(d.Draw(frames[n%len(frames)], nil))
			}
			began := time.Now()
			for range 1000 {
				copy(to, from)
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/(time.Since(began).Seconds()/1000), "copies/op")
		})
	}
}
