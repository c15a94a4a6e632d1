package gpio_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func module(t testing.TB, chip string, width, height, clock int, bus gpio.Protocol, bits int) chips.Panel {
	v, err := chips.Lookup(chip)
	must(t, err)
	p := chips.Panel{Chip: v, Width: width, Height: height, Clock: clock, Bus: bus, BusBits: bits}
	if v.ExternalMemory {
		p.Memory = 8 << 10
	}
	p, err = driver.Emulated(p)
	must(t, err)
	return p
}

// frame is the cost of one wholly changed picture.
type frame struct {
	cycles, ioctls int
	took           time.Duration
}

// show draws noise through a path to the pins, and looks at the glass.
func show(t *testing.T, s soc, path func(*board) gpio.Lines, spec chips.Panel, wiring config.Bus) frame {
	t.Helper()
	m, err := panel.NewEmulator(spec, wiring)
	must(t, err)
	b := &board{soc: s, t: t, module: m, pins: wire(wiring.Wired &^ gpio.Int)}
	p, err := panel.OpenOn(m, path(b), spec, wiring, nil)
	must(t, err)
	must(t, p.Init())
	want := chips.NewBitmap(spec.Width, spec.Height)
	for i, random := 0, rand.New(rand.NewPCG(1, 2)); i < len(want.Pix); i++ {
		want.Pix[i] = byte(1 + random.IntN(255))
	}
	b.flush()
	before, ioctls := m.Stats(), b.ioctls
	must(t, p.Draw(want, nil))
	b.flush()
	f := frame{m.Stats().Writes - before.Writes, b.ioctls - ioctls, m.Stats().Elapsed - before.Elapsed}
	if repairer, ok := p.Display.(chips.Repairer); ok {
		must(t, repairer.Check())
	}
	must(t, p.Close())
	b.flush()
	if !bytes.Equal(picture.Dots(m.Glass()).Pix, want.Pix) {
		t.Error("the picture is wrong")
	}
	for _, v := range m.Violations() {
		t.Error(v)
	}
	return f
}

func viaRegisters(b *board) gpio.Lines { return sensedRegisters{b.registers(), b} }

func TestEveryPathKeepsTheDatasheetsTiming(t *testing.T) {
	t.Run("chardev", func(t *testing.T) { showOnEveryBus(t, (*board).chardev) })
	t.Run("registers", func(t *testing.T) { showOnEveryBus(t, viaRegisters) })
}

func showOnEveryBus(t *testing.T, path func(*board) gpio.Lines) {
	deselecting := module(t, "ra8835a", 160, 8, 10e6, gpio.Bus6800, 0)
	deselecting.Assume = map[string]int{"cs_pulse": 2}
	for _, spec := range []chips.Panel{
		deselecting,
		module(t, "ra8835a", 160, 8, 0, gpio.Bus8080, 0), module(t, "ra8835a", 160, 8, 1e6, gpio.Bus6800, 0),
		module(t, "ra8816", 32, 32, 0, gpio.Bus8080, 4), module(t, "ra8816", 32, 32, 0, gpio.Bus6800, 4),
		module(t, "ra8816", 16, 32, 0, gpio.ThreeWire, 0), module(t, "ra8816", 16, 32, 0, gpio.FourWireB, 0),
	} {
		wiring := config.EmulatedBus(spec, true)
		wiring.Pace = config.DatasheetPace
		wiring.Turn = 0 // a slow turn would hide a missing wait
		if spec.BusBits == 4 {
			wiring.Wired |= gpio.Dir
			wiring.DirReadHigh = spec.Bus == gpio.Bus6800
		}
		name := fmt.Sprintf("%s/%s/", spec.Chip.Name, spec.Bus)
		for _, s := range socs {
			t.Run(name+s.label, func(t *testing.T) { show(t, s, path, spec, wiring) })
		}
	}
}

func TestTheCostOfAFullFrame(t *testing.T) {
	for _, c := range []struct {
		spec  chips.Panel
		cycle time.Duration // the datasheet's, for each byte of the picture
	}{
		{module(t, "ra8835a", 320, 32, 10e6, gpio.Bus8080, 0), 580},
		{module(t, "ra8806", 320, 32, 8e6, gpio.Bus8080, 0), 250},
		{module(t, "ra8816", 144, 64, 0, gpio.Bus8080, 0), 400},
	} {
		size, wiring := c.spec.Width/8*c.spec.Height, config.EmulatedBus(c.spec, false)
		wiring.Pace = config.DatasheetPace
		check := func(path string, f frame, most float64) {
			ratio := float64(f.took) / float64(c.cycle) / float64(size)
			t.Logf("%s, %s: %.3f of the minimum, %.3f ioctls a cycle", c.spec.Chip.Name, path, ratio, float64(f.ioctls)/float64(f.cycles))
			if ratio > most {
				t.Errorf("that is above %v", most)
			}
		}
		f := show(t, socs[0], (*board).chardev, c.spec, wiring)
		check("chardev", f, 1.15)
		// Beyond two a byte, there is one for each change of RS.
		if changes := f.cycles - size + 1; f.ioctls > 2*f.cycles+changes {
			t.Errorf("%d ioctls for %d cycles", f.ioctls, f.cycles)
		}
		for _, s := range socs {
			// The margin by which a read is slower than the driver counts on is left out.
			s.read = map[string]time.Duration{"pinctrl-bcm2835": 50, "pinctrl-bcm2711": 25}[s.label]
			f := show(t, s, viaRegisters, c.spec, wiring)
			check(s.label, f, 1.15)
			if f.ioctls != 0 {
				t.Errorf("%d ioctls", f.ioctls)
			}
		}
	}
}

// The models must reject a driver that waits in the CPU without flushing its writes.
func TestWaitingInTheCPUIsNotEnough(t *testing.T) {
	spec := module(t, "ra8816", 16, 32, 0, gpio.Bus8080, 0)
	wiring := config.EmulatedBus(spec, false)
	for _, s := range socs {
		m, err := panel.NewEmulator(spec, wiring)
		must(t, err)
		b := &board{soc: s, t: t, module: m, pins: wire(wiring.Wired)}
		_, bus, err := panel.Connect(timed{b.registers(), m}, spec, wiring)
		must(t, err)
		bus.Wait(time.Second)
		must(t, bus.Write(true, []byte{1, 2, 3}))
		b.flush()
		if len(m.Violations()) == 0 {
			t.Errorf("%s: no violation", s.label)
		}
	}
}

// nullLines is Lines that do nothing.
type nullLines struct{}

func (nullLines) Drive(_, _ gpio.Signals) error            { return nil }
func (nullLines) Float(gpio.Signals) error                 { return nil }
func (nullLines) Sense(gpio.Signals) (gpio.Signals, error) { return 0, nil }
func (nullLines) Wait(time.Duration)                       {}

// mapped returns registers that are a file's bytes.
func mapped(t testing.TB, label string, pins gpio.Pins) (*gpio.Registers, string) {
	path := filepath.Join(t.TempDir(), "gpiomem")
	must(t, os.WriteFile(path, make([]byte, 0x30000), 0o600))
	r, err := gpio.RegistersOn(nil, path, label, nullLines{}, pins)
	must(t, err)
	t.Cleanup(func() { must(t, r.Close()) })
	return r, path
}

func TestMappedRegisters(t *testing.T) {
	r, path := mapped(t, "pinctrl-bcm2711", gpio.Pins{gpio.WR: 6, gpio.RS: 31})
	must(t, errors.Join(r.Drive(gpio.WR|gpio.RS, 0), r.Drive(gpio.WR|gpio.RS, gpio.RS), r.Close()))
	got, err := os.ReadFile(path)
	must(t, err)
	want := make([]byte, len(got))
	binary.NativeEndian.PutUint32(want[0x1c:], 1<<31)
	binary.NativeEndian.PutUint32(want[0x28:], 1<<6)
	if !bytes.Equal(got, want) {
		t.Errorf("the registers are % x", got[:0x40])
	}
	r.Wait(time.Microsecond)
	if _, err := r.Sense(gpio.WR); err == nil || r.Drive(gpio.WR, 0) == nil || r.Float(gpio.WR) == nil {
		t.Error("closed registers can be used")
	}
}

func TestRegistersAreRefusedWhereTheyAreNotKnown(t *testing.T) {
	other, _ := gpio.ChardevOn(nil, "gpio-sim", gpio.Pins{gpio.WR: 1})
	if _, err := gpio.OpenRegisters(other); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("another chip: %v", err)
	}
	for label, pin := range map[string]int{"pinctrl-rp1": 28, "pinctrl-bcm2835": 32} {
		if _, err := gpio.RegistersOn(&board{}, "", label, nullLines{}, gpio.Pins{gpio.WR: pin}); err == nil {
			t.Errorf("%s: pin %d was taken", label, pin)
		}
	}
}

func TestPinsThatWereNotClaimedAreRefused(t *testing.T) {
	b := &board{soc: socs[0], t: t, pins: wire(gpio.WR)}
	for _, lines := range []gpio.Lines{b.chardev(), b.registers()} {
		if _, err := lines.Sense(gpio.RD); err == nil || lines.Drive(gpio.WR|gpio.RD, 0) == nil {
			t.Errorf("%T took RD", lines)
		}
	}
}

func parallelOnMemory(t testing.TB, label string) *gpio.Parallel {
	const wired = gpio.Data | gpio.RS | gpio.WR
	r, _ := mapped(t, label, wire(wired))
	bus, err := gpio.NewParallel(r, gpio.ParallelConfig{Wired: wired})
	must(t, err)
	return bus
}

func TestWritingAllocatesNothing(t *testing.T) {
	bus, data := parallelOnMemory(t, "pinctrl-rp1"), make([]byte, 64)
	if n := testing.AllocsPerRun(5, func() { must(t, bus.Write(true, data)) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// BenchmarkRegisters gives the CPU's share of a byte: no waits, and registers in RAM.
func BenchmarkRegisters(b *testing.B) {
	for _, s := range socs[1:] {
		b.Run(s.label, func(b *testing.B) {
			bus, data := parallelOnMemory(b, s.label), bytes.Repeat([]byte{0x5a, 0xc3}, 4800)
			for b.Loop() {
				must(b, bus.Write(true, data))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(len(data)), "ns/byte")
		})
	}
}
