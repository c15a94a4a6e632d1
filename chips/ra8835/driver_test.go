package ra8835_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
	"raiofb/tests/workloads"
)

var _ interface {
	chips.Display
	chips.Starter
	chips.Sleeper
	chips.Writer
	chips.Mixer
	chips.Repairer
} = (*ra8835.Driver)(nil)

func TestInitGivesTheFiguresOfSection81(t *testing.T) {
	for _, c := range []struct {
		source                     string
		width, height, clock, rate int
		system                     []byte
		lines                      byte
	}{
		// The table says 70 Hz, but its crystal and TC/R give 77.
		{"table 25", 320, 240, 8e6, 77, []byte{0x30, 0x87, 0x07, 0x27, 0x2f, 0xef, 0x28, 0x00}, 0xf0},
		{"8-1-4", 320, 200, 6e6, 70, []byte{0x30, 0x87, 0x07, 0x27, 0x2f, 0xc7, 0x28, 0x00}, 0xc8},
		// The table misprints C/R as 19h, and its TC/R of 22h is below C/R + 4.
		{"table 24", 256, 128, 2.9e6, 70, []byte{0x30, 0x87, 0x07, 0x1f, 0x23, 0x7f, 0x20, 0x00}, 0x80},
	} {
		p := spec(c.width, c.height)
		p.Clock, p.FrameRate = c.clock, c.rate
		r := start(t, p, false)
		for op, want := range map[byte][]byte{0x40: c.system, 0x5d: {0x07, 0x87}, 0x5a: {0x00}, 0x5b: {0x0c}, 0x59: {0x04}} {
			if got := r.last(op); !bytes.Equal(got, want) {
				t.Errorf("%s: command %02X has % X, want % X", c.source, op, got, want)
			}
		}
		if got := r.last(0x44); !bytes.HasPrefix(got, []byte{0, 0, c.lines}) || got[5] != c.lines {
			t.Errorf("%s: SCROLL has % X", c.source, got)
		}
		if rate, _ := ra8835.Check(p); math.Abs(rate-r.module.Stats().FrameRate) > 0.01 || math.Abs(rate-float64(c.rate)) > 1 {
			t.Errorf("%s: %.2f Hz promised, %.2f Hz scanned", c.source, rate, r.module.Stats().FrameRate)
		}
		r.want("after Init", r.blank())
	}
}

func TestWhatTheChipCannotDoIsRefusedWithTheNearestThatItCan(t *testing.T) {
	for _, c := range []struct {
		setting chips.Setting
		change  func(*chips.Panel)
	}{
		{chips.Size, func(p *chips.Panel) { p.Height = 257 }},
		{chips.Clock, func(p *chips.Panel) { p.Clock = 20e6 }},
		{chips.FrameRate, func(p *chips.Panel) { p.FrameRate = 200 }},
		{chips.FrameRate, func(p *chips.Panel) { p.FrameRate, p.NoSnow = 100, true }},
		{chips.Memory, func(p *chips.Panel) { p.Memory = 8 << 10 }},
		{chips.Memory, func(p *chips.Panel) { p.Memory = 24 << 10 }},
		{chips.Gray, func(p *chips.Panel) { p.Gray = true }},
	} {
		p := spec(320, 240)
		c.change(&p)
		_, err := ra8835.Check(p)
		limit, ok := errors.AsType[*chips.LimitError](err)
		if !ok || limit.Setting != c.setting {
			t.Errorf("got %v, want a limit on %s", err, c.setting)
		} else if _, err := ra8835.Check(limit.Nearest); err != nil {
			t.Errorf("the nearest %s is refused too: %v", c.setting, err)
		}
	}
}

func TestEveryKindOfModuleShowsEveryFrame(t *testing.T) {
	for i, c := range []struct {
		chip                     string
		width, height, kilobytes int
		dual                     bool
		bus                      gpio.Protocol
	}{
		{"ra8835a", 160, 128, 8, false, gpio.Bus8080}, {"ra8835a", 157, 101, 16, false, gpio.Bus6800},
		{"sed1330", 128, 100, 8, true, gpio.Bus6800}, {"sed1335", 640, 40, 64, true, gpio.Bus8080},
		{"ra8835a", 64, 256, 8, false, gpio.Bus8080},
	} {
		p := spec(c.width, c.height)
		p.Chip, _ = chips.Lookup(c.chip)
		p.Memory = c.kilobytes << 10
		p.DualPanel = c.dual
		p.Bus = c.bus
		p.Clock = 4e6
		r := start(t, p, i%2 == 1)
		g := r.generator(uint64(i))
		frames := slices.Concat(g.Console(90, 5), g.Pages(12, 4, true), g.Browse(20), g.Chart(6), g.Noise(2), g.Typing(4))
		r.draw(frames...)
		if n := r.cycles(func() { r.draw(frames[len(frames)-1]) }); n != 0 {
			t.Errorf("%+v: an unchanged frame takes %d cycles", c, n)
		}
	}
}

func TestTheSmallestAndLargestGlassWork(t *testing.T) {
	for _, p := range []chips.Panel{spec(8, 2), spec(640, 256)} {
		if p.Height == 2 {
			p.Clock, p.FrameRate = 1e6, 300
		}
		r := start(t, p, true)
		r.draw(r.noise(1))
		r.must(r.SetEffects(chips.Effects{Invert: true}), r.Check(), r.SetEffects(chips.Effects{}))
		r.want("after an effect", r.noise(1))
	}
}

func TestAScrollOrANewScreenAppearsAllAtOnce(t *testing.T) {
	r := start(t, spec(96, 48), false)
	g := r.generator(1)
	for _, frames := range []workloads.Frames{g.Pan([2]int{0, 8}, [2]int{0, 16}), g.Slides(2)} {
		r.must(r.Init())
		r.draw(frames[0])
		for i, b := range frames[1:] {
			r.afterWrite = func() {
				if !r.shows(frames[i]) && !r.shows(b) {
					t.Fatalf("the glass shows neither frame %d nor the next", i)
				}
			}
			r.draw(b)
		}
		r.afterWrite = nil
	}
}

func TestDrawRecoversFromAFailedOrStoppedUpdate(t *testing.T) {
	r := start(t, spec(96, 48), false)
	r.restartWithByteTime(slowByte)
	g := r.generator(2)
	frames := slices.Concat(g.Browse(60), g.Pages(40, 3, false))
	failed := 0
	for i, b := range frames {
		pause := func() error { return errBus }
		if i%2 == 0 {
			r.failIn = 1 + g.IntN(1+i%12)
			pause = nil
		}
		if err := r.Draw(b, pause); errors.Is(err, errBus) {
			failed++
		}
		r.failIn = 0
		r.draw(frames[max(i-i%3/2, 0)])
	}
	if failed < len(frames)/2 {
		t.Errorf("only %d updates failed", failed)
	}
}

func TestInitRecoversFromAStoppedStart(t *testing.T) {
	r := start(t, spec(96, 48), false)
	frames := r.generator(2).Browse(2)
	r.draw(frames[0])
	if err := r.Start(func() error { return errBus }); !errors.Is(err, errBus) {
		t.Fatalf("got %v, want the pause's error", err)
	}
	if err := r.Init(); err != nil {
		t.Fatal(err)
	}
	r.want("after Init", r.blank())
	r.draw(frames[1])
}

func TestPausesComeEveryMillisecondOr32Cycles(t *testing.T) {
	for _, c := range []struct {
		reads bool
		each  time.Duration
		most  int
	}{{false, slowByte, 32}, {true, slowByte, 32}, {false, 2 * time.Microsecond, 500}, {true, 2 * time.Microsecond, 500}} {
		r := start(t, spec(160, 64), c.reads)
		r.restartWithByteTime(c.each)
		g := r.generator(3)
		r.must(r.SetMessage(&chips.Message{Cursor: chips.Steady}))
		last, longest := 0, 0
		pause := func() error {
			now := r.module.Stats().Writes + r.module.Stats().Reads
			longest = max(longest, now-last)
			last = now
			return nil
		}
		r.must(pause())
		longest = 0
		for i, b := range slices.Concat(g.Noise(1), g.Browse(20), g.Pages(9, 3, true), g.Table(9), g.Gauge(20)) {
			r.must(r.Draw(b, pause), pause(), r.Scrub(i%parts, parts, pause), pause())
		}
		if longest > c.most || longest < c.most/2 {
			t.Errorf("%+v: up to %d cycles between pauses", c, longest)
		}
	}
}

func TestAPictureOfTheWrongSizeIsRefused(t *testing.T) {
	r := start(t, spec(160, 64), false)
	if err := r.Draw(chips.NewBitmap(64, 160), nil); err == nil || !strings.Contains(err.Error(), "64x160") {
		t.Errorf("got %v", err)
	}
}

func TestSleepAndHidingKeepThePictureAndTheMessage(t *testing.T) {
	for _, light := range []bool{false, true} {
		p := spec(160, 64)
		p.LightSleep = light
		r := start(t, p, true)
		r.draw(r.generator(4).Console(5, 1)...)
		r.must(r.SetMessage(&chips.Message{Text: "zzz", Cursor: chips.Steady, Mix: chips.Xor}))
		before := r.glass()

		r.must(r.SetSleep(true), r.SetSleep(true))
		if s := r.module.State(); s.On || s.Asleep == light {
			t.Errorf("light %v: %+v", light, s)
		}
		refused(t, r, "asleep", r.Refresh)
		refused(t, r, "asleep", func() error { return r.Draw(before, nil) })
		r.must(r.SetSleep(false))
		r.want("awake", before)

		r.must(r.SetDisplay(false), r.Check(), r.Refresh(), r.SetSleep(true), r.SetSleep(false))
		r.want("hidden", r.blank())
		r.must(r.SetDisplay(true))
		r.want("shown", before)

		r.must(r.SetSleep(true), r.Init())
		r.draw(r.noise(1))
	}
}

func TestDrawingDoesNotAllocate(t *testing.T) {
	g, err := workloads.NewGenerator(160, 64, 5)
	if err != nil {
		t.Fatal(err)
	}
	frames := slices.Concat(g.Browse(30), g.Pages(30, 9, true), g.Chart(5), g.Noise(2), g.Typing(5))
	d, err := workloads.Driver(spec(160, 64), &workloads.Counter{})
	if n := testing.AllocsPerRun(1, func() {
		for i := 0; i < len(frames) && err == nil; i++ {
			err = d.Draw(frames[i], nil)
		}
	}); n != 0 || err != nil {
		t.Errorf("%v allocations, %v", n, err)
	}
}

func (r *rig) time(f func() error) time.Duration {
	r.t.Helper()
	began := r.module.Stats().Elapsed
	r.must(f())
	return r.module.Stats().Elapsed - began
}

// §10-3-5: tWRL = 36 tC x [TC/R] x [L/F] + 70 ns, here for the figures of §8-1-4.
func TestDeepSleepWaitsUntilTheChipHasStopped(t *testing.T) {
	p := spec(320, 200)
	p.Clock = 6e6
	r := start(t, p, false)
	const tWRL = 36*48*200*time.Second/6e6 + 70
	if took := r.time(func() error { return r.SetSleep(true) }); took < tWRL {
		t.Errorf("SetSleep returns after %v, and tWRL is %v", took, tWRL)
	}
}

func TestTheCrystalsStartIsASettingAndAtLeastThatOfSection78(t *testing.T) {
	for setting, want := range map[int]time.Duration{0: 3 * time.Millisecond, 80: 80 * time.Millisecond} {
		p := spec(160, 64)
		p.Assume = map[string]int{"start_wait": setting}
		r := start(t, p, false)
		r.must(r.SetSleep(true))
		if took := r.time(func() error { return r.SetSleep(false) }); took < want || took > want+time.Millisecond {
			t.Errorf("start_wait %d: waking takes %v", setting, took)
		}
	}
}

// The RA8835 is driven under the RA8835A's name, and modules are sold with any of
// these chips, so each gets the 1 ms that the SED1330 needs.
func TestEveryChipsResetSuitsAnSED1330(t *testing.T) {
	for _, name := range []string{"ra8835", "sed1330", "sed1335"} {
		var held time.Duration
		p := spec(160, 64)
		p.Chip, _ = chips.Lookup(name)
		d, err := ra8835.New(chips.Port{Bus: &workloads.Counter{}, Reset: func(d time.Duration) error { held = d; return nil }}, p)
		if err != nil || d.Init() != nil || held < time.Millisecond {
			t.Errorf("%s: reset is held for %v; %v", name, held, err)
		}
	}
}
