package config

import (
	"errors"
	"fmt"
	"image"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"raiofb/internal/textfile"
)

// syntax is how one kind of value is read and printed. Quotes never matter:
// 8080 and "8080" are the same.
type syntax[T any] struct {
	parse  func(text string) (T, error)
	format func(T) string // as TOML
}

func notA(text, what string, args ...any) error {
	return fmt.Errorf("%q is not %s", textfile.Excerpt(text), fmt.Sprintf(what, args...))
}

// normalize converts text to lower case and removes its spaces. It keeps a space between two
// digits, so that "5 7" is not read as 57.
func normalize(text string) string {
	var out []byte
	for _, word := range strings.Fields(strings.ToLower(text)) {
		if len(out) != 0 && isDigit(out[len(out)-1]) && isDigit(word[0]) {
			out = append(out, ' ')
		}
		out = append(out, word...)
	}
	return string(out)
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func plainText() syntax[string] {
	return syntax[string]{func(text string) (string, error) {
		if text == "" || strings.ContainsFunc(text, unicode.IsControl) {
			return "", errors.New("it must not be empty or hold control characters")
		}
		return text, nil
	}, strconv.Quote}
}

func boolean() syntax[bool] {
	return syntax[bool]{func(text string) (bool, error) {
		switch normalize(text) {
		case "true", "yes", "on":
			return true, nil
		case "false", "no", "off":
			return false, nil
		}
		return false, notA(text, "true or false")
	}, strconv.FormatBool}
}

func integer(lo, hi int) syntax[int] {
	return syntax[int]{func(text string) (int, error) {
		digits, base := normalize(text), 10
		if hex, ok := strings.CutPrefix(digits, "0x"); ok {
			digits, base = hex, 16
		}
		wide, err := strconv.ParseInt(digits, base, 32)
		n := int(wide)
		if err != nil || n < lo || n > hi {
			return 0, notA(text, "a whole number from %d to %d", lo, hi)
		}
		return n, nil
	}, strconv.Itoa}
}

// normalizeChoice is normalize, and also removes the separators between words and a trailing
// ".0".
func normalizeChoice(text string) string {
	text = normalize(text)
	if strings.HasPrefix(text, "-") { // a sign, not a separator
		return text
	}
	return strings.TrimSuffix(separators.Replace(text), ".0")
}

var separators = strings.NewReplacer("-", "", "_", "", ",", ".")

// choice picks one of values by the name at the same index.
func choice[T comparable](names []string, values ...T) syntax[T] {
	return syntax[T]{func(text string) (v T, err error) {
		i := slices.IndexFunc(names, func(name string) bool { return normalizeChoice(name) == normalizeChoice(text) })
		if i < 0 {
			return v, notA(text, "one of %s", strings.Join(names, ", "))
		}
		return values[i], nil
	}, func(v T) string {
		name := names[max(slices.Index(values, v), 0)]
		if _, err := strconv.Atoi(name); err == nil && len(name) < 4 {
			return name
		}
		return strconv.Quote(name)
	}}
}

func word(names ...string) syntax[string] { return choice(names, names...) }

func duration(lo, hi time.Duration) syntax[time.Duration] {
	return syntax[time.Duration]{func(text string) (time.Duration, error) {
		d, err := time.ParseDuration(strings.Replace(normalize(text), ",", ".", 1))
		if err != nil || d < lo || d > hi {
			return 0, notA(text, "a time from %v to %v, with its unit", lo, hi)
		}
		return d, nil
	}, func(d time.Duration) string { return strconv.Quote(strings.Replace(d.String(), "µ", "u", 1)) }}
}

// period reads a time from shortest to a week, or "never" as 0.
func period(shortest time.Duration) syntax[time.Duration] {
	asDuration := duration(shortest, 7*24*time.Hour)
	return syntax[time.Duration]{func(text string) (time.Duration, error) {
		if slices.Contains([]string{"never", "0", "0s"}, normalize(text)) {
			return 0, nil
		}
		return asDuration.parse(text)
	}, func(d time.Duration) string {
		if d == 0 {
			return `"never"`
		}
		return asDuration.format(d)
	}}
}

// ParsePercent reads a level from 0 to 100, with or without a percent sign.
func ParsePercent(text string) (int, error) {
	return integer(0, 100).parse(strings.TrimSuffix(strings.TrimSpace(text), "%"))
}

func percent() syntax[int] { return syntax[int]{ParsePercent, strconv.Itoa} }

var quantityPattern = regexp.MustCompile(`^([0-9]+(?:[.,][0-9]+)?)([a-z]*)$`)

// quantity reads a number with a unit. units maps each unit to its multiplier.
func quantity(text string, units map[string]float64) (int, bool) {
	m := quantityPattern.FindStringSubmatch(normalize(text))
	if m == nil {
		return 0, false
	}
	n, err := strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64)
	n = math.Round(n * units[m[2]])
	return int(n), err == nil && n >= 1 && n <= math.MaxInt32
}

// ParseClock reads a crystal's frequency, such as "10MHz", as Hz.
func ParseClock(text string) (int, error) {
	// A bare number is Hz, but 10 is far more likely to be meant as MHz.
	if hz, ok := quantity(text, map[string]float64{"": 1, "hz": 1, "khz": 1e3, "mhz": 1e6}); ok && hz >= 1000 {
		return hz, nil
	}
	return 0, notA(text, "a crystal's frequency with its unit, such as \"10MHz\"")
}

func clock() syntax[int] {
	return syntax[int]{ParseClock, func(hz int) string {
		if hz < 1e6 {
			return fmt.Sprintf(`"%gkHz"`, float64(hz)/1e3)
		}
		return fmt.Sprintf(`"%gMHz"`, float64(hz)/1e6)
	}}
}

func rate() syntax[int] {
	return syntax[int]{func(text string) (int, error) {
		if hz, ok := quantity(text, map[string]float64{"": 1, "hz": 1, "khz": 1e3}); ok {
			return hz, nil
		}
		return 0, notA(text, "a rate in Hz, such as 70")
	}, strconv.Itoa}
}

func memory() syntax[int] {
	return syntax[int]{func(text string) (int, error) {
		if n, ok := quantity(text, map[string]float64{"": 1, "k": 1 << 10, "kb": 1 << 10, "kib": 1 << 10}); ok && n >= 1<<10 {
			return n, nil
		}
		return 0, notA(text, "a size of memory with its unit, such as \"32KB\"")
	}, func(n int) string { return fmt.Sprintf(`"%dKB"`, n>>10) }}
}

var areaPattern = regexp.MustCompile(`^([0-9]{1,5})[x×*]([0-9]{1,5})(\+([0-9]{1,5})\+([0-9]{1,5}))?$`)

// parseArea reads WxH, or WxH+X+Y if offset is true.
func parseArea(text string, offset bool) (image.Rectangle, bool) {
	m := areaPattern.FindStringSubmatch(normalize(text))
	if m == nil || m[3] != "" && !offset {
		return image.Rectangle{}, false
	}
	number := func(i int) int {
		n, _ := strconv.Atoi(m[i]) // digits, or left out and 0
		return n
	}
	r := image.Rect(0, 0, number(1), number(2)).Add(image.Pt(number(4), number(5)))
	return r, !r.Empty()
}

// ParseSize reads a size such as "320x240".
func ParseSize(text string) (image.Point, error) {
	r, ok := parseArea(text, false)
	if !ok {
		return image.Point{}, notA(text, "a size such as \"320x240\"")
	}
	return r.Max, nil
}

func size() syntax[image.Point] {
	return syntax[image.Point]{ParseSize, func(p image.Point) string { return fmt.Sprintf(`"%dx%d"`, p.X, p.Y) }}
}

// ParseArea reads a rectangle such as "640x480+100+50".
func ParseArea(text string) (image.Rectangle, error) {
	r, ok := parseArea(text, true)
	if !ok {
		return r, notA(text, "an area such as \"640x480+100+50\": width x height + left + top")
	}
	return r, nil
}

func area() syntax[image.Rectangle] {
	return syntax[image.Rectangle]{ParseArea, func(r image.Rectangle) string {
		return fmt.Sprintf(`"%dx%d+%d+%d"`, r.Dx(), r.Dy(), r.Min.X, r.Min.Y)
	}}
}

// maxLine is the highest line offset: a GPIO chip counts its lines in 16 bits.
const maxLine = math.MaxUint16

var pinPrefix = regexp.MustCompile(`^(gpio|bcm)_?`)

func pin() syntax[int] {
	return syntax[int]{func(text string) (int, error) {
		n, err := strconv.Atoi(pinPrefix.ReplaceAllString(normalize(text), ""))
		if err != nil || n < 0 || n > maxLine {
			return 0, notA(text, "a GPIO line number, such as 5 or \"GPIO5\"")
		}
		return n, nil
	}, strconv.Itoa}
}
