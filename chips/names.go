package chips

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Names lists the chips that Lookup knows.
func Names() []string {
	var names []string
	for _, v := range variants() {
		names = append(names, v.Name)
	}
	return names
}

// aliases maps other names to the chip that each is driven as. The S1D names are Epson's
// later names for the SED1330 and SED1335.
var aliases = map[string]string{"ra8835": "ra8835a", "s1d13300": "sed1330", "s1d13305": "sed1335"}

// unsupportedKinds matches chips that are found on similar-looking modules.
var unsupportedKinds = []struct {
	names *regexp.Regexp
	kind  string
}{
	{regexp.MustCompile(`^(ra88[78]\d|ssd19\d\d|ili9\d{3}|st77\d\d|s1d13[57][1-9]\d)`), "a controller for colour displays"},
	{regexp.MustCompile(`^(hd44780|ks0066|st7066|splc780)`), "a controller for character displays"},
	{regexp.MustCompile(`^(ssd13\d\d|sh110\d)`), "a controller for OLED displays"},
	{
		regexp.MustCompile(`^(ra6963|t6963|ks010[78]|nt710[78]|ra880[28]|ra8820|st7920|st756\d|uc1\d{3}|sed1(?:5\d|3[57])\d|lc7981|hd61\d{3})`),
		"a monochrome controller with other commands",
	},
}

var (
	makerPrefix = regexp.MustCompile(`^(raio|seiko|epson)+`)
	// partCode is what follows a chip's name in its marking: the package, the
	// revision and the font ROM, as in P3N, F0A or L2N-T.
	partCode   = regexp.MustCompile(`^([a-z_#-][a-z0-9_#-]{0,11})?$`)
	partNumber = regexp.MustCompile(`\d{4,}`)
)

// Lookup finds a chip by its name or its full marking, such as SED1335F0A, in any
// letter case. The RA8835 is driven as an RA8835A.
func Lookup(name string) (Variant, error) {
	marking := makerPrefix.ReplaceAllString(strings.Join(strings.Fields(strings.ToLower(name)), ""), "")
	var found Variant
	longest := 0
	for _, v := range variants() {
		for _, chipName := range namesOf(v) {
			code, ok := strings.CutPrefix(marking, chipName)
			if ok && len(chipName) > longest && partCode.MatchString(code) && !partNumber.MatchString(code) {
				found = v
				longest = len(chipName)
			}
		}
	}
	if longest == 0 {
		return Variant{}, unknownChip(name, marking)
	}
	return found, nil
}

func namesOf(v Variant) []string {
	names := []string{v.Name}
	for other, name := range aliases {
		if name == v.Name {
			names = append(names, other)
		}
	}
	return names
}

// unknownChip returns the error for a name that Lookup does not know. It suggests a chip
// only if its part number has the typed digits, in any order, because a number that
// differs in one digit belongs to a different chip.
func unknownChip(name, marking string) error {
	known := strings.Join(Names(), ", ")
	for _, other := range unsupportedKinds {
		if other.names.MatchString(marking) {
			return fmt.Errorf("%q is another kind of chip, %s, which raiofb does not drive; it drives %s", name, other.kind, known)
		}
	}
	var typed []string
	for _, number := range partNumber.FindAllString(marking, -1) {
		typed = append(typed, sortDigits(number))
	}
	sameDigits := func(chipName string) bool { return slices.Contains(typed, sortDigits(partNumber.FindString(chipName))) }
	var guesses []string
	for _, v := range variants() {
		if slices.ContainsFunc(namesOf(v), sameDigits) {
			guesses = append(guesses, v.Name)
		}
	}
	if guesses == nil {
		return fmt.Errorf("unknown chip %q; the chips are %s", name, known)
	}
	return fmt.Errorf("unknown chip %q; the chips are %s; did you mean %s?", name, known, strings.Join(guesses, " or "))
}

func sortDigits(digits string) string { return string(slices.Sorted(slices.Values([]byte(digits)))) }
