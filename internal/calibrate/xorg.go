package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// xorgEntry matches a keyword of xorg.conf, and up to two strings after it.
var xorgEntry = lazyRegexp(`(?i)\b(?:end_*section\b|(section|identifier|driver|option|(?:no_*)?match\w+)\s*"([^"]*)"(?:\s*"([^"]*)")?)`)

// xorgName folds a name as X does.
func xorgName(name string) string {
	return strings.ToLower(strings.NewReplacer("_", "", " ", "", "\t", "").Replace(name))
}

type xorgSection struct {
	kind     string // empty for options that stand in no section
	driver   string
	matches  []string
	settings []setting
}

// readXorg follows X, in which an option's first value in a section wins, and a
// later section wins over an earlier one.
func (f *findings) readXorg(statements []statement) {
	var section xorgSection
	for i := range statements {
		s := &statements[i]
		before := xorgEntry().Split(s.text, 2)[0] // such as the file's name that grep adds
		s.takeMatches(xorgEntry(), func(groups []string) bool {
			keyword := xorgName(groups[1])
			switch keyword {
			case "", "section":
				f.addSection(section)
				section = xorgSection{kind: xorgName(groups[2])}
			case "driver":
				section.driver = groups[2]
				f.drivers = append(f.drivers, section.driver)
			case "identifier":
				if section.kind != "inputclass" {
					section.matches = append(section.matches, groups[2])
				}
			case "option":
				found := setting{line: s.line, device: before, value: groups[3]}
				return f.readOption(&section, groups[2], found)
			default:
				section.matches = append(section.matches, keyword+" "+groups[2])
			}
			return true
		})
	}
	f.addSection(section)
}

// readOption reports whether it knows the option.
func (f *findings) readOption(section *xorgSection, name string, s setting) bool {
	switch xorgName(name) {
	case "calibrationmatrix", "transformationmatrix":
		if s.value == "" {
			return false
		}
		s.stage = stageOf(xorgName(name))
		s.ignoresLastRow = s.stage == inLibinput
		s.flaw = cmp.Or(spacingFlaw(s.value), countFlaw(s.value))
		section.settings = append(section.settings, s)
	case "calibration", "swapaxes", "invertx", "inverty":
		if !slices.Contains([]string{"0", "off", "false", "no"}, xorgName(s.value)) {
			f.noteEvdev(s.line, name)
		}
	default:
		return false
	}
	return true
}

// addSection adds a section's settings. It is called at the section's end, since matches may
// follow the options.
func (f *findings) addSection(section xorgSection) {
	slices.Sort(section.matches)
	var isSet [2]bool
	for _, s := range section.settings {
		s.device = fmt.Sprint("xorg", section.kind, section.matches, s.device)
		if section.kind != "" {
			s.precedence = replacesEarlier
			if isSet[s.stage] {
				s.precedence = keepsEarlier
			}
			isSet[s.stage] = true
		}
		if s.stage == inLibinput && section.driver != "" && section.driver != "libinput" {
			s.flaw = "only the libinput driver reads CalibrationMatrix"
		}
		if !slices.Contains([]string{"", "inputclass", "inputdevice"}, section.kind) {
			s.flaw = "X reads a matrix only in an InputClass or InputDevice section"
		}
		f.add(s)
	}
}
