package raiofb_test

import (
	"fmt"
	"image"
	"log"

	"raiofb"
)

// This config names an emulated panel. A real one has pins in its place.
func Example() {
	screen, err := raiofb.Open("testdata/emulated.toml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(screen.Bounds())
	blackSquare := image.NewGray(image.Rect(0, 0, 50, 50))
	if err := screen.Draw(blackSquare); err != nil {
		log.Fatal(err)
	}
	if err := screen.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: (0,0)-(240,320)
}
