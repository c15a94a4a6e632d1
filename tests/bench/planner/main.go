//go:build bench

// Command planner draws recordings with the RA8835A's driver on a bus that only counts,
// for the benchmark, which runs it in qemu-user with count.c. For each recording it prints
// its name, without the split screen and then with it, and brackets each frame but the
// first with two system calls that make the plugin print its count.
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
		for _, split := range []bool{false, true} {
			if err := draw(name, split); err != nil {
				fmt.Fprintln(os.Stderr, "planner:", err)
				os.Exit(1)
			}
		}
	}
}

func draw(name string, split bool) error {
	frames, err := workloads.Load(name)
	if err != nil {
		return err
	}
	spec, err := workloads.Spec("ra8835a", frames[0].Width, frames[0].Height)
	if err != nil {
		return err
	}
	spec.SplitScreen = split
	d, err := workloads.Driver(spec, &workloads.Counter{})
	if err != nil {
		return err
	}
	fmt.Println(name)
	err = d.Draw(frames[0], nil)
	for i := 1; i < len(frames) && err == nil; i++ {
		os.Getppid()
		err = d.Draw(frames[i], nil)
		os.Getppid()
	}
	return err
}
