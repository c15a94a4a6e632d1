package ra8816_test

import (
	"errors"
	"image"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/ra8816"
	"raiofb/gpio"
)

// These are the waits and orders that a real chip needs, or is known to be safe with,
// and that the emulator does not insist on.

const us = time.Microsecond

// access is one call of Write.
type access struct {
	at     time.Duration
	memory bool
	data   []byte
}

// timeline notes when each access begins.
type timeline struct {
	chips.Port
	accesses []access
	resetEnd time.Duration
}

func (l *timeline) tap(p chips.Port) chips.Port {
	l.Port = p
	p.Bus = l
	p.Reset = func(d time.Duration) error {
		err := l.Reset(d)
		l.resetEnd = l.Now()
		return err
	}
	return p
}

func (l *timeline) Wait(d time.Duration) { l.Bus.Wait(d) }

func (l *timeline) Write(rs bool, data []byte) error {
	l.accesses = append(l.accesses, access{l.Now(), rs, slices.Clone(data)})
	return l.Bus.Write(rs, data)
}

// find returns the place of the first write of these bytes.
func (l *timeline) find(t *testing.T, memory bool, data ...byte) int {
	t.Helper()
	i := slices.IndexFunc(l.accesses, func(a access) bool { return a.memory == memory && slices.Equal(a.data, data) })
	if i < 0 {
		t.Fatalf("% X was not written", data)
	}
	return i
}

func (l *timeline) timeAfter(i int) time.Duration { return l.accesses[i+1].at - l.accesses[i].at }

// A real chip lost writes until its driver left 500 µs for a register and 350 µs for data.
func TestEverySerialBusKeepsThePaceThatIsKnownToWork(t *testing.T) {
	for _, protocol := range []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB, gpio.BusI2C} {
		r := start(t, bus(protocol, 0))
		const frames = 10
		for rs, least := range map[bool]time.Duration{false: 500 * us, true: 350 * us} {
			frame := map[bool][]byte{false: {0x05, 0}, true: {0}}[rs]
			r.must(r.port.Bus.Write(rs, frame))
			began := r.now()
			r.must(r.port.Bus.Write(rs, slices.Repeat(frame, frames)))
			if each := (r.now() - began) / frames; each < least {
				t.Errorf("%s: a frame with RS %v takes %v, want %v", protocol, rs, each, least)
			}
		}
		if slow := ra8816.Facts(r.spec.Chip).SlowPace; slow <= 500*us {
			t.Errorf("the pace to try if all else fails is %v, and so no slower", slow)
		}
	}
}

func TestNoPaceGoesBelowTheDatasheet(t *testing.T) {
	for protocol, cycle := range map[gpio.Protocol]time.Duration{ // tables 9-5 to 9-7A
		gpio.ThreeWire: 3600, gpio.FourWireA: 3400, gpio.FourWireB: 3600, gpio.BusI2C: 0,
	} {
		timing := ra8816.BusTiming(describe(bus(protocol, 0)).Panel).Paced(1)
		if twoClocks := 2 * time.Second / 55_000; timing.Cycle < cycle || timing.Gap <= twoClocks { // question 8
			t.Errorf("%s: %+v", protocol, timing)
		}
	}
}

// Table 9-8 gives 150 ms at 100 kHz, and §6-10 "around" 250 ms to wake.
func TestTheWaitsAfterResetAndSleep(t *testing.T) {
	var line timeline
	r := start(t, tap(line.tap), func(s *setup) { s.Clock = 50_000 })
	if wait := line.accesses[0].at - line.resetEnd; wait < 300*ms {
		t.Errorf("at 50 kHz, the first access is %v after reset", wait)
	}
	r.must(r.SetSleep(true))
	line.accesses = nil
	r.must(r.SetSleep(false))
	if wait := line.timeAfter(0); wait < 275*ms {
		t.Errorf("the oscillator gets %v to start", wait)
	}
	if wait := ra8816.Facts(r.spec.Chip).StartUp; wait < 250*ms {
		t.Errorf("a probe waits %v", wait)
	}
}

// Question 8 asks for 17 and 33 clocks, and the oscillator is an RC one.
func TestCharactersAreWaitedForAsIfTheOscillatorWereAQuarterSlower(t *testing.T) {
	const clock = time.Second / (55_000 * 3 / 4)
	var line timeline
	r := start(t, tap(line.tap))
	r.must(r.SetMessage(&chips.Message{Text: "a中b"}))
	half, full := line.timeAfter(line.find(t, true, 'a')), line.timeAfter(line.find(t, true, 0xa4, 0xa4))
	if half <= 17*clock || full <= 33*clock {
		t.Errorf("a half-width character gets %v, and a full-width one %v", half, full)
	}
}

// Two of three working drivers start the supplies last, and one then waits 5 ms.
func TestTheSuppliesStartAtTheirVoltageAndBeforeTheDisplay(t *testing.T) {
	var line timeline
	start(t, tap(line.tap))
	supplies, display := line.find(t, false, 0x11, 0xf8), line.find(t, false, 0x01, 0x02)
	for _, setting := range [][]byte{{0x02, 0x83}, {0x10, 0x52}, {0x12, 0x24}} { // SYSR, CSTR and DRCR_B
		if line.find(t, false, setting...) > supplies {
			t.Errorf("% X comes after DRCR_A", setting)
		}
	}
	if wait := line.accesses[display].at - line.accesses[supplies].at; wait < 5*ms {
		t.Errorf("the display comes on %v after the supplies", wait)
	}
}

// BI comes when the write is complete, §6-5. Cleared before that, it would hold INT low.
func TestTheTestOfINTWaitsForItsWrite(t *testing.T) {
	var line timeline
	r := start(t, tap(line.tap))
	line.accesses = nil
	r.must(r.PulseInt())
	if wait := line.timeAfter(line.find(t, true, 0)); wait <= 2*time.Second/55_000 {
		t.Errorf("BI is cleared after %v", wait)
	}
}

// §5-2 (SCCR) asks for a scroll to be ended before new data is shown, and a cursor would follow each write.
func TestMemoryIsWrittenWithNoScrollAndNoCursor(t *testing.T) {
	var line timeline
	r := start(t, tap(line.tap))
	r.must(errors.Join(r.SetMessage(busyMessage()), r.Scrub(0, 1, nil), r.SetIcon(1, true)))
	r.must(errors.Join(r.SetEffects(chips.Effects{Scroll: chips.Up, Area: image.Rect(0, 0, 8, 8)}), r.SetMessage(busyMessage())))
	var regs [0x20]byte
	for _, a := range line.accesses {
		if !a.memory && len(a.data) == 2 {
			regs[a.data[0]] = a.data[1]
		}
		if curcr, sccr := regs[0x04], regs[0x0e]; a.memory && (curcr&0x01 != 0 || sccr&0x20 != 0) {
			t.Fatalf("memory is written with CURCR at %02Xh and SCCR at %02Xh", curcr, sccr)
		}
	}
}

func TestCheckLooksAtPWRR(t *testing.T) {
	r := start(t)
	r.must(r.port.Bus.Write(false, []byte{0x01, 0x00}))
	if err := r.Check(); !errors.Is(err, chips.ErrUpset) {
		t.Errorf("got %v", err)
	}
}
