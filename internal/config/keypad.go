package config

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/driver"
	"raiofb/internal/input"
	"raiofb/uinput"
)

// Keypad is what the keys mean.
type Keypad struct {
	Map    input.Keymap
	Repeat uinput.Repeat
}

const keysExample = `[["KEY_1", "KEY_2"], ["KEY_3", "KEY_4"]]`

func matrix() syntax[chips.Matrix] {
	return syntax[chips.Matrix]{func(text string) (chips.Matrix, error) {
		p, err := ParseSize(text)
		if err != nil || p.X > 8 || p.Y > 8 {
			return chips.Matrix{}, notA(text, `the size of a key matrix, such as "4x8"`)
		}
		return chips.Matrix{Outs: p.X, Ins: p.Y}, nil
	}, func(m chips.Matrix) string { return strconv.Quote(m.String()) }}
}

func (c *Config) readKeypad(t, pins *table) {
	k := &Keypad{}
	c.readPins(pins, &k.Map)
	if !t.present && c.Panel.KeyPins == 0 {
		return
	}
	c.Keypad = k
	if t.has("keys") || c.Panel.KeyPins == 0 {
		c.readMatrix(t, &k.Map)
	} else {
		t.refuse("needs keys, as in keys = "+keysExample, "matrix", "scan", "scan_rate", "debounce")
	}
	if value(t, "repeat", true, boolean()) {
		k.Repeat.Delay = value(t, "repeat_delay", 250*time.Millisecond, duration(10*time.Millisecond, 10*time.Second))
		k.Repeat.Period = value(t, "repeat_period", 33*time.Millisecond, duration(10*time.Millisecond, 10*time.Second))
	} else {
		t.refuse("has no effect with repeat = false", "repeat_delay", "repeat_period")
	}
	k.Map.LongAfter = value(t, "long_press", 600*time.Millisecond, duration(100*time.Millisecond, time.Minute))
	readLong(t.table("long"), &k.Map)
}

func (c *Config) readMatrix(t *table, keymap *input.Keymap) {
	largest := chips.Matrix{Outs: 8, Ins: 8}
	if sizes := c.Panel.Chip.Keypads; len(sizes) != 0 {
		largest = sizes[0]
	}
	c.Panel.Keypad = value(t, "matrix", largest, matrix())
	t.require("keys", keysExample)
	if n := t.get("keys"); n != nil {
		readGrid(t, n, c.Panel.Keypad, keymap)
	}
	scanRate, _ := optional(t, "scan_rate", rate())
	debounce, _ := optional(t, "debounce", duration(time.Microsecond, time.Minute))
	c.Panel.KeyScan = chips.KeyScan{Rate: float64(scanRate), Debounce: debounce}
	if c.Panel.Chip.ManualKeys {
		c.Panel.AutoKeys = value(t, "scan", true, choice([]string{"manual", "auto"}, false, true))
	} else {
		c.refuseUnsupported(t, "has one way to scan its keys", "scan")
	}
}

// recordKeyScan records the key timing that the chip will use. The panel must have passed the
// driver's check.
func (c *Config) recordKeyScan(t *table, family driver.Family) {
	if c.Panel.Keypad == (chips.Matrix{}) {
		return
	}
	c.KeyScan = family.KeyScan(c.Panel)
	t.comment("the keys are scanned at %.0f Hz, and debounced for %.1f ms", c.KeyScan.Rate, c.KeyScan.Debounce.Seconds()*1000)
}

// readPins reads the chip's general-purpose pins.
func (c *Config) readPins(t *table, keymap *input.Keymap) {
	const output = ^uinput.Key(0)
	use := keyName()
	use.parse = func(text string) (uinput.Key, error) {
		if normalize(text) == "output" {
			return output, nil
		}
		return keyName().parse(text)
	}
	use.format = func(key uinput.Key) string {
		if key == output {
			return `"output"`
		}
		return keyName().format(key)
	}
	for i := range keymap.Pins {
		switch key, _ := optional(t, "io"+strconv.Itoa(i), use); key {
		case 0:
		case output:
			c.Panel.OutputPins |= 1 << i
		default:
			c.Panel.KeyPins |= 1 << i
			keymap.Pins[i] = key
		}
	}
}

func readGrid(t *table, n *node, m chips.Matrix, keymap *input.Keymap) {
	before := len(t.report.problems)
	rows, _ := t.items("keys", n, "keys = "+keysExample)
	shown := "["
	for out, row := range rows {
		items, ok := t.items("each row of keys", row, "keys = "+keysExample)
		if !ok {
			return
		}
		if out >= m.Outs {
			t.report.add(row.line, "this is row %d of keys, but a %v matrix has only %d output lines", out+1, m, m.Outs)
			return
		}
		var names []string
		for in, item := range items {
			if in >= m.Ins {
				t.report.add(item.line, "this row has %d keys, but a %v matrix has only %d input lines", len(items), m, m.Ins)
				break
			}
			keymap.Keys[out][in], _ = scalar(t, "keys", item, keyName())
			names = append(names, keyName().format(keymap.Keys[out][in]))
		}
		shown += "\n  [" + strings.Join(names, ", ") + "],"
	}
	t.record("keys", shown+"\n]")
	if len(keymap.All()) == 0 && len(t.report.problems) == before {
		t.fail("keys", "keys names no key; write it as in keys = %s", keysExample)
	}
}

func readLong(t *table, keymap *input.Keymap) {
	short := keymap.All()
	for _, n := range t.node.items {
		n.used = true
		key, err := keyName().parse(n.name)
		long, ok := scalar(t, n.name, n, keyName())
		switch {
		case err != nil:
			t.report.add(n.line, "%v", err)
		case !slices.Contains(short, key):
			t.report.add(n.line, "%q has a long press, but is not in keys", n.name)
		case keymap.Long[key] != 0:
			t.report.add(n.line, "%v has a long press already", key)
		case ok && long != 0:
			if keymap.Long == nil {
				keymap.Long = map[uinput.Key]uinput.Key{}
			}
			keymap.Long[key] = long
			t.record(key.String(), keyName().format(long))
		}
	}
}
