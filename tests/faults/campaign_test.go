package faults

import (
	"flag"
	"fmt"
	"image"
	"maps"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

var (
	faultCount = flag.Int("faults", 140, "how many faults to inject")
	firstSeed  = flag.Uint64("seed", 1, "the seed of the first panel")
)

// The promised limits on the time to heal.
const shortLimit, longLimit = 5 * time.Second, time.Minute

// kind is a kind of fault. Its make returns nil for a module that cannot have the fault.
type kind struct {
	name string
	// withReads is the time to heal where the chip can be read.
	withReads time.Duration
	make      func(m daemontest.Module, random *rand.Rand) emu.Fault
}

func stuck(pin gpio.Signals) func(daemontest.Module, *rand.Rand) emu.Fault {
	return func(m daemontest.Module, random *rand.Rand) emu.Fault {
		if m.Wired()&pin == 0 {
			return nil
		}
		return emu.Stuck{Pin: pin, High: random.IntN(2) == 0}
	}
}

func strobe(fault func(after int) emu.Fault) func(daemontest.Module, *rand.Rand) emu.Fault {
	return func(m daemontest.Module, random *rand.Rand) emu.Fault {
		if m.Bus == gpio.BusI2C || needsReset(m) && m.Lines&gpio.Reset == 0 {
			return nil
		}
		return fault(random.IntN(1 << (2 * random.IntN(5))))
	}
}

var kinds = []kind{
	{"brown-out", shortLimit, func(_ daemontest.Module, random *rand.Rand) emu.Fault {
		return emu.BrownOut{LoseMemory: random.IntN(2) == 0}
	}},
	{"register", shortLimit, func(daemontest.Module, *rand.Rand) emu.Fault { return emu.FlipRegister{} }},
	{"memory", longLimit, func(_ daemontest.Module, random *rand.Rand) emu.Fault {
		return emu.FlipMemory{Bits: 1 + random.IntN(50)}
	}},
	{"lost strobe", longLimit, strobe(func(after int) emu.Fault { return emu.LostStrobe{After: after} })},
	{"doubled strobe", longLimit, strobe(func(after int) emu.Fault { return emu.DoubledStrobe{After: after} })},
	{"unplugged", shortLimit, func(_ daemontest.Module, random *rand.Rand) emu.Fault {
		return []emu.Unplug{{Reads: emu.IdleLast}, {Reads: emu.IdleOnes}, {Reads: emu.IdleZeros}, {Reads: emu.IdleNoise}}[random.IntN(4)]
	}},
	{"INT stuck", shortLimit, stuck(gpio.Int)},
	{"BUSY stuck", shortLimit, stuck(gpio.Busy)},
}

// needsReset reports whether, on this wiring, a protocol that is out of step can be neither
// detected nor cured without the reset line.
func needsReset(m daemontest.Module) bool {
	countsCycles := m.Chip.Family == chips.RA8803 || m.Chip.Family == chips.RA8816 // to tell an index from a value
	return !m.Reads && m.Bus.Parallel() && (m.Bits == 4 || countsCycles)
}

// The parameters of SYSTEM SET, which repair does not send to a lit glass. Only AP
// has an effect that can be read.
var (
	scanSetting = regexp.MustCompile(`of (SYSTEM SET P1|FX|FY|C/R|TC/R|L/F) flipped`)
	pitch       = regexp.MustCompile(`of AP[LH] flipped`)
)

// needsInit reports whether only a new init of the chip cures the fault.
func needsInit(m daemontest.Module, fault emu.Fault, what string) bool {
	if m.Chip.Family != chips.RA8835 {
		return false
	}
	switch fault.(type) {
	case emu.BrownOut, emu.Unplug:
		return !m.Reads
	}
	return scanSetting.MatchString(what) || !m.Reads && pitch.MatchString(what)
}

// moduleFor goes through every chip and bus, and then through the wirings.
func moduleFor(n int, random *rand.Rand) daemontest.Module {
	all := daemontest.Modules()
	m := all[n%len(all)]
	switch (n%len(all) + n/len(all)) % 4 {
	case 0:
		m.Reads = true
		m.Lines = gpio.Reset | gpio.Int | gpio.Busy
	case 1:
		m.Lines = gpio.Reset
	case 2:
		m.Reads = true
		m.Lines = []gpio.Signals{0, gpio.Int, gpio.Dir}[random.IntN(3)]
	case 3:
		m.Lines = []gpio.Signals{0, gpio.Busy}[random.IntN(2)]
	}
	mode := random.IntN(8)
	switch {
	case m.Chip.Family == chips.RA8835:
		m.Size = "320x240"
	case m.Chip.TwoPages && mode == 0:
		m.Size = "160x128"
		m.Panel = "gray = true"
	case m.Chip.TwoPages && mode == 1:
		m.Size = fmt.Sprintf("%dx64", 2*m.Chip.MaxWidth)
	case m.Chip.TwoPages && mode < 5:
		m.Size = "240x128"
	}
	if m.Chip.ManualKeys && m.HasKeys() && mode%2 == 0 {
		m.Keypad = `scan = "manual"`
	}
	if len(m.Chip.Contrast) != 0 {
		m.More = "[contrast]\nlevel = 70\n"
	}
	if needsReset(m) && m.Lines&gpio.Reset != 0 || m.Chip.Family == chips.RA8835 && !m.Reads && mode < 4 {
		m.More += "[repair]\nreset_every = \"55s\"\n"
	}
	return m
}

// healTimes is the longest that each kind of fault took to heal.
type healTimes struct {
	mu      sync.Mutex
	count   map[string]int
	longest map[string]time.Duration
}

func (t *healTimes) add(name string, reads bool, took time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	name += map[bool]string{true: ", reads", false: ", write-only"}[reads]
	t.count[name]++
	t.longest[name] = max(t.longest[name], took)
}

func TestFaultsHeal(t *testing.T) {
	const eachPanel = 4
	results := &healTimes{count: map[string]int{}, longest: map[string]time.Duration{}}
	t.Run("panel", func(t *testing.T) {
		for n := range (*faultCount + eachPanel - 1) / eachPanel {
			seed := *firstSeed + uint64(n)
			random := rand.New(rand.NewPCG(seed, 7))
			m := moduleFor(int(seed), random)
			if assumptions := m.Assumptions(); assumptions != nil && random.IntN(2) == 0 {
				m = m.WithFasterSetting(assumptions[random.IntN(len(assumptions))])
			}
			t.Run(fmt.Sprint(seed, ",", m), func(t *testing.T) {
				t.Parallel()
				daemontest.Run(t, daemontest.Setup{Config: m.Config(), Seed: seed}, func(r *daemontest.Rig) {
					f := &faultyPanel{Rig: r, module: m, random: random, generator: r.NewPictureGenerator(seed)}
					defer func() {
						if r.Failed() { // a fault's violations would bury the cause
							r.Module.ForgetViolations()
						}
					}()
					for range eachPanel {
						name, took := f.runFault()
						results.add(name, m.Reads, took)
					}
				})
			})
		}
	})
	total := 0
	for _, name := range slices.Sorted(maps.Keys(results.count)) {
		total += results.count[name]
		t.Logf("%-38s %5d faults, glass right after at most %v", name, results.count[name], results.longest[name].Round(100*time.Millisecond))
	}
	t.Logf("%d faults healed", total)
}

// faultyPanel is a panel into which one fault after another is injected.
type faultyPanel struct {
	*daemontest.Rig
	module    daemontest.Module
	random    *rand.Rand
	generator *daemontest.PictureGenerator
	picture   *image.Gray
}

func (f *faultyPanel) draw(picture *image.Gray) {
	f.picture = picture
	f.App.Draw(picture)
}

// useFasterSetting scrolls so that the chip has an offset or a split screen, if it may.
func (f *faultyPanel) useFasterSetting() {
	p := f.Config.Panel
	if !p.ScrollOffset && !p.SplitScreen {
		return
	}
	header := 0
	if p.SplitScreen {
		header = p.Height / 4
	}
	f.draw(f.generator.Noise())
	f.Settle()
	f.draw(f.generator.Scrolled(header, p.Height))
	f.Settle()
}

// runFault injects one fault, and returns how long the glass was wrong.
func (f *faultyPanel) runFault() (string, time.Duration) {
	var k kind
	var fault emu.Fault
	for fault == nil {
		k = kinds[f.random.IntN(len(kinds))]
		fault = k.make(f.module, f.random)
	}
	for range 3 {
		f.draw(f.generator.Next())
		f.Settle()
	}
	f.useFasterSetting()
	f.Advance(time.Duration(f.random.Int64N(int64(3 * time.Second))))
	f.Settle()
	f.WantGlass(f.picture)
	healthy := f.Module.State()
	rate := f.Module.Stats().FrameRate

	held := f.module.HasKeys() && f.random.IntN(3) == 0
	if held {
		f.Press(0, 1, true)
		f.Advance(200 * time.Millisecond)
	}
	// A chip that starts again in the middle of a transfer is out of step too.
	if mayInterrupt := !needsReset(f.module) || f.module.Lines&gpio.Reset != 0; mayInterrupt && f.random.IntN(3) == 0 {
		f.draw(f.generator.Noise())
		time.Sleep(300 * time.Microsecond)
	} else {
		f.Settle()
	}
	what := f.inject(fault)
	began := time.Now()
	if held {
		f.Press(0, 1, false)
	}
	if f.random.IntN(3) != 0 { // else the next cycles are those of a poll or of repair
		f.draw(f.generator.Next())
	}

	limit := longLimit
	if f.module.Reads {
		limit = k.withReads
	}
	if needsInit(f.module, fault, what) && f.Config.Repair.ResetEvery == 0 {
		k.name += " and ctl reset"
		f.Advance(100 * time.Millisecond)
		f.MustDo(control.Request{Op: control.OpReset})
	}
	took := f.watch(began, limit)
	if took > limit {
		f.Fatalf("%v after %s: %v", limit, what, f.Differs(f.picture))
	}
	f.Settle()
	if state, now := f.Module.State(), f.Module.Stats().FrameRate; !reflect.DeepEqual(state, healthy) || now != rate {
		f.Fatalf("%v after %s: the chip is %+v at %.1f Hz, and was %+v at %.1f Hz", limit, what, state, now, healthy, rate)
	}
	if events := f.Events.Take(); events != map[bool]string{true: "KEY_B 1, KEY_B 0"}[held] {
		f.Fatalf("after %s, with a key held: %v, the events are %q", what, held, events)
	}
	f.Module.ForgetViolations()
	f.checkInput(what)
	if s, ok := fault.(emu.Stuck); ok {
		f.Must(f.Module.Inject(emu.Unstuck{Pin: s.Pin}))
	}
	return k.name, took
}

// inject returns once the fault can be healed, and says what it was.
func (f *faultyPanel) inject(fault emu.Fault) string {
	f.Must(f.Module.Inject(fault))
	what := fmt.Sprintf("%#v (%v)", fault, f.Module.LastFault())
	switch fault.(type) {
	case emu.Unplug:
		logged := f.Log.Count("the panel is missing")
		f.Advance(8*time.Second + time.Duration(f.random.Int64N(int64(3*time.Second))))
		if status := f.Status(); f.module.Reads && (status.Panel != control.PanelMissing || f.Log.Count("the panel is missing") != logged+1 || f.Events.Down() != 0) {
			f.Fatalf("%s: the panel is %s, with %d keys down", what, status.Panel, f.Events.Down())
		}
		f.Must(f.Module.Inject(emu.Plug{}))
	case emu.Stuck: // only an init or a fill looks at BUSY
		if f.random.IntN(2) == 0 && f.module.Reads {
			f.Settle()
			f.Must(f.Module.Inject(emu.BrownOut{}))
			what += " and a brown-out"
		}
	}
	return what
}

// watch lets the limit pass, and returns the time after which the glass was not
// seen wrong. That is beyond the limit if it is wrong at the end.
func (f *faultyPanel) watch(began time.Time, limit time.Duration) time.Duration {
	step := limit / 25
	took := step
	for at := step; at <= limit; at += step {
		f.Advance(time.Until(began.Add(at)))
		// The blink of a periodic reset is not the fault's doing.
		if f.Config.Repair.ResetEvery != 0 {
			f.Settle()
		}
		if f.Differs(f.picture) != nil {
			took = at + step
		}
	}
	return took
}

func (f *faultyPanel) checkInput(after string) {
	const reaction = 200 * time.Millisecond
	if f.module.HasKeys() {
		for _, down := range []bool{true, false} {
			f.Press(3, 3, down)
			f.Advance(reaction)
		}
		if events := f.Events.Take(); events != "KEY_Z 1, KEY_Z 0" {
			f.Fatalf("after %s, a press gives %q", after, events)
		}
	}
	if f.module.HasTouch() {
		f.TouchDot(image.Pt(40, 30))
		f.Advance(reaction)
		f.Must(f.Module.Lift())
		f.Advance(reaction)
		var p image.Point
		events := f.Events.Take()
		if _, err := fmt.Sscanf(events, "touch %d %d", &p.X, &p.Y); err != nil || !p.In(image.Rect(38, 28, 43, 33)) || !strings.HasSuffix(events, "lift") {
			f.Fatalf("after %s, a touch at 40,30 gives %q", after, events)
		}
	}
}

func TestEveryModuleMeetsEveryWiring(t *testing.T) {
	type class struct {
		chip         string
		bus          gpio.Protocol
		bits         int
		reads, reset bool
	}
	want := 4 * len(daemontest.Modules())
	met := map[class]bool{}
	for n := range want {
		m := moduleFor(n, rand.New(rand.NewPCG(1, 7)))
		met[class{m.Chip.Name, m.Bus, m.Bits, m.Reads, m.Lines&gpio.Reset != 0}] = true
	}
	if len(met) != want {
		t.Errorf("%d pairs of a module and a wiring, want %d", len(met), want)
	}
}
