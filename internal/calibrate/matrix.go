package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"raiofb/internal/input"
)

// matrixName matches what the programs call either matrix.
var matrixName = regexp.MustCompile(`(?i)(?:calibration|transformation)[\\_ -]*matrix|applying calibration`)

// findings is what the readers of each form find in a text. One that has
// understood a part of a statement removes it, so that no other takes it again.
type findings struct {
	settings []setting
	// passedOver is the first thing that looked like a matrix, and was none.
	passedOver error
	// evdev is a setting of X's evdev driver, which acts before the transformation.
	evdev error
	// mapped is a command that sets the transformation without giving its numbers.
	mapped error
	// drivers lists the X drivers that the text chooses.
	drivers []string
}

func (f *findings) add(s setting) { f.settings = append(f.settings, s) }

func (f *findings) passOver(line int, reason string) {
	if f.passedOver == nil {
		f.passedOver = errorAt(line, "%s", reason)
	}
}

func (f *findings) noteEvdev(line int, name string) {
	f.evdev = errorAt(line, "%q is for X's evdev driver, and cannot be imported; remove it if X used libinput. "+
		"Otherwise run raiofb calibrate, or set left, right, top and bottom in [touch]", name)
}

// matricesInEffect returns the one or two matrices that a text comes to, in the order in which they act.
func matricesInEffect(text string) ([]setting, error) {
	statements := splitStatements(text)
	var f findings
	f.readXinput(statements)
	f.readUdevRules(statements)
	f.readProperties(statements)
	f.readXorg(statements)
	f.readListings(statements)
	if err := f.readOthers(statements); err != nil {
		return nil, err
	}
	f.readBareNumbers(statements)
	if len(f.settings) == 0 {
		return nil, cmp.Or(f.evdev, f.passedOver, errors.New("it holds no matrix; give 6 or 9 numbers, "+
			"or the udev rule, hwdb entry, xorg.conf section or xinput command that holds them"))
	}
	slices.SortStableFunc(f.settings, func(a, b setting) int { return a.line - b.line })
	for i := range f.settings {
		s := &f.settings[i]
		if s.clears {
			continue
		}
		if err := s.parse(); err != nil {
			return nil, lineError{s.line, err}
		}
	}
	return f.resolve()
}

func (f *findings) resolve() ([]setting, error) {
	if err := checkFlaws(f.settings); err != nil {
		return nil, err
	}
	var taken []setting
	for _, settings := range byDevice(f.settings) {
		stages, err := inEffect(settings)
		if err != nil {
			return nil, err
		}
		if taken == nil {
			taken = stages
		} else if stages != nil && compose(stages) != compose(taken) {
			return nil, conflict(taken[0], stages[0])
		}
	}
	if taken == nil {
		last := f.settings[len(f.settings)-1]
		return nil, errorAt(last.line, "this clears the matrix, so none is left; give only the rule that sets one")
	}
	if f.evdev != nil && f.mayUseEvdev(taken) {
		return nil, f.evdev
	}
	if f.mapped != nil {
		return nil, f.mapped
	}
	return taken, nil
}

func (f *findings) mayUseEvdev(taken []setting) bool {
	usesLibinput := slices.Contains(f.drivers, "libinput") || taken[0].stage == calibration
	return slices.Contains(f.drivers, "evdev") || !usesLibinput
}

// checkFlaws refuses a text whose meaning depends on whether a flawed setting counts.
func checkFlaws(settings []setting) error {
	for _, s := range settings {
		if s.flaw == "" {
			continue
		}
		for _, other := range settings {
			if other.matrix != s.matrix || other.stage != s.stage {
				return errorAt(s.line, "%s, and line %d has another matrix; correct this line or remove one of them", s.flaw, other.line)
			}
		}
	}
	return nil
}

// byDevice keeps the order of the text.
func byDevice(settings []setting) [][]setting {
	var groups [][]setting
	index := map[string]int{}
	for _, s := range settings {
		if _, seen := index[s.device]; !seen {
			index[s.device] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[s.device]] = append(groups[index[s.device]], s)
	}
	return groups
}

// inEffect returns what is left of one device's settings, stage by stage.
func inEffect(settings []setting) ([]setting, error) {
	var current [2]*setting
	for _, s := range settings {
		earlier := current[s.stage]
		switch {
		case s.clears:
			current[s.stage] = nil
		case earlier == nil || s.precedence == replaces:
			current[s.stage] = &s
		case s.precedence == undecided && s.matrix != earlier.matrix:
			return nil, conflict(*earlier, s)
		}
	}
	var stages []setting
	for _, s := range current {
		if s != nil {
			stages = append(stages, *s)
		}
	}
	return stages, nil
}

func conflict(a, b setting) error {
	cure := "give only the part that is for this panel"
	if a.stage != b.stage {
		cure += ", or put both in one section of xorg.conf if both apply"
	}
	return errorAt(b.line, "this matrix differs from the one on line %d and may be for another device or occasion; %s", a.line, cure)
}

func compose(stages []setting) input.Calibration {
	c := scale(1, 1)
	for _, s := range stages {
		c = chain(c, s.matrix)
	}
	return c
}

var (
	namedNumbers = regexp.MustCompile(`(?i)(` + matrixName.String() + `)[}"'\\\s:=]*([-+.\[(]*\d[^"'}\\]*)`)
	sixNumbers   = regexp.MustCompile(`(?:\d[^\d.]+[\d.]*){5}`)
)

// readOthers takes a name with numbers after it, as in sway's config and weston's
// log. Where it finds the two apart, it fails, so that no matrix is dropped in silence.
func (f *findings) readOthers(statements []statement) error {
	for _, s := range statements {
		s.takeMatches(namedNumbers, func(groups []string) bool {
			f.add(setting{line: s.line, stage: stageOf(groups[1]), device: fmt.Sprint("line ", s.line), value: groups[2]})
			return true
		})
		if namesMatrix(s.text) {
			return errorAt(s.line, "this gives a matrix in a form that raiofb does not know; give its 6 or 9 numbers alone")
		}
		if namesMatrix(s.comment) || onlyNumbers.MatchString(strings.TrimLeft(s.comment, "#")) {
			f.passOver(s.line, "the matrix here is commented out; remove the comment sign if it is the one to import")
		}
	}
	return nil
}

// namesMatrix reports whether text has the name of a matrix, and numbers after it.
func namesMatrix(text string) bool {
	name := matrixName.FindStringIndex(text)
	return name != nil && sixNumbers.MatchString(text[name[1]:])
}

var startsWithNumber = regexp.MustCompile(`^[-+."'\[(\s]*\d`)

// readBareNumbers takes the lines that have no name, all together as one matrix.
func (f *findings) readBareNumbers(statements []statement) {
	// In a text that is meant as a list of numbers, a word beside one is a mistake.
	isList := len(f.settings) == 0 && slices.ContainsFunc(statements, func(s statement) bool { return startsWithNumber.MatchString(s.text) })
	bare := setting{device: "bare numbers"}
	for _, s := range statements {
		if onlyNumbers.MatchString(s.text) || isList && strings.ContainsAny(s.text, "0123456789") {
			bare.line = cmp.Or(bare.line, s.line)
			bare.value += s.text + " "
		}
	}
	if isList || sixNumbers.MatchString(bare.value) {
		f.add(bare)
	}
}
