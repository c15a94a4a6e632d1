package ra8816_test

import (
	"fmt"
	"log"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8816"
	"raiofb/gpio"
)

// A picture and an icon, by a 3-wire bus, on an emulated module.
// For a real one, the lines come from gpio.OpenChardev.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	chip, err := chips.Lookup("ra8816")
	check(err)
	panel := chips.Panel{Chip: chip, Width: 128, Height: 64, Clock: chip.OwnClock, Bus: gpio.ThreeWire}
	lines, err := emu.New(emu.Config{Chip: chip.Name, Width: panel.Width, Height: panel.Height, Clock: panel.Clock, Bus: panel.Bus})
	check(err)
	bus, err := gpio.NewSerial(lines, gpio.SerialConfig{
		Protocol: panel.Bus, Wired: gpio.SCK | gpio.SDA | gpio.CS | gpio.Reset, Timing: ra8816.BusTiming(panel),
	})
	check(err)
	lcd, err := ra8816.New(chips.Port{Bus: bus, Reset: bus.Reset}, panel)
	check(err)
	check(lcd.Init())

	picture := chips.NewBitmap(panel.Width, panel.Height)
	picture.SetDot(100, 50, true)
	check(lcd.Draw(picture, nil))
	fmt.Println("the dot is on:", lines.Glass().GrayAt(100, 50).Y == 0)

	check(lcd.SetIcon(7, true))
	fmt.Println("the icon is on:", lines.State().Icons[7])
	// Output:
	// the dot is on: true
	// the icon is on: true
}
