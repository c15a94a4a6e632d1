package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// stateFolder holds the notes. Only root can write, list or lock it.
	stateFolder = "/run/raiofb-prepare"
	// lockTimeout bounds the wait for another panel's process to release the lock.
	lockTimeout = 40 * time.Second
)

// note is the name of a JSON file that records, until the next boot, something that has been done.
type note string

const (
	vfbNote         note = "vfb"          // vfb was loaded for a panel
	unboundNote     note = "unbound"      // the framebuffer console was switched off for a panel
	monitorFontNote note = "monitor-font" // the font that terminals had before any panel's
)

// A panel has notes for its login, for a config that has stopped asking for a login, for
// its history and for its font. A terminal has one if Num Lock was set for a panel.
func loginNote(panel string) note   { return note(panel + ".login") }
func noLoginNote(panel string) note { return note(panel + ".no-login") }
func historyNote(panel string) note { return note(panel + ".history") }
func fontNote(panel string) note    { return note(panel + ".font") }
func numLockNote(t terminal) note   { return note(t.String() + ".num-lock") }

// notes lists the notes that match a pattern.
func notes(pattern note) (all []note) {
	paths, _ := filepath.Glob(pattern.path()) // the patterns are well formed
	for _, path := range paths {
		all = append(all, note(filepath.Base(path)))
	}
	return all
}

func (n note) path() string { return filepath.Join(stateFolder, string(n)) }
func (n note) exists() bool { return exists(n.path()) }

// load tells whether the note is there and could be read.
func (n note) load(value any) bool { return json.Unmarshal([]byte(readText(n.path())), value) == nil }

// save writes a note unless it already has this value, since a write wakes other processes.
func (n note) save(value any) error {
	data, err := json.Marshal(value)
	if err != nil || string(data) == readText(n.path()) {
		return err
	}
	return os.WriteFile(n.path(), data, 0o644)
}

func (n note) remove() error {
	if err := os.Remove(n.path()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// locked runs work under a lock that all panels share, because they share the console and
// vfb.
func locked(ctx context.Context, work func() error) error {
	// The daemon reads its own panel's notes.
	if err := errors.Join(os.MkdirAll(stateFolder, 0o711), os.Chmod(stateFolder, 0o711)); err != nil {
		return err
	}
	folder, err := os.Open(stateFolder)
	if err != nil {
		return err
	}
	start := time.Now()
	for unix.Flock(int(folder.Fd()), unix.LOCK_EX|unix.LOCK_NB) != nil {
		if ctx.Err() != nil || time.Since(start) > lockTimeout {
			return errors.Join(fmt.Errorf("another raiofb prepare holds %s", stateFolder), folder.Close())
		}
		time.Sleep(50 * time.Millisecond)
	}
	return errors.Join(work(), folder.Close())
}
