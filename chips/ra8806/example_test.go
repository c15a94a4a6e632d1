package ra8806_test

import (
	"fmt"
	"log"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8806"
	"raiofb/gpio"
)

// A picture and a key press, on an emulated module.
// For a real one, the lines come from gpio.OpenChardev.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	chip, err := chips.Lookup("ra8806")
	check(err)
	panel := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 8e6, Keypad: chips.Matrix{Outs: 4, Ins: 8}}
	lines, err := emu.New(emu.Config{Chip: chip.Name, Width: panel.Width, Height: panel.Height, Clock: panel.Clock})
	check(err)
	bus, err := gpio.NewParallel(lines, gpio.ParallelConfig{
		Wired: gpio.Data | gpio.RS | gpio.WR | gpio.RD | gpio.CS | gpio.Reset, Reads: true, Timing: ra8806.BusTiming(panel),
	})
	check(err)
	lcd, err := ra8806.New(chips.Port{Bus: bus, Reader: bus, Reset: bus.Reset}, panel)
	check(err)
	check(lcd.Init())

	picture := chips.NewBitmap(panel.Width, panel.Height)
	picture.SetDot(100, 50, true)
	check(lcd.Draw(picture, nil))
	fmt.Println("the dot is on:", lines.Glass().GrayAt(100, 50).Y == 0)

	check(lines.SetKey(1, 2, true))
	bus.Wait(2 * ra8806.KeyScan(panel).Debounce)
	input, err := lcd.Poll()
	check(err)
	fmt.Println("the key is held:", input.Keys == chips.Key(1, 2))
	// Output:
	// the dot is on: true
	// the key is held: true
}
