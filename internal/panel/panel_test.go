package panel_test

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func ra8816(t *testing.T, bus gpio.Protocol, bits int) chips.Panel {
	v, err := chips.Lookup("ra8816")
	must(t, err)
	return chips.Panel{Chip: v, Width: 32, Height: 32, Clock: v.OwnClock, Bus: bus, BusBits: bits}
}

// shows reports whether a picture gets to the glass.
func shows(p *panel.Device) bool {
	b := chips.NewBitmap(32, 32)
	b.SetDot(3, 4, true)
	return errors.Join(p.Init(), p.Draw(b, nil)) == nil && bytes.Equal(picture.Dots(p.Emulator.Glass()).Pix, b.Pix)
}

func TestThePortIsWhatTheWiringAllows(t *testing.T) {
	for _, bus := range ra8816(t, "", 0).Chip.Buses {
		for _, reads := range []bool{false, true} {
			spec := ra8816(t, bus, 0)
			if bus == gpio.Bus6800 {
				spec.BusBits = 4
			}
			wiring := config.EmulatedBus(spec, true)
			wiring.Address = 21
			wiring.Reads = reads
			if !reads {
				wiring.Wired &^= gpio.Int | gpio.Reset
			}
			var port chips.Port
			p, err := panel.Open("test", spec, wiring, func(p chips.Port) chips.Port { port = p; return p })
			must(t, err)
			shown := shows(p)
			has := []bool{port.Reader != nil, port.Reset != nil, port.Int, p.Interrupts != nil, p.Emulator.Stats().Reads > 0}
			if !shown || slices.Contains(has, !reads) || (port.Nibble != nil) != (spec.BusBits == 4) || port.Busy != nil {
				t.Errorf("%s, reads %v: shown %v, has %v", bus, reads, shown, has)
			}
			must(t, p.Close())
			if len(p.Emulator.Violations()) != 0 {
				t.Error(p.Emulator.Violations())
			}
		}
	}
}

// A module with one reading must work by that one, and fail by the other.
func TestBusAssumptionsReachTheWires(t *testing.T) {
	for name, spec := range map[string]chips.Panel{
		driver.NibbleOrder.Name:  ra8816(t, gpio.Bus8080, 4),
		driver.SerialHeader.Name: ra8816(t, gpio.ThreeWire, 0),
		driver.I2CSelect.Name:    ra8816(t, gpio.BusI2C, 0),
	} {
		for n := range 8 {
			built, assumed := n&1, n>>1&1
			reads := n&4 != 0
			wiring := config.EmulatedBus(spec, reads)
			wiring.Address = 0x15
			spec.Assume = map[string]int{name: built}
			module, err := panel.NewEmulator(spec, wiring)
			must(t, err)
			spec.Assume = map[string]int{name: assumed}
			p, err := panel.OpenOn(module, nil, spec, wiring, nil)
			must(t, err)
			if shows(p) != (built == assumed) {
				t.Errorf("%s is %d, and taken for %d; reads %t", name, built, assumed, reads)
			}
		}
	}
}

// spy stands between the bus and a module.
type spy struct {
	*emu.Panel
	levels    gpio.Signals
	addresses []int
}

func (s *spy) Drive(mask, levels gpio.Signals) error {
	s.levels = s.levels&^mask | levels&mask
	return s.Panel.Drive(mask, levels)
}

func (s *spy) Transfer(address int, write, read []byte) error {
	s.addresses = append(s.addresses, address)
	return s.Panel.Transfer(address, write, read)
}

func claim(t *testing.T, spec chips.Panel, wiring config.Bus) (*panel.Link, *spy) {
	module, err := panel.NewEmulator(spec, wiring)
	must(t, err)
	s := &spy{Panel: module}
	link, err := panel.ClaimOn(module, s, spec, wiring)
	must(t, err)
	return link, s
}

func TestI2CAddressesAndSilence(t *testing.T) {
	for value, want := range [][]int{{0x2a, 0x2b}, {0x15, 0x55}} {
		spec := ra8816(t, gpio.BusI2C, 0)
		spec.Assume = map[string]int{driver.I2CSelect.Name: value}
		link, s := claim(t, spec, config.Bus{Address: 0x15})
		must(t, s.Inject(emu.Unplug{}))
		for _, rs := range []bool{false, true} {
			if err := link.Bus.Write(rs, []byte{0, 0}); !errors.Is(err, chips.ErrAbsent) || !errors.Is(err, gpio.ErrNoAck) {
				t.Errorf("got %v", err)
			}
		}
		if !slices.Equal(s.addresses, want) {
			t.Errorf("addresses %#x, want %#x", s.addresses, want)
		}
	}
}

func TestBacklightLine(t *testing.T) {
	spec := ra8816(t, gpio.BusI2C, 0)
	for _, low := range []bool{false, true} {
		link, s := claim(t, spec, config.Bus{Wired: gpio.Backlight, BacklightLow: low})
		for _, on := range []bool{true, false} {
			must(t, link.SetBacklightLine(on))
			if s.State().BacklightLine != (on != low) {
				t.Errorf("on %v, active low %v", on, low)
			}
		}
	}
	if link, _ := claim(t, spec, config.Bus{}); !errors.Is(link.SetBacklightLine(true), chips.ErrRefused) {
		t.Error("a backlight with no line was switched")
	}
}

func TestCloseLeavesTheBusIdleAndResetHigh(t *testing.T) {
	spec := ra8816(t, gpio.Bus6800, 0)
	link, s := claim(t, spec, config.EmulatedBus(spec, true))
	must(t, errors.Join(link.Bus.Read(false, make([]byte, 1)), link.Lines.Drive(gpio.Reset, 0), link.Close()))
	if s.levels != gpio.CS|gpio.Reset {
		t.Errorf("%v are high", s.levels)
	}
}

func TestOpenNamesTheCause(t *testing.T) {
	missing, huge := filepath.Join(t.TempDir(), "missing"), ra8816(t, "", 0)
	huge.Width = 999
	for says, spec := range map[string]chips.Panel{
		"no driver": {}, "cannot drive 999x32": huge, "missing/i2c": ra8816(t, gpio.BusI2C, 0), "missing/gpio": ra8816(t, "", 0),
	} {
		_, err := panel.Open("test", spec, config.Bus{I2C: missing + "/i2c", GPIOChip: missing + "/gpio"}, nil)
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestTheDefaultPaceSurvivesAWrongClockAndTheDatasheetsIsASetting(t *testing.T) {
	for _, name := range []string{"ra8835a", "sed1330", "sed1335"} {
		for pace, want := range map[string]time.Duration{"": 1200, `pace = "datasheet"`: 580} {
			text := fmt.Sprintf("[panel]\nchip = %q\nsize = \"320x240\"\nclock = \"10MHz\"\n[bus]\ntype = \"emulator\"\n%s", name, pace)
			cfg, err := config.Parse("lcd.toml", strings.NewReader(text))
			must(t, err)
			built := cfg.Panel
			built.Clock = 4_300_000 // the Epson chips' longer strobe needs a little over 4 MHz
			module, err := panel.NewEmulator(built, cfg.Bus)
			must(t, err)
			p, err := panel.OpenOn(module, nil, cfg.Panel, cfg.Bus, nil)
			must(t, err)
			must(t, p.Init())
			if inSpec := len(module.Violations()) == 0; inSpec != (pace == "") {
				t.Errorf("%s, %q: %v", name, pace, module.Violations())
			}
			before := module.Now()
			must(t, p.Port.Bus.Write(false, make([]byte, 1000)))
			if each := (module.Now() - before) / 1000; each < want || each > want+70 {
				t.Errorf("%s, %q: a cycle takes %v", name, pace, each)
			}
		}
	}
}

func TestWriteOnlyWiringAssumesTheLeastMemoryThatHoldsThePicture(t *testing.T) {
	for settings, want := range map[string]int{
		"size = 256x128\n[bus]": 8, "size = 320x204\n[bus]": 8, "size = 320x205\n[bus]": 32, "size = 257x249\n[bus]": 32,
		"size = 256x128\n[bus]\nreads = true": 32, "size = 256x128\nmemory = 32KB\n[bus]": 32,
	} {
		cfg, err := config.Parse("lcd.toml", strings.NewReader("[panel]\nchip = ra8835a\n"+settings+"\ntype = emulator"))
		must(t, err)
		if cfg.Panel.Memory != want<<10 {
			t.Errorf("%q: %d bytes, want %d KB", settings, cfg.Panel.Memory, want)
		}
	}
}
