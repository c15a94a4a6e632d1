package uinput_test

import (
	"fmt"
	"log"
	"time"

	"raiofb/uinput"
)

func ExampleParseKey() {
	for _, name := range []string{"KEY_ENTER", "esc", "btn_left", "any"} {
		key, err := uinput.ParseKey(name)
		if err != nil {
			fmt.Println(err)
			continue
		}
		fmt.Printf("%v is code %d\n", key, key)
	}
	// Output:
	// KEY_ENTER is code 28
	// KEY_ESC is code 1
	// BTN_LEFT is code 272
	// unknown key "any"
}

// A keyboard with one key, which is pressed and released. This needs write access to
// /dev/uinput.
func ExampleNewKeyboard() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	enter, err := uinput.ParseKey("KEY_ENTER")
	check(err)
	repeat := uinput.Repeat{Delay: 500 * time.Millisecond, Period: 100 * time.Millisecond}
	keyboard, err := uinput.NewKeyboard("front panel", []uinput.Key{enter}, repeat)
	check(err)

	time.Sleep(time.Second) // programs miss the events that come before they open the device
	check(keyboard.Key(enter, true))
	check(keyboard.Key(enter, false))
	check(keyboard.Close())
}
