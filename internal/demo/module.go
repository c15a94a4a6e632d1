package demo

import (
	"image"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/input"
	"raiofb/internal/mono"
	"raiofb/uinput"
)

// UsualSize returns the size of a glass that the chip is commonly sold with.
func UsualSize(chip chips.Variant) image.Point {
	return image.Pt(min(chip.MaxWidth, 320), min(chip.MaxHeight, 240))
}

// Config builds a module with every feature that its chip supports (keys, touch and contrast),
// and a backlight on a GPIO line.
func Config(spec chips.Panel) (*config.Config, error) {
	chip := spec.Chip
	cfg := &config.Config{
		Name: "demo", Picture: mono.Options{Width: spec.Width, Height: spec.Height, Gray: spec.Gray},
		Backlight: config.Level{Present: true, Percent: 100},
	}
	spec.LightSleep = chip.DCInSleep
	if len(chip.Contrast) != 0 {
		spec.Contrast = chip.Contrast[0]
		cfg.Contrast = config.Level{Present: true, Percent: 50}
	}
	if len(chip.Keypads) != 0 {
		keymap, err := keymap()
		if err != nil {
			return nil, err
		}
		spec.Keypad = chip.Keypads[len(chip.Keypads)-1]
		cfg.Keypad = &config.Keypad{Map: keymap}
	}
	spec.Touch = chip.Touch
	if spec.Touch {
		cfg.Touch = new(input.Edges{Left: 32, Right: 992, Top: 32, Bottom: 992}.Calibration(spec.Width, spec.Height))
	}
	cfg.Panel = spec
	cfg.Bus = config.EmulatedBus(spec, cfg.HasInput())
	cfg.Bus.Wired |= gpio.Backlight
	return cfg, nil
}

// keymap returns a 4x4 map, which fits the matrix of every chip.
func keymap() (m input.Keymap, err error) {
	for out, row := range [][]string{
		{"1", "2", "3", "ESC"},
		{"4", "5", "6", "UP"},
		{"7", "8", "9", "DOWN"},
		{"LEFT", "0", "RIGHT", "ENTER"},
	} {
		for in, name := range row {
			m.Keys[out][in], err = uinput.ParseKey(name)
			if err != nil {
				return m, err
			}
		}
	}
	return m, nil
}
