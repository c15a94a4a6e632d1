package plan

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

func TestARoundOfScrubsRewritesThePageOnce(t *testing.T) {
	for _, name := range []string{"linear", "x and y", "always open"} {
		costs, want := cursors[name], bytes.Repeat([]byte{1, 2, 3}, 400)
		m, page := newModel(costs, 40, len(want)), NewPage(len(want))
		p := New(m, costs, 40, 30)
		if err := p.Update(page, 0, want, nil); err != nil {
			t.Fatal(err)
		}
		clear(m.memory)
		before := m.cycles
		for part := range 7 {
			if err := p.Scrub(page, Scrub{Part: part, Parts: 7, Picture: len(want), Shown: []Span{{0, len(want)}}}, nil); err != nil {
				t.Fatal(err)
			}
		}
		if spent := m.cycles - before; !bytes.Equal(m.memory, want) || spent > len(want)*9/8 {
			t.Fatalf("%s: %d bytes are wrong after %d cycles", name, CountDiffering(m.memory, want), spent)
		}
	}
	for _, bad := range [][2]int{{-1, 3}, {3, 3}, {0, 0}} {
		if err := CheckPart(bad[0], bad[1]); !errors.Is(err, chips.ErrRefused) {
			t.Errorf("part %d of %d: got %v", bad[0], bad[1], err)
		}
	}
}

func TestAfterARoundNoDamagedByteIsTrustedHoweverThePictureMoves(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		size := 100 + r.IntN(900)
		parts := 1 + r.IntN(30)
		keep := r.IntN(2) == 0
		picture := 1 + r.IntN(size)
		m, page := newModel(cursors["linear"], 10, size), NewPage(size)
		p := New(m, m.Costs, 10, 100)
		page.Filled(1)
		lost := r.IntN(size)
		page.Invalidate(lost, lost+r.IntN(size-lost))
		trusted := size - page.untrusted.count()
		for part := range parts {
			base := r.IntN(size - picture + 1)
			if err := p.Scrub(page, Scrub{Part: part, Parts: parts, Picture: picture, Shown: []Span{{base, base + picture}}, KeepHidden: keep}, nil); err != nil {
				t.Fatal(err)
			}
		}
		for addr, b := range m.memory {
			if page.Trusted(addr) != (b == 1) {
				t.Fatalf("byte %d holds %d, and is trusted: %v", addr, b, page.Trusted(addr))
			}
		}
		if now := size - page.untrusted.count(); keep && (now < trusted || now > trusted+picture) || !keep && now != picture {
			t.Fatalf("of %d bytes, %d were trusted and %d are, with a picture of %d; kept: %v", size, trusted, now, picture, keep)
		}
	}
}

func TestHiddenMemoryIsKeptOnlyOnAQuickBusAndForAWhile(t *testing.T) {
	roundsKept := func(u *HiddenPolicy) (n int) {
		for n < 100 && u.Step(0) && u.Step(1) {
			n++
		}
		return n
	}
	on := func(each time.Duration) HiddenPolicy {
		return NewHiddenPolicy(chips.Port{Times: gpio.Times{Data: each}}, chips.Panel{}, 23000)
	}
	quick, slow := on(time.Microsecond), on(68*time.Microsecond)
	for range 2 {
		quick.Used()
		slow.Used()
		if q, s := roundsKept(&quick), roundsKept(&slow); q != 13 || s != 0 {
			t.Errorf("it is kept for %d rounds on a quick bus, and %d on a slow one", q, s)
		}
	}
}
