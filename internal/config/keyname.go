package config

import (
	"fmt"
	"strconv"
	"strings"

	"raiofb/internal/textfile"
	"raiofb/uinput"
)

// keyName reads a KEY_ name, or "" for no key.
func keyName() syntax[uinput.Key] {
	return syntax[uinput.Key]{func(text string) (uinput.Key, error) {
		key, err := uinput.ParseKey(text)
		if err == nil || text == "" {
			return key, nil
		}
		hint := "the names are those of linux/input-event-codes.h, such as KEY_ENTER"
		if guess := closest("key_"+strings.TrimPrefix(squeeze(text), "key_"), uinput.KeyNames()); guess != "" {
			hint = "did you mean " + guess + "?"
		}
		return 0, fmt.Errorf("unknown key %q; %s", textfile.Excerpt(text), hint)
	}, func(key uinput.Key) string {
		if key == 0 {
			return `""`
		}
		return strconv.Quote(key.String())
	}}
}
