package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/panel"
)

// families has one chip of each command set.
var families = []string{"ra8835a", "ra8806", "ra8803", "ra8816"}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func spec(chip string, bus gpio.Protocol, bits int) chips.Panel {
	v := must(chips.Lookup(chip))
	p := chips.Panel{Chip: v, Width: min(v.MaxWidth, 240), Height: min(v.MaxHeight, 128), Bus: bus, BusBits: bits, Clock: v.OwnClock}
	if p.Clock == 0 {
		p.Clock = must(driver.For(v)).UsualClock
	}
	return p
}

// everyBus lists the ways in which a chip can be strapped.
func everyBus(chip string) (all []chips.Panel) {
	v := must(chips.Lookup(chip))
	for _, bus := range v.Buses {
		all = append(all, spec(chip, bus, 0))
	}
	for _, bus := range v.NibbleBuses {
		all = append(all, spec(chip, bus, 4))
	}
	return all
}

// A bench is an emulated module, and a config that may not match it.
type bench struct {
	module *emu.Panel
	lines  gpio.Lines
	spec   chips.Panel
	wiring config.Bus
}

func newBench(fitted, configured chips.Panel) *bench {
	wiring := config.EmulatedBus(configured, true)
	return &bench{module: must(panel.NewEmulator(fitted, wiring)), spec: configured, wiring: wiring}
}

func (b *bench) name() string {
	return fmt.Sprintf("%s %s/%d reset=%t", b.spec.Chip.Name, b.spec.Bus, b.spec.BusBits, b.wiring.Wired&gpio.Reset != 0)
}

func (b *bench) link() *panel.Link { return must(panel.ClaimOn(b.module, b.lines, b.spec, b.wiring)) }

// failures returns the failures, with their fixes.
func (b *bench) failures() string {
	findings := Bus(context.Background(), b.link(), b.spec, b.wiring)
	if len(findings) == 0 {
		return "nothing was tested"
	}
	var text []string
	for _, f := range findings {
		if f.Level != OK {
			text = append(text, f.Text+" | "+f.Fix)
		}
	}
	return strings.Join(text, "\n")
}

func (b *bench) want(t *testing.T, part string) {
	t.Helper()
	if got := b.failures(); !strings.Contains(got, part) {
		t.Errorf("%s: got %q, want %q", b.name(), got, part)
	}
}

func TestWorkingPanelPassesWithinTheDatasheet(t *testing.T) {
	for _, chip := range chips.Names() {
		for _, p := range everyBus(chip) {
			for _, without := range []gpio.Signals{0, gpio.Reset} {
				p.Touch = p.Chip.Touch
				b := newBench(p, p)
				b.wiring.Wired &^= without
				if got := b.failures(); got != "" || len(b.module.Violations()) > 0 {
					t.Errorf("%s: %q, violations %v", b.name(), got, b.module.Violations())
				}
			}
		}
	}
}

func miswirings(width int) map[string]emu.Miswiring {
	all := map[string]emu.Miswiring{}
	for a := range width {
		all[fmt.Sprintf("D%d is stuck low", a)] = emu.Miswiring{StuckLow: 1 << a}
		all[fmt.Sprintf("D%d is stuck high", a)] = emu.Miswiring{StuckHigh: 1 << a}
		for b := range a {
			all[fmt.Sprintf("D%d and D%d are swapped", b, a)] = emu.Miswiring{Swapped: 1<<a | 1<<b}
			all[fmt.Sprintf("D%d and D%d are shorted", b, a)] = emu.Miswiring{Shorted: 1<<a | 1<<b}
		}
	}
	return all
}

func TestEveryFaultOfEveryDataLineIsNamed(t *testing.T) {
	for _, chip := range families {
		for _, p := range everyBus(chip) {
			if !p.Bus.Parallel() {
				continue
			}
			for name, fault := range miswirings(cmp.Or(p.BusBits, 8)) {
				b := newBench(p, p)
				if p.Bus == gpio.Bus6800 {
					b.wiring.Wired &^= gpio.Reset
				}
				if err := b.module.Miswire(fault); err != nil {
					t.Fatal(err)
				}
				if got := b.failures(); !strings.Contains(got, name) || strings.Contains(got, "cannot be told apart") {
					t.Errorf("%s, %s: got %q", b.name(), name, got)
				}
			}
		}
	}
}

// The emulator answers a garbled command with noise, which reveals the fault. A real chip may
// return less.
func TestSilentChipLeavesSeveralPossibleFaults(t *testing.T) {
	seen := []byte{0x01, 0x41} // an RA8835A's status, with D0 stuck high
	found, proven := matchingFaults(8, []readback{{path: []byte{0x46, 0x47}, got: seen}}, seen)
	got := (&busTest{spec: spec("ra8835a", gpio.Bus8080, 0)}).unprovenFinding(found, seen).Text
	if proven || !strings.Contains(got, "cannot be told apart: D0 is stuck high; D1 is stuck low;") || strings.Contains(got, "D7 is stuck low") {
		t.Errorf("proven %t: %s", proven, got)
	}
}

func TestNoChip(t *testing.T) {
	for _, chip := range families {
		for _, p := range everyBus(chip) {
			for _, unplug := range []emu.Unplug{{Reads: emu.IdleLast}, {Reads: emu.IdleOnes}, {Reads: emu.IdleZeros}, {Reads: emu.IdleNoise}} {
				b := newBench(p, p)
				if err := b.module.Inject(unplug); err != nil {
					t.Fatal(err)
				}
				b.want(t, "no chip answers. These cannot be told apart")
			}
		}
	}
}

func TestWrongChip(t *testing.T) {
	for _, fitted := range families {
		for _, configured := range families {
			for _, bus := range []gpio.Protocol{gpio.Bus8080, gpio.Bus6800} {
				if fitted != configured {
					newBench(spec(fitted, bus, 0), spec(configured, bus, 0)).want(t, "the wrong chip: it has the commands of the "+fitted+",")
				}
			}
		}
	}
	withTouch := spec("ra8806", gpio.Bus8080, 0)
	withTouch.Touch = true
	newBench(spec("ra8806a", gpio.Bus8080, 0), withTouch).want(t, "no touch registers")
}

func TestWrongBusType(t *testing.T) {
	for _, chip := range families {
		for _, fitted := range everyBus(chip) {
			for _, configured := range everyBus(chip) {
				switch b := newBench(fitted, configured); {
				case fitted.Bus == configured.Bus && fitted.BusBits == configured.BusBits || configured.Bus.Parallel() && !fitted.Bus.Parallel():
				case !configured.Bus.Parallel():
					b.want(t, "strapped for another bus")
				case configured.BusBits == 4 && fitted.BusBits != 4:
					b.want(t, "strapped for 8 bits")
				default:
					b.want(t, fmt.Sprintf("the wrong bus type: the chip is strapped for the %d-bit %s bus", cmp.Or(fitted.BusBits, 8), fitted.Bus))
				}
			}
		}
	}
}

func TestLessMemoryThanConfigured(t *testing.T) {
	for _, have := range []int{8, 16, 32, 64} {
		for _, want := range []int{8, 16, 32, 64} {
			fitted, configured := spec("ra8835a", gpio.Bus8080, 0), spec("ra8835a", gpio.Bus8080, 0)
			fitted.Memory, configured.Memory = have<<10, want<<10
			b := newBench(fitted, configured)
			if have < want {
				b.want(t, fmt.Sprintf(`has %d KB, less than the %d KB configured | set memory = "%[1]dKB"`, have, want))
			} else if got := b.failures(); got != "" {
				t.Errorf("%d KB fitted, %d configured: %s", have, want, got)
			}
		}
	}
}

// cable stands between the host and a module.
type cable struct {
	gpio.Lines
	route func(gpio.Signals) gpio.Signals // its own inverse
	err   error
}

func (c cable) Drive(mask, levels gpio.Signals) error {
	return errors.Join(c.err, c.Lines.Drive(c.route(mask), c.route(levels&mask)))
}

func (c cable) Sense(mask gpio.Signals) (gpio.Signals, error) {
	levels, err := c.Lines.Sense(c.route(mask))
	return c.route(levels), err
}

func exchange(pairs ...gpio.Signals) func(gpio.Signals) gpio.Signals {
	return func(s gpio.Signals) gpio.Signals {
		for _, both := range pairs {
			if one := s & both; one != 0 && one != both {
				s ^= both
			}
		}
		return s
	}
}

func TestOtherCables(t *testing.T) {
	for _, chip := range families {
		for want, route := range map[string]func(gpio.Signals) gpio.Signals{
			"in reverse order":        exchange(0x81, 0x42, 0x24, 0x18),
			"RD and WR are swapped":   exchange(gpio.RD | gpio.WR),
			"cannot be told apart":    exchange(0x03, 0x0c),
			"does not reset the chip": func(s gpio.Signals) gpio.Signals { return s &^ gpio.Reset },
		} {
			if chip == "ra8835a" && strings.Contains(want, "reset") {
				continue // its registers have no reset values to look for
			}
			p := spec(chip, gpio.Bus8080, 0)
			b := newBench(p, p)
			b.lines = cable{Lines: b.module, route: route}
			b.want(t, want)
		}
	}
}

func TestWrongAssumption(t *testing.T) {
	for name, p := range map[string]chips.Panel{
		"nibble_order": spec("ra8806", gpio.Bus8080, 4), "serial_header": spec("ra8816", gpio.ThreeWire, 0),
	} {
		configured := p
		configured.Assume = map[string]int{name: 1}
		newBench(p, configured).want(t, "set "+name+" = ")
	}
}

// slowCable spoils any read whose strobe is too short.
type slowCable struct {
	gpio.Lines
	waited time.Duration
}

func (c *slowCable) Wait(d time.Duration) {
	c.waited = d
	c.Lines.Wait(d)
}

func (c *slowCable) Sense(mask gpio.Signals) (gpio.Signals, error) {
	if c.waited < 2*time.Microsecond {
		return 0, nil
	}
	return c.Lines.Sense(mask)
}

func TestTooFast(t *testing.T) {
	p := spec("ra8835a", gpio.Bus8080, 0)
	b := newBench(p, p)
	b.lines = &slowCable{Lines: b.module}
	b.want(t, "only on a slower bus")
}

func TestTheSlowPaceWinsOverThatOfTheClock(t *testing.T) {
	for _, pace := range []time.Duration{0, 2 * time.Millisecond} {
		p := spec("ra8816", gpio.ThreeWire, 0)
		p.Paces.Clock = config.DatasheetPace
		b := newBench(p, p)
		b.wiring.Pace = pace
		b.lines = &slowCable{Lines: b.module}
		b.want(t, "take out register_pace, graphics_pace and clock_pace")
	}
}

func TestChipLeftOutOfStepWithNoResetLine(t *testing.T) {
	for _, p := range []chips.Panel{spec("ra8803", gpio.Bus8080, 0), spec("ra8816", gpio.Bus6800, 4), spec("ra8806", gpio.Bus8080, 4)} {
		b := newBench(p, p)
		b.wiring.Wired &^= gpio.Reset
		port := b.link().Port
		port.Bus.Wait(time.Second)
		err := port.Bus.Write(false, []byte{0x0c})
		if port.Nibble != nil {
			err = errors.Join(err, port.Nibble(false, 0))
		}
		if got := b.failures(); got != "" || err != nil {
			t.Errorf("%s: %q, %v", b.name(), got, err)
		}
	}
}

func TestWriteOnlyWiringSeesNoCycle(t *testing.T) {
	for _, chip := range families {
		for _, p := range everyBus(chip) {
			b := newBench(p, p)
			b.wiring = config.EmulatedBus(p, false)
			b.want(t, "write-only")
			if stats := b.module.Stats(); stats.Reads+stats.Writes+stats.Resets != 0 {
				t.Errorf("%s: %+v", b.name(), stats)
			}
		}
	}
}

func TestHostFailureIsNotBlamedOnThePanel(t *testing.T) {
	p := spec("ra8806", gpio.Bus8080, 0)
	b := newBench(p, p)
	lines := &cable{Lines: b.module, route: exchange()}
	b.lines = lines
	link := b.link()
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	if got := Bus(cancelled, link, p, b.wiring); len(got) != 1 || !strings.Contains(got[0].Text, "did not finish") {
		t.Errorf("interrupted: %v", got)
	}
	lines.err = errors.New("the line is gone")
	if got := Bus(context.Background(), link, p, b.wiring); len(got) != 1 || !strings.Contains(got[0].Text, "did not finish: the line is gone") {
		t.Errorf("failing lines: %v", got)
	}
}
