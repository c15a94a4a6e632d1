package host

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/uinput"
)

const (
	firstTerminal terminal = 1
	// Systems give logins up to tty6, and desktops tty7 and tty8.
	firstSpare, lastSpare terminal = 9, 15

	blinkFile = "/sys/class/graphics/fbcon/cursor_blink"
)

// login records a terminal that has been put on a panel.
type login struct {
	TTY       terminal
	Screen    int
	Automatic bool    // the config does not name the terminal
	Blinked   bool    // the cursor was blinking before the login
	Font      *string // the config's font, once it has been set
	// RaiseOver is the terminal that was in front, while TTY waits to be raised; else 0.
	RaiseOver terminal
}

// history is the state that is kept after a panel's login is undone, until the next boot.
type history struct {
	Spare  terminal // the last one chosen, which has its prompt already
	Raised terminal // the last one that was due to be raised; it is not raised again
}

// logins returns each panel's login, by the panel's name.
func logins() map[string]login {
	all := map[string]login{}
	for _, n := range notes(loginNote("*")) {
		var l login
		if n.load(&l) {
			all[strings.TrimSuffix(string(n), string(loginNote("")))] = l
		}
	}
	return all
}

func isLogin(t terminal) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(logins())), func(l login) bool { return l.TTY == t })
}

// terminalChoice is what the choice of a panel's terminal depends on.
type terminalChoice struct {
	configured, current, lastSpare, front terminal // each may be 0
	monitor                               bool
	others                                []terminal // other panels have these
	inUse, inGraphicsMode                 func(terminal) bool
}

// choose returns the configured terminal if there is one. Otherwise it returns tty1 if no
// other screen can show that, or else a spare terminal.
func (s terminalChoice) choose() (terminal, error) {
	available := func(t terminal) bool { return t != 0 && !slices.Contains(s.others, t) }
	switch {
	case s.configured != 0:
		return s.configured, nil
	case !s.monitor && available(firstTerminal) && (s.current == firstTerminal || !s.inGraphicsMode(firstTerminal)):
		return firstTerminal, nil
	case s.current >= firstSpare && available(s.current):
		return s.current, nil
	case available(s.lastSpare) && (s.lastSpare != s.front || !s.monitor):
		return s.lastSpare, nil
	}
	for t := firstSpare; t <= lastSpare; t++ {
		if available(t) && t != s.front && !s.inUse(t) {
			return t, nil
		}
	}
	return 0, fmt.Errorf("%v to %v are all in use; name another with tty in [console]", firstSpare, lastSpare)
}

// applyLogin puts a terminal with a prompt on s. Steps that are impossible while a terminal
// is in graphics mode are left for a later call, which does not repeat the others. It calls
// keepOpen with the terminal before that gets its font and its prompt.
func applyLogin(ctx context.Context, cfg *config.Config, s screen, keepOpen func(terminal)) (login, error) {
	errs := []error{serveMonitor()}
	var past history
	historyNote(cfg.Name).load(&past)
	others := logins()
	l := others[cfg.Name]
	delete(others, cfg.Name)
	monitor, hasMonitor := s.monitor()

	choice := terminalChoice{
		configured: terminal(cfg.Console.TTY), lastSpare: past.Spare, front: frontTerminal(), monitor: hasMonitor,
		inUse: terminal.inUse, inGraphicsMode: terminal.inGraphicsMode,
	}
	if l.Automatic {
		choice.current = l.TTY
	}
	for _, other := range others {
		choice.others = append(choice.others, other.TTY)
	}
	t, err := choice.choose()
	if err != nil {
		return login{}, errors.Join(err, undoLogin(cfg.Name))
	}

	isNew := l.TTY != t || l.Screen != s.index
	if isNew {
		errs = append(errs, undoLogin(cfg.Name))
		l = login{TTY: t, Screen: s.index, Blinked: readText(blinkFile) == "1"}
		if past.Raised != t && (choice.configured != 0 || !hasMonitor && !slices.Contains(choice.others, choice.front)) {
			l.RaiseOver = choice.front
			past.Raised = t
		}
	}
	l.Automatic = choice.configured == 0
	if l.Automatic && hasMonitor {
		l.RaiseOver = 0
	}
	if l.Automatic && t != firstTerminal {
		past.Spare = t
	}
	// The notes are saved first, so that the login can be undone even if this process is
	// killed.
	if err := errors.Join(loginNote(cfg.Name).save(l), historyNote(cfg.Name).save(past)); err != nil {
		return login{}, err
	}
	if err := s.takeTerminals(t); err != nil {
		return login{}, errors.Join(err, undoLogin(cfg.Name))
	}
	keepOpen(t)
	if hasMonitor {
		errs = append(errs, monitor.takeOtherTerminals(s))
	}
	errs = append(errs, l.setFont(ctx, cfg, s), setNumLock(cfg, s))
	if isNew {
		// A blinking cursor would keep the bus busy and the panel awake.
		errs = append(errs, os.WriteFile(blinkFile, []byte("0"), 0), startPrompt(ctx, t))
	}
	errs = append(errs, l.raise())
	return l, errors.Join(append(errs, loginNote(cfg.Name).save(l))...)
}

// takeOtherTerminals moves every terminal that is not a login from panel to s, a monitor.
// It also restores the font of the monitor's terminals: the kernel gives a new terminal the
// font of the one in front, which may be the panel's.
func (s screen) takeOtherTerminals(panel screen) error {
	onPanel, err := panel.terminals()
	errs := []error{err, s.takeFromPanel(slices.DeleteFunc(onPanel, isLogin)...)}
	own, err := s.terminals()
	for _, t := range own {
		errs = append(errs, t.dropPanelFont(false))
	}
	return errors.Join(append(errs, err)...)
}

func (l *login) setFont(ctx context.Context, cfg *config.Config, s screen) error {
	if l.Font != nil && *l.Font == cfg.Console.Font || l.TTY.inGraphicsMode() {
		return nil
	}
	l.Font = new(cfg.Console.Font)
	return l.TTY.setPanelFont(ctx, cfg, s)
}

// raise brings the login to the front if that is still due. It leaves that for a later call
// while a boot splash is showing, and gives up once anyone else has switched terminals.
func (l *login) raise() error {
	over := l.RaiseOver
	if over == frontTerminal() && over.inGraphicsMode() {
		return nil
	}
	l.RaiseOver = 0
	if over != frontTerminal() || over == l.TTY {
		return nil
	}
	return l.TTY.raise()
}

func startPrompt(ctx context.Context, t terminal) error {
	// The system starts the prompt of tty1 itself, and a display manager may have claimed
	// that terminal.
	if t == firstTerminal {
		return nil
	}
	return run(ctx, "systemctl", "--no-block", "start", fmt.Sprintf("getty@%v.service", t))
}

// setNumLock switches Num Lock on in the terminals of s if the keypad has keys that need
// it. A monitor's terminals are left alone, since Num Lock turns letters into digits on
// small keyboards.
func setNumLock(cfg *config.Config, s screen) error {
	if cfg.Keypad == nil || !slices.ContainsFunc(cfg.Keypad.Map.All(), needsNumLock) {
		return nil
	}
	terminals, err := s.terminals()
	errs := []error{err}
	for _, t := range terminals {
		if (t.exists() || t < firstSpare) && !numLockNote(t).exists() {
			errs = append(errs, t.setNumLock(true), numLockNote(t).save(true))
		}
	}
	return errors.Join(errs...)
}

func needsNumLock(key uinput.Key) bool {
	name, onPad := strings.CutPrefix(key.String(), "KEY_KP")
	return onPad && (name == "DOT" || name == "COMMA" || len(name) == 1)
}

// undoLogin ends a panel's login, and moves its terminal to a monitor. With no monitor it
// leaves the terminal where it is, so that a restart of the daemon does not disturb it.
func undoLogin(panel string) error {
	var l login
	if !loginNote(panel).load(&l) {
		return nil
	}
	errs := []error{loginNote(panel).remove()}
	// Release 0.1.0, whose login an upgrade undoes, kept no note of the font.
	if !fontNote(panel).exists() && !l.TTY.inGraphicsMode() {
		errs = append(errs, l.TTY.notePanelFont(panel))
	}
	s, ok := findScreen(func(s screen) bool { return s.index == l.Screen })
	if monitor, found := s.monitor(); ok && found && s.has(l.TTY) {
		errs = append(errs, monitor.takeFromPanel(l.TTY))
		if s.panel != "" {
			errs = append(errs, s.clear())
		}
	}
	if l.Blinked {
		errs = append(errs, os.WriteFile(blinkFile, []byte("1"), 0))
	}
	return errors.Join(errs...)
}

// ConsoleOf describes the login on the named panel, or returns nil if it has none. It needs
// no privilege.
func ConsoleOf(panel string) *control.Console {
	var l login
	if !loginNote(panel).load(&l) {
		return nil
	}
	return &control.Console{TTY: int(l.TTY), Front: int(frontTerminal())}
}
