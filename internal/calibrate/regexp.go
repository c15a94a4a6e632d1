package calibrate

import (
	"regexp"
	"sync"
)

// lazyRegexp compiles a regular expression at its first use, so that the daemon spends no
// memory on it.
func lazyRegexp(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
