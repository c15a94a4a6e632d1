package emu_test

import (
	"fmt"
	"log"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
)

// A driver draws a dot on an emulated module. Then the host breaks a rule of the
// datasheet, and the module reports it.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	module, err := emu.New(emu.Config{Chip: "ra8835a", Width: 320, Height: 240, Clock: 10e6})
	check(err)

	chip, err := chips.Lookup("ra8835a")
	check(err)
	panel := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 10e6}
	bus, err := gpio.NewParallel(module, gpio.ParallelConfig{
		Wired: gpio.Data | gpio.RS | gpio.WR | gpio.CS | gpio.Reset, Timing: ra8835.BusTiming(panel),
	})
	check(err)
	lcd, err := ra8835.New(chips.Port{Bus: bus, Reset: bus.Reset}, panel)
	check(err)
	check(lcd.Init())

	picture := chips.NewBitmap(panel.Width, panel.Height)
	picture.SetDot(100, 50, true)
	check(lcd.Draw(picture, nil))
	fmt.Println("the dot is on:", module.Glass().GrayAt(100, 50).Y == 0)
	fmt.Println("violations:", len(module.Violations()))

	check(bus.Write(true, []byte{0x80}))
	for _, v := range module.Violations() {
		fmt.Printf("%v: %s\n", v.Kind, v.Text)
	}
	// Output:
	// the dot is on: true
	// violations: 0
	// unknown: there is no command 80h
}
