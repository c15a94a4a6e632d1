//go:build vm

package vm

import (
	"os"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// ownNode makes a second node of a device in a file system of its own, as a
// container does. Calling remove takes that file system away.
func ownNode(t *testing.T, device string) (path string, remove func()) {
	t.Helper()
	var stat unix.Stat_t
	must(t, unix.Stat(device, &stat))
	dir := t.TempDir()
	must(t, unix.Mount("tmpfs", dir, "tmpfs", 0, ""))
	must(t, unix.Mknod(dir+"/fb", unix.S_IFCHR|0o600, int(stat.Rdev)))
	return dir + "/fb", func() { must(t, unix.Unmount(dir, 0)) }
}

// testModuleNodes draws through two nodes of one framebuffer, whichever was opened last.
func testModuleNodes(t *testing.T) {
	loadModule(t, "raiofb", "")
	m := openModule(t, "nodes")
	wantFrame(t, m, 0, rowCount, false)
	wantStores := func(a app, row int) {
		t.Helper()
		for value := range byte(3) {
			a.memory[row*rowSize] = value
			if f := wantFrame(t, m, row, row+1, false); f.Pix[row*rowSize] != value {
				t.Errorf("stored %d, read %d", value, f.Pix[row*rowSize])
			}
		}
	}
	node, remove := ownNode(t, m.Path())
	contained := openApp(t, node, pageSize)
	outside := openApp(t, m.Path(), pageSize)
	wantStores(contained, 3)
	wantStores(outside, 3)

	// A change of protection splits a mapping in three.
	must(t, unix.Mprotect(contained.memory[5*rowSize:6*rowSize], unix.PROT_READ))
	wantStores(contained, 4)
	wantStores(contained, 6)

	last := open(t, node, os.O_RDONLY)
	wantStores(outside, 9)
	must(t, last.Close())
	contained.close()
	remove()
	wantStores(outside, 9)
}

// testModuleSync needs no kernel tick for a store to be reported.
func testModuleSync(t *testing.T) {
	loadModule(t, "raiofb", "")
	control := open(t, "/dev/raiofb", os.O_RDWR)
	must(t, ioctl(control, raiofbAttach, &raiofbRequest{name: [64]byte{'a'}, width: rowWidth, height: rowCount, format: 1}))
	fd := int(control.Fd())
	must(t, unix.SetNonblock(fd, true))
	a := openApp(t, fbPath, pageSize)
	for range 20 {
		_, err := unix.Read(fd, make([]byte, 16))
		must(t, err)
		a.memory[0]++
		must(t, a.Sync())
	}
}

// testModuleDelay prints how long a drawing takes to reach an owner that is waiting.
func testModuleDelay(t *testing.T) {
	loadModule(t, "raiofb", "")
	m := openModule(t, "delay")
	m.SetConsoleWait(waitTimeout)
	c := openConsole(t)
	wantFrame(t, m, 0, rowCount, false)
	a := openApp(t, m.Path(), pageSize)
	for _, way := range []struct {
		name string
		rows int
		draw func() error
	}{
		{"write", 1, func() error { _, err := a.WriteAt([]byte{1}, 0); return err }},
		{"a store and fsync", 1, func() error { a.memory[0]++; return a.Sync() }},
		{"a store", 1, func() error { a.memory[0]++; return nil }},
		{"a character on the console", cellSize, func() error { _, err := c.tty.WriteString("a"); return err }},
	} {
		delays := make([]time.Duration, 21)
		for i := range delays {
			var began time.Time
			drawn := make(chan error)
			go func() {
				// The pauses differ, so that drawings fall at all points between two ticks.
				_ = unix.Nanosleep(new(unix.NsecToTimespec(int64(1e6+200e3*i))), nil) // a signal only cuts it short
				began = time.Now()
				drawn <- way.draw()
			}()
			wantFrame(t, m, 0, way.rows, false)
			ended := time.Now()
			must(t, <-drawn)
			delays[i] = ended.Sub(began).Round(10 * time.Microsecond)
		}
		slices.Sort(delays)
		t.Logf("delay: %s arrives in %v (median; %v to %v), with a tick of 4ms", way.name, delays[len(delays)/2], delays[0], delays[len(delays)-1])
	}
}
