package host

import (
	"slices"
	"testing"

	"raiofb/uinput"
)

func TestChoiceOfTerminal(t *testing.T) {
	type list = []terminal
	for name, c := range map[string]struct {
		situation
		used, graphics list
		want           terminal
	}{
		"headless":                    {situation: situation{front: 1}, want: 1},
		"headless, under a desktop":   {situation: situation{front: 7}, graphics: list{7}, want: 1},
		"headless, under a splash":    {situation: situation{front: 1}, graphics: list{1}, want: 9},
		"after the splash":            {situation: situation{front: 1, held: 9, lastSpare: 9}, want: 1},
		"a program draws in its own":  {situation: situation{front: 1, held: 1}, graphics: list{1}, want: 1},
		"another panel has tty1":      {situation: situation{front: 1, others: list{1}}, want: 9},
		"a monitor":                   {situation: situation{front: 1, monitor: true}, want: 9},
		"a monitor and a desktop":     {situation: situation{front: 7, monitor: true}, graphics: list{7}, want: 9},
		"a monitor comes":             {situation: situation{front: 1, held: 1, monitor: true}, want: 9},
		"named, and in front":         {situation: situation{front: 1, named: 1, monitor: true}, want: 1},
		"the user switches to it":     {situation: situation{front: 9, held: 9, lastSpare: 9, monitor: true}, used: list{9}, want: 9},
		"a restart":                   {situation: situation{front: 1, lastSpare: 10, monitor: true}, used: list{10}, want: 10},
		"the user now types in it":    {situation: situation{front: 9, lastSpare: 9, monitor: true}, used: list{9}, want: 10},
		"others have the first three": {situation: situation{front: 11, others: list{10}, monitor: true}, used: list{9}, want: 12},
		"none is free":                {situation: situation{front: 1, monitor: true}, used: list{9, 10, 11, 12, 13, 14, 15}},
	} {
		c.inUse = func(t terminal) bool { return slices.Contains(c.used, t) }
		c.inGraphicsMode = func(t terminal) bool { return slices.Contains(c.graphics, t) }
		if got, err := c.choose(); got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%s: %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestKeysThatNeedNumLock(t *testing.T) {
	for name, want := range map[string]bool{"KEY_KP0": true, "KEY_KP9": true, "KEY_KPDOT": true, "KEY_KPENTER": false, "KEY_KPPLUS": false, "KEY_1": false} {
		key, err := uinput.ParseKey(name)
		if err != nil || needsNumLock(key) != want {
			t.Errorf("%s: %v, want %v", name, err, want)
		}
	}
}
