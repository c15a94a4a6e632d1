package ra8816_test

import (
	"errors"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

// reader follows a ticker on the glass.
type reader struct {
	*rig
	round *chips.Bitmap // the text, and the gap after it
	top   int
	steps int
}

// read shows m as a ticker. Its text must come out as shown, in the ROM's characters.
func (r *rig) read(m chips.Message, shown string) *reader {
	r.t.Helper()
	m.Ticker = true
	r.must(r.SetMessage(&m))
	height, length := 16, 0
	if m.Small {
		height = 8
	}
	for _, c := range shown {
		length += 8
		if c > 0xff {
			length += 8
		}
	}
	round := chips.NewBitmap((length+r.spec.Width+15)/16*16, height)
	stamp(round, 0, 0, height, shown)
	for i := range length / 8 * height {
		dots := &round.Pix[i%height*round.Stride+i/height]
		if m.Bold {
			*dots |= *dots >> 1
		}
		if m.Inverse {
			*dots = ^*dots
		}
	}
	return &reader{rig: r, round: round, top: m.Y}
}

func (r *reader) dot(x, y int) bool {
	along := x - r.spec.Width + r.steps
	return along >= 0 && r.round.Dot(along%r.round.Width, y-r.top)
}

// follow takes so many steps. The glass must be right after each, and at each pause in one.
func (r *reader) follow(steps int) {
	r.t.Helper()
	r.wantSeen(r.dot)
	for range steps {
		r.steps++
		next, err := r.StepTicker(func() error {
			r.wantSeen(r.dot)
			return nil
		})
		r.must(err)
		if next <= 0 {
			r.t.Fatalf("the next step is due in %v", next)
		}
		r.module.Wait(next)
		r.wantSeen(r.dot)
	}
}

func TestATickerComesRoundOnEveryBus(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		const text = "Up中文 9"
		r := start(t, bus, writeOnly, size(48, 32)).read(chips.Message{Text: text, Y: 9}, text)
		r.follow(2*r.round.Width + 20)
	})
}

func TestTickersOnEveryKindOfGlass(t *testing.T) {
	for name, options := range map[string][]option{
		"144x64": {}, "16x32": {size(16, 32)}, "122x32": {chip("ra8815"), size(122, 32)},
		"flipped": {size(132, 40), flip(true, true)}, "mirrored": {size(56, 32), flip(true, false), assume("sdir_span", 1)},
	} {
		t.Run(name, func(t *testing.T) {
			const text = "中 is longer than the glass"
			r := start(t, options...).read(chips.Message{Text: text, Y: 3}, text)
			r.follow(r.round.Width + 40)
		})
	}
}

func TestTickerStyles(t *testing.T) {
	narrow := chips.NewBitmap(8, 16)
	stamp(narrow, 0, 0, 16, "k")
	glyphs := busyMessage().Glyphs
	glyphs['☺'] = narrow
	r := start(t, size(32, 32))
	for shown, m := range map[string]chips.Message{
		"small":  {Text: "small", Small: true, Y: 24},
		"bold":   {Text: "bold", Bold: true, Inverse: true},
		"ak文文文k": {Text: "a☺♥♥♥☺", Glyphs: glyphs, Inverse: true},
		"a 中b":   {Text: "a中b"}, // a full-width character starts on an even column
		"":       {},
	} {
		reader := r.read(m, shown)
		reader.follow(3 * reader.round.Width)
	}
}

func TestATickerKeepsItsPlaceThroughRepairAndSleep(t *testing.T) {
	const text = "The 中 quick fox"
	for _, wiring := range []option{writeOnly, keypad} {
		r := start(t, wiring, size(56, 32), flip(true, true)).read(chips.Message{Text: text, Y: 5}, text)
		for round := range 2 * parts {
			r.follow(7)
			r.must(errors.Join(r.Check(), r.Refresh(), r.Draw(r.noise(1), nil), r.SetIcon(3, true)))
			r.must(r.Scrub(round%parts, parts, func() error {
				r.wantSeen(r.dot)
				return nil
			}))
			r.follow(2)
			r.must(r.SetSleep(true))
			if next, err := r.StepTicker(nil); next == 0 || err != nil {
				t.Fatalf("asleep: %v, %v", next, err)
			}
			r.must(r.SetSleep(false))
		}
	}
}

func TestRepairBringsATickerBack(t *testing.T) {
	const text = "The 中 quick brown fox"
	for _, parts := range []int{1, 7, 500} {
		r := start(t, writeOnly, size(64, 32)).read(chips.Message{Text: text, Y: 5}, text)
		r.follow(75)
		r.must(r.module.Inject(emu.BrownOut{LoseMemory: true}))
		r.module.Wait(time.Second)
		r.must(r.Refresh())
		r.module.ForgetViolations() // of showing the noise
		r.scrubRound(parts)
		r.follow(20)
	}
}

func TestAStepThatAPauseEndsLeavesNoHole(t *testing.T) {
	stop := errors.New("stop")
	fail := func() error { return stop }
	const text = "中文 and more"
	r := start(t, size(32, 32)).read(chips.Message{Text: text}, text)
	if err := r.SendMessage(&chips.Message{Text: text, Ticker: true}, fail); !errors.Is(err, stop) {
		t.Fatalf("got %v", err)
	}
	_, err := r.StepTicker(nil) // which only finishes that
	r.must(err)
	for range 6 {
		r.follow(15 - r.steps%16)
		if _, err := r.StepTicker(fail); !errors.Is(err, stop) {
			t.Fatalf("got %v", err)
		}
		_, err := r.StepTicker(nil)
		r.must(err)
		r.steps += 2
	}
}

func TestATickerKeepsTimeAndIsLightOnTheBus(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for asked, period := range map[time.Duration]time.Duration{0: 50 * ms, 120 * ms: 120 * ms} {
			const steps = 320
			r := start(t, bus, writeOnly)
			r.must(r.SetMessage(&chips.Message{Text: strings.Repeat("news ", 800), Ticker: true, Period: asked}))
			began, busy := r.now(), time.Duration(0)
			for range steps {
				before := r.now()
				next, err := r.StepTicker(nil)
				r.must(err)
				busy += r.now() - before
				r.module.Wait(before + next - r.now())
			}
			if took := r.now() - began; took != steps*period || busy > steps*ms {
				t.Errorf("%d steps take %v, and %v of the bus", steps, took, busy)
			}
			t.Logf("%v a step", busy/steps)
		}
	})
}

func TestATickerOfGlyphsPausesOften(t *testing.T) {
	r := start(t, bus(gpio.ThreeWire, 0))
	r.must(r.SetMessage(&chips.Message{Text: "♥♥♥", Glyphs: busyMessage().Glyphs, Ticker: true, Period: 10 * ms}))
	for range 40 {
		longest := r.longestStretch(func(pause func() error) error {
			next, err := r.StepTicker(pause)
			if next <= 0 {
				t.Errorf("the next step is due in %v", next)
			}
			return err
		})
		if longest > 5*ms {
			t.Fatalf("a step keeps the bus for %v", longest)
		}
	}
}

func TestTickerStepsAllocateNothing(t *testing.T) {
	r := start(t)
	r.must(r.SetMessage(&chips.Message{Text: "a♥中", Glyphs: busyMessage().Glyphs, Ticker: true}))
	if n := testing.AllocsPerRun(2, func() {
		for range 64 {
			_, err := r.StepTicker(nil)
			r.must(err)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestATickerEnds(t *testing.T) {
	r := start(t, size(48, 32))
	for _, end := range []func() error{r.Init, func() error { return r.SetMessage(nil) }} {
		r.read(chips.Message{Text: "news"}, "news").follow(55)
		r.must(end())
		r.draw(r.noise(1))
		if next, err := r.StepTicker(nil); next != 0 || err != nil {
			t.Errorf("got %v, %v", next, err)
		}
		r.must(r.Refresh())
		r.want(r.shown.Dot)
	}
}

func TestATickerGoesOnUnderAnInvertedGlass(t *testing.T) {
	var spy registers
	r := start(t, size(48, 32), tap(spy.tap)).read(chips.Message{Text: "news"}, "news")
	r.follow(50)
	clear(spy.written)
	r.must(r.SetEffects(chips.Effects{Invert: true}))
	if slices.Contains(spy.written[0x0c], 0) {
		t.Error("the text jumped")
	}
	r.want(func(x, y int) bool { return !r.dot(x, y) })
	r.must(r.SetEffects(chips.Effects{}))
	r.follow(50)
}

func TestWhatCannotGoWithATickerIsRefusedByName(t *testing.T) {
	r := start(t)
	want := func(err error, word string) {
		t.Helper()
		if !errors.Is(err, chips.ErrRefused) || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want a refusal with %q", err, word)
		}
	}
	for word, m := range map[string]chips.Message{
		"one line": {Text: "a\nb"}, "4096": {Text: strings.Repeat("中", 4097)}, "cursor": {Cursor: chips.Steady},
		"pattern": {Pattern: 1}, "alignment": {Align: chips.Center}, "no x": {X: 8}, "line gap": {LineGap: 1},
		"0 to 48": {Y: 49}, "not -1": {Y: -1}, "10ms": {Period: ms}, "U+00E9": {Text: "é"}, "scale": {ScaleX: 2},
	} {
		m.Ticker = true
		want(r.SetMessage(&m), word)
	}
	news := &chips.Message{Text: "news", Ticker: true}
	for word, e := range map[string]chips.Effects{"scroll effect": {Scroll: chips.Up}, "area": {Invert: true, Area: image.Rect(0, 0, 8, 8)}} {
		r.must(errors.Join(r.SetMessage(nil), r.SetEffects(e)))
		want(r.SetMessage(news), word)
		r.must(errors.Join(r.SetEffects(chips.Effects{}), r.SetMessage(news)))
		want(r.SetEffects(e), word)
	}
}

// §5-2 (SCCR) has a write without SCR_MD clear the offset, and table 5-4 gives the buffer only with BMOD.
func TestATickersRegistersComeInTheDatasheetsOrder(t *testing.T) {
	const (
		mwmr = 0x03
		xcur = 0x05
		scor = 0x0c
		sccr = 0x0e
	)
	var spy registers
	r := start(t, size(32, 32), tap(spy.tap)).read(chips.Message{Text: "a♥", Glyphs: busyMessage().Glyphs}, "a 文")
	r.follow(100)
	r.repair(0)
	var mode byte
	for i, w := range spy.order {
		switch {
		case w[0] == mwmr:
			mode = w[1]
		case w[0] == xcur && w[1] >= 0x20 && mode&0xc0 != 0x40:
			t.Errorf("the buffer is written with MWMR at %02Xh", mode)
		case w[0] == sccr && spy.order[i+1][0] != scor:
			t.Errorf("SCCR is followed by % X", spy.order[i+1])
		}
	}
	if !slices.Contains(spy.written[xcur], 0x21) {
		t.Error("the buffer was not written")
	}
}

// shiftedChip takes X-CUR to count from the scroll's last whole 16 dots, on a glass of 32.
type shiftedChip struct{ registers }

func (c *shiftedChip) tap(p chips.Port) chips.Port {
	p = c.registers.tap(p)
	p.Bus = c
	return p
}

func (c *shiftedChip) Write(rs bool, data []byte) error {
	if rs || data[0] != 0x05 || len(c.written[0x0e]) == 0 || c.last(0x0e)&0x10 == 0 {
		return c.registers.Write(rs, data)
	}
	ring := []byte{0, 1, 2, 3, 0x20, 0x21}
	offset := int(c.last(0x0c))
	if c.last(0x0e)&0x04 == 0 { // to the right
		offset = 48 - offset
	}
	return c.registers.Write(rs, []byte{0x05, ring[(slices.Index(ring, data[1])+offset/16*2)%len(ring)]})
}

func TestATickerOnAChipWhosePlacesMoveWithTheScroll(t *testing.T) {
	var shifted shiftedChip
	const text = "中 and more"
	r := start(t, writeOnly, size(32, 32), assume("ticker_places", 1), tap(shifted.tap)).read(chips.Message{Text: text}, text)
	for range 8 {
		r.follow(23)
		r.scrubRound(3)
	}
}
