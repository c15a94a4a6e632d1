package host

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"regexp"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/internal/config"
)

const (
	// drawInterval is the least time between two drawings of a busy terminal.
	drawInterval = 100 * time.Millisecond
	// settleTime is the wait that lets udev and logind act first on a new device or
	// terminal. logind starts no prompt on a terminal that it finds open.
	settleTime = 200 * time.Millisecond
	// pollInterval is the time between checks of another terminal that is in front on the
	// panel. No event reports that a desktop has taken such a terminal.
	pollInterval = 2 * time.Second
	// maxCells is the size of the largest /dev/vcsaN that can be drawn, and one byte more.
	maxCells = 4 + 2*255*255 + 1

	// MissingFile is in a service's runtime folder while its panel does not answer.
	MissingFile = "missing"
)

// consoleFiles matches the names of the files whose creation or removal can change where
// the console belongs.
var consoleFiles = regexp.MustCompile(`^(fb[0-9]+|vcsa[0-9]+|` + namePrefix + `.*|.*\.login|` + MissingFile + `|)$`)

// view is the state that decides who draws on the panel.
type view struct {
	front    terminal
	graphics bool // the mode of that terminal
}

// consoleKeeper keeps one panel's login in place as monitors and terminals change.
type consoleKeeper struct {
	cfg *config.Config
	log *slog.Logger

	view         view
	login        login // zero while the panel has none
	frontOnPanel bool
	mirror       mirror
	lastError    string
	buffer       []byte

	done, files, front pollFD
	frontCells         pollFD // of whichever terminal is in front; it changes when a splash ends
	cells              pollFD // of the panel's terminal
	tty                pollFD // that terminal, kept open, or it would lose its font whenever its prompt starts
	program            pollFD // the process that the mirror waits for
}

// KeepConsole applies [console] to a panel whose daemon is ready, and calls
// applied. With a login, it then follows monitors, terminals and the panel's
// health until ctx ends, and draws the terminal while Linux does not. It leaves
// the login in place; see [Undo].
func KeepConsole(ctx context.Context, cfg *config.Config, log *slog.Logger, applied func()) error {
	if cfg.Console.Mode != config.ConsoleLogin {
		defer applied()
		return locked(ctx, func() error { return applyConsole(ctx, cfg) })
	}
	k := &consoleKeeper{
		cfg: cfg, log: log, buffer: make([]byte, maxCells),
		files: noFD, front: noFD, frontCells: noFD, cells: noFD, tty: noFD, program: noFD,
	}
	defer k.close()
	done, release, err := watchContext(ctx)
	if err != nil {
		return err
	}
	defer release()
	k.done = done
	if err := k.open(ctx); err != nil {
		return err
	}
	k.updateLogin(ctx)
	applied()
	for ctx.Err() == nil {
		k.draw()
		if err := k.wait(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (k *consoleKeeper) open(ctx context.Context) error {
	err := locked(ctx, func() error {
		if err := noLoginNote(k.cfg.Name).remove(); err != nil {
			return err
		}
		var l login
		if !loginNote(k.cfg.Name).load(&l) {
			return nil
		}
		// A reload sets the font again, since its file may have changed.
		l.Font = nil
		return loginNote(k.cfg.Name).save(l)
	})
	if err != nil {
		return err
	}
	folders := []string{"/dev", stateFolder}
	if exists(k.runtimeFolder()) {
		folders = append(folders, k.runtimeFolder())
	}
	k.files, err = watchFolders(folders...)
	return errors.Join(err, k.front.open(activeTTYFile), k.frontCells.open("/dev/vcsa"))
}

// runtimeFolder is the RuntimeDirectory of the daemon's unit.
func (k *consoleKeeper) runtimeFolder() string { return filepath.Join("/run/raiofb", k.cfg.Name) }

func (k *consoleKeeper) close() {
	for _, w := range []*pollFD{&k.files, &k.front, &k.frontCells, &k.cells, &k.tty, &k.program} {
		w.close()
	}
}

// readView returns the present view. It also reads front and frontCells, so that poll stops
// reporting them as changed.
func (k *consoleKeeper) readView() view {
	_, _ = k.front.contents(k.buffer)          // frontTerminal reads it again
	_, _ = k.frontCells.contents(k.buffer[:1]) // only the mode matters
	front := frontTerminal()
	return view{front, front.inGraphicsMode()}
}

// updateLogin puts the login on the panel, or removes it if the panel is missing or its
// config no longer asks for one.
func (k *consoleKeeper) updateLogin(ctx context.Context) {
	k.view = k.readView()
	var l login
	s, found := panelScreen(k.cfg)
	k.logError(locked(ctx, func() (err error) {
		switch {
		case !found:
			return errors.Join(errors.New("the panel has no framebuffer for a console"), undoLogin(k.cfg.Name))
		case exists(filepath.Join(k.runtimeFolder(), MissingFile)), noLoginNote(k.cfg.Name).exists():
			return undoLogin(k.cfg.Name)
		}
		l, err = applyLogin(ctx, k.cfg, s, func(t terminal) { k.setTerminal(t, s) })
		return err
	}))
	k.frontOnPanel = found && s.has(k.view.front)
	if l.TTY == 0 {
		k.setTerminal(0, screen{})
	} else if l.TTY != k.login.TTY || l.Screen != k.login.Screen {
		k.log.Info("a terminal is on the panel", "terminal", l.TTY.String())
	}
	k.login = l
}

// setTerminal opens t and makes it the terminal that is mirrored on s. A t of 0 ends the mirroring.
func (k *consoleKeeper) setTerminal(t terminal, s screen) {
	if k.mirror.terminal == t && k.mirror.screen == s {
		return
	}
	k.mirror = mirror{screen: s, terminal: t}
	k.tty.close()
	k.cells.close()
	if t == 0 {
		k.log.Info("no terminal is on the panel")
		return
	}
	k.logError(k.tty.open(t.path()))
	k.logError(k.cells.open(t.cellsPath()))
}

// shouldMirror reports whether the mirror must draw the panel, because Linux does not.
func (k *consoleKeeper) shouldMirror() bool {
	return k.cells != noFD && k.view.front != k.login.TTY && (!k.frontOnPanel || k.view.graphics)
}

func (k *consoleKeeper) draw() {
	k.program.close()
	if !k.shouldMirror() {
		k.mirror = mirror{screen: k.mirror.screen, terminal: k.mirror.terminal}
		return
	}
	cells, err := k.cells.contents(k.buffer)
	if err != nil {
		k.cells.close()
		k.logError(fmt.Errorf("read %v: %w", k.login.TTY, err))
		return
	}
	// Linux may have begun to draw the terminal since the last readView.
	if frontTerminal() != k.view.front || k.login.TTY.inGraphicsMode() {
		return
	}
	k.logError(k.mirror.update(cells))
	if k.mirror.program != 0 {
		fd, _ := unix.PidfdOpen(k.mirror.program, 0) // if this fails, wait uses pollInterval
		k.program = max(pollFD(fd), noFD)
	}
	time.Sleep(drawInterval)
}

// wait returns when there may be something to draw.
func (k *consoleKeeper) wait(ctx context.Context) error {
	descriptors := []unix.PollFd{k.done.whenReadable(), k.files.whenReadable(), k.front.whenChanged(), k.program.whenReadable()}
	if k.shouldMirror() {
		descriptors = append(descriptors, k.cells.whenChanged())
	}
	if k.waitsForText() {
		descriptors = append(descriptors, k.frontCells.whenChanged())
	}
	var timeout time.Duration
	otherInFront := k.login.TTY != 0 && k.view.front != k.login.TTY && k.frontOnPanel
	if otherInFront && !k.view.graphics || k.mirror.program != 0 && k.program == noFD {
		timeout = pollInterval
	}
	if err := waitFor(descriptors, timeout); err != nil {
		return err
	}
	if k.files.sawFile(consoleFiles, k.buffer) || descriptors[2].Revents != 0 {
		time.Sleep(settleTime)
		k.files.sawFile(consoleFiles, k.buffer)
	} else if k.readView() == k.view {
		return nil
	}
	if ctx.Err() == nil {
		k.updateLogin(ctx)
	}
	return nil
}

// waitsForText tells whether something is to be done when the terminal in front leaves graphics mode.
func (k *consoleKeeper) waitsForText() bool {
	return k.view.graphics && k.login.TTY != 0 && (k.login.Font == nil || k.login.RaiseOver != 0 || k.frontOnPanel && k.view.front != k.login.TTY)
}

// logError logs an error, unless it repeats the last one.
func (k *consoleKeeper) logError(err error) {
	if err != nil && err.Error() != k.lastError {
		k.lastError = err.Error()
		k.log.Warn("the console is not all as it should be", "cause", err)
	}
}
