package ra8806

import (
	"errors"
	"image"
	"math"
	"slices"
	"testing"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

func wire(t *testing.T, p chips.Panel, lines gpio.Signals) *rig.Rig {
	t.Helper()
	return rig.New(t, New, BusTiming(p), p, lines, 1)
}

func start(t *testing.T, p chips.Panel, lines gpio.Signals) *rig.Rig {
	t.Helper()
	r := wire(t, p, lines)
	r.Must(r.Init())
	return r
}

func small(t *testing.T, assume string, value int) chips.Panel {
	p := rig.Panel(t, "ra8806", 96, 80)
	p.Assume = map[string]int{assume: value}
	return p
}

func TestInputNeedsReads(t *testing.T) {
	p := small(t, "", 0)
	p.Touch = true
	if _, err := New(chips.Port{Bus: &rig.Spy{}}, p); err == nil {
		t.Error("a touch panel was accepted on a write-only bus")
	}
}

func TestPWM(t *testing.T) {
	p := small(t, "", 0)
	p.Backlight = chips.PWM
	p.Clock = 10e6
	p.PWMRate = 9800 // §6-8, example 2
	r := wire(t, p, rig.WriteOnly)
	if cost := r.Cost(func() { r.Must(r.SetBacklight(0.5)) }); cost != 0 {
		t.Errorf("%d cycles before Init", cost)
	}
	r.Must(r.Init())
	if r.Registers[0xd0] != 0x82 || r.Registers[0xd1] != 0x7f {
		t.Errorf("PCR %02X, PDCR %02X", r.Registers[0xd0], r.Registers[0xd1])
	}
	for _, level := range []float64{0, 1. / 256, 0.75, 1} {
		r.Must(r.SetBacklight(level))
		awake := r.Emu.State().PWM
		r.Must(r.SetSleep(true))
		if asleep := r.Emu.State().PWM; awake != level || asleep != math.Round(level) {
			t.Errorf("level %v gives a duty of %v, and %v in sleep", level, awake, asleep)
		}
		r.Must(r.SetSleep(false))
	}
	for _, level := range []float64{-0.1, 1.1, math.NaN()} {
		if r.SetBacklight(level) == nil {
			t.Errorf("level %v was taken", level)
		}
	}
}

func TestNoSnow(t *testing.T) {
	for _, noSnow := range []bool{false, true} {
		p := rig.Panel(t, "ra8806", 320, 240)
		p.NoSnow = noSnow
		r := start(t, p, rig.Reads)
		r.Must(r.SetMessage(&chips.Message{Text: " "})) // a violation if the bit stayed on
		r.Must(r.Scrub(0, 15, nil))
		r.Must(r.SetMessage(nil))
		before := r.Emu.Stats().Collisions
		r.Show(r.Noise(1))
		r.Show(r.Blank())
		r.Must(r.Scrub(0, 15, nil))
		if n := r.Emu.Stats().Collisions - before; (n == 0) != noSnow {
			t.Errorf("no_snow = %v gives %d collisions", noSnow, n)
		}
	}
}

func TestGrayOrder(t *testing.T) {
	for order, want := range [][]byte{{0b11_10_01_00, 0b01_00_00_00}, {0b00_01_10_11, 0b00_00_00_01}} {
		p := small(t, "gray_order", order)
		p.Gray = true
		r := start(t, p, rig.WriteOnly)
		b := r.Blank()
		for x, level := range []int{3, 2, 1, 0, 1} {
			b.SetLevel(x, 0, level)
		}
		var sent []byte
		r.Memory = func(data []byte) { sent = append(sent, data...) }
		r.Must(r.Draw(b, nil))
		if len(sent) != 96*80/4 || !slices.Equal(sent[:2], want) {
			t.Errorf("order %d: %d bytes that start with %08b", order, len(sent), sent[:2])
		}
	}
}

func TestGrayUpdateByRows(t *testing.T) {
	p := small(t, "gray_update", 1)
	p.Gray = true
	r := start(t, p, rig.Reads)
	b := r.Noise(1)
	r.Show(b)
	b.SetLevel(50, 40, 3-b.Level(50, 40))
	draw := r.Cost(func() { r.Show(b) })
	if scrub := r.Cost(func() { r.Must(r.Scrub(0, 10, nil)) }); draw > 16 || scrub < 192 || scrub > 220 {
		t.Errorf("a dot costs %d cycles, and a tenth of a scrub %d", draw, scrub)
	}
	r.Want(b)
}

func TestKeyCode(t *testing.T) {
	p := small(t, "key_code", 1)
	p.Keypad = chips.Matrix{Outs: 8, Ins: 8}
	r := start(t, p, rig.Reads)
	r.Must(r.Emu.SetKey(2, 5, true))
	if in := r.Input(); in.Keys != chips.Key(5, 2) || in.Raw.String() != "INTR=62 KSCR2=81 KSDR0=25" {
		t.Errorf("got %x from %v", in.Keys, in.Raw)
	}
}

func TestRotatedScale(t *testing.T) {
	for axes, want := range []byte{0x40, 0x10} {
		r := start(t, small(t, "rotated_scale", axes), rig.WriteOnly)
		r.Must(r.SetMessage(&chips.Message{Text: "a", X: 32, Rotate: true, ScaleX: 2}))
		if !r.Values[0xf1][want] {
			t.Errorf("setting %d: FVHT is never %02X", axes, want)
		}
	}
}

func TestMirrorBits(t *testing.T) {
	r := start(t, small(t, "mirror_bits", 1), rig.WriteOnly)
	r.Must(r.SetMessage(&chips.Message{Text: " ", X: 32, Rotate: true}))
	b, want := r.Blank(), r.Blank()
	b.SetDot(1, 0, true)
	want.SetDot(6, 0, true) // the emulator takes the other reading, and reverses twice
	r.Must(r.Draw(b, nil))
	r.Want(want)
	r.Must(r.SetMessage(nil))
	r.Show(b)
}

// The emulator holds the pulse to §6-5-3 and §6-7-1.
func TestResetOfASleepingChip(t *testing.T) {
	p := small(t, "", 0)
	p.Clock = 4e6
	r := start(t, p, gpio.Reset)
	r.Must(r.SetSleep(true))
	if !r.Emu.State().Asleep {
		t.Fatal("the clock is still running")
	}
	r.Must(r.Init())
	r.Show(r.Noise(1))
}

// §5-2: AWTR and BGCM must be less than EFh, and BGSG less than 27h.
func TestNoWindowStartsAtTheEndOfMemory(t *testing.T) {
	for _, fillClocks := range []int{4, 100} { // the second fills row by row
		p := rig.Panel(t, "ra8806", 320, 240)
		p.Clock = 4e6
		p.Assume = map[string]int{"fill_clocks": fillClocks}
		r := start(t, p, rig.WriteOnly)
		r.Must(r.SetMessage(&chips.Message{Text: " ", Y: 223}))
		r.Must(r.Scrub(0, 1, nil))
		r.Want(r.Blank())
		for area, refused := range map[image.Rectangle]bool{
			image.Rect(312, 0, 320, 8): true, image.Rect(0, 0, 8, 8): true, image.Rect(0, 239, 320, 240): true,
			image.Rect(304, 238, 320, 240): false,
		} {
			if err := r.SetEffects(chips.Effects{Scroll: chips.ToLeft, Area: area}); errors.Is(err, chips.ErrRefused) != refused {
				t.Errorf("%v gives %v", area, err)
			}
		}
		if r.Values[0x50][0xef] {
			t.Errorf("with fill_clocks = %d, AWTR was EFh", fillClocks)
		}
	}
}

// §6-14. A fill or a character with NO_FLICKER on would be a violation.
func TestAScrubKeepsOutOfTheScan(t *testing.T) {
	for _, gray := range []bool{false, true} {
		for setting, collides := range []bool{false, true} {
			p := small(t, "scrub_no_flicker", setting)
			p.Gray = gray
			r := start(t, p, rig.Reads)
			r.Show(r.Noise(1))
			before := r.Emu.Stats().Collisions
			for part := range 120 {
				r.Must(r.Scrub(part, 120, nil))
			}
			if n := r.Emu.Stats().Collisions - before; (n > 0) != collides {
				t.Errorf("gray %v, setting %d: %d collisions", gray, setting, n)
			}
			r.Show(r.Blank())
			if r.Registers[0x01]&0x80 != 0 {
				t.Errorf("gray %v, setting %d: NO_FLICKER is on for a picture", gray, setting)
			}
			r.Must(r.Scrub(0, 1, nil))
			r.Must(r.SetMessage(&chips.Message{Text: "a", Pattern: 0x11}))
			r.Must(r.Scrub(0, 1, nil))
		}
	}
}

// A fill needs NO_FLICKER off, §6-14.
func TestAScrubWritesAMessagesBackgroundWithoutAFill(t *testing.T) {
	r := start(t, small(t, "", 0), rig.WriteOnly)
	r.Must(r.SetMessage(&chips.Message{Text: "a", Pattern: 0x11}))
	r.Values = [256][256]bool{}
	r.Must(r.Scrub(1, 2, nil))
	if r.Values[0xf0][0x88] {
		t.Error("FNCR started a fill")
	}
}
