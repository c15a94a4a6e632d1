package fbdev_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"raiofb/fbdev"
)

// A plain file as the framebuffer. OpenModule and OpenDevice give frames in the same way.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	folder, err := os.MkdirTemp("", "fbdev")
	check(err)
	defer func() { check(os.RemoveAll(folder)) }()
	path := filepath.Join(folder, "screen")

	// The file is missing, so OpenFile makes a white one.
	source, err := fbdev.OpenFile(path, 128, 64, fbdev.RGB565(), 20*time.Millisecond)
	check(err)
	frame, err := source.Next(context.Background())
	check(err)
	fmt.Printf("first frame: %d <= y < %d\n", frame.Top, frame.Bottom)

	// A program makes the first pixel of row 10 black.
	program, err := os.OpenFile(path, os.O_WRONLY, 0)
	check(err)
	_, err = program.WriteAt([]byte{0, 0}, int64(10*frame.Stride))
	check(err)
	check(program.Close())

	frame, err = source.Next(context.Background())
	check(err)
	fmt.Printf("next frame: %d <= y < %d\n", frame.Top, frame.Bottom)
	check(source.Close())
	// Output:
	// first frame: 0 <= y < 64
	// next frame: 10 <= y < 11
}
