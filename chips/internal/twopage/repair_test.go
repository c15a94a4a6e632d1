package twopage_test

import (
	"bytes"
	"errors"
	"image"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

// keeper does what the daemon does for a panel.
type keeper struct {
	*rig.Rig
	picture *chips.Bitmap
	part    int
}

// tick is three seconds: a change of picture, and then the repair.
func (k *keeper) tick(random *rand.Rand) {
	k.T.Helper()
	k.Emu.Wait(3 * time.Second)
	for range 3 {
		k.picture.Pix[random.IntN(len(k.picture.Pix))] ^= 0x18
	}
	k.Must(k.Draw(k.picture, nil))
	err := k.Check()
	if err == nil {
		err = errors.Join(k.Refresh(), k.Scrub(k.part, scrubParts, nil))
		k.part = (k.part + 1) % scrubParts
	}
	if errors.Is(err, chips.ErrUpset) || errors.Is(err, chips.ErrAbsent) {
		if err = k.Init(); err != nil { // the fault may have struck Init itself
			err = k.Init()
		}
		err = errors.Join(err, k.Draw(k.picture, nil))
	}
	k.Must(err)
}

func (k *keeper) wantInput() {
	k.T.Helper()
	k.Must(errors.Join(k.Emu.SetKey(5, 6, true), k.Emu.Touch(300, 700)))
	if in := k.Input(); in.Keys != chips.Key(5, 6) || !in.Touched || in.X/10 > 30 || in.X < 299 {
		k.T.Fatalf("after %s the input is %+v", k.Emu.LastFault(), in)
	}
	k.Must(errors.Join(k.Emu.SetKey(5, 6, false), k.Emu.Lift()))
	k.Input()
}

func keep(t *testing.T, p chips.Panel, lines gpio.Signals) *keeper {
	return keepAt(t, gpio.Times{}, p, lines)
}

func keepAt(t *testing.T, times gpio.Times, p chips.Panel, lines gpio.Signals) *keeper {
	k := &keeper{Rig: startAt(t, times, p, lines)}
	k.picture = k.Noise(1)
	k.Show(k.picture)
	return k
}

func small(p chips.Panel) chips.Panel {
	p.Width, p.Height = 32, 64
	p.Clock = 4e6
	return p
}

func TestWithReadsOneRoundCuresARegisterOrAReset(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		k, random := keep(t, withInput(small(p)), rig.Reads), rand.New(rand.NewPCG(1, 1))
		for n := range 250 {
			var fault emu.Fault = emu.FlipRegister{}
			if n%50 == 0 {
				fault = emu.BrownOut{LoseMemory: true}
			}
			k.Must(k.Emu.Inject(fault))
			if n%3 == 0 { // these overwrite registers, and so hide what was wrong
				k.Must(errors.Join(k.Draw(k.Blank(), nil), k.SetMessage(&chips.Message{Text: "é"}), k.SetMessage(nil)))
			}
			k.tick(random)
			k.Want(k.picture)
			k.wantInput()
		}
	})
}

func TestWithReadsOneRoundCuresAFlipInMidFrame(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		k, random := keep(t, p, rig.Reads), rand.New(rand.NewPCG(5, 5))
		for n := range 60 {
			k.picture = k.Noise(uint64(n + 2))
			pauses := 0
			k.Must(k.Draw(k.picture, func() error {
				pauses++
				if pauses == 10 {
					return k.Emu.Inject(emu.FlipRegister{})
				}
				return nil
			}))
			k.tick(random)
			k.Want(k.picture)
		}
	})
}

func TestRefreshAloneCuresEachRegister(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Contrast = p.Chip.Contrast[0]
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			k := keep(t, small(p), lines)
			state, rate := k.Emu.State(), k.Emu.Stats().FrameRate
			for n := range 500 {
				k.Must(k.Emu.Inject(emu.FlipRegister{}))
				k.Must(k.Refresh())
				k.picture.Pix[n*7%len(k.picture.Pix)]++
				k.Show(k.picture)
				if now := k.Emu.State(); now.PWM != state.PWM || now.Contrast != state.Contrast || k.Emu.Stats().FrameRate != rate {
					t.Fatalf("after %s: %+v", k.Emu.LastFault(), now)
				}
				k.Must(k.Check())
			}
		}, rig.WriteOnly, rig.Reads)
	})
}

func TestWriteOnlyWiringHealsWithinAMinute(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		k, random := keep(t, p, rig.WriteOnly), rand.New(rand.NewPCG(2, 2))
		faults := []emu.Fault{emu.BrownOut{LoseMemory: true}, emu.FlipMemory{Bits: 50}, emu.FlipRegister{}}
		if p.Chip.Family == chips.RA8806 && !p.Gray {
			faults = append(faults, emu.LostStrobe{After: 2}, emu.DoubledStrobe{After: 5})
		}
		for _, fault := range faults {
			k.Must(k.Emu.Inject(fault))
			for range scrubParts + 1 {
				k.tick(random)
			}
			k.Want(k.picture)
		}
	})
}

func TestWithReadsNoStrobeFaultNeedsTheResetLine(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.BusBits = range []int{8, 4} {
			k, random := keep(t, withInput(small(p)), rig.Reads), rand.New(rand.NewPCG(3, 3))
			for n := range 40 {
				after := random.IntN(150)
				k.Must(k.Emu.Inject([]emu.Fault{emu.LostStrobe{After: after}, emu.DoubledStrobe{After: after}}[n%2]))
				for range scrubParts + 1 {
					k.tick(random)
				}
				k.Want(k.picture)
				k.wantInput()
			}
		}
	})
}

// A daemon that is killed leaves the chip anywhere, for a new driver to find.
func TestInitFromAnyState(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.BusBits = range []int{8, 4} {
			onLines(t, func(t *testing.T, lines gpio.Signals) {
				r, random := start(t, small(p), lines), rand.New(rand.NewPCG(4, 4))
				blind := lines == rig.WriteOnly
				inPairs := blind && p.Chip.Family == chips.RA8803 // nothing could bring it back into step
				for n := range 150 {
					for range 2 * random.IntN(40) {
						r.Must(r.Write(random.IntN(2) == 0 && !inPairs, []byte{byte(random.IntN(256)) & []byte{0xff, 0xf1, 0}[random.IntN(3)]}))
					}
					if !blind && n%2 == 0 {
						r.Must(r.Emu.Inject(emu.LostStrobe{}))
						r.Must(r.Write(false, []byte{0}))
					}
					r.Must(r.Init())
					r.Want(r.Blank())
					r.Show(r.Noise(uint64(n)))
				}
				r.Emu.ForgetViolations()
			}, rig.WriteOnly, gpio.Reset, rig.Reads)
		}
	})
}

func TestRepairDoesNotShowOnAHealthyPanel(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			k := keep(t, p, lines)
			for _, m := range []*chips.Message{nil, {Text: "世ab", Y: 2, Pattern: 0x22, Inverse: true}} {
				k.Must(k.SetMessage(m))
				before, dark := k.Emu.Glass(), k.Emu.Stats().Dark
				same := func() error {
					if !bytes.Equal(k.Emu.Glass().Pix, before.Pix) || k.Emu.Stats().Dark != dark {
						return errors.New("the glass has changed")
					}
					return nil
				}
				k.Must(errors.Join(k.Check(), k.Refresh(), same(), k.Scrub(0, scrubParts, same), same()))
				if cost := k.Cost(func() { k.Must(errors.Join(k.Check(), k.Refresh(), k.Scrub(1, scrubParts, nil))) }); cost > 600 {
					t.Errorf("a round costs %d cycles", cost)
				}
			}
		}, rig.WriteOnly, rig.Reads)
	})
}

func TestScrubMendsTheMessageAndItsGlyphs(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		k := keep(t, p, rig.WriteOnly)
		glyph := chips.NewBitmap(16, 16)
		copy(glyph.Pix, k.picture.Pix)
		k.Must(k.SetMessage(&chips.Message{Text: "*é\n世", Y: 16, Pattern: 0x81, Glyphs: map[rune]*chips.Bitmap{'*': glyph}}))
		before := k.Emu.Glass()
		k.Must(k.Emu.Inject(emu.BrownOut{LoseMemory: true}))
		k.Emu.Wait(time.Second)
		k.Must(k.Refresh())
		scrubAll(k.Rig)
		if !bytes.Equal(k.Emu.Glass().Pix, before.Pix) {
			t.Error("the glass is not as it was")
		}
	})
}

func TestADamagedKeptScreenIsNotShownAfterARound(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		a := paint(r, func(_, y int) int { return 3 * (y / 60) })
		r.Show(a)
		r.Must(r.Emu.Inject(emu.FlipMemory{Bits: 20}))
		r.Show(r.Blank())
		scrubAll(r)
		r.Show(a)
	})
}

func TestAStuckBusyPinDoesNoHarm(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			for _, high := range []bool{false, true} {
				r := wire(t, p, lines, 1)
				r.Must(r.Emu.Inject(emu.Stuck{Pin: gpio.Busy, High: high}))
				r.Must(errors.Join(r.Init(), r.SetMessage(&chips.Message{Text: "世a", ScaleX: 3, ScaleY: 2}), r.Check()))
				want := r.Blank()
				letter(want, "世a", image.Point{}, image.Pt(3, 2))
				r.Want(want)
				if len(r.Emu.Violations()) > 0 {
					t.Error(r.Emu.Violations())
				}
			}
		}, gpio.Busy, rig.AllLines)
	})
}

func TestBitsThatNeverReadBackAreNoFault(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := wire(t, p, rig.Reads, 1)
		stuck := byte(0x40)
		r.Answer = func(reg, value byte) byte {
			if reg == 0x03 {
				return value | stuck
			}
			return value
		}
		r.Must(errors.Join(r.Init(), r.Check()))
		stuck |= 0x08
		if err := r.Check(); !errors.Is(err, chips.ErrUpset) {
			t.Errorf("a bit that has changed since gives %v", err)
		}
	})
}

func TestBusyShortensAFill(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Assume = map[string]int{"fill_clocks": 40}
		waited := func(lines gpio.Signals) time.Duration {
			r := start(t, p, lines)
			r.Waited = 0
			r.Must(r.SetMessage(&chips.Message{}))
			return r.Waited
		}
		blind := waited(rig.WriteOnly)
		for _, lines := range []gpio.Signals{gpio.Busy, rig.Reads} {
			if got := waited(lines); got > blind*3/4 {
				t.Errorf("with %v a fill takes %v, and with neither %v", lines, got, blind)
			}
		}
	})
}
