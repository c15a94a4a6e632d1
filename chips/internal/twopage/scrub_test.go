package twopage_test

import (
	"bytes"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

// scrubRound returns the cycles of a round of so many parts, and how many of the
// parts sent anything.
func scrubRound(r *rig.Rig, parts int) (cycles, used int) {
	r.T.Helper()
	for part := range parts {
		cost := r.Cost(func() { r.Must(r.Scrub(part, parts, nil)) })
		cycles += cost
		used += min(cost, 1)
	}
	return cycles, used
}

func TestAnyNumberOfPartsMendsEverything(t *testing.T) {
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		h := startHost(t, p, rig.WriteOnly)
		glyph := chips.NewBitmap(16, 16)
		copy(glyph.Pix, h.picture.Pix)
		message := &chips.Message{Text: "*é\n世", Y: 16, Pattern: 0x81, Glyphs: map[rune]*chips.Bitmap{'*': glyph}}
		for _, m := range []*chips.Message{nil, message} {
			h.Must(h.SetMessage(m))
			want := h.Emu.Glass()
			for _, parts := range []int{1, 7, 120, 129, 5000} {
				h.Must(h.Emu.Inject(emu.BrownOut{LoseMemory: true}))
				h.Emu.Wait(time.Second)
				h.Must(h.Refresh())
				scrubRound(h.Rig, parts)
				if !bytes.Equal(h.Emu.Glass().Pix, want.Pix) {
					t.Errorf("%d parts leave damage; with a message: %v", parts, m != nil)
				}
			}
		}
	})
}

func TestManyPartsCostLittleMoreThanOne(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Width, p.Height = 320, 240
		p.Clock = 12e6
		p.DropSpare = true
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			h := startHost(t, p, lines)
			whole, _ := scrubRound(h.Rig, 1)
			for _, parts := range []int{120, 1000} {
				if cycles, _ := scrubRound(h.Rig, parts); cycles > whole+parts/10 {
					t.Errorf("%d parts cost %d cycles, and one costs %d", parts, cycles, whole)
				}
			}
		}, rig.WriteOnly, rig.Reads)
	})
}

func TestAnEmptyPartSendsNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		h := startHost(t, p, rig.Reads)
		h.Must(h.SetMessage(&chips.Message{Text: "a", Cursor: chips.Steady}))
		if _, used := scrubRound(h.Rig, 5000); used > p.Height {
			t.Errorf("%d parts used the bus, for %d rows", used, p.Height)
		}
	})
}

func TestRefreshOfAHealthyChipOnlyReadsEachRegisterOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		h := startHost(t, p, rig.Reads)
		var read [256]bool
		h.Register = func(reg, _ byte) { t.Errorf("register %02Xh is written", reg) }
		h.Answer = func(reg, value byte) byte {
			if read[reg] {
				t.Errorf("register %02Xh is read twice", reg)
			}
			read[reg] = true
			return value
		}
		h.Must(h.Refresh())
	})
}
