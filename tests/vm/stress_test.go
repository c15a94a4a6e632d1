//go:build vm

package vm

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// testModuleRounds runs testdata/rounds.c. An object that leaks in each round
// shows in its slab cache, and a framebuffer's pages in the free memory.
func testModuleRounds(t *testing.T) {
	const rounds = 1000
	loadModule(t, "raiofb", "")
	openModule(t, "console") // the console logs each move, so it gets one to stay on
	run(t, "/rounds", "30")
	log := openKernelLog(t)
	objects, free := slabObjects(t), procNumber(t, "/proc/meminfo", "MemFree:")

	wantText(t, run(t, "/rounds", fmt.Sprint(rounds)), fmt.Sprint(rounds, " rounds"))

	eventually(t, func() (err error) { // some objects are freed only after a while
		for cache, n := range slabObjects(t) {
			if n-objects[cache] > rounds/2 {
				err = errors.Join(err, fmt.Errorf("%s has grown from %d to %d objects", cache, objects[cache], n))
			}
		}
		// The smallest framebuffer has 24 KB.
		if lost := free - procNumber(t, "/proc/meminfo", "MemFree:"); lost > rounds*24/2 {
			err = errors.Join(err, fmt.Errorf("%d KB of memory are gone", lost))
		}
		return err
	})
	if n := framebuffersInMemory(t); n != 1 {
		t.Errorf("%d framebuffers are allocated, want the console's alone", n)
	}
	if exist("/sys/devices/platform/raiofb-rounds") == nil {
		t.Error("the parent of a destroyed framebuffer is left")
	}
	log.wantNoneUpTo(t, logDebug)
}

func framebuffersInMemory(t *testing.T) int {
	areas, err := os.ReadFile("/proc/vmallocinfo")
	must(t, err)
	return bytes.Count(areas, []byte("raiofb_create"))
}

// slabObjects returns the number of objects in use in each of the kernel's caches.
func slabObjects(t *testing.T) map[string]int {
	must(t, os.WriteFile("/proc/sys/vm/drop_caches", []byte("2"), 0))
	// Without this, free objects that a CPU keeps at hand count as in use.
	caches, err := filepath.Glob("/sys/kernel/slab/*/shrink")
	must(t, err)
	for _, path := range caches {
		// A cache that is being destroyed may go meanwhile.
		if err := os.WriteFile(path, []byte("1"), 0); err != nil && exist(path) == nil {
			t.Fatal(err)
		}
	}
	table, err := os.ReadFile("/proc/slabinfo")
	must(t, err)
	objects := map[string]int{}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[2:] {
		fields := strings.Fields(line)
		objects[fields[0]], err = strconv.Atoi(fields[1])
		must(t, err)
	}
	return objects
}

// procNumber returns the number that follows label in a file.
func procNumber(t *testing.T, path, label string) (n int) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	_, rest, _ := strings.Cut(string(text), label)
	_, err = fmt.Sscan(rest, &n)
	must(t, err)
	return n
}

// testUnload tries to unload the module while each of its users is the only one.
func testUnload(t *testing.T) {
	loadModule(t, "raiofb", "")
	refused := func() {
		t.Helper()
		wantError(t, unix.DeleteModule("raiofb", unix.O_NONBLOCK), unix.EWOULDBLOCK)
	}
	b := newBoard(t, ra8835WriteOnly)
	b.stop(t, b.serve(t, ""))
	refused() // the console
	unbindConsole(t)

	a := openApp(t, fbPath, glassWidth*glassHeight*4)
	refused() // a program
	picture := pattern(glassWidth, glassHeight, 1)
	copy(a.memory, pixels(picture, 32))
	a.close()

	b.serve(t, "")
	refused() // the daemon
	b.wantGlass(t, "", picture)
	b.show(t, pattern(glassWidth, glassHeight, 2))
}
