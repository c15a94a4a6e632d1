// Package bytesize reads and writes a number of bytes as 500, 64KB or 1.5MB.
package bytesize

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Format writes n in the largest unit that divides it.
func Format(n int64) string {
	switch {
	case n == 0:
		return "0"
	case n%(1<<20) == 0:
		return fmt.Sprintf("%dMB", n>>20)
	case n%(1<<10) == 0:
		return fmt.Sprintf("%dKB", n>>10)
	}
	return fmt.Sprintf("%dB", n)
}

var (
	syntax = regexp.MustCompile(`^(\d{1,9}(?:\.\d+)?) *(?:([kmg])i?)?b?$`)
	units  = map[string]float64{"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}
)

// Parse reads a size in any letter case, and reports whether text is one.
func Parse(text string) (n int64, ok bool) {
	parts := syntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return 0, false
	}
	count, err := strconv.ParseFloat(parts[1], 64)
	return int64(count * units[parts[2]]), err == nil
}
