// Package input turns readings of a key matrix and a touch panel into events.
// It takes the time as an argument and never sleeps.
package input

import (
	"errors"
	"maps"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/uinput"
)

// KeySink takes key events.
type KeySink interface {
	Key(key uinput.Key, down bool) error
}

// Keymap maps the switches of a matrix, and those on pins, to keys.
type Keymap struct {
	// Keys holds the key of each switch, by KOUT and then KIN line; 0 is none.
	Keys [8][8]uinput.Key
	// Pins holds the key of each general-purpose pin that has a switch.
	Pins [8]uinput.Key
	// Long maps a key to the one that is sent instead if it is held for LongAfter.
	Long      map[uinput.Key]uinput.Key
	LongAfter time.Duration
}

// All lists every key that the map can send.
func (m *Keymap) All() []uinput.Key {
	all := append(slices.Collect(maps.Values(m.Long)), m.Pins[:]...)
	for _, row := range m.Keys {
		all = append(all, row[:]...)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(k uinput.Key) bool { return k == 0 })
}

const matrixSize = 8 * 8

// contact is the state of one switch.
type contact struct {
	closed bool
	since  time.Time
	sent   uinput.Key // the key reported as down; 0 until the press is known to be short or long
}

// Keypad turns the switches of one matrix into key events.
type Keypad struct {
	keymap   Keymap
	sink     KeySink
	contacts [matrixSize + len(Keymap{}.Pins)]contact // the matrix by rows, then the pins
	holders  map[uinput.Key]int                       // the number of closed switches that hold each key
}

// NewKeypad returns a keypad with nothing held.
func NewKeypad(m Keymap, sink KeySink) *Keypad {
	return &Keypad{keymap: m, sink: sink, holders: map[uinput.Key]int{}}
}

// Step takes the switches that are closed now. Within one step, releases come
// first and then modifiers, so that Shift and a letter that arrive together give
// a capital.
func (k *Keypad) Step(now time.Time, keys chips.Keys, pins byte) error {
	closed := func(i int) bool {
		if i >= matrixSize {
			return pins>>(i-matrixSize)&1 != 0
		}
		return keys&chips.Key(i/8, i%8) != 0
	}
	var err error
	for i := range k.contacts {
		if k.contacts[i].closed && !closed(i) {
			err = errors.Join(err, k.open(i))
		}
	}
	for _, modifiers := range [...]bool{true, false} {
		for i := range k.contacts {
			if key := k.key(i); key != 0 && closed(i) && isModifier(key) == modifiers {
				err = errors.Join(err, k.hold(i, now))
			}
		}
	}
	return err
}

func (k *Keypad) key(i int) uinput.Key {
	if i >= matrixSize {
		return k.keymap.Pins[i-matrixSize]
	}
	return k.keymap.Keys[i/8][i%8]
}

// isModifier reports whether key is the left or right Ctrl, Shift, Alt or Meta.
func isModifier(key uinput.Key) bool {
	return slices.Contains([]uinput.Key{29, 97, 42, 54, 56, 100, 125, 126}, key)
}

func (k *Keypad) hold(i int, now time.Time) error {
	c := &k.contacts[i]
	if !c.closed {
		*c = contact{closed: true, since: now}
	}
	key := k.key(i)
	long, hasLong := k.keymap.Long[key]
	if c.sent != 0 || hasLong && now.Sub(c.since) < k.keymap.LongAfter {
		return nil
	}
	if hasLong {
		key = long
	}
	c.sent = key
	return k.send(key, true)
}

func (k *Keypad) open(i int) error {
	sent := k.contacts[i].sent
	k.contacts[i] = contact{}
	if sent == 0 { // released before it became a long press
		return errors.Join(k.send(k.key(i), true), k.send(k.key(i), false))
	}
	return k.send(sent, false)
}

func (k *Keypad) send(key uinput.Key, down bool) error {
	before := k.holders[key]
	if down {
		k.holders[key]++
	} else {
		k.holders[key]--
	}
	if before != 0 && k.holders[key] != 0 {
		return nil
	}
	return k.sink.Key(key, down)
}

// Release releases every key. A press that is not yet known to be short or long is dropped.
func (k *Keypad) Release() error {
	for i, c := range k.contacts {
		if c.sent == 0 {
			k.contacts[i] = contact{}
		}
	}
	return k.Step(time.Time{}, 0, 0)
}
