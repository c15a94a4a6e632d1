// Command ring draws on an RA8816 with no bus behind it, for the benchmark to run in
// QEMU. Two system calls around each series of frames make the plugin print its count.
package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"raiofb/tests/workloads"
)

func main() {
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	for _, name := range os.Args[1:] {
		for _, ring := range []bool{false, true} {
			if err := measure(name, ring); err != nil {
				fmt.Fprintln(os.Stderr, "ring:", err)
				os.Exit(1)
			}
		}
	}
}

func load(name string) (workloads.Frames, error) {
	if name != "keystrokes" {
		return workloads.Load(name)
	}
	frames, err := workloads.Load("typing")
	if err != nil {
		return nil, err
	}
	return frames[:16], nil // while the cursor is within the glass
}

// measure prints the number of frames that are counted.
func measure(name string, ring bool) error {
	spec, err := workloads.Spec("ra8816", 128, 64)
	if err != nil {
		return err
	}
	spec.ScrollOffset = ring
	frames, err := load(name)
	if err != nil {
		return err
	}
	frames = frames.Crop(spec.Width, spec.Height)
	d, err := workloads.Driver(spec, &workloads.Counter{})
	if err != nil {
		return err
	}
	if err := d.Draw(frames[0], nil); err != nil {
		return err
	}
	fmt.Println(len(frames) - 1)
	os.Getppid()
	defer os.Getppid()
	for _, b := range frames[1:] {
		if err := d.Draw(b, nil); err != nil {
			return err
		}
	}
	return nil
}
