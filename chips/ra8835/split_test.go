package ra8835_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8835"
	"raiofb/tests/workloads"
)

var splitSeeds = flag.Int("split-seeds", 14, "how many random modules to try the split screen on")

// split returns a panel with SplitScreen. reading is 0 for split_row = "after", and 1 for
// "at".
func split(width, height, kilobytes, reading int) chips.Panel {
	p := spec(width, height)
	p.Memory = kilobytes << 10
	p.SplitScreen = true
	p.Assume = map[string]int{"split_row": reading}
	return p
}

// isSplit reports whether SL1 was last set below the height of the glass.
func (r *rig) isSplit() bool {
	for _, c := range slices.Backward(r.sent) {
		if c[0] == 0x44 && len(c) > 3 {
			return int(c[3]) < min(r.spec.Height, 0xff)
		}
	}
	return false
}

// drawConsoleWithStatus draws a console that scrolls above a status line, which leaves the
// screen split. It returns the frames.
func (r *rig) drawConsoleWithStatus(lines int) workloads.Frames {
	r.t.Helper()
	g := r.generator(1)
	frames := g.Framed(g.Console(lines, 2), 0, 12)
	r.draw(frames...)
	if !r.isSplit() {
		r.t.Fatal("the screen is not split")
	}
	return frames
}

// randomFrames returns a short sequence of a random kind.
func randomFrames(g *workloads.Generator, height int) workloads.Frames {
	some := func() int { return g.IntN(2) * g.IntN(height/2) }
	n := 3 + g.IntN(10)
	switch g.IntN(8) {
	case 0:
		return g.Pages(n, 3, true)
	case 1, 2:
		speeds := []int{g.IntN(33) - 16, 1 + g.IntN(8)}
		return g.Framed(g.Ticker(2*n, speeds[:1+g.IntN(2)]...), some(), some())
	case 3:
		return g.Framed(g.Browse(n), some(), some())
	case 4:
		return g.Pan(slices.Repeat([][2]int{{g.IntN(5) - 2, g.IntN(41) - 20}}, n)...)
	}
	frames := g.Framed(g.Console(3*n, 3), some(), some())
	if g.IntN(3) == 0 {
		slices.Reverse(frames)
	}
	return frames
}

// failWrite makes the nth write of f fail, if it makes that many. It discards the violations
// that the module reports for the command that was cut short.
func (r *rig) failWrite(n int, f func() error) {
	r.t.Helper()
	if v := r.module.Violations(); len(v) != 0 {
		r.t.Fatal(v)
	}
	r.failIn = n
	if err := f(); !errors.Is(err, errBus) {
		r.must(err)
	}
	r.failIn = 0
	r.must(r.Bus.Write(true, []byte{0x42})) // MWRITE ends any list of parameters
	r.module.ForgetViolations()
}

// disturb does something other than drawing, which leaves the picture b as it is.
func (r *rig) disturb(g *workloads.Generator, b *chips.Bitmap) {
	r.t.Helper()
	unlessRefused := func(err error) {
		r.t.Helper()
		if !errors.Is(err, chips.ErrRefused) {
			r.must(err)
		}
	}
	switch g.IntN(6) {
	case 0:
		unlessRefused(r.SetMessage(&chips.Message{Text: " ", Mix: chips.Or}))
		r.want("under a blank message", b)
		r.must(r.SetMessage(nil))
	case 1:
		unlessRefused(r.SetLayer(r.blank(), chips.Xor, nil))
		r.want("under a blank layer", b)
		r.must(r.SetMessage(nil))
	case 2:
		unlessRefused(r.SetEffects(chips.Effects{Invert: true}))
		r.must(r.SetEffects(chips.Effects{}))
	case 3:
		r.must(r.SetSleep(true), r.SetSleep(false))
	default:
		r.must(r.Check(), r.Refresh(), r.Scrub(g.IntN(parts), parts, nil))
	}
	r.want("afterwards", b)
}

func TestASplitScreenShowsEveryFrameUnderBothReadings(t *testing.T) {
	splits, all := 0, 0
	for seed := range *splitSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			size := [][2]int{{160, 64}, {157, 101}, {64, 255}, {240, 128}, {256, 256}, {96, 40}, {256, 250}}[seed%7]
			reading := seed / 4 % 2
			p := split(size[0], min(size[1], 256-reading), 8, reading)
			p.Chip, _ = chips.Lookup([]string{"ra8835a", "sed1330", "sed1335", "s1d13700"}[seed%4])
			if !p.Chip.ExternalMemory {
				p.Memory = 0
				p.Height = min(p.Height, 240)
				p.Clock = 32e6
			}
			p.Clock = p.Clock / 256 * p.Height
			p.NoSnow = seed%12 == 0
			p.DropSpare = seed%5 == 0
			r := start(t, p, seed%3 == 0)
			g := r.generator(uint64(seed))
			for range 6 {
				for _, b := range randomFrames(g, p.Height) {
					switch g.IntN(24) {
					case 0:
						r.failWrite(1+g.IntN(12), func() error { return r.Draw(b, nil) })
					case 1:
						_ = r.Draw(b, func() error { return errBus })
					}
					r.draw(b)
					all++
					if r.isSplit() {
						splits++
					}
					if g.IntN(12) == 0 {
						r.disturb(g, b)
					}
				}
			}
		})
	}
	if splits < all/4 {
		t.Errorf("only %d of %d frames were split", splits, all)
	}
}

func TestTheWrongReadingShows(t *testing.T) {
	for reading := range 2 {
		r := open(t, split(160, 64, 8, reading), false, 0)
		var err error
		r.Driver, err = ra8835.New(chips.Port{Bus: r}, split(160, 64, 8, 1-reading))
		r.must(err, r.Init())
		g := r.generator(1)
		frames := g.Framed(g.Console(6, 1), 0, 12)
		for _, b := range frames {
			r.must(r.Draw(b, nil))
		}
		if r.shows(frames[len(frames)-1]) {
			t.Errorf("reading %d makes no difference", reading)
		}
	}
}

func TestWithoutTheSettingTheTrafficIsTheSameUnderBothReadings(t *testing.T) {
	var sent [2][][]byte
	for reading := range sent {
		p := split(160, 64, 8, reading)
		p.SplitScreen = false
		r := start(t, p, false)
		g := r.generator(1)
		for range 8 {
			for _, b := range randomFrames(g, p.Height) {
				r.draw(b)
				if r.isSplit() {
					t.Fatal("the screen is split")
				}
			}
		}
		sent[reading] = r.sent
	}
	if !slices.EqualFunc(sent[0], sent[1], bytes.Equal) {
		t.Error("it differs")
	}
}

func TestADualPanelCannotBeSplit(t *testing.T) {
	p := split(320, 240, 32, 0)
	p.DualPanel = true
	_, err := ra8835.Check(p)
	limit, ok := errors.AsType[*chips.LimitError](err)
	if !ok || limit.Setting != chips.SplitScreen || !strings.Contains(limit.Reason, "dual panel") {
		t.Errorf("got %v, want a limit on split_screen", err)
	} else if _, err := ra8835.Check(limit.Nearest); err != nil {
		t.Errorf("the nearest is refused too: %v", err)
	}
}

func TestBlocksOfSLLinesFillGlassOf256Rows(t *testing.T) {
	r := start(t, split(64, 256, 8, 1), false)
	g := r.generator(1)
	r.draw(r.noise(1))
	for range 8 {
		r.draw(randomFrames(g, 256)...)
	}
}

// byteByByte is a bus on which the glass can be seen between any two parameters.
type byteByByte struct{ *rig }

func (b byteByByte) Write(rs bool, data []byte) error {
	for i := range data {
		if err := b.rig.Write(rs, data[i:i+1]); err != nil {
			return err
		}
	}
	return nil
}

func TestAHalfSentScrollShowsNoOtherMemoryInTheLowerBlock(t *testing.T) {
	p := split(96, 48, 8, 0)
	r := open(t, p, false, 0)
	var err error
	r.Driver, err = ra8835.New(chips.Port{Bus: byteByByte{r}}, p)
	r.must(err, r.Init())
	g := r.generator(1)
	const fixed = 16
	frames := g.Framed(g.Console(12, 1), 0, fixed)
	r.draw(frames[0])
	from := (p.Height - fixed) * frames[0].Stride
	wrong := 0
	r.afterWrite = func() {
		if r.isSplit() && !bytes.Equal(r.glass().Pix[from:], frames[0].Pix[from:]) {
			wrong++
		}
	}
	r.draw(frames[1:]...)
	if wrong != 0 || !r.isSplit() {
		t.Errorf("the status line is wrong for %d cycles; split: %v", wrong, r.isSplit())
	}
}

func TestRepairCoversBothBlocks(t *testing.T) {
	p := split(160, 64, 8, 0)
	p.Assume["system_set"] = 0
	p.DropSpare = true
	r := start(t, p, false)
	frames := r.drawConsoleWithStatus(12)
	last := frames[len(frames)-1]
	for range 100 {
		r.must(r.module.Inject(emu.FlipRegister{}))
		r.module.Wait(time.Second)
		r.must(r.Refresh())
		r.want(r.module.LastFault(), last)
	}
	r.must(r.module.Inject(emu.BrownOut{LoseMemory: true}))
	r.repairRound()
	r.want("after a round", last)
	r.module.ForgetViolations()
}

func TestBothBlocksBlink(t *testing.T) {
	r := start(t, split(160, 64, 8, 0), false)
	frames := r.drawConsoleWithStatus(12)
	r.must(r.SetEffects(chips.Effects{Blink: true}))
	lit, dark := 0, 0
	for range 40 {
		r.module.Wait(25 * time.Millisecond)
		if r.shows(frames[len(frames)-1]) {
			lit++
		} else {
			r.want("the other half of a blink", r.blank())
			dark++
		}
	}
	if lit == 0 || dark == 0 {
		t.Errorf("lit %d times, and dark %d", lit, dark)
	}
}

func TestAMessageJoinsTheBlocksWhileTheGlassIsLit(t *testing.T) {
	r := start(t, split(160, 64, 8, 0), false)
	frames := r.drawConsoleWithStatus(12)
	r.sent = nil
	r.must(r.SetMessage(&chips.Message{Text: " ", Mix: chips.Or}))
	dark := slices.IndexFunc(r.sent, func(c []byte) bool { return c[0] == 0x58 })
	if slices.ContainsFunc(r.sent[dark:], func(c []byte) bool { return c[0] == 0x42 }) {
		t.Error("memory is written after DISP OFF")
	}
	r.draw(frames...)
	if r.isSplit() {
		t.Error("the picture is split under text")
	}
	r.must(r.SetMessage(nil))
	r.drawConsoleWithStatus(12)
}

func TestRepairRecoversFromAFailedMessageOnASplitScreen(t *testing.T) {
	for failIn := 1; failIn < 24; failIn += 3 {
		r := open(t, split(96, 48, 8, 0), false, 0)
		r.must(r.Init())
		frames := r.drawConsoleWithStatus(6)
		r.failWrite(failIn, func() error { return r.SetMessage(&chips.Message{Text: " ", Mix: chips.Or}) })
		r.must(r.Refresh(), r.Scrub(0, 1, nil))
		r.draw(frames[len(frames)-1])
	}
}

func TestWrittenParametersKeepASplitPictureRight(t *testing.T) {
	r := start(t, split(160, 64, 8, 0), false)
	frames := r.drawConsoleWithStatus(12)
	r.must(r.Refresh(), r.WriteRegister(0x44, r.last(0x44)))
	r.sent = nil
	r.draw(frames...)
	if r.last(0x44) != nil {
		t.Error("the picture has moved under the user's SCROLL")
	}

	r.must(r.Init())
	r.drawConsoleWithStatus(12)
	r.must(r.WriteRegister(0x59, []byte{0x04})) // block 1 alone
	r.want("with block 3 off", frames[len(frames)-1])
	r.draw(frames...)
}

func TestASplitScreenPausesInTimeAndDoesNotAllocate(t *testing.T) {
	g, err := workloads.NewGenerator(160, 64, 5)
	if err != nil {
		t.Fatal(err)
	}
	var frames workloads.Frames
	for range 40 {
		frames = append(frames, randomFrames(g, 64)...)
	}
	var bus workloads.Counter
	d, err := workloads.Driver(split(160, 64, 8, 0), &bus)
	longest := 0
	pause := func() error {
		longest = max(longest, bus.Cycles)
		bus.Cycles = 0
		return nil
	}
	bus.Cycles = 0
	if n := testing.AllocsPerRun(1, func() {
		for i := 0; i < len(frames) && err == nil; i++ {
			err = d.Draw(frames[i], pause)
		}
	}); n != 0 || err != nil || longest > 32 {
		t.Errorf("%v allocations, up to %d cycles between pauses, %v", n, longest, err)
	}
}

func TestTheSmallestGlassCanBeSplit(t *testing.T) {
	g, err := workloads.NewGenerator(64, 64, 1)
	if err != nil {
		t.Fatal(err)
	}
	for i, size := range [][2]int{{8, 2}, {8, 64}, {17, 64}, {64, 9}} {
		p := split(size[0], size[1], 8, i%2)
		p.Clock, p.FrameRate = 1e6, 300*2/max(p.Height/16, 2)
		r := start(t, p, false)
		for range 12 {
			r.draw(randomFrames(g, 64).Crop(p.Width, p.Height)...)
		}
	}
}

func TestDrawRecoversFromAFailedScrollOfTheLowerBlock(t *testing.T) {
	r := start(t, split(160, 64, 8, 0), false)
	g := r.generator(1)
	frames := g.Framed(g.Console(5, 1), 16, 0)
	r.draw(frames[:5]...)
	r.afterWrite = func() {
		if bytes.Equal(r.sent[len(r.sent)-1], []byte{0x44}) {
			r.failIn = 1
			r.afterWrite = nil
		}
	}
	if err := r.Draw(frames[5], nil); !errors.Is(err, errBus) || !r.isSplit() {
		t.Fatalf("got %v; split: %v", err, r.isSplit())
	}
	r.draw(frames[5])
}
