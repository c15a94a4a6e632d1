package ra8803_test

import (
	"fmt"
	"log"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8803"
	"raiofb/gpio"
)

// A picture and a touch, on an emulated module.
// For a real one, the lines come from gpio.OpenChardev.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	chip, err := chips.Lookup("ra8803")
	check(err)
	panel := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 8e6, Touch: true}
	lines, err := emu.New(emu.Config{Chip: chip.Name, Width: panel.Width, Height: panel.Height, Clock: panel.Clock})
	check(err)
	bus, err := gpio.NewParallel(lines, gpio.ParallelConfig{
		Wired: gpio.Data | gpio.RS | gpio.WR | gpio.RD | gpio.CS | gpio.Reset, Reads: true, Timing: ra8803.BusTiming(panel),
	})
	check(err)
	lcd, err := ra8803.New(chips.Port{Bus: bus, Reader: bus, Reset: bus.Reset}, panel)
	check(err)
	check(lcd.Init())

	picture := chips.NewBitmap(panel.Width, panel.Height)
	picture.SetDot(100, 50, true)
	check(lcd.Draw(picture, nil))
	fmt.Println("the dot is on:", lines.Glass().GrayAt(100, 50).Y == 0)

	check(lines.Touch(300, 700))
	input, err := lcd.Poll()
	check(err)
	fmt.Println("the panel is touched:", input.Touched)
	// Output:
	// the dot is on: true
	// the panel is touched: true
}
