package ra8835_test

import (
	"errors"
	"slices"
	"testing"

	"raiofb/chips"
	"raiofb/chips/emu"
)

func TestALayerOverAMovingPicture(t *testing.T) {
	for _, c := range []struct {
		chip string
		dual bool
	}{{"ra8835a", false}, {"ra8835a", true}, {"s1d13700", false}} {
		p := spec(160, 128)
		p.Chip, _ = chips.Lookup(c.chip)
		p.DualPanel = c.dual
		if p.Chip.ExternalMemory {
			p.Memory = 8 << 10
		}
		r := start(t, p, true)
		g := r.generator(1)
		for i, m := range []struct {
			mix  chips.Mix
			rule func(a, b byte) byte
		}{
			{"", or},
			{chips.Xor, xor},
			{chips.And, func(a, b byte) byte { return a & b }},
			{chips.Alone, func(_, b byte) byte { return b }},
		} {
			layer := r.noise(uint64(i))
			r.must(r.SetLayer(layer, m.mix, nil))
			var picture *chips.Bitmap
			for _, picture = range g.Console(30, 2) {
				r.must(r.Draw(picture, nil), r.Check())
				r.want(string(m.mix), mix(picture, layer, m.rule))
			}
			r.must(r.SetMessage(nil))
			r.want("cleared", picture)
			r.draw(g.Console(30, 2)...) // so that the picture may be where the next layer goes
		}
	}
}

func TestALayerAndAMessageReplaceEachOtherCleanly(t *testing.T) {
	r := start(t, spec(64, 32), false)
	picture := r.noise(1)
	layer := r.noise(2)
	r.draw(picture)
	withLayer := mix(picture, layer, xor)
	withText := mix(picture, drawText(r.blank(), 0, 0, "Hi", nil), or)
	r.afterWrite = func() {
		if !slices.ContainsFunc([]*chips.Bitmap{r.blank(), picture, withLayer, withText}, r.shows) {
			t.Fatal("the glass shows the bytes of one as the other")
		}
	}
	for range 2 {
		r.must(r.SetLayer(layer, chips.Xor, nil))
		r.want("the layer", withLayer)
		r.must(r.SetMessage(&chips.Message{Text: "Hi"}))
		r.want("the message", withText)
	}
}

func TestALayerOutlastsSleepAndLostMemory(t *testing.T) {
	r := start(t, spec(160, 64), false)
	picture := r.noise(1)
	layer := r.noise(2)
	want := mix(picture, layer, xor)
	r.draw(picture)
	r.must(r.SetLayer(layer, chips.Xor, nil))
	clear(layer.Pix) // it is the caller's again
	r.must(r.SetSleep(true), r.SetSleep(false))
	r.want("after sleep", want)
	r.must(r.module.Inject(emu.FlipMemory{Bits: 5000}))
	if r.shows(want) {
		t.Fatal("the fault does not show")
	}
	r.repairRound()
	r.want("after repair", want)
}

func TestAPauseCanEndALayer(t *testing.T) {
	r := start(t, spec(160, 64), false)
	stop := errors.New("stop")
	if err := r.SetLayer(r.noise(1), chips.Or, func() error { return stop }); !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
}

func TestLayersThatAreRefused(t *testing.T) {
	p := spec(256, 128)
	p.Memory = 8 << 10
	r := start(t, p, false)
	setLayer := func() error { return r.SetLayer(r.noise(1), chips.Or, nil) }
	invert := func() error { return r.SetEffects(chips.Effects{Invert: true}) }
	refused(t, r, `by "nor"`, func() error { return r.SetLayer(r.blank(), chips.Nor, nil) })
	r.must(invert())
	refused(t, r, "clear the other first", setLayer)
	r.must(r.SetEffects(chips.Effects{}), setLayer()) // two pictures just fill the memory
	refused(t, r, "clear the other first", invert)

	p.Height++
	r = start(t, p, false)
	refused(t, r, "no room for a second picture in 8 KB", setLayer)
}
