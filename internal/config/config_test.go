package config

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/calibration"
	"raiofb/internal/input"
	"raiofb/internal/mono"
)

const plain = `[panel]
chip = "ra8835a"
size = "320x240"
clock = "10MHz"

[bus]
type = "8080"
data = [4, 17, 18, 27, 22, 23, 24, 25]
rs = 5
wr = 6
cs = 13
reset = 16
`

// withKeys has 16 lines.
var withKeys = edit(plain, "ra8835a", "ra8806") + "rd = 12\n[keypad]\nmatrix = \"4x8\"\nkeys = [[\"KEY_ENTER\", \"KEY_A\"]]\n"

// serial has 8 lines.
const serial = "[panel]\nchip = \"ra8816\"\nsize = \"144x65\"\n[bus]\ntype = \"3-wire\"\nsck = 17\nsda = 27\ncs = 13\n"

func edit(text string, pairs ...string) string {
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			panic("no " + pairs[i] + " to replace")
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return text
}

func parse(t *testing.T, text string) *Config {
	t.Helper()
	c, err := Parse("/etc/raiofb/lcd.toml", strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return c
}

func TestPlainConfig(t *testing.T) {
	c := parse(t, plain)
	pins := gpio.Pins{1: 4, 2: 17, 4: 18, 8: 27, 16: 22, 32: 23, 64: 24, 128: 25, gpio.RS: 5, gpio.WR: 6, gpio.CS: 13, gpio.Reset: 16}
	if p := c.Panel; p.Chip.Name != "ra8835a" || p.Width != 320 || p.Height != 240 || p.Clock != 10e6 || p.Memory != 32768 || !p.LightSleep {
		t.Errorf("panel: %+v", p)
	}
	if !reflect.DeepEqual(c.Bus, Bus{Pins: pins, Wired: pins.Wired()}) {
		t.Errorf("bus: %+v", c.Bus)
	}
	if c.Name != "lcd" || c.Framebuffer.Source != Module || c.HasInput() || c.Viewer.Enabled || !c.Repair.Enabled || c.OnStop != StopOff {
		t.Errorf("defaults: %+v", c)
	}
}

func TestSavedAsPeopleDo(t *testing.T) {
	encode := func(e interface{ String(string) (string, error) }, text string) string {
		out, err := e.String(text)
		if err != nil {
			t.Fatal(err)
		}
		return out
	}
	want := parse(t, withKeys)
	for name, text := range map[string]string{
		"bom":       "\ufeff" + withKeys,
		"utf-16le":  encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(), edit(withKeys, "320x", "320×")),
		"utf-16be":  encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder(), withKeys),
		"crlf":      strings.ReplaceAll(withKeys, "\n", "\r\n"),
		"code page": encode(charmap.Windows1252.NewEncoder(), "# Anzeige für die Tür, 20 °C\n"+withKeys),
		"upper":     strings.ToUpper(withKeys),
		"lower":     strings.ToLower(withKeys),
		"size X":    edit(withKeys, "320x240", "320 X 240"),
		"size ×":    edit(withKeys, "320x240", "320×240"),
		"size *":    edit(withKeys, "320x240", "320*240"),
		"mhz":       edit(withKeys, "10MHz", "10 mhz"),
		"comma":     edit(withKeys, "10MHz", "10,0 MHz"),
		"khz":       edit(withKeys, "10MHz", "10000 kHz"),
		"hz":        edit(withKeys, `"10MHz"`, "10_000_000"),
		"bare 8080": edit(withKeys, `"8080"`, "8080"),
		"pins":      edit(withKeys, "rs = 5", `rs = "GPIO5"`, "wr = 6", `wr = "bcm 6"`, "[4,", `["gpio_4",`),
		"keys":      edit(withKeys, "KEY_ENTER", "enter", "KEY_A", " A "),
		"cr":        strings.ReplaceAll(withKeys, "\n", "\r"),
		"dos end":   withKeys + "\x1a",
		"web page":  edit(strings.ReplaceAll(withKeys, " ", "\u00a0"), `"320x240"`, "“320x240”"),
		"no quotes": edit(withKeys, `"320x240"`, "320 x 240 # dots", `"10MHz"`, "10,0 MHz", "rs = 5", "rs = GPIO5"),
	} {
		got := parse(t, text)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives\n%s", name, got)
		}
	}
	if c := parse(t, plain+"[picture]\ninvert = True\n"); !c.Picture.Invert {
		t.Errorf("True gives\n%s", c)
	}
}

func TestAWrongBusTypeIsOneMistake(t *testing.T) {
	_, err := Parse("lcd.toml", strings.NewReader(edit(withKeys, "8080", "8008")))
	if err == nil || !strings.HasPrefix(err.Error(), "lcd.toml:7: ") || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v", err)
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct {
		text string
		line int
		want string
	}{
		{edit(plain, "clock =", "clok ="), 4, `did you mean clock\?`},
		{edit(plain, "[bus]", "[buss]"), 6, `did you mean bus\?`},
		{edit(plain, "ra8835a", "ra8853a"), 2, `did you mean ra8835a\?`},
		{plain + "rotate = 90\n", 13, `belongs in \[picture\]`},
		{edit(plain, "wr = 6", "wr = 17"), 10, `pin 17 .* already D1 on line 8`},
		{edit(plain, "24, 25]", "24,\n 4]"), 9, `pin 4 is given for D7`},
		{plain + "[backlight]\npin = 5\n", 14, `already RS`},
		{edit(plain, "wr = 6\n", ""), 6, `needs wr`},
		{edit(plain, "24, 25", "24"), 8, `7 pins`},
		{edit(plain, ", 22, 23, 24, 25", ""), 8, `4`},
		{edit(plain, "320x240", "800x240"), 3, `nearest is 640x240`},
		{edit(plain, "10MHz", "30MHz"), 4, `nearest is 18MHz`},
		{edit(plain, "10MHz", "1MHz"), 4, `frame_rate = `},
		{edit(plain, `"10MHz"`, "10"), 4, `unit`},
		{edit(plain, `"320x240"`, `"320x240`), 3, `size = .*320x240`},
		{edit(plain, "rs = 5", "rs = 5 wr = 7"), 9, `rs = 5 wr = 7`},
		{edit(plain, "rs = 5", "rs = GPIO5\nrs = 7"), 10, `rs is already`},
		{edit(plain, "rs = 5", "rs = 5 7"), 9, `5 7`},
		{edit(plain, `clock = "10MHz"`, ""), 1, `needs clock`},
		{edit(plain, `"8080"`, `"spi"`), 7, `one of 8080, 6800`},
		{edit(plain, `"8080"`, `"i2c"`), 7, `ra8835a.*i2c`},
		{edit(plain, `"8080"`, `"6800"`), 10, `its strobe is e`},
		{edit(plain, "[bus]", "gray = true\n[bus]"), 6, `gray`},
		{edit(plain, "[bus]", "no_snow = true\n[bus]"), 6, `give rd`},
		{plain + "busy = 20\n", 13, `no BUSY pin`},
		{plain + "reads = true\n", 13, `need the rd line`},
		{plain + "RS = 7\n", 13, `already set on line 9`},
		{plain + "[touch]\n", 13, `no touch`},
		{plain + "[contrast]\nlevel = 40\n", 13, `potentiometer`},
		{plain + "[lcd_power]\nbias = \"1/9\"\n", 13, `does not make the voltages`},
		{plain + "[picture]\nrotate = -90\n", 14, `one of 0, 90`},
		{plain + "[sleep]\nafter = 60\n", 14, `unit`},
		{plain + "[viewer]\nlisten = \"localhost\"\n", 14, `port`},
		{plain + "[assume]\nnibble_order = \"low-first\"\n", 14, `unknown key`},
		{edit(withKeys, "rd = 12\n", ""), 13, `give rd in \[bus\].*3\.3 V`},
		{edit(withKeys, "KEY_ENTER", "KEY_ENTRE"), 16, `did you mean KEY_ENTER\?`},
		{edit(withKeys, "4x8", "5x8"), 15, `5x8`},
		{edit(withKeys, `"KEY_A"]]`, "\"KEY_A\"], [], [], [],\n[\"KEY_B\"]]"), 17, `only 4 output lines`},
		{withKeys + "[keypad.long]\nKEY_B = \"KEY_C\"\n", 18, `not in keys`},
		{withKeys + "[contrast]\nby = \"dac\"\n", 18, `dac`},
		{withKeys + "[contrast]\nby = \"none\"\nlevel = 40\n", 19, `level has no effect with by = "none"`},
		{edit(withKeys, "ra8806", "ra8803", "4x8", "8x8") + "[contrast]\nby = \"pwm\"\n", 18, `by dac`},
		{serial + "[contrast]\nby = \"none\"\n", 10, `always sets the contrast`},
		{withKeys + "[pins]\nio0 = \"output\"\n", 17, `pins`},
		{serial + "[keypad]\nkeys = [[\"A\"]]\n", 9, `give reads = true`},
		{serial + "wr = 6\n", 9, `not a line of the 3-wire bus`},
		{edit(serial, "144x65", "144x80"), 3, `144x64`},
		{"", 1, `needs chip`},
		{plain + strings.Repeat("# filler\n", 8000), 1, `longer than 64 KB`},
	} {
		_, err := Parse("lcd.toml", strings.NewReader(c.text))
		if pattern := fmt.Sprintf(`(?m)^lcd\.toml:%d: .*%s`, c.line, c.want); err == nil || !regexp.MustCompile(pattern).MatchString(err.Error()) {
			t.Errorf("got %v\nwant %s, for:\n%.400s", err, pattern, c.text)
		}
	}
}

func TestReadsAreNeverImplied(t *testing.T) {
	motorola := edit(plain, `"8080"`, `"6800"`, "wr = 6", "e = 6\nrw = 12")
	fourWire := edit(serial, "3-wire", "4-wire-b", "sda", "sdi")
	for text, want := range map[string]bool{
		plain: false, plain + "rd = 12": true, plain + "rd = 12\nreads = false": false,
		motorola: false, motorola + "reads = true": true,
		serial: false, serial + "reads = true": true,
		fourWire: false, fourWire + "sdo = 22": true,
	} {
		if got := parse(t, text).Bus.Reads; got != want {
			t.Errorf("reads = %v for:\n%s", got, text)
		}
	}
}

// everything uses each table that an RA8816 can have.
const everything = serial + `reads = true
pace = "1ms"
[contrast]
level = "30%"
invert = true
[backlight]
pin = 26
invert = true
[lcd_power]
supply = "vlcd+vref"
bias = "1/7"
ratio = 5.5
current = 3
[keypad]
keys = [["A"]]
scan = "auto"
[keypad.long]
B = "POWER"
[pins]
io1 = "B"
io7 = "output"
[sleep]
after = "5m"
deep = false
[repair]
reset_every = "1h"
[console]
mode = "login"
tty = 8
[control]
socket = "lcd.sock"
[assume]
serial_header = "rs-rw"
`

func TestEverything(t *testing.T) {
	c := parse(t, everything)
	want := chips.Panel{
		Chip: c.Panel.Chip, Width: 144, Height: 64, Clock: 55000, Bus: gpio.ThreeWire, LightSleep: true, Contrast: chips.ChipRegister,
		Power:  chips.Power{Supply: chips.ExternalVLCDAndVREF, Bias: 7, Ratio: 5.5, BoosterDivide: 2, Current: 3},
		Keypad: chips.Matrix{Outs: 4, Ins: 5}, AutoKeys: true, KeyPins: 0x02, OutputPins: 0x80, Assume: map[string]int{"serial_header": 1},
	}
	if !reflect.DeepEqual(c.Panel, want) {
		t.Errorf("panel: %+v\nwant %+v", c.Panel, want)
	}
	const keyB, keyPower = 48, 116
	got := []any{c.Contrast.Drive(c.Contrast.Percent), c.Bus.Pins[gpio.Backlight], c.Bus.BacklightLow, c.Bus.Pace, int(c.Keypad.Map.Pins[1]),
		int(c.Keypad.Map.Long[keyB]), c.Sleep.After, c.Repair.ResetEvery, c.Console.TTY, c.Control.Socket}
	if want := []any{0.7, 26, true, time.Millisecond, keyB, keyPower, 5 * time.Minute, time.Hour, 8, "/etc/raiofb/lcd.sock"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheRA8816ScansByItselfUnlessToldOtherwise(t *testing.T) {
	for setting, want := range map[string]bool{"": true, `scan = "auto"`: true, `scan = "manual"`: false} {
		c := parse(t, serial+"reads = true\n[keypad]\nkeys = [[\"A\"]]\n"+setting)
		if c.Panel.AutoKeys != want {
			t.Errorf("%q: AutoKeys is %v", setting, c.Panel.AutoKeys)
		}
	}
}

func TestSavedCalibrationWins(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved")
	c := parse(t, withKeys+fmt.Sprintf("[touch]\ncalibration = %q\nmatrix = [1, 0, 0, 0, 1, 0]", path))
	own, stored := input.Calibration{1, 0, 0, 0, 1, 0}, input.Calibration{0.5, 0, 3, 0, 0.25, 4}
	if got, saved, err := c.Calibration(); got != own || saved || err != nil {
		t.Errorf("with no file: %v, %v, %v", got, saved, err)
	}
	if err := calibration.Save(path, stored); err != nil {
		t.Fatal(err)
	}
	if got, saved, err := c.Calibration(); got != stored || !saved || err != nil {
		t.Errorf("with a file: %v, %v, %v", got, saved, err)
	}
	if err := os.WriteFile(path, []byte("junk"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, saved, err := c.Calibration(); got != own || saved || err == nil {
		t.Errorf("with a damaged file: %v, %v, %v", got, saved, err)
	}
}

// Every key that the loader knows is in the reference.
func TestReferenceIsComplete(t *testing.T) {
	reference, err := os.ReadFile("../../docs/config.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{plain, everything, withKeys + "[touch]\n[contrast]\n[backlight]\npin = 26\n"} {
		rep := &report{}
		root := &table{node: parseDocument([]byte(text), rep), report: rep}
		new(Config).read(root, "/")
		for _, table := range root.children {
			_, section, _ := strings.Cut(string(reference), "\n## "+table.name+"\n")
			section, _, _ = strings.Cut(section, "\n## ")
			for _, key := range table.known {
				if elsewhere := table.name == "assume" || table.name == "pins" || key == "long"; !elsewhere && !strings.Contains(section, "`"+key+"`") {
					t.Errorf("%s in [%s] is not documented", key, table.name)
				}
			}
		}
	}
}

// Any input gives errors with their lines, or a config whose printed settings
// mean the same.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		plain, withKeys + "[touch]\nswap = true\n[contrast]\npwm_rate = \"2kHz\"", everything, "[[panel]]", "panel.chip.x = {a = [[1], {b = 2}]}",
		"[panel]\nchip='ra8803'\nsize='640x240'\n[bus]\ntype='emulator'\nbits=4\n[framebuffer]\nsource='device'\npath='/dev/fb0'\ncrop='9x9+1+1'",
		"[panel]\nchip='ra8816'\nsize='16x33'\n[bus]\ntype='i2c'\ni2c=1\naddress=0x1f", "\xff\xfe[\x00", strings.Repeat("[", 500),
	} {
		f.Add(seed)
	}
	placed := regexp.MustCompile(`^/etc/raiofb/lcd\.toml:[1-9]\d*: `)
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Parse("/etc/raiofb/lcd.toml", strings.NewReader(text))
		if err != nil {
			if !placed.MatchString(err.Error()) {
				t.Fatalf("an error with no line: %v", err)
			}
			return
		}
		again := parse(t, c.String())
		again.Console.fontLine = c.Console.fontLine
		again.effective = c.effective
		if !reflect.DeepEqual(again, c) {
			t.Fatalf("printed as\n%s\nit becomes %+v\nand was %+v", c, again, c)
		}
	})
}

func TestDitherMeansTheSameOnEverySource(t *testing.T) {
	for _, source := range []string{`source = "module"`, "source = \"device\"\npath = \"/dev/fb0\"", "source = \"file\"\npath = \"/run/a\""} {
		for line, want := range map[string]mono.Dither{
			``: mono.Auto, `dither = "auto"`: mono.Auto, `dither = "ordered"`: mono.Ordered,
			`dither = "threshold"`: mono.Threshold, `dither = "console"`: mono.Console,
		} {
			c := parse(t, plain+"[framebuffer]\n"+source+"\n[picture]\n"+line+"\n")
			if c.Picture.Dither != want {
				t.Errorf("%q with %q gives dither %d, want %d", line, source, c.Picture.Dither, want)
			}
			wantSameWhenPrinted(t, c)
		}
	}
}
