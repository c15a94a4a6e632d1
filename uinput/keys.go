package uinput

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"sync"
)

// Key is a Linux key code.
type Key uint16

// keyList has a line for each code: its number, then its names without "KEY_".
// The names of buttons keep their "BTN_".
//
//go:embed keys.txt
var keyList string

type keyTable struct {
	codes map[string]Key
	names map[Key]string
	all   []string
}

var keys = sync.OnceValue(func() keyTable {
	t := keyTable{codes: map[string]Key{}, names: map[Key]string{}}
	for line := range strings.Lines(keyList) {
		fields := strings.Fields(line)
		if len(fields) < 2 {
			continue
		}
		code, err := strconv.ParseUint(fields[0], 10, 16)
		if err != nil {
			continue
		}
		t.names[Key(code)] = fullName(fields[1])
		for _, name := range fields[1:] {
			t.codes[fullName(name)] = Key(code)
			t.all = append(t.all, fullName(name))
		}
	}
	return t
})

func fullName(name string) string {
	if strings.HasPrefix(name, "KEY_") || strings.HasPrefix(name, "BTN_") {
		return name
	}
	return "KEY_" + name
}

// ParseKey finds a key or a button by the kernel's name for it, such as KEY_ENTER
// or BTN_LEFT. Letter case does not matter, and "KEY_" may be left out.
func ParseKey(name string) (Key, error) {
	if key, ok := keys().codes[fullName(strings.ToUpper(strings.TrimSpace(name)))]; ok {
		return key, nil
	}
	return 0, fmt.Errorf("unknown key %q", name)
}

// KeyNames lists every name that ParseKey knows.
func KeyNames() []string { return append([]string(nil), keys().all...) }

// String returns the kernel's name for the key.
func (k Key) String() string {
	if name, ok := keys().names[k]; ok {
		return name
	}
	return fmt.Sprintf("key %d", uint16(k))
}
