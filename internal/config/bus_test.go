package config_test

import (
	"strings"
	"testing"
	"time"

	"raiofb/gpio"
	"raiofb/internal/config"
)

func parseBus(chip, bus string) (*config.Config, error) {
	return config.Parse("lcd.toml", strings.NewReader("[panel]\nchip = \""+chip+"\"\nsize = \"128x32\"\n[bus]\n"+bus))
}

// A read lets a 5 V module drive the host, so it happens only where it was asked for or is needed.
func TestWhenABusMayRead(t *testing.T) {
	const (
		parallel = "data = [4, 17, 18, 27]\nrs = 16\n"
		fourWire = "type = \"4-wire-b\"\nsck = 17\nsdi = 27\ncs = 13\n"
		emulated = "type = \"emulator\"\n"
		keypad   = "[keypad]\nkeys = [[\"A\"]]"
	)
	for bus, want := range map[string]bool{
		parallel + "type = \"8080\"\nwr = 6":                         false,
		parallel + "type = \"8080\"\nwr = 6\ndir = 19":               false,
		parallel + "type = \"8080\"\nwr = 6\nrd = 12":                true,
		parallel + "type = \"8080\"\nwr = 6\nrd = 12\nreads = false": false,
		parallel + "type = \"6800\"\ne = 6\nrw = 12":                 false,
		parallel + "type = \"6800\"\ne = 6\nrw = 12\nreads = true":   true,
		parallel + emulated + "wr = 6\nrd = 12":                      true,
		fourWire:                                                     false,
		fourWire + "sdo = 22":                                        true,
		emulated:                                                     false,
		emulated + keypad:                                            true,
	} {
		cfg, err := parseBus("ra8816", bus)
		if err != nil {
			t.Errorf("%q: %v", bus, err)
		} else if cfg.Bus.Reads != want {
			t.Errorf("%q: reads is %v", bus, cfg.Bus.Reads)
		}
	}
}

func TestTheLinesThatABusIsGiven(t *testing.T) {
	for bus, want := range map[string]gpio.Signals{
		"type = \"i2c\"\ni2c = 1\naddress = 0":                        0,
		"type = \"emulator\"\nbits = 4\ndir = 19":                     gpio.Nibble | gpio.RS | gpio.WR | gpio.CS | gpio.Reset | gpio.Dir,
		"type = \"emulator\"\ndata = [4, 17, 18, 27]\nrs = 1\nwr = 6": gpio.Nibble | gpio.RS | gpio.WR,
	} {
		cfg, err := parseBus("ra8816", bus)
		if err != nil {
			t.Errorf("%q: %v", bus, err)
		} else if cfg.Bus.Wired != want {
			t.Errorf("%q: it has %v, want %v", bus, cfg.Bus.Wired, want)
		}
	}
}

func TestABusThatWouldHaveToBeGuessedIsRefused(t *testing.T) {
	const parallel = "type = \"8080\"\ndata = [4, 17, 18, 27]\nrs = 16\nwr = 6\n"
	const serial = "type = \"emulator\"\nemulate = \"3-wire\"\n"
	for bus, says := range map[string]string{
		"type = \"i2c\"\ni2c = 1":                                        "address",
		"type = \"i2c\"\naddress = 0":                                    "i2c",
		"type = \"i2c\"\naddress = 0\ni2c = \"left\"":                    "an I2C adapter",
		"type = \"emulator\"\nreads = false\n[keypad]\nkeys = [[\"A\"]]": "has to read the chip",
		"type = \"8080\"":                                                "data",
		"type = \"8080\"\nrs = 16\nwr = 6":                               "data",
		"type = \"emulator\"\nrs = 16":                                   "wr",
		parallel + "pace = \"101us\"":                                    "pace",
		parallel + "graphics_pace = \"1us\"":                             "is for a serial bus",
		parallel + "register_pace = \"1us\"":                             "is for a serial bus",
		parallel + "clock_pace = \"1us\"":                                "is for a serial bus",
		"type = \"i2c\"\ni2c = 1\naddress = 9\nclock_pace = \"2us\"":     "the adapter's",
		serial + "clock_pace = \"101us\"":                                "clock_pace",
		serial + "graphics_pace = \"fast\"":                              "or \"datasheet\"",
		serial + "register_pace = \"11ms\"":                              "register_pace",
		parallel + "dir_read = \"high\"":                                 "needs dir",
		parallel + "bits = 4":                                            "is for type = \"emulator\"",
	} {
		if _, err := parseBus("ra8816", bus); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: got %v, want %q", bus, err, says)
		}
	}
}

func TestThePacesOfASerialBusAreReadAndPrinted(t *testing.T) {
	const keys = "pace = \"1ms\"\nregister_pace = \"2ms\"\ngraphics_pace = \"datasheet\"\nclock_pace = \"3us\"\n"
	cfg, err := parseBus("ra8816", "type = \"emulator\"\nemulate = \"4-wire-a\"\n"+keys)
	if err != nil {
		t.Fatal(err)
	}
	want := gpio.Paces{Register: 2 * time.Millisecond, Graphics: time.Nanosecond, Clock: 3 * time.Microsecond}
	if cfg.Panel.Paces != want || cfg.Bus.Pace != time.Millisecond {
		t.Errorf("the paces are %+v and %v", cfg.Panel.Paces, cfg.Bus.Pace)
	}
	if printed := strings.ReplaceAll(cfg.String(), "µ", "u"); !strings.Contains(printed, keys) {
		t.Errorf("the settings in effect are\n%s", printed)
	}
}
