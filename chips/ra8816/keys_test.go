package ra8816_test

import (
	"bytes"
	"errors"
	"testing"
	"time"

	"raiofb/chips"
)

const keyr, autoScan = 0x07, 0x8c // §5-2: KSB, K_AUTO and IRE

func (r *rig) upsetKEYR(bit byte) {
	r.t.Helper()
	r.must(r.port.Bus.Write(false, []byte{keyr, autoScan ^ bit}))
	r.module.Wait(time.Millisecond)
}

func TestKEYRIsLeftAloneWhileAKeyIsDown(t *testing.T) {
	for setting, rewrites := range []bool{false, true} {
		var spy registers
		h := host{rig: start(t, autoKeys, assume("key_refresh", setting), assume("key_held", 1), tap(spy.tap))}
		want := func(when string) {
			t.Helper()
			if written := spy.written[keyr]; (len(written) > 0) != rewrites {
				t.Errorf("setting %d: %s, KEYR was given % X", setting, when, written)
			}
			clear(spy.written)
		}
		clear(spy.written)
		h.must(h.module.SetKey(0, 0, true))
		h.module.Wait(20 * time.Millisecond)
		h.repair(0)
		want("with a press not yet read")
		h.key(0, 0, true, chips.Key(0, 0))
		want("for a press")
		for round := range 3 {
			h.run(repairEvery)
			h.repair(round)
			want("with a key held")
		}
		h.key(0, 0, false, 0)
	}
}

func TestEachBitOfKEYRHealsInOneRound(t *testing.T) {
	for bit := range 8 {
		for _, held := range []bool{false, true} {
			h := host{rig: start(t, autoKeys)}
			if held {
				h.key(0, 1, true, chips.Key(0, 1))
			}
			h.upsetKEYR(1 << bit)
			h.repair(0)
			h.must(h.module.SetKey(0, 1, false))
			for range 10 { // a daemon polls while a key is held
				h.module.Wait(8 * time.Millisecond)
				h.last = h.poll()
				if h.last.Keys&^chips.Key(0, 1) != 0 {
					t.Fatalf("bit %d, held %v: keys %#x", bit, held, h.last.Keys)
				}
			}
			h.interrupted()
			h.must(h.module.SetKey(2, 1, true))
			if got := h.run(12 * time.Millisecond); got.Keys != chips.Key(2, 1) {
				t.Errorf("bit %d, held %v: a press gives %#x", bit, held, got.Keys)
			}
		}
	}
}

// A stopped scan reads as key 0, but never as its long press.
func TestKeyZeroIsLetGoIfTheScanHasStopped(t *testing.T) {
	h := host{rig: start(t, autoKeys)}
	h.key(0, 0, true, chips.Key(0, 0))
	h.upsetKEYR(0x80)
	h.must(h.module.SetKey(0, 0, false))
	for round := range 2 {
		h.repair(round)
		h.module.Wait(repairEvery)
		h.last = h.poll()
	}
	if h.last.Keys != 0 {
		t.Errorf("keys %#x", h.last.Keys)
	}
	h.key(1, 1, true, chips.Key(1, 1))
}

func TestATapThatWakesTheChipIsNotKeyZero(t *testing.T) {
	h := host{rig: start(t, autoKeys)}
	h.must(h.SetSleep(true))
	h.must(h.module.SetKey(2, 2, true))
	h.module.Wait(100 * time.Millisecond)
	h.must(h.module.SetKey(2, 2, false))
	if in := h.run(time.Second); in.Keys != 0 || !h.woke {
		t.Errorf("keys %#x, woke: %v", in.Keys, h.woke)
	}
}

// With K_AUTO lost, KSDR shows each strobe in turn, and some of that looks like a code.
func TestAScanThatHasTurnedManualGivesNoWrongKey(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for phase := range 16 {
			r := start(t, bus, autoKeys)
			r.upsetKEYR(0x08)
			r.must(r.module.SetKey(1, 2, true))
			r.module.Wait(time.Duration(phase) * 64 * time.Microsecond)
			if in := r.poll(); in.Keys != 0 {
				t.Errorf("phase %d: %+v", phase, in)
			}
		}
	})
}

func TestAnOddStrobeIsRetriedBeforeItIsAFault(t *testing.T) {
	const usual = -1
	for _, c := range []struct {
		retries, oddReadings int
		want                 error
	}{
		{usual, 1, nil}, {usual, 2, nil}, {usual, 3, chips.ErrUpset}, {0, 1, chips.ErrUpset}, {5, 5, nil},
	} {
		var spy registers
		options := []option{keypad, tap(spy.tap)}
		if c.retries != usual {
			options = append(options, assume("key_retries", c.retries))
		}
		h := host{rig: start(t, options...)}
		h.key(0, 2, true, chips.Key(0, 2))
		left := c.oddReadings
		spy.answer = func(reg, value byte) byte {
			if reg != keyr || left == 0 {
				return value
			}
			left--
			return 0x7f // strobe 3, with every switch closed
		}
		in, err := h.Poll()
		if !errors.Is(err, c.want) || err == nil && in.Keys != chips.Key(0, 2) {
			t.Errorf("%+v: keys %#x, %v", c, in.Keys, err)
		}
	}
}

// lossyBus drops one register write.
type lossyBus struct {
	registers
	drop []byte
}

func (b *lossyBus) tap(p chips.Port) chips.Port {
	p = b.registers.tap(p)
	p.Bus = b
	return p
}

func (b *lossyBus) Write(rs bool, data []byte) error {
	if !rs && bytes.Equal(data, b.drop) {
		b.drop = nil
		return nil
	}
	return b.registers.Write(rs, data)
}

func TestALostChoiceOfStrobeIsSentAgain(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		lossy := lossyBus{drop: []byte{keyr, 0x92}} // §5-2: KSB, KSTB_SEL and strobe 2
		h := host{rig: start(t, bus, keypad, tap(lossy.tap))}
		h.key(2, 4, true, chips.Key(2, 4))
		if lossy.drop != nil {
			t.Error("no write was lost")
		}
	})
}

func TestAChipThatIsResetDuringAScanIsNotRetried(t *testing.T) {
	var spy registers
	h := host{rig: start(t, keypad, tap(spy.tap))}
	h.key(0, 2, true, chips.Key(0, 2))
	spy.answer = func(reg, value byte) byte {
		if reg != keyr {
			return value
		}
		spy.answer = nil
		h.must(h.port.Bus.Write(false, []byte{0x11, 0})) // DRCR_A as after a reset
		return 0x60
	}
	if _, err := h.Poll(); !errors.Is(err, chips.ErrUpset) {
		t.Errorf("got %v", err)
	}
}
