package host

import (
	"slices"
	"testing"

	"raiofb/uinput"
)

func TestChoiceOfTerminal(t *testing.T) {
	type list = []terminal
	for name, c := range map[string]struct {
		terminalChoice
		used, graphics list
		want           terminal
	}{
		"headless":                    {terminalChoice: terminalChoice{front: 1}, want: 1},
		"headless, under a desktop":   {terminalChoice: terminalChoice{front: 7}, graphics: list{7}, want: 1},
		"headless, under a splash":    {terminalChoice: terminalChoice{front: 1}, graphics: list{1}, want: 9},
		"after the splash":            {terminalChoice: terminalChoice{front: 1, current: 9, lastSpare: 9}, want: 1},
		"a program draws in its own":  {terminalChoice: terminalChoice{front: 1, current: 1}, graphics: list{1}, want: 1},
		"another panel has tty1":      {terminalChoice: terminalChoice{front: 1, others: list{1}}, want: 9},
		"a monitor":                   {terminalChoice: terminalChoice{front: 1, monitor: true}, want: 9},
		"a monitor and a desktop":     {terminalChoice: terminalChoice{front: 7, monitor: true}, graphics: list{7}, want: 9},
		"a monitor comes":             {terminalChoice: terminalChoice{front: 1, current: 1, monitor: true}, want: 9},
		"named, and in front":         {terminalChoice: terminalChoice{front: 1, configured: 1, monitor: true}, want: 1},
		"the user switches to it":     {terminalChoice: terminalChoice{front: 9, current: 9, lastSpare: 9, monitor: true}, used: list{9}, want: 9},
		"a restart":                   {terminalChoice: terminalChoice{front: 1, lastSpare: 10, monitor: true}, used: list{10}, want: 10},
		"the user now types in it":    {terminalChoice: terminalChoice{front: 9, lastSpare: 9, monitor: true}, used: list{9}, want: 10},
		"others have the first three": {terminalChoice: terminalChoice{front: 11, others: list{10}, monitor: true}, used: list{9}, want: 12},
		"none is free":                {terminalChoice: terminalChoice{front: 1, monitor: true}, used: list{9, 10, 11, 12, 13, 14, 15}},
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
