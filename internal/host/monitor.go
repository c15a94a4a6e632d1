package host

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
)

// isMonitor tells whether s is a screen of the user's own, such as HDMI.
func (s screen) isMonitor() bool { return s.panel == "" }

// monitor finds a monitor other than s.
func (s screen) monitor() (screen, bool) {
	return findScreen(func(o screen) bool { return o.index != s.index && o.isMonitor() })
}

// ServeMonitor gives the console to a monitor that has come after a panel, which
// the kernel does not do. It needs no panel to be running.
func ServeMonitor(ctx context.Context) error {
	return locked(ctx, serveMonitor)
}

func serveMonitor() error {
	monitor, ok := findScreen(screen.isMonitor)
	if !ok {
		return nil
	}
	if _, bound := bindFile(); !bound {
		if !unboundNote.exists() {
			return nil // the user has switched it off
		}
		return monitor.takeFromPanel(allTerminals()...)
	}
	var onPanels []terminal
	for _, s := range screens(os.DirFS("/")) {
		theirs, err := s.terminals()
		if err != nil || s.isMonitor() && len(theirs) != 0 {
			return err
		}
		if s.panel != "" {
			onPanels = append(onPanels, theirs...)
		}
	}
	if strings.Contains(readText("/proc/cmdline"), "fbcon=map:") {
		return nil // the user has placed them
	}
	return monitor.takeConsole(onPanels)
}

// takeConsole moves terminals from the panels to s, a monitor, except the panels' logins.
// It first undoes a login on tty1 that no config names. If a login is in front, it raises
// one of the monitor's terminals.
func (s screen) takeConsole(terminals []terminal) error {
	var errs []error
	for panel, l := range logins() {
		if l.Automatic && l.TTY == firstTerminal {
			errs = append(errs, undoLogin(panel))
		}
	}
	terminals = slices.DeleteFunc(terminals, isLogin)
	errs = append(errs, s.takeFromPanel(terminals...))
	if front := frontTerminal(); len(terminals) != 0 && isLogin(front) && !front.inGraphicsMode() {
		errs = append(errs, terminals[0].raise())
	}
	return errors.Join(errs...)
}

// takeFromPanel moves terminals to s, a monitor, and undoes the font and Num Lock that were
// set for a panel.
func (s screen) takeFromPanel(terminals ...terminal) error {
	if err := s.takeTerminals(terminals...); err != nil {
		return err
	}
	var errs []error
	for _, t := range terminals {
		if numLockNote(t).exists() {
			errs = append(errs, t.setNumLock(false), numLockNote(t).remove())
		}
		errs = append(errs, t.dropPanelFont(true))
	}
	return errors.Join(errs...)
}

// dropPanelFont restores the monitor's font on a terminal that has a panel's font. If
// wasOnPanel is true, it also replaces a small font, which the kernel may have chosen for
// the panel.
func (t terminal) dropPanelFont(wasOnPanel bool) error {
	if !t.exists() {
		return nil
	}
	// If the font cannot be read, the terminal is in graphics mode, or the font is larger
	// than any panel's.
	if font, err := t.font(); err == nil && (isPanelFont(font) || wasOnPanel && font.Height <= smallFont) {
		return t.restoreMonitorFont()
	}
	return nil
}
