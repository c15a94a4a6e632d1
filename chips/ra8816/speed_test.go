package ra8816_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/tests/workloads"
)

// cleared reports whether PWRR has been given MCLR.
func (s *registers) cleared() bool {
	return slices.ContainsFunc(s.written[0x01], func(value byte) bool { return value&0x40 != 0 })
}

func noTimes(p chips.Port) chips.Port {
	p.Times = gpio.Times{}
	return p
}

func TestMCLRIsUsedWhereItIsQuicker(t *testing.T) {
	serial := bus(gpio.FourWireA, 0)
	for name, c := range map[string]struct {
		options []option
		unknown bool // the port does not say how fast it is
		clears  bool
	}{
		"parallel":                    {},
		"parallel, with a short wait": {options: []option{assume("command_wait", 0), size(144, 64)}, clears: true},
		"an RA8815":                   {options: []option{chip("ra8815")}, clears: true},
		"serial":                      {options: []option{serial}, clears: true},
		"serial, with a long wait":    {options: []option{serial, assume("command_wait", 200)}},
		"serial, with fast graphics":  {options: []option{serial, assume("command_wait", 40), paces(gpio.Paces{Graphics: 1})}},
		"serial, with a fair wait":    {options: []option{serial, assume("command_wait", 20)}, clears: true},
		"that wait, and keys":         {options: []option{serial, assume("command_wait", 20), keypad}},
		"parallel, of unknown speed":  {unknown: true},
		"serial, of unknown speed":    {options: []option{serial}, unknown: true, clears: true},
	} {
		var spy registers
		watch := tap(spy.tap)
		if c.unknown {
			watch = tap(func(p chips.Port) chips.Port { return spy.tap(noTimes(p)) })
		}
		r := start(t, append([]option{size(48, 32), watch}, c.options...)...)
		r.draw(r.noise(1))
		r.must(errors.Join(r.SetIcon(9, true), r.SetIcon(30, true)))
		icons := r.module.State().Icons
		clear(spy.written)
		r.shown = chips.NewBitmap(r.spec.Width, r.spec.Height)
		r.timeOf(r.typed(3, 3))
		if spy.cleared() != c.clears || !slices.Equal(r.module.State().Icons, icons) {
			t.Errorf("%s: MCLR is used: %v; the icons are %v", name, spy.cleared(), r.module.State().Icons)
		}
	}
}

func TestClearingIsTakenWhereItSavesMoreThanItDrawsAgain(t *testing.T) {
	for _, wiring := range []option{writeOnly, reads(true)} {
		module := func(wait int) *rig {
			return start(t, bus(gpio.BusI2C, 0), size(48, 32), wiring, assume("command_wait", wait))
		}
		r := module(5)
		never := module(250)
		always := module(5)
		for kept := range 24 {
			// The rows that stay are solid, and those that go have two runs each.
			full := chips.NewBitmap(48, 32)
			for i := range full.Pix {
				if i < 6*kept || i%6 == 0 || i%6 == 4 {
					full.Pix[i] = 0xff
				}
			}
			part := chips.NewBitmap(48, 32)
			copy(part.Pix, full.Pix[:6*kept])
			for _, each := range []*rig{r, never, always} {
				each.draw(full)
			}
			wiping := always.timeOf(chips.NewBitmap(48, 32))
			again := always.timeOf(part)
			plain := never.timeOf(part)
			want := plain
			if wiping+2*again < plain {
				want = wiping + again
			}
			isClose := (wiping + 2*again - plain).Abs() < plain/20
			if took := r.timeOf(part); (took-want).Abs() > want/20 && !isClose {
				t.Errorf("with %d rows kept it takes %v, and should take %v", kept, took, want)
			}
		}
	}
}

func TestMemoryThatIsInDoubtIsCleared(t *testing.T) {
	var wires lossy
	r := start(t, bus(gpio.BusI2C, 0), writeOnly, tap(wires.tap))
	wires.countdown = 1
	b := r.typed(0, 0)
	if err := r.Draw(b, nil); !errors.Is(err, errLost) {
		t.Fatal(err)
	}
	if took := r.timeOf(b); took > 25*ms {
		t.Errorf("a character takes %v", took)
	}
}

func TestKeysWaitLittleLongerThanAClear(t *testing.T) {
	for _, protocol := range []gpio.Protocol{gpio.ThreeWire, gpio.BusI2C} {
		for _, lit := range []bool{false, true} {
			var spy registers
			r := start(t, bus(protocol, 0), size(144, 32), keypad, tap(spy.tap))
			r.must(errors.Join(r.Draw(r.noise(1), nil), r.SetIcon(0, lit), r.SetIcon(143, lit)))
			clear(spy.written)
			longest := r.longestStretch(func(pause func() error) error { return r.Draw(r.typed(0, 0), pause) })
			if !spy.cleared() || longest > 6200*us {
				t.Errorf("%s: MCLR is used: %v; keys wait for %v", protocol, spy.cleared(), longest)
			}
		}
	}
}

func TestRepairDoesNotWriteAcrossAMessagesCharacters(t *testing.T) {
	r := start(t, slowTurns)
	r.must(r.SetMessage(&chips.Message{Text: "a中b", X: 16, Pattern: 0x11}))
	want := r.module.Glass()
	for part := range parts {
		r.must(r.Scrub(part, parts, nil))
		if !reflect.DeepEqual(r.module.Glass(), want) {
			t.Fatalf("part %d spoils the message", part)
		}
	}
}

func TestNoBusIsSlowerThanAPlainDiff(t *testing.T) {
	var frames workloads.Frames
	for _, name := range []string{"gauges", "programs/vim", "pages"} {
		all, err := workloads.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		frames = append(frames, all[:4].Crop(104, 32)...)
	}
	everyBus(t, func(t *testing.T, bus option) {
		spec := describe(bus, size(104, 32)).Panel
		for _, reads := range []bool{false, true} {
			wiring := config.EmulatedBus(spec, reads)
			ours, errOurs := frames.PlayOn(spec, wiring)
			plain, errPlain := frames.DiffTime(spec, wiring)
			if reads && !spec.Bus.Parallel() { // each register that is set is also read
				plain *= 2
			}
			if err := errors.Join(errOurs, errPlain); err != nil || ours.Elapsed > plain {
				t.Errorf("with reads: %v, it takes %v, and may take %v; %v", reads, ours.Elapsed, plain, err)
			}
		}
	})
}

// A turn of a parallel bus takes as long as a hundred bytes.
func TestAFrameChecksItsCursorOnceWherePinsAreInUse(t *testing.T) {
	for _, width := range []int{128, 132} {
		r := start(t, size(width, 64), slowTurns, outputPin)
		before := r.module.Stats().Reads
		took := r.timeOf(r.noise(1))
		r.timeOf(r.typed(60, 20))
		if reads := r.module.Stats().Reads - before; reads != 2*2 || took > time.Millisecond {
			t.Errorf("width %d: two frames take %d reads, and the first %v", width, reads, took)
		}
	}
}

func TestACursorThatIsUpsetOnAQuickBusHealsInOneRound(t *testing.T) {
	for n, upset := range [][]byte{{0x05, 3}, {0x06, 9}, {0x06, 0x50}} {
		var wires afterMove
		r := start(t, slowTurns, ring(n), tap(wires.tap))
		icons, before := r.module.State().Icons, r.module.Stats().Reads
		wires.upset = upset
		r.draw(r.noise(1))
		if r.differs(r.shown.Dot) == "" || r.module.Stats().Reads != before {
			t.Fatalf("% X does no harm, or the cursor is read", upset)
		}
		r.repairFor(1)
		r.want(r.shown.Dot)
		if !slices.Equal(r.module.State().Icons, icons) {
			t.Errorf("% X leaves icons lit", upset)
		}
		writes := r.module.Stats().Writes
		r.repair(1)
		writes = r.module.Stats().Writes - writes
		if writes > len(r.shown.Pix)/4 {
			t.Errorf("the round after that takes %d cycles", writes)
		}
		r.module.ForgetViolations()
	}
}

// afterMove writes a register of its own before the next write to memory.
type afterMove struct {
	chips.Bus
	upset []byte
}

func (a *afterMove) tap(p chips.Port) chips.Port {
	a.Bus = p.Bus
	p.Bus = a
	return p
}

func (a *afterMove) Write(rs bool, data []byte) (err error) {
	if rs && a.upset != nil {
		err = a.Bus.Write(false, a.upset)
		a.upset = nil
	}
	return errors.Join(err, a.Bus.Write(rs, data))
}
