package ra8835_test

import (
	"fmt"
	"log"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
)

// This example draws a dot on an emulated module. For a real one, the lines come from
// gpio.OpenChardev.
func Example() {
	chip, err := chips.Lookup("ra8835a")
	if err != nil {
		log.Fatal(err)
	}
	panel := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 10e6}
	lines, err := emu.New(emu.Config{Chip: chip.Name, Width: panel.Width, Height: panel.Height, Clock: panel.Clock})
	if err != nil {
		log.Fatal(err)
	}
	bus, err := gpio.NewParallel(lines, gpio.ParallelConfig{
		Wired:  gpio.Data | gpio.RS | gpio.WR | gpio.CS | gpio.Reset,
		Timing: ra8835.BusTiming(panel),
	})
	if err != nil {
		log.Fatal(err)
	}
	lcd, err := ra8835.New(chips.Port{Bus: bus, Reset: bus.Reset}, panel)
	if err != nil {
		log.Fatal(err)
	}
	if err := lcd.Init(); err != nil {
		log.Fatal(err)
	}

	picture := chips.NewBitmap(panel.Width, panel.Height)
	picture.SetDot(100, 50, true)
	if err := lcd.Draw(picture, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println("the dot is on:", lines.Glass().GrayAt(100, 50).Y == 0)
	// Output:
	// the dot is on: true
}

func ExampleCheck() {
	chip, err := chips.Lookup("ra8835a")
	if err != nil {
		log.Fatal(err)
	}
	panel := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 10e6}
	rate, err := ra8835.Check(panel)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f Hz\n", rate)

	panel.Memory = 8 << 10
	_, err = ra8835.Check(panel)
	fmt.Println(err)
	// Output:
	// 70 Hz
	// display memory is 8, 16, 32 or 64 KB, and must hold the 9600 bytes of a 320x240 picture; the nearest is 16KB
}
