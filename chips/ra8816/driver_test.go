package ra8816_test

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/ra8816"
	"raiofb/gpio"
)

func TestPicturesOnEveryBus(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for _, name := range []string{"ra8816", "ra8815"} {
			if s := describe(chip(name), bus); s.Bus != "" && !slices.Contains(s.Chip.Buses, s.Bus) {
				continue
			}
			for _, wiring := range []option{writeOnly, without(gpio.Reset)} {
				r := start(t, chip(name), bus, wiring)
				r.want(blank)
				b := r.noise(1)
				r.draw(b)
				r.want(b.Dot)
				for i := range 20 {
					b.SetDot(i*7, i, !b.Dot(i*7, i))
				}
				r.draw(b)
				r.want(b.Dot)
				before := r.module.Stats()
				r.draw(b)
				if r.module.Stats() != before {
					t.Error("an unchanged frame used the bus")
				}
			}
		}
	})
}

func TestEveryWidthAndDuty(t *testing.T) {
	for i, width := range []int{16, 32, 48, 64, 80, 96, 112, 128, 144, 132, 122, 101, 8} {
		for n, wrap := range []option{seed(1), writeOnly, func(s *setup) { writeOnly(s); s.Assume["row_wrap"] = 1 }} {
			r := start(t, size(width, []int{32, 48, 54, 64}[(i+n)%4]), wrap)
			r.draw(r.noise(2))
			r.repairFor(parts)
			r.want(r.shown.Dot)
		}
	}
}

func TestAFullFrameIsNearTheShortestPossible(t *testing.T) {
	const shortest = 18 * 64 * 400 * time.Nanosecond // table 9-4
	for wrap, most := range []float64{1.15, 1.01} {
		r := start(t, writeOnly, assume("row_wrap", wrap))
		began := r.now()
		r.draw(r.noise(3))
		if ratio := float64(r.now()-began) / float64(shortest); ratio > most {
			t.Errorf("row_wrap %d: a frame takes %.3f times the minimum", wrap, ratio)
		}
	}
}

func TestDrawPausesOftenAndCanBeEnded(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		r := start(t, bus)
		b := r.noise(4)
		stop := errors.New("stop")
		pauses := 0
		last := r.now()
		err := r.Draw(b, func() error {
			if gap := r.now() - last; gap > 3*time.Millisecond {
				t.Errorf("%v between pauses", gap)
			}
			last = r.now()
			pauses++
			if pauses == 20 {
				return stop
			}
			return nil
		})
		if !errors.Is(err, stop) {
			t.Fatalf("Draw gave %v", err)
		}
		r.draw(b)
		r.want(b.Dot)
	})
}

func TestSteadyWorkAllocatesNothing(t *testing.T) {
	r := start(t, keypad)
	frames := []*chips.Bitmap{r.noise(1), r.noise(2)}
	if n := testing.AllocsPerRun(4, func() {
		frames[0], frames[1] = frames[1], frames[0]
		r.draw(frames[0])
		_, err := r.Poll()
		r.must(err)
	}); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

// The values are worked out by hand from tables 5-2, 5-3, 5-13, 5-15 to 5-17 and 6-2.
func TestPowerSettings(t *testing.T) {
	for _, c := range []struct {
		width, height                int
		gb                           bool
		power                        chips.Power
		sysr, cstr, drcrA, drcrB, dw byte
	}{
		{144, 64, false, chips.Power{}, 0x83, 0x52, 0xf8, 0x24, 0},
		{128, 64, true, chips.Power{Bias: 6, BoosterDivide: 8, Ratio: 6.4}, 0x7b, 0x20, 0xf8, 0xfc, 0},
		{132, 32, false, chips.Power{Supply: chips.ExternalVLCD, Current: 4, Ratio: 3}, 0x80, 0x1f, 0x78, 0x07, 0},
		{16, 48, false, chips.Power{Supply: chips.ExternalVREF, ExternalDivider: true, InvertLines: 13}, 0x01, 0x70, 0xb8, 0x20, 0x8d},
		{96, 54, false, chips.Power{Supply: chips.ExternalVLCDAndVREF, Bias: 5, BoosterDivide: 4}, 0x52, 0x10, 0x38, 0x64, 0},
		{96, 54, false, chips.Power{Supply: chips.ExternalV0}, 0x52, 0x70, 0x18, 0x24, 0},
		{96, 54, false, chips.Power{Supply: chips.ExternalV0ToV4}, 0x52, 0x70, 0x08, 0x24, 0},
	} {
		var spy registers
		start(t, size(c.width, c.height), tap(spy.tap), func(s *setup) { s.Power, s.GB = c.power, c.gb })
		got := []byte{spy.last(0x02), spy.last(0x10), spy.last(0x11), spy.last(0x12), spy.last(0x00)}
		if want := []byte{c.sysr, c.cstr, c.drcrA, c.drcrB, c.dw}; !slices.Equal(got, want) {
			t.Errorf("%+v: SYSR, CSTR, DRCR_A, DRCR_B and DWFR are % x, want % x", c.power, got, want)
		}
	}
}

func TestLevelsAndPinsOutliveInitAndIconsDoNot(t *testing.T) {
	r := start(t, size(132, 64), func(s *setup) { s.OutputPins = 0x81 })
	r.must(errors.Join(r.SetContrast(1), r.SetBacklight(0.01), r.SetPin(7, true), r.SetIcon(0, true), r.SetIcon(131, true), r.SetIcon(9, true), r.SetIcon(9, false)))
	r.draw(r.noise(5))
	r.want(r.shown.Dot)
	for column, lit := range r.module.State().Icons {
		if lit != (column == 0 || column == 131) {
			t.Errorf("icon %d is lit: %v", column, lit)
		}
	}
	for range 2 {
		if s := r.module.State(); s.Contrast != 1 || !s.EL || s.PinOutputs != 0x81 || s.PinLevels&0x81 != 0x80 {
			t.Errorf("state %+v", s)
		}
		r.must(r.Init())
	}
	if slices.Contains(r.module.State().Icons, true) {
		t.Error("an icon is lit after Init")
	}
	r.must(errors.Join(r.SetContrast(0), r.SetBacklight(0), r.SetPin(7, false), r.SetDisplay(false)))
	if s := r.module.State(); s.Contrast != 0 || s.EL || s.PinLevels&0x81 != 0 || s.On {
		t.Errorf("state %+v", s)
	}
}

// Table 5-19 is for 45 kHz, and table 9-2 allows 105.
func TestBacklightStaysOnWhileItIsRepeated(t *testing.T) {
	for restart := range 2 {
		var spy registers
		r := start(t, assume("el_restart", restart), tap(spy.tap), func(s *setup) { s.Clock = 105_000 })
		clear(spy.written)
		for range 4 {
			r.must(r.SetBacklight(1))
			r.module.Wait(12 * time.Second)
			if !r.module.State().EL {
				t.Fatal("the light went out")
			}
		}
		if off := slices.Contains(spy.written[0x16], 0); off != (restart == 1) {
			t.Errorf("el_restart %d: ELCR was given % x", restart, spy.written[0x16])
		}
	}
}

func TestRefusalsSendNothing(t *testing.T) {
	r := start(t, func(s *setup) { s.Backlight, s.OutputPins = "", 1 })
	before := r.module.Stats()
	for i, err := range []error{
		r.SetContrast(1.1), r.SetContrast(math.NaN()), r.SetBacklight(1), r.SetIcon(-1, true), r.SetIcon(144, true),
		r.SetPin(1, true), r.SetPin(8, true), r.SetPin(-1, true), r.Scrub(3, 3, nil),
		r.SetMessage(&chips.Message{Text: "é"}), r.SetMessage(&chips.Message{Text: "中", Small: true}),
		r.SetMessage(&chips.Message{Text: "a", Mix: chips.Xor}), r.SetMessage(&chips.Message{Text: "a", ScaleX: 2}),
		r.SetMessage(&chips.Message{Text: "a", Rotate: true}), r.SetMessage(&chips.Message{Text: "1\n2\n3\n4\n5"}),
		r.SetMessage(&chips.Message{Text: "a", Small: true, Cursor: chips.Steady, CursorHeight: 9}),
		r.SetEffects(chips.Effects{Scroll: "sideways"}),
	} {
		if !errors.Is(err, chips.ErrRefused) {
			t.Errorf("request %d gave %v", i, err)
		}
	}
	if r.Draw(chips.NewBitmap(128, 64), nil) == nil || r.Draw(nil, nil) == nil {
		t.Error("a picture of another size was taken")
	}
	if r.module.Stats() != before {
		t.Error("a refusal used the bus")
	}
}

func TestLimits(t *testing.T) {
	for setting, o := range map[chips.Setting]option{
		chips.Size:      size(160, 64),
		chips.FrameRate: func(s *setup) { s.FrameRate = 70 },
		chips.BusType:   func(s *setup) { chip("ra8815")(s); s.Bus = gpio.BusI2C },
		chips.Assume:    assume("key_level", 2),
	} {
		_, err := ra8816.Check(describe(o).Panel)
		if limit, ok := errors.AsType[*chips.LimitError](err); !ok || limit.Setting != setting {
			t.Errorf("%s: got %v", setting, err)
		} else if _, err := ra8816.Check(limit.Nearest); err != nil {
			t.Errorf("%s: the nearest gives %v", setting, err)
		}
	}
	if _, err := ra8816.New(start(t, writeOnly).port, describe(keypad).Panel); err == nil {
		t.Error("a keypad was taken on a bus that cannot read")
	}
}

// Question 5: the chip runs once SRST is cleared, so no setting may come before that.
func TestSRSTAndMCLRAreClearedBeforeAnythingElseIsWritten(t *testing.T) {
	var spy registers
	r := start(t, tap(spy.tap))
	r.must(r.SetMessage(&chips.Message{Text: "a"}))
	var got [][2]byte
	for i, w := range spy.order {
		if w[0] == 0x01 && w[1]&0xc0 != 0 {
			got = append(got, spy.order[i:i+2]...)
		}
	}
	if want := [][2]byte{{0x01, 0xc0}, {0x01, 0x00}, {0x01, 0x42}, {0x01, 0x02}}; !slices.Equal(got, want) {
		t.Errorf("got % x, want % x", got, want)
	}
}

func TestTheWaitAfterACommandIsASettingAndAtLeastThatOfSection52(t *testing.T) {
	for setting, want := range map[int]time.Duration{0: 50 * time.Microsecond, 40: 40 * time.Millisecond} {
		r := start(t, assume("command_wait", setting))
		began := r.now()
		r.must(r.SetMessage(&chips.Message{Text: "a"}))
		if took := r.now() - began; took < want || took > want+time.Millisecond {
			t.Errorf("command_wait %d: a message takes %v", setting, took)
		}
	}
}

func TestAnRA8815MayCodeItsSizeAndIconsOtherwise(t *testing.T) {
	var spy registers
	r := start(t, chip("ra8815"), size(64, 32), assume("size_code", 0x70), assume("icon_row", 0x40), tap(spy.tap))
	r.must(errors.Join(r.Check(), r.SetIcon(3, true)))
	if sysr, y := spy.last(0x02), spy.last(0x06); sysr != 0x70 || y != 0x40 {
		t.Errorf("SYSR is %02Xh, and the icons are written at %02Xh", sysr, y)
	}
}
