package host

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// activeTTYFile names the terminal that is in front, and poll reports its changes.
const activeTTYFile = "/sys/class/tty/tty0/active"

// terminal is the N of a virtual terminal, /dev/ttyN. The kernel allocates it when it is
// first opened.
type terminal int

func (t terminal) String() string    { return fmt.Sprintf("tty%d", int(t)) }
func (t terminal) path() string      { return "/dev/" + t.String() }
func (t terminal) cellsPath() string { return fmt.Sprintf("/dev/vcsa%d", int(t)) }
func (t terminal) exists() bool      { return exists(t.cellsPath()) }

func allTerminals() (all []terminal) {
	for t := terminal(1); t <= vtCount; t++ {
		all = append(all, t)
	}
	return all
}

// frontTerminal returns the active terminal: the one that keyboards type into, and the only
// one that Linux draws. It is 0 on a machine that has none.
func frontTerminal() terminal {
	var n int
	_, _ = fmt.Sscanf(readText(activeTTYFile), "tty%d", &n) // n stays 0
	return terminal(n)
}

// inGraphicsMode reports whether t is in graphics mode, in which a desktop, a boot splash
// or another program draws in place of the console.
func (t terminal) inGraphicsMode() bool {
	var mode int32
	return t.exists() && ioctl(t.path(), kdGetMode, &mode) == nil && mode != kdText
}

// inUse reports whether a program has t open. The kernel reports that for the first 15
// terminals only.
func (t terminal) inUse() bool {
	var state vtState
	return ioctl("/dev/tty0", vtGetState, &state) != nil || state.inUse>>t&1 != 0
}

// raise brings t to the front.
func (t terminal) raise() error {
	return withDevice("/dev/tty0", func(fd int) error { return unix.IoctlSetInt(fd, vtActivate, int(t)) })
}

// setNumLock sets both the present state of Num Lock and its state after a reset of the
// terminal.
func (t terminal) setNumLock(on bool) error {
	var flags uint8
	if err := ioctl(t.path(), kdGetLocks, &flags); err != nil {
		return err
	}
	flags &^= kdNumLock
	if on {
		flags |= kdNumLock
	}
	return withDevice(t.path(), func(fd int) error { return unix.IoctlSetInt(fd, kdSetLocks, int(flags)) })
}

// bindFile returns the sysfs file that binds the framebuffer console, and whether it is
// bound.
func bindFile() (path string, bound bool) {
	folders, _ := filepath.Glob("/sys/class/vtconsole/vtcon*") // the pattern is well formed
	for _, folder := range folders {
		if strings.Contains(readText(folder+"/name"), "frame buffer") {
			return folder + "/bind", readText(folder+"/bind") == "1"
		}
	}
	return "", false
}

// terminals lists the virtual terminals that are drawn on s.
func (s screen) terminals() ([]terminal, error) {
	if _, bound := bindFile(); !bound {
		return nil, nil
	}
	var all []terminal
	err := withDevice(s.path(), func(fd int) error {
		for _, t := range allTerminals() {
			m := fbConsole{tty: int32(t)}
			if err := ioctlOn(fd, fbGetConsole, &m); err != nil {
				return err
			}
			if int(m.framebuffer) == s.index {
				all = append(all, t)
			}
		}
		return nil
	})
	return all, err
}

// has tells whether a terminal is drawn on s.
func (s screen) has(t terminal) bool {
	m := fbConsole{tty: int32(t)}
	_, bound := bindFile()
	return bound && ioctl(s.path(), fbGetConsole, &m) == nil && int(m.framebuffer) == s.index
}

// takeTerminals moves virtual terminals to s, as con2fbmap does. If the framebuffer
// console was off, s gets them all.
func (s screen) takeTerminals(terminals ...terminal) error {
	if err := s.mapTerminals(terminals); err != nil {
		return err
	}
	// After a framebuffer's removal, Linux may still list terminals for s while the console
	// is unbound, and then sees nothing to move. Binding and unbinding the console empties
	// that list. The console must not stay bound through this file, because the kernel
	// would then crash once s is removed.
	if path, bound := bindFile(); path != "" && !bound && len(terminals) != 0 {
		err := errors.Join(os.WriteFile(path, []byte("1"), 0), os.WriteFile(path, []byte("0"), 0), s.mapTerminals(terminals))
		if err != nil {
			return err
		}
	}
	return unboundNote.remove()
}

func (s screen) mapTerminals(terminals []terminal) error {
	for _, t := range terminals {
		if err := ioctl(s.path(), fbPutConsole, &fbConsole{int32(t), int32(s.index)}); err != nil {
			return fmt.Errorf("move %v: %w", t, err)
		}
	}
	return nil
}

// evictConsole moves every virtual terminal from s to a monitor, or else to a
// panel that has some already. With neither, it unbinds the framebuffer console.
func (s screen) evictConsole() error {
	terminals, err := s.terminals()
	if len(terminals) == 0 {
		return err
	}
	monitor, hasMonitor := s.monitor()
	panel, hasPanel := findScreen(func(o screen) bool {
		theirs, _ := o.terminals() // a screen that cannot be queried is not chosen
		return o.index != s.index && len(theirs) != 0
	})
	switch {
	case hasMonitor:
		err = monitor.takeFromPanel(terminals...)
	case hasPanel:
		err = panel.takeTerminals(terminals...)
	default:
		path, _ := bindFile()
		err = errors.Join(unboundNote.save(true), os.WriteFile(path, []byte("0"), 0))
	}
	if err != nil || s.panel == "" {
		return err
	}
	return s.clear()
}
