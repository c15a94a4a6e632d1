package daemontest

import (
	"fmt"
	"strings"
	"sync"

	"raiofb/internal/daemon"
	"raiofb/uinput"
)

// Events is a fake keyboard and touchscreen. It records their events as "KEY_A 1", "KEY_A 0",
// "touch 10 20" and "lift".
type Events struct {
	mu      sync.Mutex
	list    []string
	down    map[string]bool
	created int
	closed  int
	// Refuse, if set, is called for each new device. An error from it makes the creation fail.
	Refuse func(name string) error
}

func (e *Events) create(name string) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.Refuse != nil {
		if err := e.Refuse(name); err != nil {
			return err
		}
	}
	e.created++
	return nil
}

// Keyboard implements daemon.Devices.
func (e *Events) Keyboard(name string, _ []uinput.Key, _ uinput.Repeat) (daemon.Keyboard, error) {
	return e, e.create(name)
}

// Touchscreen implements daemon.Devices.
func (e *Events) Touchscreen(name string, _, _ int) (daemon.Touchscreen, error) {
	return e, e.create(name)
}

func (e *Events) add(event, what string, down bool) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.list = append(e.list, event)
	if e.down == nil {
		e.down = map[string]bool{}
	}
	if down {
		e.down[what] = true
	} else {
		delete(e.down, what)
	}
	return nil
}

// Key implements daemon.Keyboard.
func (e *Events) Key(key uinput.Key, down bool) error {
	if down {
		return e.add(key.String()+" 1", key.String(), true)
	}
	return e.add(key.String()+" 0", key.String(), false)
}

// Touch implements daemon.Touchscreen.
func (e *Events) Touch(x, y int) error { return e.add(fmt.Sprint("touch ", x, y), "touch", true) }

// Lift implements daemon.Touchscreen.
func (e *Events) Lift() error { return e.add("lift", "touch", false) }

// Close releases nothing, so that a test sees what the daemon left down.
func (e *Events) Close() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.closed++
	return nil
}

// Open returns how many devices have been made and not closed.
func (e *Events) Open() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.created - e.closed
}

// Take returns the events since the last call, with ", " between them.
func (e *Events) Take() string {
	e.mu.Lock()
	defer e.mu.Unlock()
	events := strings.Join(e.list, ", ")
	e.list = nil
	return events
}

// Down returns how many keys and touches are down.
func (e *Events) Down() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.down)
}

// Created returns how many devices have been made.
func (e *Events) Created() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.created
}

// Log is what the daemon has logged.
type Log struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Count returns how often a phrase has been logged.
func (l *Log) Count(phrase string) int { return strings.Count(l.String(), phrase) }
