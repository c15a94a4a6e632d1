package ra8816_test

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8816"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

var _ interface {
	chips.Display
	chips.Sleeper
	chips.Poller
	chips.Dimmer
	chips.Indicator
	chips.Writer
	chips.RegisterAccess
	chips.Ticker
	chips.MessageSender
	chips.Repairer
	chips.IntTester
} = (*ra8816.Driver)(nil)

// rig is a driver on an emulated module.
type rig struct {
	*ra8816.Driver
	t      *testing.T
	spec   chips.Panel
	module *emu.Panel
	port   chips.Port
	shown  *chips.Bitmap
}

// setup is what a rig is made from.
type setup struct {
	chips.Panel
	reads   bool
	without gpio.Signals
	seed    uint64
	turn    time.Duration
	tap     panel.Tap
}

type option func(*setup)

func writeOnly(s *setup) { s.reads = false }
func slowTurns(s *setup) { s.turn = 40 * time.Microsecond }
func outputPin(s *setup) { s.OutputPins = 1 }
func keypad(s *setup)    { s.Keypad = chips.Matrix{Outs: 4, Ins: 5} }
func autoKeys(s *setup) {
	keypad(s)
	s.AutoKeys = true
}

func without(w gpio.Signals) option { return func(s *setup) { s.without |= w } }
func size(w, h int) option          { return func(s *setup) { s.Width, s.Height = w, h } }
func seed(n int) option             { return func(s *setup) { s.seed = uint64(n) } }
func paces(p gpio.Paces) option     { return func(s *setup) { s.Paces = p } }
func tap(f panel.Tap) option        { return func(s *setup) { s.tap = f } }

func assume(name string, value int) option {
	return func(s *setup) { s.Assume[name] = value }
}

func chip(name string) option {
	return func(s *setup) {
		s.Chip, _ = chips.Lookup(name)
		s.Width, s.Height = s.Chip.MaxWidth, s.Chip.MaxHeight
		s.Clock = s.Chip.OwnClock
	}
}

func bus(p gpio.Protocol, bits int) option { return func(s *setup) { s.Bus, s.BusBits = p, bits } }

// everyBus runs a test on each bus of the RA8816.
func everyBus(t *testing.T, test func(t *testing.T, bus option)) {
	for _, p := range []gpio.Protocol{gpio.Bus8080, gpio.Bus6800, gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB, gpio.BusI2C} {
		t.Run(string(p), func(t *testing.T) { test(t, bus(p, 0)) })
		if p.Parallel() {
			t.Run(string(p)+"x4", func(t *testing.T) { test(t, bus(p, 4)) })
		}
	}
}

func describe(options ...option) setup {
	s := setup{reads: true, Panel: chips.Panel{Contrast: chips.ChipRegister, Backlight: chips.EL, Assume: map[string]int{}}}
	chip("ra8816")(&s)
	for _, o := range options {
		o(&s)
	}
	return s
}

// start returns a rig after Init.
func start(t *testing.T, options ...option) *rig {
	t.Helper()
	r := prepare(t, options...)
	r.must(r.Init())
	return r
}

// prepare returns a rig before Init. The test fails if it leaves a violation behind.
func prepare(t *testing.T, options ...option) *rig {
	t.Helper()
	s := describe(options...)
	wiring := config.EmulatedBus(s.Panel, s.reads)
	wiring.Wired &^= s.without
	r := &rig{t: t, spec: s.Panel, shown: chips.NewBitmap(s.Width, s.Height)}
	var err error
	r.module, err = emu.New(emu.Config{
		Chip: s.Chip.Name, Width: s.Width, Height: s.Height, Clock: s.Clock, Bus: s.Bus, BusBits: s.BusBits, GB: s.GB, Seed: s.seed,
		OffsetDown: s.Assume["offset_direction"] == 1, OffsetMovesWrites: s.Assume["offset_writes"] == 1, Turn: s.turn,
	})
	r.must(err)
	p, err := panel.OpenOn(r.module, nil, s.Panel, wiring, s.tap)
	r.must(err)
	r.Driver = p.Display.(*ra8816.Driver)
	r.port = p.Port
	t.Cleanup(func() {
		for _, v := range r.module.Violations() {
			t.Error(v)
		}
	})
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) now() time.Duration { return r.module.Stats().Elapsed }

func (r *rig) noise(seed uint64) *chips.Bitmap {
	random, b := rand.New(rand.NewPCG(seed, 1)), chips.NewBitmap(r.spec.Width, r.spec.Height)
	for i := range b.Width * b.Height {
		b.SetDot(i%b.Width, i/b.Width, random.Uint32()&1 != 0)
	}
	return b
}

func (r *rig) draw(b *chips.Bitmap) {
	r.t.Helper()
	r.shown = b
	r.must(r.Draw(b, nil))
}

// differs describes the first dot in which the glass is not as wanted.
func (r *rig) differs(want func(x, y int) bool) string {
	glass := r.module.Glass()
	for y := range r.spec.Height {
		for x := range r.spec.Width {
			if on := glass.Pix[y*glass.Stride+x] == 0; on != want(x, y) {
				return fmt.Sprintf("the dot at %d,%d is on: %v", x, y, on)
			}
		}
	}
	return ""
}

func (r *rig) want(dots func(x, y int) bool) {
	r.t.Helper()
	if d := r.differs(dots); d != "" {
		r.t.Fatal(d)
	}
}

func blank(int, int) bool { return false }

func inside(area image.Rectangle, x, y int) bool { return image.Pt(x, y).In(area) }

// interrupted reports whether INT has fallen since the last call.
func (r *rig) interrupted() bool {
	select {
	case <-r.module.Interrupts():
		return true
	default:
		return false
	}
}

// registers spies on register writes, and may change what a register reads as.
type registers struct {
	chips.Port
	written map[byte][]byte
	order   [][2]byte // index and value
	stored  []byte    // in memory
	answer  func(reg, value byte) byte
	index   byte
}

func (s *registers) tap(p chips.Port) chips.Port {
	s.Port = p
	s.written = map[byte][]byte{}
	p.Bus = s
	if p.Reader != nil {
		p.Reader = s
	}
	return p
}

func (s *registers) last(reg byte) byte { return s.written[reg][len(s.written[reg])-1] }

func (s *registers) Wait(d time.Duration) { s.Bus.Wait(d) }

func (s *registers) Write(rs bool, data []byte) error {
	if !rs {
		s.index = data[0]
		if len(data) == 2 {
			s.written[data[0]] = append(s.written[data[0]], data[1])
			s.order = append(s.order, [2]byte(data))
		}
	} else {
		s.stored = append(s.stored, data...)
	}
	return s.Bus.Write(rs, data)
}

func (s *registers) Read(rs bool, data []byte) error {
	err := s.Reader.Read(rs, data)
	if s.answer != nil {
		data[0] = s.answer(s.index, data[0])
	}
	return err
}
