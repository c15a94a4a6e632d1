package uinput

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// Repeat is how the kernel repeats a held key. The zero value is no repeat.
type Repeat struct{ Delay, Period time.Duration }

// check refuses times that the kernel, which counts milliseconds in 32 bits, would take for
// no repeat.
func (r Repeat) check() error {
	if r != (Repeat{}) && (min(r.Delay, r.Period) < time.Millisecond || max(r.Delay, r.Period).Milliseconds() > math.MaxInt32) {
		return fmt.Errorf("repeat after %v and then every %v is out of range: each must be 1 ms to 24 days", r.Delay, r.Period)
	}
	return nil
}

// Keyboard is a virtual keyboard.
type Keyboard struct {
	dev  device
	keys []Key
}

// NewKeyboard creates a keyboard that has the given keys.
func NewKeyboard(name string, keys []Key, repeat Repeat) (*Keyboard, error) {
	return newKeyboard(openKernel, name, keys, repeat)
}

func newKeyboard(open func() (node, error), name string, keys []Key, repeat Repeat) (*Keyboard, error) {
	if err := repeat.check(); err != nil {
		return nil, createError(name, err)
	}
	caps := []capability{{uiSetEvBit, unix.EV_KEY}}
	for _, key := range keys {
		if key == 0 || key > keyMax {
			return nil, createError(name, fmt.Errorf("%v is out of range: a code must be 1 to %d", key, keyMax))
		}
		caps = append(caps, capability{uiSetKeyBit, int(key)})
	}
	if repeat != (Repeat{}) {
		caps = append(caps, capability{uiSetEvBit, unix.EV_REP})
	}
	dev, err := create(open, name, caps)
	if err != nil {
		return nil, err
	}
	k := &Keyboard{dev, slices.Clone(keys)}
	if repeat != (Repeat{}) {
		if err := k.dev.report(
			event{kind: unix.EV_REP, code: repDelay, value: int32(repeat.Delay.Milliseconds())},
			event{kind: unix.EV_REP, code: repPeriod, value: int32(repeat.Period.Milliseconds())},
		); err != nil {
			return nil, errors.Join(err, k.Close())
		}
	}
	return k, nil
}

// Key presses or releases one of the keyboard's keys.
func (k *Keyboard) Key(key Key, down bool) error {
	if !slices.Contains(k.keys, key) { // the kernel would drop it without an error
		return fmt.Errorf("uinput: report on %q: it was created without %v", k.dev.name, key)
	}
	return k.dev.report(keyEvent(uint16(key), down))
}

// Close removes the keyboard. The kernel releases the keys that are still down.
func (k *Keyboard) Close() error { return k.dev.node.Close() }
