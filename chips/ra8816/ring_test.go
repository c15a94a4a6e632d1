package ra8816_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/picture"
	"raiofb/tests/workloads"
)

// ring sets ScrollOffset, with one of the four pairs of readings.
func ring(reading int) option {
	return func(s *setup) {
		s.ScrollOffset = true
		s.Assume["offset_direction"], s.Assume["offset_writes"] = reading&1, reading>>1&1
	}
}

func reads(on bool) option { return func(s *setup) { s.reads = on } }

// scrolled returns the picture on show, moved up by so many rows or else down, with new rows of noise.
func (r *rig) scrolled(rows int, seed uint64) *chips.Bitmap {
	b := r.noise(seed)
	if rows >= 0 {
		copy(b.Pix, r.shown.Pix[rows*b.Stride:])
	} else {
		copy(b.Pix[-rows*b.Stride:], r.shown.Pix)
	}
	return b
}

// typed returns the picture on show with a character's worth of dots changed.
func (r *rig) typed(x, y int) *chips.Bitmap {
	b := *r.shown
	b.Pix = slices.Clone(b.Pix)
	for i := range 6 * 10 {
		b.SetDot(x+i%6, y+i/6, !b.Dot(x+i%6, y+i/6))
	}
	return &b
}

// timeOf draws b, checks the glass, and returns the bus time.
func (r *rig) timeOf(b *chips.Bitmap) time.Duration {
	r.t.Helper()
	began := r.now()
	r.draw(b)
	r.want(b.Dot)
	return r.now() - began
}

func TestAScrollSendsOnlyItsNewRows(t *testing.T) {
	for n, glass := range []option{size(128, 64), size(132, 48), size(24, 54), size(101, 37), chip("ra8815"), size(8, 64)} {
		for reading := range 4 {
			var spy registers
			r := start(t, glass, ring(reading), reads((n+reading)%2 == 0), tap(spy.tap))
			r.draw(r.noise(1))
			scanned, most := (r.spec.Width+15)/16*2, r.spec.Height-8
			for rows := -most + reading; rows <= most; rows += 4 {
				spy.stored = nil
				r.timeOf(r.scrolled(rows, uint64(100+rows)))
				if fresh := max(rows, -rows); len(spy.stored) > fresh*scanned {
					t.Fatalf("glass %d, reading %d: a scroll by %d rows sends %d bytes", n, reading, rows, len(spy.stored))
				}
			}
		}
	}
}

func TestAScrollingConsoleTakesAQuarterOfAPlainDiff(t *testing.T) {
	frames, err := workloads.Load("console-scroll")
	if err != nil {
		t.Fatal(err)
	}
	frames = frames.Crop(128, 64)
	gain, err := frames.Play(describe(size(128, 64), ring(0)).Panel)
	if ratio := float64(gain.Writes) / float64(frames.RowDiff(chips.RA8816)); err != nil || ratio > 0.25 {
		t.Errorf("it takes %.3f; %v", ratio, err)
	}
}

func TestTheRingTurnsBeforeItsNewRowsAreSent(t *testing.T) {
	for reading := range 4 {
		r := start(t, bus(gpio.ThreeWire, 0), size(48, 32), ring(reading))
		r.draw(r.noise(1))
		b := r.scrolled(10, 2)
		r.must(r.Draw(b, func() error {
			if kept := 22 * b.Stride; !bytes.HasPrefix(picture.Dots(r.module.Glass()).Pix, b.Pix[:kept]) {
				return errors.New("the rows that stay are out of place")
			}
			return nil
		}))
	}
}

func TestPicturesUseNoScrollRegisterUnlessAskedTo(t *testing.T) {
	var spy registers
	r := start(t, tap(spy.tap))
	clear(spy.written)
	r.draw(r.noise(1))
	r.draw(r.scrolled(8, 2))
	for reg := byte(0x08); reg <= 0x0e; reg++ {
		if len(spy.written[reg]) != 0 {
			t.Errorf("register %02Xh is given % X", reg, spy.written[reg])
		}
	}
}

func TestTheRingIsNeverSlower(t *testing.T) {
	everyBus(t, func(t *testing.T, bus option) {
		for n := range 8 {
			glass, random := []option{size(48, 32), size(40, 32)}[n%3%2], rand.New(rand.NewPCG(uint64(n), 2))
			pins := func(s *setup) { s.OutputPins = byte(n / 2 % 2) } // with which the cursor is always checked
			plain, r := start(t, bus, glass, slowTurns, pins, reads(n >= 4)), start(t, bus, glass, slowTurns, pins, reads(n >= 4), ring(n))
			for step := range uint64(12) {
				b := []*chips.Bitmap{r.noise(step), r.scrolled(random.IntN(63)-31, step), r.typed(random.IntN(34), random.IntN(22))}[min(step%6, 2)]
				if with, without := r.timeOf(b), plain.timeOf(b); with > without {
					t.Errorf("case %d, step %d takes %v, and %v without the ring", n, step, with, without)
				}
			}
		}
	})
}

// lossy is a bus on which a write fails, before or after it has reached the chip.
type lossy struct {
	chips.Bus
	countdown int // of writes; the one that brings it to 0 fails
	arrives   bool
}

var errLost = errors.New("lost")

func (l *lossy) tap(p chips.Port) chips.Port {
	l.Bus = p.Bus
	p.Bus = l
	return p
}

func (l *lossy) Write(rs bool, data []byte) error {
	l.countdown--
	if l.countdown != 0 {
		return l.Bus.Write(rs, data)
	}
	if l.arrives {
		return errors.Join(l.Bus.Write(rs, data), errLost)
	}
	return errLost
}

func stopAtPause(n int) func() error {
	return func() error {
		n--
		if n < 0 {
			return errLost
		}
		return nil
	}
}

func TestADrawAfterAFailureIsExact(t *testing.T) {
	for n := range 4 * 2 * 3 * 6 {
		reading := n % 4
		clears := n/4%2 == 1
		how := n / 8 % 3
		when := n / 24
		wires := lossy{arrives: how == 1}
		r := start(t, bus(gpio.BusI2C, 0), size(24, 32), writeOnly, ring(reading), tap(wires.tap))
		r.draw(r.noise(1))
		r.draw(r.scrolled(5, 2))
		r.must(r.SetIcon(20, true))
		b := r.scrolled(-12, 3)
		if clears {
			clear(b.Pix[8*b.Stride:])
		}
		var pause func() error
		if how == 2 {
			pause = stopAtPause(when)
		} else {
			wires.countdown = 1 + when
		}
		if err := r.Draw(b, pause); !errors.Is(err, errLost) {
			t.Fatalf("case %d: %v", n, err)
		}
		r.module.Wait(5 * ms)
		r.must(r.Scrub(when, parts, nil))
		r.timeOf([]*chips.Bitmap{b, r.shown}[when%2])
		if !r.module.State().Icons[20] {
			t.Fatalf("case %d: the icon is out", n)
		}
	}
}

// The same requests must leave the same glass, with the ring and without it.
func TestTheRingLivesWithEverythingElse(t *testing.T) {
	area := image.Rect(8, 5, 32, 30)
	requests := []func(r *rig) error{
		func(r *rig) error { return r.SetMessage(&chips.Message{Text: "a中", Pattern: 0x11}) },
		func(r *rig) error {
			err := errors.Join(r.SetEffects(chips.Effects{}), r.SetMessage(&chips.Message{Text: "news", Ticker: true}))
			for range 20 {
				_, stepErr := r.StepTicker(nil)
				err = errors.Join(err, stepErr)
			}
			return err
		},
		func(r *rig) error { return r.SetMessage(nil) },
		func(r *rig) error { return errors.Join(r.SetMessage(nil), r.SetEffects(chips.Effects{})) },
		func(r *rig) error { return errors.Join(r.SetMessage(nil), r.SetEffects(chips.Effects{Invert: true})) },
		func(r *rig) error {
			return errors.Join(r.SetMessage(nil), r.SetEffects(chips.Effects{Invert: true, Area: area}))
		},
		func(r *rig) error { // too slow to have moved by the time that it is looked at
			return errors.Join(r.SetMessage(nil), r.SetEffects(chips.Effects{Scroll: chips.Up, Period: 2 * time.Second}),
				r.Draw(r.shown, nil), r.Draw(r.typed(0, 0), nil))
		},
		func(r *rig) error { return errors.Join(r.SetIcon(7, true), r.PulseInt()) },
		func(r *rig) error {
			return errors.Join(r.SetEffects(chips.Effects{}), r.SetSleep(true), r.SetSleep(false))
		},
		func(r *rig) error { return errors.Join(r.Check(), r.Refresh(), r.Scrub(0, 1, nil)) },
		(*rig).Init,
	}
	for n := range 16 {
		random := rand.New(rand.NewPCG(uint64(n), 3))
		module := func(s *setup) {
			s.Width = []int{48, 40}[n%7%2]
			s.Height = []int{32, 40}[n%3%2]
			s.reads = n&4 != 0
			s.OutputPins = byte(n / 3 % 2)
			s.FlipX, s.FlipY = n&8 != 0, n%5 < 2
		}
		plain, r := start(t, module), start(t, module, slowTurns, ring(n))
		for step := range uint64(40) {
			request := random.IntN(len(requests))
			pictures := []*chips.Bitmap{r.scrolled(random.IntN(41)-20, step), r.scrolled(random.IntN(41)-20, 99+step)}
			for _, each := range []*rig{plain, r} {
				each.draw(pictures[0])
				each.must(requests[request](each))
				each.draw(pictures[step%2])
			}
			if !reflect.DeepEqual(r.module.Glass(), plain.module.Glass()) || !reflect.DeepEqual(r.module.State(), plain.module.State()) {
				t.Fatalf("case %d, step %d, request %d: the ring makes a difference", n, step, request)
			}
		}
	}
}

func TestAnUpsetScrollRegisterHeals(t *testing.T) {
	// Each of these writes the scroll registers again, and must not hide what they did meanwhile.
	next := map[string]func(r *rig) error{
		"repair": func(*rig) error { return nil },
		"a scroll": func(r *rig) error {
			r.shown = r.scrolled(3, 4)
			return r.Draw(r.shown, nil)
		},
		"an effect": func(r *rig) error { return r.SetEffects(chips.Effects{}) },
		"sleep":     func(r *rig) error { return errors.Join(r.SetSleep(true), r.SetSleep(false)) },
	}
	for name, act := range next {
		for n := range 12 {
			turn := func(s *setup) { s.turn = time.Duration(n/8) * 40 * us } // with which Draw reads nothing
			for _, flip := range [][2]byte{{0x08, 1}, {0x09, 4}, {0x0a, 1}, {0x0b, 8}, {0x0c, 2}, {0x0e, 4}, {0x0e, 8}, {0x0e, 0x10}} {
				t.Run(fmt.Sprintf("%s,%d,%X", name, n, flip), func(t *testing.T) {
					var spy registers
					r := start(t, size(32, 32), ring(n), reads(n >= 4), turn, tap(spy.tap))
					r.draw(r.noise(1))
					r.draw(r.scrolled(9, 2))
					r.must(spy.Bus.Write(false, []byte{flip[0], spy.last(flip[0]) ^ flip[1]}))
					r.draw(r.typed(0, 1))
					r.draw(r.typed(26, 20))
					r.recover(act(r))
					rounds := 1
					if n == 2 || n == 3 { // writes went astray, and nothing can be read
						rounds = parts
					}
					r.repairFor(rounds)
					r.module.ForgetViolations()
					r.want(r.shown.Dot)
				})
			}
		}
	}
}

func TestTheRingsRegistersCannotBeSetByHand(t *testing.T) {
	r := start(t, ring(0))
	for reg := byte(0x08); reg <= 0x0e; reg++ {
		if err := r.WriteRegister(reg, []byte{1}); errors.Is(err, chips.ErrRefused) == (reg == 0x0d) {
			t.Errorf("register %02Xh: %v", reg, err)
		}
	}
}

func TestScrollingAndClearingAllocateNothing(t *testing.T) {
	r := start(t, bus(gpio.BusI2C, 0), size(40, 32), ring(3))
	r.shown = r.noise(1)
	frames := []*chips.Bitmap{r.shown, r.scrolled(7, 2), chips.NewBitmap(40, 32)}
	if n := testing.AllocsPerRun(2, func() {
		for _, b := range frames {
			r.draw(b)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
