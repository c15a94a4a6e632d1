package family_test

import (
	"fmt"
	"log"

	"raiofb/chips"
	"raiofb/chips/ra8835"
	"raiofb/gpio"
)

// The facts of an RA8835A give the names of its pins, and the faults that repair
// cannot cure on a wiring without reads.
func Example() {
	chip, err := chips.Lookup("ra8835a")
	if err != nil {
		log.Fatal(err)
	}
	panel := chips.Panel{Chip: chip, Width: 320, Height: 240, Clock: 10e6}
	facts := ra8835.Facts(chip)

	fmt.Println("RS is called", facts.PinNames(panel)[gpio.RS])
	for _, fault := range facts.Unhealed(panel, false) {
		fmt.Println("this wiring cannot heal", fault.What)
	}
	// Output:
	// RS is called A0
	// this wiring cannot heal a brown-out or an unplugged module
}
