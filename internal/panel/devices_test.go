package panel

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"strings"
	"testing"

	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
)

// fakeKernel has an emulated module behind each of its devices, and notes what is done to them.
type fakeKernel struct {
	module      *emu.Panel
	noRegisters error
	pins        gpio.Pins
	calls       []string
	lastDriven  string // the device
}

type fakeDevice struct {
	*emu.Panel
	kernel *fakeKernel
	name   string
}

func (k *fakeKernel) open(name string, args ...any) fakeDevice {
	k.calls = append(k.calls, fmt.Sprint("open ", name, args))
	return fakeDevice{k.module, k, name}
}

func (k *fakeKernel) openI2C(path, consumer string, addresses ...int) (i2cDevice, error) {
	return k.open("i2c", path, consumer, addresses), nil
}

func (k *fakeKernel) openChardev(chip, consumer string, pins gpio.Pins) (chardev, error) {
	k.pins = pins
	return k.open("lines", chip, consumer), nil
}

func (d fakeDevice) openRegisters() (lineDevice, error) {
	if d.kernel.noRegisters != nil {
		return nil, d.kernel.noRegisters
	}
	return d.kernel.open("memory"), nil
}

func (d fakeDevice) String() string { return d.name }

func (d fakeDevice) Drive(mask, levels gpio.Signals) error {
	d.kernel.lastDriven = d.name
	return d.Panel.Drive(mask, levels)
}

func (d fakeDevice) Close() error {
	d.kernel.calls = append(d.kernel.calls, "close "+d.name)
	return nil
}

func (k *fakeKernel) claim(t *testing.T, module emu.Config, bus string) (*Link, error) {
	t.Helper()
	text := fmt.Sprintf("[panel]\nchip = %q\nsize = \"128x32\"\nclock = \"%dHz\"\n[bus]\n%s", module.Chip, module.Clock, bus)
	cfg, err := config.Parse("lcd.toml", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	module.Width, module.Height = 128, 32
	k.module, err = emu.New(module)
	if err != nil {
		t.Fatal(err)
	}
	return claimDevices(k, "hall", cfg.Panel, cfg.Bus)
}

func (k *fakeKernel) wantCalls(t *testing.T, want string) {
	t.Helper()
	if got := strings.Join(k.calls, ", "); got != want {
		t.Errorf("the calls are %s\nwant %s", got, want)
	}
}

const nibbleBus = "type = \"8080\"\ndata = [4, 17, 18, 27]\nrs = 16\nwr = 6\n"

var ra8806 = emu.Config{Chip: "ra8806", Clock: 8e6, BusBits: 4}

func TestAccessChoosesTheDevice(t *testing.T) {
	const lines, both = "open lines[gpiochip2 raiofb hall], close lines", "open lines[gpiochip2 raiofb hall], open memory[], close memory, close lines"
	for _, c := range []struct {
		access              string
		noRegisters         error
		driven, calls, says string
	}{
		{"auto", nil, "memory", both, "registers memory"},
		{"registers", nil, "memory", both, "registers memory"},
		{"chardev", nil, "lines", lines, "character device lines"},
		{"auto", errors.ErrUnsupported, "lines", lines, "character device lines"},
		{"auto", fs.ErrPermission, "lines", lines, "character device lines, as the faster registers cannot be used (permission denied)"},
		{"registers", fs.ErrPermission, "", lines, `permission denied; access = "auto" would use the character device`},
	} {
		k := &fakeKernel{noRegisters: c.noRegisters}
		link, err := k.claim(t, ra8806, fmt.Sprintf("%sgpiochip = \"gpiochip2\"\naccess = %q", nibbleBus, c.access))
		says := fmt.Sprint(err)
		if err == nil {
			says = link.Access
			if err := errors.Join(link.Close(), link.Close()); err != nil {
				t.Error(err)
			}
		}
		if says != c.says || k.lastDriven != c.driven {
			t.Errorf("%s, %v: it drives %q, and says %s", c.access, c.noRegisters, k.lastDriven, says)
		}
		k.wantCalls(t, c.calls)
	}
}

func TestEachPinReachesTheKernelAndThePort(t *testing.T) {
	k := &fakeKernel{}
	link, err := k.claim(t, ra8806, nibbleBus+"rd = 12\ncs = 13\nreset = 5\ndir = 19\nbusy = 20\nint = 21")
	if err != nil {
		t.Fatal(err)
	}
	want := gpio.Pins{
		1: 4, 2: 17, 4: 18, 8: 27, gpio.RS: 16, gpio.WR: 6, gpio.RD: 12,
		gpio.CS: 13, gpio.Reset: 5, gpio.Dir: 19, gpio.Busy: 20, gpio.Int: 21,
	}
	if !maps.Equal(k.pins, want) {
		t.Errorf("the pins are %v, want %v", k.pins, want)
	}
	if link.Interrupts != k.module.Interrupts() || link.Port.Now == nil || link.Port.Busy == nil {
		t.Fatalf("it lacks interrupts, a clock or BUSY: %+v", link)
	}
	for _, high := range []bool{false, true} {
		err := k.module.Inject(emu.Stuck{Pin: gpio.Busy, High: high})
		got, senseErr := link.Port.Busy()
		if err := errors.Join(err, senseErr); err != nil || got != high {
			t.Errorf("BUSY is high: %v, want %v; %v", got, high, err)
		}
	}
}

// The straps 21 give the addresses 42 and 43 (RA8816 §6-1-2).
func TestI2CClaimsItsAddressesAndOnlyThePinsThatItHas(t *testing.T) {
	const adapter = "open i2c[/dev/i2c-3 raiofb hall [42 43]], "
	for more, calls := range map[string]string{
		"":          adapter + "close i2c",
		"reset = 5": adapter + "open lines[ raiofb hall], close lines, close i2c",
	} {
		k := &fakeKernel{}
		module := emu.Config{Chip: "ra8816", Clock: 45e3, Bus: gpio.BusI2C, Address: 21}
		link, err := k.claim(t, module, "type = \"i2c\"\ni2c = 3\naddress = 21\n"+more)
		if err != nil {
			t.Fatal(err)
		}
		if link.Access != "I2C /dev/i2c-3, addresses 0x2a and 0x2b" {
			t.Errorf("it says %s", link.Access)
		}
		if err := link.Close(); err != nil {
			t.Error(err)
		}
		k.wantCalls(t, calls)
	}
}
