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

// host does what the daemon does for a panel.
type host struct {
	*rig.Rig
	picture *chips.Bitmap
	part    int
}

// tick is three seconds: a change of picture, and then the repair.
func (h *host) tick(random *rand.Rand) {
	h.T.Helper()
	h.Emu.Wait(3 * time.Second)
	for range 3 {
		h.picture.Pix[random.IntN(len(h.picture.Pix))] ^= 0x18
	}
	h.Must(h.Draw(h.picture, nil))
	err := h.Check()
	if err == nil {
		err = errors.Join(h.Refresh(), h.Scrub(h.part, scrubParts, nil))
		h.part = (h.part + 1) % scrubParts
	}
	if errors.Is(err, chips.ErrUpset) || errors.Is(err, chips.ErrAbsent) {
		if err = h.Init(); err != nil { // the fault may have struck Init itself
			err = h.Init()
		}
		err = errors.Join(err, h.Draw(h.picture, nil))
	}
	h.Must(err)
}

func (h *host) wantInput() {
	h.T.Helper()
	h.Must(errors.Join(h.Emu.SetKey(5, 6, true), h.Emu.Touch(300, 700)))
	if in := h.Input(); in.Keys != chips.Key(5, 6) || !in.Touched || in.X/10 > 30 || in.X < 299 {
		h.T.Fatalf("after %s the input is %+v", h.Emu.LastFault(), in)
	}
	h.Must(errors.Join(h.Emu.SetKey(5, 6, false), h.Emu.Lift()))
	h.Input()
}

func startHost(t *testing.T, p chips.Panel, lines gpio.Signals) *host {
	return startHostAt(t, gpio.Times{}, p, lines)
}

func startHostAt(t *testing.T, times gpio.Times, p chips.Panel, lines gpio.Signals) *host {
	h := &host{Rig: startAt(t, times, p, lines)}
	h.picture = h.Noise(1)
	h.Show(h.picture)
	return h
}

func small(p chips.Panel) chips.Panel {
	p.Width, p.Height = 32, 64
	p.Clock = 4e6
	return p
}

func TestWithReadsOneRoundCuresARegisterOrAReset(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		h, random := startHost(t, withInput(small(p)), rig.Reads), rand.New(rand.NewPCG(1, 1))
		for n := range 250 {
			var fault emu.Fault = emu.FlipRegister{}
			if n%50 == 0 {
				fault = emu.BrownOut{LoseMemory: true}
			}
			h.Must(h.Emu.Inject(fault))
			if n%3 == 0 { // these overwrite registers, and so hide what was wrong
				h.Must(errors.Join(h.Draw(h.Blank(), nil), h.SetMessage(&chips.Message{Text: "é"}), h.SetMessage(nil)))
			}
			h.tick(random)
			h.Want(h.picture)
			h.wantInput()
		}
	})
}

func TestWithReadsOneRoundCuresAFlipInMidFrame(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		h, random := startHost(t, p, rig.Reads), rand.New(rand.NewPCG(5, 5))
		for n := range 60 {
			h.picture = h.Noise(uint64(n + 2))
			pauses := 0
			h.Must(h.Draw(h.picture, func() error {
				pauses++
				if pauses == 10 {
					return h.Emu.Inject(emu.FlipRegister{})
				}
				return nil
			}))
			h.tick(random)
			h.Want(h.picture)
		}
	})
}

func TestRefreshAloneCuresEachRegister(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Contrast = p.Chip.Contrast[0]
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			h := startHost(t, small(p), lines)
			state, rate := h.Emu.State(), h.Emu.Stats().FrameRate
			for n := range 500 {
				h.Must(h.Emu.Inject(emu.FlipRegister{}))
				h.Must(h.Refresh())
				h.picture.Pix[n*7%len(h.picture.Pix)]++
				h.Show(h.picture)
				if now := h.Emu.State(); now.PWM != state.PWM || now.Contrast != state.Contrast || h.Emu.Stats().FrameRate != rate {
					t.Fatalf("after %s: %+v", h.Emu.LastFault(), now)
				}
				h.Must(h.Check())
			}
		}, rig.WriteOnly, rig.Reads)
	})
}

func TestWriteOnlyWiringHealsWithinAMinute(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		h, random := startHost(t, p, rig.WriteOnly), rand.New(rand.NewPCG(2, 2))
		faults := []emu.Fault{emu.BrownOut{LoseMemory: true}, emu.FlipMemory{Bits: 50}, emu.FlipRegister{}}
		if p.Chip.Family == chips.RA8806 && !p.Gray {
			faults = append(faults, emu.LostStrobe{After: 2}, emu.DoubledStrobe{After: 5})
		}
		for _, fault := range faults {
			h.Must(h.Emu.Inject(fault))
			for range scrubParts + 1 {
				h.tick(random)
			}
			h.Want(h.picture)
		}
	})
}

func TestWithReadsNoStrobeFaultNeedsTheResetLine(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		for _, p.BusBits = range []int{8, 4} {
			h, random := startHost(t, withInput(small(p)), rig.Reads), rand.New(rand.NewPCG(3, 3))
			for n := range 40 {
				after := random.IntN(150)
				h.Must(h.Emu.Inject([]emu.Fault{emu.LostStrobe{After: after}, emu.DoubledStrobe{After: after}}[n%2]))
				for range scrubParts + 1 {
					h.tick(random)
				}
				h.Want(h.picture)
				h.wantInput()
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
			h := startHost(t, p, lines)
			for _, m := range []*chips.Message{nil, {Text: "世ab", Y: 2, Pattern: 0x22, Inverse: true}} {
				h.Must(h.SetMessage(m))
				before, dark := h.Emu.Glass(), h.Emu.Stats().Dark
				same := func() error {
					if !bytes.Equal(h.Emu.Glass().Pix, before.Pix) || h.Emu.Stats().Dark != dark {
						return errors.New("the glass has changed")
					}
					return nil
				}
				h.Must(errors.Join(h.Check(), h.Refresh(), same(), h.Scrub(0, scrubParts, same), same()))
				if cost := h.Cost(func() { h.Must(errors.Join(h.Check(), h.Refresh(), h.Scrub(1, scrubParts, nil))) }); cost > 600 {
					t.Errorf("a round costs %d cycles", cost)
				}
			}
		}, rig.WriteOnly, rig.Reads)
	})
}

func TestScrubMendsTheMessageAndItsGlyphs(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		h := startHost(t, p, rig.WriteOnly)
		glyph := chips.NewBitmap(16, 16)
		copy(glyph.Pix, h.picture.Pix)
		h.Must(h.SetMessage(&chips.Message{Text: "*é\n世", Y: 16, Pattern: 0x81, Glyphs: map[rune]*chips.Bitmap{'*': glyph}}))
		before := h.Emu.Glass()
		h.Must(h.Emu.Inject(emu.BrownOut{LoseMemory: true}))
		h.Emu.Wait(time.Second)
		h.Must(h.Refresh())
		scrubAll(h.Rig)
		if !bytes.Equal(h.Emu.Glass().Pix, before.Pix) {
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
