package panel_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

func parse(t *testing.T, text string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("lcd.toml", strings.NewReader(text))
	must(t, err)
	return cfg
}

const (
	smallRA8806 = "[panel]\nchip = \"ra8806\"\nsize = \"32x32\"\nclock = \"8MHz\"\n[bus]\n"
	smallRA8816 = "[panel]\nchip = \"ra8816\"\nsize = \"32x32\"\n[bus]\n"
	shifted     = "data = [4, 17, 18, 27, 22, 23, 24, 25]\nrs = 16\ndir = 19\npace = \"datasheet\"\n"
)

// readsBack writes an RA8806's PNTR (E0h) twice, and reads it each time. RS stays low
// around the first read, so that nothing but a turn lies between it and the writes. An
// index comes before the second, as lines that nothing drives keep their last level.
func readsBack(t *testing.T, bus gpio.Bus) bool {
	bus.Wait(time.Second)
	got := make([]byte, 2)
	must(t, errors.Join(
		bus.Write(true, []byte{0xe0}), bus.Write(false, []byte{0x5a}), bus.Read(false, got[:1]),
		bus.Write(false, []byte{0xc3}), bus.Write(true, []byte{0xe0}), bus.Read(false, got[1:]), bus.Idle(),
	))
	return slices.Equal(got, []byte{0x5a, 0xc3})
}

// The module is described apart from the config, so that a mistake in reading that cannot reach both.
func TestDirReadMustMatchTheShifterThatIsFitted(t *testing.T) {
	for protocol, lines := range map[gpio.Protocol]string{
		gpio.Bus8080: "type = \"8080\"\nwr = 6\nrd = 12\n",
		gpio.Bus6800: "type = \"6800\"\ne = 6\nrw = 12\nreads = true\n",
	} {
		for setting, saysHigh := range map[string]bool{"": false, `dir_read = "low"`: false, `dir_read = "high"`: true} {
			for _, fittedHigh := range []bool{false, true} {
				module, err := emu.New(emu.Config{
					Chip: "ra8806", Width: 32, Height: 32, Clock: 8e6, Bus: protocol,
					Shifter: true, ShifterReadHigh: fittedHigh, ShifterTiming: true,
				})
				must(t, err)
				cfg := parse(t, smallRA8806+lines+shifted+setting)
				link, err := panel.ClaimOn(module, nil, cfg.Panel, cfg.Bus)
				must(t, err)
				works := readsBack(t, link.Bus)
				if want := saysHigh == fittedHigh; works != want || (len(module.Violations()) == 0) != want {
					t.Errorf("%s, %q, a shifter that reads while high %v: works %v, with %v", protocol, setting, fittedHigh, works, module.Violations())
				}
			}
		}
	}
}

func TestAnEmulatedPanelHasTheShifterOfItsConfig(t *testing.T) {
	for setting, read := range map[string]gpio.Signals{`dir_read = "low"`: 0, `dir_read = "high"`: gpio.Dir} {
		cfg := parse(t, smallRA8806+"type = \"emulator\"\ndir = 19\nreads = true\nturn = \"0us\"\n"+setting)
		link, err := panel.Claim("test", cfg.Panel, cfg.Bus)
		must(t, err)
		module := link.Emulator
		if !readsBack(t, link.Bus) || len(module.Violations()) != 0 {
			t.Errorf("%s: it does not work: %v", setting, module.Violations())
		}
		must(t, errors.Join(module.Float(gpio.Data), module.Drive(gpio.Dir, read)))
		module.Wait(time.Microsecond)
		must(t, errors.Join(module.Drive(gpio.Dir, ^read), module.Drive(gpio.Data, 0)))
		if v := module.Violations(); len(v) != 1 || v[0].Kind != emu.Contention {
			t.Errorf("%s: driving against a shifter that has yet to turn gives %v", setting, v)
		}
	}
}

func TestAnEmulatedPanelChargesItsTurn(t *testing.T) {
	for setting, want := range map[string]time.Duration{"": 40 * time.Microsecond, `turn = "1ms"`: time.Millisecond} {
		cfg := parse(t, smallRA8806+"type = \"emulator\"\nreads = true\n"+setting)
		link, err := panel.Claim("test", cfg.Panel, cfg.Bus)
		must(t, err)
		before := link.Emulator.Now()
		must(t, link.Lines.Float(gpio.Data))
		if got := link.Emulator.Now() - before; got != want {
			t.Errorf("%q: a turn takes %v, want %v", setting, got, want)
		}
	}
}

func TestAnEmulatedPanelHasTheBusOfItsConfig(t *testing.T) {
	for settings, module := range map[string]emu.Config{
		"":                                  {},
		"bits = 4":                          {BusBits: 4},
		"emulate = \"6800\"\nbits = 4":      {Bus: gpio.Bus6800, BusBits: 4},
		`emulate = "4-wire-b"`:              {Bus: gpio.FourWireB},
		"emulate = \"i2c\"\naddress = 21":   {Bus: gpio.BusI2C, Address: 21},
		"data = [1, 2, 3, 4]\nrs=5\nwr=6\n": {BusBits: 4},
	} {
		module.Chip = "ra8816"
		module.Width, module.Height = 32, 32
		m, err := emu.New(module)
		must(t, err)
		cfg := parse(t, smallRA8816+"type = \"emulator\"\n"+settings)
		p, err := panel.OpenOn(m, nil, cfg.Panel, cfg.Bus, nil)
		must(t, err)
		if !shows(p) || len(m.Violations()) != 0 {
			t.Errorf("%q: the picture is wrong, or there is %v", settings, m.Violations())
		}
	}
}

// The paces are the longest that each kind of bus takes.
func TestPaceReachesEachBus(t *testing.T) {
	for bus, pace := range map[string]time.Duration{
		"8080": 100 * time.Microsecond, "6800": 100 * time.Microsecond, "3-wire": 10 * time.Millisecond,
		"4-wire-a": 10 * time.Millisecond, "4-wire-b": 10 * time.Millisecond, "i2c": 10 * time.Millisecond,
	} {
		cfg := parse(t, fmt.Sprintf("%stype = \"emulator\"\nemulate = %q\npace = %q", smallRA8816, bus, pace))
		link, err := panel.Claim("test", cfg.Panel, cfg.Bus)
		must(t, err)
		link.Bus.Wait(time.Second)
		before := link.Emulator.Now()
		must(t, link.Bus.Write(true, make([]byte, 10)))
		if each := (link.Emulator.Now() - before) / 10; each < pace || each > pace+pace/10 {
			t.Errorf("%s: a byte takes %v, want %v", bus, each, pace)
		}
	}
}
