package ra8835_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/tests/workloads"
)

func (r *rig) collisionsOfEverything() int {
	r.t.Helper()
	g := r.generator(1)
	r.draw(g.Noise(1)...)
	r.draw(g.Gauge(3)...)
	r.must(r.SetMessage(&chips.Message{Text: "quiet"}), r.Check(), r.Refresh(), r.Scrub(0, parts, nil))
	return r.module.Stats().Collisions
}

func TestNoSnowKeepsEveryAccessOutOfTheScan(t *testing.T) {
	for _, c := range []struct {
		clock, rate int
		dual        bool
		bus         gpio.Protocol
	}{{4e6, 0, false, gpio.Bus8080}, {2e6, 110, false, gpio.Bus6800}, {18e6, 150, false, gpio.Bus8080}, {3e6, 0, true, gpio.Bus8080}} {
		p := spec(160, 64)
		p.Clock = c.clock
		p.FrameRate = c.rate
		p.DualPanel = c.dual
		p.Bus = c.bus
		p.Memory = 8 << 10
		snowy := start(t, p, true).collisionsOfEverything()
		p.NoSnow = true
		if n := start(t, p, true).collisionsOfEverything(); n != 0 || snowy == 0 {
			t.Errorf("%+v: %d collisions, and %d without no_snow", c, n, snowy)
		}
	}
}

// jittery makes each turn of the bus take a further 0 to 17 µs, as on a Pi Zero.
type jittery struct {
	gpio.Lines
	random  *rand.Rand
	floated bool
}

func (j *jittery) Float(mask gpio.Signals) error {
	j.floated = true
	return j.Lines.Float(mask)
}

func (j *jittery) Drive(mask, levels gpio.Signals) error {
	if j.floated && mask&gpio.Data != 0 {
		j.floated = false
		j.Wait(time.Duration(j.random.IntN(17_000)))
	}
	return j.Lines.Drive(mask, levels)
}

// snow draws 2,000 bytes of noise and repairs them, on a module with the given crystal.
func snow(t *testing.T, p chips.Panel, crystal int, pace, turn time.Duration, jitter bool) (collisions int, warning error) {
	wiring := config.EmulatedBus(p, true)
	wiring.Pace, wiring.Turn = pace, turn
	built := p
	built.Clock = crystal
	module, err := panel.NewEmulator(built, wiring)
	if err != nil {
		t.Fatal(err)
	}
	var lines gpio.Lines
	if jitter {
		lines = &jittery{Lines: module, random: rand.New(rand.NewPCG(1, 2))}
	}
	lcd, err := panel.OpenOn(module, lines, p, wiring, nil)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{Driver: lcd.Display.(*ra8835.Driver), t: t, spec: p, module: module}
	r.must(r.Init())
	b := r.blank()
	copy(b.Pix[:2000], r.noise(1).Pix)
	r.draw(b)
	r.must(r.Check(), r.Refresh(), r.Scrub(0, parts, nil))
	return module.Stats().Collisions, r.Warning()
}

func TestNoSnowAllowsForTheTurnOfTheBus(t *testing.T) {
	p := spec(320, 240)
	p.NoSnow = true
	p.Memory = 16 << 10
	for _, turn := range []time.Duration{0, 2, 5, 10, 20, 30, 34, 51, 60, 130, 400} {
		for _, crystal := range []int{10e6, 8e6} {
			if n, warning := snow(t, p, crystal, 0, turn*time.Microsecond, turn%2 == 0); n != 0 || warning != nil {
				t.Errorf("a turn of %d µs at %d Hz: %d collisions; %v", turn, crystal, n, warning)
			}
		}
	}
}

func TestNoSnowMakesNoneOrSaysThatItCannotHelp(t *testing.T) {
	p := spec(320, 240)
	p.Memory = 16 << 10
	// A blanking lasts 23 µs, and a line 59.
	for _, c := range []struct {
		pace, turn time.Duration
		helps      bool
	}{
		{1, 40_000, true}, {1500, 0, true}, {3000, 40_000, true}, {5000, 0, true},
		{9000, 0, false}, {40_000, 0, false}, {60_000, 40_000, false}, {0, 1_000_000, false},
	} {
		p.NoSnow = false
		off, _ := snow(t, p, p.Clock, c.pace, c.turn, false)
		p.NoSnow = true
		on, warning := snow(t, p, p.Clock, c.pace, c.turn, false)
		// Writes that do not wait meet the scan at another phase, which is worth 2% where a cycle is as long as a line.
		if c.helps && on != 0 || on > off*103/100 || c.helps != (warning == nil) {
			t.Errorf("%+v: %d collisions, and %d without no_snow; %v", c, on, off, warning)
		}
	}
}

func TestTheStatusPolarityIsASetting(t *testing.T) {
	p := spec(160, 64)
	p.NoSnow = true
	p.Clock = 4e6
	p.Memory = 8 << 10
	p.Assume = map[string]int{"status_blanking": 1}
	if start(t, p, true).collisionsOfEverything() == 0 {
		t.Error("waiting for the wrong level made no snow")
	}
}

func TestAStuckFlagDoesNotDelayDrawing(t *testing.T) {
	for _, idle := range []emu.Idle{emu.IdleOnes, emu.IdleZeros} {
		p := spec(160, 64)
		p.NoSnow = true
		p.Clock = 4e6
		p.Memory = 8 << 10
		r := start(t, p, true)
		r.draw(r.noise(1))
		r.must(r.module.Inject(emu.Unplug{Reads: idle}))
		if n := r.cycles(func() { r.must(r.Draw(r.noise(2), nil)) }); n > 2*160*64/8 {
			t.Errorf("a frame takes %d cycles", n)
		}
	}
}

func TestNoSnowNeedsReads(t *testing.T) {
	p := spec(320, 240)
	p.NoSnow = true
	if _, err := ra8835.New(chips.Port{Bus: &workloads.Counter{}}, p); err == nil || !strings.Contains(err.Error(), "needs reads") {
		t.Errorf("got %v", err)
	}
}
