package ra8803

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

func start(t *testing.T, p chips.Panel, lines gpio.Signals) *rig.Rig {
	t.Helper()
	r := rig.New(t, New, BusTiming(p), p, lines, 1)
	r.Must(r.Init())
	return r
}

// assuming starts a small panel with keys and touch. The emulator keeps to the
// defaults, so its complaints do not count.
func assuming(t *testing.T, assume map[string]int) *rig.Rig {
	t.Helper()
	p := rig.Panel(t, "ra8803", 96, 80)
	p.Keypad = chips.Matrix{Outs: 8, Ins: 8}
	p.Touch = true
	p.Assume = assume
	_, p.Gray = assume["gray_pattern"]
	r := start(t, p, rig.Reads)
	t.Cleanup(r.Emu.ForgetViolations)
	return r
}

func TestInitFollowsTable5_2(t *testing.T) {
	for size, want := range map[[2]int][4]byte{
		{160, 80}: {0x13, 0x4f, 0x13, 0x4f}, {160, 128}: {0x13, 0x7f, 0x13, 0x80}, {160, 160}: {0x13, 0x9f, 0x13, 0x9f},
		{240, 64}: {0x1d, 0x3f, 0x1d, 0x3f}, {240, 128}: {0x1d, 0x7f, 0x1d, 0x80}, {240, 160}: {0x1d, 0x9f, 0x1d, 0x9f},
		{320, 240}: {0x27, 0xef, 0x27, 0xef},
	} {
		r := start(t, rig.Panel(t, "ra8803", size[0], size[1]), rig.WriteOnly)
		if reg := r.Registers; [4]byte{reg[0x20], reg[0x30], reg[0x21], reg[0x31]} != want || reg[0x00] != 0xc5 || reg[0x81] != 0 {
			t.Errorf("%v: AWRR, AWBR, DWRR, DWBR, WLCR and FRCA are % X", size, []byte{reg[0x20], reg[0x30], reg[0x21], reg[0x31], reg[0], reg[0x81]})
		}
		r.Show(r.Noise(1))
	}
}

// SCCR = SCLK x DW / (Seg x Com x FRM), §5-2.
func TestClockAndFrameRate(t *testing.T) {
	for _, c := range []struct {
		width, height, clock, bits, rate int
		ckb, sccr                        byte
		hz                               float64
	}{
		{320, 240, 8e6, 4, 0, 2, 6, 69.4},
		{320, 240, 12e6, 4, 0, 3, 9, 69.4},
		{320, 240, 4e6, 4, 0, 1, 4, 52.1},
		{320, 240, 3e6, 8, 100, 0, 3, 104.2},
		{160, 160, 4e6, 4, 78, 1, 8, 78.1}, // table 9-2
		{640, 240, 12e6, 4, 0, 3, 4, 78.1},
		{240, 64, 6e6, 4, 0, 0, 22, 71},
	} {
		p := rig.Panel(t, "ra8803", c.width, c.height)
		p.Clock = c.clock
		p.DriverBits = c.bits
		p.FrameRate = c.rate
		r := start(t, p, rig.WriteOnly)
		hz, _ := Check(p)
		if r.Registers[0x01]&3 != c.ckb || r.Registers[0x90] != c.sccr || math.Abs(hz-c.hz) > 0.05 || math.Abs(r.Emu.Stats().FrameRate-hz) > 1 {
			t.Errorf("%+v: MISC %02X, SCCR %d, %.1f Hz, and %.1f Hz on the chip", c, r.Registers[0x01], r.Registers[0x90], hz, r.Emu.Stats().FrameRate)
		}
	}
	p := rig.Panel(t, "ra8803", 320, 240)
	p.Clock = 3e6
	if _, err := Check(p); err == nil || !strings.Contains(err.Error(), "frame_rate = 39") {
		t.Errorf("a clock that is too slow gives %v", err)
	}
}

func TestContrast(t *testing.T) {
	p := rig.Panel(t, "ra8822", 96, 80)
	if got := start(t, p, rig.WriteOnly).Emu.State().Contrast; got >= 0 {
		t.Errorf("a DAC that was not asked for is on, at %v", got)
	}
	p.Contrast = chips.DAC
	r := start(t, p, rig.WriteOnly)
	if r.Registers[0xd0] != 0x0f {
		t.Errorf("with no level set, LCCR is %02Xh", r.Registers[0xd0])
	}
	for _, level := range []float64{0, 10. / 31, 1} {
		r.Must(errors.Join(r.SetContrast(level), r.Init()))
		if got := r.Emu.State().Contrast; math.Abs(got-level) > 1e-9 {
			t.Errorf("level %v gives %v", level, got)
		}
	}
}

func TestTwoKeysAtOnceAreNotTakenForFour(t *testing.T) {
	r := assuming(t, nil)
	r.Must(errors.Join(r.Emu.SetKey(1, 2, true), r.Emu.SetKey(3, 4, true)))
	if in := r.Input(); in.Keys != 0 || !in.Again {
		t.Errorf("got %+v", in)
	}
	r.Must(r.Emu.SetKey(1, 2, false))
	if in := r.Input(); in.Keys != chips.Key(3, 4) {
		t.Errorf("after one release: %+v", in)
	}
}

func TestTouchSwitches(t *testing.T) {
	r := assuming(t, map[string]int{"touch_wait": 1, "touch_x": 5, "touch_y": 0xa})
	var results []byte
	r.Answer = func(reg, value byte) byte {
		switch reg {
		case 0xc1:
			return value | 0xc0
		case 0xc8, 0xc9:
			results = append(results, r.Registers[0xc0])
		}
		return value
	}
	r.Input()
	if !slices.Equal(results, []byte{0xc5, 0xca}) || r.Registers[0xc0] != 0xc1 {
		t.Errorf("TPCR is % X for the results, and %02X at rest", results, r.Registers[0xc0])
	}
}

func TestKeyPolarity(t *testing.T) {
	r := assuming(t, map[string]int{"key_polarity": 1})
	r.Answer = func(reg, value byte) byte {
		if reg == 0xa2 || reg == 0xa3 {
			return ^value
		}
		return value
	}
	for _, want := range []chips.Keys{chips.Key(1, 6), 0} {
		r.Must(r.Emu.SetKey(1, 6, want != 0))
		if in := r.Input(); in.Keys != want {
			t.Errorf("got %+v", in)
		}
	}
}

func TestKeyRelease(t *testing.T) {
	for release, want := range []chips.Keys{chips.Key(1, 6), 0} {
		r := assuming(t, map[string]int{"key_release": release})
		r.Must(r.Emu.SetKey(1, 6, true)) // the registers keep it, as they would after a release
		if first, second := r.Input().Keys, r.Input().Keys; first != chips.Key(1, 6) || second != want {
			t.Errorf("setting %d gives %x and then %x", release, first, second)
		}
	}
}

func TestGrayPattern(t *testing.T) {
	r := assuming(t, map[string]int{"gray_pattern": 0x6d})
	b := r.Noise(1)
	r.Must(r.Draw(b, nil))
	b.Pix, b.Fine = b.Fine, b.Pix // five frames of eight now show the first page
	r.Want(b)
}

func TestGlyphCodeAndOrder(t *testing.T) {
	r := assuming(t, map[string]int{"glyph_code": 0xfa40, "glyph_order": 1})
	glyph := chips.NewBitmap(16, 16)
	copy(glyph.Pix, r.Noise(1).Pix)
	var sent []byte
	r.Memory = func(data []byte) { sent = append(sent, data...) }
	r.Must(r.SetMessage(&chips.Message{Text: "*", Glyphs: map[rune]*chips.Bitmap{'*': glyph}}))
	if !slices.Equal(sent, append(glyph.Pix, 0xfa, 0x40)) {
		t.Errorf("got % X", sent)
	}
}

func TestScrollDirections(t *testing.T) {
	r := assuming(t, map[string]int{"horizontal_scroll": 1, "vertical_scroll": 1})
	for way, adsr := range map[chips.Direction]byte{chips.ToRight: 0x83, chips.Down: 0x84, chips.ToLeft: 0, chips.Up: 0} {
		err := r.SetEffects(chips.Effects{Scroll: way})
		if errors.Is(err, chips.ErrRefused) != (adsr == 0) || err == nil && r.Registers[0x03] != adsr {
			t.Errorf("%s gives %v, and ADSR %02X", way, err, r.Registers[0x03])
		}
	}
}

// §5-3: DWBR is 80h only when the glass has 128 commons, and this one has 256.
func TestTwoPagesOf128RowsHaveNoQuirk(t *testing.T) {
	r := start(t, rig.Panel(t, "ra8822", 96, 256), rig.WriteOnly)
	r.Show(r.Noise(1))
	if r.Registers[0x31] != 0x7f {
		t.Errorf("DWBR is %02X", r.Registers[0x31])
	}
}

// §7-10 asks for a faster scan. The rates are from the formula for SCCR, §5-2.
func TestGrayScansFaster(t *testing.T) {
	for _, c := range []struct {
		width, height, rate int
		hz                  float64
	}{{320, 240, 0, 104.2}, {240, 160, 0, 138.9}, {320, 240, 70, 69.4}} {
		p := rig.Panel(t, "ra8803", c.width, c.height)
		p.Gray = true
		p.FrameRate = c.rate
		if hz := start(t, p, rig.WriteOnly).Emu.Stats().FrameRate; math.Abs(hz-c.hz) > 0.05 {
			t.Errorf("%+v: %.1f Hz", c, hz)
		}
	}
}

func TestWaits(t *testing.T) {
	const ms = time.Millisecond
	initialise := func(r *rig.Rig) error { return r.Init() }
	wake := func(r *rig.Rig) error { return errors.Join(r.SetSleep(true), r.SetSleep(false)) }
	for _, c := range []struct {
		lines     gpio.Signals
		assume    map[string]int
		operation func(*rig.Rig) error
		want      time.Duration
	}{
		{gpio.Reset, nil, initialise, (1 + 250 + 100 + 2*10) * ms},
		{gpio.Reset, map[string]int{"reset_ms": 400, "ready_ms": 50, "pll_ms": 30}, initialise, (1 + 400 + 50 + 2*30) * ms},
		{rig.WriteOnly, nil, initialise, (100 + 250 + 100 + 10) * ms}, // it may have been left asleep
		{gpio.Reset, nil, wake, 250 * ms},
		{gpio.Reset, map[string]int{"wake_ms": 900}, wake, 900 * ms},
		{gpio.Reset, nil, func(r *rig.Rig) error { return r.Refresh() }, 10 * ms},
	} {
		p := rig.Panel(t, "ra8803", 32, 32)
		p.Assume = c.assume
		r := start(t, p, c.lines)
		before := r.Emu.Stats().Elapsed
		r.Must(c.operation(r))
		if took := r.Emu.Stats().Elapsed - before; took.Truncate(ms) != c.want {
			t.Errorf("with %v and %v: %v, want %v", c.lines, c.assume, took, c.want)
		}
	}
}

func TestHalfFont(t *testing.T) {
	for font, want := range []byte{0xe9, 0x82} {
		r := assuming(t, map[string]int{"half_font": font})
		var sent []byte
		r.Memory = func(data []byte) { sent = append(sent, data...) }
		r.Must(r.SetMessage(&chips.Message{Text: "é"}))
		if !slices.Equal(sent, []byte{want}) {
			t.Errorf("setting %d sends % X", font, sent)
		}
	}
}

func TestGlyphPlace(t *testing.T) {
	var glasses [2][]byte
	for place := range glasses {
		r := assuming(t, map[string]int{"glyph_place": place})
		glyphs := map[rune]*chips.Bitmap{'a': chips.NewBitmap(16, 16), 'b': chips.NewBitmap(16, 16)}
		for name, glyph := range glyphs {
			copy(glyph.Pix, r.Noise(uint64(name)).Pix)
		}
		r.Must(r.SetMessage(&chips.Message{Text: "a\nb", Y: 8, Glyphs: glyphs}))
		r.Must(r.Scrub(3, 10, nil)) // the rows in which only the second glyph starts
		glasses[place] = r.Emu.Glass().Pix
		if r.Values[0x70][1] != (place == 0) {
			t.Errorf("setting %d: CPYR was set to 1: %v", place, r.Values[0x70][1])
		}
	}
	if !slices.Equal(glasses[0], glasses[1]) {
		t.Error("the glyphs differ")
	}
}

// pllWaits returns the time from each write to MISC until the next bus cycle.
func pllWaits(r *rig.Rig, operation func() error) []time.Duration {
	var waits []time.Duration
	pending, since := false, time.Duration(0)
	note := func() {
		if pending {
			waits = append(waits, (r.Waited - since).Truncate(time.Millisecond))
		}
		pending = false
	}
	r.Register = func(reg, _ byte) {
		note()
		pending, since = reg == 0x01, r.Waited
	}
	r.Answer = func(_, value byte) byte {
		note()
		return value
	}
	r.Must(operation())
	note()
	return waits
}

func TestThePLLGetsItsWaitAfterAWriteThatMayChangeTheClock(t *testing.T) {
	const ms = time.Millisecond
	refresh := func(r *rig.Rig) error { return r.Refresh() }
	pulse := func(r *rig.Rig) error { return r.PulseInt() } // which waits 1 ms of its own
	for name, c := range map[string]struct {
		lines     gpio.Signals
		pll       int
		upset     bool
		operation func(*rig.Rig) error
		want      []time.Duration
	}{
		"init":                 {rig.WriteOnly, 10, false, func(r *rig.Rig) error { return r.Init() }, []time.Duration{10 * ms}},
		"write-only refresh":   {rig.WriteOnly, 10, false, refresh, []time.Duration{10 * ms}},
		"no wait":              {rig.WriteOnly, 0, false, refresh, []time.Duration{0}},
		"refresh of an upset":  {rig.Reads, 10, true, refresh, []time.Duration{10 * ms}},
		"pulse":                {rig.Reads, 10, false, pulse, []time.Duration{ms, ms}},
		"pulse after an upset": {rig.Reads, 10, true, pulse, []time.Duration{11 * ms, ms}},
	} {
		p := rig.Panel(t, "ra8803", 32, 32)
		p.Assume = map[string]int{"pll_ms": c.pll}
		r := start(t, p, c.lines)
		if c.upset {
			r.Must(r.Write(false, []byte{0x01, 0xe3}))
		}
		got := pllWaits(r, func() error { return c.operation(r) })
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: MISC is followed by %v, want %v", name, got, c.want)
		}
	}
}

func TestTheBusCycleIsAMicrosecondUnlessThePaceIsSet(t *testing.T) {
	for _, chip := range []string{"ra8803", "ra8822"} {
		for pace, want := range map[time.Duration]time.Duration{0: 1000, 1: 250, 500: 500, 5000: 5000} { // 250 ns is two clocks
			p := rig.Panel(t, chip, 32, 32)
			r := rig.New(t, New, BusTiming(p).Paced(pace), p, rig.WriteOnly, 1)
			r.Must(errors.Join(r.Init(), r.Write(true, []byte{0})))
			before := r.Emu.Stats().Elapsed
			r.Must(r.Write(true, []byte{0}))
			if took := r.Emu.Stats().Elapsed - before; took != want {
				t.Errorf("%s at pace %v: a cycle takes %v, want %v", chip, pace, took, want)
			}
		}
	}
}

func TestAConversionThatNeverEndsGivesNoPoint(t *testing.T) {
	for _, switches := range []byte{0xc3, 0xcc} {
		r := assuming(t, nil)
		r.Must(r.Emu.Touch(5, 5))
		r.Answer = func(reg, value byte) byte {
			if reg == 0xc1 && r.Registers[0xc0] == switches {
				return value &^ 0x80
			}
			return value
		}
		if in := r.Input(); in.Touched || !in.Again {
			t.Errorf("with TPCR = %02Xh never done: %+v", switches, in)
		}
	}
}

// §5-2, APSR.
func TestAScrollThatEndsIsSentBackToItsStart(t *testing.T) {
	r := assuming(t, nil)
	r.Must(errors.Join(r.SetEffects(chips.Effects{Scroll: chips.Up}), r.SetEffects(chips.Effects{})))
	if !r.Values[0x02][0x12] || r.Registers[0x02] != 0x10 {
		t.Errorf("SRFS is never set, or APSR is left at %02Xh", r.Registers[0x02])
	}
}
