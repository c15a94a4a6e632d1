package twopage_test

import (
	"errors"
	"testing"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

func mixed(r *rig.Rig, picture, layer *chips.Bitmap, rule func(a, b byte) byte) *chips.Bitmap {
	out := r.Blank()
	for i := range out.Pix {
		out.Pix[i] = rule(picture.Pix[i], layer.Pix[i])
	}
	return out
}

func xor(a, b byte) byte { return a ^ b }

func TestALayerOverAPicture(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			r := start(t, p, lines)
			seed := uint64(0)
			for mix, rule := range map[chips.Mix]func(a, b byte) byte{
				"":          func(a, b byte) byte { return a | b },
				chips.Xor:   xor,
				chips.And:   func(a, b byte) byte { return a & b },
				chips.Nor:   func(a, b byte) byte { return ^(a | b) },
				chips.Alone: func(_, b byte) byte { return b },
			} {
				seed += 2
				picture, layer := r.Noise(seed), r.Noise(seed+1)
				r.Must(r.SetLayer(layer, mix, nil))
				r.Must(r.Draw(picture, nil))
				r.Want(mixed(r, picture, layer, rule))
				r.Must(r.SetMessage(nil))
				r.Want(picture)
				r.Show(layer) // which may turn the pages round
			}
		}, rig.WriteOnly, rig.AllLines)
	})
}

func TestALayerAndAMessageReplaceEachOther(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		picture, layer := r.Noise(1), r.Noise(2)
		for range 2 {
			r.Must(r.SetMessage(&chips.Message{Text: "Hi", Cursor: chips.Steady, Rotate: p.Chip.Family == chips.RA8806}))
			r.Must(r.Draw(picture, nil))
			r.Must(r.SetLayer(layer, chips.Xor, nil))
			r.Must(r.Draw(picture, nil))
			r.Want(mixed(r, picture, layer, xor))
		}
		r.Must(r.SetMessage(&chips.Message{Text: " "}))
		r.Want(picture)
	})
}

func TestALayerIsScrubbed(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.WriteOnly)
		picture, layer := r.Noise(1), r.Noise(2)
		r.Show(picture)
		r.Must(r.SetLayer(layer, chips.Xor, nil))
		want := mixed(r, picture, layer, xor)
		r.Must(r.Emu.Inject(emu.FlipMemory{Bits: 5000}))
		if r.Shows(want) {
			t.Fatal("the fault does not show")
		}
		const parts = 15
		for part := range parts {
			r.Must(r.Scrub(part, parts, nil))
		}
		r.Want(want)
	})
}

func TestAPauseCanEndALayer(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		picture := r.Noise(1)
		r.Show(picture)
		stop := errors.New("stop")
		if err := r.SetLayer(r.Noise(2), chips.Or, func() error { return stop }); !errors.Is(err, stop) {
			t.Errorf("got %v", err)
		}
		r.Want(picture)
	})
}

func TestALayerNeedsASparePage(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		gray, wide := p, p
		gray.Gray = true
		wide.Width = 2 * p.Chip.MaxWidth
		for cause, p := range map[string]chips.Panel{"in gray mode has no spare layer": gray, "side by side has no spare layer": wide} {
			r := start(t, p, rig.Reads)
			wantRefusal(t, r, cause, func() error { return r.SetLayer(r.Blank(), chips.Or, nil) })
		}
		r := start(t, p, rig.Reads)
		wantRefusal(t, r, `not "plus"`, func() error { return r.SetLayer(r.Blank(), "plus", nil) })
	})
}
