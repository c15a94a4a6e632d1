package ra8816_test

import (
	"errors"
	"math"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/ra8816"
	"raiofb/gpio"
)

const ms = time.Millisecond

func keyTiming(rate float64, debounce time.Duration) option {
	return func(s *setup) { s.KeyScan = chips.KeyScan{Rate: rate, Debounce: debounce} }
}

// slowestKeys debounces for 64 rounds of 8 ms.
var slowestKeys = keyTiming(122, 524*ms)

// timeToSee returns how long a host takes to see a change of one key.
func (h *host) timeToSee(out, in int, down bool) time.Duration {
	h.t.Helper()
	h.must(h.module.SetKey(out, in, down))
	began := h.now()
	for (h.run(ms).Keys&chips.Key(out, in) != 0) != down {
		if h.now()-began > 2*time.Second {
			h.t.Fatalf("key %d,%d down %v is not seen", out, in, down)
		}
	}
	return h.now() - began
}

func TestEveryKeyTiming(t *testing.T) {
	for kf, pulse := range []time.Duration{256, 512, 1024, 2048} { // table 5-8, in µs
		for kdb, times := range []time.Duration{8, 16, 32, 64} { // table 5-7
			round := 4 * pulse * time.Microsecond
			debounce := times * round
			timing := keyTiming(1/round.Seconds(), debounce)
			var spy registers
			h := host{rig: start(t, autoKeys, timing, tap(spy.tap))}
			if got, want := spy.last(keyr), byte(autoScan|kdb<<5|kf); got != want {
				t.Errorf("%v in rounds of %v: KEYR is %02Xh, want %02Xh", debounce, round, got, want)
			}
			if got := ra8816.KeyScan(h.spec); (got.Debounce-debounce).Abs() > time.Microsecond || math.Abs(got.Rate*round.Seconds()-1) > 1e-6 {
				t.Errorf("%v in rounds of %v is given as %+v", debounce, round, got)
			}
			for _, h := range []host{h, {rig: start(t, keypad, timing)}, {rig: start(t, keypad, timing, assume("key_watch", 1))}} {
				h.last = h.poll()
				for _, took := range []time.Duration{
					h.timeToSee(1, 1, true), h.timeToSee(2, 2, true), h.timeToSee(2, 2, false), h.timeToSee(1, 1, false),
				} {
					if took < debounce-round || took > debounce+2*pulse*time.Microsecond+8*ms {
						t.Errorf("%v in rounds of %v, auto %v: a change takes %v", debounce, round, h.spec.AutoKeys, took)
					}
				}
			}
		}
	}
}

func TestTheUsualKeyTimingIsTheFastest(t *testing.T) {
	var spy registers
	start(t, autoKeys, tap(spy.tap))
	if got := spy.last(keyr); got != autoScan {
		t.Errorf("KEYR is %02Xh", got)
	}
}

func TestKeyTimingsOutOfRange(t *testing.T) {
	for setting, timing := range map[chips.Setting]option{chips.ScanRate: keyTiming(50, 0), chips.Debounce: keyTiming(0, 2*ms)} {
		_, err := ra8816.Check(describe(keypad, timing).Panel)
		if limit, ok := errors.AsType[*chips.LimitError](err); !ok || limit.Setting != setting {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}

func TestTheManualScanDebouncesEachSwitchWithoutHoldingTheBus(t *testing.T) {
	h := host{rig: start(t, keypad, keyTiming(0, 65*ms))}
	h.timeToSee(0, 0, true)
	h.must(h.module.SetKey(3, 3, true))
	for n := range 10 {
		h.must(h.module.SetKey(1, 1, n%2 == 0))
		if h.run(30*ms).Keys&chips.Key(1, 1) != 0 {
			t.Fatal("a bouncing switch counts")
		}
		began := h.now()
		h.poll()
		if took := h.now() - began; took > ms {
			t.Fatalf("a reading takes %v", took)
		}
	}
	if h.last.Keys != chips.Key(0, 0)|chips.Key(3, 3) {
		t.Errorf("beside a bouncing switch, the keys are %#x", h.last.Keys)
	}
}

// With K_AUTO lost, KSDR stays on each strobe for a pulse of table 5-8.
func TestASlowScanThatHasTurnedManualGivesNoWrongKey(t *testing.T) {
	for _, protocol := range []gpio.Protocol{gpio.Bus8080, gpio.ThreeWire} {
		for phase := range 16 {
			r := start(t, bus(protocol, 0), autoKeys, keyTiming(122, 0))
			r.upsetKEYR(0x08 | 0x03)
			r.must(r.module.SetKey(1, 2, true))
			r.module.Wait(time.Duration(phase) * 512 * time.Microsecond)
			if in := r.poll(); in.Keys != 0 {
				t.Errorf("%s, phase %d: %+v", protocol, phase, in)
			}
		}
	}
}

// This chip shows a new strobe only after a whole round.
func TestASlowScanGetsARoundToChangeItsStrobe(t *testing.T) {
	var spy registers
	h := host{rig: start(t, keypad, keyTiming(122, 0), assume("key_retries", 1), tap(spy.tap))}
	h.timeToSee(0, 2, true)
	changed := h.now() + 8192*time.Microsecond
	spy.answer = func(reg, value byte) byte {
		if reg == keyr && h.now() < changed {
			return 0x60
		}
		return value
	}
	if in := h.poll(); in.Keys != chips.Key(0, 2) {
		t.Errorf("keys %#x", in.Keys)
	}
}
