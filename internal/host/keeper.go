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
	// drawEvery is the least time between two drawings of a busy terminal.
	drawEvery = 100 * time.Millisecond
	// afterEvent lets udev and logind act on a new device or terminal first. logind
	// starts no prompt on a terminal that it finds open.
	afterEvent = 200 * time.Millisecond
	// lookEvery is the time between looks at another terminal that is in front on
	// the panel. Nothing announces that a desktop has taken it.
	lookEvery = 2 * time.Second
	// maxCells is the size of the largest /dev/vcsaN that can be drawn, and one byte more.
	maxCells = 4 + 2*255*255 + 1

	// MissingFile is in a service's runtime folder while its panel does not answer.
	MissingFile = "missing"
)

// consoleFiles matches the names of those whose coming or going can change where the console belongs.
var consoleFiles = regexp.MustCompile(`^(fb[0-9]+|vcsa[0-9]+|` + prefix + `.*|.*\.login|` + MissingFile + `|)$`)

// view is what decides who draws on the panel.
type view struct {
	front    terminal
	graphics bool // the mode of that terminal
}

// keeper follows the machine for one panel's login.
type keeper struct {
	cfg *config.Config
	log *slog.Logger

	view         view
	login        login // zero while the panel has none
	frontOnPanel bool
	mirror       mirror
	lastError    string
	buffer       []byte

	done, files, front watched
	frontCells         watched // of whichever terminal is in front; it changes when a splash ends
	cells              watched // of the panel's terminal
	held               watched // that terminal; closed, it would lose its font whenever its prompt starts
	program            watched // the process that the mirror waits for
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
	k := &keeper{
		cfg: cfg, log: log, buffer: make([]byte, maxCells),
		files: closed, front: closed, frontCells: closed, cells: closed, held: closed, program: closed,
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
	k.arrange(ctx)
	applied()
	for ctx.Err() == nil {
		k.draw()
		if err := k.wait(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (k *keeper) open(ctx context.Context) error {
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
	return errors.Join(err, k.front.open(frontFile), k.frontCells.open("/dev/vcsa"))
}

// runtimeFolder is the RuntimeDirectory of the daemon's unit.
func (k *keeper) runtimeFolder() string { return filepath.Join("/run/raiofb", k.cfg.Name) }

func (k *keeper) close() {
	for _, w := range []*watched{&k.files, &k.front, &k.frontCells, &k.cells, &k.held, &k.program} {
		w.close()
	}
}

// look ends the readiness of what it looks at.
func (k *keeper) look() view {
	_, _ = k.front.contents(k.buffer)          // frontTerminal reads it again
	_, _ = k.frontCells.contents(k.buffer[:1]) // only the mode matters
	front := frontTerminal()
	return view{front, front.inGraphicsMode()}
}

// arrange puts the login on the panel, or takes it off one that is not there.
func (k *keeper) arrange(ctx context.Context) {
	k.view = k.look()
	var l login
	s, found := panelScreen(k.cfg)
	k.report(locked(ctx, func() (err error) {
		switch {
		case !found:
			return errors.Join(errors.New("the panel has no framebuffer for a console"), undoLogin(k.cfg.Name))
		case exists(filepath.Join(k.runtimeFolder(), MissingFile)), noLoginNote(k.cfg.Name).exists():
			return undoLogin(k.cfg.Name)
		}
		l, err = applyLogin(ctx, k.cfg, s, func(t terminal) { k.follow(t, s) })
		return err
	}))
	k.frontOnPanel = found && s.has(k.view.front)
	if l.TTY == 0 {
		k.follow(0, screen{})
	} else if l.TTY != k.login.TTY || l.Screen != k.login.Screen {
		k.log.Info("a terminal is on the panel", "terminal", l.TTY.String())
	}
	k.login = l
}

// follow turns to a terminal, or to none if that is 0.
func (k *keeper) follow(t terminal, s screen) {
	if k.mirror.terminal == t && k.mirror.screen == s {
		return
	}
	k.mirror = mirror{screen: s, terminal: t}
	k.held.close()
	k.cells.close()
	if t == 0 {
		k.log.Info("no terminal is on the panel")
		return
	}
	k.report(k.held.open(t.path()))
	k.report(k.cells.open(t.cellsPath()))
}

// mirrors tells whether it falls to the keeper to draw the panel.
func (k *keeper) mirrors() bool {
	return k.cells != closed && k.view.front != k.login.TTY && (!k.frontOnPanel || k.view.graphics)
}

func (k *keeper) draw() {
	k.program.close()
	if !k.mirrors() {
		k.mirror = mirror{screen: k.mirror.screen, terminal: k.mirror.terminal}
		return
	}
	cells, err := k.cells.contents(k.buffer)
	if err != nil {
		k.cells.close()
		k.report(fmt.Errorf("read %v: %w", k.login.TTY, err))
		return
	}
	// Linux may have begun to draw it since the last look.
	if frontTerminal() != k.view.front || k.login.TTY.inGraphicsMode() {
		return
	}
	k.report(k.mirror.update(cells))
	if k.mirror.program != 0 {
		fd, _ := unix.PidfdOpen(k.mirror.program, 0) // without it, wait looks from time to time
		k.program = max(watched(fd), closed)
	}
	time.Sleep(drawEvery)
}

// wait returns when there may be something to draw.
func (k *keeper) wait(ctx context.Context) error {
	descriptors := []unix.PollFd{k.done.whenReadable(), k.files.whenReadable(), k.front.whenChanged(), k.program.whenReadable()}
	if k.mirrors() {
		descriptors = append(descriptors, k.cells.whenChanged())
	}
	if k.waitsForText() {
		descriptors = append(descriptors, k.frontCells.whenChanged())
	}
	var timeout time.Duration
	otherInFront := k.login.TTY != 0 && k.view.front != k.login.TTY && k.frontOnPanel
	if otherInFront && !k.view.graphics || k.mirror.program != 0 && k.program == closed {
		timeout = lookEvery
	}
	if err := waitFor(descriptors, timeout); err != nil {
		return err
	}
	if k.files.sawFile(consoleFiles, k.buffer) || descriptors[2].Revents != 0 {
		time.Sleep(afterEvent)
		k.files.sawFile(consoleFiles, k.buffer)
	} else if k.look() == k.view {
		return nil
	}
	if ctx.Err() == nil {
		k.arrange(ctx)
	}
	return nil
}

// waitsForText tells whether something is to be done when the terminal in front leaves graphics mode.
func (k *keeper) waitsForText() bool {
	return k.view.graphics && k.login.TTY != 0 && (k.login.Font == nil || k.login.RaiseOver != 0 || k.frontOnPanel && k.view.front != k.login.TTY)
}

// report logs an error, unless it is the last one again.
func (k *keeper) report(err error) {
	if err != nil && err.Error() != k.lastError {
		k.lastError = err.Error()
		k.log.Warn("the console is not all as it should be", "cause", err)
	}
}
